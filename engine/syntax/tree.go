package syntax

// A Node is a part of a syntax tree.
type Node interface{ Extent() Span }

// An Ident is a name, or the spelling of an operator. Its Name is "" where the text lacks it.
type Ident struct {
	Span
	Name string
}

// A File is the tree of one source. A file with syntax errors has a tree too, with what could be read.
type File struct {
	Source    *Source
	Imports   []*Import
	Data      []*DataClass
	Processes []*ProcessClass
	Clusters  []*ClusterClass
	System    *ClusterClass // nil if there is none
	Comments  []Span
}

// An Import is import "Path" or importlib "Path". Its span is that of the quoted path.
type Import struct {
	Span
	Keyword int32 // where import or importlib starts
	Library bool
	Path    string
}

// An Annotation is @Name or @Name(constants).
type Annotation struct {
	Span
	Name      Ident
	Arguments []*Literal
}

// A Variable declares a variable or parameter. In "a, b : T" both have the same Type.
type Variable struct {
	Name Ident
	Type Ident
}

// A DataClass declares a class of objects.
type DataClass struct {
	Span
	Annotations []*Annotation
	Native      bool
	Name        Ident
	Super       Ident
	Variables   []Variable
	Methods     []*DataMethod
}

// A DataMethod is a method of a data class. Its Name may be an operator.
type DataMethod struct {
	Span
	Annotations []*Annotation
	Native      bool
	Name        Ident
	Parameters  []Variable
	Result      Ident
	Locals      []Variable
	Body        Expr // nil if there is none
}

// A ProcessClass declares a class of processes.
type ProcessClass struct {
	Span
	Annotations []*Annotation
	Name        Ident
	Parameters  []Variable
	Super       Ident
	Ports       []Ident
	Messages    []*Signature
	Variables   []Variable
	Init        *ProcessCall // nil if there is none
	Methods     []*ProcessMethod
}

// A Signature declares Port!Message(Types) or Port?Message(Types).
type Signature struct {
	Span
	Port    Ident
	Send    bool
	Message Ident
	Types   []Ident
}

// A ProcessMethod is a method of a process class.
type ProcessMethod struct {
	Span
	Annotations []*Annotation
	Name        Ident
	Inputs      []Variable
	Outputs     []Variable
	Locals      []Variable
	Body        Stmt
}

// A ClusterClass declares a class of clusters. The system is one too, named "system".
type ClusterClass struct {
	Span
	Annotations []*Annotation
	Name        Ident
	Parameters  []Variable
	Ports       []Ident
	Instances   []*Instance
	Channels    []*Channel
}

// An Instance is Name : Class(Arguments), or the multiple Name[Ranges] : Class(Arguments).
type Instance struct {
	Span
	Annotations []*Annotation
	Name        Ident
	Multiple
	Class     Ident
	Arguments []Argument
}

// An Argument binds a parameter of an instance.
type Argument struct {
	Span
	Name  Ident
	Value Expr
}

// A Multiple makes a copy of an instance or channel for each combination of its ranges. It is empty for a plain one.
type Multiple struct {
	Ranges     []Range
	RangesSpan Span // with the brackets
}

// A Range is Name : Count, where Name goes from 1 to Count.
type Range struct {
	Name  Ident
	Count Expr
}

// A Channel is { Ends }, or the multiple [Ranges] { Ends }.
type Channel struct {
	Span
	Annotations []*Annotation
	Multiple
	Ends []End
}

// An End is Instance.Port, or a port of the enclosing cluster if Instance has no name.
type End struct {
	Span
	Instance Ident
	Indices  []Expr // Instance[Indices].Port; without them it is every copy of a multiple
	Port     Ident
}

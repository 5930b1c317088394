package vm

import "sojourn/engine/syntax"

// A ClassID numbers a data class. The subclasses of a class follow it at once.
type ClassID uint32

// The classes whose numbers are the same in every program.
const (
	ObjectID ClassID = iota
	NilID
	BooleanID
	CharID
	IntegerID
	RealID
	FloatID
)

// FixedClasses names the classes from ObjectID to FloatID.
var FixedClasses = [...]string{"Object", "Nil", "Boolean", "Char", "Integer", "Real", "Float"}

// Known names a built-in class whose instances native methods make.
type Known uint8

// The known classes.
const (
	StringClass Known = iota
	ArrayClass
	SequenceClass
	SetClass
	BagClass
	MapClass
	SequenceIteratorClass
	SetIteratorClass
	BagIteratorClass
	MapIteratorClass
	IntervalClass // nil unless the model imports it
	knownCount
)

// KnownClasses names the known classes.
var KnownClasses = [knownCount]string{
	"String", "Array", "Sequence", "Set", "Bag", "Map",
	"SequenceIterator", "SetIterator", "BagIterator", "MapIterator", "ConfidenceInterval",
}

// A Class is a data class.
type Class struct {
	ID         ClassID
	End        ClassID // one past its last subclass
	Name       string
	Super      *Class
	Fields     []string
	NewPayload func() Payload // nil unless it is, or extends, a native class with content
	Frozen     bool           // nothing can change an instance once it is built, or ask for its identity
	Batched    bool           // its variables are all declared primitive; see batches
}

// A Signature identifies a data method within its class.
type Signature struct {
	Name  string
	Arity int
}

// A Selector holds the methods of one signature by class. The table is complete and read-only,
// so dispatch needs no cache, and runs on several goroutines can share it.
type Selector struct {
	Signature
	First   ClassID
	Methods []*Method // from First on; nil where a class lacks the method
	Pure    bool      // none of them, nor any method that they call, has a side effect
}

// Find returns the method of a class, or nil.
func (s *Selector) Find(class ClassID) *Method {
	if i := uint(class - s.First); i < uint(len(s.Methods)) {
		return s.Methods[i]
	}
	return nil
}

// A Method is a data method, native or compiled. Only the function for its arity is set:
// up to three arguments travel in registers.
type Method struct {
	Call0 func(m *Machine, self Value) Value
	Call1 func(m *Machine, self, a Value) Value
	Call2 func(m *Machine, self, a, b Value) Value
	Call3 func(m *Machine, self, a, b, c Value) Value
	CallN func(m *Machine, self Value, arguments []Value) Value

	// Fuse, if set, makes the code of a call that expects this method, with the method's work in place.
	Fuse func(*CallSite) Expr

	Effect     Effect
	FieldReads []int32 // the variables of self that a compiled method reads
	Native     bool
	Name       string // Class.method
}

// A SiteID numbers a [Site]. The machine stores a number, as storing a pointer costs a write barrier.
type SiteID int32

// A Site is a place where evaluation can fail. Site 0 is nowhere.
type Site struct {
	Place    syntax.Place
	Name     string      // the method that is called here, if any
	Receiver syntax.Expr // what it is called on
	Library  bool        // the place is not in the user's own files
}

// A Program is the data classes of a model.
type Program struct {
	Classes   []*Class
	Known     [knownCount]*Class
	Named     map[string]*Class // by the name that the model's text uses
	Selectors map[Signature]*Selector
	Sites     []Site

	EqualSelector, PrintSelector *Selector
}

// ClassOf returns the class of v.
func (p *Program) ClassOf(v Value) *Class { return p.Classes[v.Class()] }

package check

import (
	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// A Model is a set of files with its classes resolved.
//
// If [Check] found no error, every name in it resolves and no relation has a cycle.
// Otherwise it is as much as could be resolved, still without cycles: a link that would close one is nil.
type Model struct {
	Data      []*DataClass // depth first from Object, so that the subclasses of a class follow it at once
	Processes []*ProcessClass
	Clusters  []*ClusterClass
	System    *ClusterClass // nil if the top file has none

	faulty         bool // it or its files have errors
	dataByName     map[string]*DataClass
	embeddedByName map[string]*DataClass
	embedded       map[*syntax.Source]bool
	selectors      map[selector]bool // of the methods of all data classes
	processOrder   []*ProcessClass   // each after its superclass
	clusterOrder   []*ClusterClass   // each after the clusters that it contains, the system included
}

// DataClassNamed returns the class that a name means in a model's text, or nil.
// A user's class shadows a built-in collection of the same name.
func (m *Model) DataClassNamed(name string) *DataClass { return m.dataByName[name] }

// DataClassIn is DataClassNamed for a name in a given source.
// In an embedded file, a name means the built-in class even if a user's class shadows it.
func (m *Model) DataClassIn(source *syntax.Source, name string) *DataClass {
	if m.embedded[source] {
		if class := m.embeddedByName[name]; class != nil {
			return class
		}
	}
	return m.dataByName[name]
}

// A DataClass is a data class, with what later declarations of a built-in class added to it.
type DataClass struct {
	Name    string
	Place   syntax.Place      // of the name in its first declaration
	Super   *DataClass        // nil only for Object
	Builtin bool              // declared by an embedded file; only these have native methods
	Fields  []syntax.Variable // the inherited ones first
	Methods []*DataMethod     // its own, one for each name and arity

	declarations []dataDeclaration
	methodIndex  map[selector]int // into Methods
	first, last  int              // its own index in Model.Data, and that of its last descendant
	partial      bool             // an error, here or in a superclass, may have lost members
}

type dataDeclaration struct {
	*syntax.DataClass
	file *load.File
}

// A selector is what a call dispatches on. A data method has no outputs.
type selector struct {
	name            string
	inputs, outputs int
}

// lookup returns the method that an object of this class runs for a call, or nil.
func (c *DataClass) lookup(s selector) *DataMethod {
	for ; c != nil; c = c.Super {
		if i, ok := c.methodIndex[s]; ok {
			return c.Methods[i]
		}
	}
	return nil
}

// includes reports whether other is this class or one of its descendants.
func (c *DataClass) includes(other *DataClass) bool {
	return c.first <= other.first && other.first <= c.last
}

// A DataMethod is a method of a data class.
type DataMethod struct {
	*syntax.DataMethod
	Class  *DataClass
	Source *syntax.Source
}

// A ProcessClass is a process class together with all that it inherits.
type ProcessClass struct {
	Decl       *syntax.ProcessClass
	Source     *syntax.Source
	Super      *ProcessClass
	Parameters []syntax.Variable // the inherited ones first, as in the next three
	Variables  []syntax.Variable
	Ports      []string
	Messages   []*syntax.Signature
	Methods    []*ProcessMethod // one for each name and pair of arities; an override replaces what it overrides
	InitFrom   *ProcessClass    // the nearest class, from this one up, whose Decl has an Init; or nil

	file        *load.File
	methodIndex map[selector]int  // into Methods
	portIndex   map[string]int    // into Ports
	deferred    map[selector]bool // what its own code calls and it lacks; true once a subclass has it
	initLacks   []*syntax.ProcessCall
	partial     bool // an error, here or in a superclass, may have lost members
}

func (c *ProcessClass) lookup(s selector) *ProcessMethod {
	if i, ok := c.methodIndex[s]; ok {
		return c.Methods[i]
	}
	return nil
}

// A ProcessMethod is a method of a process class.
type ProcessMethod struct {
	*syntax.ProcessMethod
	Class *ProcessClass // the one that declares it

	lacks []*syntax.ProcessCall // its calls of methods that Class does not have
}

// A ClusterClass is a cluster class or the system.
type ClusterClass struct {
	Decl      *syntax.ClusterClass
	Source    *syntax.Source
	Instances []*Instance
	// HasMultiples is whether it or a cluster at any depth within it has one.
	HasMultiples bool

	file          *load.File
	instanceIndex map[string]int // into Instances
	portIndex     map[string]int // into Decl.Ports
	partial       bool           // a syntax error may have lost members
}

// An Instance has either a Process or a Cluster class; in a model with errors, possibly neither.
type Instance struct {
	*syntax.Instance
	Process *ProcessClass
	Cluster *ClusterClass
}

func (in *Instance) parameters() []syntax.Variable {
	if in.Process != nil {
		return in.Process.Parameters
	}
	return in.Cluster.Decl.Parameters
}

func (in *Instance) portIndex() map[string]int {
	if in.Process != nil {
		return in.Process.portIndex
	}
	return in.Cluster.portIndex
}

// complete reports whether the class of the instance is known, with all its members.
func (in *Instance) complete() bool {
	return in.Process != nil && !in.Process.partial || in.Cluster != nil && !in.Cluster.partial
}

// PortIndex returns where a port that exists is in Ports.
func (c *ProcessClass) PortIndex(name string) int { return c.portIndex[name] }

// Locate returns the indices of the instance and port of an end that exists. The instance is -1 for the cluster itself.
func (c *ClusterClass) Locate(end syntax.End) (instance, port int) {
	if end.Instance.Name == "" {
		return -1, c.portIndex[end.Port.Name]
	}
	instance = c.instanceIndex[end.Instance.Name]
	return instance, c.Instances[instance].portIndex()[end.Port.Name]
}

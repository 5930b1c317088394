package live

import (
	"cmp"
	"slices"
	"strings"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A node is a variable, the value of an expression, the content of collections, or the fact that some code runs.
type node struct {
	objects list[*object] // what it may refer to, besides any primitive
	needs   list[*node]
	matters bool
}

// A list is a set that keeps its order, so that it can grow while it is walked.
type list[T comparable] struct {
	items []T
	has   map[T]bool
}

func (l *list[T]) add(item T) (isNew bool) {
	if l.has[item] {
		return false
	}
	if l.has == nil {
		l.has = make(map[T]bool)
	}
	l.items, l.has[item] = append(l.items, item), true
	return true
}

func (n *node) mark() {
	n.matters = true
	for stack := []*node{n}; len(stack) > 0; {
		n, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, needed := range n.needs.items {
			if !needed.matters {
				needed.matters, stack = true, append(stack, needed)
			}
		}
	}
}

// isNeeded reports whether any of the nodes that n gathers matters.
func (n *node) isNeeded() bool {
	return slices.ContainsFunc(n.needs.items, func(m *node) bool { return m.matters })
}

// An object stands for all those of a class that one expression makes, and for their copies.
// A collection shares its content with its iterators and with what is derived from it.
type object struct {
	class   *vm.Class
	content *node
}

// A table makes a node for a key when it is first asked for.
type table[Key comparable] map[Key]*node

func (t table[Key]) at(key Key) *node {
	if t[key] == nil {
		t[key] = new(node)
	}
	return t[key]
}

type fieldKey struct {
	owner *vm.Class // the class that declares it
	slot  int
}

// A parameterKey names a parameter of a message, on whatever port.
type parameterKey struct {
	message      string
	arity, index int
}

type methodKey struct {
	class *vm.Class
	vm.Signature
}

type graph struct {
	program  *compile.Program
	declared map[*vm.Class]*check.DataClass
	grown    bool // in this walk, a node got an object or a method was reached

	results node // needs all that matters by itself
	stamps  node // needs the times of rewards
	files   node // what is written to files
	text    node // a String from outside the model
	// The content of what any call of unmarshal makes. With an object of each class for each call, the walk takes minutes.
	unmarshalled node

	objects   map[object]*object
	fields    table[fieldKey]
	elements  table[*node] // by content: which values it holds, as opposed to how many and under which keys
	works     table[*node] // by the value of a native call: all that it reads, apart from the element that it returns
	reaches   table[*node] // all that can be reached from the values that a node reads whole
	messages  table[parameterKey]
	lookups   map[methodKey]*check.DataMethod
	methods   map[*check.DataMethod]*method
	reached   []*method
	clusters  map[*compile.Cluster]*scope
	processes []*process
	processOf map[*compile.Process]*process
	instances []Process

	// These gather the nodes at a place: inherited process code has some for each class.
	skippable, clocks, statistics table[syntax.Place]
}

func newGraph(program *compile.Program, instances []Process) *graph {
	g := &graph{
		program: program, instances: instances, declared: make(map[*vm.Class]*check.DataClass),
		objects: make(map[object]*object), reaches: table[*node]{}, works: table[*node]{}, elements: table[*node]{}, fields: table[fieldKey]{}, messages: table[parameterKey]{},
		lookups: make(map[methodKey]*check.DataMethod), methods: make(map[*check.DataMethod]*method),
		clusters: make(map[*compile.Cluster]*scope), processOf: make(map[*compile.Process]*process),
		skippable: table[syntax.Place]{}, clocks: table[syntax.Place]{}, statistics: table[syntax.Place]{},
	}
	for declared, class := range program.ClassFor {
		g.declared[class] = declared
	}
	g.make(&g.text, program.Known[vm.StringClass], new(node))
	for _, instance := range instances {
		if p := g.processOf[instance.Class]; p != nil {
			p.alsoHas(instance.Variables)
			continue
		}
		p := newProcess(g, instance)
		g.processes, g.processOf[instance.Class] = append(g.processes, p), p
	}
	return g
}

// walk goes once through all code that is known to run. It is repeated until it learns nothing new.
func (g *graph) walk(probes []*probe.Plan) {
	g.cluster(g.program.System, make(map[*compile.Cluster]bool))
	for _, p := range g.processes {
		p.walk()
	}
	for i := 0; i < len(g.reached); i++ {
		m := g.reached[i]
		g.flow(&m.result, m.expr(m.body, nil))
	}
	for _, plan := range probes {
		for _, subject := range plan.Subjects {
			g.probe(plan, subject)
		}
	}
}

func need(n *node, needed ...*node) {
	for _, m := range needed {
		if m != nil {
			n.needs.add(m)
		}
	}
}

func (g *graph) refer(n *node, objects ...*object) {
	for _, o := range objects {
		g.grown = n.objects.add(o) || g.grown
	}
}

// flow says that a node may get the value of another.
func (g *graph) flow(to, from *node) {
	need(to, from)
	g.refer(to, from.objects.items...)
}

// make says that a node may refer to a new object.
func (g *graph) make(n *node, class *vm.Class, content *node) {
	if class == nil || class.ID != vm.ObjectID && class.ID <= vm.FloatID {
		return
	}
	key := object{class, content}
	if g.objects[key] == nil {
		g.objects[key] = &key
	}
	g.refer(n, g.objects[key])
}

func ownerOf(class *vm.Class, slot int) *vm.Class {
	for class.Super != nil && slot < len(class.Super.Fields) {
		class = class.Super
	}
	return class
}

func (g *graph) field(class *vm.Class, slot int) *node {
	return g.fields.at(fieldKey{ownerOf(class, slot), slot})
}

// firstThatMatters prefers the user's own files, and then goes by the order of the text.
func (g *graph) firstThatMatters(places table[syntax.Place]) syntax.Place {
	var found []syntax.Place
	for place, n := range places {
		if n.isNeeded() {
			found = append(found, place)
		}
	}
	if len(found) == 0 {
		return syntax.Place{}
	}
	rank := make(map[*syntax.Source]int)
	for _, site := range g.program.Sites {
		if site.Library {
			rank[site.Place.Source] = 1
		}
	}
	return slices.MinFunc(found, func(a, b syntax.Place) int {
		return cmp.Or(rank[a.Source]-rank[b.Source], cmp.Compare(a.Path(), b.Path()), cmp.Compare(a.Start, b.Start))
	})
}

// cluster follows the arguments of instances. Any parameter may also be set from outside.
func (g *graph) cluster(c *compile.Cluster, seen map[*compile.Cluster]bool) {
	if seen[c] {
		return
	}
	seen[c] = true
	s := g.clusterScope(c)
	for _, parameter := range c.Decl.Parameters {
		g.flow(s.variable(parameter.Name.Name), &g.text)
	}
	for i, instance := range c.Instances {
		part := &c.Parts[i]
		for _, r := range instance.Ranges {
			need(&g.results, s.expr(r.Count, nil))
		}
		for _, argument := range instance.Arguments {
			value := s.expr(argument.Value, nil)
			if part.Cluster != nil {
				g.flow(g.clusterScope(part.Cluster).variable(argument.Name.Name), value)
			} else if p := g.processOf[part.Process]; p != nil {
				g.flow(p.variables.at(argument.Name.Name), value)
				g.flow(p.variables.at(argument.Name.Name), &g.text)
			}
		}
		if part.Cluster != nil {
			g.cluster(part.Cluster, seen)
		}
	}
}

func (g *graph) clusterScope(c *compile.Cluster) *scope {
	if g.clusters[c] == nil {
		g.clusters[c] = g.newScope(c.Source)
	}
	return g.clusters[c]
}

func (g *graph) probe(plan *probe.Plan, subject probe.Subject) {
	if !subject.IsVariable() {
		for key, parameter := range g.messages {
			if key.message == subject.Message && key.index == subject.Parameter-1 {
				g.measure(parameter, subject.Fields)
			}
		}
		return
	}
	steps := strings.Split(strings.TrimPrefix(subject.Path, plan.Instance+"."), ".")
	candidates := g.processes // if the path is spelled in another way
	if i := slices.IndexFunc(g.instances, func(p Process) bool { return p.Path == plan.Instance }); i >= 0 {
		candidates = []*process{g.processOf[g.instances[i].Class]}
	}
	for _, p := range candidates {
		if slot, ok := p.slots[steps[0]]; ok {
			p.probed = p.probed.with(slot)
			g.measure(p.variables.at(steps[0]), steps[1:])
		}
	}
}

// measure makes a value matter, with the fields that lead on from it, and the content of what they lead to.
func (g *graph) measure(n *node, fields []string) {
	need(&g.results, n)
	for _, o := range n.objects.items {
		if len(fields) == 0 {
			need(&g.results, o.content)
		} else if slot := slices.Index(o.class.Fields, fields[0]); slot >= 0 {
			g.measure(g.field(o.class, slot), fields[1:])
		}
	}
}

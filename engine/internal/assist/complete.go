package assist

import (
	"cmp"
	"slices"
	"strings"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// A Completion is one way to go on from the caret.
type Completion struct {
	Label  string
	Insert string // ends in "(" if arguments are to follow
	Detail string
	Kind   Kind
}

// placeholder stands for the word being typed. No model is likely to declare it.
const placeholder = "Caret_0_"

// Complete returns the word at an offset, and what could stand in its place, the likeliest first.
func (ix *Index) Complete(path string, offset int) (replace syntax.Span, list []Completion) {
	f := ix.file(path)
	if f == nil || offset < 0 || offset > len(f.Source.Text) {
		return syntax.Span{}, nil
	}
	c := caretIn(f, int32(offset))
	switch {
	case c.inLibraryName:
		for _, name := range load.LibraryNames() {
			list = append(list, Completion{Label: name, Insert: c.quoted(name), Kind: Library})
		}
	case !c.inText:
		list = ix.candidates(c)
	}
	return c.word, rank(list, f.Source.Text[c.word.Start:offset])
}

// withPlaceholder indexes the model as it would be with other text for the word at the caret.
func (ix *Index) withPlaceholder(c caret, text string) *Index {
	source := c.file.Source
	changed, set := *c.file, *ix.set
	changed.File, changed.SyntaxErrors = syntax.Parse(syntax.NewSource(source.Path, source.Text[:c.word.Start]+text+" "+source.Text[c.word.End:]))
	set.Files = slices.Clone(set.Files)
	set.Files[slices.Index(set.Files, c.file)] = &changed
	if set.Top == c.file {
		set.Top = &changed
	}
	model, _ := check.Check(&set)
	return New(&set, model)
}

func (ix *Index) candidates(c caret) []Completion {
	if c.class == "" {
		return keywords(c.headings()...)
	}
	if c.previous == ":" && (c.class == "data" || c.class == "process") {
		// An unfinished method header reads as more of the body before it.
		o := offer{Index: ix, caret: c}
		o.classNames(dataClasses, nil)
		return o.list
	}
	o := offer{Index: ix.withPlaceholder(c, placeholder+c.continuation()), caret: c}
	switch m := o.mentionAt(c.file.Source.Path, int(c.word.Start)); {
	case m == nil || m.name != placeholder:
		o.keywords(c.awaited...)
	case m.space == variables && c.followsStatement():
		o.keywords(c.awaited...)
		o.standIns(m)
	case !m.declares || m.space == messages:
		o.standIns(m)
	}
	if c.atMargin() {
		return append(keywords(c.headings()...), o.list...)
	}
	if c.section != "methods" {
		o.list = append(o.list, keywords(c.headings()...)...)
	}
	return o.list
}

// An offer gathers completions.
type offer struct {
	*Index
	caret
	list []Completion
}

func keywords(words ...string) []Completion {
	list := make([]Completion, len(words))
	for i, word := range words {
		list[i] = Completion{Label: word, Insert: word, Kind: Keyword}
		if word == "new" {
			list[i].Insert = "new("
		}
	}
	return list
}

func (o *offer) keywords(words ...string) { o.list = append(o.list, keywords(words...)...) }

func (o *offer) add(d *declaration) {
	if d.name == placeholder {
		return
	}
	c := Completion{Label: d.name, Insert: d.name, Detail: d.detail(), Kind: d.kind}
	switch {
	case o.next == "(":
	case d.inputs > 0:
		c.Insert += "("
	case d.space == processMethods && d.outputs > 0:
		c.Insert += "()("
	case d.space == processMethods:
		c.Insert += "()()"
	}
	o.list = append(o.list, c)
}

func (o *offer) addVisible(s *scope, spaces ...namespace) {
	for _, space := range spaces {
		for d := range s.visible(space) {
			o.add(d)
		}
	}
}

// standIns offers what could stand where a mention does.
func (o *offer) standIns(m *mention) {
	switch m.space {
	case dataClasses, components:
		o.classNames(m.space, m.node)
	case variables:
		o.values(m)
	case dataMethods:
		o.methods(m)
	case messages:
		o.messages(m)
	case ports:
		if end, ok := m.node.(syntax.End); ok && end.Instance.Name == "" {
			o.addVisible(m.scope, instances)
		}
		o.addVisible(m.scope, ports)
	default:
		o.addVisible(m.scope, m.space)
	}
}

// commonClasses are what most variables are declared as.
var commonClasses = []string{"Integer", "Real", "Boolean", "String", "Object"}

// classNames offers the model's own classes before those of libraries.
func (o *offer) classNames(space namespace, node syntax.Node) {
	var classes []*declaration
	for k, d := range o.classes {
		if k.space == space && mayStandIn(d, node) {
			classes = append(classes, d)
		}
	}
	order := func(d *declaration) int {
		switch f := o.files[d.Source]; {
		case !f.Library:
			return 0
		case slices.Contains(commonClasses, d.name):
			return 1
		case f != o.set.Files[0]: // imported on purpose
			return 2
		}
		return 3
	}
	slices.SortFunc(classes, func(a, b *declaration) int {
		return cmp.Or(cmp.Compare(order(a), order(b)), cmp.Compare(a.name, b.name))
	})
	for _, d := range classes {
		o.add(d)
	}
}

// mayStandIn reports whether a class can be made, extended or instantiated by a node, which may be nil.
func mayStandIn(class *declaration, node syntax.Node) bool {
	switch node := node.(type) {
	case *syntax.New:
		return !class.inside.data.IsPrimitive()
	case *syntax.DataClass:
		return !class.inside.data.IsPrimitive() && class.name != node.Name.Name
	case *syntax.ProcessClass:
		return class.kind == ProcessClass && class.name != node.Name.Name
	case *syntax.Instance:
		return !slices.ContainsFunc(class.inside.members, func(d *declaration) bool { return d.kind == Instance && d.Span == node.Name.Span })
	}
	return true
}

// values offers what can stand where a variable does, which may be the start of any expression or statement.
func (o *offer) values(m *mention) {
	if in, ok := m.node.(*syntax.Instance); ok {
		o.arguments(m.scope, in)
		return
	}
	o.addVisible(m.scope, variables)
	switch m.node.(type) {
	case *syntax.ExprStmt:
		o.addVisible(m.scope, ports, processMethods)
		o.keywords("delay", "sel", "par", "skip", "abort", "interrupt")
	case *syntax.Name:
	default: // it is assigned to
		return
	}
	switch m.scope.class.kind {
	case DataClass:
		o.keywords("self", "return")
	case ProcessClass:
		o.keywords("currentTime")
	}
	o.keywords("new", "if", "while", "switch", "true", "false", "nil")
}

// arguments offers the parameters that an instance has no value for yet.
func (o *offer) arguments(class *scope, in *syntax.Instance) {
	for d := range class.visible(variables) {
		if d.kind == Parameter && !slices.ContainsFunc(in.Arguments, func(a syntax.Argument) bool { return a.Name.Name == d.name }) {
			if o.add(d); o.next != ":=" {
				o.list[len(o.list)-1].Insert = d.name + " := "
			}
		}
	}
}

// methods offers what can follow an expression: a call on it, or the next keyword of the construct around it.
func (o *offer) methods(m *mention) {
	if o.startsLine {
		o.keywords(o.awaited...)
	}
	add := func(d *declaration) {
		if syntax.IsName(d.name) {
			o.add(d)
		}
	}
	receiver, seen := o.receiver(m), make(map[key]bool)
	for d := range cmp.Or(receiver, o.dataScopes[o.model.Data[0]]).visible(dataMethods) {
		seen[d.key] = true
		add(d)
	}
	if !o.startsLine {
		o.keywords(o.awaited...)
	}
	if m.node.(*syntax.Call).Super {
		return
	}
	// The object may be of a subclass, or of any class if nothing is known of it.
	for _, library := range [...]bool{false, true} {
		for _, d := range o.declarations {
			if d.space == dataMethods && !seen[d.key] && o.files[d.Source].Library == library && (receiver == nil || d.home.within(receiver)) {
				seen[d.key] = true
				if add(d); syntax.IsName(d.name) && d.name != placeholder {
					o.list[len(o.list)-1].Detail += " in " + d.home.class.name
				}
			}
		}
	}
}

// messages offers those that a class declares for a port, then those that the other ends of its channels expect.
func (o *offer) messages(m *mention) {
	if m.port == nil {
		return
	}
	seen := make(map[key]bool)
	for d := range m.scope.visible(messages) {
		if d.message.Port.Name == m.port.name && d.message.Send == m.sends && !seen[d.key] {
			if seen[d.key] = true; !m.declares {
				o.add(d)
			}
		}
	}
	joined := o.joined(m.port, func(*declaration) bool { return true })
	for other := range o.mentionsIn(messages) {
		if other.declares && other.sends != m.sends && joined[other.port] && !seen[other.key] {
			seen[other.key] = true
			if o.add(other.target); m.declares && o.next != "(" {
				o.list[len(o.list)-1].Insert = other.name + other.target.detail()
			}
		}
	}
}

// rank keeps the completions that match what is typed, the closest matches first, and otherwise in their order.
func rank(list []Completion, typed string) []Completion {
	var matches [3][]Completion
	lower := strings.ToLower(typed)
	for _, c := range list {
		switch at := strings.Index(strings.ToLower(c.Label), lower); {
		case strings.HasPrefix(c.Label, typed):
			matches[0] = append(matches[0], c)
		case at == 0:
			matches[1] = append(matches[1], c)
		case at > 0 && c.Kind != Keyword && c.Label[at] <= 'Z': // at a word within the name
			matches[2] = append(matches[2], c)
		}
	}
	return slices.Concat(matches[:]...)
}

package activity

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// newMethod is the name of the method that a new call makes if there is none to call.
const newMethod = "NewMethod"

// A change is an edit of a method in the making.
type change struct {
	rewrite.Spacing
	draft  *draft.Draft
	class  *draft.Process
	index  int // of the method
	sheet  string
	chosen []path // the nodes to select afterwards
}

func (c *change) decl() *syntax.ProcessMethod { return c.class.Decl().Methods[c.index] }
func (c *change) body() *flow                 { return read(c.File, c.decl().Body) }
func (c *change) writer() writer              { return writer(c.Unit()) }

// apply takes one step. Methods have no end mark, so it makes sure that they still end where they did.
func (c *change) apply(edits ...syntax.Edit) error {
	methods := len(c.class.Decl().Methods)
	c.Apply(edits...)
	if _, err := c.Edits(); err != nil {
		return err
	}
	if len(c.class.Decl().Methods) != methods {
		return errors.New("the change was not made, because it would move the end of the method")
	}
	return nil
}

func (c *change) choose(first path, count int) {
	in, i := first.split()
	for j := range count {
		c.chosen = append(c.chosen, append(in, i+j))
	}
}

// edit makes one undo step of what a function does to the method, with the declarations that it then needs.
func (d *drawing) edit(name string, do func(*change) error) (outcome diagram.Outcome, err error) {
	c := &change{index: slices.Index(d.class.Process.Methods, d.decl), sheet: document.SheetName(diagram.Subject{Kind: diagram.Activity, Name: d.name})}
	if c.draft, err = draft.New(d.doc); err != nil {
		return outcome, err
	}
	if c.class, err = c.draft.Process(d.class.Name); err != nil {
		return outcome, err
	}
	if c.File = c.class.File; c.Source.Text != d.file.Source.Text {
		return outcome, errors.New("the text has changed since this diagram was drawn: try again")
	}
	if err := do(c); err != nil {
		return outcome, err
	}
	body := c.body()
	for _, p := range c.chosen {
		outcome.Select = append(outcome.Select, body.nodeAt(p).id)
	}
	if wholeText(c.File) == wholeText(d.file) { // such as a move past an equal node
		return outcome, nil
	}
	c.moveNotes(d.body, body)
	outcome.Message = c.declareCalled(d.decl)
	c.class.DeclareUsed()
	if err := c.draft.Commit(name); err != nil {
		return diagram.Outcome{}, err
	}
	return outcome, nil
}

// wholeText has the same line ends for the old and the new parts of a file.
func wholeText(f *rewrite.File) string {
	return f.Excerpt(rewrite.Between(0, int32(len(f.Source.Text))))
}

// moveNotes keeps notes on their nodes, whose IDs change with what they say and with the order of their likes.
// A node is known by where it started, and one that moved or was rewritten by being the one that is chosen.
func (c *change) moveNotes(before, after *flow) {
	notes := c.draft.Layout[c.sheet].Notes
	if len(notes) == 0 {
		return
	}
	edits, _ := c.Edits() // Commit reports the error
	starts, taken := map[int32]*node{}, map[diagram.ID]bool{}
	after.walk(func(n *node) { starts[n.span.Start] = n })
	successors, lost := map[string]diagram.ID{}, []*node{}
	before.walk(func(old *node) {
		start := old.span.Start
		for _, e := range edits {
			if e.End <= old.span.Start {
				start += int32(len(e.Text)) - (e.End - e.Start)
			} else if e.Start <= old.span.Start {
				lost = append(lost, old)
				return
			}
		}
		if n := starts[start]; n != nil {
			successors[string(old.id)], taken[n.id] = n.id, true
		}
	})
	for _, old := range lost {
		after.walk(func(n *node) {
			rewritten := len(lost) == 1 && len(c.chosen) == 1 && slices.Equal(c.chosen[0], n.path())
			if _, done := successors[string(old.id)]; !done && !taken[n.id] && n.kind == old.kind && (rewritten || n.says() == old.says()) {
				successors[string(old.id)], taken[n.id] = n.id, true
			}
		})
	}
	for i, note := range notes {
		if id, ok := successors[note.On]; ok {
			notes[i].On = string(id)
		}
	}
}

func callsIn(code syntax.Node) (list []*syntax.ProcessCall) {
	syntax.Walk(code, func(n syntax.Node) bool {
		if c, ok := n.(*syntax.ProcessCall); ok {
			list = append(list, c)
		}
		return true
	})
	return list
}

// relatives returns the class with its superclasses and subclasses.
func (c *change) relatives() []*syntax.ProcessClass {
	name := c.class.Decl().Name.Name
	return draft.Processes(slices.Concat(c.draft.Definitions().Lineage(draft.ClassName{Name: name}), c.draft.Family(name)))
}

// declareCalled adds the methods that are newly called and missing, and says so.
// It removes a method that it made for a new call, once that call is typed over.
func (c *change) declareCalled(old *syntax.ProcessMethod) string {
	var added []string
	before := callsIn(old.Body)
	for _, called := range callsIn(c.decl().Body) {
		answers := func(m *syntax.ProcessMethod) bool { return calls(called, m) }
		if slices.ContainsFunc(c.relatives(), func(k *syntax.ProcessClass) bool { return slices.ContainsFunc(k.Methods, answers) }) ||
			slices.ContainsFunc(before, func(b *syntax.ProcessCall) bool {
				return b.Method.Name == called.Method.Name && len(b.Inputs) == len(called.Inputs) && len(b.Outputs) == len(called.Outputs)
			}) {
			continue
		}
		c.class.AddMethod(c.headerFor(called)+"\n\tskip", old.Name.Name)
		added = append(added, called.Method.Name)
	}
	for _, m := range c.class.Decl().Methods {
		isCall := func(called *syntax.ProcessCall) bool { return calls(called, m) }
		if _, empty := m.Body.(*syntax.Skip); !empty || m.Name.Name != newMethod || !slices.ContainsFunc(before, isCall) {
			continue
		}
		if !slices.ContainsFunc(c.relatives(), func(k *syntax.ProcessClass) bool {
			return slices.ContainsFunc(draft.BodiesOf(k), func(b draft.Body) bool { return slices.ContainsFunc(callsIn(b.Code), isCall) })
		}) {
			c.class.RemoveMethod(m)
		}
	}
	return enclosed("Added the method ", strings.Join(added, ", "), "")
}

// variables lists what the method can use, the innermost first.
func (c *change) variables() []syntax.Variable {
	list := slices.Concat(c.decl().Locals, c.decl().Inputs, c.decl().Outputs)
	return append(list, c.members()...)
}

// members lists the variables and parameters of the class, with the inherited ones.
func (c *change) members() (list []syntax.Variable) {
	for _, k := range draft.Processes(c.draft.Definitions().Lineage(draft.ClassName{Name: c.class.Decl().Name.Name})) {
		list = slices.Concat(list, k.Variables, k.Parameters)
	}
	return list
}

// headerFor writes the header of a method that suits a call.
func (c *change) headerFor(called *syntax.ProcessCall) string {
	known := c.variables()
	taken := c.members()
	declare := func(name, variable string) string {
		class := "Object"
		if i := draft.IndexOfVariable(known, variable); i >= 0 {
			class = known[i].Type.Name
		}
		name = draft.Unique(name, func(name string) bool { return draft.IndexOfVariable(taken, name) >= 0 })
		taken = append(taken, syntax.Variable{Name: syntax.Ident{Name: name}})
		return name + " : " + class
	}
	var inputs, outputs []string
	for _, x := range called.Inputs {
		inputs = append(inputs, declare("input", variableOf(x)))
	}
	for _, target := range called.Outputs {
		outputs = append(outputs, declare("output", target.Name))
	}
	return fmt.Sprintf("%s(%s)(%s)", called.Method.Name, strings.Join(inputs, ", "), strings.Join(outputs, ", "))
}

// place puts statements into the gap of a path and chooses them, or in the stead of the skip there if they are to fill it.
// An else that is not written yet is added.
func (c *change) place(at path, s snippet, fill bool) error {
	in, _ := at.split()
	if len(in) > 0 {
		if owner, i := in.split(); i == len(c.body().nodeAt(owner).flows) {
			if _, err := c.addBranch(owner, newOtherwise()); err != nil {
				return err
			}
			fill = true
		}
	}
	if fill {
		c.choose(append(in, 0), s.count)
		return c.replace(append(in, 0), s)
	}
	c.choose(at, s.count)
	return c.insert(at, s)
}

// variableOf returns the name of the variable that an expression is, or "".
func variableOf(x syntax.Expr) string {
	if name, ok := x.(*syntax.Name); ok {
		return name.Name
	}
	return ""
}

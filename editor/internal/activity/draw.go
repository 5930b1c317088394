package activity

import (
	"fmt"
	"image"
	"slices"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/rewrite"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// The parts that every diagram has.
const (
	initialID diagram.ID = "initial"
	finalID   diagram.ID = "final"
)

// A drawing is the diagram of one method, and its editor.
type drawing struct {
	*picture.Picture
	method
	doc   *document.Document
	model *engine.Model
	name  string        // of the subject
	seen  *engine.Class // the class of the subject, which may inherit the method
	file  *rewrite.File
	body  *flow
	nodes map[diagram.ID]*node
	gaps  map[diagram.ID]gap
}

// A gap is the place before a node of a flow, or after its last. A flow without nodes is an else that is not written yet.
type gap struct {
	flow  *flow
	index int
}

func (g gap) path() path { return append(g.flow.path(), g.index) }

func (g gap) id() diagram.ID {
	switch f := g.flow; {
	case g.index < len(f.nodes):
		return "to " + f.nodes[g.index].id
	case g.index > 0:
		return "from " + f.last().id
	}
	return "around " + g.flow.owner.id
}

// Draw returns the activity diagram of CLASS.METHOD, or of CLASS.METHOD/INPUTS/OUTPUTS.
func Draw(doc *document.Document, model *engine.Model, name string) (*picture.Picture, error) {
	class, m, err := find(model, name)
	if err != nil {
		return nil, err
	}
	d := &drawing{
		Picture: &picture.Picture{Scene: &scene.Scene{Tips: map[scene.Item]string{}}}, method: m, doc: doc, model: model, name: name, seen: class,
		nodes: map[diagram.ID]*node{}, gaps: map[diagram.ID]gap{},
	}
	for _, f := range model.Files() {
		if f.Source == m.class.Place.Source {
			d.file = rewrite.New(f.File)
		}
	}
	d.body = read(d.file, m.decl.Body)
	d.Editor, d.Tools, d.Lands = d, d.tools(), d.isEdge
	d.Lands = func(on diagram.ID) bool {
		_, edge := d.gaps[on]
		return edge
	}
	d.Whole = diagram.Element{Title: "Method " + m.decl.Name.Name, Place: d.file.Source.At(m.decl.Span), Fields: d.headerFields()}
	if d.body.vacant() {
		d.Hint = "Drag a node from the palette onto an arrow."
	}
	d.drawMethod()
	if doc.ReadOnly(d.file.Source.Path) {
		d.lock()
	}
	return d.Picture, nil
}

// drawMethod draws the body between the initial node, which has the method's header beside it, and the final node.
func (d *drawing) drawMethod() {
	const dot, ring = 8, 10
	body := d.column(d.body)
	header := caption{}.with(d.class.Name+"."+d.decl.Name.Name+"("+declared(d.decl.Inputs)+")("+declared(d.decl.Outputs)+")", nameFont, colors.Text, textWidth).
		with(enclosed("| ", declared(d.decl.Locals), " |"), codeFont, colors.Muted, textWidth)
	at := image.Pt(body.left+2*margin, 2*margin)
	start, words := image.Rect(-dot, 0, dot, 2*dot).Add(at), header.at(at.Add(image.Pt(dot+labelGap, 0)))

	initial := d.Whole
	initial.ID, initial.Place = initialID, d.file.Source.At(rewrite.Between(d.decl.Start, d.decl.Body.Extent().Start))
	item := d.addPart(picture.Part{Element: initial, Fixed: true}, start)
	d.typeOver(item, words)
	d.disc(item, start, colors.Text)
	d.write(item, header, words)

	top := at.Add(image.Pt(0, header.size.Y+edgeLength))
	end := top.Add(image.Pt(0, body.height+edgeLength))
	d.drawEnd(body.flow, scene.OpenArrow, d.drawColumn(body, top, at.Add(image.Pt(0, 2*dot))), end)

	stop := image.Rect(-ring, 0, ring, 2*ring).Add(end)
	item = d.addPart(picture.Part{Element: diagram.Element{ID: finalID, Title: "End of the method"}, Fixed: true}, stop)
	d.disc(item, stop, colors.Paper)
	d.disc(item, stop.Inset(4), colors.Text)
}

func (d *drawing) addPart(part picture.Part, r image.Rectangle) scene.Item {
	item := d.Add(part)
	d.Scene.Nodes = append(d.Scene.Nodes, scene.Node{Item: item, Rect: r})
	return item
}

// addNode makes the part of a node. Its first field is typed in place, unless that place is empty.
func (d *drawing) addNode(n *node, r, typed image.Rectangle) scene.Item {
	d.nodes[n.id] = n
	element := diagram.Element{ID: n.id, Title: n.kind.String(), Place: d.file.Source.At(n.span), Fields: d.fields(n), Actions: d.actions(n)}
	if n.kind == call {
		element.Opens = d.callee(n)
	}
	item := d.addPart(picture.Part{Element: element}, r)
	if len(element.Fields) > 0 && !typed.Empty() {
		d.typeOver(item, typed)
	}
	if comments := d.file.CommentsIn(rewrite.Between(rewrite.Spacing{File: d.file}.Top(n.span.Start), n.span.Start)); len(comments) > 0 {
		d.Scene.Tips[item] = strings.Join(comments, "\n")
	}
	return item
}

func (d *drawing) typeOver(item scene.Item, r image.Rectangle) {
	part := d.Part(item)
	part.Inline = &picture.Inline{Field: part.Fields[0], Over: r}
}

func (d *drawing) addEdge(g gap, head scene.Head, points []image.Point) {
	element := diagram.Element{ID: g.id(), Title: "Flow"}
	if f := g.flow.branch(); g.index == 0 && f.owner != nil {
		if element.Actions = d.branchActions(f); f.value.value != "" {
			element.Title, element.Place, element.Fields = "Case", d.file.Source.At(f.value.span), []diagram.Field{d.caseField(f)}
		}
	}
	element.Actions = append(element.Actions, d.insertions(element.ID)...)
	d.gaps[element.ID] = g
	d.add(scene.Path{Item: d.Add(picture.Part{Element: element, Fixed: true}), Points: slices.Compact(points), Color: colors.Ink, End: head})
}

func (d *drawing) isEdge(id diagram.ID) bool { return d.gaps[id].flow != nil }

// lock leaves nothing to edit in a method of a built-in library.
func (d *drawing) lock() {
	d.Tools, d.Hint = nil, ""
	for i := range d.Parts {
		part := &d.Parts[i]
		part.Fixed, part.Inline, part.Actions = true, nil, nil
		for j := range part.Fields { // the whole diagram shares those of the initial node
			part.Fields[j].Set = nil
		}
	}
}

// A method is a declaration, with the class that has it.
type method struct {
	class *engine.Class
	decl  *syntax.ProcessMethod
}

func (m method) arity() string { return fmt.Sprintf("/%d/%d", len(m.decl.Inputs), len(m.decl.Outputs)) }

// methodsOf lists the methods of a class, and then those that it inherits and does not override.
func methodsOf(model *engine.Model, class *engine.Class) (list []method) {
	seen, taken := map[*engine.Class]bool{nil: true}, map[string]bool{}
	for ; !seen[class] && class.Process != nil; class = model.Class(class.Process.Super.Name) {
		seen[class] = true
		for _, decl := range class.Process.Methods {
			if m := (method{class, decl}); !taken[decl.Name.Name+m.arity()] {
				list, taken[decl.Name.Name+m.arity()] = append(list, m), true
			}
		}
	}
	return list
}

func find(model *engine.Model, name string) (*engine.Class, method, error) {
	className, wanted, _ := strings.Cut(name, ".")
	class := model.Class(className)
	if class == nil || class.Process == nil {
		return nil, method{}, fmt.Errorf("the model has no process class %s", className)
	}
	for _, m := range methodsOf(model, class) {
		if own := m.decl.Name.Name; wanted == own || wanted == own+m.arity() {
			return class, m, nil
		}
	}
	return nil, method{}, fmt.Errorf("%s has no method %s", className, wanted)
}

// callee returns the diagram of the method that a node calls, if there is one.
func (d *drawing) callee(n *node) (subject diagram.Subject) {
	var called *syntax.ProcessCall
	syntax.Walk(d.decl.Body, func(s syntax.Node) bool {
		if c, ok := s.(*syntax.ProcessCall); ok && c.Span == n.span {
			called = c
		}
		return s.Extent().Start <= n.span.Start && n.span.End <= s.Extent().End
	})
	namesakes := slices.DeleteFunc(methodsOf(d.model, d.seen), func(m method) bool { return m.decl.Name.Name != n.name.value })
	for _, m := range namesakes {
		if calls(called, m.decl) {
			subject = diagram.Subject{Kind: diagram.Activity, Name: d.seen.Name + "." + n.name.value}
			if len(namesakes) > 1 {
				subject.Name += m.arity()
			}
		}
	}
	return subject
}

func calls(c *syntax.ProcessCall, m *syntax.ProcessMethod) bool {
	return c.Method.Name == m.Name.Name && len(c.Inputs) == len(m.Inputs) && len(c.Outputs) == len(m.Outputs)
}

// declared writes a list of variables, such as "a, b : Integer, c : Real".
func declared(variables []syntax.Variable) string {
	items := make([]string, len(variables))
	for i, v := range variables {
		if items[i] = v.Name.Name; i+1 == len(variables) || variables[i+1].Type.Span != v.Type.Span {
			items[i] += " : " + v.Type.Name
		}
	}
	return strings.Join(items, ", ")
}

package classes

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A rewording gathers the edits that turn a member's declaration into a typed one.
// They are all against the text as it was, since that is what the engine renames in, and are taken as one step.
type rewording struct {
	*draft.Draft
	class *class
	file  *rewrite.File
	edits []syntax.Edit
	named []string // the data classes that it brings in
	err   error
}

func (r *rewording) fail(err error) { r.err = cmp.Or(r.err, err) }

func (r *rewording) add(edits ...syntax.Edit) {
	for _, e := range edits {
		e.Path = r.file.Source.Path
		r.edits = append(r.edits, e)
	}
}

// rename returns the edits too.
func (r *rewording) rename(old syntax.Ident, name string) []syntax.Edit {
	if old.Name == name {
		return nil
	}
	edits, err := r.Model.Rename(r.file.Source.Path, int(old.Start), name)
	r.fail(err)
	r.edits = append(r.edits, edits...)
	return edits
}

// replace puts new text in the place of a span, and the comments in that above it.
func (r *rewording) replace(span syntax.Span, text string) {
	r.add(r.file.CommentAbove(span.Start, r.file.CommentsIn(span)), rewrite.Replace(span, text))
}

func (r *rewording) retype(old syntax.Ident, class string) {
	if old.Name != class {
		r.add(rewrite.Replace(old.Span, class))
		r.named = append(r.named, class)
	}
}

// redeclare gives a list of variables the names and classes of another as long. It splits "a, b : T" where need be.
func (r *rewording) redeclare(old, typed []syntax.Variable) {
	for i, x := range old {
		r.rename(x.Name, typed[i].Name.Name)
		if class := typed[i].Type.Name; i+1 == len(old) || old[i+1].Type != x.Type {
			r.retype(x.Type, class)
		} else if class != typed[i+1].Type.Name {
			r.add(rewrite.Insert(x.Name.End, " : "+class))
			r.named = append(r.named, class)
		}
	}
}

// finish takes the step, unless a class that it names is unknown.
func (r *rewording) finish() error {
	if r.err != nil {
		return r.err
	}
	r.Apply(r.edits...)
	for _, class := range r.named {
		if !r.ImportClass(r.file, class) {
			var known []string
			for name := range r.Definitions().WithLibraries() {
				if name.Data {
					known = append(known, name.Name)
				}
			}
			slices.Sort(known)
			return fmt.Errorf("there is no data class %s%s", class, engine.Suggest(class, known))
		}
	}
	return nil
}

// setMember changes a member to a typed declaration.
func (v *view) setMember(m *member, text string) (id diagram.ID, err error) {
	switch text = strings.TrimSpace(text); {
	case text == m.text:
		return m.id, nil
	case m.role == initCall && text == "":
		return m.class.ID(), v.setInit(m.class, text)
	case m.role == initCall:
		return m.id, v.setInit(m.class, text)
	}
	err = v.changeClass(m.class, "Edit "+m.name, func(d *draft.Draft, f *rewrite.File) (err error) {
		r := &rewording{Draft: d, class: m.class, file: f}
		switch m.role {
		case parameter, variable:
			id, err = r.variable(m, text)
		case method:
			id, err = r.method(m, text)
		case message:
			id, err = r.message(m, text)
		default:
			id, err = r.port(m, text)
		}
		d.Layout.RenameElement(draft.ClassSheet(), string(m.id), string(id))
		return err
	})
	return id, err
}

// variable keeps the class if only a name is typed.
func (r *rewording) variable(m *member, text string) (diagram.ID, error) {
	old := r.class.variables(m.role)
	was := old[m.index].Type.Name
	if syntax.IsName(text) {
		text += " : " + was
	}
	var typed syntax.Variable
	if _, err := draft.ParseFragment("one declaration, such as Size : Integer", "data class C variables ", text, "methods", func(f *syntax.File) syntax.Span {
		if len(f.Data[0].Variables) != 1 {
			return syntax.Span{}
		}
		typed = f.Data[0].Variables[0]
		return rewrite.Between(typed.Name.Start, typed.Type.End)
	}); err != nil {
		return "", err
	}
	name := typed.Name.Name
	if name != m.name {
		r.fail(r.CheckNewVariable(r.class.ClassName, name))
	}
	r.redeclare(old, slices.Replace(slices.Clone(old), m.index, m.index+1, typed))
	if err := r.finish(); err != nil {
		return "", err
	}
	if m.role == parameter && typed.Type.Name != was {
		r.ReplaceArguments(r.class.Name, name, r.ValueFor(was), r.ValueFor(typed.Type.Name))
	}
	if !r.class.Data {
		r.FollowVariable(r.class.Name, m.name, name)
	}
	return memberID(r.class, m.role, name), nil
}

// headerSpan returns that of a method from its name to its result or its last bracket.
func headerSpan(f *rewrite.File, h header) syntax.Span {
	if h.result.Name != "" {
		return rewrite.Between(h.name.Start, h.result.End)
	}
	return rewrite.Between(h.name.Start, f.PastLists(h.name, h.inputs, h.outputs))
}

func parseHeader(data bool, text string) (h header, err error) {
	what, frame := "the header of a method, such as Serve(Size : Integer)()", "process class C ports messages variables init methods "
	if data {
		what, frame = "the header of a method, such as scaled(By : Real) : Real", "data class C variables methods "
	}
	body := map[bool]string{false: "skip", true: "return nil"}[data]
	_, err = draft.ParseFragment(what, frame, text, body, func(tree *syntax.File) syntax.Span {
		f := rewrite.New(tree)
		headers := headersOf(draft.DefinitionsIn(f)[0].Node)
		if len(headers) != 1 {
			return syntax.Span{}
		}
		h = headers[0]
		return headerSpan(f, h)
	})
	return h, err
}

// method keeps the rest of the header if only a name is typed.
func (r *rewording) method(m *member, text string) (diagram.ID, error) {
	c, headers := r.class, headersOf(r.class.Node)
	old := headers[m.index]
	if syntax.IsName(text) {
		text += strings.TrimPrefix(m.text, m.name)
	}
	typed, err := parseHeader(c.Data, text)
	if err != nil {
		return "", err
	}
	if typed.selector() != old.selector() && indexOfMethod(c.Node, typed.selector()) >= 0 {
		return "", fmt.Errorf("%s already has a method %s with as many parameters", c.Name, typed.name.Name)
	}
	all := slices.Concat(typed.inputs, typed.outputs, old.locals)
	for i, x := range all {
		if draft.IndexOfVariable(all[:i], x.Name.Name) >= 0 {
			return "", fmt.Errorf("the method would have two variables named %s", x.Name.Name)
		}
	}
	look := search{r.Draft, []syntax.Place{c.place(old.span)}}
	renamed := []syntax.Edit{{Path: r.file.Source.Path, Span: old.name.Span}}
	// A method that nothing calls yet can become an override, which a rename would refuse.
	alike := len(typed.inputs) == len(old.inputs) && len(typed.outputs) == len(old.outputs)
	if alike && (typed.name.Name == old.name.Name || !r.mayOverride(old, typed)) {
		renamed = r.rename(old.name, typed.name.Name)
		r.redeclare(old.inputs, typed.inputs)
		r.redeclare(old.outputs, typed.outputs)
		r.retype(old.result, typed.result.Name)
	} else {
		r.fail(look.refuseCalls(c.Definition, old))
		r.rewriteHeader(old, typed)
	}
	if !c.Data {
		r.followMethod(renamed, typed)
	}
	return memberID(c, method, typed.selector()), r.finish()
}

// mayOverride reports whether a method is not called, and gets the header of one in a superclass or subclass, or of an operator.
func (r *rewording) mayOverride(old, typed header) bool {
	look := search{Draft: r.Draft}
	return (look.offers(r.Kin(r.class.ClassName), typed.selector()) || !syntax.IsName(typed.name.Name) || !syntax.IsName(old.name.Name)) &&
		look.refuse("", look.everyClass(), func(_ draft.Definition, n syntax.Node, _ []syntax.Variable) bool {
			return called(n) == old.selector()
		}) == nil
}

// rewriteHeader refuses to strand the method's own calls to itself, or the uses of a parameter that goes.
func (r *rewording) rewriteHeader(old, typed header) {
	declared := slices.Concat(typed.inputs, typed.outputs)
	syntax.Walk(old.body, func(n syntax.Node) bool {
		for _, x := range draft.VariablesAt(n) {
			if was, is := draft.IndexOfVariable(old.variables(), x.Name) >= 0, draft.IndexOfVariable(slices.Concat(declared, old.locals), x.Name) >= 0; was && !is {
				r.fail(draft.StillUsed("the parameter "+x.Name, r.file, x.Span))
			} else if is && !was {
				r.fail(fmt.Errorf("the parameter %s would hide the variable that is used in %s", x.Name, draft.Where(r.file, x.Span)))
			}
		}
		if called(n) == old.selector() {
			r.fail(draft.StillUsed("the method "+old.name.Name, r.file, n.Extent()))
		}
		return true
	})
	r.replace(headerSpan(r.file, old), typed.String())
	for _, x := range declared {
		r.named = append(r.named, x.Type.Name)
	}
	if r.class.Data {
		r.named = append(r.named, typed.result.Name)
	}
}

// followMethod lets the diagrams of each method whose name is edited follow it, and its state in the statechart.
func (r *rewording) followMethod(renamed []syntax.Edit, typed header) {
	for _, def := range r.Kin(r.class.ClassName) {
		before := headersOf(def.Node)
		for i, h := range before {
			if slices.ContainsFunc(renamed, func(e syntax.Edit) bool { return e.Path == def.File.Source.Path && e.Span == h.name.Span }) {
				after := slices.Replace(slices.Clone(before), i, i+1, typed)
				r.Layout.RenameSheet(document.SheetName(activity(def.Name, h, before)), document.SheetName(activity(def.Name, typed, after)))
				c := &class{Definition: def}
				r.Layout.RenameElement(draft.ClassSheet(), string(memberID(c, method, h.selector())), string(memberID(c, method, typed.selector())))
				r.FollowMethod(def.Name, h.name.Name, typed.name.Name)
			}
		}
	}
}

// renamePort does nothing for the name that the port has.
func (r *rewording) renamePort(at syntax.Ident, name string) {
	if name != at.Name {
		r.rename(at, name)
		r.FollowPort(r.class.Name, at.Name, name)
	}
}

// port takes a name, or the first message of the port.
func (r *rewording) port(m *member, text string) (diagram.ID, error) {
	c, declared := r.class, r.class.Ports()[m.index]
	if !strings.ContainsAny(text, "!?") {
		r.fail(draft.CheckName(text))
		r.renamePort(declared, text)
		return memberID(c, port, text), r.finish()
	} else if c.kind != processClass {
		return "", c.notItsOwn()
	}
	typed, err := draft.ParseSignature(text)
	if err != nil {
		return "", err
	}
	r.renamePort(declared, typed.Port.Name)
	r.named = namesOf(typed.Types)
	if err := r.finish(); err != nil {
		return "", err
	}
	return addMessage(r.Draft, c, draft.MessageOf(typed), r.named)
}

func (r *rewording) message(m *member, text string) (diagram.ID, error) {
	c := r.class
	typed, err := draft.ParseSignature(text)
	if err != nil {
		return "", err
	}
	is := draft.MessageOf(typed)
	id := memberID(c, message, messageKey(is))
	if c.kind != processClass {
		if strings.TrimPrefix(signature(is, namesOf(typed.Types)), is.Port) != strings.TrimPrefix(m.text, m.port()) {
			return "", c.notItsOwn()
		}
		r.renamePort(c.Ports()[m.index], is.Port)
		return id, r.finish()
	}
	old := c.process().Messages[m.index]
	was := draft.MessageOf(old)
	if other := declarer(r.Draft, c, is); other != nil && is != was {
		return "", fmt.Errorf("%s already has a message %s with as many parameters", other.Name.Name, is)
	}
	// A port that the class lacks is the old one renamed, unless the message changes too and leaves others behind on it.
	alone := len(draft.Indexes(c.process().Messages, func(s *syntax.Signature) bool { return s.Port.Name == was.Port })) == 1
	kin := r.Kin(c.ClassName)
	moves := is.Port != was.Port && (hasPort(kin, is.Port) || !hasPort(kin, was.Port) || !alone && is.Name != was.Name)
	used := search{Draft: r.Draft}.refuseUses(m)
	if !moves {
		r.renamePort(old.Port, is.Port)
	}
	if !moves && is.Send == was.Send && is.Arity == was.Arity {
		r.renameMessage(old, is.Name, used != nil)
		for i, t := range old.Types {
			r.retype(t, typed.Types[i].Name)
		}
		return id, r.finish()
	}
	r.fail(used)
	r.named = namesOf(typed.Types)
	if text = signature(is, r.named); moves {
		r.replace(old.Span, text)
	} else {
		r.add(r.file.CommentAbove(old.Start, r.file.CommentsIn(old.Span)), rewrite.Replace(rewrite.Between(old.Port.End, old.End), text[len(is.Port):]))
	}
	if err := r.finish(); err != nil {
		return "", err
	}
	p, err := r.Process(c.Name)
	if err == nil && moves {
		p.EnsurePort(is.Port)
		dropIdlePort(r.Draft, c, was.Port)
	}
	return id, err
}

// renameMessage takes along the other ends and the scenarios, if the class uses the message.
// One that is only declared may well be meant to get the name that the other end has.
func (r *rewording) renameMessage(old *syntax.Signature, name string, used bool) {
	if !used {
		r.add(rewrite.Replace(old.Message.Span, name))
		return
	}
	r.FollowMessage(draft.MessageOf(old), name, r.rename(old.Message, name))
}

func (v *view) setInit(c *class, text string) error {
	text = strings.TrimSpace(text)
	if syntax.IsName(text) {
		text += "()()"
	}
	if init := c.process().Init; init != nil && text == rewrite.OneLine(c.File.Source.Slice(init.Span)) {
		return nil
	}
	return v.changeClass(c, "Set the initial call", func(d *draft.Draft, _ *rewrite.File) error {
		p, err := d.Process(c.Name)
		if err == nil && text != "" {
			err = checkInit(d, c, text)
		}
		if err == nil {
			p.SetInit(text)
			p.DeclareUsed()
		}
		return err
	})
}

func checkInit(d *draft.Draft, c *class, text string) error {
	var call *syntax.ProcessCall
	_, err := draft.ParseFragment("a call, such as Run()()", "process class C ports messages variables init ", text, "methods", func(f *syntax.File) syntax.Span {
		if call = f.Processes[0].Init; call == nil {
			return syntax.Span{}
		}
		return call.Span
	})
	if err == nil && !(search{Draft: d}).offers(d.Definitions().Lineage(c.ClassName), called(call)) {
		return fmt.Errorf("%s has no method %s with %d inputs and %d outputs", c.Name, call.Method.Name, len(call.Inputs), len(call.Outputs))
	}
	return err
}

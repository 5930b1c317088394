package statechart

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// hasMethod reports whether a new method of that name would clash with one of the class, its superclasses or its subclasses.
func (c *change) hasMethod(name string) bool {
	return slices.ContainsFunc(draft.Processes(slices.Concat(c.lineage, c.draft.Family(c.class))), func(class *syntax.ProcessClass) bool {
		return slices.ContainsFunc(class.Methods, func(m *syntax.ProcessMethod) bool { return m.Name.Name == name })
	})
}

// newState adds a state, and returns its name. The first one is the initial state.
func (c *change) newState(name, body, after string) string {
	name = draft.Unique(name, c.hasMethod)
	c.addStates(name+"()()", after, name+"()()"+deeper(body))
	return name
}

func (c *change) addStates(first, after string, methods ...string) {
	call, _ := c.initCall()
	placeholder := c.placeholder
	for _, text := range methods {
		c.process.AddMethod(text, after)
	}
	if placeholder != nil && len(c.draft.Family(c.class)) == 1 {
		c.process.RemoveMethod(placeholder.method)
	}
	if call == nil || placeholder != nil {
		c.process.SetInit(first)
	}
	c.reread()
}

func (c *change) rename(id diagram.ID, name string) (diagram.ID, error) {
	v := c.vertex(id)
	if v == nil {
		return "", errGone
	}
	if err := draft.CheckName(name); err != nil {
		return "", err
	}
	s, renamed := v.state, signatureOf(v.state.method)
	if _, err := c.draft.Home(draft.ClassName{Name: s.class}); err != nil {
		return "", err
	}
	if err := c.draft.Rename(s.file, s.method.Name, name); err != nil {
		return "", err
	}
	c.reread()
	renamed.name = name
	now := c.stateOf(renamed)
	if now == nil {
		return "", errGone
	}
	c.renameIDs(id, now.id)
	activity := func(s *state) string { return document.SheetName(s.activity(s.class)) }
	c.draft.Layout.RenameSheet(activity(s), activity(now))
	c.draft.FileOf(now.file.Source).Apply(renameThrows(now.method, name)...)
	c.reread()
	return now.id, nil
}

func (s *state) activity(class string) diagram.Subject {
	return diagram.Subject{Kind: diagram.Activity, Name: class + "." + string(s.id)}
}

func (c *change) setEntry(id diagram.ID, text string) error {
	entry, err := parseSteps("an action", strings.TrimPrefix(strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(text), "entry /")), "/"))
	if err != nil {
		return err
	}
	v, err := c.ownVertex(id)
	if err != nil {
		return err
	}
	if f := v.fork; f.kind == single && !readsApart(entry, f.arms[0].label(c.file(), single), f.arms[0]) {
		c.rewriteFork(v, selection, []branch{{body: c.contend(f.arms[0])}})
		v = c.vertex(id)
	}
	c.apply(restate(c.file(), v.fork.run, 0, v.fork.from, codes(entry))...)
	c.simplify(id)
	return nil
}

// inputs returns what is between the first parentheses of a method.
func (s *state) inputs() syntax.Span {
	start := s.file.Next(s.method.Name.End) + 1
	if n := len(s.method.Inputs); n > 0 {
		return rewrite.Between(start, s.method.Inputs[n-1].Type.End)
	}
	return rewrite.Between(start, start)
}

// setParameters changes a state's inputs, and the arguments of its calls to match.
func (c *change) setParameters(id diagram.ID, text string) (diagram.ID, error) {
	parsed, err := rewrite.Parse(methodsHead + "m(" + text + "\n)() skip")
	if err != nil || len(parsed.Processes[0].Methods) != 1 || len(parsed.Comments) > 0 {
		return "", fmt.Errorf("%q is no list of parameters, such as Number : Integer, Item : Job", text)
	}
	v := c.vertex(id)
	if v == nil {
		return "", errGone
	}
	s, inputs := v.state, parsed.Processes[0].Methods[0].Inputs
	old, now := signatureOf(s.method), signature{s.name(), len(inputs), len(s.method.Outputs)}
	if now != old && c.stateOf(now) != nil {
		return "", fmt.Errorf("%s has a method %s with that many parameters already", c.class, s.name())
	}
	if err := c.checkOnlyHere(s); err != nil {
		return "", err
	}
	edits := []syntax.Edit{rewrite.Replace(s.inputs(), strings.TrimSpace(text))}
	for _, call := range callsIn(c.decl(), old) {
		var arguments []string
		for i, input := range inputs {
			from := draft.IndexOfVariable(s.method.Inputs, input.Name.Name)
			if from < 0 && now == old {
				from = i
			}
			if from >= 0 {
				arguments = append(arguments, c.file().Tabbed(call.Inputs[from].Extent()))
			} else {
				arguments = append(arguments, c.draft.ValueFor(input.Type.Name))
			}
		}
		edits = append(edits, c.file().PutTabbed(argumentsOf(c.file(), call), strings.Join(arguments, ", ")))
	}
	c.apply(edits...)
	if s = c.stateOf(now); s == nil {
		return "", errGone
	}
	return s.id, nil
}

func argumentsOf(f *rewrite.File, call *syntax.ProcessCall) syntax.Span {
	start := f.Next(call.Method.End) + 1
	if n := len(call.Inputs); n > 0 {
		return rewrite.Between(start, call.Inputs[n-1].Extent().End)
	}
	return rewrite.Between(start, start)
}

func callsIn(class *syntax.ProcessClass, of signature) (calls []*syntax.ProcessCall) {
	for _, body := range draft.BodiesOf(class) {
		syntax.Walk(body.Code, func(n syntax.Node) bool {
			if call, ok := n.(*syntax.ProcessCall); ok && calledBy(call) == of {
				calls = append(calls, call)
			}
			return true
		})
	}
	return calls
}

// checkOnlyHere refuses a change to a method's header that other classes depend on.
func (c *change) checkOnlyHere(s *state) error {
	if s.class != c.class {
		return fmt.Errorf("%s is inherited: change it in the statechart of %s", s.name(), s.class)
	}
	for _, def := range c.draft.Family(c.class) {
		if class, ok := def.Node.(*syntax.ProcessClass); ok && def.Name != c.class {
			for _, call := range callsIn(class, signatureOf(s.method)) {
				return draft.StillUsed(s.name(), def.File, call.Span)
			}
		}
	}
	return nil
}

func (c *change) setArguments(id diagram.ID, text string) error {
	t, err := c.ownTransition(id)
	if err != nil {
		return err
	}
	call := t.call.Method.Name + "(" + text + ")()"
	steps, err := parseSteps("a call", call)
	if err != nil {
		return err
	}
	if typed, ok := steps[0].node.(*syntax.ProcessCall); !ok || len(steps) > 1 || len(typed.Inputs) != len(t.call.Inputs) {
		return fmt.Errorf("%s takes one argument for each of its parameters, of which it has %d", t.call.Method.Name, len(t.call.Inputs))
	}
	if t.from.id == initialID {
		c.setInitialCall(call)
		return nil
	}
	return c.setTail(t, call, undecided)
}

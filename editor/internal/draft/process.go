package draft

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A Process is a process class within a draft. Its methods write in the style of its file,
// and those that ensure something do nothing if the class has it already, or inherits it.
type Process struct {
	File  *rewrite.File
	draft *Draft
	name  string
}

// Process returns a process class that can be changed, which may be one that this draft added.
func (d *Draft) Process(class string) (*Process, error) {
	f, err := d.Home(ClassName{Name: class})
	if err != nil {
		return nil, err
	}
	p := &Process{f, d, class}
	if p.Decl() == nil {
		return nil, fmt.Errorf("%s is a cluster class, so it has no behaviour of its own", class)
	}
	return p, nil
}

// Decl returns the class's tree, which is out of date after the next step.
func (p *Process) Decl() *syntax.ProcessClass {
	for _, c := range p.File.Processes {
		if c.Name.Name == p.name {
			return c
		}
	}
	return nil
}

// Processes picks the process classes from a list.
func Processes(list []Definition) (processes []*syntax.ProcessClass) {
	for _, def := range list {
		if c, ok := def.Node.(*syntax.ProcessClass); ok {
			processes = append(processes, c)
		}
	}
	return processes
}

// lineage returns the class and then its superclasses.
func (p *Process) lineage() []*syntax.ProcessClass {
	return Processes(p.draft.Definitions().Lineage(ClassName{Name: p.name}))
}

// EnsurePort declares a port.
func (p *Process) EnsurePort(name string) {
	if !slices.ContainsFunc(p.lineage(), func(c *syntax.ProcessClass) bool { return IndexOfName(c.Ports, name) >= 0 }) {
		p.File.Apply(p.File.ProcessPorts(p.Decl()).Append(name)...)
	}
}

// EnsureMessage declares a message and its port. One with as many parameters counts as the same.
func (p *Process) EnsureMessage(port string, send bool, name string, types []string) {
	p.EnsurePort(port)
	m := Message{port, name, send, len(types)}
	if slices.ContainsFunc(p.lineage(), func(c *syntax.ProcessClass) bool { return m.IndexIn(c) >= 0 }) {
		return
	}
	text := m.String()
	if len(types) > 0 || p.writesEmptyBrackets() {
		text += "(" + strings.Join(types, ", ") + ")"
	}
	p.File.Apply(p.File.Messages(p.Decl()).Append(text)...)
	for _, class := range types {
		p.draft.ImportClass(p.File, class)
	}
}

// writesEmptyBrackets reports whether the file's first message without parameters is written as Out!Done().
func (p *Process) writesEmptyBrackets() bool {
	for _, c := range p.File.Processes {
		for _, s := range c.Messages {
			if len(s.Types) == 0 {
				return s.End > s.Message.End
			}
		}
	}
	return false
}

// EnsureVariable declares a variable, unless a variable or a parameter has that name.
// One that a subclass has moves up with its class, since it cannot be declared twice.
func (p *Process) EnsureVariable(name, class string) {
	if slices.ContainsFunc(p.lineage(), func(c *syntax.ProcessClass) bool {
		return IndexOfVariable(slices.Concat(c.Parameters, c.Variables), name) >= 0
	}) {
		return
	}
	for _, def := range p.draft.Family(p.name) {
		if i := IndexOfVariable(def.Variables(), name); i >= 0 {
			if heir, err := p.draft.Process(def.Name); err == nil {
				class = def.Variables()[i].Type.Name
				heir.File.Apply(heir.File.ProcessVariables(heir.Decl()).RemoveParameter(heir.Decl().Variables, i)...)
			}
		}
	}
	p.File.Apply(p.File.ProcessVariables(p.Decl()).Append(name + " : " + class)...)
	p.draft.ImportClass(p.File, class)
}

// AddMethod adds a method, which is indented by tabs from column 0, after the last one of a name, or else at the end.
// It does nothing if the class itself has a method of that name with as many inputs and outputs.
func (p *Process) AddMethod(text, after string) {
	methods := p.Decl().Methods
	if f, err := rewrite.Parse("process class C ports messages variables init methods\n" + text); err == nil && len(f.Processes[0].Methods) == 1 &&
		slices.ContainsFunc(methods, func(m *syntax.ProcessMethod) bool { return sameHeader(m, f.Processes[0].Methods[0]) }) {
		return
	}
	index := len(methods)
	for i, m := range methods {
		if m.Name.Name == after {
			index = i + 1
		}
	}
	p.File.Apply(p.File.ProcessMethods(p.Decl()).Insert(index, text))
}

func sameHeader(a, b *syntax.ProcessMethod) bool {
	return a.Name.Name == b.Name.Name && len(a.Inputs) == len(b.Inputs) && len(a.Outputs) == len(b.Outputs)
}

// RemoveMethod removes a method with its comments. The tree may be from before other steps.
func (p *Process) RemoveMethod(method *syntax.ProcessMethod) {
	methods := p.Decl().Methods
	i := slices.Index(methods, method)
	if i < 0 {
		i = slices.IndexFunc(methods, func(m *syntax.ProcessMethod) bool { return sameHeader(m, method) })
	}
	if i >= 0 {
		p.File.Apply(p.File.ProcessMethods(p.Decl()).Remove(i))
	}
}

// SetInit sets the initial method call, such as "Idle()()", or removes it for "".
func (p *Process) SetInit(call string) {
	if list := p.File.Init(p.Decl()); call != "" {
		p.File.Apply(list.Set(call))
	} else if p.Decl().Init != nil {
		p.File.Apply(list.Remove(0)...)
	}
}

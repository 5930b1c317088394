package sim

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/debug"
	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/vm"
)

var statusNames = [...]string{debug.Ready: "ready", debug.Waiting: "waiting", debug.Blocked: "blocked", debug.Finished: "finished"}

// Variables returns a page of the lines under a Ref: variables first, and then elements, parts or offers.
func (in *Inspector) Variables(of debug.Ref, first, most int) (lines []debug.Variable, err error) {
	n, err := in.resolve(of)
	if err != nil {
		return nil, err
	}
	names := in.namesIn(n)
	for first = max(0, first); first < len(names) && len(lines) < most; first++ {
		lines = append(lines, in.line(names[first], of+debug.Ref("/"+names[first]), n.variableAt(first)))
	}
	if len(lines) >= most {
		return lines, nil
	}
	first -= len(names)
	switch n.kind {
	case instanceNode:
		for i := first; i < n.instance.parts() && len(lines) < most; i++ {
			lines = append(lines, in.partLine(in.run.nthPart(n.instance, i)))
		}
	case messageNode:
		for i := first; i < len(n.arguments) && len(lines) < most; i++ {
			lines = append(lines, in.Argument(i, of+debug.Ref("/#"+strconv.Itoa(i+1)), n.arguments[i]))
		}
	case channelNode:
		lines = in.offerLines(n.boxes, first, most)
	case valueNode:
		contents, _ := builtin.ContentsOf(n.value)
		for i, entry := range contents.From(first) {
			if len(lines) == most {
				break
			}
			position := strconv.Itoa(i + 1)
			name := "[" + position + "]"
			if contents.Layout == builtin.Keyed {
				name = "[" + in.Brief(entry.Key) + "]"
			} else if entry.Count > 1 {
				name += fmt.Sprintf(" ×%d", entry.Count)
			}
			lines = append(lines, in.line(name, of+debug.Ref("/#"+position), n.entry(contents, entry)))
		}
	}
	return lines, nil
}

func (in *Inspector) line(name string, ref debug.Ref, n node) debug.Variable {
	class := in.run.ClassOf(n.value)
	line := debug.Variable{Name: name, Class: class.Name, Text: in.Line(n.value), Ref: ref, Editable: n.readOnly == ""}
	if !n.value.IsPrimitive() {
		contents, _ := builtin.ContentsOf(n.value)
		line.Parts = len(class.Fields) + contents.Entries
	}
	return line
}

// Argument returns the line for an argument of a message, from 0.
func (in *Inspector) Argument(index int, ref debug.Ref, v vm.Value) debug.Variable {
	line := in.line(strconv.Itoa(index+1), ref, node{value: v})
	line.Editable = false
	return line
}

func (in *Inspector) partLine(at instance) debug.Variable {
	status, _ := in.statusOfAll(at.processes)
	return debug.Variable{
		Name: at.path[strings.LastIndex(at.path, ".")+1:], Class: at.class, Text: statusNames[status],
		Ref: debug.InstanceRef(at.path), Parts: len(in.namesIn(node{instance: at})) + at.parts(),
	}
}

// offerLines has the variables of its method under each offer.
func (in *Inspector) offerLines(boxes []*mailbox, first, most int) (lines []debug.Variable) {
	for _, box := range boxes {
		for _, waiting := range [...][]*activity{box.senders, box.receivers} {
			skipped := min(first, len(waiting))
			first -= skipped
			for _, a := range waiting[skipped:] {
				if len(lines) == most {
					return lines
				}
				lines = append(lines, in.offerLine(a))
			}
		}
	}
	return lines
}

func (in *Inspector) offerLine(a *activity) debug.Variable {
	line := debug.Variable{Name: a.process.Path, Class: "receives", Text: a.box.name}
	if a.state == sending {
		line.Class = "sends"
	}
	if a.process.isAdapter {
		return line
	}
	line.Text, line.Ref, line.Parts = in.run.statementOf(a), frameRef(a, 0), len(a.at.Method.Variables)
	if a.state == sending {
		line.Text = in.offerOf(a)
	}
	return line
}

// offerOf returns a waiting send with the values of its arguments. One that has side effects
// has no values until it is taken, so it stays as it is written.
func (in *Inspector) offerOf(sender *activity) string {
	if !sender.at.Pure || len(sender.at.Arguments) == 0 {
		return in.run.statementOf(sender)
	}
	arguments, ok := in.offered(sender)
	if !ok {
		return in.run.statementOf(sender)
	}
	texts := make([]string, len(arguments))
	for i, v := range arguments {
		texts[i] = in.Brief(v)
	}
	use := sender.process.class.Uses[sender.at.Use]
	return use.Port + "!" + use.Name + "(" + strings.Join(texts, ", ") + ")"
}

// Evaluate returns the line for an expression. That of a bare variable can be edited.
func (in *Inspector) Evaluate(at debug.Ref, expression string) (debug.Variable, error) {
	n, err := in.resolve(at)
	if err != nil {
		return debug.Variable{}, err
	}
	x, err := peek.Parse(expression)
	if err != nil {
		return debug.Variable{}, err
	}
	if name, ok := x.Name(); ok {
		found, ok := in.lookUp(n, name, &at)
		if !ok {
			return debug.Variable{}, in.noVariable(n, name)
		}
		return in.line(expression, at, found), nil
	}
	step := "=" + url.PathEscape(expression)
	if n, err = in.follow(n, step); err != nil {
		return debug.Variable{}, err
	}
	return in.line(expression, at+debug.Ref("/"+step), n), nil
}

// Check reports what is wrong with an expression from the system, apart from errors that depend on its values.
func (in *Inspector) Check(expression string) error {
	system := node{instance: in.run.systemInstance()}
	x, err := peek.Parse(expression)
	if err != nil {
		return err
	}
	for _, name := range x.Names() {
		if !in.mayExist(system, name) {
			return in.noVariable(system, name)
		}
	}
	return nil
}

// mayExist takes a variable of an object on trust while that object is nil.
func (in *Inspector) mayExist(n node, name string) bool {
	_, ok := in.lookUp(n, name, nil)
	for dot := strings.LastIndex(name, "."); !ok && dot >= 0; dot = strings.LastIndex(name[:dot], ".") {
		if outer, found := in.lookUp(n, name[:dot], nil); found {
			return outer.value.IsNil()
		}
	}
	return ok
}

func (in *Inspector) noVariable(n node, name string) error {
	known := slices.Concat(in.namesIn(n), in.namesIn(node{instance: n.instance}))
	if dot := strings.LastIndex(name, "."); dot >= 0 {
		if at, ok := in.run.instanceAt(name[:dot]); ok {
			known = in.namesIn(node{instance: at})
			return fmt.Errorf("%s has no variable %s%s", at.path, name[dot+1:], spell.Suggest(name[dot+1:], slices.Values(known)))
		}
	}
	return fmt.Errorf("there is no variable %s here%s", name, spell.Suggest(name, slices.Values(known)))
}

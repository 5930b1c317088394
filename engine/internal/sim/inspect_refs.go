package sim

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/debug"
	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/vm"
)

// A debug.Ref is the path of an instance, followed by any of these steps, each after a slash:
//
//	Name   a variable
//	#3     an element, or an argument of a message
//	@17.2  the frame of activity 17, two callers up
//	^0     the innermost data method of a step that rests or has failed
//	!Out   the channel of a port
//	%950   the message of step 950
//	=N+1   the value of an expression, escaped as in a URL

// A node is what a Ref leads to: an instance, a frame, a channel, a message or a value.
type node struct {
	kind     nodeKind
	instance instance // the one that it was reached through
	// These two are those of the frame that it is, or was reached through.
	frame  *frame
	method *compile.Method

	call      *vm.DataCall // of a data method
	boxes     []*mailbox   // of a channel
	arguments []vm.Value   // of a message

	value    vm.Value
	cell     *vm.Value  // where the value is stored
	cells    *vm.Cells  // the variables that cell is among, if it is no element
	holder   *vm.Object // the data object that has the cell
	slot     int
	readOnly string // why it cannot be edited
}

type nodeKind uint8

const (
	instanceNode nodeKind = iota
	frameNode
	dataCallNode
	channelNode
	messageNode
	valueNode
)

var errReturned = errors.New("that method has returned")

// SentRef names an argument, from 0, of the message of a step.
func SentRef(step int64, argument int) debug.Ref {
	return debug.Ref("/%" + strconv.FormatInt(step, 10) + "/#" + strconv.Itoa(argument+1))
}

// frameRef names the frame of an activity, or that of a caller so many calls up.
func frameRef(a *activity, up int) debug.Ref {
	return debug.Ref(fmt.Sprintf("%s/@%d.%d", a.process.Path, a.ID, up))
}

func (in *Inspector) resolve(ref debug.Ref) (n node, err error) {
	steps := strings.Split(string(ref), "/")
	at, ok := in.run.instanceAt(steps[0])
	if in.run.system == nil {
		return n, errors.New("the model failed before its instances were made")
	} else if !ok {
		return n, fmt.Errorf("the model has no instance %s", steps[0])
	}
	n.instance = at
	for _, step := range steps[1:] {
		if n, err = in.follow(n, step); err != nil {
			break
		}
	}
	return n, err
}

func (in *Inspector) follow(n node, step string) (node, error) {
	if step == "" {
		return n, errors.New("a variable has no name")
	}
	switch rest := step[1:]; step[0] {
	case '#':
		position, _ := strconv.Atoi(rest)
		return n.element(position - 1)
	case '@':
		return in.frameOf(n, rest)
	case '^':
		index, _ := strconv.Atoi(rest)
		return in.dataCallOf(n.instance, index)
	case '!':
		return in.channelOf(n.instance, rest)
	case '%':
		if number, err := strconv.ParseInt(rest, 10, 64); err == nil && in.Sent != nil {
			if arguments, ok := in.Sent(number); ok {
				return node{kind: messageNode, instance: n.instance, arguments: arguments, readOnly: "that message has been sent"}, nil
			}
		}
		return n, errors.New("the arguments of that message are no longer kept")
	case '=':
		text, _ := url.PathUnescape(rest) // a bad escape gives an empty expression, which is refused
		x, err := peek.Parse(text)
		if err != nil {
			return n, err
		}
		v, err := in.Glance(x, in.scopeOf(n))
		return node{kind: valueNode, instance: n.instance, value: v, readOnly: "it is the result of an expression"}, err
	}
	if child, ok := in.variable(n, step); ok {
		return child, nil
	}
	return n, fmt.Errorf("there is no variable %s here%s", step, spell.Suggest(step, slices.Values(in.namesIn(n))))
}

// namesIn returns the variables of a node, without its elements and parts.
func (in *Inspector) namesIn(n node) []string {
	switch {
	case n.kind == valueNode && !n.value.IsPrimitive():
		return in.run.ClassOf(n.value).Fields
	case n.kind == frameNode:
		return namesOf(n.method.Variables)
	case n.kind == dataCallNode:
		return namesInDataCall(n.call)
	case n.kind == instanceNode && n.instance.process != nil:
		return in.fieldsOf(n.instance.process.class)
	case n.kind == instanceNode && n.instance.cluster != nil:
		return namesOf(n.instance.cluster.Decl.Parameters)
	}
	return nil
}

func (in *Inspector) variable(n node, name string) (node, bool) {
	slot := slices.Index(in.namesIn(n), name)
	if slot < 0 && n.kind == dataCallNode {
		return in.variable(n.variableAt(0), name) // of self
	} else if slot < 0 {
		return n, false
	}
	return n.variableAt(slot), true
}

func (n node) variableAt(slot int) node {
	switch n.holder = nil; {
	case n.kind == valueNode:
		n.holder = n.value.Object()
		n.cells = &n.holder.Cells
	case n.kind == frameNode:
		n.cells = &n.frame.Cells
	case n.kind == dataCallNode:
		n.cells = &vm.Cells{Slots: append([]vm.Value{n.call.Self}, n.call.Values...)}
	case n.instance.process != nil:
		n.cells = &n.instance.process.variables.Cells
	default:
		n.cells, n.readOnly = &vm.Cells{Slots: n.instance.cluster.parameters}, "a cluster has handed its parameters on to its parts"
	}
	n.kind, n.slot, n.cell = valueNode, slot, &n.cells.Slots[slot]
	n.value = *n.cell
	return n
}

func (n node) element(position int) (node, error) {
	if n.kind == messageNode && position >= 0 && position < len(n.arguments) {
		n.kind, n.value = valueNode, n.arguments[position]
		return n, nil
	}
	if contents, ok := builtin.ContentsOf(n.value); ok && position >= 0 {
		for _, entry := range contents.From(position) {
			return n.entry(contents, entry), nil
		}
	}
	return n, fmt.Errorf("there is no element %d any more", position+1)
}

func (n node) entry(contents builtin.Contents, entry builtin.Entry) node {
	if contents.Layout == builtin.Counted {
		n.readOnly = "a Set or Bag finds its elements by their values"
	}
	n.holder, n.cells, n.cell, n.value = n.value.Object(), nil, entry.Element, *entry.Element
	return n
}

func (in *Inspector) frameOf(n node, step string) (node, error) {
	var id, up uint32
	if _, err := fmt.Sscanf(step, "%d.%d", &id, &up); err != nil || int(id/slabSize) >= len(in.run.pool.slabs) {
		return n, errReturned
	}
	a := in.run.pool.byID(id)
	if a.state == unused || a.process != n.instance.process {
		return n, errReturned
	}
	n.kind, n.frame, n.method = frameNode, a.frame, a.at.Method
	for ; up > 0 && n.frame.call != nil; up-- {
		n.frame, n.method = n.frame.caller, n.frame.call.Method
	}
	if up > 0 || n.method == nil || len(n.method.Variables) > len(n.frame.Slots) {
		return n, errReturned
	}
	return n, nil
}

func (in *Inspector) channelOf(at instance, port string) (node, error) {
	n := node{kind: channelNode, instance: at}
	known, channels := false, make(map[*channel]bool)
	numbers := make(map[int32]bool)
	copies := []instance{at}
	if at.multiple != nil {
		copies = nil
		for cell := range at.parts() {
			copies = append(copies, in.run.copyAt(at, cell))
		}
	}
	for _, one := range copies {
		if p := one.process; p != nil {
			known = slices.Contains(p.class.Ports, port)
			for i, use := range p.class.Uses {
				if use.Port == port {
					channels[p.mailboxes[i].channel] = true
				}
			}
			continue
		}
		for i, declared := range one.cluster.Decl.Ports {
			if declared.Name == port {
				known, numbers[one.cluster.channels[i]] = true, true
			}
		}
	}
	if !known {
		return n, fmt.Errorf("%s has no port %s", cmp.Or(at.path, "the system"), port)
	}
	if delete(numbers, 0); len(numbers) > 0 {
		for _, p := range in.run.processes {
			for _, box := range p.mailboxes {
				if numbers[box.channel.number] {
					channels[box.channel] = true
				}
			}
		}
	}
	for c := range channels {
		for _, box := range c.mailboxes {
			n.boxes = append(n.boxes, box)
		}
	}
	slices.SortFunc(n.boxes, func(a, b *mailbox) int { return cmp.Compare(a.number, b.number) })
	return n, nil
}

// Scope returns the variables that an expression sees in a process, a cluster, a method or an object.
// That of an instance holds for the whole run, and any other until the next step.
func (in *Inspector) Scope(ref debug.Ref) (peek.Scope, error) {
	n, err := in.resolve(ref)
	return in.scopeOf(n), err
}

func (in *Inspector) scopeOf(n node) peek.Scope {
	return func(name string) (vm.Value, bool) {
		found, ok := in.lookUp(n, name, nil)
		return found.value, ok
	}
}

// lookUp finds a name, which may be dotted: in the node, else in its process, else from the system.
// If way is not nil, it holds the node's Ref and gets that of the variable.
func (in *Inspector) lookUp(n node, name string, way *debug.Ref) (node, bool) {
	if first, rest, isDotted := strings.Cut(name, "."); first == "self" && n.kind == valueNode {
		if !isDotted {
			return n, true
		}
		name = rest
	}
	for i, start := range [...]node{n, {instance: n.instance}, {instance: in.run.systemInstance()}} {
		found, ok, from := start, true, debug.Ref("")
		if way != nil {
			from = [...]debug.Ref{*way, debug.Ref(n.instance.path), ""}[i]
		}
		for part := range strings.SplitSeq(name, ".") {
			outer := found
			if found, ok = in.variable(outer, part); ok && way != nil {
				from += debug.Ref("/" + part)
			} else if !ok && outer.kind == instanceNode {
				found.instance, ok = in.run.inside(outer.instance, part)
				from = debug.Ref(found.instance.path)
			}
			if !ok {
				break
			}
		}
		if ok && found.kind == valueNode {
			if way != nil {
				*way = from
			}
			return found, true
		}
	}
	return node{}, false
}

package sim

import (
	"slices"
	"strings"

	"sojourn/engine/debug"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// These bound the picture of a tree, which can be a million wide or deep.
const (
	mostNodes    = 500
	mostChildren = 50
	mostCallers  = 20 // above one activity
)

var scopeNames = map[compile.Op]string{compile.Sel: "sel", compile.Par: "par", compile.Abort: "abort", compile.Interrupt: "interrupt"}

// Tree returns the execution tree of a process. Its root is the process, and each running method is a node.
func (in *Inspector) Tree(path string) (debug.Activity, bool) {
	at, ok := in.run.instanceAt(path)
	if !ok || at.process == nil {
		return debug.Activity{}, false
	}
	root := debug.Activity{Text: at.path, Detail: at.class, Variables: debug.InstanceRef(at.path)}
	if root.Status, _ = in.statusOfAll(at.processes); at.process.root != nil {
		t := treePainter{in, mostNodes}
		root.Children = []debug.Activity{t.branch(at.process.root, nil, false)}
	}
	return root, true
}

// Activities counts the leaves of all execution trees.
func (in *Inspector) Activities() (count int) {
	for _, p := range in.run.processes {
		eachLeaf(p, func(*activity) bool {
			count++
			return true
		})
	}
	return count
}

type treePainter struct {
	*Inspector
	nodesLeft int
}

// branch returns an activity under the methods that it has entered since the frame of its scope.
func (t *treePainter) branch(a *activity, outer *frame, suspended bool) debug.Activity {
	node := t.activity(a, suspended)
	method, up := a.at.Method, 0
	for f := a.frame; f != outer && f.call != nil && method != nil; f, method, up = f.caller, f.call.Method, up+1 {
		if up >= mostCallers {
			node.Omitted++
			continue
		}
		t.nodesLeft--
		node = debug.Activity{
			Text: shortName(method), Detail: t.valuesOf(namesOf(method.Variables[:method.Inputs]), f.Slots), Status: node.Status,
			Place: t.run.Sites[f.call.Site].Place, Variables: frameRef(a, up), IsCall: true, Children: []debug.Activity{node},
		}
	}
	return node
}

func shortName(method *compile.Method) string {
	return method.Name[strings.LastIndexAny(method.Name, ". ")+1:]
}

func (t *treePainter) activity(a *activity, suspended bool) debug.Activity {
	t.nodesLeft--
	node := debug.Activity{
		Text: t.run.statementOf(a), Status: t.statusOfLeaf(a), Place: t.run.Sites[a.at.Site].Place, Variables: frameRef(a, 0),
	}
	switch {
	case a.state == frozen:
		node.Detail = "suspended, with " + vm.FormatReal(a.due) + " to go"
	case suspended:
		node.Detail = "suspended"
	case a.state == sleeping:
		node.Detail = "until " + vm.FormatReal(a.due)
	case a.state == interrupted:
		node.Detail = "in its handler"
	case a.state == guardFails:
		node.Detail = strings.TrimSuffix("false: "+t.guardValues(a), ": ")
	case a.state == guardHolds:
		node.Detail = strings.TrimSuffix("true: "+t.guardValues(a), ": ")
	case a.state == sending && t.offerOf(a) != node.Text:
		node.Detail = t.offerOf(a)
	}
	for child := a.first; child != nil; child = child.next {
		if t.nodesLeft > 0 && len(node.Children) < mostChildren {
			isHeld := suspended || a.state == guardFails || a.state == interrupted && child == a.first
			node.Children = append(node.Children, t.branch(child, a.frame, isHeld))
			node.Status = min(node.Status, node.Children[len(node.Children)-1].Status)
			continue
		}
		node.Omitted++
		walk(child, func(b *activity) *activity {
			if node.Status = min(node.Status, t.statusOfLeaf(b)); node.Status == debug.Ready {
				return nil
			}
			return b.first
		})
	}
	return node
}

// statementOf returns the statement that an activity stands at, without the statements inside it.
func (r *Run) statementOf(a *activity) string {
	if name, ok := scopeNames[a.at.Op]; ok {
		return name
	}
	switch s := a.at.Stmt.(type) {
	case nil:
		return "return"
	case *syntax.Guard:
		return "[" + r.textOf(a, s.Test) + "]"
	case *syntax.IfStmt:
		return "if " + r.textOf(a, s.Test)
	case *syntax.WhileStmt:
		return "while " + r.textOf(a, s.Test)
	case *syntax.SwitchStmt:
		return "switch"
	}
	text := r.textOf(a, a.at.Stmt)
	if message, _, ok := strings.Cut(text, "{"); ok && a.at.Code != nil && (a.at.Op == compile.Send || a.at.Op == compile.Receive) {
		return strings.TrimSpace(message)
	}
	return text
}

// textOf returns a part of the statement of an activity, on one line.
func (r *Run) textOf(a *activity, part syntax.Node) string {
	const longest = 120
	return peek.OneLine(strings.Join(strings.Fields(r.Sites[a.at.Site].Place.Source.Slice(part.Extent())), " "), longest)
}

func (in *Inspector) guardValues(a *activity) string {
	return in.valuesIn(a, a.at.Stmt.(*syntax.Guard).Test, nil)
}

// valuesIn lists the variables that an expression of an activity reads, as in "N = 0, K = 3".
func (in *Inspector) valuesIn(a *activity, x syntax.Expr, except []syntax.Ident) string {
	var names []string
	var values []vm.Value
	syntax.Walk(x, func(n syntax.Node) bool {
		name, ok := n.(*syntax.Name)
		if !ok || slices.Contains(names, name.Name) || slices.ContainsFunc(except, func(i syntax.Ident) bool { return i.Name == name.Name }) {
			return true
		}
		if v, ok := a.variable(name.Name); ok {
			names, values = append(names, name.Name), append(values, v)
		}
		return true
	})
	return in.valuesOf(names, values)
}

func (in *Inspector) valuesOf(names []string, values []vm.Value) string {
	texts := make([]string, len(names))
	for i, name := range names {
		text := in.Brief(values[i])
		if contents, ok := in.run.queueIn(values[i]); ok && text == in.run.ClassOf(values[i]).Name {
			text += " of " + in.Brief(vm.Int(int64(contents.Size)))
		}
		texts[i] = name + " = " + text
	}
	return strings.Join(texts, ", ")
}

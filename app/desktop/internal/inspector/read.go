package inspector

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

const (
	pageSize    = 100  // elements of a collection; more are grouped, and so are more groups
	recallSteps = 2000 // in which the last message is looked for

	watchesKey, messageKey = "watches", "message"
)

// A watch is an expression in an instance, or in the system.
type watch struct{ instance, expression string }

// A query is what the inspector wants to know. It is a copy, for the run's goroutine.
type query struct {
	subject Subject
	pause   debug.Pause
	resting bool
	steps   int64
	opened  map[string]bool // by key, where the user has opened or closed a row
	watches []watch
	last    lastMessage
}

// A lastMessage spares a replay for as long as the run stays at one step.
type lastMessage struct {
	known bool
	steps int64
	event debug.Event
	err   error
}

// A reader turns a run into rows. It looks only into those that are open.
type reader struct {
	query
	run   *engine.Run
	title row
	rows  []row
}

func read(run *engine.Run, q query) *reader {
	r := &reader{query: q, run: run}
	r.subject.Instance = firstCopies(run, q.subject.Instance)
	switch s := r.subject; {
	case s.Message.Name != "":
		r.title = row{name: s.Message.Name, text: "message"}
		r.message("chosen", s.Message)
	case s.Port != "":
		r.title = row{name: joined(".", s.Instance, s.Port), text: "channel"}
		if key := "channel/" + r.title.name; r.section(key, "Offers", true) {
			r.scope(row{key: key, depth: -1}, debug.ChannelRef(debug.End{Process: s.Instance, Port: s.Port}), "Nothing is on offer.")
		}
	default:
		r.instance(s.Instance)
	}
	r.watchList()
	if q.subject.Message.Name == "" && r.section(messageKey, "Last message", false) {
		r.lastMessage()
	}
	return r
}

// add appends a row, and reports whether its children are wanted. The row's open is what holds until the user chooses.
func (r *reader) add(line row) bool {
	if open, chosen := r.opened[line.key]; chosen {
		line.open = open
	}
	line.open = line.open && line.branch
	r.rows = append(r.rows, line)
	return line.open
}

func (r *reader) section(key, title string, open bool) bool {
	return r.add(row{key: key, style: heading, name: title, branch: true, open: open})
}

func (r *reader) remark(parent row, text string) {
	r.add(row{key: parent.key + "/remark", depth: parent.depth + 1, style: remark, name: text, detail: text})
}

func (r *reader) instance(path string) {
	r.title = row{name: "System"}
	if path != "" {
		in, ok := r.run.Instance(path)
		if r.title.name = path; !ok {
			r.remark(row{depth: -1}, "This run has no such instance.")
			return
		}
		r.title.icon, r.title.text, r.title.note = panel.StatusIcon(in.Status), in.Class, statusOf(in)
	}
	halted := r.pause.HalfDone || r.pause.Cause == debug.Broke || r.pause.Cause == debug.Faulted // else the tree has the calls
	if halted && r.pause.Process == path && len(r.pause.Stack) > 0 && r.section("calls", "Calls", true) {
		r.calls(path)
	}
	variables := row{key: "variables/" + path, depth: -1, instance: path}
	tree, isProcess := r.run.Tree(path)
	if !isProcess {
		r.cluster(variables)
		return
	}
	if r.section("variables", "Variables", true) {
		r.scope(variables, debug.InstanceRef(path), "It has none.")
	}
	if len(tree.Children) > 0 && r.section("execution", "Execution tree", true) {
		r.activity(row{key: "execution/" + path, depth: -1, instance: path}, 0, tree.Children[0])
	}
}

// cluster lists the parameters and parts of a cluster, or the copies of a multiple.
func (r *reader) cluster(parent row) {
	parts := r.run.Instances(parent.instance)
	parameters, _ := r.run.Variables(debug.InstanceRef(parent.instance), 0, pageSize) // the instance is known to exist
	if len(parts) > 0 {
		if i := slices.IndexFunc(parameters, func(v debug.Variable) bool { return v.Ref == debug.InstanceRef(parts[0].Path) }); i >= 0 {
			parameters = parameters[:i]
		}
	}
	if len(parameters) > 0 && r.section("parameters", "Parameters", true) {
		r.variables(parent, parameters)
	}
	if !r.section("parts", "Parts", true) {
		return
	}
	r.paged(row{key: "parts/" + parent.instance, depth: -1}, 0, len(parts), func(page row, first, count int) {
		for _, part := range parts[first : first+count] {
			r.add(row{
				key: "part/" + part.Path, depth: page.depth + 1, icon: panel.StatusIcon(part.Status), instance: part.Path,
				name: part.Path[strings.LastIndexByte(part.Path, '.')+1:], text: statusOf(part),
			})
		}
	})
}

func (r *reader) calls(process string) {
	for i, call := range r.pause.Stack {
		// Counted from the outermost, a call keeps its key while others come and go above it.
		line := row{
			key:  fmt.Sprint("call/", process, "/", len(r.pause.Stack)-i, call.Method),
			name: call.Method, note: lineOf(call.Place), place: call.Place, instance: process, branch: true, open: i == 0, local: true,
		}
		if r.add(line) {
			r.scope(line, call.Variables, "It has no variables.")
		}
	}
}

// activity lists a node of the execution tree. A method has its variables under it.
func (r *reader) activity(parent row, index int, a debug.Activity) {
	line := row{
		key: fmt.Sprint(parent.key, "/", index, a.Text), depth: parent.depth + 1, instance: parent.instance, local: true,
		name: a.Text, text: a.Detail, place: a.Place, open: true,
	}
	var locals []debug.Variable
	if a.IsCall {
		line.text = ""                                             // its inputs, which are among the variables
		locals, _ = r.run.Variables(a.Variables, 0, mostVariables) // a node without any shows none
	}
	if len(a.Children) == 0 {
		line.icon = panel.StatusIcon(a.Status)
	}
	line.branch = len(a.Children)+len(locals) > 0
	if !r.add(line) {
		return
	}
	r.variables(line, locals)
	for i, child := range a.Children {
		r.activity(line, i, child)
	}
	if a.Omitted > 0 {
		r.remark(line, "and "+numeral.Grouped(int64(a.Omitted))+" more")
	}
}

// mostVariables is for a process, method or channel, whose number of variables is not known beforehand.
const mostVariables = 1000

func (r *reader) scope(parent row, of debug.Ref, ifEmpty string) {
	switch list, err := r.run.Variables(of, 0, mostVariables+1); {
	case err != nil:
		r.remark(parent, err.Error())
	case len(list) == 0:
		r.remark(parent, ifEmpty)
	default:
		if r.variables(parent, list[:min(len(list), mostVariables)]); len(list) > mostVariables {
			r.remark(parent, "The rest are left out.")
		}
	}
}

func (r *reader) variables(parent row, list []debug.Variable) {
	used := map[string]int{} // a process can make several offers on one channel
	for _, v := range list {
		used[v.Name]++
		r.variable(row{
			key: fmt.Sprint(parent.key, "/", v.Name, "#", used[v.Name]), depth: parent.depth + 1, name: v.Name,
			instance: parent.instance, local: parent.local, expression: expressionOf(parent, v),
		}, v)
	}
}

func (r *reader) variable(line row, v debug.Variable) {
	line.variable, line.text, line.branch = v, v.Text, v.Parts > 0
	if !r.add(line) {
		return
	}
	r.paged(line, 0, v.Parts, func(page row, first, count int) {
		list, err := r.run.Variables(v.Ref, first, count)
		if r.variables(page, list); err != nil {
			r.remark(page, err.Error())
		}
	})
}

// paged has list add the rows of a range, or, if that is long, divides it into pages that open.
func (r *reader) paged(parent row, first, count int, list func(page row, first, count int)) {
	if count <= pageSize {
		list(parent, first, count)
		return
	}
	span := pageSize
	for span*pageSize < count {
		span *= pageSize
	}
	for from := first; from < first+count; from += span {
		size, page := min(span, first+count-from), parent
		page.key, page.depth = fmt.Sprint(parent.key, "/", from, "+", span), parent.depth+1
		name := numeral.Grouped(int64(from+1)) + " to " + numeral.Grouped(int64(from+size))
		if r.add(row{key: page.key, depth: page.depth, style: remark, name: name, branch: true}) {
			r.paged(page, from, size, list)
		}
	}
}

func (r *reader) watchList() {
	if len(r.watches) == 0 || !r.section(watchesKey, "Watches", true) {
		return
	}
	for _, w := range r.watches {
		line := row{key: w.key(), name: w.expression, instance: w.instance, expression: w.expression, watched: true}
		if w.instance != r.subject.Instance && w.instance != "" {
			line.name = w.instance + ": " + w.expression
		}
		v, local, err := r.evaluate(w)
		if line.local = local; err != nil {
			line.style, line.text = faulty, err.Error()
			r.add(line)
		} else {
			r.variable(line, v)
		}
	}
}

func (w watch) key() string { return watchesKey + "/" + w.instance + "/" + w.expression }

// evaluate turns to the methods that are running if the instance's own variables will not do.
func (r *reader) evaluate(w watch) (v debug.Variable, local bool, err error) {
	if v, err = r.run.Evaluate(debug.InstanceRef(w.instance), w.expression); err == nil {
		return v, false, nil
	}
	var scopes []debug.Ref
	if r.pause.Process == w.instance {
		for _, call := range r.pause.Stack {
			scopes = append(scopes, call.Variables)
		}
	}
	if tree, ok := r.run.Tree(w.instance); ok {
		scopes = appendScopes(scopes, tree)
	}
	const mostScopes = 20
	for _, scope := range scopes[:min(len(scopes), mostScopes)] {
		if v, err := r.run.Evaluate(scope, w.expression); err == nil {
			return v, true, nil
		}
	}
	return v, false, err
}

// appendScopes appends the methods of a tree, innermost first.
func appendScopes(scopes []debug.Ref, a debug.Activity) []debug.Ref {
	for _, child := range a.Children {
		scopes = appendScopes(scopes, child)
	}
	if a.IsCall && !slices.Contains(scopes, a.Variables) {
		scopes = append(scopes, a.Variables)
	}
	return scopes
}

func (r *reader) lastMessage() {
	parent := row{key: messageKey, depth: -1}
	if !r.last.known && !r.resting {
		r.remark(parent, "It shows when the run rests.")
		return
	}
	if !r.last.known {
		record, err := r.run.Recall(debug.Recording{Events: true}, recallSteps)
		r.last = lastMessage{known: true, steps: r.steps, event: lastOf(record), err: err}
	}
	switch {
	case r.last.err != nil:
		r.remark(parent, r.last.err.Error())
	case r.last.event.Name != "":
		r.add(row{key: messageKey + "/name", style: field, name: "name", text: r.last.event.Name})
		r.message(messageKey, r.last.event)
	case r.steps > recallSteps:
		r.remark(parent, "None in the last "+numeral.Grouped(recallSteps)+" steps.")
	default:
		r.remark(parent, "None yet.")
	}
}

func lastOf(record debug.Record) debug.Event {
	for _, e := range slices.Backward(record.Events) {
		if e.Name != "" {
			return e
		}
	}
	return debug.Event{}
}

func (r *reader) message(key string, e debug.Event) {
	r.add(row{key: key + "/from", style: field, name: "from", text: e.From.Process + "." + e.From.Port, instance: e.From.Process})
	r.add(row{key: key + "/to", style: field, name: "to", text: e.To.Process + "." + e.To.Port, instance: e.To.Process})
	r.add(row{key: key + "/at", style: field, name: "at", text: fmt.Sprintf("time %.9g, step %s", e.Time, numeral.Grouped(e.Step))})
	for i, v := range e.Arguments {
		r.variable(row{key: fmt.Sprint(key, "/", i), name: fmt.Sprint("argument ", i+1)}, v)
	}
}

func statusOf(in debug.Instance) string {
	if in.HasFailed {
		return "failed"
	} else if in.Status == debug.Waiting {
		return fmt.Sprintf("waiting until %.6g", in.Until)
	}
	return [...]string{debug.Ready: "ready", debug.Blocked: "blocked", debug.Finished: "finished"}[in.Status]
}

func lineOf(place syntax.Place) string {
	if place.Source == nil {
		return ""
	}
	line, _ := place.Position()
	return fmt.Sprintf("%s:%d", strings.TrimSuffix(filepath.Base(place.Path()), ".poosl"), line)
}

// joined leaves out the parts that are empty.
func joined(joint string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), joint)
}

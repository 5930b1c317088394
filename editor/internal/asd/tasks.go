package asd

import (
	"cmp"
	"fmt"
	"strconv"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
)

// A mode is that of a task or of a call, as it is written.
type mode string

const (
	synchronous  mode = "sync"
	asynchronous mode = "async"
)

var inks = [...]colors.Name{colors.Violet, colors.Teal, colors.Rust, colors.Rose, colors.Olive}

// A task is an entry of the list of tasks.
type task struct {
	drawn.Entry
	name  string
	mode  mode
	calls []call
}

func (t task) ink() colors.Name { return inks[t.Index()%len(inks)] }

func (a *architecture) drawTask(e drawn.Entry) {
	t := task{Entry: e, name: e.Text("name"), mode: mode(e.Text("mode"))}
	for _, entry := range e.Entries("calls") {
		t.calls = append(t.calls, call{
			Entry: entry, block: entry.Text(blockItem), mode: cmp.Or(mode(entry.Text(modeItem)), t.mode), tag: fmt.Sprintf("%d.%d", t.Index()+1, entry.Index()+1),
		})
	}
	id := tasks.ID(t.name)
	a.Node(drawn.Node{
		ID: id, Title: "Task " + t.name, Entry: e, Names: &tasks, Shape: cardOf(t).shape(), Name: t.name, Floats: true, Apart: true,
		Fields: a.taskFields(t), Actions: a.taskActions(t),
		Picking: &drawn.Picking{
			Prompt: fmt.Sprintf("Click the blocks that %s calls, in turn.", t.name),
			Pick:   func(c *drawn.Change, on diagram.ID) { a.addCall(c, t, on, t.mode) },
		},
	})
	if _, isTwin := a.tasks[id]; !isTwin {
		a.tasks[id] = t
		a.drawCalls(t)
	}
}

func (a *architecture) taskFields(t task) []diagram.Field {
	rateHelp := "Of its arrivals, which are a Poisson stream."
	if t.mode == synchronous {
		rateHelp = "At which it starts while no synchronous task is under way."
	}
	fields := []diagram.Field{
		t.Name("Name", "name", a.Apart(tasks, blocks)),
		drawn.Help(t.Choice("Mode", "mode", string(synchronous), string(asynchronous)), "A synchronous task calls down and holds its callers. An asynchronous one calls back up."),
		drawn.Help(t.Number("Rate", "rate", drawn.Positive), rateHelp),
	}
	for i, k := range t.calls {
		time := timeField(t.Entry, k, k.tag+" "+k.block)
		if time.Group = "Times of its calls"; i < len(t.calls)-1 {
			time.Help = "" // once is enough
		}
		fields = append(fields, time)
	}
	return fields
}

func (a *architecture) taskActions(t task) []diagram.Action {
	lay := func(c *drawn.Change) { c.Select(tasks.ID(t.name)); c.Pick() }
	if len(t.calls) == 0 {
		return []diagram.Action{a.Action("Lay Path…", lay)}
	}
	return []diagram.Action{
		a.Action("Extend Path…", lay),
		a.mixAction(t),
		a.Action("Lay Path Anew…", func(c *drawn.Change) { c.Set(t.Path("calls"), tomledit.Array()); lay(c) }),
		a.Action("Remove Last Call", func(c *drawn.Change) { c.Remove(t.calls[len(t.calls)-1].Path()) }),
	}
}

// addTask starts the laying of the path. The block that the task is dropped on gets its first call.
func (a *architecture) addTask(c *drawn.Change, m mode, at diagram.Spot) {
	name := a.Fresh(tasks, map[mode]string{synchronous: "S", asynchronous: "AS"}[m])
	list := a.Root.Path("tasks")
	index := c.Add(list, tomledit.Pair{Key: "name", Value: tomledit.String(name)}, tomledit.Pair{Key: "mode", Value: tomledit.String(string(m))},
		tomledit.Pair{Key: "rate", Value: tomledit.Number("0.1")}, tomledit.Pair{Key: "calls", Value: tomledit.Array()})
	if block, ok := a.blocks[at.On]; ok {
		appendCall(c, list.To(strconv.Itoa(index), "calls"), block.Text("name"))
	}
	if c.Select(tasks.ID(name)); len(a.blocks) > 0 {
		c.Pick()
	}
}

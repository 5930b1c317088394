// Package asd draws a software architecture: its blocks as a tree, its tasks as cards beside that, and their calls as
// tagged arrows along its branches.
//
// It reads the text and not the checked model, so a faulty path draws too. Which calls are legal is for the engine
// alone to say: an edit of a path is tried on its reader, and refused in its words.
package asd

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/asd"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

var (
	blocks = drawn.Names{What: "block", Prefix: string(asd.BlockElement("")), Declared: "blocks.*.name", Used: []string{"blocks.*.parent", "tasks.*.calls.*.0"}}
	tasks  = drawn.Names{What: "task", Prefix: string(asd.TaskElement("")), Declared: "tasks.*.name"}
)

// The values of the key "cpu".
const (
	ownCPU     = "own"
	sharedCPU  = "shared"
	roundRobin = "round-robin"
)

// An architecture is a diagram in the making.
type architecture struct {
	*drawn.Diagram
	blocks  map[diagram.ID]drawn.Entry
	tasks   map[diagram.ID]task
	parents map[string]string // by the name of the child; "" for a root
	root    string
}

// Draw describes the diagram.
func Draw(d *drawn.Diagram) {
	d.Title, d.Tree = asd.Kind.Title, true
	d.Hint = "Drag a Block here from the palette, and more onto it for its children. Then add a task, and click the blocks that it calls."
	d.Arithmetic = []string{"quantum", "switchCost", "quantiles.*", "tasks.*.rate", "tasks.*.calls.*.1"}
	a := &architecture{Diagram: d, blocks: map[diagram.ID]drawn.Entry{}, tasks: map[diagram.ID]task{}, parents: map[string]string{}}
	for _, e := range d.Root.Entries("blocks") {
		a.drawBlock(e)
	}
	for _, e := range d.Root.Entries("tasks") {
		a.drawTask(e)
	}
	a.addFields()
	const group = "Architecture"
	d.Tool(group, "Block", "Serves one call at a time. Drop it on the block that is to be its parent.", func(c *drawn.Change, at diagram.Spot) {
		a.addBlock(c, cmp.Or(a.blocks[at.On].Text("name"), a.root), at)
	})
	d.Tool(group, "Synchronous task", "Calls down from the root. Each caller is held until its call returns.", func(c *drawn.Change, at diagram.Spot) {
		a.addTask(c, synchronous, at)
	})
	d.Tool(group, "Asynchronous task", "Calls back from a leaf towards the root. Its calls queue, and hold nobody.", func(c *drawn.Change, at diagram.Spot) {
		a.addTask(c, asynchronous, at)
	})
	d.Offer, d.Connect, d.Deleted = a.offer, a.connect, a.adoptOrphans
}

func (a *architecture) offer(from diagram.ID, to diagram.Spot) string {
	_, isFromTask := a.tasks[from]
	target, isToBlock := a.blocks[to.On]
	switch {
	case isFromTask && isToBlock:
		return "Call"
	case isFromTask || from == to.On:
		return ""
	case to.On == "":
		return "Block"
	case isToBlock && target.Text("parent") != a.blocks[from].Text("name"):
		return "Child"
	}
	return ""
}

func (a *architecture) connect(c *drawn.Change, from diagram.ID, to diagram.Spot) {
	switch t, isTask := a.tasks[from]; {
	case isTask:
		a.addCall(c, t, to.On, t.mode)
	case to.On == "":
		a.addBlock(c, a.blocks[from].Text("name"), to)
	default:
		a.setParent(c, a.blocks[to.On], a.blocks[from].Text("name"))
	}
}

func (a *architecture) addFields() {
	cpu := a.Field("Processor", cmp.Or(a.Root.Text("cpu"), ownCPU), a.setCPU)
	cpu.Control, cpu.Choices = diagram.Choice, []string{ownCPU, sharedCPU, roundRobin}
	a.Fields = append(a.Fields, drawn.Help(cpu, "One for each block, one that the executing calls share equally, or one that they get in turns."))
	if cpu.Value == roundRobin || a.Root.Has("quantum") || a.Root.Has("switchCost") {
		a.Fields = append(a.Fields,
			drawn.Help(a.Root.Number("Quantum", "quantum", drawn.Optional, drawn.Positive), "The longest turn on the processor."),
			drawn.Example(a.Root.Number("Switching cost", "switchCost", drawn.Optional, drawn.NotNegative), "0", "The time that the processor takes to turn to another block."))
	}
	var levels []string
	for _, level := range a.Root.Entries("quantiles") {
		levels = append(levels, level.Text(""))
	}
	a.Fields = append(a.Fields, drawn.Example(a.Field("Quantiles", strings.Join(levels, ", "), setQuantiles), "none", "Of the response time of each task, as in 0.95, 0.99."))
}

func (a *architecture) setCPU(c *drawn.Change, cpu string) {
	c.Set(a.Root.Path("cpu"), tomledit.String(cpu))
	if cpu != roundRobin {
		c.Remove(a.Root.Path("quantum"), a.Root.Path("switchCost"))
	} else if !a.Root.Has("quantum") {
		c.Set(a.Root.Path("quantum"), tomledit.Number("0.1"))
	}
	refuseFaults(c, a.Root.Path("cpu"))
}

func setQuantiles(c *drawn.Change, text string) {
	path := tomledit.Path{"quantiles"}
	var levels []tomledit.Value
	for level := range strings.SplitSeq(text, ",") {
		if level = strings.TrimSpace(level); level != "" {
			levels = append(levels, tomledit.Number(level))
		}
	}
	if len(levels) == 0 {
		c.Remove(path)
		return
	}
	c.Set(path, tomledit.Array(levels...))
	refuseFaults(c, path)
}

// refuseFaults fails a change with the first error that the engine finds within what it has written.
func refuseFaults(c *drawn.Change, written tomledit.Path) {
	if c.Err() != nil {
		return
	}
	span, problems := c.Span(written), kind.Load(syntax.NewSource("", c.Text()), []kind.Kind{asd.Kind}, nil).Problems
	if i := slices.IndexFunc(problems, func(p syntax.Problem) bool {
		return p.Severity == syntax.Error && span.Start <= p.Place.Start && p.Place.End <= span.End
	}); i >= 0 {
		c.Fail(errors.New(problems[i].Message))
	}
}

package asd

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/asd"
)

// The items of a call.
const (
	blockItem = "0"
	timeItem  = "1"
	modeItem  = "2"
)

// A call is an item of a task's path.
type call struct {
	drawn.Entry
	block string
	mode  mode
	tag   string // the numbers of its task and itself, which tell it from others without the help of colour
}

func callID(t task, index int) diagram.ID { return diagram.ID(asd.CallElement(t.name, index)) }

func (m mode) other() mode {
	if m == synchronous {
		return asynchronous
	}
	return synchronous
}

func (a *architecture) drawCalls(t task) {
	var last, lastOwn string // the blocks of the call before, and of the last in the task's own mode
	for i, k := range t.calls {
		if k.mode == t.mode {
			last, lastOwn = lastOwn, k.block
		}
		caller := a.caller(last, k)
		if last = k.block; k.block == "" {
			continue
		}
		link := drawn.Link{
			ID: callID(t, i), Title: fmt.Sprintf("Call %s %d: %s", t.name, i+1, k.block), Entry: k.Entry, From: blocks.ID(caller), To: blocks.ID(k.block),
			Label: k.tag, Color: t.ink(), Dashed: k.mode == asynchronous, Open: k.mode == asynchronous, Outlives: true, Fields: a.callFields(t, k),
		}
		if i < mostRows-1 || len(t.calls) == mostRows {
			link.Row = &drawn.Row{Of: tasks.ID(t.name), Y: middleOfRow(i)}
		}
		if i == len(t.calls)-1 {
			link.Actions = []diagram.Action{a.mixAction(t)}
		}
		link.Picking = &drawn.Picking{
			Prompt: fmt.Sprintf("Click the blocks that %s calls %shronously, in turn.", t.name, t.mode.other()),
			Pick:   func(c *drawn.Change, on diagram.ID) { a.addCall(c, t, on, t.mode.other()) },
		}
		a.Link(link)
	}
}

// caller returns the neighbour from which a call reaches its block, after one on another. It is the block itself for a
// call from outside the tree, or one that goes on in the same place.
func (a *architecture) caller(last string, k call) string {
	if last == "" || last == k.block {
		return k.block
	}
	line := a.lineage(last)
	if i := slices.Index(line, k.block); i > 0 {
		return line[i-1]
	}
	if parent := a.parents[k.block]; slices.Contains(line, parent) {
		return parent
	}
	return last
}

// mixAction starts the laying of calls that are not in the task's mode.
func (a *architecture) mixAction(t task) diagram.Action {
	return a.Action(fmt.Sprintf("Add %s Calls…", map[mode]string{synchronous: "Synchronous", asynchronous: "Asynchronous"}[t.mode.other()]), func(c *drawn.Change) {
		c.Select(callID(t, len(t.calls)-1))
		c.Pick()
	})
}

func (a *architecture) callFields(t task, k call) []diagram.Field {
	block := k.Field("Block", k.block, func(c *drawn.Change, name string) {
		c.Set(k.Path(blockItem), tomledit.String(name))
		refuseFaults(c, k.Path())
	})
	block.Choices = a.Declared(blocks)
	how := k.Field("Mode", string(k.mode), func(c *drawn.Change, value string) {
		switch {
		case mode(value) == t.mode:
			c.Remove(k.Path(modeItem))
		case k.Has(modeItem):
			c.Set(k.Path(modeItem), tomledit.String(value))
		default:
			c.Append(k.Path(), tomledit.String(value))
		}
		refuseFaults(c, k.Path())
	})
	how.Control, how.Choices = diagram.Choice, []string{string(synchronous), string(asynchronous)}
	return []diagram.Field{timeField(k.Entry, k, "Time"), block, drawn.Help(how, "A synchronous call holds its caller until it returns. An asynchronous one queues, and nobody waits for it.")}
}

// timeField belongs to the element of an entry, which stays selected after a change.
func timeField(owner drawn.Entry, k call, label string) diagram.Field {
	return drawn.Help(owner.Field(label, k.Text(timeItem), func(c *drawn.Change, text string) {
		if k.Has(timeItem) {
			c.Set(k.Path(timeItem), tomledit.Number(text))
		} else {
			c.Append(k.Path(), tomledit.Number(text))
		}
		refuseFaults(c, k.Path(timeItem))
	}), "A mean, which is exponential, or a distribution such as constant(1) or erlang(2, 1).")
}

func (a *architecture) addCall(c *drawn.Change, t task, on diagram.ID, m mode) {
	block, ok := a.blocks[on]
	switch {
	case !ok:
		c.Fail(errors.New("a task calls blocks: click one of those"))
	case m == t.mode:
		appendCall(c, t.Path("calls"), block.Text("name"))
	default:
		appendCall(c, t.Path("calls"), block.Text("name"), tomledit.String(string(m)))
	}
}

// appendCall refuses a call that is illegal at the end of a path.
func appendCall(c *drawn.Change, calls tomledit.Path, block string, more ...tomledit.Value) {
	index := len(c.Keys(calls))
	c.Append(calls, tomledit.Array(append([]tomledit.Value{tomledit.String(block), tomledit.Number("1")}, more...)...))
	refuseFaults(c, calls.To(strconv.Itoa(index)))
}

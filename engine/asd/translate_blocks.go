package asd

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A blockClass is the process class of one block. It has a handler for each call that arrives there.
type blockClass struct {
	*translator
	block           int
	ports, messages []string
	isListed        map[string]bool // of those
	works           []callID        // the calls that it executes
	handlers        []handler       // in the order of their numbers
}

// A handler is what a block does from the start of a call until it is free again.
type handler struct {
	entry      callID
	statements []statement
}

type statement struct {
	text string
	from syntax.Span
}

func (t *translator) newBlockClass(b int) *blockClass {
	c, at := &blockClass{translator: t, block: b, ports: []string{"In"}, isListed: map[string]bool{}}, &t.blocks[b]
	if len(at.syncCalls) > 0 {
		c.declare("In?Call(Integer, Job)")
	}
	if c.getsCallbacks() {
		c.declare("In?Callback(Integer, Job)")
	}
	if t.has.OneCPU {
		t.connect(t.blockIDs[b], "Cpu", t.processor)
	}
	entries := slices.Concat(at.syncCalls, at.asyncCalls)
	slices.SortFunc(entries, func(x, y callID) int { return cmp.Compare(t.number(x), t.number(y)) })
	for _, entry := range entries {
		c.handlers = append(c.handlers, c.handle(entry))
	}
	return c
}

// getsCallbacks reports whether async calls come as messages, which those that the block spawns for itself do not.
func (c *blockClass) getsCallbacks() bool {
	return slices.ContainsFunc(c.blocks[c.block].asyncCalls, func(id callID) bool {
		return id.index == 0 || !c.call(id).isSpawned || c.call(callID{id.task, id.index - 1}).block != c.block
	})
}

// declare reports whether the message is new.
func (c *blockClass) declare(message string) bool {
	if c.isListed[message] {
		return false
	}
	c.isListed[message], c.messages = true, append(c.messages, message)
	return true
}

// portTo returns the port that leads to an instance, for a message with some signature.
func (c *blockClass) portTo(instance, signature string) string {
	port := "To" + instance
	if !c.isListed[port] {
		c.isListed[port], c.ports = true, append(c.ports, port)
		c.connect(c.blockIDs[c.block], port, instance)
	}
	c.declare(port + "!" + signature)
	return port
}

// send returns the statement that makes a call on another block.
func (c *blockClass) send(id callID, message string) string {
	port := c.portTo(c.blockIDs[c.call(id).block], message+"(Integer, Job)")
	c.travels(id, c.blockIDs[c.block], port, message)
	return fmt.Sprintf("%s!%s(%d, Job)", port, message, c.number(id))
}

// tell returns the statement that tells a task that a job, or a part of one, is over.
func (c *blockClass) tell(task int, message string) string {
	return c.portTo(c.taskIDs[task], message+"(Job)") + "!" + message + "(Job)"
}

func (c *blockClass) handle(entry callID) handler {
	h, task := handler{entry: entry}, &c.tasks[entry.task]
	add := func(i int, text string) {
		h.statements = append(h.statements, statement{text, task.calls[i].place.Span})
	}
	for _, i := range append([]int{entry.index}, task.nested(entry.index)...) {
		switch id, at := (callID{entry.task, i}), &task.calls[i]; {
		case at.block == c.block:
			c.works = append(c.works, id)
			add(i, "Execute("+c.workOf(id)+")()")
			if at.spawn != none {
				add(at.spawn, c.spawn(callID{entry.task, at.spawn}))
			}
		case c.blocks[at.block].parent == c.block && !at.continues:
			add(i, c.send(id, "Call")+" {Holder := Job}")
			c.declare("In?Return()")
			add(i, "In?Return {Holder := nil}")
		}
	}
	switch next := task.calls[task.calls[entry.index].heldUntil].next; {
	case entry.index == 0 && task.spawns():
		add(0, c.tell(entry.task, "Returned"))
		add(0, c.portTo(c.client, "Return()")+"!Return")
	case entry.index == 0 && task.isSync:
		add(0, c.tell(entry.task, "Done"))
		add(0, c.portTo(c.client, "Return()")+"!Return")
	case task.calls[entry.index].isSync:
		add(entry.index, c.returnToParent())
	case next == none:
		add(entry.index, c.tell(entry.task, "Done"))
	default:
		add(next, c.send(callID{entry.task, next}, "Callback"))
	}
	return h
}

func (c *blockClass) spawn(id callID) string {
	if c.call(id).block != c.block {
		return c.send(id, "Callback")
	}
	return fmt.Sprintf("{Desk callback(Job shallowCopy at(%d, currentTime)); Waiting := Waiting + 1}", c.number(id))
}

func (c *blockClass) returnToParent() string {
	at := &c.blocks[c.block]
	parent := c.blockIDs[at.parent]
	isNew := !c.isListed["To"+parent+"!Return()"]
	port := c.portTo(parent, "Return()")
	if isNew {
		c.flows = append(c.flows, kind.Flow{Element: LinkElement(at.name), Instance: c.blockIDs[c.block], Port: port, Message: "Return", Label: "return"})
	}
	return port + "!Return"
}

// workOf returns the variable that stands for a call.
func (t *translator) workOf(id callID) string {
	return fmt.Sprintf("%s_%d", t.taskIDs[id.task], id.index+1)
}

func (c *blockClass) write() {
	at := &c.blocks[c.block]
	var variables []string
	for _, id := range c.works {
		variables = append(variables, c.workOf(id))
	}
	c.From(at.place.Span)
	c.Line("\nprocess class %s() extends Block", c.classIDs[c.block])
	c.Line("ports %s\nmessages %s", strings.Join(c.ports, ", "), strings.Join(c.messages, ", "))
	c.Line("variables %s : Work\ninit Start()()", strings.Join(variables, ", "))
	c.Open("methods")
	c.Open("Start()()")
	c.Line("Open(%t, %t)();", len(at.syncCalls) > 0, len(at.asyncCalls) > 0)
	for _, id := range c.works {
		c.From(c.call(id).place.Span)
		c.Line("%s := %s;", c.workOf(id), c.newWork(id))
	}
	c.From(at.place.Span)
	c.Line("par Listen()() and Serve()() rap")
	c.Close("")
	c.Blank()
	c.writeListen()
	c.Blank()
	c.Open("Serve()()")
	c.Line("Next()();")
	c.writeHandlers(c.handlers, ";")
	c.Line("Serve()()")
	c.Close("")
	c.Close("")
}

func (c *blockClass) newWork(id callID) string {
	at := c.call(id)
	name := strings.TrimSuffix(c.tasks[id.task].waitName(id.index), ".wait")
	text := fmt.Sprintf("new(Work) of(%s, %t, %s)", kind.StringLiteral(name), !at.continues, at.time.NewSampler())
	if c.has.Turns {
		prompt, late := c.ranks(id)
		text += fmt.Sprintf(" ranked(%d, %d)", prompt, late)
	}
	return text
}

// ranks orders the calls that start at one instant: the next async call, those that the freed blocks take from the
// deepest up, and the next sync call. The first rank holds for a call that did not wait.
func (t *translator) ranks(id callID) (prompt, late int) {
	at := t.call(id)
	freed, last := len(t.blocks)-t.depths[at.block], len(t.blocks)+1
	switch {
	case at.continues:
		return last, last
	case at.isSync:
		return last, freed
	case at.isSpawned && t.tasks[id.task].calls[id.index-1].isSync: // its block is held when it comes
		return freed, freed
	}
	return 0, freed
}

func (c *blockClass) writeListen() {
	at := &c.blocks[c.block]
	hearCall := func() {
		c.Line("In?Call(Number, New) {Desk call(New at(Number, currentTime)); Waiting := Waiting + 1}")
	}
	hearCallback := func() {
		const reception, queueing = "In?Callback(Number, New) {", "Desk callback(New at(Number, currentTime)); Waiting := Waiting + 1"
		limit := c.queueLimits[c.block]
		if limit == 0 {
			c.Line("%s%s}", reception, queueing)
			return
		}
		complaint := fmt.Sprintf("block %s looks unstable: more than %d calls wait there", at.name, limit)
		c.Open("%s", reception)
		c.Line("%s;", queueing)
		c.Line("if Waiting > %d then Desk error(%s) fi", limit, kind.StringLiteral(complaint))
		c.Close("}")
	}
	c.Open("Listen()() | Number : Integer, New : Job |")
	c.Open("while true do")
	switch {
	case !c.getsCallbacks():
		hearCall()
	case len(at.syncCalls) == 0:
		hearCallback()
	default:
		c.Open("sel")
		hearCall()
		c.Close("")
		c.Open("or")
		hearCallback()
		c.Close("les")
	}
	c.Close("od")
	c.Close("")
}

// writeHandlers halves a long list, so that the cost of a call hardly grows with its length.
func (c *blockClass) writeHandlers(handlers []handler, end string) {
	const longestSwitch = 8
	if len(handlers) > longestSwitch {
		half := len(handlers) / 2
		c.Open("if Job number < %d then", c.number(handlers[half].entry))
		c.writeHandlers(handlers[:half], "")
		c.Close("")
		c.Open("else")
		c.writeHandlers(handlers[half:], "")
		c.Close("fi%s", end)
		return
	}
	c.Open("switch Job number do")
	for _, h := range handlers {
		c.Open("case %d then", c.number(h.entry))
		for i, s := range h.statements {
			if c.From(s.from); i < len(h.statements)-1 {
				s.text += ";"
			}
			c.Line("%s", s.text)
		}
		c.Close("")
		c.From(c.blocks[c.block].place.Span)
	}
	c.Close("od%s", end)
}

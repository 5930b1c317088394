package sim

import (
	"bytes"
	"cmp"
	"slices"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/live"
	"sojourn/engine/internal/vm"
)

// A Bench is a run whose processes are put away as bytes, and brought back one or two at a time to take a step.
// Processes share no data, so such a step is the one that the whole run would take.
//
// Its program has been compiled for solving. Its clock stays at 0, so a deadline is the time left;
// that of an exponential delay is minus its rate, which the timer queue never reaches.
type Bench struct {
	*Run
	Facts *live.Facts

	instrs  []*compile.Instr
	numbers map[*compile.Instr]int
	needs   map[*frame]live.Set // of the process that is being packed
	loaded  []*process
	nodes   [][]*activity // of each loaded process, from the top down
	stocks  []frameStock  // by the number of slots
}

// A frameStock holds frames for unpacking, which are all free again once the bench is cleared.
type frameStock struct {
	frames []*frame
	used   int
}

// NewBench takes over a run that has been built.
func NewBench(r *Run) *Bench {
	b := &Bench{
		Run: r, loaded: slices.Clone(r.processes), nodes: make([][]*activity, len(r.processes)),
		numbers: make(map[*compile.Instr]int), needs: make(map[*frame]live.Set),
	}
	b.number(nil)
	return b
}

// Built describes the processes, before any has been put away.
func (b *Bench) Built() (list []live.Process) {
	for _, p := range b.processes {
		list = append(list, live.Process{Path: p.Path, Class: p.class, Variables: slices.Clone(p.variables.Slots)})
	}
	return list
}

// Mailbox returns the number, from 1, of the mailbox for one of a process's uses.
func (b *Bench) Mailbox(process, use int) int { return int(b.processes[process].mailboxes[use].number) }

// Variables returns those of a loaded process.
func (b *Bench) Variables(process int) *vm.Cells { return b.variablesOf(process) }

func (b *Bench) number(in *compile.Instr) int {
	n, ok := b.numbers[in]
	if !ok {
		n = len(b.instrs)
		b.instrs, b.numbers[in] = append(b.instrs, in), n
	}
	return n
}

// A Leaf is an activity that can take part in a step.
type Leaf struct {
	At      *compile.Instr
	Due     float64 // of a sleeper
	Node    int32   // its place in the tree, from the top down
	Mailbox int32   // of a send or a receive
	Doing   Doing
}

// Doing is what a leaf waits for.
type Doing uint8

// The things to wait for.
const (
	Acting Doing = iota
	Sending
	Receiving
	Sleeping
)

var doings = map[state]Doing{ready: Acting, sending: Sending, receiving: Receiving, sleeping: Sleeping}

// Leaves appends those of a loaded process, and reports whether that has ended.
func (b *Bench) Leaves(index int, list []Leaf) (_ []Leaf, hasEnded bool) {
	root, node := b.processes[index].root, int32(-1)
	if root == nil {
		return list, true
	}
	walk(root, func(a *activity) *activity {
		if node++; a.state <= sleeping {
			leaf := Leaf{At: a.at, Node: node, Doing: doings[a.state]}
			if a.state == sleeping {
				leaf.Due = a.due
			} else if a.state != ready {
				leaf.Mailbox = int32(a.box.number)
			}
			list = append(list, leaf)
		}
		return a.first
	})
	return list, false
}

// Pack writes all of a loaded process that matters. With a spare packer it first sorts the branches of each par,
// whose order means nothing, so that it is the same state whichever of several like servers is busy.
func (b *Bench) Pack(index int, to, spare *vm.Packer) {
	p := b.processes[index]
	clear(b.needs)
	variables := b.Facts.Probed(p.class)
	if p.root != nil {
		walk(p.root, func(a *activity) *activity {
			variables = variables.Union(b.noteNeeds(a))
			return a.first
		})
	}
	b.packSlots(to, p.variables.Slots, variables)
	if to.Flag(p.root != nil); p.root != nil {
		if spare != nil {
			b.sortBranches(p.root, spare)
		}
		b.packTree(to, p.root)
	}
	to.Finish()
}

func (b *Bench) noteNeeds(a *activity) (variables live.Set) {
	need := b.Facts.At(a.at)
	if a.state == sleeping || a.state == frozen {
		need = b.Facts.Past(a.at)
	}
	note := func(f *frame, locals live.Set) {
		if len(f.Slots) > 0 {
			b.needs[f] = b.needs[f].Union(locals)
		}
	}
	note(a.frame, need.Locals)
	for f := a.frame; f.caller != nil && a.owns(f); f = f.caller {
		note(f.caller, b.Facts.Past(f.call).Locals)
	}
	return need.Variables
}

func (b *Bench) packSlots(to *vm.Packer, slots []vm.Value, needed live.Set) {
	for slot, v := range slots {
		if b.Facts == nil || needed.Has(slot) {
			to.Value(v)
		} else {
			to.Forget()
		}
	}
}

func (b *Bench) sortBranches(scope *activity, spare *vm.Packer) {
	for a := scope.first; a != nil; a = a.next {
		b.sortBranches(a, spare)
	}
	if scope.at.Op != compile.Par || scope.first == nil {
		return
	}
	var room [8]*activity
	branches := room[:0]
	for a := scope.first; a != nil; a = a.next {
		branches = append(branches, a)
	}
	alone := func(a *activity) []byte {
		spare.Reset()
		b.packTree(spare, a)
		spare.Finish()
		return spare.Bytes
	}
	slices.SortStableFunc(branches, func(x, y *activity) int {
		if x.at != y.at {
			return cmp.Compare(b.number(x.at), b.number(y.at))
		}
		return bytes.Compare(bytes.Clone(alone(x)), alone(y))
	})
	var previous *activity
	for _, a := range branches {
		scope.adopt(a, previous)
		previous = a
	}
}

// adopt makes a the last child of a scope.
func (a *activity) adopt(child, previous *activity) {
	if child.previous, child.next = previous, nil; previous == nil {
		a.first = child
	} else {
		previous.next = child
	}
}

func (b *Bench) packTree(to *vm.Packer, a *activity) {
	to.Count(b.number(a.at))
	to.Count(int(a.state))
	if to.Flag(a.undecided); a.state == sleeping || a.state == frozen {
		to.Number(a.due)
	}
	for f := a.frame; f != nil && a.owns(f); f = f.caller {
		to.Count(1 + len(f.Slots))
		if to.Count(b.number(f.call)); len(f.Slots) > 0 {
			b.packSlots(to, f.Slots, b.needs[f])
		}
	}
	to.Count(0)
	for child := a.first; child != nil; child = child.next {
		to.Flag(true)
		b.packTree(to, child)
	}
	to.Flag(false)
}

// Clear takes all processes off the bench, also after a step that failed.
func (b *Bench) Clear() {
	r := b.Run
	for _, p := range b.loaded {
		p.root, p.polled, p.stepped = nil, p.polled[:0], p.stepped[:0]
		for _, box := range p.mailboxes {
			box.senders, box.receivers, box.candidates, box.weight = box.senders[:0], box.receivers[:0], 0, 0
		}
	}
	if r.crowded.total > 0 {
		r.crowded = crowdedMailboxes{}
	}
	b.loaded, r.pool.free, r.frames.made = b.loaded[:0], nil, 0
	clear(r.frames.free)
	for i := range b.stocks {
		b.stocks[i].used = 0
	}
	for _, slab := range r.pool.slabs {
		for i := range slab {
			slab[i].Forget()
			r.pool.release(&slab[i])
		}
	}
	r.ready, r.Woken, r.agenda, r.untracked, r.timePassed = r.ready[:0], r.Woken[:0], r.agenda[:0], r.untracked[:0], r.timePassed[:0]
	r.timers.near, r.cancelled = r.timers.near[:0], 0
	r.Stop, r.Fault, r.Pending, r.anyUntracked, r.current = Running, nil, false, false, nil
}

// Unpack loads a process, without running any of its code. Left, unless it is nil, gives each sleeper a new time.
func (b *Bench) Unpack(index int, from *vm.Unpacker, left func(node int32, due float64) float64) {
	p := b.processes[index]
	b.loaded, b.nodes[index] = append(b.loaded, p), b.nodes[index][:0]
	p.variables.Cells = vm.Cells{Slots: p.variables.Slots}
	for slot := range p.variables.Slots {
		p.variables.Slots[slot] = from.Value()
	}
	if from.Flag() {
		p.root = b.unpackTree(from, &activity{process: p})
		p.root.parent, p.root.previous = nil, nil
	}
	from.Finish()
	for node, a := range b.nodes[index] {
		if a.state == sleeping && left != nil {
			a.due = left(int32(node), a.due)
		}
		b.enter(a)
	}
}

func (b *Bench) unpackTree(from *vm.Unpacker, parent *activity) *activity {
	a := b.newActivity(parent)
	p := a.process
	b.nodes[p.index] = append(b.nodes[p.index], a)
	a.at, a.state, a.undecided = b.instrs[from.Count()], state(from.Count()), from.Flag()
	if a.state == sleeping || a.state == frozen {
		a.due = from.Number()
	}
	link := &a.frame
	for slots := from.Count() - 1; slots >= 0; slots = from.Count() - 1 {
		f := b.spareFrame(slots)
		f.Self, f.call = vm.Ref(&p.variables), b.instrs[from.Count()]
		for slot := range f.Slots {
			f.Slots[slot] = from.Value()
		}
		*link, link = f, &f.caller
	}
	*link = parent.frame
	for previous := (*activity)(nil); from.Flag(); {
		child := b.unpackTree(from, a)
		a.adopt(child, previous)
		previous = child
	}
	return a
}

// spareFrame leaves the slots and the links to its caller.
func (b *Bench) spareFrame(slots int) *frame {
	for len(b.stocks) <= slots {
		b.stocks = append(b.stocks, frameStock{})
	}
	b.frames.allow(slots)
	stock := &b.stocks[slots]
	if stock.used == len(stock.frames) {
		stock.frames = append(stock.frames, allocateFrame(slots))
	}
	f := stock.frames[stock.used]
	stock.used++
	f.Cells, f.Machine = vm.Cells{Slots: f.Slots}, &b.Machine
	return f
}

// enter puts an activity where its state says that it waits.
func (b *Bench) enter(a *activity) {
	switch a.state {
	case ready:
		b.makeReady(a)
	case sending:
		b.offerSend(a)
	case receiving:
		b.offerReceive(a)
	case sleeping:
		b.sleep(a, a.due)
	case guardHolds, guardFails:
		b.guardsOpened++
		if a.due, a.polls = b.guardsOpened, 0; a.at.Pure {
			a.process.polled = append(a.process.polled, a)
		} else {
			a.process.stepped.Add(&a.Watcher)
			b.anyUntracked, b.Pending = true, true
		}
	}
}

// Act takes the local action of a leaf.
func (b *Bench) Act(process int, node int32) {
	_ = b.Take(Choice{Kind: LocalAction, actor: b.nodes[process][node].ID}) // only a message can be refused
}

// Exchange passes a message between two leaves, unless the reception condition refuses it.
func (b *Bench) Exchange(from int, sender int32, to int, receiver int32) (isAccepted bool) {
	return b.Take(Choice{Exchange, b.nodes[from][sender].ID, b.nodes[to][receiver].ID}) == nil
}

// Expire ends the delays that have no time left.
func (b *Bench) Expire() {
	b.guarded(func() {
		b.pause = b.Steps + 1
		b.passTime()
	})
}

// Statement returns the text of what a leaf is about to do.
func (b *Bench) Statement(process int, node int32) string {
	return b.statementOf(b.nodes[process][node])
}

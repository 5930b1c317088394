package sim

import (
	"math"
	"unsafe"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/ports"
	"sojourn/engine/internal/vm"
)

// A cloner needs no map from originals to clones: activities, processes and mailboxes have numbers,
// and a frame belongs to one activity.
type cloner struct {
	*vm.Cloner
	from, to  *Run
	mailboxes []mailbox // by number, from 1
}

// Clone returns a run that goes on exactly as this one does, and about how many bytes it holds.
// The run must be between steps. The clone has no listeners, and its host is silent.
func (r *Run) Clone() (clone *Run, bytes int64) {
	to := &Run{
		Steps: r.Steps, dice: r.dice, cancelled: r.cancelled, horizon: r.horizon, fingerprint: r.fingerprint,
		shortcuts: r.shortcuts, guardsOpened: r.guardsOpened, mostPolled: r.mostPolled, mostPolls: r.mostPolls, pollCost: r.pollCost,
		anyUntracked: r.anyUntracked, sharesCore: r.sharesCore, options: r.options, mailboxCount: r.mailboxCount,
		building: new(*r.building), instances: r.instances, Stop: r.Stop, Fault: r.Fault,
		system: r.system, numberedChannels: r.numberedChannels, stall: r.stall,
	}
	to.options.Host, to.options.Adapters = r.Host().Clone(), nil
	to.world = &builtin.World{Host: to.options.Host, Seed: r.world.Seed, Owner: to.owner}
	to.World = to.world
	c := cloner{from: r, to: to, mailboxes: make([]mailbox, r.mailboxCount)}
	c.Cloner = r.CloneInto(&to.Machine, to.watcher)
	to.pool.extend(len(r.pool.slabs))
	r.world.Observers.CloneInto(&to.world.Observers, c.Cloner, func() {
		c.copyProbes()
		to.Constants = c.Values(r.Constants)
		c.copyProcesses()
		c.copyActivities()
		c.copyFrames()
		c.Finish()
	})
	c.copySchedule()
	c.copyTimers()
	c.copyNames()
	return to, c.Bytes + r.LeastBytes()
}

// LeastBytes is the size of a clone without its data, which is known at once.
func (r *Run) LeastBytes() int64 {
	return int64(unsafe.Sizeof(*r)) + int64(len(r.pool.slabs))*slabSize*int64(unsafe.Sizeof(activity{})) +
		int64(r.frames.made)*int64(unsafe.Sizeof(frame{})) + int64(len(r.processes))*int64(unsafe.Sizeof(process{})) +
		int64(r.mailboxCount)*int64(unsafe.Sizeof(mailbox{}))
}

// Host returns the run's view of the outside world.
func (r *Run) Host() *host.Host { return r.world.Host }

// Adapters returns those of the system's ports.
func (r *Run) Adapters() []ports.Adapter { return r.options.Adapters }

func (c *cloner) activity(a *activity) *activity {
	switch {
	case a == nil:
		return nil
	case a.process == nil && a.box != nil:
		return &c.mailbox(a.box).ticket
	}
	return c.to.pool.byID(a.ID)
}

func (c *cloner) activities(room, list []*activity) []*activity {
	if len(list) > cap(room) {
		room = make([]*activity, 0, len(list))
		c.Bytes += int64(len(list)) * int64(unsafe.Sizeof(list[0]))
	}
	for _, a := range list {
		room = append(room, c.activity(a))
	}
	return room
}

func (c *cloner) mailbox(box *mailbox) *mailbox { return &c.mailboxes[box.number-1] }

func (c *cloner) processes(list []*process) []*process {
	clones := vm.CloneRow(c.Cloner, list)
	for i, p := range list {
		clones[i] = c.to.processes[p.index]
	}
	return clones
}

func (c *cloner) copyProcesses() {
	block := make([]process, len(c.from.processes))
	c.to.processes = make([]*process, len(block))
	for i := range block {
		c.to.processes[i] = &block[i]
	}
	for i, from := range c.from.processes {
		p := &block[i]
		*p = *from
		p.room = process{}.room
		p.root, p.polled, p.stepped = c.activity(from.root), c.activities(nil, from.polled), c.Signal(from.stepped)
		p.variables.Slots = append(p.room.variables[:0], from.variables.Slots...)
		c.Cells(&p.variables.Cells, &from.variables.Cells)
		p.mailboxes = append(p.room.mailboxes[:0], from.mailboxes...)
		for j, box := range from.mailboxes {
			if p.mailboxes[j] = c.mailbox(box); p.mailboxes[j].channel == nil {
				c.copyChannel(box.channel)
			}
		}
	}
	for _, port := range c.from.external {
		adapter := port.Adapter.Clone(c.to.Host(), &c.to.Now)
		c.to.options.Adapters = append(c.to.options.Adapters, adapter)
		c.to.addPort(adapter, c.to.processes[port.process.index])
	}
}

func (c *cloner) copyChannel(from *channel) {
	const mapSize = 320
	c.Bytes += mapSize
	clone := vm.CloneOf(c.Cloner, from)
	clone.mailboxes = make(map[messageKey]*mailbox, len(from.mailboxes))
	for key, original := range from.mailboxes {
		box := c.mailbox(original)
		*box = *original
		box.room, box.channel, box.ticket.box, box.heard = mailbox{}.room, clone, box, original.probed
		box.senders, box.receivers = c.activities(box.room[:0:1], original.senders), c.activities(box.room[1:1:2], original.receivers)
		box.users.senders, box.users.receivers = c.processes(box.users.senders), c.processes(box.users.receivers)
		clone.mailboxes[key] = box
	}
}

// copyActivities keeps the unused ones too, since their numbers and their order break ties.
func (c *cloner) copyActivities() {
	for s, slab := range c.from.pool.slabs {
		for i := range slab {
			from, a := &slab[i], &c.to.pool.slabs[s][i]
			*a = *from
			a.frame, a.next = nil, c.activity(from.next)
			if from.process == nil {
				continue
			}
			a.process = c.to.processes[from.process.index]
			a.parent, a.first, a.previous = c.activity(from.parent), c.activity(from.first), c.activity(from.previous)
			if from.box != nil {
				a.box = c.mailbox(from.box)
			}
		}
	}
	c.to.pool.free = c.activity(c.from.pool.free)
}

// copyFrames goes down each tree, so that the frame which a branch shares with its scope is there already.
func (c *cloner) copyFrames() {
	for _, p := range c.from.processes {
		if p.root == nil {
			continue
		}
		walk(p.root, func(from *activity) *activity {
			a := c.activity(from)
			var shared, base *frame
			if from.parent != nil {
				shared, base = from.parent.frame, a.parent.frame
			}
			a.frame = c.copyChain(from.frame, shared, base, vm.Ref(&a.process.variables))
			return from.first
		})
	}
	// A free frame may still have watchers, which its next user wakes.
	c.to.frames = framePool{vm.CloneRow(c.Cloner, c.from.frames.free), c.from.frames.made}
	for slots, f := range c.from.frames.free {
		c.to.frames.free[slots] = c.copyChain(f, nil, nil, vm.Value{})
	}
}

// copyChain copies a frame and its callers, and puts base in the place of end.
func (c *cloner) copyChain(from, end, base *frame, self vm.Value) (top *frame) {
	link := &top
	for ; from != end; from = from.caller {
		f := allocateFrame(len(from.Slots))
		f.Machine, f.Self, f.call = c.To, self, from.call
		c.Cells(&f.Cells, &from.Cells)
		*link, link = f, &f.caller
	}
	*link = base
	return top
}

func (c *cloner) copySchedule() {
	from, to := c.from, c.to
	to.ready, to.current, to.partner = c.activities(nil, from.ready), c.activity(from.current), c.activity(from.partner)
	to.timePassed = c.Signal(from.timePassed)
	to.crowded.total = from.crowded.total
	for i := 0; i < len(from.crowded.classes) && from.crowded.total > 0; i++ {
		class := &to.crowded.classes[i]
		class.total = from.crowded.classes[i].total
		for _, box := range from.crowded.classes[i].members {
			class.members = append(class.members, c.mailbox(box))
		}
	}
}

func (c *cloner) copyTimers() {
	from, q := &c.from.timers, &c.to.timers
	*q = *from
	q.near, q.pool, q.spare, q.buckets = vm.CloneRow(c.Cloner, from.near), &c.to.pool, nil, nil
	if from.far == 0 && from.beyond == math.MaxUint64 {
		return
	}
	q.buckets = vm.CloneOf(c.Cloner, from.buckets)
	for level := range q.buckets {
		for digit := range q.buckets[level] {
			b := &q.buckets[level][digit]
			original, link := b.first, &b.first
			b.last = nil
			for left := b.count; left > 0; left, original = left-chunkSize, original.next {
				b.last = vm.CloneOf(c.Cloner, original)
				*link, link = b.last, &b.last.next
			}
			*link = nil
		}
	}
}

func (c *cloner) copyNames() {
	if len(c.from.names) == 0 {
		return
	}
	c.to.names = make(map[*builtin.Observer]string, len(c.from.names))
	for i, o := range c.from.world.Observers.List {
		if name := c.from.names[o]; name != "" {
			c.to.names[c.to.world.Observers.List[i]] = name
		}
	}
}

package sim

import (
	"math/bits"

	"sojourn/engine/internal/compile"
)

// A mailbox holds the waiting sends and receives of one message on one channel.
//
// Each send that has a receiver is one enabled action, however many receivers there are.
// The mailbox stands for all of them in the draw, by its weight, so a receiver that comes
// or goes costs the same whether one sender waits or a thousand.
type mailbox struct {
	senders    []*activity
	receivers  []*activity
	room       [2]*activity // for the first of each, which saves two cache misses
	candidates int          // the first so many senders; every receiver has refused the rest
	weight     int
	number     uint64
	// selective says that a pair may fail to match: by a reception condition, or by being of one process.
	selective   bool
	mayHandOver bool
	heard       bool     // its messages go to the listeners
	probed      bool     // and to probes
	ticket      activity // no node of a tree: it stands in the ready list for the mailbox
	crowdedAt   int      // its place in crowdedMailboxes while its weight is over 1

	name    string
	channel *channel
	users   struct{ senders, receivers []*process } // two of each at most, to explain a standstill
}

var meeting = &compile.Instr{Op: compile.Meet}

// A channel is what the ports at all levels of the hierarchy that are joined have in common.
type channel struct {
	mailboxes map[messageKey]*mailbox
	ends      int   // process ports and external ports
	number    int32 // from 1, if a port of a cluster is on it
}

type messageKey struct {
	name  string
	arity int
}

func (r *Run) offerSend(a *activity) {
	box := a.process.mailboxes[a.at.Use]
	a.state, a.box, a.slot = sending, box, int32(len(box.senders))
	box.senders = append(box.senders, a)
	if int(a.slot) > box.candidates {
		swap(box.senders, int(a.slot), box.candidates)
	}
	if box.candidates++; len(box.receivers) > 0 {
		r.gainWeight(box)
	}
}

// setAside makes a sender no candidate.
func (r *Run) setAside(a *activity) {
	box := a.box
	box.candidates--
	swap(box.senders, int(a.slot), box.candidates)
	if box.weight > 0 {
		r.setWeight(box, box.candidates)
	}
}

func (r *Run) withdrawSend(a *activity) {
	if int(a.slot) < a.box.candidates {
		r.setAside(a)
	}
	a.Forget()
	removeAt(&a.box.senders, a.slot)
}

func (r *Run) offerReceive(a *activity) {
	box := a.process.mailboxes[a.at.Use]
	a.state, a.box, a.slot = receiving, box, int32(len(box.receivers))
	box.receivers = append(box.receivers, a)
	if box.candidates < len(box.senders) {
		r.introduce(box)
	}
	if box.candidates != box.weight {
		r.gainWeight(box)
	}
}

func (r *Run) withdrawReceive(a *activity) {
	box := a.box
	if removeAt(&box.receivers, a.slot); len(box.receivers) == 0 && box.weight > 0 {
		r.setWeight(box, 0)
	}
}

func swap(list []*activity, i, j int) {
	if i != j {
		list[i], list[j] = list[j], list[i]
		list[i].slot, list[j].slot = int32(i), int32(j)
	}
}

// gainWeight gives a mailbox with a receiver the weight of its candidates. Mostly that is the first match.
func (r *Run) gainWeight(box *mailbox) { r.gain(box, (*Run).setWeight) }

// gain takes setWeight as a parameter because the inliner counts a call of one as cheap.
func (r *Run) gain(box *mailbox, setWeight func(*Run, *mailbox, int)) {
	if box.candidates == 1 {
		box.weight = 1
		r.enlist(&box.ticket)
	} else {
		setWeight(r, box, box.candidates)
	}
}

// setWeight changes the weight of a mailbox: its candidates if it has a receiver, else 0.
func (r *Run) setWeight(box *mailbox, weight int) {
	switch {
	case box.weight == 0:
		r.enlist(&box.ticket)
	case weight == 0:
		r.unready(&box.ticket)
	}
	if weight > 1 || box.weight > 1 {
		r.crowded.reweigh(box, weight)
	}
	box.weight = weight
}

// crowdedMailboxes holds the weight that mailboxes have beyond their one ticket.
// They are sorted into classes by the bit length of that extra weight, and a draw picks a class by
// its total and then a member by rejection. That takes constant time however many there are.
type crowdedMailboxes struct {
	total   int
	classes [32]struct {
		total   int
		members []*mailbox
	}
}

func (c *crowdedMailboxes) reweigh(box *mailbox, weight int) {
	if extra := box.weight - 1; extra > 0 {
		class := &c.classes[bits.Len(uint(extra))-1]
		last := class.members[len(class.members)-1]
		class.members[box.crowdedAt], last.crowdedAt = last, box.crowdedAt
		class.members = class.members[:len(class.members)-1]
		class.total -= extra
		c.total -= extra
	}
	if extra := weight - 1; extra > 0 {
		class := &c.classes[bits.Len(uint(extra))-1]
		box.crowdedAt = len(class.members)
		class.members = append(class.members, box)
		class.total += extra
		c.total += extra
	}
}

// ticket returns that of a mailbox chosen by extra weight, given a uniform draw below the total.
func (c *crowdedMailboxes) ticket(drawn int, d *dice) *activity {
	i := 0
	for ; drawn >= c.classes[i].total; i++ {
		drawn -= c.classes[i].total
	}
	members := c.classes[i].members
	for len(members) > 1 {
		if box := members[d.below(len(members))]; d.below(2<<i) < box.weight-1 {
			return &box.ticket
		}
	}
	return &members[0].ticket
}

// mailboxFor returns the mailbox that a process needs for a message on a channel.
func (r *Run) mailboxFor(p *process, c *channel, use compile.Use) *mailbox {
	key := messageKey{use.Name, use.Arity}
	box := c.mailboxes[key]
	if box == nil {
		r.mailboxCount++
		box = &mailbox{number: r.mailboxCount, name: use.Name, channel: c}
		box.senders, box.receivers = box.room[:0:1], box.room[1:1:2]
		box.ticket = activity{at: meeting, box: box}
		if c.mailboxes == nil {
			c.mailboxes = make(map[messageKey]*mailbox)
		}
		c.mailboxes[key] = box
	}
	if use.Sent {
		box.users.senders = noteUser(box.users.senders, p)
	}
	if use.Received {
		box.users.receivers = noteUser(box.users.receivers, p)
	}
	box.selective = box.selective || use.Conditional || isLatest(box.users.senders, p) && isLatest(box.users.receivers, p)
	box.mayHandOver = !box.selective && r.shortcuts.Has(compile.QuickRendezvous)
	return box
}

// noteUser keeps the first process and the latest. The ports of one process are connected together.
func noteUser(users []*process, p *process) []*process {
	if isLatest(users, p) {
		return users
	}
	return append(users[:min(1, len(users))], p)
}

func isLatest(users []*process, p *process) bool { return len(users) > 0 && users[len(users)-1] == p }

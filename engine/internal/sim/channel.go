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
	candidates int // the first so many senders; every receiver has refused the rest
	weight     int
	crowdedAt  int // its place in crowdedMailboxes while its weight is over 1
	// selective says that a pair may fail to match: by a reception condition, or by being of one process.
	selective bool
	ticket    activity

	number  uint64
	channel *channel
	users   struct{ senders, receivers []*process } // two of each at most, to explain a standstill
}

// A channel is what the ports at all levels of the hierarchy that are joined have in common.
type channel struct {
	mailboxes map[messageKey]*mailbox
	ends      int // process ports and external ports
}

type messageKey struct {
	name  string
	arity int
}

func (a *activity) mailbox() *mailbox { return a.process.mailboxes[a.at.Use] }

func (r *Run) offerSend(a *activity) {
	box := a.mailbox()
	a.state, a.slot = sending, int32(len(box.senders))
	box.senders = append(box.senders, a)
	r.admit(box, a)
}

// admit makes a sender a candidate.
func (r *Run) admit(box *mailbox, a *activity) {
	swap(box.senders, int(a.slot), box.candidates)
	box.candidates++
	r.reweigh(box)
}

// setAside makes a sender no candidate.
func (r *Run) setAside(box *mailbox, a *activity) {
	box.candidates--
	swap(box.senders, int(a.slot), box.candidates)
	r.reweigh(box)
}

func (r *Run) retrySend(a *activity) {
	if box := a.mailbox(); int(a.slot) >= box.candidates {
		r.admit(box, a)
	}
}

func (r *Run) withdrawSend(a *activity) {
	box := a.mailbox()
	if int(a.slot) < box.candidates {
		r.setAside(box, a)
	}
	a.Forget()
	box.senders = removeAt(box.senders, a.slot)
}

func (r *Run) offerReceive(a *activity) {
	box := a.mailbox()
	a.state, a.slot = receiving, int32(len(box.receivers))
	box.receivers = append(box.receivers, a)
	box.candidates = len(box.senders) // the newcomer has refused nobody
	r.reweigh(box)
}

func (r *Run) withdrawReceive(a *activity) {
	box := a.mailbox()
	box.receivers = removeAt(box.receivers, a.slot)
	r.reweigh(box)
}

func swap(list []*activity, i, j int) {
	if i != j {
		list[i], list[j] = list[j], list[i]
		list[i].slot, list[j].slot = int32(i), int32(j)
	}
}

func (r *Run) reweigh(box *mailbox) {
	weight := 0
	if len(box.receivers) > 0 {
		weight = box.candidates
	}
	switch {
	case weight == box.weight:
		return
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
		box = &mailbox{number: r.mailboxCount, channel: c}
		box.ticket = activity{state: ticket, process: &process{mailboxes: []*mailbox{box}}}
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

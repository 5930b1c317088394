package sim

import (
	"cmp"
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/compile"
)

// A wait is a statement at which a process is blocked, in one or more activities.
type wait struct {
	*activity
	activities int
	reason     reason
	rank       rank
	cycle      []*wait // that it is part of
}

// A reason is what can be said of a wait on its own.
type reason uint8

const (
	partnerIsElsewhere reason = iota
	unconnected
	unmatched // no other process on the channel has that message
	refused
	abandoned // every partner has finished, or is past it for good
	falseGuard
)

// A rank orders waits from cause to effect.
type rank uint8

const (
	miswired rank = iota
	stuck         // on a guard, a condition or a finished partner
	inCycle
	consequent
	idle
)

// A side is the senders or the receivers of a mailbox.
type side struct {
	box   *mailbox
	sends bool
}

func sideOf(a *activity) side { return side{a.box, a.state == sending} }

func (s side) opposite() side { return side{s.box, !s.sends} }

// A survey works out a standstill, in time linear in the size of the model.
type survey struct {
	*Inspector
	waits        []*wait
	of           [][]*wait           // by process; none unless it is blocked
	users        map[side][]*process // those whose class has that send or receive
	waiting      map[side][]*wait
	able         map[side][]*process // those that can still come to it
	ahead        map[*compile.Instr][]*compile.Instr
	nearMessages map[side]string
	openings     map[*compile.Instr]bool
}

func (in *Inspector) survey() *survey {
	processes := in.run.processes
	s := &survey{
		Inspector: in, of: make([][]*wait, len(processes)), users: make(map[side][]*process), waiting: make(map[side][]*wait),
		able: make(map[side][]*process), ahead: make(map[*compile.Instr][]*compile.Instr),
		nearMessages: make(map[side]string), openings: make(map[*compile.Instr]bool),
	}
	for _, p := range processes {
		eachSide(p, func(used side) { enrol(s.users, used, p) })
		s.eachAhead(p, func(used side) { enrol(s.able, used, p) })
	}
	for _, p := range processes {
		if status, _ := in.statusOfAll(span{p.index, p.index + 1}); status == debug.Blocked && !p.isAdapter {
			s.collect(p)
		}
	}
	resting := make([]bool, len(processes))
	for i := range processes {
		resting[i] = s.rankWaits(s.of[i])
	}
	s.findCycles(resting)
	slices.SortStableFunc(s.waits, func(a, b *wait) int { return cmp.Compare(a.rank, b.rank) })
	return s
}

func enrol(lists map[side][]*process, on side, p *process) {
	if !isLatest(lists[on], p) {
		lists[on] = append(lists[on], p)
	}
}

func otherThan(p *process, list []*process) *process {
	if i := slices.IndexFunc(list, func(q *process) bool { return q != p }); i >= 0 {
		return list[i]
	}
	return nil
}

func eachSide(p *process, visit func(side)) {
	for i, box := range p.mailboxes {
		use := compile.Use{Sent: slices.Contains(box.users.senders, p), Received: slices.Contains(box.users.receivers, p)}
		if !p.isAdapter {
			use = p.class.Uses[i]
		}
		if use.Sent {
			visit(side{box, true})
		}
		if use.Received {
			visit(side{box, false})
		}
	}
}

func (s *survey) collect(p *process) {
	eachLeaf(p, func(a *activity) bool {
		if !a.communicates() && a.state != guardFails {
			return true
		}
		if i := slices.IndexFunc(s.of[p.index], func(w *wait) bool { return w.at == a.at }); i >= 0 {
			s.of[p.index][i].activities++
			return true
		}
		w := &wait{activity: a, activities: 1, reason: falseGuard}
		if a.communicates() {
			w.reason, s.waiting[sideOf(a)] = s.reasonFor(w), append(s.waiting[sideOf(a)], w)
		}
		s.waits, s.of[p.index] = append(s.waits, w), append(s.of[p.index], w)
		return true
	})
}

func (s *survey) reasonFor(w *wait) reason {
	other := sideOf(w.activity).opposite()
	switch {
	case w.box.channel.ends < 2:
		return unconnected
	case w.counterpart() != nil:
		return refused
	case otherThan(w.process, s.users[other]) == nil:
		return unmatched
	case otherThan(w.process, s.able[other]) == nil:
		return abandoned
	}
	return partnerIsElsewhere
}

// counterpart returns an activity of another process that waits on the other side of the mailbox, or nil.
func (w *wait) counterpart() *activity {
	others := w.box.receivers
	if w.state == receiving {
		others = w.box.senders
	}
	if i := slices.IndexFunc(others, func(a *activity) bool { return a.process != w.process }); i >= 0 {
		return others[i]
	}
	return nil
}

// eachPartner visits some of the other processes that can still come to the other half of a send or receive.
func (s *survey) eachPartner(w *wait, most int, visit func(*process)) {
	if !w.communicates() {
		return
	}
	for _, p := range s.able[sideOf(w.activity).opposite()] {
		if p == w.process {
			continue
		}
		if most--; most < 0 {
			return
		}
		visit(p)
	}
}

// rankWaits ranks those of one process, and reports whether it is a server at rest: it offers to receive
// at the start of its methods, and nobody is trying to send it anything.
func (s *survey) rankWaits(waits []*wait) (isResting bool) {
	if len(waits) == 0 {
		return false
	}
	var sends, receives, isWanted, isUnderWay bool
	for _, w := range waits {
		isViable := w.reason != unconnected && w.reason != unmatched
		sends, receives = sends || w.state == sending, receives || w.state == receiving && isViable
		isUnderWay = isUnderWay || w.reason == refused || w.state == receiving && !s.opensMethod(w.at)
	}
	eachSide(waits[0].process, func(used side) {
		senders := s.waiting[used.opposite()]
		isWanted = isWanted || !used.sends && slices.ContainsFunc(senders, func(w *wait) bool { return w.process != waits[0].process })
	})
	isResting = receives && !sends && !isWanted && !isUnderWay
	for _, w := range waits {
		isSpare := w.state == receiving && receives // a server may offer more than its clients use
		switch {
		case w.reason == unmatched && (!isSpare || s.nearMessage(w) != ""), w.reason == unconnected && !isSpare:
			w.rank = miswired
		case isResting:
			w.rank = idle
		case w.reason == refused, w.reason == abandoned && (w.state == sending || len(waits) == 1 || !s.opensMethod(w.at)),
			w.reason == falseGuard && !sends && (!receives || s.holdsBackOthers(w)):
			w.rank = stuck
		default:
			w.rank = consequent
		}
	}
	return isResting
}

func (s *survey) holdsBackOthers(guard *wait) (holds bool) {
	eachGuarded(guard, func(guarded side) { holds = holds || len(s.waiting[guarded.opposite()]) > 0 })
	return holds
}

// guardBefore returns a false guard of a partner that stands before the other half of a wait, or nil.
func (s *survey) guardBefore(w *wait) (found *wait) {
	s.eachPartner(w, mostNamed, func(p *process) {
		for _, guard := range s.of[p.index] {
			if guard.reason == falseGuard && found == nil {
				eachGuarded(guard, func(guarded side) {
					if guarded == sideOf(w.activity).opposite() {
						found = guard
					}
				})
			}
		}
	})
	return found
}

// spread marks the processes that wait, directly or not, for those that are marked.
func (s *survey) spread(marked []bool, admits func(process int) bool) {
	var work []*process
	for i, isMarked := range marked {
		if isMarked {
			work = append(work, s.run.processes[i])
		}
	}
	for done := make(map[side]bool); len(work) > 0; work = work[1:] {
		eachSide(work[0], func(used side) {
			if done[used] {
				return
			}
			done[used] = true
			for _, w := range s.waiting[used.opposite()] {
				if i := w.process.index; !marked[i] && admits(i) {
					marked[i], work = true, append(work, w.process)
				}
			}
		})
	}
}

// findCycles looks among the processes that nothing else explains. Excused are those that a running process
// may yet release, and servers at rest whose work has dried up.
func (s *survey) findCycles(resting []bool) {
	excused, dry := make([]bool, len(s.of)), make([]bool, len(s.of))
	for i, p := range s.run.processes {
		excused[i] = p.root != nil && len(s.of[i]) == 0 && (!p.isAdapter || s.run.Stop == Running)
		dry[i] = p.root == nil || p.isAdapter || slices.ContainsFunc(s.of[i], func(w *wait) bool {
			return w.rank == miswired || w.rank == idle && w.reason == abandoned || w.rank == stuck && len(s.of[i]) == 1 && w.reason != refused
		})
	}
	s.spread(excused, func(int) bool { return true })
	s.spread(dry, func(i int) bool { return resting[i] })
	for i, waits := range s.of {
		for _, w := range waits {
			if excused[i] && w.rank == stuck && w.reason != abandoned {
				w.rank = consequent
			}
		}
		excused[i] = excused[i] || dry[i]
	}
	depth := make([]int, len(s.of))
	for i := range s.of {
		if !excused[i] {
			s.search(i, excused, depth)
		}
	}
}

// waitsOnChannelOf reports whether the first waits of a process include one on the channel of another's wait.
func (s *survey) waitsOnChannelOf(p *process, other *wait) bool {
	waits := s.of[p.index]
	return slices.ContainsFunc(waits[:min(len(waits), mostNamed)], func(w *wait) bool {
		return w.communicates() && w.box.channel == other.box.channel
	})
}

// search goes depth first from a process, without recursion since a ring can be a million long.
// Depth is the place of a process in the path, from 1.
func (s *survey) search(from int, done []bool, depth []int) {
	type edge struct {
		wait *wait
		to   int
	}
	type stop struct {
		process int
		taken   *wait
		untried []edge
	}
	var path []stop
	enter := func(index int) {
		at := stop{process: index}
		var queuing []edge // a held resource waits for its holder, rather than for those that queue for it
		for _, w := range s.of[index] {
			if w.reason == partnerIsElsewhere {
				s.eachPartner(w, mostNamed*mostNamed, func(p *process) {
					if s.waitsOnChannelOf(p, w) {
						queuing = append(queuing, edge{w, p.index})
					} else {
						at.untried = append(at.untried, edge{w, p.index})
					}
				})
			}
		}
		at.untried = append(at.untried, queuing...)
		path = append(path, at)
		done[index], depth[index] = true, len(path)
	}
	floor := 0 // the path up to here is in a cycle already, or leads to one
	for enter(from); len(path) > 0; {
		top := &path[len(path)-1]
		if len(top.untried) == 0 || len(path) <= floor {
			depth[top.process], path = 0, path[:len(path)-1]
			continue
		}
		next := top.untried[0]
		top.taken, top.untried = next.wait, top.untried[1:]
		if !done[next.to] {
			enter(next.to)
		} else if depth[next.to] > 0 {
			var cycle []*wait
			for _, at := range path[depth[next.to]-1:] {
				cycle = append(cycle, at.taken)
			}
			first := slices.Index(cycle, slices.MinFunc(cycle, func(a, b *wait) int { return a.process.index - b.process.index }))
			cycle = slices.Concat(cycle[first:], cycle[:first]) // so that it starts with the one that is listed first
			for _, w := range cycle {
				w.cycle, w.rank = cycle, inCycle
			}
			floor = len(path)
		}
	}
}

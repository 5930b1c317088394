package sim

import "sojourn/engine/internal/compile"

// This file asks the instructions of a process what it could do next, and what it could ever do.

// opensMethod reports whether nothing but local actions lead from the start of its method to an instruction.
func (s *survey) opensMethod(at *compile.Instr) bool {
	if _, isKnown := s.openings[at.Method.First]; !isKnown {
		eachReached(at.Method.First, withinOpening, func(in *compile.Instr) { s.openings[in] = true })
	}
	return s.openings[at]
}

// A horizon says how far eachReached goes.
type horizon uint8

const (
	withinOpening horizon = iota // up to the first messages, delays and calls
	toFirstWait                  // into those calls too
	toTheEnd
)

func eachReached(from *compile.Instr, upTo horizon, visit func(*compile.Instr)) {
	seen := make(map[*compile.Instr]bool)
	for work := []*compile.Instr{from}; len(work) > 0; work = work[1:] {
		in := work[0]
		if in == nil || seen[in] {
			continue
		}
		seen[in] = true
		visit(in)
		if work = append(work, in.Branches...); in.Op == compile.Call && upTo >= toFirstWait {
			work = append(work, in.Callee.First)
		}
		if in.Op == compile.Evaluate || in.Op == compile.Branch || upTo == toTheEnd {
			work = append(work, in.Next)
		}
	}
}

func (p *process) sideAt(in *compile.Instr) side {
	return side{p.mailboxes[in.Use], in.Op == compile.Send}
}

func isMessage(in *compile.Instr) bool { return in.Op == compile.Send || in.Op == compile.Receive }

// eachGuarded visits the sends and receives that a false guard keeps from being offered.
func eachGuarded(guard *wait, visit func(side)) {
	eachReached(guard.at, toFirstWait, func(in *compile.Instr) {
		if isMessage(in) {
			visit(guard.process.sideAt(in))
		}
	})
}

// eachAhead visits the sends and receives that a process can still come to, some more than once.
func (s *survey) eachAhead(p *process, visit func(side)) {
	if p.root == nil {
		return
	}
	done := make(map[*compile.Instr]bool)
	from := func(start *compile.Instr) {
		if done[start] {
			return
		}
		done[start] = true
		messages, isKnown := s.ahead[start]
		if !isKnown {
			eachReached(start, toTheEnd, func(in *compile.Instr) {
				if isMessage(in) {
					messages = append(messages, in)
				}
			})
			s.ahead[start] = messages
		}
		for _, in := range messages {
			visit(p.sideAt(in))
		}
	}
	walk(p.root, func(a *activity) *activity {
		if a.first == nil {
			from(a.at)
		} else if a.at.Op == compile.Interrupt { // its handler starts again
			from(a.at.Branches[1])
		}
		for f := a.frame; f != nil && f.call != nil && a.owns(f); f = f.caller {
			from(f.call.Next)
		}
		return a.first
	})
}

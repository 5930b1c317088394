package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sojourn/engine/debug"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/words"
	"sojourn/engine/syntax"
)

// This file puts a standstill into words; standstill_causes.go works it out.

// These keep the account of a large model readable.
const (
	maxBlocked = 30  // lines
	mostWaits  = 500 // in a debug.Standstill
	mostNamed  = 8   // processes in one list
)

// Blocked says who waits for what in a run that has Finished, with the likely causes first.
func (r *Run) Blocked() (lines []string) {
	// A few instances of one class are each worth their name; the rest of a large family are counted.
	const namedAlike = 5
	type way struct {
		at     *compile.Instr
		reason reason
		rank   rank
	}
	s := NewInspector(r).survey()
	var shown []*wait
	alike, more := make(map[way][]*wait), make(map[*wait]int)
	isIdle := make(map[*process]bool)
	for _, w := range s.waits {
		if w.rank == idle { // one line says enough of such a server
			if isIdle[w.process] || w.state != receiving {
				continue
			}
			isIdle[w.process] = true
		}
		if key := (way{w.at, w.reason, w.rank}); len(alike[key]) < namedAlike {
			alike[key], shown = append(alike[key], w), append(shown, w)
		} else {
			more[alike[key][namedAlike-1]]++
		}
	}
	for _, w := range shown[:min(len(shown), maxBlocked)] {
		if cycle := w.cycle; len(cycle) > 0 && cycle[0] == w {
			lines = append(lines, fmt.Sprintf("%s: %s", r.Sites[w.at.Site].Place, describeCycle(cycle)))
		}
		who, what := w.process.Path, "waiting "+s.what(w)
		if more[w] > 0 {
			who += fmt.Sprintf(" (and %d more like it)", more[w])
		} else if w.activities > 1 {
			who += fmt.Sprintf(" (in %d activities)", w.activities)
		}
		if w.state == guardFails {
			what = s.what(w)
		}
		if cause := s.cause(w); cause != "" {
			what += "; " + cause
		}
		lines = append(lines, fmt.Sprintf("%s: %s is blocked %s", r.Sites[w.at.Site].Place, who, what))
	}
	if len(shown) > maxBlocked {
		lines = append(lines, fmt.Sprintf("and processes are blocked in %d more ways", len(shown)-maxBlocked))
	}
	return lines
}

// Standstill explains the processes that neither can take a step nor wait for time.
func (in *Inspector) Standstill() (standstill debug.Standstill) {
	s := in.survey()
	shown := s.waits[:min(len(s.waits), mostWaits)]
	standstill.Omitted = len(s.waits) - len(shown)
	for _, w := range shown {
		d := debug.Wait{
			Process: w.process.Path, Place: in.run.Sites[w.at.Site].Place, What: s.what(w), Cause: s.cause(w),
			Root: w.rank <= inCycle, Idle: w.rank == idle,
		}
		s.eachPartner(w, mostNamed, func(p *process) { d.On = append(d.On, p.Path) })
		if len(w.cycle) > 0 && d.Cause == "" {
			d.Cause = describeCycle(w.cycle)
		}
		standstill.Waits = append(standstill.Waits, d)
		if len(w.cycle) == 0 || w.cycle[0] != w || len(w.cycle) > len(shown) {
			continue
		}
		var indices []int
		for _, member := range w.cycle {
			indices = append(indices, slices.Index(shown, member))
		}
		if !slices.Contains(indices, -1) {
			standstill.Cycles = append(standstill.Cycles, indices)
		}
	}
	return standstill
}

func describeCycle(cycle []*wait) string {
	var next []string
	for _, w := range cycle[1:min(len(cycle), mostNamed)] {
		next = append(next, w.process.Path)
	}
	if len(cycle) > mostNamed {
		next = append(next, fmt.Sprintf("a chain of %d more", len(cycle)-mostNamed))
	}
	first := cycle[0].process.Path
	return "a cycle of waits: " + first + " waits for " + strings.Join(append(next, first), ", which waits for ")
}

func (a *activity) use() compile.Use { return a.process.class.Uses[a.at.Use] }

func (s *survey) what(w *wait) string {
	switch w.state {
	case sending:
		return "to send " + w.use().Port + "!" + w.use().Name
	case receiving:
		return "to receive " + w.use().Port + "?" + w.use().Name
	}
	return "on the false guard " + s.run.statementOf(w.activity)
}

func (s *survey) cause(w *wait) string {
	if w.rank == idle && w.state == receiving {
		return "it is only idle"
	}
	switch w.reason {
	case falseGuard:
		return s.guardValues(w.activity)
	case unconnected:
		return "port " + w.use().Port + " is connected to nothing"
	case unmatched:
		opposite := "receives"
		if w.state == receiving {
			opposite = "sends"
		}
		return fmt.Sprintf("no other process on that channel %s %s with %s%s", opposite, w.use().Name, words.Count(w.use().Arity, "parameter"), s.nearMessage(w))
	case refused:
		return "a reception condition refuses it" + s.refusal(w)
	case abandoned:
		return s.abandonment(w)
	}
	if guard := s.guardBefore(w); guard != nil {
		text := fmt.Sprintf("%s is held back by its false guard %s, with %s", guard.process.Path, s.run.statementOf(guard.activity), s.guardValues(guard.activity))
		return strings.TrimSuffix(text, ", with ")
	}
	return ""
}

func (s *survey) abandonment(w *wait) string {
	partners := s.users[sideOf(w.activity).opposite()]
	partner := otherThan(w.process, partners)
	text := partner.Path + " has finished"
	if partner.root != nil {
		text = partner.Path + " is past that message for good"
	}
	if slices.ContainsFunc(partners, func(p *process) bool { return p != partner && p != w.process }) {
		text += ", and no other partner can come to it"
	}
	return text
}

// refusal shows one offer with the condition that refuses it.
func (s *survey) refusal(w *wait) string {
	sender, receiver := w.activity, w.counterpart()
	if w.state == receiving {
		sender, receiver = receiver, sender
	}
	receive, ok := receiver.at.Stmt.(*syntax.Receive)
	if !ok || receive.Condition == nil {
		return ""
	}
	text := fmt.Sprintf(": %s wants %s", receiver.process.Path, s.run.textOf(receiver, receive.Condition))
	if values := s.valuesIn(receiver, receive.Condition, receive.Targets); values != "" {
		text += ", with " + values
	}
	if !sender.process.isAdapter {
		text += fmt.Sprintf(", and %s offers %s", sender.process.Path, s.offerOf(sender))
	}
	return text
}

// nearMessage names what the other side of the channel offers instead. A message that has its match is no candidate,
// unless only the number of parameters differs.
func (s *survey) nearMessage(w *wait) string {
	side := sideOf(w.activity)
	if text, ok := s.nearMessages[side]; ok {
		return text
	}
	names, otherArity := make(map[string]bool), -1
	isOther := func(p *process) bool { return p != w.process }
	for key, box := range w.box.channel.mailboxes {
		own, opposite := box.users.senders, box.users.receivers
		if !side.sends {
			own, opposite = opposite, own
		}
		switch {
		case !slices.ContainsFunc(opposite, isOther):
		case key.name == w.box.name:
			otherArity = max(otherArity, key.arity)
		case len(own) == 0 || side.sends:
			names[key.name] = true
		}
	}
	text := spell.Suggest(w.box.name, maps.Keys(names))
	if otherArity >= 0 {
		text = ", only with " + words.Count(otherArity, "parameter")
	}
	s.nearMessages[side] = text
	return text
}

package sim

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A stall is a stretch of steps at one model time. It is brought up to date between stretches of the inner loop.
type stall struct {
	time  float64
	since int64    // the step at which that time was first seen
	busy  [8]int32 // processes that were seen to act lately, from 1
	next  uint8    // in busy
}

// How many steps at one time are suspect. Initialisation can be long, so time 0 gets more, unless the run is cut off there.
const (
	stallWhenCutOff = 100_000
	stallLater      = 2_000_000
	stallAtStart    = 50_000_000
	stallEachNode   = 100 // more, for each activity: in a large model much happens at once
)

func (r *Run) noteStall() {
	s := &r.stall
	if s.time != r.Now {
		*s = stall{time: r.Now, since: r.Steps}
	} else if r.current != nil && r.current.process != nil && r.Steps-s.since > stallWhenCutOff/2 {
		s.busy[int(s.next)%len(s.busy)] = int32(r.current.process.index + 1)
		s.next++
	}
}

// Stalled returns a warning if steps have long gone on while time has not. A model without delays gets none.
func (r *Run) Stalled() string {
	least := int64(stallLater)
	switch {
	case r.Stop == StepLimit || r.Stop == Interrupted:
		least = stallWhenCutOff
	case r.Stop != Running:
		return ""
	case r.Now == 0:
		least = stallAtStart
	}
	nodes := int64(max(0, len(r.pool.slabs)-1) * slabSize)
	if r.stall.time != r.Now || r.Steps-r.stall.since < least+stallEachNode*nodes || !r.isTimed() {
		return ""
	}
	return fmt.Sprintf("steps go on but time stays at %.15g, and %s busy; unless that work ends, a loop lacks a delay", r.Now, r.whoIsBusy())
}

func (r *Run) isTimed() (timed bool) {
	if r.Now > 0 || r.timers.size() > r.cancelled {
		return true
	}
	seen := make(map[*syntax.ProcessClass]bool)
	for _, p := range r.processes {
		if p.isAdapter || seen[p.class.Decl] {
			continue
		}
		seen[p.class.Decl] = true
		for _, method := range p.class.Methods {
			syntax.Walk(method.Body, func(n syntax.Node) bool {
				_, isDelay := n.(*syntax.Delay)
				timed = timed || isDelay
				return !timed
			})
		}
	}
	return timed
}

func (r *Run) whoIsBusy() string {
	var busy []int
	for _, index := range r.stall.busy {
		if index > 0 {
			busy = append(busy, int(index-1))
		}
	}
	for _, a := range r.ready[:min(len(r.ready), mostNamed)] {
		if a.at != meeting {
			busy = append(busy, a.process.index)
		} else if len(a.box.senders) > 0 && len(a.box.receivers) > 0 {
			busy = append(busy, a.box.senders[0].process.index, a.box.receivers[0].process.index)
		}
	}
	slices.Sort(busy)
	var paths []string
	for _, index := range slices.Compact(busy) {
		paths = append(paths, r.processes[index].Path)
	}
	const most = 4
	switch last := len(paths) - 1; {
	case last < 0:
		return "the model is"
	case last == 0:
		return paths[0] + " is"
	case last >= most:
		return strings.Join(paths[:most], ", ") + " and others are"
	default:
		return strings.Join(paths[:last], ", ") + " and " + paths[last] + " are"
	}
}

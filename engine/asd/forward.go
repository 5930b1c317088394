package asd

import (
	"context"
	"errors"
	"fmt"

	"sojourn/engine/asd/internal/forward"
	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/kind"
)

const (
	byForwarding = "forwarding"
	// forwardingOrder bounds the phases of a call's time: each is a phase of every block.
	forwardingOrder = 8
)

// solveForward propagates waits with arrivals that follow the sync task. Package forward has the account.
func (m *model) solveForward(ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error) {
	if m.cpu != ownCPU {
		return nil, &kind.Refusal{Reason: "forwarding needs a processor for each block", Advice: adviceToRun}
	}
	var tree forward.Tree
	for i := range m.blocks {
		tree.Parent = append(tree.Parent, m.blocks[i].parent)
	}
	for i := range m.tasks {
		t := &m.tasks[i]
		if t.isMixed() {
			return nil, &kind.Refusal{Reason: fmt.Sprintf("forwarding does not cover %s, which has both sync and async calls", t.name), Advice: adviceToRun}
		}
		path, isExact := t.forwarded()
		if !isExact {
			out.Notes = append(out.Notes, fmt.Sprintf("Some times of %s are taken to have at most %d exponential phases, which vary more than they do.", t.name, forwardingOrder))
		}
		if t.isSync {
			tree.Sync = append(tree.Sync, path)
		} else {
			tree.Async = append(tree.Async, path)
		}
	}
	rounds, err := forward.Solve(ctx, tree, func(round int) {
		r.Progress(kind.Progress{Stage: fmt.Sprintf("round %d", round)})
	})
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, forward.ErrTooLarge):
		return nil, &kind.Refusal{Reason: "the sync tasks have too many calls for forwarding: " + err.Error(), Advice: "use --method propagation, or run"}
	case err != nil:
		return nil, &kind.Refusal{Reason: "forwarding failed: " + err.Error(), Advice: adviceToRun}
	}
	curves := make([]kind.Series, len(m.tasks))
	var solved *measures
	for round, waits := range rounds {
		solved = m.measuresOfWaits(waits)
		for i := range curves {
			c := &curves[i]
			c.Title, c.Name, c.XLabel, c.YLabel = "Response by round", m.tasks[i].name, "round", "response"
			c.X, c.Y = append(c.X, float64(round+1)), append(c.Y, solved.pathTime(m, i))
		}
	}
	out.Series = append(out.Series, curves...)
	return solved, nil
}

// forwarded gives the task with phase-type times, and whether they all were so.
func (t *task) forwarded() (path forward.Task, isExact bool) {
	path.Rate, isExact = t.rate, true
	for i := range t.calls {
		time, exact := phase.Of(t.calls[i].time, forwardingOrder)
		path.Calls = append(path.Calls, forward.Call{Block: t.calls[i].block, Time: time})
		isExact = isExact && exact
	}
	return path, isExact
}

func (m *model) measuresOfWaits(w forward.Waits) *measures {
	solved := m.newMeasures()
	// For each unit of time spent thinking, a sync task comes as often as its rate says.
	timePerThinking := 1.0
	for i := range m.tasks {
		t, rest := &m.tasks[i], &w.Async
		if t.isSync {
			rest = &w.Sync
		}
		for j, wait := range (*rest)[0] {
			solved.tasks[i].calls[j].wait = wait
		}
		*rest = (*rest)[1:]
		if t.isSync {
			timePerThinking += t.rate * solved.pathTime(m, i)
		}
	}
	for i := range m.tasks {
		if m.tasks[i].isSync {
			solved.tasks[i].throughput = m.tasks[i].rate / timePerThinking
		}
	}
	return solved
}

package asd

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/asd/internal/joint"
	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// solveChain computes the measures from the Markov chain of all blocks together. If the method was not asked for by
// name, it keeps to what takes seconds.
func (m *model) solveChain(ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error) {
	if refusal := m.checkMarkovian(); refusal != nil {
		return nil, refusal
	}
	system, first := m.jointSystem()
	options := jointOptions(r)
	solved, err := system.Solve(ctx, options)
	if err != nil {
		return nil, m.chainRefusal(err, r)
	}
	out.States, out.Residual, out.Truncation = solved.Chain.States(), solved.Residual, solved.Cut
	out.Exact, out.Chain = solved.Error <= joint.ExactError, m.labelledChain(solved.Chain)
	if solved.Error > 0 {
		out.Facts = append(out.Facts, kind.Fact{Key: "truncationError", Label: "Relative error from truncation", Text: fmt.Sprintf("%.1e", solved.Error)})
	}
	if !out.Exact {
		out.Warnings = append(out.Warnings, fmt.Sprintf("the joint chain is cut off at %d states, so the results may be off by about %.2g%%; to do better, %s",
			out.States, 100*solved.Error, adviceForStates(r)))
	}
	measured := m.jointMeasures(solved, first)
	for i := range m.tasks {
		if at := &measured.tasks[i]; m.tasks[i].spawns() && math.IsNaN(at.response) {
			if at.response, err = solved.Completion(ctx, first[i], options); err != nil {
				return nil, err
			}
		}
	}
	return measured, nil
}

func jointOptions(r kind.Request) joint.Options {
	return joint.Options{MaxStates: r.MaxStates, Thrifty: r.Method == "", Progress: r.Progress}
}

// checkMarkovian refuses a model in which not all times are made of exponential phases.
func (m *model) checkMarkovian() *kind.Refusal {
	if m.cpu == roundRobin {
		return &kind.Refusal{
			Place: m.cpuPlace, Reason: "a Markov chain cannot have the fixed quantum of round robin",
			Advice: adviceToRun + `; cpu = "shared" is the limit of a short quantum, and can be solved`,
		}
	}
	for _, t := range m.tasks {
		for i, c := range t.calls {
			if c.time.Shape == kind.Constant || c.time.Shape == kind.Uniform {
				return &kind.Refusal{
					Place: c.place, Advice: adviceToRun,
					Reason: fmt.Sprintf("a Markov chain needs exponential, Erlang or hyperexponential times, but call %d of %s takes %s", i+1, t.name, c.time),
					Marks:  []kind.Mark{{Element: CallElement(t.name, i), Lines: []string{"no exponential phases"}, Alarm: true}},
				}
			}
		}
	}
	return nil
}

// jointSystem numbers the calls of all tasks in a row, and gives the number of each task's first.
func (m *model) jointSystem() (system *joint.System, first []int) {
	system = &joint.System{Blocks: len(m.blocks), Shared: m.cpu == sharedCPU}
	for _, t := range m.tasks {
		start := len(system.Calls)
		first = append(first, start)
		if source := (joint.Source{Call: start, Rate: t.rate}); t.isSync {
			system.Closed = append(system.Closed, source)
		} else {
			system.Open = append(system.Open, source)
		}
		system.Calls = append(system.Calls, make([]joint.Call, len(t.calls))...)
		var held []int // by the task while it comes to a call; a spawned chain holds nothing
		for i, c := range t.calls {
			step := &system.Calls[start+i]
			step.Block, step.Service, step.Next = c.block, c.time, joint.None
			if !c.isSpawned {
				step.Held = slices.DeleteFunc(slices.Clone(held), func(b int) bool { return b == c.block })
				held = slices.DeleteFunc(append(slices.Clone(step.Held), c.block), func(b int) bool { return slices.Contains(c.releases, b) })
			}
			if c.spawn != none {
				step.Sends = append(step.Sends, start+c.spawn)
			}
			if c.next != none && t.calls[c.next].isSync {
				step.Next = start + c.next
			} else if c.next != none {
				step.Sends = append(step.Sends, start+c.next)
			}
		}
	}
	return system, first
}

func (m *model) jointMeasures(solved *joint.Result, first []int) *measures {
	out := m.newMeasures()
	for i := range m.tasks {
		t, at := &m.tasks[i], &out.tasks[i]
		calls := solved.Calls[first[i]:][:len(t.calls)]
		if t.isSync {
			at.throughput = calls[0].Throughput
		}
		for j, c := range calls {
			if at.calls[j].wait = c.Wait; m.cpu == sharedCPU {
				at.calls[j].service = c.Service
			}
		}
		// With one chain, spawned by the last sync call, all calls follow each other.
		if j := slices.IndexFunc(t.calls, func(c call) bool { return c.spawn != none }); j >= 0 && t.calls[j].next == none {
			at.response = 0
			for _, c := range at.calls {
				at.response += c.wait + c.service
			}
		}
	}
	return out
}

// chainRefusal words the errors that say what is wrong with the model.
func (m *model) chainRefusal(err error, r kind.Request) error {
	var (
		unstable *joint.UnstableError
		large    *joint.TooLargeError
	)
	switch {
	case errors.As(err, &unstable):
		return m.unstable(overload{block: unstable.Block, load: unstable.Load})
	case errors.As(err, &large):
		refusal := &kind.Refusal{Reason: fmt.Sprintf("the joint chain needs more than %d states", large.Limit), Advice: adviceForStates(r) + ", or " + adviceToRun}
		if large.Block != joint.None {
			refusal.Reason += fmt.Sprintf(" (the longest queue is that of %s)", m.blocks[large.Block].name)
		}
		return refusal
	case errors.Is(err, chain.ErrInaccurate):
		return &kind.Refusal{Reason: err.Error(), Advice: adviceToRun}
	}
	return err
}

func adviceForStates(r kind.Request) string {
	if r.Method == "" {
		return "ask for --method chain, which goes up to --max-states"
	}
	return "raise the limit with --max-states"
}

// labelledChain gives the chain for export. A block's variables are its queue, whether it is taken, and the call that it
// serves, counted from 1 through all tasks.
func (m *model) labelledChain(c *joint.Chain) chain.Labelled {
	out := chain.Labelled{Chain: c.Chain, Time: chain.Continuous}
	for b := range m.blocks {
		at := &m.blocks[b]
		taken := func(state int) int {
			if c.Taken(state, b) {
				return 1
			}
			return 0
		}
		out.Variables = append(out.Variables,
			chain.Variable{Name: at.name + ".taken", In: taken},
			chain.Variable{Name: at.name + ".call", In: func(state int) int { return c.Serving(state, b) + 1 }})
		out.Rewards = append(out.Rewards, chain.Reward{Name: at.name + utilisationSuffix, In: func(state int) float64 { return float64(taken(state)) }})
		if len(at.asyncCalls) > 0 {
			out.Variables = append(out.Variables, chain.Variable{Name: at.name + ".queue", In: func(state int) int { return c.Queued(state, b) }})
			out.Rewards = append(out.Rewards, chain.Reward{Name: at.name + asyncQueueSuffix, In: func(state int) float64 { return float64(c.Queued(state, b)) }})
		}
	}
	return out
}

package asd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

const adviceToRun = "use run, which simulates any architecture"

// A solver is a method. It adds to the solution what only it knows, and fails with a refusal where it does not apply.
type solver func(m *model, ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error)

var solvers = map[string]solver{
	byBlock:       (*model).solveBlock,
	byChain:       (*model).solveChain,
	byPropagation: (*model).solvePropagation,
	byForwarding:  (*model).solveForward,
}

// Solve takes by default the first method that applies of one block, the joint chain and propagation.
func (m *model) Solve(ctx context.Context, r kind.Request) (*kind.Solution, error) {
	if r.Progress == nil {
		r.Progress = func(kind.Progress) {}
	}
	doubtful, err := m.checkStability(ctx, r)
	if err != nil {
		return nil, err
	} else if m.cpu == roundRobin {
		return nil, &kind.Refusal{Place: m.cpuPlace, Reason: "no method solves round robin",
			Advice: adviceToRun + `; cpu = "shared" is its limit for a short quantum and no switch cost`}
	}
	methods := []string{byBlock, byChain, byPropagation}
	if r.Method != "" {
		methods = []string{r.Method}
	}
	var refusals []*kind.Refusal
	for _, method := range methods {
		out, err := m.solveBy(ctx, method, r)
		if refusal, isRefusal := errors.AsType[*kind.Refusal](err); isRefusal && !isUnstable(refusal) {
			refusals = append(refusals, refusal)
			continue
		} else if err != nil {
			return nil, err
		} else if m.extreme != nil {
			return nil, m.extreme
		}
		if r.Method == "" {
			out.Notes = slices.Insert(out.Notes, 0, whyChosen(method, refusals))
		}
		if !out.Exact {
			out.Warnings = append(m.caveats(method, doubtful), out.Warnings...)
		}
		return out, nil
	}
	return nil, refuseAll(refusals)
}

func (m *model) solveBy(ctx context.Context, method string, r kind.Request) (*kind.Solution, error) {
	solve, exists := solvers[method]
	if !exists {
		return nil, fmt.Errorf("there is no method %q", method)
	}
	out := &kind.Solution{Method: method, Exact: method == byBlock || method == byChain}
	solved, err := solve(m, ctx, r, out)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	for i, t := range m.tasks {
		if sum := solved.pathTime(m, i) + solved.tasks[i].throughput; !numeric.IsFinite(sum) {
			return nil, &kind.Refusal{Place: t.place, Reason: fmt.Sprintf("the results of %s are beyond the range of floating-point numbers", t.name), Advice: "choose another unit of time"}
		}
	}
	m.report(solved, out)
	return out, nil
}

// whyChosen words the choice of a method, given the refusals of those before it.
func whyChosen(method string, before []*kind.Refusal) string {
	switch method {
	case byBlock:
		return "async calls come as Poisson streams and sync calls wait at no more than one block, so each block was solved exactly"
	case byChain:
		return before[0].Reason + "; so the joint chain was solved"
	}
	return before[1].Reason + "; so propagation was used"
}

// refuseAll joins the refusals of the methods that were tried.
func refuseAll(refusals []*kind.Refusal) *kind.Refusal {
	if len(refusals) == 1 {
		only := *refusals[0]
		only.Advice = cmp.Or(only.Advice, "leave the choice of the method open, or "+adviceToRun)
		return &only
	}
	all := &kind.Refusal{Advice: adviceToRun}
	var reasons []string
	for _, r := range refusals[1:] { // the chain can do all that one block can
		reasons = append(reasons, r.Reason)
		all.Place = cmp.Or(all.Place, r.Place)
		if all.Marks == nil {
			all.Marks = r.Marks
		}
	}
	all.Reason = "no method applies: " + strings.Join(slices.Compact(reasons), "; and ")
	return all
}

// caveats returns the warnings that go with an approximation.
func (m *model) caveats(method string, doubtful []string) []string {
	warnings := []string{fmt.Sprintf("the method %s approximates; use compare to check it against a run", method)}
	if doubtful != nil {
		warnings = append(warnings, fmt.Sprintf("%s may be unstable: handlers there wait for blocks below, and no exact method tells for how long", words.Listed(doubtful)))
	}
	if method != byPropagation {
		return warnings
	}
	if first, second, b := m.sharedLink(); b != none {
		warnings = append(warnings, fmt.Sprintf("tasks share several blocks (%s and %s both use %s and %s): propagation takes forwarded calls as Poisson, "+
			"and has been found 12 to 18%% low on the times of async calls in such a topology; the method forwarding is closer there",
			m.tasks[first].name, m.tasks[second].name, m.blocks[m.blocks[b].parent].name, m.blocks[b].name))
	}
	var syncTasks []string
	for _, t := range m.tasks {
		if t.isSync {
			syncTasks = append(syncTasks, t.name)
		}
	}
	if len(syncTasks) > 1 {
		warnings = append(warnings, fmt.Sprintf("there are several sync tasks (%s), which take turns: propagation approximates how they depend on each other", words.Listed(syncTasks)))
	}
	return warnings
}

// sharedLink finds two tasks that can be under way together, and both use a block and its parent; or the block none.
// A task's blocks are connected, so two that share several blocks share such a pair.
func (m *model) sharedLink() (first, second, child int) {
	type users struct{ plain, queueing int } // a task without async calls and one with them, from 1
	byLink := make([]users, len(m.blocks))
	for i := range m.tasks {
		t := &m.tasks[i]
		visited, queues := t.visitedBlocks(), !t.isSync || t.spawns()
		for _, b := range visited {
			if _, hasParent := slices.BinarySearch(visited, m.blocks[b].parent); !hasParent {
				continue
			}
			switch u := &byLink[b]; {
			case u.queueing > 0:
				return u.queueing - 1, i, b
			case queues && u.plain > 0:
				return u.plain - 1, i, b
			case queues:
				u.queueing = i + 1
			default:
				u.plain = i + 1
			}
		}
	}
	return none, none, none
}

// visitedBlocks lists the blocks that a task calls, in increasing order.
func (t *task) visitedBlocks() []int {
	blocks := make([]int, len(t.calls))
	for i, c := range t.calls {
		blocks[i] = c.block
	}
	slices.Sort(blocks)
	return slices.Compact(blocks)
}

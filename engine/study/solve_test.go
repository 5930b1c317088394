package study

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"sojourn/engine"
)

// The chain leaves Start for Low with the probability p, and for High otherwise. It then goes to and fro for ever,
// and so has the mean reward 1.5 or 3.5 - 2*shift. Its mean Even is 0.5 in both classes.
const fork = `kind = "markov"
initial = "Start"
parameters = { p = 0.25, shift = 0 }
states = [
  { name = "Start", rewards = { r = 0, e = 0 } },
  { name = "Low", rewards = { r = 1, e = 0 } }, { name = "Low2", rewards = { r = 2, e = 1 } },
  { name = "High", rewards = { r = "3 - 2*shift", e = 0 } }, { name = "High2", rewards = { r = "4 - 2*shift", e = 1 } },
]
transitions = [
  { from = "Start", to = "Low", rate = "p" }, { from = "Start", to = "High", rate = "1 - p" },
  { from = "Low", to = "Low2", rate = 1 }, { from = "Low2", to = "Low", rate = 1 },
  { from = "High", to = "High2", rate = 1 }, { from = "High2", to = "High", rate = 1 },
]
measures = [{ name = "Mean", type = "time-average", reward = "r" }, { name = "Even", type = "time-average", reward = "e" }]
`

func forkSweep(t *testing.T, solve Solving) Sweep {
	t.Helper()
	model := loadFile(t, filepath.Join(t.TempDir(), "fork.toml"), fork)
	return Sweep{Model: model, Plan: Plan{Seed: 1, Vary: []Axis{{"shift", "0,1"}}, Solve: solve}}
}

// fromManifest computes points as a task on a cluster does, which knows only the folder.
type fromManifest struct{}

func (fromManifest) Execute(ctx context.Context, folder string, missing []int) error {
	return Work(ctx, folder, missing, 1)
}

func TestTasksSolveAndVerdictsHoldInEveryClass(t *testing.T) {
	s := forkSweep(t, SolveOnly)
	s.Executor, s.Plan.Requirements = fromManifest{}, []engine.Requirement{{Name: "Mean", Op: engine.Below, Bound: 3.2}}
	points, _ := runSweep(t, s)
	for i, want := range []struct {
		mean float64
		is   Feasibility
	}{{0.25*1.5 + 0.75*3.5, Undecided}, {1.5, Feasible}} {
		if got, _ := points[i].Value("Mean"); !(math.Abs(got-want.mean) < 1e-12) || points[i].Feasibility != want.is || points[i].Report.Steps != 0 {
			t.Errorf("point %d has the mean %v and is %s, want %+v", i, got, points[i].Feasibility, want)
		}
	}
}

func TestARunIsHeldAgainstItsOwnClass(t *testing.T) {
	points, summary := runSweep(t, forkSweep(t, SolveToo))
	isAgreed := func(c engine.Comparison) bool { return c.Name == "Mean" && c.Agreement == engine.Agrees }
	if summary.Disagreeing != 0 || !slices.ContainsFunc(points[0].Comparisons(), isAgreed) {
		t.Errorf("%s\n%+v", summary.Conclusion(), points[0].Comparisons())
	}
}

func TestOnlyTheSolverThatIsUsedNamesTheStore(t *testing.T) {
	plain := Plan{Seed: 1, Vary: []Axis{{"K", "1,2"}}}
	idle, solving := plain, plain
	idle.Method, solving.Solve = "chain", SolveToo
	if folder := DefaultFolder("m.poosl", plain); folder != DefaultFolder("m.poosl", idle) || folder == DefaultFolder("m.poosl", solving) {
		t.Error("the folder does not follow the use of the solver")
	}
}

func TestACommentInATOMLModelKeepsItsPoints(t *testing.T) {
	s := forkSweep(t, SolveOnly)
	runSweep(t, s)
	s.Model = loadFile(t, s.Model.Path(), "# A fork.\n"+fork+"[[requirement]]\nname = \"Mean\"\n")
	st, err := s.Stored()
	if must(t, err); st.Done() != 2 {
		t.Errorf("%d points are left", st.Done())
	}
}

func TestTruthsLeaveOutWhatDependsOnTheClass(t *testing.T) {
	truths, notes, err := Truths(t.Context(), forkSweep(t, "").Model, engine.Options{Seed: 1}, engine.SolveOptions{})
	if must(t, err); len(truths) != 1 || truths[0].Name != "Even" || math.Abs(truths[0].Value-0.5) > 1e-12 || len(notes) != 1 {
		t.Errorf("got %v and the notes %q", truths, notes)
	}
}

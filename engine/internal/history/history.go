// Package history lets a run go back to an earlier step.
//
// A run is deterministic, so any step can be reached from a clone of an earlier state, by taking the steps again.
// A [Timeline] keeps such checkpoints (checkpoints.go), and the user's edits and choices, which it repeats at their steps.
// The host sees to it that a replay reads the same, and writes nothing twice.
//
// When a checkpoint is taken depends on wall time, but no state that it leads to does.
package history

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"sojourn/engine/debug"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/ports"
	"sojourn/engine/internal/scenario"
	"sojourn/engine/internal/sim"
)

// A State is a run at one step, with what else depends on the steps so far.
type State struct {
	Sim      *sim.Run
	Searches []*scenario.Search // some may be nil

	repeated int  // interventions
	busy     bool // within a step, where a debugger can rest
}

func (s *State) clone() (*State, int64) {
	run, bytes := s.Sim.Clone()
	clone := &State{Sim: run, Searches: slices.Clone(s.Searches), repeated: s.repeated}
	var glass *peek.Glass
	for i, search := range s.Searches {
		if search == nil {
			continue
		}
		if glass == nil {
			glass = peek.NewGlass(&run.Machine)
		}
		clone.Searches[i] = search.Clone(run, glass)
	}
	return clone, bytes
}

func (s *State) isBetweenSteps() bool { return !s.busy && s.Sim.Stop == sim.Running }

// An intervention is something that the user did when the run had taken so many steps.
type intervention struct {
	step int64
	kind interventionKind
	do   func(*sim.Run) error
}

type interventionKind uint8

const (
	edit    interventionKind = iota
	choice                   // it is the next step
	setting                  // it changes what is measured and not the model, and may let a run that is accurate go on
	refused                  // it gave an error, and is repeated in case it left a trace
)

func (k interventionKind) fits(run *sim.Run) bool {
	return run.Stop == sim.Running || run.Stop == sim.Accurate && k == setting
}

// A Timeline is the past of a run, and the future that it has already seen.
type Timeline struct {
	mutex   sync.Mutex // for Interrupt, which reads the next two
	present *State
	working *State // the copy that is being replayed

	checkpoints   checkpoints
	interventions []intervention
	stride        int64 // steps between two looks at the clock
	obstacle      error // why there are no checkpoints, or none of the start
	overwritten   []string
	furthest      frontier
}

// A frontier is the furthest that the run has come.
type frontier struct {
	step              int64
	time              float64
	host              *host.Host // with the adapters as they were there; nil if the run has not gone back from it
	adapters          []ports.Adapter
	concluded, closed bool
}

var (
	errNotKept = errors.New("this run keeps no history, so it cannot go back")
	errNetwork = errors.New("this run cannot go back: the model has used a socket, and what a peer sent or received cannot be repeated")
	errNoStart = errors.New("this run cannot go back, since it has not begun")
)

// New returns the timeline of a run that is not built yet. It keeps checkpoints within a budget of bytes, or none if that is 0.
func New(run *sim.Run, budget int64) *Timeline {
	t := &Timeline{present: &State{Sim: run}, checkpoints: checkpoints{budget: budget}, stride: 1, obstacle: errNoStart}
	if budget == 0 {
		t.obstacle = errNotKept
	}
	return t
}

// Begin takes the first checkpoint, once the run is built.
func (t *Timeline) Begin(searches []*scenario.Search) {
	t.present.Searches = searches
	if t.noteNetwork(); t.checkpoints.budget > 0 && t.present.isBetweenSteps() {
		t.obstacle = nil
		t.checkpoints.add(t.present, 0)
	}
}

// Present returns the state that the run is in.
func (t *Timeline) Present() *State { return t.present }

// Interrupt may be called from any goroutine. It reaches the run, and a replay that is going on.
func (t *Timeline) Interrupt() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.present.Sim.Interrupted.Store(true)
	if t.working != nil {
		t.working.Sim.Interrupted.Store(true)
	}
}

// Advance takes up to so many steps, as [sim.Run.Advance] does.
func (t *Timeline) Advance(steps int64) {
	s := t.present
	if t.checkpoints.budget == 0 {
		t.step(s, steps)
		return
	}
	for more := true; more; {
		stride, start := min(steps, t.stride), time.Now()
		steps -= stride
		more = t.step(s, stride) && steps > 0
		if s != t.present { // the run has gone back from within the step
			return
		}
		t.spend(stride, time.Since(start))
	}
}

// spend accounts for a stretch of steps, and takes a checkpoint if they have paid for one.
func (t *Timeline) spend(steps int64, elapsed time.Duration) {
	if elapsed > leastSpacing {
		t.stride = max(1, steps/2)
	} else if steps == t.stride && elapsed < leastSpacing/4 {
		t.stride *= 2
	}
	if t.noteNetwork(); t.checkpoints.budget == 0 {
		return
	}
	s := t.present
	if t.checkpoints.isDue(s, elapsed) && s.isBetweenSteps() {
		t.checkpoints.add(s, s.Sim.Steps)
	}
	if t.checkpoints.shortenTape(s) {
		t.obstacle = errors.New("this run cannot go back further: the model has read more from files than is kept for a replay")
	}
}

func (t *Timeline) noteNetwork() {
	if t.checkpoints.budget > 0 && t.present.Sim.Host().UsedNetwork() {
		t.checkpoints, t.obstacle = checkpoints{}, errNetwork
	}
}

// step takes a state so many steps on, with the interventions on the way, and reports whether it can take more.
func (t *Timeline) step(s *State, steps int64) (more bool) {
	s.busy = true
	defer func() { s.busy = false }()
	run := s.Sim
	for first := true; ; first = false {
		before, stretch := run.Steps, steps
		var next *intervention
		if s.repeated < len(t.interventions) && t.interventions[s.repeated].kind.fits(run) {
			next = &t.interventions[s.repeated]
			stretch = min(steps, next.step-before)
		}
		isDue := next != nil && next.step == before
		switch {
		case isDue && (next.kind != choice || steps > 0 && !run.Held()):
			s.repeated++
			_ = next.do(run) // it gives what it gave the first time
		case first || steps > 0 && !run.Held() && run.Stop == sim.Running:
			if run.Advance(stretch); run.Steps < before+stretch {
				return false
			}
		default:
			return run.Stop == sim.Running && !run.Held()
		}
		steps -= run.Steps - before
	}
}

// Intervene makes an edit, or else takes a chosen step, now and in every replay. That drops the future, unless it fails.
// Rewind is then told so, and returns the names of further output that holds dropped steps.
func (t *Timeline) Intervene(do func(*sim.Run) error, isEdit bool, rewind func() []string) error {
	if isEdit {
		return t.intervene(do, edit, rewind)
	}
	return t.intervene(do, choice, rewind)
}

// Adjust is Intervene for a change to what is measured, which does not mark the run.
func (t *Timeline) Adjust(do func(*sim.Run) error) error {
	return t.intervene(do, setting, func() []string { return nil })
}

func (t *Timeline) intervene(do func(*sim.Run) error, kind interventionKind, rewind func() []string) error {
	s := t.present
	switch {
	case s.busy:
		return errors.New("the run rests within a step; finish that step first")
	case !kind.fits(s.Sim):
		return errors.New("the run has ended; step back first")
	case s.Sim.Steps < t.furthest.step || s.repeated < len(t.interventions):
		trial, _ := s.Sim.Clone()
		if err := do(trial); err != nil {
			return err
		}
	}
	t.overwritten = append(t.overwritten, rewind()...)
	t.dropFuture()
	index := s.repeated
	t.interventions = append(t.interventions, intervention{s.Sim.Steps, kind, do})
	s.repeated, s.busy = index+1, true
	err := do(s.Sim)
	if s.busy = false; err != nil && s == t.present {
		t.interventions[index].kind = refused
	}
	return err
}

func (t *Timeline) dropFuture() {
	s := t.present
	t.interventions, t.furthest = slices.Delete(t.interventions, s.repeated, len(t.interventions)), frontier{}
	t.checkpoints.dropAfter(s)
	t.overwritten = append(t.overwritten, s.Sim.Host().DropFuture()...)
	slices.Sort(t.overwritten)
	t.overwritten = slices.Compact(t.overwritten)
}

// Doubt says which output no longer matches the run, or is "".
func (t *Timeline) Doubt() string {
	const mostNames = 4
	if len(t.overwritten) == 0 {
		return ""
	}
	names := strings.Join(t.overwritten[:min(mostNames, len(t.overwritten))], ", ")
	if len(t.overwritten) > mostNames {
		names += " and more"
	}
	return "the run was changed after stepping back, but what the dropped steps wrote cannot be taken back: it is still in " + names
}

// Past says where SeekStep can go.
func (t *Timeline) Past() debug.Past {
	t.noteNetwork()
	run := t.present.Sim
	past := debug.Past{Earliest: run.Steps, Furthest: max(run.Steps, t.furthest.step), FurthestTime: max(run.Now, t.furthest.time)}
	if len(t.checkpoints.list) > 0 {
		past.Earliest = t.checkpoints.list[0].Sim.Steps
	}
	if past.Obstacle = t.Doubt(); t.obstacle != nil && !errors.Is(t.obstacle, errNoStart) {
		past.Obstacle = strings.TrimSuffix(t.obstacle.Error()+"; "+past.Obstacle, "; ")
	}
	for _, i := range t.interventions {
		past.Steered, past.Altered = past.Steered || i.kind == choice, past.Altered || i.kind == edit
	}
	return past
}

// noteFrontier brings the frontier up to date, and reports whether the run is there.
func (t *Timeline) noteFrontier() bool {
	run := t.present.Sim
	if run.Steps > t.furthest.step {
		t.furthest = frontier{step: run.Steps}
	}
	t.furthest.time = max(t.furthest.time, run.Now)
	if run.Steps < t.furthest.step || run.Host().IsBehind() {
		return false
	}
	t.furthest.host, t.furthest.adapters = run.Host().Clone(), nil
	for _, adapter := range run.Adapters() {
		t.furthest.adapters = append(t.furthest.adapters, adapter.Clone(t.furthest.host, new(run.Now)))
	}
	return true
}

// Conclude runs the model's code after the end. What that writes is written only the first time that the run ends there.
func (t *Timeline) Conclude(work func()) {
	isFirst := t.noteFrontier() && !t.furthest.concluded
	t.furthest.concluded = t.furthest.concluded || isFirst
	t.present.Sim.Host().Aside(isFirst, work)
}

// Close closes the ports as they were at the furthest step, since their files hold the output up to there.
func (t *Timeline) Close() error {
	var errs []error
	if t.noteFrontier(); !t.furthest.closed && t.furthest.host != nil {
		t.furthest.closed = true
		t.furthest.host.Aside(true, func() {
			for _, adapter := range t.furthest.adapters {
				errs = append(errs, adapter.Close())
			}
		})
	}
	return errors.Join(append(errs, t.present.Sim.Host().Close())...)
}

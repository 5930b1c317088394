package desktop

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"sojourn/app/desktop/internal/studyview"
	"sojourn/app/internal/numeral"
	"sojourn/app/internal/sweep"
	"sojourn/engine"
	"sojourn/engine/guard"
	"sojourn/engine/study"
)

const (
	cannotStart = "Cannot start the study"
	// mostPoints bounds the window's memory, as it holds every point of the study on show.
	mostPoints = 200_000
)

// sweeping is a study that runs.
type sweeping struct {
	studyview.Outcome          // as the window last took it
	key               storeKey // what it was started for
	cancel            func()
	began             time.Time

	mu     sync.Mutex
	latest studyview.Outcome // its points are only ever appended to
	ahead  []study.Point     // stored ones, of which some may lie beyond the latest
}

func (r *sweeping) update(change func(*studyview.Outcome)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.latest)
}

func (r *sweeping) take() {
	r.update(func(o *studyview.Outcome) {
		r.Parameters, r.Progress, r.Summary = o.Parameters, o.Progress, o.Summary
		if n := len(o.Points); n > 0 {
			r.ahead = slices.DeleteFunc(r.ahead, func(p study.Point) bool { return p.Index <= o.Points[n-1].Index })
		}
		if len(o.Points)+len(r.ahead) > len(r.Points) {
			r.Points = append(slices.Clip(o.Points), r.ahead...)
		}
	})
	r.Elapsed = time.Since(r.began)
}

// changesIn says how a sweep differs from the one that runs, or returns "". Other requirements need no other runs.
func (r *sweeping) changesIn(s study.Sweep) string {
	switch {
	case !sameText(s.Model, r.key.model):
		return modelChanged
	case filepath.Base(s.Folder) != filepath.Base(r.key.folder):
		return planChanged
	}
	return ""
}

func (r *sweeping) run(ctx context.Context, s study.Sweep) (err error) {
	st, err := s.Prepare()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	if err := checkSize(st); err != nil {
		return err
	}
	r.update(func(o *studyview.Outcome) {
		o.Parameters, o.Progress = st.Parameters(), study.Progress{Done: st.Done(), Resumed: st.Done(), Total: st.Len()}
	})
	looking, stopLooking := context.WithCancel(ctx)
	defer stopLooking()
	go guard.Do(func() { r.lookAhead(looking, s.Folder) })
	summary, err := st.Run(ctx, func(p study.Point) error {
		r.update(func(o *studyview.Outcome) { o.Points = append(o.Points, p) })
		return nil
	}, func(p study.Progress) { r.update(func(o *studyview.Outcome) { o.Progress = p }) })
	if r.update(func(o *studyview.Outcome) { o.Summary = summary }); errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

// lookAhead fetches the points that wait in the store for their turn, so that one slow point does not hide all later ones.
// It rests ten times as long as it reads.
func (r *sweeping) lookAhead(ctx context.Context, folder string) {
	for rest := time.Second; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(rest):
		}
		var isBehind bool
		if r.update(func(o *studyview.Outcome) { isBehind = o.Progress.Done > len(o.Points)+len(r.ahead) }); !isBehind {
			continue
		}
		began := time.Now()
		if st, err := study.Stored(folder); err == nil { // else they come in their turn
			var stored studyview.Outcome
			if errors.Join(readPoints(st, &stored), st.Close()) == nil {
				r.update(func(*studyview.Outcome) { r.ahead = stored.Points })
			}
		}
		rest = max(time.Second, 10*time.Since(began))
	}
}

func checkSize(st *study.Study) error {
	if st.Len() > mostPoints {
		return fmt.Errorf("the window holds at most %s points, and this study has %s: choose Export > Copy Command Line, and run that",
			numeral.Grouped(mostPoints), numeral.Grouped(int64(st.Len())))
	}
	return nil
}

// sweep returns the study on show as it would be run now, for the text as it was last analysed.
func (w *window) sweep() study.Sweep { return w.sweepAt(home{w.doc.Path(), w.studies.shown}, w.plan()) }

func (w *window) sweepAt(h home, plan study.Plan) study.Sweep {
	model, _ := w.doc.Known()
	plan = sweep.WithSaved(plan, h.path, w.soundProbes(), w.doc.Requirements())
	plan.Name = h.name
	return study.Sweep{Model: model, Plan: plan, Folder: study.DefaultFolder(h.path, plan), Options: engine.Options{WorkDir: w.workDir()}}
}

func (w *window) sweepOnShow() *sweeping {
	if r := w.studies.running; r != nil && r.Plan.Name == w.studies.shown {
		return r
	}
	return nil
}

// outcome returns what there is of the study on show.
func (w *window) outcome() studyview.Outcome {
	if r := w.sweepOnShow(); r != nil {
		return r.Outcome
	}
	store := &w.studies.store
	o := store.outcome
	if store.failure.err != nil && store.failure.key == store.readFor {
		o.Fault = sentence(store.failure.err)
	}
	return o
}

// canSweep is true too of a model that cannot be simulated, if the study only solves.
func (w *window) canSweep() bool {
	return w.runnable() || w.solvable() && w.plan().Solve == study.SolveOnly
}

func (w *window) canStartStudy() bool {
	if !w.inStudy() || !w.canSweep() || w.studies.running != nil {
		return false
	}
	o := w.outcome()
	return !isBlank(w.plan()) && (!o.IsComplete() || o.Outdated != "" || w.studies.store.isReading)
}

// startStudy goes on from the stored points. It gives them up only after the view has said that they are outdated.
func (w *window) startStudy() {
	if !w.inStudy() || !w.commitFields(cannotStart) || !w.canStartStudy() {
		return
	}
	w.Canvas().Unfocus() // a blinking caret would repaint the window
	s, store := w.sweep(), &w.studies.store
	s.Fresh = store.isStale && !store.isReading && !store.outcome.IsComplete() // a finished sweep is moved aside
	ctx, cancel := context.WithCancel(context.Background())
	r := &sweeping{Outcome: studyview.Outcome{Plan: s.Plan, Running: true}, key: keyOf(s), cancel: cancel, began: time.Now()}
	if o := store.outcome; o.Outdated == "" && !store.isReading { // the points stay on show while they are read again
		r.latest, r.ahead = studyview.Outcome{Parameters: o.Parameters, Progress: o.Progress}, slices.Clone(o.Points)
		r.latest.Progress.Resumed = o.Progress.Done
		r.take()
	}
	w.studies.running = r
	store.readFor, store.isReading, store.reads = r.key, false, store.reads+1
	store.inTurn(func() func() {
		defer cancel()
		err := guard.Try(func() error { return r.run(ctx, s) })
		return func() { w.endSweep(r, err) }
	}, w.post)
	w.refreshStudy()
	w.followSweep(r)
}

func (w *window) followSweep(r *sweeping) {
	w.later(frameInterval(time.Since(r.began)), func() {
		if w.studies.running == r {
			r.take()
			w.refreshStudy()
			w.refreshControls()
			w.followSweep(r)
		}
	})
}

// endSweep has the store read again, since the plan may have changed meanwhile.
func (w *window) endSweep(r *sweeping, err error) {
	s := &w.studies
	if s.running != r || w.closed {
		return
	}
	r.take()
	r.Running, r.Stopping = false, false
	if w.sweepOnShow() != nil {
		s.store.outcome, s.store.readFor = r.Outcome, storeKey{}
	}
	s.running, s.store.failure = nil, failure{}
	if err != nil && !errors.As(err, new(*study.ChangedError)) { // which the view tells in its own words
		s.store.failure = failure{r.key, err}
		if !w.inStudy() || s.shown != r.Plan.Name {
			w.browser.Refuse(fmt.Errorf("the study %s has ended: %w", r.Plan.Name, err))
		}
	}
	w.followStudies()
	w.refreshControls()
}

func (w *window) stopStudy() {
	w.studies.running.Stopping = true
	w.studies.running.cancel()
	w.refreshStudy()
	w.refreshControls()
}

// abandonSweep stops any study that runs, and does not wait for it. Its finished points are on disk.
func (w *window) abandonSweep() {
	if s := &w.studies; s.running != nil {
		s.running.cancel()
		s.running, s.store.readFor = nil, storeKey{}
	}
}

package desktop

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"sojourn/app/desktop/internal/studyview"
	"sojourn/app/internal/sweep"
	"sojourn/engine"
	"sojourn/engine/guard"
	"sojourn/engine/study"
)

// store is what the window knows of the points on disk.
type store struct {
	outcome   studyview.Outcome // of the study on show
	isStale   bool              // the folder itself holds points of another model
	readFor   storeKey
	isReading bool
	reads     int // begun so far; only the latest counts
	failure   failure
	homes     map[string]home // by study, so that its points can follow a new name or Save As
	busy      chan struct{}   // closed once all that writes has ended; nil before the first
}

// A home is the model's path and the study's name under which points were last kept.
type home struct{ path, name string }

// A storeKey holds everything that the reading of a store depends on.
type storeKey struct {
	model        *engine.Model
	plan, folder string
	rows         int64 // when their file was last written
}

func keyOf(s study.Sweep) storeKey {
	key := storeKey{model: s.Model, plan: sweep.Command("", s.Plan), folder: s.Folder}
	if info, err := os.Stat(s.Plan.Rows); err == nil {
		key.rows = info.ModTime().UnixNano()
	}
	return key
}

// A failure is why a study did not start or end well. It shows until the model or the plan changes.
type failure struct {
	key storeKey
	err error
}

func sentence(err error) string {
	return "The study has a fault: " + strings.TrimSuffix(err.Error(), ".") + "."
}

// inTurn does work that writes in the background, after all earlier such work, and then posts what that returns.
func (s *store) inTurn(work func() (then func()), post func(func())) {
	earlier, done := s.busy, make(chan struct{})
	s.busy = done
	go func() {
		if earlier != nil {
			<-earlier
		}
		then := work()
		close(done)
		post(then)
	}()
}

// carryPoints copies the points of each study that has moved. The old ones stay, for Undo and for the old file.
func (w *window) carryPoints() {
	s := &w.studies
	for _, plan := range w.doc.Studies() {
		was, now := s.store.homes[plan.Name], home{w.doc.Path(), plan.Name}
		if was != (home{}) && s.running != nil && s.running.Plan.Name == plan.Name {
			continue
		}
		if s.store.homes[plan.Name] = now; was == (home{}) || was == now {
			continue
		}
		from, to := w.sweepAt(was, plan).Folder, w.sweepAt(now, plan).Folder
		s.store.inTurn(func() func() {
			err := guard.Try(func() error { return copyFolder(from, to) })
			return func() {
				if s.store.readFor = (storeKey{}); err != nil {
					w.browser.Refuse(errors.New("the points of " + plan.Name + " stay in " + from + ": " + err.Error()))
				}
				w.refreshStudy()
			}
		}, w.post)
	}
}

// copyFolder copies all or nothing, and only to a place that is free.
func copyFolder(from, to string) error {
	_, errFrom := os.Stat(from)
	if _, errTo := os.Stat(to); errFrom != nil || errTo == nil {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(to), ".copy")
	if err != nil {
		return err
	}
	copied := filepath.Join(scratch, "points")
	if err = os.CopyFS(copied, os.DirFS(from)); err == nil {
		err = os.Rename(copied, to)
	}
	return errors.Join(err, os.RemoveAll(scratch))
}

// readStore reads the points of the study on show in the background, if its plan or the model has changed.
func (w *window) readStore() {
	store, s := &w.studies.store, w.sweep()
	key := keyOf(s)
	if r := w.sweepOnShow(); r != nil {
		r.Outdated = r.changesIn(s)
		return
	} else if key == store.readFor {
		return
	}
	store.readFor, store.isReading, store.reads = key, true, store.reads+1
	if !w.isStudySaved() {
		store.outcome, store.isReading = studyview.Outcome{}, false
		return
	}
	doc, read := w.doc, store.reads
	go func() {
		o, err := guard.Get(func() (studyview.Outcome, error) { return readOutcome(s) })
		w.post(func() {
			if w.doc == doc && read == store.reads && !w.closed {
				store.adopt(o, err)
				w.refreshStudy()
			}
		})
	}()
}

// adopt leaves the points of an earlier plan on show, as outdated, while the present plan has none.
func (s *store) adopt(o studyview.Outcome, err error) {
	s.isReading, s.isStale = false, o.Outdated != ""
	if len(o.Points) == 0 && len(s.outcome.Points) > 0 {
		o = s.outcome
		o.Outdated = planChanged
	}
	if o.Fault = ""; err != nil {
		o.Fault = sentence(err)
	}
	s.outcome = o
}

const (
	planChanged  = "the plan has changed"
	modelChanged = "the model has changed"
)

// readOutcome returns the stored points of a sweep, even if they are of another model. It computes none.
func readOutcome(s study.Sweep) (o studyview.Outcome, err error) {
	var st *study.Study
	var changed *study.ChangedError
	switch {
	case isBlank(s.Plan):
		return o, nil
	case s.Model.HasErrors() || s.Model.System() == nil:
		o.Outdated = "the model has errors now"
	default:
		if st, err = s.Stored(); errors.As(err, &changed) {
			o.Outdated, err = "there are changes in "+strings.Join(changed.Changes, ", "), nil
		} else if err != nil {
			o.Outdated = modelChanged
		}
	}
	if st == nil {
		var absent error
		if st, absent = study.Stored(s.Folder); absent != nil {
			return studyview.Outcome{}, err
		}
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	if tooLarge := checkSize(st); tooLarge != nil || st.Done() == 0 {
		return studyview.Outcome{}, cmp.Or(err, tooLarge)
	}
	unread := readPoints(st, &o)
	return o, cmp.Or(err, unread)
}

func readPoints(st *study.Study, o *studyview.Outcome) (err error) {
	o.Plan, o.Parameters, o.Progress = st.Plan(), st.Parameters(), study.Progress{Done: st.Done(), Total: st.Len()}
	o.Summary, err = st.Run(context.Background(), func(p study.Point) error {
		o.Points = append(o.Points, p)
		return nil
	}, nil)
	return err
}

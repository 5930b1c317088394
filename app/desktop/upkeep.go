package desktop

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"sojourn/app/desktop/internal/modal"
	"sojourn/editor/document"
	"sojourn/engine/guard"
)

const (
	typingPause   = 300 * time.Millisecond // after which the text is analysed
	recoveryDelay = time.Second            // the most work that a kill can cost
	diskInterval  = time.Second
)

// upkeep is the state of what the window does for a document unasked: analysing it, keeping a copy
// of unsaved work, and watching its files.
type upkeep struct {
	stop    func()
	changes int // counts those of every document

	analysing, analyseAgain     bool
	recoveryDue, recoveryFailed bool
}

// later calls f after a while, unless the document has been closed by then.
func (w *window) later(delay time.Duration, f func()) {
	doc := w.doc
	time.AfterFunc(delay, func() {
		w.post(func() {
			if w.doc == doc && !w.closed {
				f()
			}
		})
	})
}

// attend starts the upkeep of the document.
func (w *window) attend() {
	w.upkeep = upkeep{stop: w.doc.Listen(w.follow), changes: w.upkeep.changes}
	w.later(diskInterval, w.watchDisk)
}

// release lets go of a document whose work is saved or given up.
func (w *window) release() {
	if w.doc != nil {
		w.upkeep.stop()
		w.doc.DropRecovery(recoveryFolder())
	}
}

func (w *window) follow(e document.Event) {
	if len(e.Edits) > 0 || e.Layout {
		w.scheduleRecovery() // first, in case a view fails on this change
	}
	if e.Analysed {
		w.browser.Update()
	} else {
		w.browser.Edited()
	}
	if len(e.Edits) > 0 || e.Layout {
		w.upkeep.changes++
		w.scheduleAnalysis()
	}
	altered := len(e.Edits) > 0 && !e.Aside
	if altered {
		w.setSearch(nil)
	} else {
		w.showVerdicts()
	}
	w.followBreakpoints()
	if altered && w.run != nil {
		w.browser.Code.SetNext(nil)
		w.run.outdated = true
		w.results.showOutdated()
	}
	if e.Analysed || e.Layout {
		w.checkProbes()
		w.followProbes()
		w.results.listProblems(w.doc)
		w.results.refresh()
		w.followStudies()
	}
	if w.solving.attempt != nil || e.Analysed {
		w.refreshSolution()
	}
	w.refreshControls()
}

// scheduleAnalysis waits for a pause in typing, but not after drawing.
func (w *window) scheduleAnalysis() {
	changes, delay := w.upkeep.changes, time.Duration(0)
	if w.browser.InCode() {
		delay = typingPause
	}
	w.later(delay, func() {
		if changes == w.upkeep.changes {
			w.analyse()
		}
	})
}

// analyse checks the text in the background, one version at a time.
func (w *window) analyse() {
	if w.upkeep.analysing {
		w.upkeep.analyseAgain = true
		return
	}
	w.upkeep.analysing, w.upkeep.analyseAgain = true, false
	doc, work := w.doc, w.doc.Analysis()
	go func() {
		adopt := func() {}
		guard.Do(func() { adopt = work() })
		w.post(func() {
			if w.doc != doc || w.closed {
				return
			}
			w.upkeep.analysing = false
			if adopt(); w.upkeep.analyseAgain {
				w.analyse()
			}
		})
	}()
}

func recoveryFolder() string {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	return filepath.Join(cache, "sojourn", "recovery")
}

// scheduleRecovery does not wait for a pause, or steady typing would never be kept.
func (w *window) scheduleRecovery() {
	if !w.upkeep.recoveryDue {
		w.upkeep.recoveryDue = true
		w.later(recoveryDelay, w.keepRecovery)
	}
}

func (w *window) keepRecovery() {
	err := guard.Try(func() error { return w.doc.WriteRecovery(recoveryFolder()) })
	if err != nil && !w.upkeep.recoveryFailed {
		w.browser.Refuse(fmt.Errorf("unsaved work would not survive a crash, so save often: %w", err))
	}
	w.upkeep.recoveryDue, w.upkeep.recoveryFailed = false, err != nil
}

// start offers any work that a killed or failed program left behind. Unless the user takes some, it opens path, if that is not "".
func (w *window) start(path string) {
	w.tellOfLastIncident(func() { w.offer(document.Recoverable(recoveryFolder()), path) })
}

func (w *window) offer(left []document.Recovery, path string) {
	if len(left) == 0 {
		if path != "" {
			w.load(path)
		}
		return
	}
	r, next := left[0], func() { w.offer(left[1:], path) }
	failed := func(err error) {
		w.dialogs.Ask("Cannot deal with the unsaved work", err.Error(), modal.Answer{Label: "OK", Do: next})
	}
	restore := func() {
		doc, err := r.Restore()
		if doc == nil {
			failed(err)
			return
		}
		w.setDocument(doc)
		w.keepRecovery() // says so if it cannot
	}
	discard := func() {
		if err := r.Discard(); err != nil {
			failed(err)
		} else {
			next()
		}
	}
	w.dialogs.Ask("Recover unsaved work?",
		fmt.Sprintf("Sojourn ended before your changes to %s were saved. It kept a copy on %s.", filepath.Base(r.Path), r.Time.Local().Format("2 January at 15:04")),
		modal.Answer{Label: "Recover", Do: restore}, modal.Answer{Label: "Discard", Do: discard}, modal.Answer{Label: "Not now", Do: next})
}

func changedText(paths []string) string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	return "Another program has changed " + strings.Join(names, " and ") + " on disk."
}

// watchDisk takes over what another program writes, and asks first if there are edits here.
func (w *window) watchDisk() {
	w.later(diskInterval, w.watchDisk)
	if w.dialogs.Showing() {
		return
	}
	if w.inStudy() && w.plan().Rows != "" {
		w.refreshStudy()
	}
	changed := w.doc.ChangedOnDisk()
	switch {
	case len(changed) == 0:
	case w.doc.Modified():
		// Both Enter and Escape keep the edits, since the question may catch someone typing.
		w.dialogs.Ask("Reload from disk?", changedText(changed)+" You have unsaved edits too. If you reload, Undo brings them back.",
			modal.Answer{Label: "Keep mine", Do: w.keepMine, Safe: true}, modal.Answer{Label: "Reload", Do: func() { w.reload(changed) }})
	default:
		w.reload(changed)
	}
}

func (w *window) keepMine() {
	w.doc.KeepMine()
	w.scheduleRecovery()
	w.refreshControls()
}

func (w *window) reload(changed []string) {
	if err := w.doc.Reload(); err != nil {
		w.keepMine()
		w.browser.Refuse(fmt.Errorf("%w; the window keeps what it had", err))
		return
	}
	w.analyse()
	w.browser.Inform(changedText(changed) + " It has been reloaded.")
}

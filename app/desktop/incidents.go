package desktop

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"sojourn/app/desktop/internal/modal"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/guard"
)

// An internal error is a panic, and is met at one of three depths.
//
// Background jobs, commands, answers and posted functions run under package guard. The job fails, and the window
// saves the work, tells the user and carries on. Any other panic on the UI's goroutine, as in a drag or a renderer,
// unwinds Fyne's loop, which cannot be entered again: the window saves the work and starts a new program, which tells the user.
// What Go cannot recover from, it writes to a file, which the next start finds beside the usual recovery copy.

const (
	internalError = "Sojourn had an internal error"
	noticeName    = "notice.txt" // what the next start is to tell
	fatalName     = "fatal.txt"  // where the runtime writes as it ends the program
	reportName    = "report.txt"
)

// incidents is what the window knows of its internal errors.
type incidents struct {
	stopWatching func()
	told         map[string]bool // by cause
	isTelling    bool
	reminded     time.Time
}

func incidentFolder() string { return filepath.Join(filepath.Dir(recoveryFolder()), "errors") }

// guardAll has the window hear of every panic that is caught, and catches those of posted functions.
func (w *window) guardAll(post func(func())) {
	w.incidents.told = make(map[string]bool)
	w.post = func(f func()) { post(func() { guard.Do(f) }) }
	w.incidents.stopWatching = guard.Watch(func(p *guard.Panic) {
		go w.post(func() { w.survive(p) }) // the panic may be on the UI's own goroutine
	})
}

// survive has one dialog for each cause, since one that comes with every frame would leave no moment to save.
func (w *window) survive(p *guard.Panic) {
	in := &w.incidents
	switch {
	case w.closed || in.isTelling: // it follows from the first
		return
	case in.told[p.Cause]:
		if w.doc != nil && time.Since(in.reminded) > time.Second {
			in.reminded = time.Now()
			w.browser.Refuse(p)
		}
		return
	}
	in.told[p.Cause] = true
	text := w.rescue(p)
	fmt.Fprintln(os.Stderr, text)
	in.isTelling = true
	w.tellOfIncident("What it was doing has stopped. You can carry on, but it is safest to save and start Sojourn again.\n\n"+text,
		func() { in.isTelling = false })
	w.refreshControls()
}

func (w *window) tellOfIncident(text string, then func()) {
	spaced := strings.ReplaceAll(text, "\n\n", "\n \n") // a dialog leaves out empty lines
	w.dialogs.Ask(internalError, spaced, modal.Answer{Label: "OK", Do: then, Safe: true}, modal.Answer{Label: "Copy and close", Do: func() {
		w.app.Clipboard().SetContent(text)
		then()
	}})
}

// rescue saves the work and a report, and returns words that say where. It relies on nothing but the document,
// and goes on to the temporary folder if the cache is full or read-only.
func (w *window) rescue(p *guard.Panic) string {
	var lines []string
	folder, err := w.keepIncident(incidentFolder(), p, &lines)
	if err != nil {
		lines = nil
		folder, err = w.keepIncident(os.TempDir(), p, &lines)
	}
	if w.doc != nil && !w.closed {
		_ = guard.Try(func() error { return w.doc.WriteRecovery(recoveryFolder()) }) // the copy stands in for it
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, p.Stack)
		lines = append(lines, "Not everything could be kept: "+err.Error()+".")
	} else {
		lines = append(lines, "A report for the developers is in\n"+filepath.Join(folder, reportName))
	}
	return strings.Join(append(lines, "The error: "+p.Cause), "\n\n")
}

func (w *window) keepIncident(parent string, p *guard.Panic, lines *[]string) (folder string, err error) {
	if folder, err = newIncidentFolder(parent); err != nil {
		return "", err
	}
	if w.doc != nil {
		var path string
		if path, err = guard.Get(func() (string, error) { return w.doc.WriteCopy(filepath.Join(folder, "model")) }); err == nil {
			*lines = append(*lines, "A copy of your model, with all your changes, is in\n"+path)
		}
	}
	return folder, errors.Join(err, writeReport(folder, p.Cause+"\n\n"+p.Stack))
}

func newIncidentFolder(parent string) (string, error) {
	if err := os.MkdirAll(parent, 0o700); err != nil {
		return "", err
	}
	return os.MkdirTemp(parent, "sojourn-"+time.Now().Format("20060102-150405-"))
}

func writeReport(folder, text string) error {
	head := fmt.Sprintf("Sojourn %s (%s %s/%s), %s\n\n", engine.Version, runtime.Version(), runtime.GOOS, runtime.GOARCH, time.Now().Format(time.RFC3339))
	return document.WriteFile(filepath.Join(folder, reportName), []byte(head+text))
}

// runLoop runs Fyne's loop. If that panics, it saves the work, and returns false with whether a new start may fare better.
func (w *window) runLoop(loop func()) (ended, mayRestart bool) {
	p, failed := errors.AsType[*guard.Panic](guard.Try(func() error {
		loop()
		return nil
	}))
	if !failed {
		return true, false
	}
	text, notice := w.rescue(p), filepath.Join(incidentFolder(), noticeName)
	fmt.Fprintf(os.Stderr, "%s, and has to close.\n\n%s\n", internalError, text)
	_, untold := os.Stat(notice) // then this is the new start, and it has failed before the user saw it
	err := document.WriteFile(notice, []byte("It had to close.\n\n"+text))
	return false, untold != nil && err == nil && !w.closed
}

// restart starts the program again, on the model that is open.
func (w *window) restart() {
	program, err := os.Executable()
	if err == nil {
		again := exec.Command(program)
		if w.doc != nil && !w.doc.Untitled() {
			again.Args = append(again.Args, w.doc.Path())
		}
		err = again.Start()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "Start Sojourn again to get your work back.")
	}
}

// recordFatalErrors has the runtime keep what it says when it ends the program, as at a stack overflow.
func recordFatalErrors() {
	_ = os.MkdirAll(incidentFolder(), 0o700) // without the file, it still goes to standard error
	if file, err := os.OpenFile(filepath.Join(incidentFolder(), fatalName), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err == nil {
		_ = debug.SetCrashOutput(file, debug.CrashOptions{})
		file.Close()
	}
}

// tellOfLastIncident tells of an error that ended an earlier program, if there was one, and then goes on.
func (w *window) tellOfLastIncident(then func()) {
	notice, fatal := filepath.Join(incidentFolder(), noticeName), filepath.Join(incidentFolder(), fatalName)
	told, _ := os.ReadFile(notice) // no file, no error
	text := string(told)
	if trace, _ := os.ReadFile(fatal); len(trace) > 0 {
		if folder, err := newIncidentFolder(incidentFolder()); err == nil && writeReport(folder, string(trace)) == nil {
			_ = os.Truncate(fatal, 0) // other windows have it open
			text = cmp.Or(text, "It had to close.") + "\n\nA report for the developers is in\n" + filepath.Join(folder, reportName)
		}
	}
	if text == "" {
		then()
		return
	}
	w.tellOfIncident(text, func() {
		_ = os.Remove(notice) // at worst it is told once more
		then()
	})
}

//go:build unix

package fuzz

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	runtime "runtime/debug"
	"strings"
	"syscall"
	"time"

	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

const (
	stepBudget  = 400
	stateBudget = 300
	mostLinted  = 4000 // bytes; the warnings of a long text would take most of the time
	// These are CPU times, so that a busy machine does not look like a hang.
	shortPatience = 100 * time.Millisecond
	hang          = 15 * time.Second
)

// A trial is the examination of one file.
type trial struct {
	folder, path, text string
	patience           time.Duration // before a run or a solver is told to stop
	isAccepted         bool
	said               []string // every message, note and value
	faults             []string
}

func (g target) try(folder, text string, patience time.Duration) (t *trial) {
	t = &trial{folder: folder, path: filepath.Join(folder, "m"+g.ending), text: text, patience: patience}
	defer after(hang, func() {
		runtime.SetTraceback("all")
		panic("this file hangs:\n" + text)
	})()
	defer func() {
		if cause := recover(); cause != nil {
			stack := string(runtime.Stack())
			t.failf("panic in %s: «%v»\n%s", ourFrame.FindString(stack), cause, stack)
		}
	}()
	g.examine(t)
	return t
}

var ourFrame = regexp.MustCompile(`(?m)^sojourn/engine(?:/internal/[^f]|/[^i]|\.).*\(`)

func cpuTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// after calls alarm once the process has used some more CPU time, unless it is released before.
func after(limit time.Duration, alarm func()) (release func()) {
	end, released := cpuTime()+limit, make(chan struct{})
	go func() {
		for cpuTime() < end {
			select {
			case <-released:
				return
			case <-time.After(limit / 10):
			}
		}
		alarm()
	}()
	return func() { close(released) }
}

func (t *trial) failf(format string, args ...any) {
	t.faults = append(t.faults, fmt.Sprintf(format, args...))
}

func (t *trial) load(path, text string) *engine.Model {
	m, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: text}})
	if err != nil {
		panic(err)
	}
	if !m.HasErrors() && len(text) > mostLinted {
		return m
	}
	for _, p := range m.Problems() {
		t.hear(p.Message)
		t.checkPlace(p.Place, p.Message)
	}
	return m
}

var ourFaults = []string{"internal error", "runtime error", "%!", "its POOSL is refused"}

// hear takes note of texts for the user, which must not show a fault of ours.
func (t *trial) hear(texts ...string) {
	for _, text := range texts {
		for _, sign := range ourFaults {
			if at := strings.Index(text, sign); at >= 0 && !strings.Contains(t.text, sign) {
				t.failf("%s\n%s", text[at:], text)
				break
			}
		}
	}
	t.said = append(t.said, texts...)
}

func (t *trial) checkPlace(p syntax.Place, message string) {
	if p.Source == nil || p.Start < 0 || p.Start > p.End || int(p.End) > len(p.Source.Text) {
		t.failf("no place in a file for: %.25s\n%s at %v", message, message, p.Span)
	} else {
		p.Excerpt()
	}
}

func (t *trial) hearError(err error) {
	t.hear(err.Error())
	if fault, ok := errors.AsType[*engine.RunError](err); ok {
		t.checkPlace(fault.Place, fault.Message)
		_ = fault.Detail()
	} else if problem, ok := errors.AsType[syntax.Problem](err); ok {
		t.checkPlace(problem.Place, problem.Message)
	} else if refusal, ok := errors.AsType[*engine.Refusal](err); ok && refusal.Place.Source != nil {
		t.checkPlace(refusal.Place, refusal.Reason) // a limit on the whole model has none
	}
}

// options gives a run an empty folder, which takes all that it writes.
func (t *trial) options() engine.Options {
	work := filepath.Join(t.folder, "work")
	if err := os.RemoveAll(work); err != nil {
		panic(err)
	}
	o := engine.Options{Seed: 1, Steps: stepBudget, WorkDir: work, OutputDir: work}
	if strings.Contains(t.text, classicMark) {
		o.Estimator = engine.Classic
	}
	return o
}

// classicMark, anywhere in a file, asks for the other estimator.
const classicMark = "classic estimator"

// run runs a model straight through. It reports false if that cannot start, or had to be interrupted.
func (t *trial) run(m *engine.Model, probes ...engine.Probe) (engine.Report, bool) {
	o := t.options()
	o.Probes = probes
	r, err := m.Start(o)
	if err != nil {
		t.hearError(err)
		return engine.Report{}, false
	}
	defer r.Close()
	defer after(t.patience, r.Interrupt)()
	r.Advance(math.MaxInt64)
	report := r.Report()
	t.checkReport(report, len(probes) > 0)
	return report, report.Stop != engine.Interrupted
}

func (t *trial) checkReport(report engine.Report, hasProbes bool) {
	t.hear(report.Notes...)
	if report.Error != nil && hasProbes {
		t.hear(report.Error.Message) // a probe is in no file
	} else if report.Error != nil {
		t.hearError(report.Error)
	}
	for _, remark := range report.Remarks {
		t.hear(remark.Text)
	}
	for _, fault := range report.Faults {
		t.hear(fault.Error())
	}
	if !numeric.IsFinite(report.Time) || report.Time < 0 {
		t.failf("the model time is %v", report.Time)
	}
	names := make(map[string]int)
	for _, r := range report.Results {
		t.said = append(t.said, fmt.Sprintf("%s is about %.3g %s", r.Name, r.Value, r.Waiting))
		switch names[r.Name]++; {
		case names[r.Name] > 1:
			t.failf("a run gives two results the name «%s»", r.Name)
		case !numeric.IsFinite(r.Value) && !r.IsFixed() && (r.Waiting == "" || r.Accurate):
			t.failf("a run gives %v without a reason for «%s»", r.Value, r.Name)
		case math.IsNaN(r.Low) || math.IsNaN(r.High) || r.Low > r.High || math.IsNaN(r.RelativeError) && !r.IsFixed() || !isShare(r.Progress):
			t.failf("a run gives a faulty interval\n%+v", r)
		case !r.IsFixed() && (!isShare(r.Target) || !isShare(r.Confidence)):
			t.failf("a run has a faulty goal\n%+v", r)
		case r.Accurate && !r.IsFixed() && !(r.Low <= r.Value && r.Value <= r.High && numeric.IsFinite(r.Low) && numeric.IsFinite(r.High)):
			t.failf("a %s is called accurate outside a finite interval\n%+v", r.Kind, r)
		case strings.Contains(r.Kind, "variance") && r.Value < 0:
			t.failf("a variance is negative\n%+v", r)
		case r.IsFixed():
			t.checkRange("a translation", kind.Value{Name: r.Name, Value: r.Value})
		}
	}
}

// runWatched runs a model in slices, looks at all of it, goes back and forth, and must end as the straight run did.
func (t *trial) runWatched(m *engine.Model, straight engine.Report) {
	o := t.options()
	o.History = true
	r, err := m.Start(o)
	if err != nil {
		t.failf("a second run does not start: %v", err)
		return
	}
	defer r.Close()
	defer after(4*t.patience, r.Interrupt)()
	for slice := int64(1); r.Advance(slice) == engine.Running; slice *= 3 {
		t.look(r)
	}
	t.look(r)
	t.checkSame("a watched run", straight, r.Report())
	if r.Report().Stop != engine.Interrupted && r.SeekStep(straight.Steps/2) == nil {
		r.Advance(math.MaxInt64)
		t.checkSame("a run that went back", straight, r.Report())
	}
}

func (t *trial) look(r *engine.Run) {
	r.Enabled(10)
	r.Standstill()
	r.Report()
	instances := r.Instances("")
	for _, instance := range instances[:min(3, len(instances))] {
		r.Tree(instance.Path)
		variables, _ := r.Variables(debug.InstanceRef(instance.Path), 0, 10)
		for _, v := range variables {
			t.hear(v.Text)
			_, _ = r.Variables(v.Ref, 0, 3) // not every value has parts
		}
	}
}

func (t *trial) checkSame(what string, want, got engine.Report) {
	summary := func(r engine.Report) string { return fmt.Sprint(r.Stop, " ", r.Steps, r.Time, " ", r.Fingerprint) }
	if got.Stop != engine.Interrupted && summary(got) != summary(want) {
		t.failf("%s differs from the straight one\n%s (%v), not %s (%v)", what, summary(got), got.Error, summary(want), want.Error)
	}
}

// solve returns nil if there is no solution.
func (t *trial) solve(m *engine.Model, method string, probes ...engine.Probe) *engine.Solution {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer after(t.patience, cancel)()
	s, err := m.Solve(ctx, engine.SolveOptions{Method: method, MaxStates: stateBudget, Probes: probes, WorkDir: t.options().WorkDir})
	if err != nil {
		t.hearError(err)
		return nil
	}
	t.hear(s.Notes...)
	t.hear(s.Warnings...)
	solver, shares := m.Kind()+" "+s.Method, []float64{s.Truncation}
	t.checkValues(solver, s.Values, m.Kind() != "")
	for _, class := range s.Classes {
		t.checkValues(solver, class.Values, m.Kind() != "")
		shares = append(shares, class.Probability)
	}
	for _, deadlock := range s.Deadlocks {
		shares = append(shares, deadlock.Probability)
	}
	for _, mark := range s.Marks {
		shares = append(shares, mark.Bar, mark.Heat)
	}
	for _, share := range shares {
		if !isShare(share) {
			t.failf("%s gives a class, deadlock, truncation or mark a share of %v", solver, share)
		}
	}
	if !numeric.IsFinite(s.Residual) {
		t.failf("%s gives a residual of %v", solver, s.Residual)
	}
	return s
}

func (t *trial) checkValues(solver string, values []kind.Value, hasKnownNames bool) {
	seen := make(map[string]bool)
	for _, v := range values {
		t.said = append(t.said, fmt.Sprintf("%s = %.6g %s", v.Name, v.Value, v.Note))
		if seen[v.Name] {
			t.failf("%s gives two values the name «%s»", solver, v.Name)
			return
		} else if seen[v.Name] = true; !numeric.IsFinite(v.Value) && v.Note == "" {
			t.failf("%s gives a value that is not finite, without a note\n%s = %v", solver, v.Name, v.Value)
			return
		} else if strings.Contains(v.Note, "beyond the range") && !extremeNumber.MatchString(t.text) {
			t.failf("%s blames the range of numbers, though all are modest\n%s = %v", solver, v.Name, v.Value)
			return
		} else if hasKnownNames && !t.checkRange(solver, v) {
			return
		}
	}
}

var (
	extremeNumber = regexp.MustCompile(`\d[eE]-?\d\d|\d{10}|power|Huge`)
	shareName     = regexp.MustCompile(`(?:^|\.)(?:probability|timeShare|frequency|empty|loss|critical|busy|syncFindsBusy)$`)
	measureName   = regexp.MustCompile(`(?:^|\.)(?:utilisation|throughput|jobs|response|wait|queueWait|queueLength|holding|lapRate|syncWait|asyncWait)$`)
)

func (t *trial) checkRange(solver string, v kind.Value) bool {
	last := v.Name[strings.LastIndex(v.Name, ".")+1:]
	isFaulty := shareName.MatchString(v.Name) && (v.Value < 0 || v.Value > 1) || measureName.MatchString(v.Name) && v.Value < 0
	if isFaulty = isFaulty && !strings.Contains(t.text, `"`+last+`"`); isFaulty { // else the user has named it
		t.failf("%s gives a %s out of range\n%s = %v", solver, last, v.Name, v.Value)
	}
	return !isFaulty
}

func isShare(x float64) bool { return x >= 0 && x <= 1 }

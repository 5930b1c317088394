package desktop

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/timingview"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/guard"
	"sojourn/engine/pefsm/timing"
)

const (
	cannotTime     = "Cannot make timing tests"
	timingWidth    = 1040
	timingInterval = time.Second / 10
)

// timingTests is what the window keeps of the Timing Tests dialog.
type timingTests struct {
	doc     *document.Document // that the form and the measurement are for
	form    timingForm
	last    *measurement // nil until Measure is pressed
	dialog  *timingDialog
	workers sync.WaitGroup
}

// A measurement is one press of Measure.
type measurement struct {
	model     *engine.Model
	machine   timing.Machine
	of        string // the implementation, in words
	epsilon   float64
	progress  timing.Progress
	estimates []timing.Estimate
	running   bool
	err       error
	written   string // what Write has done, or ""
	cancel    func()
}

// stop does not wait for the measurement to notice.
func (t *timingTests) stop() {
	if m := t.last; m != nil && m.running {
		m.cancel()
		m.running, m.err = false, context.Canceled
	}
}

// abandon returns when no program is left.
func (t *timingTests) abandon() {
	t.stop()
	t.workers.Wait()
}

// timingDialog shows the tests of a protocol machine, and carries them out.
type timingDialog struct {
	*window
	sheet   modal.Sheet
	model   *engine.Model
	tests   timing.Tests // empty until they are found
	refusal string       // why the last press of a button did nothing, or ""

	view           *timingview.View
	fields         []fyne.Disableable
	meter          *ui.Meter
	status         *ui.Prose
	measure, write modal.Button
}

func (w *window) timingItem() *fyne.MenuItem {
	return w.item("Timing Tests…", nil, func() bool { return w.doc != nil && w.doc.Kind() == "pefsm" }, w.showTimingTests)
}

func (w *window) showTimingTests() {
	if !w.commitFields(cannotTime) {
		return
	}
	if w.doc.Model().HasErrors() {
		w.showResults(problemsTab)
		w.dialogs.Tell(cannotTime, "The model has errors. Correct those under Problems first.")
		return
	}
	t := &w.timing
	if t.doc != w.doc {
		t.doc, t.last = w.doc, nil
		t.form = timingForm{implementation: simulatedMachine, epsilon: numeral.Percent(timing.DefaultEpsilon), noise: "0", unit: "seconds", timeout: fmt.Sprint(timing.DefaultTimeout)}
	}
	d := &timingDialog{window: w, sheet: w.dialogs.NewSheet(), meter: ui.NewMeter(), status: ui.NewProse()}
	t.dialog, d.view = d, timingview.New()
	d.sheet.OnEscape(d.escape)
	d.measure = d.sheet.AddButton("Measure", d.startOrStop)
	d.write = d.sheet.AddButton("Write Times into the Model", d.writeTimes)
	d.sheet.AddButton("Close", d.close)
	d.sheet.Show("Timing tests", timingWidth, nil, d.view.View, d.form(), d.meter, container.NewGridWrap(fyne.NewSize(timingWidth, 40), container.NewVScroll(d.status)))
	d.findTests()
}

func (d *timingDialog) form() fyne.CanvasObject {
	f := &d.timing.form
	entry := func(text *string, placeholder string) fyne.CanvasObject {
		e := d.sheet.NewEntry(*text, func() {}) // a program is started by the button alone
		e.PlaceHolder, e.OnChanged = placeholder, func(typed string) { *text = typed }
		d.fields = append(d.fields, e)
		return e
	}
	choice := func(text *string, options []string, changed func()) fyne.CanvasObject {
		list := ui.NewSelect(options, func(option string) {
			*text = option
			changed()
		})
		list.Selected, d.fields = *text, append(d.fields, list)
		return list
	}
	label := func(text string) fyne.CanvasObject { return ui.NewMuted(text).Aligned(fyne.TextAlignTrailing) }
	const labels, list, number = 110, 200, 80
	simulated := container.New(ui.Columns{{Width: labels}, {Width: list}, {Share: 1}},
		ui.NewMuted("Clock noise"), entry(&f.noise, "0"), ui.NewMuted("The standard deviation of the error in each time that is read, in the model's unit"))
	program := container.New(ui.Columns{{Width: labels}, {Share: 1}, {Width: 100}, {Width: 130}, {Width: 80}, {Width: number}},
		ui.NewMuted("Program"), entry(&f.program, "with its arguments; it takes and gives one message a line"),
		label("Model times in"), choice(&f.unit, unitNames, func() {}), label("Timeout (s)"), entry(&f.timeout, ""))
	either := container.NewStack(simulated, program)
	show := func() {
		ui.SetVisible(simulated, f.implementation == simulatedMachine)
		ui.SetVisible(program, f.implementation == realProgram)
		either.Refresh()
	}
	show()
	return container.New(ui.Flow(6), container.New(ui.Columns{{Width: labels}, {Width: list}, {Width: 60}, {Width: number}, {Share: 1}},
		ui.NewMuted("Implementation"), choice(&f.implementation, []string{simulatedMachine, realProgram}, show),
		label("Epsilon"), entry(&f.epsilon, ""), ui.NewMuted("The relative error to aim for")), either)
}

// findTests follows the model as it is now.
func (d *timingDialog) findTests() {
	model := d.doc.Model()
	d.model, d.tests = model, timing.Tests{}
	d.refresh()
	go func() {
		tests, err := guard.Get(func() (timing.Tests, error) {
			machine, err := timing.MachineOf(model.Drawn())
			if err != nil {
				return timing.Tests{}, err
			}
			return timing.Plan(machine), nil
		})
		d.post(func() {
			if d.tests = tests; err != nil {
				d.view.Explain("There are no tests: " + err.Error() + ".")
			} else if len(tests.Transitions) == 0 {
				d.view.Explain("Draw transitions with inputs and outputs. Their tests will appear here.")
			}
			d.refresh()
		})
	}()
}

func (d *timingDialog) isMeasuring() bool { return d.timing.last != nil && d.timing.last.running }

func (d *timingDialog) isOutdated() bool {
	return d.timing.last != nil && !sameText(d.timing.last.model, d.doc.Model())
}

func (d *timingDialog) escape() {
	if d.isMeasuring() {
		d.startOrStop()
	} else {
		d.close()
	}
}

func (d *timingDialog) close() {
	d.timing.stop()
	d.timing.dialog = nil
	d.sheet.Close()
}

func (d *timingDialog) startOrStop() {
	defer d.refresh()
	if d.refusal = ""; d.isMeasuring() {
		d.timing.stop()
		return
	}
	if d.measure.Disabled() { // a key reaches it all the same
		return
	}
	plan, err := d.timing.form.plan(filepath.Dir(d.doc.Path()))
	if err != nil {
		d.refusal = "Cannot measure: " + err.Error() + "."
		return
	}
	of := "the simulated machine"
	if plan.argv != nil {
		of = filepath.Base(plan.argv[0])
	} else if options, ok := d.runOptions("Cannot measure"); ok {
		plan.seed = uint64(options.Seed)
	} else {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	m := &measurement{model: d.model, machine: d.tests.Machine, of: of, epsilon: plan.epsilon, running: true, cancel: cancel}
	d.timing.last = m
	var latest atomic.Pointer[timing.Progress]
	tests := d.tests
	d.timing.workers.Add(1)
	go func() {
		estimates, err := guard.Get(func() ([]timing.Estimate, error) {
			return plan.run(ctx, tests, func(p timing.Progress) { latest.Store(&p) })
		})
		cancel()
		d.timing.workers.Done()
		d.post(func() {
			if m.running {
				m.estimates, m.err, m.running = estimates, err, false
				d.refresh()
			}
		})
	}()
	d.followMeasurement(m, &latest)
}

func (d *timingDialog) followMeasurement(m *measurement, latest *atomic.Pointer[timing.Progress]) {
	d.later(timingInterval, func() {
		if !m.running {
			return
		}
		if p := latest.Load(); p != nil {
			m.progress, m.estimates = *p, p.Estimates
			d.refresh()
		}
		d.followMeasurement(m, latest)
	})
}

// times returns the estimates that are fit to be written, and counts those whose error is over twice epsilon.
func (m *measurement) times() (times []document.ServiceTime, rough int) {
	for _, e := range m.estimates {
		if e.Known() && e.IsVague(m.epsilon) {
			rough++
		} else if e.Known() {
			times = append(times, document.ServiceTime{Transition: e.Transition, Mean: numeral.Within(e.Value, m.epsilon)})
		}
	}
	return times, rough
}

func (d *timingDialog) canWrite() bool {
	m := d.timing.last
	if m == nil || m.running || m.written != "" || d.isOutdated() {
		return false
	}
	times, _ := m.times()
	return len(times) > 0
}

func (d *timingDialog) writeTimes() {
	defer d.refresh()
	if d.refusal = ""; !d.canWrite() {
		return
	}
	m, before := d.timing.last, d.doc.Text(d.doc.Path())
	times, _ := m.times()
	notes, err := d.doc.SetServiceTimes(times)
	if err != nil {
		d.refusal = "Cannot write the times: " + err.Error() + "."
		return
	}
	if d.doc.Text(d.doc.Path()) == before {
		m.written = "The model has these times already, so nothing has changed."
		return
	}
	m.model = d.doc.Model()
	m.written = "Wrote " + numeral.Counted(len(times), "service time") + " into the model, as one step that Undo takes back."
	if len(notes) > 0 {
		m.written += " Note: " + strings.TrimSuffix(strings.Join(notes, "; "), ".") + "."
	}
	d.findTests()
}

// estimatesFor leaves out those of transitions that an edit has moved or changed in more than their times.
func (m *measurement) estimatesFor(now timing.Machine) map[int]timing.Estimate {
	kept := map[int]timing.Estimate{}
	for _, e := range m.estimates {
		if i := e.Transition; i < len(now.Transitions) {
			if a, b := m.machine.Transitions[i], now.Transitions[i]; a.Name == b.Name && a.Label() == b.Label() && a.From == b.From && a.To == b.To {
				kept[i] = e
			}
		}
	}
	return kept
}

func (d *timingDialog) refresh() {
	if d.timing.dialog != d {
		return
	}
	state, done, label := timingview.State{Tests: d.tests, Measuring: d.isMeasuring(), Outdated: d.isOutdated()}, 0.0, "Measure"
	if m := d.timing.last; m != nil {
		state.Estimates, state.Current = m.estimatesFor(d.tests.Machine), m.progress.Transition
		if m.running {
			done, label = float64(m.progress.Done)/float64(m.progress.Total), "Stop"
		} else if !state.Outdated {
			done = float64(len(m.estimates)) / float64(len(m.machine.Transitions))
		}
	}
	if len(d.tests.Transitions) > 0 {
		d.view.Show(state)
	}
	d.meter.Set(done, theme.ColorNamePrimary)
	d.status.Set(d.standing())
	d.measure.SetText(label)
	ui.SetEnabled(d.measure, d.count(timing.Untestable) < len(d.tests.Transitions))
	ui.SetEnabled(d.write, d.canWrite())
	for _, field := range d.fields {
		ui.SetEnabled(field, !state.Measuring)
	}
}

func (d *timingDialog) count(class timing.Class) (n int) {
	for _, test := range d.tests.Transitions {
		if test.Class == class {
			n++
		}
	}
	return n
}

// standing says how things stand, and what to do next.
func (d *timingDialog) standing() ui.Paragraph {
	m, untestable := d.timing.last, d.count(timing.Untestable)
	testable := len(d.tests.Transitions) - untestable
	switch {
	case d.refusal != "":
		return ui.Paragraph{Text: d.refusal, Color: theme.ColorNameError}
	case m != nil && m.written != "" && !d.isOutdated():
		return ui.Paragraph{Text: m.written}
	case len(d.tests.Transitions) == 0:
		return ui.Paragraph{}
	case testable == 0:
		return ui.Paragraph{Text: "No transition can be measured. A test sends inputs and times outputs, so give the transitions those that they have."}
	case m == nil:
		return ui.Paragraph{Text: fmt.Sprintf("%d visible, %d testable and %d untestable. Measure sends a probe ever closer behind each sequence: the least gap that does not delay its answer is the sequence's time.",
			d.count(timing.Visible), d.count(timing.Testable), untestable)}
	case d.isOutdated():
		return ui.Paragraph{Text: "Outdated: the model has changed since it was measured. Measure again to write times into it.", Color: theme.ColorNameWarning}
	case m.running:
		return ui.Paragraph{Text: fmt.Sprintf("Measuring %s: %d of %s done, in %s…", m.of, m.progress.Done,
			numeral.Counted(len(d.tests.Transitions), "transition"), numeral.Counted(m.progress.Rounds, "round"))}
	case m.err != nil && !errors.Is(m.err, context.Canceled):
		return ui.Paragraph{Text: "Cannot measure: " + strings.TrimSuffix(strings.Join(strings.Fields(m.err.Error()), " "), ".") + ".", Color: theme.ColorNameError}
	}
	times, rough := m.times()
	known := len(times) + rough
	text := fmt.Sprintf("Measured %d of %s on %s.", known, numeral.Counted(len(d.tests.Transitions), "transition"), m.of)
	if rough > 0 {
		text += fmt.Sprintf(" Writing leaves out %s whose relative error is over twice epsilon.", numeral.Counted(rough, "time"))
	}
	switch {
	case m.err != nil:
		return ui.Paragraph{Text: "Stopped. " + text}
	case known < testable:
		return ui.Paragraph{Text: fmt.Sprintf("%s %d failed: select one to see why.", text, testable-known), Color: theme.ColorNameWarning}
	case untestable > 0:
		text += " No test gives the time of the rest."
	}
	return ui.Paragraph{Text: text}
}

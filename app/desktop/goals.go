package desktop

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"sojourn/app/desktop/internal/form"
	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/panel"
	"sojourn/engine"
)

const goalText = "An accuracy of 0.99 asks for a relative error of at most 1%. A monitor is also accurate once its interval reaches no further than the precision to each side. "

func (w *window) canSetGoal() bool {
	return w.current() && (w.underWay() || w.run.shown.Report.Stop == engine.Accurate)
}

// editGoal is for every monitor: of the run or, if none can go on, of the runs to come.
func (w *window) editGoal() {
	if w.canSetGoal() {
		w.askGoal("Accuracy of every monitor", "This holds for the present run.", "as it is", engine.Goal{}, func(g engine.Goal) {
			w.setGoal(func(run *engine.Run) error { return run.SetGoal(engine.AllResults, g) })
		})
		return
	}
	w.askGoal("Accuracy of the next runs", "This holds until you open another model.", "as in the model", w.analysis.goal, func(g engine.Goal) { w.analysis.goal = g })
}

func (w *window) editGoalOf(m panel.Monitor) {
	now := engine.Goal{Accuracy: 1 - m.Target, Confidence: m.Confidence, Precision: m.Precision}
	w.askGoal("Accuracy of "+m.Name, "This holds for the present run.", "as it is", now, func(g engine.Goal) {
		w.setGoal(func(run *engine.Run) error { return run.SetGoal(m.Index, g) })
	})
}

func (w *window) askGoal(title, scope, empty string, g engine.Goal, accept func(engine.Goal)) {
	write := func(v float64) string {
		if v == 0 {
			return ""
		}
		return strconv.FormatFloat(v, 'g', 10, 64)
	}
	accuracy, confidence, precision := write(g.Accuracy), write(g.Confidence), write(g.Precision)
	w.dialogs.Fill(title, goalText+scope, []modal.Field{
		{Label: "Accuracy", Placeholder: empty + ", or such as 0.99", Value: &accuracy},
		{Label: "Confidence", Placeholder: empty + ", or such as 0.95", Value: &confidence},
		{Label: "Precision", Placeholder: empty + ", or such as 0.001", Value: &precision},
	}, func() (err error) {
		if g.Accuracy, err = form.ParseShare("accuracy", accuracy); err != nil {
			return err
		}
		if g.Confidence, err = form.ParseShare("confidence", confidence); err != nil {
			return err
		}
		if g.Precision, err = form.ParsePositive("precision", precision); err == nil {
			accept(g)
		}
		return err
	})
}

func (w *window) editPrecision(m panel.Monitor) {
	// Rounded up from the present half width, which is a precision that is within reach.
	text := strconv.FormatFloat(math.Pow(10, math.Ceil(math.Log10(max(m.High/2-m.Low/2, 1e-12)))), 'g', 1, 64)
	w.dialogs.Fill("Absolute precision of "+m.Name, "It counts as accurate once its interval reaches no further than this to each side.",
		[]modal.Field{{Label: "Precision", Value: &text}}, func() error {
			if text == "" {
				return errors.New("write a precision, such as 0.001")
			}
			precision, err := form.ParsePositive("precision", text)
			if err == nil {
				w.setGoal(func(run *engine.Run) error { return run.SetGoal(m.Index, engine.Goal{Precision: precision}) })
			}
			return err
		})
}

// raiseAccuracy leaves alone the monitors that already ask for more.
func (w *window) raiseAccuracy(accuracy float64) {
	w.setGoal(func(run *engine.Run) error {
		results := run.Report().Results
		err := run.SetGoal(engine.AllResults, engine.Goal{Accuracy: accuracy})
		for i, was := range results {
			if err == nil && was.Samples > 0 && was.Target > 0 && was.Target < 1-accuracy {
				err = run.SetGoal(i, engine.Goal{Accuracy: 1 - was.Target})
			}
		}
		return err
	})
}

// setGoal changes the run, and sets it going again if it had stopped for being accurate.
func (w *window) setGoal(change func(*engine.Run) error) {
	r := w.run
	w.alter(func(run *engine.Run) func() {
		stopped := run.Report().Stop == engine.Accurate
		err := change(run)
		reopened := stopped && run.Report().Stop == engine.Running
		return func() {
			switch {
			case w.run != r:
			case err != nil:
				w.browser.Refuse(fmt.Errorf("the accuracy was not changed: %w", err))
			case reopened:
				w.goOn(true)
			}
		}
	})
}

package desktop

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/guard"
	"sojourn/engine/study"
	"sojourn/plots"
)

const (
	experimentWidth  = 1000
	progressInterval = time.Second / 2
)

// coverageProgress is how far a plan has come.
type coverageProgress struct {
	done  int // runs, over all studies
	cells []plots.Cell
	stuck string // what holds up the first run of a study
}

// run carries out the studies in turn. After an error or a cancel it returns what there is so far.
func (p coveragePlan) run(ctx context.Context, progress func(coverageProgress)) (now coverageProgress, _ error) {
	for i, c := range p.studies {
		before := now
		record := func(scores []study.Score) {
			now.cells = slices.Clone(before.cells)
			for _, score := range scores {
				now.cells = append(now.cells, plots.Cell{Score: score, X: p.values[i]})
			}
		}
		if len(c.Truths) == 0 {
			progress(coverageProgress{before.done, before.cells, "Solving the model for the true values…"})
			var err error
			if c.Truths, _, err = study.Truths(ctx, c.Model, c.Options, p.solving); err != nil {
				return now, fmt.Errorf("the solver gives no true values, so type them: %w", err)
			}
		}
		c.Stuck = func(r engine.Result) {
			progress(coverageProgress{before.done, before.cells, r.Name + " may never turn accurate: " + r.Waiting})
		}
		c.Progress = func(done int, sofar []study.Score) {
			now.done = before.done + done
			record(sofar)
			progress(now)
		}
		scores, err := c.Run(ctx)
		if len(scores) > 0 {
			record(scores)
		}
		if err != nil && p.parameter != "" {
			err = fmt.Errorf("at %s = %v: %w", p.parameter, p.values[i], err)
		}
		if err != nil {
			return now, err
		}
	}
	return now, nil
}

// experimentDialog shows a plan as it runs, and its results.
type experimentDialog struct {
	*window
	sheet              modal.Sheet
	total              int
	ended              bool
	scores             *panel.Scores
	meter              *ui.Meter
	count              *ui.Text
	verdict            *ui.Prose
	stop, save, change modal.Button
}

func (w *window) runCoverage(plan coveragePlan) {
	ctx, cancel := context.WithCancel(context.Background())
	w.coverage.cancel = cancel
	d := &experimentDialog{
		window: w, sheet: w.dialogs.NewSheet(), total: len(plan.studies) * plan.studies[0].Runs,
		scores: panel.NewScores(w.post, plan.parameter), meter: ui.NewMeter(), count: ui.NewText(""), verdict: ui.NewProse(),
	}
	stop := func() {
		if cancel(); d.ended {
			d.sheet.Close()
		}
	}
	d.sheet.OnEscape(stop)
	d.stop = d.sheet.AddButton("Cancel", stop)
	d.save = d.sheet.AddButton("Save…", func() { w.showMenuUnder(d.save, d.exports()) })
	d.change = d.sheet.AddButton("Change…", func() {
		d.sheet.Close()
		w.askCoverage()
	})
	d.change.Disable()
	d.show(coverageProgress{})
	d.sheet.Show("Coverage of the "+string(plan.studies[0].Options.Estimator)+" estimator", experimentWidth, nil,
		container.New(ui.Columns{{Width: 180}, {Share: 1}}, d.count, d.meter), d.scores.View,
		container.NewGridWrap(fyne.NewSize(experimentWidth, 36), d.verdict))

	var latest atomic.Pointer[coverageProgress]
	go func() {
		defer cancel()
		tell := func(now coverageProgress) {
			if latest.Swap(&now) == nil { // else one is on its way, and takes this news along
				time.AfterFunc(progressInterval, func() { w.post(func() { d.show(*latest.Swap(nil)) }) })
			}
		}
		final, err := guard.Get(func() (coverageProgress, error) { return plan.run(ctx, tell) })
		w.post(func() { d.end(final, err) })
	}()
}

func (d *experimentDialog) show(now coverageProgress) {
	if d.ended {
		return
	}
	d.count.SetText(numeral.Grouped(int64(now.done)) + " of " + numeral.Grouped(int64(d.total)) + " runs")
	d.meter.Set(float64(now.done)/float64(d.total), theme.ColorNamePrimary)
	d.scores.Set(now.cells)
	d.verdict.Set(ui.Paragraph{Text: now.stuck, Color: theme.ColorNameWarning})
	ui.SetEnabled(d.save, len(now.cells) > 0)
}

func (d *experimentDialog) end(final coverageProgress, err error) {
	d.show(final)
	d.ended = true
	d.stop.SetText("Close")
	d.change.Enable()
	switch {
	case errors.Is(err, context.Canceled):
		d.verdict.Set(ui.Paragraph{Text: "Cancelled. The table holds the runs that had ended."})
	case err != nil:
		d.verdict.Set(ui.Paragraph{Text: "Stopped: " + err.Error(), Color: theme.ColorNameError})
	case slices.ContainsFunc(final.cells, func(c plots.Cell) bool { return c.Unscored > 0 }):
		d.verdict.Set(ui.Paragraph{Text: "Finished. Unscored runs ended before the monitor was accurate, and count neither as hits nor as misses."})
	default:
		d.verdict.Set(ui.Paragraph{Text: "Finished. Choose a row to see its intervals."})
	}
}

func (d *experimentDialog) exports() []*fyne.MenuItem {
	name := d.stem() + "-coverage"
	return append(plotExports(fyne.NewMenuItem, func(format string) {
		word, figure := d.scores.Figure()
		d.exportPlot(name+"-"+word, format, figure)
	}), separator(), fyne.NewMenuItem("Table as CSV…", func() {
		d.export("Save the table as CSV", name, ".csv", func() ([]byte, error) {
			var file bytes.Buffer
			err := d.scores.Experiment().WriteCSV(&file)
			return file.Bytes(), err
		})
	}))
}

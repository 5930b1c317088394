package desktop

import (
	"io"
	"iter"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/studyview"
	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/report"
	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/study"
)

// studyExports waits for a study to end or be stopped, since the conclusion does. A report also needs the
// points to be of the model, whose diagrams it shows.
func (w *window) studyExports() []*fyne.MenuItem {
	hasPoints := func() bool { return w.inStudy() && len(w.outcome().Points) > 0 }
	atRest := func() bool { return hasPoints() && !w.outcome().Running }
	isCurrent := func() bool { return atRest() && w.outcome().Outdated == "" }
	hasFigure := func() bool { return hasPoints() && len(w.outcome().Parameters) > 0 }
	figures := plotExports(func(label string, action func()) *fyne.MenuItem { return w.item(label, nil, hasFigure, action) }, func(format string) {
		name, build := w.studies.view.Figures.Figure()
		w.exportPlot(w.studies.shown+"-"+name, format, build)
	})
	return slices.Concat([]*fyne.MenuItem{
		w.item("Points as CSV…", nil, atRest, w.exportPointsAsCSV),
		w.item("Points as JSON…", nil, atRest, w.exportPointsAsJSON),
		w.item("Report of the Study…", nil, isCurrent, w.exportStudyReport),
		separator(),
	}, figures, []*fyne.MenuItem{
		separator(), w.item("Copy Command Line", nil, func() bool { return w.inStudy() && !isBlank(w.plan()) }, w.copyCommandLine),
	})
}

func pointsOf(o studyview.Outcome) iter.Seq2[study.Point, error] {
	return func(yield func(study.Point, error) bool) {
		for _, p := range o.Points {
			if !yield(p, nil) {
				return
			}
		}
	}
}

func (w *window) exportStudy(title, ending string, write func(io.Writer) error) {
	w.exportStream(title, w.stem()+"-"+w.fileNameOf(diagram.Subject{Kind: diagram.Structure, Name: w.studies.shown}), ending, write)
}

func (w *window) exportPointsAsCSV() {
	o := w.outcome()
	w.exportStudy("Export the points as CSV", ".csv", func(out io.Writer) error { return study.WriteCSV(out, o.Parameters, pointsOf(o)) })
}

func (w *window) exportPointsAsJSON() {
	o := w.outcome()
	s := jsonout.Sweep{Plan: o.Plan, Summary: o.Summary, Points: pointsOf(o)}
	if o.Outdated == "" {
		s.Model = w.doc.Model()
	}
	w.exportStudy("Export the points as JSON", ".json", func(out io.Writer) error { return jsonout.WriteSweep(out, s) })
}

func (w *window) exportStudyReport() {
	o := w.outcome()
	page := report.Page{Model: report.Describe(w.doc), Plan: o.Plan, Command: w.commandLine(o.Plan)}
	w.exportStudy("Write the report", ".html", func(out io.Writer) error {
		if len(o.Parameters) == 0 && o.Points[0].Failure == "" {
			page.Run = &o.Points[0].Report
			return page.Write(out)
		}
		page.Sweep = report.NewSweep(o.Plan)
		for _, p := range o.Points {
			if err := page.Sweep.Add(p); err != nil {
				return err
			}
		}
		page.Sweep.Summary = o.Summary
		return page.Write(out)
	})
}

// commandLine names a model that has no file yet as Save will.
func (w *window) commandLine(plan study.Plan, more ...string) string {
	path := w.doc.Path()
	if w.doc.Untitled() {
		path = filepath.Base(path)
	}
	return report.Command(path, plan, more...)
}

func (w *window) copyCommandLine() {
	if !w.commitFields("Cannot copy the command line") {
		return
	}
	w.app.Clipboard().SetContent(w.commandLine(w.sweep().Plan))
	if w.doc.Untitled() || w.doc.Modified() {
		w.browser.Inform("Copied the command line. It reads the model from its file, so save first.")
	} else {
		w.browser.Inform("Copied the command line.")
	}
}

func (w *window) canReportRun() bool {
	return w.current() && w.run.shown.Phase >= runner.Paused && w.run.shown.Err == nil && w.run.shown.Report.Steps > 0
}

// exportRunReport refuses a run that no command repeats. One that is not as it would be from a plain start gets a step limit.
func (w *window) exportRunReport() {
	r := w.run
	if r.shown.Past.Altered || r.shown.Past.Steered {
		w.dialogs.Tell(cannotExport, "This run was altered or steered by hand, so no command would repeat it. Reset, and run it again.")
		return
	}
	result, plan := r.shown.Report, r.plan
	plan.Requirements = w.doc.Requirements()
	result.Requirements = nil
	for _, m := range w.monitors() {
		for _, q := range m.Requirements {
			result.Requirements = append(result.Requirements, engine.Judgement{Requirement: q, Verdict: m.Judge(q)})
		}
	}
	var more []string
	if result.Stop == engine.Running || result.Stop == engine.Accurate && r.changed {
		plan.Steps, more = result.Steps, []string{"--keep-going"}
	}
	page := report.Page{Model: report.Describe(w.doc), Plan: plan, Command: w.commandLine(plan, more...), Run: &result}
	w.exportStream("Write the report", w.stem(), ".html", page.Write)
}

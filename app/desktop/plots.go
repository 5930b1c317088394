package desktop

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/internal/numeral"
	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/plots"
)

// plotViewer fetches what the Convergence tab needs beyond the report.
type plotViewer struct{ panel *panel.Convergence }

func (plotViewer) Wants() debug.Recording { return debug.Recording{} }
func (plotViewer) Clear()                 {}

func (v plotViewer) Look(runner.Frame) func(*engine.Run) func() { return v.panel.Read() }

func (w *window) connectPlots() {
	c := w.results.convergence
	c.InSight = func() bool { return w.results.front() == convergenceTab }
	c.Known, c.OnWanted = w.knownOf, w.requestFrame
	c.OnSave = func(button fyne.CanvasObject) {
		w.showMenuUnder(button, plotExports(fyne.NewMenuItem, w.exportMonitorPlot))
	}
	w.addViewer(plotViewer{c})
}

// knownOf prefers the solver's value to one that was typed, and leaves out either if it is of another model than the run's.
func (w *window) knownOf(monitor string) (known plots.Known) {
	if w.run == nil {
		return known
	}
	if value, ok := w.coverage.exact[monitor]; ok && !w.run.outdated {
		if model, current := w.doc.Known(); current && model == w.coverage.exactFor {
			known.Exact = &value
		}
	}
	if c := w.comparisons()[monitor]; c != nil && !c.Approximate && numeral.IsFinite(c.Exact.Value) {
		known.Exact = &c.Exact.Value
	}
	for _, q := range w.doc.Requirements() {
		if q.Name == monitor {
			known.Bounds = append(known.Bounds, plots.Bound{Relation: fmt.Sprint(q.Op), Value: q.Bound})
		}
	}
	return known
}

// plotsMenu lists the plots of the Convergence tab.
func (w *window) plotsMenu() *fyne.MenuItem {
	var items []*fyne.MenuItem
	for _, kind := range panel.PlotKinds {
		items = append(items, w.item(kind.Title, nil, w.hasModel, func() {
			w.showResults(convergenceTab)
			w.results.convergence.ShowKind(kind)
		}))
	}
	return submenu("Plot", items...)
}

// plotExportMenu is for the plot in front, as a hidden one does not follow the run.
func (w *window) plotExportMenu() *fyne.MenuItem {
	inFront := func() bool {
		return w.hasRun() && w.results.front() == convergenceTab && len(w.run.shown.Report.Results) > 0
	}
	item := func(label string, action func()) *fyne.MenuItem { return w.item(label, nil, inFront, action) }
	return submenu("Save Plot", plotExports(item, w.exportMonitorPlot)...)
}

func plotExports(item func(label string, action func()) *fyne.MenuItem, export func(format string)) []*fyne.MenuItem {
	var items []*fyne.MenuItem
	for _, format := range []string{"svg", "pdf", "png"} {
		items = append(items, item("Plot as "+strings.ToUpper(format)+"…", func() { export(format) }))
	}
	return append(items, item("Plot's Data as CSV…", func() { export("csv") }))
}

func (w *window) exportMonitorPlot(format string) {
	c := w.results.convergence
	w.exportPlot(c.Chosen()+"-"+strings.ToLower(c.Kind().Title), format, c.Figure())
}

// exportPlot writes a figure in the light colours, at a size for a page.
func (w *window) exportPlot(name, format string, build func() plots.Figure) {
	name = w.fileNameOf(diagram.Subject{Kind: diagram.Structure, Name: name})
	w.export("Save the plot as "+strings.ToUpper(format), name, "."+format, func() ([]byte, error) {
		if build == nil {
			return nil, errors.New("the plot is not ready yet")
		}
		figure := build()
		if reason := figure.Missing(); reason != "" {
			return nil, errors.New(reason)
		}
		var file bytes.Buffer
		err := figure.Write(&file, format, plots.Light(), figure.Size())
		return file.Bytes(), err
	})
}

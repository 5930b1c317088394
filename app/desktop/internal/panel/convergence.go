package panel

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
	"sojourn/plots"
)

const fewMonitors = 8 // more get a search field

// A PlotKind is one of the plots of a monitor.
type PlotKind struct {
	Title    string
	ofDetail func(engine.Result, engine.Detail) plots.Figure // nil if the result is enough
	ofResult func(engine.Result, plots.Known) plots.Figure
}

// PlotKinds lists what the Convergence panel can show.
var PlotKinds = []PlotKind{
	{Title: "Estimate", ofResult: plots.Estimate},
	{Title: "Relative Error", ofResult: func(r engine.Result, _ plots.Known) plots.Figure { return plots.RelativeError(r) }},
	{Title: "Histogram", ofDetail: plots.Histogram},
	{Title: "Distribution", ofDetail: plots.Distribution},
	{Title: "Autocorrelation", ofDetail: plots.Autocorrelation},
}

// Convergence is a list of the monitors beside a plot of the chosen one.
type Convergence struct {
	View fyne.CanvasObject

	InSight  func() bool
	Known    func(monitor string) plots.Known
	OnWanted func() // it needs a frame, in which to call Read
	OnSave   func(button fyne.CanvasObject)

	results []engine.Result // as the engine orders them
	rows    []int           // the results that the search leaves, by name
	chosen  int             // in results
	name    string          // of the chosen one, which outlasts a run
	detail  monitorDetail

	search *ui.Entry
	side   *fyne.Container
	list   *ui.List
	kinds  *ui.Select
	plot   *PlotView
	hint   *ui.Hint
}

type monitorDetail struct {
	engine.Detail
	of *engine.Result // nil until it has been read
}

// NewConvergence returns the panel as it is before a run. Post must call a function on the UI's goroutine.
func NewConvergence(post func(func())) *Convergence {
	c := &Convergence{
		InSight: func() bool { return true }, Known: func(string) plots.Known { return plots.Known{} },
		OnWanted: func() {}, OnSave: func(fyne.CanvasObject) {}, search: ui.NewEntry("Find a monitor"),
	}
	c.plot = NewPlotView(post, func() bool { return c.InSight() })
	c.list = ui.NewList(
		func() int { return len(c.rows) },
		func() fyne.CanvasObject {
			row := newSignedRow(ui.Margin)
			row.text.KeepEnd = true
			return row
		},
		func(i widget.ListItemID, row fyne.CanvasObject) {
			r := c.results[c.rows[i]]
			s, _ := accuracy(r)
			row.(*signedRow).set(s, OneLine(r.Name))
		},
	)
	c.list.HideSeparators = true
	c.list.OnSelected = func(i widget.ListItemID) {
		if c.rows[i] != c.chosen {
			c.choose(c.rows[i])
			c.OnWanted()
			c.showPlot()
		}
	}
	c.search.OnChanged = func(string) {
		c.listRows()
		if len(c.rows) > 0 && !slices.Contains(c.rows, c.chosen) {
			c.list.Select(0)
		}
	}
	c.side = container.NewBorder(ui.Inset(4, 4, container.NewVBox(c.newControls(), c.search)), nil, nil, nil, c.list)
	c.hint = ui.NewHint("", ui.Dock(ui.Left, sideWidth, c.side, c.plot.Hint.View))
	c.View = c.hint.View
	c.Clear()
	return c
}

// newControls stand over the list, since the plot has no height to spare.
func (c *Convergence) newControls() fyne.CanvasObject {
	var titles []string
	for _, kind := range PlotKinds {
		titles = append(titles, kind.Title)
	}
	c.kinds = ui.NewBareSelect(titles, func(string) {
		c.OnWanted()
		c.showPlot()
	})
	c.kinds.Selected = titles[0]
	save := ui.NewButton("Save…", nil)
	save.OnTapped = func() { c.OnSave(save) }
	return container.New(ui.Columns{{Share: 1}, {Width: 56}}, c.kinds, save)
}

// Keys returns the list of monitors, for the focus.
func (c *Convergence) Keys() fyne.Focusable { return c.list }

// Clear empties the panel for a new run. The choice of monitor and plot stays.
func (c *Convergence) Clear() {
	c.results, c.rows, c.detail = nil, nil, monitorDetail{}
	c.plot.Clear()
	c.hint.Set(beforeRunHint + ", with plots of its estimate and its rewards.")
}

// Choose picks the monitor to plot by its name, from the next Set on.
func (c *Convergence) Choose(name string) {
	c.search.SetText("")
	c.name = name
}

func (c *Convergence) choose(index int) {
	c.chosen, c.name, c.detail = index, c.results[index].Name, monitorDetail{}
}

// Chosen returns the name of the monitor that is plotted, or "".
func (c *Convergence) Chosen() string { return c.name }

// Kind returns the plot on show.
func (c *Convergence) Kind() PlotKind { return PlotKinds[c.kinds.SelectedIndex()] }

// ShowKind turns to a plot.
func (c *Convergence) ShowKind(kind PlotKind) { c.kinds.SetSelected(kind.Title) }

// Set shows the results of a run.
func (c *Convergence) Set(results []engine.Result) {
	renamed := !slices.EqualFunc(results, c.results, func(a, b engine.Result) bool { return a.Name == b.Name })
	if c.results = results; len(results) == 0 {
		c.rows = nil
		c.plot.Clear()
		c.hint.Set(noMonitorsHint)
		return
	}
	c.hint.Set("")
	moved := c.chosen >= len(results) || results[c.chosen].Name != c.name
	if moved {
		index := slices.IndexFunc(results, func(r engine.Result) bool { return r.Name == c.name })
		if index < 0 {
			index = c.matches("")[0]
		}
		c.choose(index)
	}
	if renamed || moved {
		ui.SetVisible(c.search, len(results) > fewMonitors || c.search.Text != "")
		c.side.Refresh()
		c.listRows()
	} else {
		c.list.Refresh()
	}
	c.showPlot()
}

// matches returns the results whose names hold that text, by name.
func (c *Convergence) matches(text string) (rows []int) {
	text = strings.ToLower(strings.TrimSpace(text))
	for i, r := range c.results {
		if strings.Contains(strings.ToLower(r.Name), text) {
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return CompareNames(c.results[a].Name, c.results[b].Name) })
	return rows
}

func (c *Convergence) listRows() {
	c.rows = c.matches(c.search.Text)
	c.list.UnselectAll()
	c.list.Refresh()
	if row := slices.Index(c.rows, c.chosen); row >= 0 {
		c.list.Select(row)
	}
}

// Read returns what fetches the detail that the plot needs, on the run's goroutine, or nil if it needs none.
func (c *Convergence) Read() func(*engine.Run) (show func()) {
	if !c.InSight() || len(c.results) == 0 || c.Kind().ofDetail == nil {
		return nil
	}
	index, result := c.chosen, c.results[c.chosen]
	return func(run *engine.Run) func() {
		detail := run.Detail(index)
		return func() {
			if index == c.chosen {
				c.detail = monitorDetail{detail, &result}
				c.showPlot()
			}
		}
	}
}

// Figure returns what makes the chosen plot, on any goroutine. It is nil while there is nothing to make it from.
func (c *Convergence) Figure() func() plots.Figure {
	_, figure := c.describePlot()
	return figure
}

func (c *Convergence) describePlot() (content string, figure func() plots.Figure) {
	kind, detail := c.Kind(), c.detail
	if len(c.results) == 0 || kind.ofDetail != nil && detail.of == nil {
		return "", nil
	}
	r := c.results[c.chosen]
	if kind.ofDetail != nil {
		r = *detail.of
	}
	content = fmt.Sprintln(kind.Title, c.chosen, r.Name, r.Samples, r.Value, r.Low, r.High, r.Target, r.Precision, r.WarmUp)
	if kind.ofDetail != nil {
		return content + fmt.Sprintln(detail.Batches, len(detail.Rewards)), func() plots.Figure { return kind.ofDetail(r, detail.Detail) }
	}
	known := c.Known(r.Name)
	if content += fmt.Sprintln(known.Bounds); known.Exact != nil {
		content += fmt.Sprintln(*known.Exact)
	}
	return content, func() plots.Figure { return kind.ofResult(r, known) }
}

func (c *Convergence) showPlot() {
	if content, figure := c.describePlot(); figure != nil {
		c.plot.Set(content, figure)
	}
}

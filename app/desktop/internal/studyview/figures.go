package studyview

import (
	"fmt"
	"maps"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/plots"
)

// The kinds of figure, in the order of their tabs.
const (
	curvesTab = iota
	heatMapTab
	frontTab
)

const (
	allValues   = "all"
	mostOffered = 200 // values of a parameter in a list; a click in the table reaches the others
)

// Figures is the figure of a study, under the lists that choose what it shows.
type Figures struct {
	tabs             *ui.Tabs
	plot             *panel.PlotView
	axes             *fyne.Container
	slicer, sliceBar *fyne.Container
	lists            map[string]*ui.Select // by role, or by the name of a parameter after a dot

	outcome Outcome
	results []string
	planned map[string][]string
	updates int
	chosen  int               // the index of the point that is marked, or -1
	wishes  map[string]string // what the user has chosen in the lists, which holds while it is on offer
	build   func() plots.Figure
	name    string
}

func newFigures(post func(func()), inSight func() bool) *Figures {
	f := &Figures{
		tabs: ui.NewTabs(), plot: panel.NewPlotView(post, inSight), axes: container.NewGridWithRows(1), slicer: container.NewGridWithColumns(3),
		lists: map[string]*ui.Select{}, wishes: map[string]string{},
	}
	f.sliceBar = ui.Inset(ui.Margin, 3, f.slicer)
	f.sliceBar.Hide()
	page := container.NewBorder(f.sliceBar, nil, nil, nil, f.plot.Hint.View)
	for _, title := range []string{"Curves", "Heat Map", "Front"} {
		f.tabs.Add(title, page)
	}
	f.tabs.Aside.Add(ui.Inset(ui.Margin/2, 0, f.axes))
	f.tabs.OnChanged = f.draw
	return f
}

func (f *Figures) forget() {
	f.outcome, f.wishes = Outcome{}, map[string]string{}
	f.tabs.Show(curvesTab)
	f.plot.Clear()
}

// Figure returns a name for the figure on show, and what makes it on any goroutine. That is nil if there is none.
func (f *Figures) Figure() (name string, build func() plots.Figure) { return f.name, f.build }

func (f *Figures) show(o Outcome, results []string) {
	if len(f.outcome.Points) == 0 || !slices.Equal(o.Plan.Vary, f.outcome.Plan.Vary) {
		f.planned = map[string][]string{}
		for _, axis := range o.Plan.Vary {
			f.planned[axis.Name], _ = axis.Values() // they have been run
		}
	}
	f.outcome, f.results, f.updates = o, results, f.updates+1
	fits := [...]bool{curvesTab: true, heatMapTab: len(o.Parameters) > 1, frontTab: len(o.Plan.Objectives) > 1}
	for tab, needed := range fits {
		f.tabs.SetNeeded(tab, needed)
	}
	if len(o.Points) > 0 && !fits[f.tabs.Front()] {
		f.tabs.Show(curvesTab)
	}
	f.draw()
}

func (f *Figures) mark(index int) {
	if index != f.chosen {
		f.chosen = index
		f.draw()
	}
}

// sliceThrough holds the parameters that are off the axes at the values of a point.
func (f *Figures) sliceThrough(p study.Point) {
	for _, s := range p.Parameters {
		if list := f.lists["."+s.Name]; list != nil && list.Selected != allValues {
			f.wishes["."+s.Name] = s.Value
		}
	}
	f.chosen = p.Index
	f.draw()
}

// A chooser gathers the lists that one figure needs.
type chooser struct {
	*Figures
	keys, labels []string
}

// choose offers some options, and returns the user's wish if that is among them, or else the usual one.
func (c *chooser) choose(key, label string, options []string, usual string) string {
	chosen := usual
	if wish := c.wishes[key]; slices.Contains(options, wish) {
		chosen = wish
	}
	list := c.lists[key]
	if list == nil {
		list = ui.NewBareSelect(nil, func(option string) {
			c.wishes[key] = option
			c.draw()
		})
		list.PlaceHolder, c.lists[key] = " ", list // Fyne's own sets its least width
	}
	if options = options[:min(len(options), mostOffered)]; list.Selected != chosen || !slices.Equal(list.Options, options) {
		list.Options, list.Selected = options, chosen
		list.Refresh()
	}
	c.keys, c.labels = append(c.keys, key), append(c.labels, label)
	return chosen
}

// fill sets the lists in a row, unless they are there already.
func (c *chooser) fill(row *fyne.Container) (changed bool) {
	if slices.EqualFunc(row.Objects, c.keys, func(o fyne.CanvasObject, key string) bool { return o.(*fyne.Container).Objects[1] == c.lists[key] }) {
		return false
	}
	row.Objects = nil
	for i, key := range c.keys {
		label := ui.NewMuted(c.labels[i]).Aligned(fyne.TextAlignTrailing)
		label.KeepEnd = true
		width := min(ui.Ceil(fyne.MeasureText(label.Text, theme.TextSize(), label.Style).Width)+6, 130)
		row.Objects = append(row.Objects, container.New(ui.Columns{{Width: width}, {Share: 1}}, label, c.lists[key]))
	}
	return true
}

func (f *Figures) draw() {
	o := f.outcome
	if len(o.Points) == 0 || len(o.Parameters) == 0 {
		f.build = nil
		f.plot.Clear()
		return
	}
	axes, slicer := &chooser{Figures: f}, &chooser{Figures: f}
	var figure func(plots.Sweep) plots.Figure
	var held map[string]string
	if f.tabs.Front() == frontTab {
		names := slices.Concat(f.results, o.Parameters)
		y := axes.choose("front y", "Show", names, o.Plan.Objectives[1].Name)
		x := axes.choose("front x", "against", names, o.Plan.Objectives[0].Name)
		f.name, figure = "front", func(s plots.Sweep) plots.Figure { return plots.Pareto(s, x, y) }
	} else {
		result := axes.choose("result", "Show", f.results, append(slices.Clip(f.results), "any result")[0])
		x := axes.choose("x", "against", o.Parameters, f.longest(o.Parameters))
		others := without(o.Parameters, x)
		f.name, figure = result, func(s plots.Sweep) plots.Figure { return slicedCurves(s, result, x, held) }
		if f.tabs.Front() == heatMapTab {
			y := axes.choose("y", "and", others, f.longest(others))
			others, figure = without(others, y), func(s plots.Sweep) plots.Figure { return plots.HeatMap(s, result, x, y) }
		}
		held = slicer.hold(others)
	}
	if changed := axes.fill(f.axes); slicer.fill(f.slicer) || changed {
		ui.SetVisible(f.sliceBar, len(slicer.keys) > 0)
		f.tabs.View.Refresh()
	}
	planned := f.planned
	f.build = func() plots.Figure {
		isOff := func(p study.Point) bool {
			return slices.ContainsFunc(p.Parameters, func(s engine.Setting) bool { return held[s.Name] != "" && held[s.Name] != s.Value })
		}
		within := func(points []study.Point) []study.Point { return slices.DeleteFunc(slices.Clone(points), isOff) }
		return figure(plots.Sweep{Points: within(o.Points), Best: within(o.Summary.Best), Planned: planned})
	}
	build, chosen := f.build, f.chosen
	f.plot.Set(fmt.Sprint(f.updates, f.tabs.Front(), f.wishes, chosen), func() plots.Figure { return build().Marking(chosen) })
}

// slicedCurves names the held parameters once, in the title, and not with every curve. It changes the sweep's points.
func slicedCurves(s plots.Sweep, result, x string, held map[string]string) plots.Figure {
	if len(held) == 0 {
		return plots.Curves(s, result, x)
	}
	for i, p := range s.Points {
		s.Points[i].Parameters = slices.DeleteFunc(slices.Clone(p.Parameters), func(v engine.Setting) bool { return held[v.Name] != "" })
	}
	title := result + " against " + x
	for _, name := range slices.Sorted(maps.Keys(held)) {
		title += ", at " + name + " = " + held[name]
	}
	return plots.Curves(s, result, x).Titled(title)
}

// hold returns the values at which the figure is sliced: by default those of the best point, or else of the first.
// One parameter keeps all its values, for a curve each, and so do the columns of a file, which form no grid.
func (c *chooser) hold(parameters []string) map[string]string {
	held, through := map[string]string{}, append(slices.Clip(c.outcome.Summary.Best), c.outcome.Points[0])[0]
	for i, name := range parameters {
		options, usual := c.planned[name], settingOf(&through, name)
		if c.tabs.Front() == curvesTab && len(options) > 0 {
			if options = slices.Concat([]string{allValues}, options); i == 0 {
				usual = allValues
			}
		}
		if len(options) > 0 && len(c.outcome.Parameters) > 2 {
			if value := c.choose("."+name, name, options, usual); value != allValues {
				held[name] = value
			}
		}
	}
	return held
}

// longest returns the first of the parameters with the most values.
func (f *Figures) longest(parameters []string) string {
	return slices.MaxFunc(parameters, func(a, b string) int { return len(f.planned[a]) - len(f.planned[b]) })
}

func without(names []string, name string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(other string) bool { return other == name })
}

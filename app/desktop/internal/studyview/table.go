package studyview

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/solved"
	"sojourn/assets"
	"sojourn/engine"
	"sojourn/engine/study"
)

const (
	cellHeight = 20
	cellMargin = 8
	iconWidth  = 16
)

type columnKind uint8

const (
	parameterColumn columnKind = iota
	statusColumn
	resultColumn
	solvedColumn // beside that of the same result
)

type column struct {
	kind columnKind
	name string
}

// A table has a row for each point. Only the cells in sight have widgets.
type table struct {
	widget.Table
	onChosen func(index int) // by a click
	onPassed func(index int) // by the keys
	onOpened func()

	points     []study.Point
	best       map[int]bool // by the point's index
	bestWord   string
	columns    []column
	rows       []int // in points
	sortedBy   column
	descending bool
	chosen     int
	marked     int  // the column that the keys are at
	isKeyed    bool // the keys work the table, so that the mark shows
}

func newTable() *table {
	t := &table{chosen: -1}
	t.Length = func() (int, int) { return len(t.rows), len(t.columns) }
	t.CreateCell = func() fyne.CanvasObject { return newCell() }
	t.UpdateCell = func(id widget.TableCellID, o fyne.CanvasObject) { t.showCell(id, o.(*cell)) }
	t.ExtendBaseWidget(t)
	t.ShowHeaderRow, t.HideSeparators = true, true
	t.CreateHeader = func() fyne.CanvasObject { return newTitle() }
	t.UpdateHeader = func(id widget.TableCellID, o fyne.CanvasObject) { t.showTitle(id.Col, o.(*title)) }
	t.OnSelected = func(id widget.TableCellID) {
		t.isKeyed = false
		t.UnselectAll() // the whole row lights up instead
		if id.Row >= 0 && id.Row < len(t.rows) {
			t.onChosen(t.points[t.rows[id.Row]].Index)
		}
	}
	return t
}

func (t *table) forget() {
	t.sortedBy, t.descending, t.marked = column{}, false, 0
	t.ScrollToTop()
}

func (t *table) show(o Outcome, results []string) {
	t.points, t.best, t.bestWord = o.Points, map[int]bool{}, "best"
	for _, p := range o.Summary.Best {
		t.best[p.Index] = true
	}
	if len(o.Plan.Objectives) > 1 {
		t.bestWord = "front"
	}
	var columns []column
	for _, name := range o.Parameters {
		columns = append(columns, column{parameterColumn, name})
	}
	columns = append(columns, column{statusColumn, "Status"})
	for _, name := range results {
		if columns = append(columns, column{resultColumn, name}); o.Plan.Solve == study.SolveToo {
			columns = append(columns, column{solvedColumn, name})
		}
	}
	t.sort()
	if !slices.Equal(columns, t.columns) {
		t.columns = columns
		for i, c := range columns[:min(len(columns), mostFitted)] {
			t.SetColumnWidth(i, c.width())
		}
	}
	t.Refresh()
}

// mostFitted is how many columns get a width of their own, each of which costs a refresh.
const mostFitted = 30

func (c column) width() float32 {
	const widest, arrowRoom = 260, 2*cellMargin + iconWidth + 8
	least := [...]float32{parameterColumn: 80, statusColumn: 130, resultColumn: resultWidth, solvedColumn: resultWidth}[c.kind]
	return min(max(least, ui.Ceil(fyne.MeasureText(c.title(), theme.CaptionTextSize(), fyne.TextStyle{Bold: true}).Width)+arrowRoom), widest)
}

func (c column) title() string {
	if c.kind == solvedColumn {
		return panel.OneLine(c.name) + ", solved"
	}
	return panel.OneLine(c.name)
}

const resultWidth = 150

// A sortKey puts numbers in their order, then texts, and what has no value last.
type sortKey struct {
	number float64
	text   string
}

func (t *table) keyOf(p *study.Point) sortKey {
	switch c := t.sortedBy; {
	case c == column{}:
		return sortKey{number: float64(p.Index)}
	case c.kind == statusColumn && t.best[p.Index]:
		return sortKey{number: -1}
	case c.kind == statusColumn && p.Failure != "":
		return sortKey{number: 4}
	case c.kind == statusColumn:
		return sortKey{float64(slices.Index([]study.Feasibility{study.Feasible, study.Undecided, study.Infeasible, ""}, p.Feasibility)), string(p.Report.Stop)}
	case c.kind == solvedColumn:
		if value, ok := p.Solved(c.name); ok {
			return sortKey{number: value}
		}
		return sortKey{number: math.NaN()}
	case c.kind == parameterColumn:
		text := settingOf(p, c.name)
		if number, err := strconv.ParseFloat(text, 64); err == nil {
			return sortKey{number: number}
		}
		return sortKey{math.Inf(1), text}
	}
	if r := resultOf(p, t.sortedBy.name); r != nil {
		return sortKey{number: r.Value}
	}
	return sortKey{number: math.NaN()}
}

func (t *table) sort() {
	keys := make([]sortKey, len(t.points))
	t.rows = make([]int, len(t.points))
	for i := range t.points {
		t.rows[i], keys[i] = i, t.keyOf(&t.points[i])
	}
	slices.SortFunc(t.rows, func(i, j int) int {
		a, b := keys[i], keys[j]
		order := cmp.Or(cmp.Compare(a.number, b.number), panel.CompareNames(a.text, b.text))
		if t.descending || math.IsNaN(a.number) || math.IsNaN(b.number) {
			order = -order
		}
		return cmp.Or(order, i-j)
	})
}

// sortBy reverses the order at the second click, and returns to that of the plan at the third.
func (t *table) sortBy(c column) {
	switch {
	case c != t.sortedBy:
		t.sortedBy, t.descending = c, false
	case !t.descending:
		t.descending = true
	default:
		t.sortedBy, t.descending = column{}, false
	}
	t.sort()
	t.ScrollToTop()
	t.Refresh()
}

func (t *table) highlight(index int) {
	if index != t.chosen {
		t.chosen = index
		t.Refresh()
	}
}

func (t *table) reveal() {
	if row := t.chosenRow(); row >= 0 {
		t.ScrollTo(widget.TableCellID{Row: row})
	}
}

func (t *table) chosenRow() int {
	return slices.IndexFunc(t.rows, func(i int) bool { return t.points[i].Index == t.chosen })
}

func (c column) align() fyne.TextAlign {
	if c.kind == statusColumn {
		return fyne.TextAlignLeading
	}
	return fyne.TextAlignTrailing
}

func (t *table) showTitle(i int, head *title) {
	if i < 0 || i >= len(t.columns) {
		return
	}
	c, color := t.columns[i], assets.ColorMuted
	var arrow fyne.Resource
	if c == t.sortedBy {
		if arrow, color = theme.MenuDropUpIcon(), theme.ColorNamePrimary; t.descending {
			arrow = theme.MenuDropDownIcon()
		}
	}
	head.tapped = func() { t.sortBy(c) }
	head.set(arrow, c.title(), color, c.align(), true, t.isKeyed && i == t.marked)
}

func (t *table) showCell(id widget.TableCellID, into *cell) {
	if id.Row >= len(t.rows) || id.Col >= len(t.columns) {
		return
	}
	p, c, color := &t.points[t.rows[id.Row]], t.columns[id.Col], theme.ColorNameForeground
	var icon fyne.Resource
	var text string
	switch c.kind {
	case parameterColumn:
		text = settingOf(p, c.name)
	case statusColumn:
		if icon, text = panel.PointIcon(*p); t.best[p.Index] {
			text += ", " + t.bestWord
		}
	case solvedColumn:
		if text = solvedText(p, c.name); slices.Contains(p.Disagreements(), c.name) {
			icon, color = panel.Icons.Bad, theme.ColorNameError
		}
	default:
		r := resultOf(p, c.name)
		if text = brief(r); r != nil && r.Kind == study.SolvedKind {
			text = solvedText(p, c.name)
		} else if r == nil || isRough(r) {
			color = assets.ColorMuted
		}
	}
	into.set(icon, text, color, c.align(), t.best[p.Index], p.Index == t.chosen)
}

// solvedText marks an approximation with a ≈.
func solvedText(p *study.Point, name string) string {
	switch value, ok := p.Solved(name); {
	case !ok:
		return "–"
	case !p.Solution.Exact:
		return "≈ " + solved.Number(value)
	default:
		return solved.Number(value)
	}
}

func settingOf(p *study.Point, name string) string {
	if i := slices.IndexFunc(p.Parameters, func(s engine.Setting) bool { return s.Name == name }); i >= 0 {
		return p.Parameters[i].Value
	}
	return ""
}

// resultOf gives a failed point no results: they are those of a run that broke off.
func resultOf(p *study.Point, name string) *engine.Result {
	for i := range p.Report.Results {
		if r := &p.Report.Results[i]; r.Name == name && p.Failure == "" {
			return r
		}
	}
	return nil
}

func hasInterval(r *engine.Result) bool { return r.High-r.Low < math.Inf(1) }

// isRough is false for what needs no interval: a maximum, and the capture of one run.
func isRough(r *engine.Result) bool { return !r.Accurate && r.Confidence > 0 && !r.IsMaximum() }

// reachText has two digits, as far as the estimate goes.
func reachText(reach float64) string {
	if reach >= 10 && reach < 1e7 {
		return fmt.Sprintf("%.0f", reach)
	}
	return fmt.Sprintf("%#.2g", reach)
}

// brief writes an estimate with the longer reach of its interval, after a ~ if it is not accurate.
func brief(r *engine.Result) string {
	if r == nil || math.IsNaN(r.Value) {
		return "–"
	}
	text, _ := panel.Estimate(*r)
	if reach := max(r.Value-r.Low, r.High-r.Value); hasInterval(r) && reach > 0 {
		text += " ± " + reachText(reach)
	}
	if isRough(r) {
		text = "~ " + text
	}
	return text
}

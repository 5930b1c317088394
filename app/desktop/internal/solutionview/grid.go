package solutionview

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/assets"
)

const (
	fewRows      = 8 // more get a filter
	widestColumn = 420
	scrollStep   = 120
	mostColumns  = 60 // each costs a widget in every row
)

// A table is text in rows and columns. A row may be shorter than the titles.
type table struct {
	titles []string
	rows   [][]string
	strong int // how many of the first rows stand out
}

func (t table) cell(row, column int) string {
	if column < len(t.rows[row]) {
		return panel.OneLine(t.rows[row][column])
	}
	return ""
}

func (t table) String() string {
	var text strings.Builder
	text.WriteString(strings.Join(t.titles, "\t") + "\n")
	cells := make([]string, len(t.titles))
	for row := range t.rows {
		for column := range cells {
			cells[column] = t.cell(row, column)
		}
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	return text.String()
}

var plainNumber = strings.NewReplacer("%", "", ",", "", "−", "-")

// fit returns the width of a column's longest text, and whether most of it is numbers.
func (t table) fit(column int) (width float32, numeric bool) {
	longest, balance := "", 0
	for _, row := range t.rows {
		if column >= len(row) || row[column] == "" {
			continue
		}
		if utf8.RuneCountInString(row[column]) > utf8.RuneCountInString(longest) {
			longest = row[column]
		}
		if _, err := strconv.ParseFloat(plainNumber.Replace(row[column]), 64); err == nil {
			balance += 2
		}
		balance--
	}
	bold := fyne.TextStyle{Bold: true}
	width = max(fyne.MeasureText(t.titles[column], theme.CaptionTextSize(), bold).Width, fyne.MeasureText(longest[:min(len(longest), widestColumn)], theme.TextSize(), bold).Width)
	return min(ui.Ceil(width*1.1)+ui.Margin, widestColumn), balance >= 0 && column > 0 && longest != ""
}

// A grid shows a table. Only the rows in sight have widgets.
type grid struct {
	table
	outdated bool
	columns  ui.Columns
	aligns   []fyne.TextAlign
	shown    []int // the rows that pass the filter
	list     *ui.List
	count    *ui.Text
	onOpened func(row int) // by a click, or by Enter
}

func newGrid(t table, outdated bool) *grid {
	g := &grid{table: t, outdated: outdated, count: ui.NewMuted(""), onOpened: func(int) {}}
	for column := range min(len(t.titles), mostColumns) {
		width, numeric := t.fit(column)
		g.columns, g.aligns = append(g.columns, ui.Column{Width: width}), append(g.aligns, fyne.TextAlignLeading)
		if numeric {
			g.aligns[column] = fyne.TextAlignTrailing
		} else if column > 0 && g.aligns[column-1] == fyne.TextAlignTrailing { // or the two would read as one
			g.columns[column] = ui.Column{Width: width + ui.Margin, Indent: ui.Margin}
		}
	}
	if last := len(g.columns) - 1; last >= 0 && g.aligns[last] == fyne.TextAlignLeading {
		g.columns[last].Share = 1
	}
	g.list = ui.NewList(func() int { return len(g.shown) }, func() fyne.CanvasObject {
		return g.line(func(int) *ui.Text { return ui.NewText("") })
	}, g.showRow)
	g.list.OnSelected = func(i widget.ListItemID) {
		if !g.list.IsByKey() {
			g.onOpened(g.shown[i])
		}
	}
	g.filter("")
	return g
}

func (g *grid) line(cell func(column int) *ui.Text) fyne.CanvasObject {
	cells := make([]fyne.CanvasObject, len(g.columns))
	for column := range cells {
		cells[column] = cell(column).Aligned(g.aligns[column])
	}
	return ui.Inset(ui.Margin, 1, container.New(g.columns, cells...))
}

func (g *grid) showRow(i widget.ListItemID, line fyne.CanvasObject) {
	row, color := g.shown[i], theme.ColorNameForeground
	if g.outdated {
		color = assets.ColorMuted
	}
	for column, o := range line.(*fyne.Container).Objects[0].(*fyne.Container).Objects {
		cell := o.(*ui.Text)
		if bold := row < g.strong && column < 2; bold != cell.Style.Bold {
			cell.Style.Bold = bold
			cell.Refresh()
		}
		cell.Set(g.cell(row, column), color)
	}
}

// filter keeps the rows that hold every word.
func (g *grid) filter(typed string) {
	words := strings.Fields(strings.ToLower(typed))
	g.shown = g.shown[:0]
	for i, row := range g.rows {
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(strings.ToLower(strings.Join(row, " ")), word) }) {
			g.shown = append(g.shown, i)
		}
	}
	text := numeral.Grouped(int64(len(g.rows))) + " rows"
	if len(words) > 0 {
		text = numeral.Grouped(int64(len(g.shown))) + " of " + text
	}
	if len(g.titles) > mostColumns {
		text += "; Copy has all " + numeral.Grouped(int64(len(g.titles))) + " columns"
	}
	g.count.SetText(text)
	g.list.UnselectAll()
	g.list.Refresh()
}

func (g *grid) view() fyne.CanvasObject {
	titles := g.line(func(column int) *ui.Text { return ui.NewCaption(g.titles[column]) })
	body := container.NewHScroll(ui.UnderBar(24, titles, g.list))
	g.list.OnKey = func(key fyne.KeyName) bool {
		switch selected := g.list.Selected(); {
		case key == fyne.KeyLeft:
			ui.ScrollBy(body, -scrollStep, 0)
		case key == fyne.KeyRight:
			ui.ScrollBy(body, scrollStep, 0)
		case (key == fyne.KeyReturn || key == fyne.KeyEnter) && selected >= 0:
			g.onOpened(g.shown[selected])
		default:
			return false
		}
		return true
	}
	if len(g.rows) <= fewRows && len(g.titles) <= mostColumns {
		return body
	}
	filter := ui.NewEntry("Filter")
	filter.OnKey = func(key fyne.KeyName) bool { return key != fyne.KeyHome && key != fyne.KeyEnd && g.list.Walk(key) }
	filter.OnChanged = func(typed string) {
		g.filter(typed)
		g.list.ScrollToTop()
	}
	return ui.OverBar(ui.BarHeight+2, ui.Inset(ui.Margin, 0, container.New(ui.Columns{{Width: 180}, {Share: 1}}, filter, g.count)), body)
}

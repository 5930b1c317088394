package panel

import (
	"fmt"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/engine/study"
	"sojourn/plots"
)

const scoresHeight, scorePlotHeight = 150, 290

// scoreColumns are monitor, parameter, true value, coverage, a gutter, interval, runs, unscored, median rewards, a gutter, sign and verdict.
func scoreColumns(varied bool) ui.Columns {
	columns := ui.Columns{
		{Width: 70, Share: 1}, {}, {Width: 106}, {Width: 64}, {Width: 4}, {Width: 104}, {Width: 44}, {Width: 62}, {Width: 100},
		{Width: 4}, {Width: signWidth}, {Width: 96},
	}
	if varied {
		columns[1].Width = 94
	}
	return columns
}

// Scores shows a coverage experiment: a table over the ladder of the chosen row, or over the curve of them all.
type Scores struct {
	View fyne.CanvasObject

	experiment plots.Experiment
	updates    int
	chosen     int
	list       *ui.List
	tabs       *ui.Tabs
	plot       *PlotView
}

// NewScores returns the view of an experiment that varies a parameter, or "" for none.
func NewScores(post func(func()), parameter string) *Scores {
	s := &Scores{experiment: plots.Experiment{Parameter: parameter}, tabs: ui.NewTabs(), plot: NewPlotView(post, func() bool { return true })}
	s.list = ui.NewList(
		func() int { return len(s.experiment.Cells) },
		func() fyne.CanvasObject { return newScoreRow(parameter != "") },
		func(i widget.ListItemID, row fyne.CanvasObject) {
			row.(*scoreRow).set(s.experiment.Cells[i])
		},
	)
	s.list.HideSeparators = true
	s.list.OnSelected = func(i widget.ListItemID) {
		s.chosen = i
		s.showPlot()
	}
	s.tabs.Add("Ladder", s.plot.Hint.View)
	if parameter != "" {
		s.tabs.Add("Curve", s.plot.Hint.View)
	}
	s.tabs.OnChanged = s.showPlot
	s.plot.Hint.Set("The intervals appear here as the runs end.")
	trailing := func(title string) *ui.Text { return ui.NewCaption(title).Aligned(fyne.TextAlignTrailing) }
	header := container.New(scoreColumns(parameter != ""),
		ui.NewCaption("Monitor"), trailing(parameter), trailing("True value"), trailing("Coverage"), gutter(),
		ui.NewCaption(numeral.Percent(study.ShareConfidence)+" interval"), trailing("Runs"), trailing("Unscored"), trailing("Median rewards"),
		gutter(), gutter(), ui.NewCaption("Nominal level"),
	)
	s.View = container.New(ui.Flow(ui.Margin),
		framed(scoresHeight, ui.UnderBar(26, ui.Inset(ui.Margin, 0, header), ui.OnPaper(s.list))), framed(scorePlotHeight, s.tabs.View))
	return s
}

func framed(height float32, o fyne.CanvasObject) fyne.CanvasObject {
	strut := container.NewGridWrap(fyne.NewSize(1, height), gutter())
	return container.NewStack(strut, ui.NewFill(theme.ColorNameInputBorder), ui.Inset(1, 1, ui.OnPaper(o)))
}

// Set shows the cells so far. They must not change afterwards.
func (s *Scores) Set(cells []plots.Cell) {
	s.experiment.Cells = cells
	s.updates++
	s.list.Refresh()
	if len(cells) > 0 {
		s.list.Select(s.chosen)
		s.showPlot()
	}
}

// Experiment returns what the table shows.
func (s *Scores) Experiment() plots.Experiment { return s.experiment }

// Figure returns a word for the plot on show, and what makes it on any goroutine. There must be a cell.
func (s *Scores) Figure() (word string, figure func() plots.Figure) {
	experiment, row := s.experiment, s.chosen
	if s.tabs.Front() > 0 {
		return "curve", experiment.Curve
	}
	return "ladder", func() plots.Figure { return experiment.Ladder(row) }
}

func (s *Scores) showPlot() {
	if len(s.experiment.Cells) > 0 {
		word, figure := s.Figure()
		s.plot.Set(fmt.Sprintln(word, s.chosen, s.updates), figure)
	}
}

type scoreRow struct {
	widget.BaseWidget
	name, x, truth, share, interval, runs, unscored, rewards, verdict *ui.Text

	icon   *widget.Icon
	varied bool
}

func newScoreRow(varied bool) *scoreRow {
	number := func() *ui.Text { return ui.NewText("").Aligned(fyne.TextAlignTrailing) }
	r := &scoreRow{
		name: ui.NewText(""), x: number(), truth: number(), share: number(), interval: ui.NewText(""),
		runs: number(), unscored: number(), rewards: number(), verdict: ui.NewText(""), icon: widget.NewIcon(nil), varied: varied,
	}
	r.name.KeepEnd, r.share.Style.Bold = true, true
	r.ExtendBaseWidget(r)
	return r
}

func (r *scoreRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(ui.Inset(ui.Margin, rowPadding, container.New(scoreColumns(r.varied),
		r.name, r.x, r.truth, r.share, gutter(), r.interval, r.runs, r.unscored, r.rewards, gutter(), r.icon, r.verdict)))
}

func (r *scoreRow) set(cell plots.Cell) {
	r.name.SetText(OneLine(cell.Name))
	if r.varied {
		r.x.SetText(strconv.FormatFloat(cell.X, 'g', -1, 64))
	}
	r.truth.SetText(strconv.FormatFloat(cell.Truth, 'g', 10, 64))
	r.runs.SetText(numeral.Grouped(int64(cell.Runs)))
	r.unscored.SetText(numeral.Grouped(int64(cell.Unscored)))
	share, interval, rewards, s, verdict := unknown, unknown, unknown, idleSign, "not scored"
	if cell.Runs > 0 {
		share, interval = fmt.Sprintf("%.3f", cell.Share), fmt.Sprintf("[%.3f, %.3f]", cell.Low, cell.High)
		rewards, s, verdict = numeral.Grouped(cell.MedianSamples), accurateSign, "may be "
		switch {
		case cell.High < cell.Nominal:
			s, verdict = warningSign, "below "
		case cell.Low > cell.Nominal:
			verdict = "above "
		}
		verdict += strconv.FormatFloat(cell.Nominal, 'g', 6, 64)
	}
	r.share.SetText(share)
	r.interval.SetText(interval)
	r.rewards.SetText(rewards)
	s.showOn(r.icon)
	r.verdict.Set(verdict, s.color)
}

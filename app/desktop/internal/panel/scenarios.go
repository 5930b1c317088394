package panel

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

const (
	noScenariosHint   = "Whether a run shows each of the model's scenarios will appear here. Draw one under Sequence."
	scenarioNameWidth = 200
)

// A Standing is how far a scenario has been checked.
type Standing uint8

// The standings.
const (
	Unchecked Standing = iota
	Sought             // a run is still looking for it
	Seen
	Missed
)

var standingSigns = [...]sign{Unchecked: idleSign, Sought: waitingSign, Seen: accurateSign, Missed: errorSign}

// A Verdict is what is known of a scenario.
type Verdict struct {
	Scenario, Text string
	Standing
}

// ShowVerdict puts a verdict in a line above the board. The zero Verdict takes the line away.
func (b *Browser) ShowVerdict(v Verdict) {
	b.verdict.set(standingSigns[v.Standing], v.Text)
	if shown := v != (Verdict{}); shown != b.verdict.Visible() {
		ui.SetVisible(b.verdict, shown)
		b.boardPage.Layout.Layout(b.boardPage.Objects, b.boardPage.Size())
	}
}

// Scenarios lists the verdict on each scenario.
type Scenarios struct {
	View     fyne.CanvasObject
	OnChosen func(scenario string)

	shown  []Verdict
	first  fyne.Focusable
	column *fyne.Container
	scroll *container.Scroll
	hint   *ui.Hint
}

// NewScenarios returns an empty list.
func NewScenarios() *Scenarios {
	s := &Scenarios{OnChosen: func(string) {}, column: container.New(ui.Flow(2))}
	s.scroll = container.NewVScroll(ui.Inset(ui.Margin, ui.Margin/2, s.column))
	s.hint = ui.NewHint(noScenariosHint, s.scroll)
	s.View = s.hint.View
	return s
}

// Keys returns the name of the first scenario, for the focus, or nil.
func (s *Scenarios) Keys() fyne.Focusable { return s.first }

// Set replaces the verdicts.
func (s *Scenarios) Set(verdicts []Verdict) {
	if slices.Equal(verdicts, s.shown) {
		return
	}
	s.shown, s.column.Objects, s.first = verdicts, nil, nil
	for _, v := range verdicts {
		text := ui.NewProse()
		if v.Standing == Unchecked {
			text.Set(ui.Paragraph{Lead: v.Text})
		} else {
			text.Set(ui.Paragraph{Text: v.Text})
		}
		name := &widget.Hyperlink{Text: v.Scenario, Truncation: fyne.TextTruncateEllipsis, OnTapped: func() { s.OnChosen(v.Scenario) }}
		if s.first == nil {
			s.first = name
		}
		s.column.Add(container.New(ui.Columns{{Width: signWidth}, {Width: scenarioNameWidth}, {Share: 1}}, widget.NewIcon(standingSigns[v.Standing].icon), name, text))
	}
	if len(verdicts) == 0 {
		s.hint.Set(noScenariosHint)
	} else {
		s.hint.Set("")
	}
	s.scroll.Refresh()
}

package inspector

import (
	"cmp"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const (
	mostTransitions = 1000

	noTransitionsHint = "Step or pause a run. The transitions that are enabled will appear here, for you to fire one; or, if none is, who waits for what."
	runningHint       = "The transitions that are enabled will appear here when the run rests."
)

// Next shows what can happen next: the enabled transitions or, if there are none, the standstill.
type Next struct {
	View         fyne.CanvasObject
	OnStandstill func(debug.Standstill) // the run has come to one or, if that has no waits, has left it

	host     Host
	visible  func() bool
	standing bool
	stale    bool // a transition has been fired, so the indices are of a state that is gone
	runs     int

	hint       *ui.Hint
	outline    *outline
	detail     *ui.Prose
	fire, code *ui.Button
}

var _ runner.Viewer = (*Next)(nil)

// NewNext returns an empty panel. While visible returns false it only looks out for a standstill.
func NewNext(host Host, visible func() bool) *Next {
	n := &Next{OnStandstill: func(debug.Standstill) {}, host: host, visible: visible, outline: newOutline(), detail: ui.NewProse()}
	o := n.outline
	o.onSelected, o.onActivated = n.explain, n.activate
	o.onChosen = func(r row) {
		if r.instance != "" {
			host.Select(r.instance)
		}
	}
	n.fire = ui.NewButtonWithIcon("Fire", theme.MediaPlayIcon(), func() { n.activate(o.current()) })
	n.code = ui.NewButton("Show in Code", func() { host.ShowCode(o.current().place) })
	buttons := ui.Inset(ui.Margin, 6, container.NewHBox(n.fire, n.code))
	aside := container.NewBorder(nil, buttons, nil, nil, container.NewVScroll(ui.Inset(ui.Margin, 4, container.New(ui.Flow(0), n.detail))))
	const asideWidth = 300 // in line with the inspector above
	n.hint = ui.NewHint(noTransitionsHint, ui.Dock(ui.Right, asideWidth, aside, o))
	n.View = n.hint.View
	return n
}

// Focus gives the keys to the rows.
func (n *Next) Focus() {
	if n.hint.Text() == "" {
		n.outline.focus()
	}
}

// Wants is for the runner.
func (n *Next) Wants() debug.Recording { return debug.Recording{} }

// Clear is for the runner.
func (n *Next) Clear() {
	n.runs++
	n.show(nil, debug.Standstill{}, noTransitionsHint)
}

// Look is for the runner.
func (n *Next) Look(f runner.Frame) func(*engine.Run) func() {
	if !f.Resting {
		n.show(nil, debug.Standstill{}, runningHint)
		return nil
	}
	runs, most := n.runs, 1
	if n.visible() {
		most = mostTransitions
	}
	return func(run *engine.Run) func() {
		var standstill debug.Standstill
		enabled, total := run.Enabled(most)
		rows, hint := transitionRows(enabled, total), ""
		if total == 0 && !f.Pause.HalfDone && (f.Report.Stop == engine.Running || f.Report.Stop == engine.Finished) {
			standstill = run.Standstill()
			rows = standstillRows(standstill)
		}
		if len(rows) == 0 {
			hint = whyNone(f)
		}
		return func() {
			if runs == n.runs {
				n.show(rows, standstill, hint)
			}
		}
	}
}

func whyNone(f runner.Frame) string {
	switch stop := f.Report.Stop; {
	case stop == engine.Running && f.Pause.HalfDone:
		return "The run rests within a step. Press Step to finish that."
	case stop == engine.Running:
		return "Nothing is enabled."
	case stop == engine.Finished:
		return "Every process has finished."
	}
	return "The run has ended. Step back to choose a transition."
}

func (n *Next) show(rows []row, standstill debug.Standstill, hint string) {
	standing := len(standstill.Waits) > 0
	changed := standing != n.standing
	n.standing, n.stale = standing, false
	n.hint.Set(hint)
	n.outline.column = columnOf(rows)
	n.outline.set(rows)
	for i := 0; i < len(rows) && n.outline.index() < 0; i++ {
		if rows[i].style == plain {
			n.outline.selectRow(i)
		}
	}
	if changed || standing {
		n.OnStandstill(standstill)
	}
}

// columnOf returns where the texts begin, to be clear of all but the longest names.
func columnOf(rows []row) float32 {
	const least, most = 120, 300
	column := float32(least)
	for _, r := range rows {
		if r.style == plain {
			column = max(column, r.left()+iconSize+2*gap+fyne.MeasureText(r.name, theme.TextSize(), fyne.TextStyle{Bold: true}).Width)
		}
	}
	return min(column, most)
}

func (n *Next) explain() {
	r := n.outline.current()
	p := ui.Paragraph{Text: joined(": ", r.name, r.text), Font: theme.SizeNameCaptionText}
	if r.detail != "" {
		p.Lead, p.Text = "Cause: ", r.detail
	}
	n.detail.Set(p)
	ui.SetVisible(n.fire, !n.standing)
	ui.SetEnabled(n.fire, r.key != "" && r.style == plain)
	ui.SetEnabled(n.code, r.place.Source != nil)
}

func (n *Next) activate(r row) {
	switch {
	case r.key == "" || r.style != plain:
	case n.standing:
		n.host.ShowCode(r.place)
	case !n.stale:
		n.stale = true
		n.host.Fire(r.index)
	}
}

func transitionRows(enabled []debug.Transition, total int) (rows []row) {
	for i, t := range enabled {
		r := row{
			key: fmt.Sprint("transition/", i), index: i, icon: panel.StatusIcon(debug.Ready), instance: t.Process,
			name: cmp.Or(t.Process, "Time"), text: t.Text, note: lineOf(t.Place), place: t.Place,
		}
		if t.Process == "" {
			r.icon = panel.StatusIcon(debug.Waiting)
		} else if t.Partner != "" {
			r.text += " to " + t.Partner
		}
		rows = append(rows, r)
	}
	return appendOmitted(rows, total-len(enabled))
}

func appendOmitted(rows []row, count int) []row {
	if count == 0 {
		return rows
	}
	return append(rows, row{key: "more", style: remark, name: "and " + numeral.Grouped(int64(count)) + " more"})
}

// Package inspector holds the panels that look into a run: the inspector, and the transitions or the standstill.
//
// Each is a runner.Viewer. It copies what it wants to know into a query, the run's goroutine answers that
// with rows of plain data, and an outline shows them.
package inspector

import (
	"maps"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

const noRunHint = "Run, animate or step the model. The variables of the process, cluster or channel that you select will appear here."

// patience is how long the rows of another step may stay beside a run that rests. Without any, each step would flicker.
const patience = 150 * time.Millisecond

// A Host is what the panels ask of the window.
type Host struct {
	Refresh  func() // asks for a frame
	Later    func(time.Duration, func())
	Do       func(work func(*engine.Run) (then func())) // work runs on the run's goroutine, and then on the UI's
	Select   func(instance string)
	ShowCode func(syntax.Place)
	Fire     func(transition int)

	IsPinned                 func(instance, expression string) bool
	Pin, Plot, BreakOnChange func(instance, expression string) // Pin also unpins

	// These lead the menu of a row, unless they are nil.
	VariableMenu func(instance, expression string) []*fyne.MenuItem
	MessageMenu  func(debug.Event) []*fyne.MenuItem
}

// A Subject is a message if it has one, or else the channel at a port, or else an instance. The zero Subject is the system.
type Subject struct {
	Instance, Port string
	Message        debug.Event
}

// An Inspector shows the variables, calls and execution tree of one subject, and the watches.
type Inspector struct {
	View fyne.CanvasObject

	host     Host
	visible  func() bool
	subject  Subject
	opened   map[string]bool
	watches  []watch
	last     lastMessage
	changes  changes
	animated bool
	fleeting bool   // the rows were read at full speed
	asked    int    // counts the changes of subject and of run, after which an answer is stale
	answers  int    // counts the times that the rows were replaced
	reveal   string // the key of a row to select once it is there
	editing  row
	refusal  error

	hint     *ui.Hint
	title    *rowView
	outline  *outline
	detail   *ui.Prose
	foot     *fyne.Container
	newWatch *ui.Entry
}

var _ runner.Viewer = (*Inspector)(nil)

// New returns an inspector of the system. It costs nothing while visible returns false.
func New(host Host, visible func() bool) *Inspector {
	in := &Inspector{
		host: host, visible: visible, opened: map[string]bool{},
		title: newRowView(), outline: newOutline(), detail: ui.NewProse(), newWatch: ui.NewEntry("Watch an expression"),
	}
	o := in.outline
	o.onSelected, o.onToggled, o.onActivated, o.onKey, o.menuOf = in.selected, in.toggle, in.activate, in.typedKey, in.menuOf
	in.wireEditor()
	in.newWatch.OnSubmitted = func(text string) {
		if text = strings.TrimSpace(text); text != "" {
			in.watch(watch{in.subject.Instance, text})
			in.newWatch.SetText("")
		}
	}
	in.foot = container.New(ui.Flow(4), in.detail, in.newWatch)
	title := container.New(titleLayout{in.title}, in.title.Container)
	foot := container.NewBorder(ui.NewFill(theme.ColorNameSeparator), nil, nil, nil, ui.Inset(ui.Margin, 4, in.foot))
	in.hint = ui.NewHint(noRunHint, ui.UnderBar(ui.BarHeight-4, title, container.NewBorder(nil, foot, nil, nil, o)))
	in.View = in.hint.View
	return in
}

type titleLayout struct{ *rowView }

func (titleLayout) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.Size{} }
func (l titleLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	l.Move(fyne.NewPos(0, (size.Height-rowHeight)/2))
	l.show(l.row, false, size.Width, 0)
}

// Subject returns what is inspected.
func (in *Inspector) Subject() Subject { return in.subject }

// Inspect turns to another subject.
func (in *Inspector) Inspect(s Subject) {
	if was := in.subject; s.Instance == was.Instance && s.Port == was.Port && s.Message.Step == was.Message.Step {
		return
	}
	in.subject = s
	in.asked++
	in.stopEditing()
	in.outline.scroll.ScrollToTop()
	in.host.Refresh()
}

// Focus gives the keys to the rows.
func (in *Inspector) Focus() {
	if in.hint.Text() == "" {
		in.outline.focus()
	}
}

// DropWatches is for another model.
func (in *Inspector) DropWatches() { in.watches = nil }

// Wants is for the runner. Only an animation is recorded for its last message: at rest that is recalled.
func (in *Inspector) Wants() debug.Recording {
	return debug.Recording{Events: in.animated && in.opened[messageKey] && in.visible()}
}

// Clear keeps the watches and what is open, for the next run.
func (in *Inspector) Clear() {
	in.asked++
	in.answers, in.fleeting = in.answers+1, false
	in.stopEditing()
	in.subject.Message, in.last, in.changes = debug.Event{}, lastMessage{}, changes{}
	in.outline.set(nil)
	in.hint.Set(noRunHint)
}

// Look is for the runner.
func (in *Inspector) Look(f runner.Frame) func(*engine.Run) func() {
	steps := f.Report.Steps
	in.animated = f.Pace > 0
	if e := lastOf(f.Record); e.Name != "" && in.Wants().Events {
		in.last = lastMessage{known: true, steps: steps, event: e}
	} else if (in.last.steps != steps || f.Arrived) && !in.Wants().Events {
		in.last = lastMessage{}
	}
	if !in.visible() {
		return nil
	}
	if f.Resting && steps != in.changes.steps {
		in.coverIfLate(steps)
	}
	asked, q := in.asked, query{
		subject: in.subject, pause: f.Pause, resting: f.Resting, steps: steps,
		opened: maps.Clone(in.opened), watches: slices.Clone(in.watches), last: in.last,
	}
	return func(run *engine.Run) func() {
		answer := read(run, q)
		return func() {
			if asked == in.asked {
				in.show(answer)
			}
		}
	}
}

// coverIfLate hides the rows if those of the step take long to read, as the last message can.
// Rows from a run at full speed lie far back, so those go before the next paint.
func (in *Inspector) coverIfLate(step int64) {
	answers := in.answers
	cover := func() {
		if answers == in.answers {
			in.hint.Set("Reading step " + numeral.Grouped(step) + "…")
		}
	}
	if in.fleeting {
		cover()
	} else {
		in.host.Later(patience, cover)
	}
}

func (in *Inspector) show(r *reader) {
	in.answers, in.fleeting = in.answers+1, !r.resting && !in.animated
	if in.subject = r.subject; r.resting {
		in.last = r.last
	}
	in.changes.mark(r.rows, r.steps)
	in.hint.Set("")
	r.title.style = title
	in.title.show(r.title, false, in.title.Size().Width, 0)
	in.outline.set(r.rows)
	if i := slices.IndexFunc(r.rows, func(line row) bool { return line.key == in.reveal }); i >= 0 {
		in.reveal = ""
		in.outline.selectRow(i)
	}
}

// explain shows the whole of the selected row, or why a value was refused.
func (in *Inspector) explain() {
	const longestDetail = 240
	r := in.outline.current()
	p := ui.Paragraph{Font: theme.SizeNameCaptionText}
	switch {
	case in.refusal != nil:
		p.Text, p.Color = "Not applied: "+in.refusal.Error(), theme.ColorNameError
	case r.isValue():
		p.Lead, p.Text = joined(" : ", r.name, r.variable.Class)+" = ", r.text
	case r.style == remark:
		p.Text = r.detail
	case r.style != heading:
		p.Text = joined(" · ", r.name, r.text, lineOf(r.place))
	}
	p.Text = oneLine(shortened(p.Text, longestDetail))
	before := in.foot.MinSize()
	in.detail.Set(p)
	ui.SetVisible(in.detail, p.Text != "")
	if in.foot.Layout.Layout(in.foot.Objects, in.foot.Size()); in.foot.MinSize() != before {
		in.View.Refresh()
	}
}

// changes remembers the values before the latest step, to mark those that it changed.
type changes struct {
	steps       int64
	before, now map[string]string
}

// mark keeps the marks while the run stays as it is, whatever is opened or closed.
func (c *changes) mark(rows []row, steps int64) {
	differs := func(texts map[string]string, r row) bool {
		text, seen := texts[r.key]
		return seen && r.isValue() && text != r.text
	}
	if c.now == nil || steps != c.steps || slices.ContainsFunc(rows, func(r row) bool { return differs(c.now, r) }) {
		*c = changes{steps, c.now, map[string]string{}}
	}
	for i, r := range rows {
		if r.isValue() {
			c.now[r.key], rows[i].changed = r.text, differs(c.before, r)
		}
	}
}

package panel

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/assets"
)

const (
	beforeRunHint  = "Press Run. Each monitor that the model creates will appear here"
	measureHint    = " Right-click a process, channel or message to measure it."
	noMonitorsHint = "This run has created no monitors." + measureHint + " Or switch on those of a palette component in Properties."
)

// Monitors is the table of estimates. Only the rows in sight cost anything.
type Monitors struct {
	View     fyne.CanvasObject
	OnChosen func(Monitor)
	OnMenu   func(at fyne.Position) // a right click on the selected row

	all      []Monitor
	rows     []*Monitor // those that pass the filter, in order
	chosen   *Monitor   // one of rows, or nil
	sortedBy int
	reversed bool
	syncing  bool // the list is being told where the chosen row has gone

	columns ui.Columns // of the titles and of every row
	header  *fyne.Container
	list    *ui.List
	titles  []*columnTitle
	filter  *ui.Entry
	story   *ui.Prose
	buttons *fyne.Container
	hint    *ui.Hint
}

// NewMonitors returns the table as it is before a run.
func NewMonitors() *Monitors {
	m := &Monitors{
		OnChosen: func(Monitor) {}, OnMenu: func(fyne.Position) {}, sortedBy: statusColumn,
		filter: ui.NewEntry("Filter"), story: ui.NewProse(), buttons: container.New(layout.NewCustomPaddedHBoxLayout(2)),
	}
	m.list = ui.NewList(
		func() int { return len(m.rows) },
		func() fyne.CanvasObject { return newMonitorRow(m) },
		func(i widget.ListItemID, row fyne.CanvasObject) { row.(*monitorRow).set(i, m.rows[i]) },
	)
	m.list.OnSelected = func(i widget.ListItemID) {
		if !m.syncing {
			m.chosen = m.rows[i]
			m.tell()
			m.OnChosen(*m.chosen)
		}
	}
	m.list.OnKey = func(key fyne.KeyName) bool {
		opens := (isEnter(key) || key == fyne.KeySpace) && m.chosen != nil
		if opens {
			m.OnMenu(fyne.CurrentApp().Driver().AbsolutePositionForObject(m.list).AddXY(m.titles[0].Size().Width, 0))
		}
		return opens
	}
	m.filter.OnChanged = func(string) { m.rearrange() }
	var titles []fyne.CanvasObject
	for i, column := range monitorColumns {
		m.titles = append(m.titles, newColumnTitle(column, func() { m.sortBy(i) }))
		titles, m.columns = append(titles, m.titles[i]), append(m.columns, column.Column)
	}
	m.header = container.New(m.columns, titles...)
	foot := container.NewBorder(ui.OverBar(0, gutter(), gutter()), nil, nil, ui.Inset(ui.Margin/2, 0, container.NewCenter(m.buttons)),
		ui.Inset(ui.Margin, 2, container.New(ui.Columns{{Width: 120}, {Share: 1}}, m.filter, m.story)))
	m.hint = ui.NewHint("", container.NewBorder(nil, foot, nil, nil, ui.UnderBar(24, ui.Inset(ui.Margin, 0, m.header), m.list)))
	m.View = m.hint.View
	m.Set(nil, false)
	return m
}

func gutter() fyne.CanvasObject { return container.NewWithoutLayout() }

func isEnter(key fyne.KeyName) bool { return key == fyne.KeyReturn || key == fyne.KeyEnter }

// Keys returns the rows, for the focus.
func (m *Monitors) Keys() fyne.Focusable { return m.list }

// AddButton puts a button under the table.
func (m *Monitors) AddButton(button *ui.Button) {
	button.Importance = widget.LowImportance
	m.buttons.Add(button)
}

// Set shows the monitors of a run, or those that are known before there is one.
func (m *Monitors) Set(monitors []Monitor, ofRun bool) {
	m.all = monitors
	m.fitExactColumn()
	m.arrange()
	switch {
	case len(monitors) > 0:
		m.hint.Set("")
	case ofRun:
		m.hint.Set(noMonitorsHint)
	default:
		m.hint.Set(beforeRunHint + ", with its estimate and accuracy." + measureHint)
	}
}

// fitExactColumn gives that column room only while it has values.
func (m *Monitors) fitExactColumn() {
	var width float32
	if i := slices.IndexFunc(m.all, func(m Monitor) bool { return m.Solved != nil }); i >= 0 {
		title := "Exact"
		if width = exactWidth; m.all[i].Solved.Approximate {
			title = "Approximate"
		}
		m.titles[exactColumn].text.SetText(title)
	}
	if width != m.columns[exactColumn].Width {
		m.columns[exactColumn].Width = width
		m.columns[intervalColumn].Width = monitorColumns[intervalColumn].Width + width/5 // its share shrinks with the others
		m.header.Refresh()
	}
}

// Chosen returns the selected monitor, if there is one.
func (m *Monitors) Chosen() (Monitor, bool) {
	if m.chosen == nil {
		return Monitor{}, false
	}
	return *m.chosen, true
}

// Choose selects a monitor by name, and scrolls to it.
func (m *Monitors) Choose(name string) {
	m.filter.SetText("")
	if i := slices.IndexFunc(m.rows, func(row *Monitor) bool { return row.Name == name }); i >= 0 {
		m.list.Select(i)
	}
}

// SortItems returns a menu entry for each column in sight, which does what a click on its title does.
func (m *Monitors) SortItems() (items []*fyne.MenuItem) {
	for i, title := range m.titles {
		if m.columns[i].Width > 0 {
			items = append(items, &fyne.MenuItem{Label: title.text.Text, Checked: i == m.sortedBy, Action: func() { m.sortBy(i) }})
		}
	}
	return items
}

func (m *Monitors) sortBy(column int) {
	m.sortedBy, m.reversed = column, column == m.sortedBy && !m.reversed
	m.rearrange()
}

func (m *Monitors) rearrange() {
	m.arrange()
	m.list.ScrollToTop()
}

func (m *Monitors) arrange() {
	words := strings.Fields(strings.ToLower(m.filter.Text))
	m.rows = m.rows[:0]
	for i := range m.all {
		if m.all[i].matches(words) {
			m.rows = append(m.rows, &m.all[i])
		}
	}
	order := monitorColumns[m.sortedBy].order
	slices.SortStableFunc(m.rows, func(a, b *Monitor) int {
		first := order(a, b)
		if m.reversed {
			first = -first
		}
		if first != 0 {
			return first
		}
		return CompareNames(a.Name, b.Name)
	})
	for i, title := range m.titles {
		color := assets.ColorMuted
		if i == m.sortedBy {
			color = theme.ColorNamePrimary
		}
		title.text.Set(title.text.Text, color)
	}
	m.keepChoice()
	m.tell()
	m.list.Refresh()
}

func (m *Monitor) matches(words []string) bool {
	if len(words) == 0 {
		return true
	}
	_, status := m.status()
	_, verdict, _ := m.verdict()
	text := strings.ToLower(strings.Join([]string{m.Name, m.Kind, m.Spec, status, verdict}, " "))
	if m.disagrees() {
		text += " disagrees"
	}
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

// keepChoice follows the chosen monitor to its new row, without scrolling there.
func (m *Monitors) keepChoice() {
	was := m.chosen
	if was == nil {
		return
	}
	i := slices.IndexFunc(m.rows, func(row *Monitor) bool { return row.Name == was.Name && row.Index == was.Index })
	if i < 0 {
		i = slices.IndexFunc(m.rows, func(row *Monitor) bool { return row.Name == was.Name })
	}
	if i < 0 {
		m.chosen = nil
		m.list.UnselectAll()
		return
	}
	offset := m.list.GetScrollOffset()
	m.chosen, m.syncing = m.rows[i], true
	m.list.Select(i)
	m.list.ScrollToOffset(offset)
	m.syncing = false
}

// tell gives the story of the chosen monitor, or else of the first.
func (m *Monitors) tell() {
	p := ui.Paragraph{Lead: "None of the " + numeral.Grouped(int64(len(m.all))) + " passes the filter."}
	if len(m.rows) > 0 {
		about := cmp.Or(m.chosen, m.rows[0])
		p = ui.Paragraph{Lead: OneLine(about.Name) + ": ", Text: about.story()}
	}
	p.Font = theme.SizeNameCaptionText
	m.story.Set(p)
}

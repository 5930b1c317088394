package panel

import (
	"image"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/library"
)

const (
	paletteHelp       = "Drag one of these onto the diagram, or double-click it. Or search for it, and press Enter."
	paletteFootHeight = 120
)

// A part is something that the palette can put in a diagram.
type part struct {
	group, title, summary string
	sign                  sign
	add                   func(*edit.Cluster, image.Point) (string, error) // to the structure; nil for a tool of the board
}

// A palette lists the parts by group. Its search field has the keys: the arrows choose and Enter adds.
type palette struct {
	view       fyne.CanvasObject
	onAdded    func(part)
	onDragged  func(part, fyne.Position)
	onReleased func(part, fyne.Position)

	fixed, own []part
	listed     []part
	rows       []*paletteRow
	chosen     int // in rows, or -1
	search     *ui.Entry
	column     *fyne.Container
	scroll     *container.Scroll
	hint       *ui.Hint
	summary    *ui.Prose
}

func newPalette() *palette {
	p := &palette{search: ui.NewEntry("Search"), column: container.New(ui.Flow(0)), summary: ui.NewProse()}
	for _, c := range library.Palette() {
		p.fixed = append(p.fixed, part{c.Group, c.Title, c.Summary, processSign, func(in *edit.Cluster, at image.Point) (string, error) {
			return in.AddComponent(c, at)
		}})
	}
	p.fixed = append(p.fixed,
		part{"Blank", "Process", "A new process class, whose behaviour you write in POOSL.", processSign, (*edit.Cluster).AddProcess},
		part{"Blank", "Cluster", "A new cluster class, with a diagram of its own inside.", clusterSign, (*edit.Cluster).AddCluster},
	)
	p.search.OnChanged = func(string) { p.fill() }
	p.search.OnKey = p.key
	p.search.OnFocus = func(gained bool) {
		if gained {
			p.search.SelectAll()
		}
	}
	p.scroll = container.NewVScroll(p.column)
	p.hint = ui.NewHint("", p.scroll)
	bar := ui.Inset(ui.Margin, 0, container.New(ui.Columns{{Width: 50}, {Share: 1}}, ui.NewCaption("Palette"), p.search))
	foot := container.NewVScroll(ui.Inset(ui.Margin, 6, p.summary))
	p.view = ui.UnderBar(ui.BarHeight+4, bar, ui.OverBar(paletteFootHeight, foot, p.hint.View))
	p.showComponents()
	return p
}

// setClasses takes the model's own classes, which follow the fixed components.
func (p *palette) setClasses(classes []*engine.Class) {
	var own []part
	for _, class := range classes {
		s, name := processSign, class.Name
		if class.Inside != nil {
			s = clusterSign
		}
		own = append(own, part{"In this model", name, "Another instance of the class " + name + ".", s, func(in *edit.Cluster, at image.Point) (string, error) {
			return in.AddInstance(name, at)
		}})
	}
	p.own = own
}

func (p *palette) showComponents() { p.list(slices.Concat(p.fixed, p.own)) }

func (p *palette) showTools(tools []diagram.Tool) {
	parts := make([]part, len(tools))
	for i, t := range tools {
		parts[i] = part{group: t.Group, title: t.Title, summary: t.Summary, sign: addSign}
	}
	p.list(parts)
}

// list keeps the rows if it can, since one of them may be in the middle of a drag or a double click.
func (p *palette) list(parts []part) {
	if !slices.EqualFunc(parts, p.listed, func(a, b part) bool {
		return a.group == b.group && a.title == b.title && a.summary == b.summary && a.sign == b.sign
	}) {
		p.listed = parts
		p.search.SetText("") // it was meant for other parts
		p.fill()
	}
}

// fill lists the parts that the search finds, and chooses the likeliest.
func (p *palette) fill() {
	wanted := strings.ToLower(strings.TrimSpace(p.search.Text))
	p.rows, p.column.Objects, p.chosen = nil, nil, -1
	group := ""
	for _, part := range p.listed {
		if !strings.Contains(strings.ToLower(part.title+"\n"+part.group), wanted) {
			continue
		}
		if part.group != group {
			group = part.group
			p.column.Objects = append(p.column.Objects, ui.Inset(ui.Margin, 4, ui.NewCaption(group)))
		}
		row := newPaletteRow(p, part, len(p.rows))
		p.rows, p.column.Objects = append(p.rows, row), append(p.column.Objects, row)
	}
	switch {
	case len(p.listed) == 0:
		p.hint.Set("The tools of a diagram will appear here.")
	case len(p.rows) == 0:
		p.hint.Set("Nothing here has that in its name.")
	default:
		p.hint.Set("")
	}
	p.column.Refresh()
	p.scroll.Refresh()
	if p.describe(-1); wanted != "" && len(p.rows) > 0 {
		best := slices.IndexFunc(p.rows, func(r *paletteRow) bool { return strings.EqualFold(r.title, wanted) })
		if best < 0 {
			best = slices.IndexFunc(p.rows, func(r *paletteRow) bool { return strings.HasPrefix(strings.ToLower(r.title), wanted) })
		}
		p.choose(max(0, best))
	}
}

func (p *palette) choose(index int) {
	p.chosen = index
	for _, row := range p.rows {
		ui.SetVisible(row.mark, row.index == index)
	}
	ui.Reveal(p.scroll, p.rows[index], p.rows[index].Position().Y)
	p.describe(index)
}

func (p *palette) describe(index int) {
	text := ui.Paragraph{Lead: paletteHelp, Font: theme.SizeNameCaptionText}
	if index >= 0 {
		text.Lead, text.Text = "", p.rows[index].summary
	}
	p.summary.Set(text)
}

func (p *palette) key(key fyne.KeyName) (handled bool) {
	switch {
	case key == fyne.KeyEscape:
		p.search.SetText("")
	case len(p.rows) == 0:
		return false
	case key == fyne.KeyDown:
		p.choose(min(p.chosen+1, len(p.rows)-1))
	case key == fyne.KeyUp:
		p.choose(max(p.chosen-1, 0))
	case isEnter(key) && p.chosen >= 0:
		part := p.rows[p.chosen].part
		p.search.SetText("")
		p.onAdded(part)
	default:
		return false
	}
	return true
}

// A paletteRow counts its own clicks: Fyne would hold back the first until no second can follow.
type paletteRow struct {
	widget.BaseWidget
	part
	palette     *palette
	index       int
	mark, hover *ui.Fill
	clicked     time.Time
	pointer     fyne.Position
}

var (
	_ fyne.Draggable    = (*paletteRow)(nil)
	_ desktop.Hoverable = (*paletteRow)(nil)
)

func newPaletteRow(p *palette, part part, index int) *paletteRow {
	r := &paletteRow{part: part, palette: p, index: index, mark: ui.NewFill(theme.ColorNameSelection), hover: ui.NewFill(theme.ColorNameHover)}
	r.mark.Hide()
	r.hover.Hide()
	r.ExtendBaseWidget(r)
	return r
}

func (r *paletteRow) CreateRenderer() fyne.WidgetRenderer {
	line := newSignedRow(ui.Margin + 4)
	line.set(r.sign, r.title)
	return widget.NewSimpleRenderer(container.NewStack(r.mark, r.hover, line))
}

func (r *paletteRow) Tapped(*fyne.PointEvent) {
	r.palette.choose(r.index)
	if time.Since(r.clicked) < ui.DoubleClickTime {
		r.clicked = time.Time{}
		r.palette.onAdded(r.part)
		return
	}
	r.clicked = time.Now()
	if c := ui.CanvasOf(r); c != nil {
		c.Focus(r.palette.search)
	}
}

func (r *paletteRow) Dragged(e *fyne.DragEvent) {
	r.pointer = e.AbsolutePosition
	r.palette.onDragged(r.part, r.pointer)
}

func (r *paletteRow) DragEnd() { r.palette.onReleased(r.part, r.pointer) }

func (r *paletteRow) MouseMoved(*desktop.MouseEvent) {}

func (r *paletteRow) MouseIn(e *desktop.MouseEvent) {
	if e.Button == 0 && slices.Contains(r.palette.rows, r) {
		ui.SetVisible(r.hover, true)
		r.palette.describe(r.index)
	}
}

func (r *paletteRow) MouseOut() {
	ui.SetVisible(r.hover, false)
	r.palette.describe(r.palette.chosen)
}

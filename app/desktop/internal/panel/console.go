package panel

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/transcript"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/assets"
)

const (
	consoleHint = "What the model writes to its Console will appear here."
	tabWidth    = 8
)

// Console shows a transcript, and follows its end unless the user has scrolled away.
type Console struct {
	View fyne.CanvasObject

	written int64
	page    *page
	hint    *ui.Hint
}

// NewConsole returns an empty console.
func NewConsole() *Console {
	c := &Console{page: &page{}}
	c.page.ExtendBaseWidget(c.page)
	c.page.scroll = container.NewScroll(c.page)
	c.page.scroll.OnScrolled = func(fyne.Position) { c.page.Refresh() }
	c.hint = ui.NewHint(consoleHint, container.New(pageLayout{c.page}, c.page.scroll))
	c.View = c.hint.View
	return c
}

// Keys returns the text, for the focus.
func (c *Console) Keys() fyne.Focusable { return c.page }

// Clear empties the console for a new run.
func (c *Console) Clear() {
	c.written, c.page.lines, c.page.dropped, c.page.columns = 0, nil, 0, 0
	c.page.scroll.Offset = fyne.Position{}
	c.hint.Set(consoleHint)
}

// Set catches up with t.
func (c *Console) Set(t *transcript.Transcript) {
	written := t.Written()
	if written == c.written {
		return
	}
	c.written = written
	p := c.page
	following := p.scroll.Offset.Y+p.scroll.Size().Height >= p.MinSize().Height-cell().Height
	droppedBefore := p.dropped
	p.setLines(t.Lines())
	c.hint.Set("")
	if following {
		p.scroll.Offset.Y = max(0, p.MinSize().Height-p.scroll.Size().Height)
	} else { // keep the lines in sight where they are
		p.scroll.Offset.Y = max(0, p.scroll.Offset.Y-float32(p.dropped-droppedBefore)*cell().Height)
	}
	p.Resize(p.MinSize().Max(p.scroll.Size()))
	p.scroll.Refresh()
}

// A pageLayout redraws the page when the view changes size, which does not resize a long page.
type pageLayout struct{ page *page }

func (l pageLayout) MinSize([]fyne.CanvasObject) fyne.Size { return l.page.scroll.MinSize() }

func (l pageLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	l.page.scroll.Resize(size)
	l.page.Refresh()
}

// A page is as large as all the lines, but draws only the characters in sight.
type page struct {
	widget.BaseWidget
	scroll  *container.Scroll
	lines   []transcript.Line
	dropped int64
	columns int
}

func (p *page) FocusGained()   {}
func (p *page) FocusLost()     {}
func (p *page) TypedRune(rune) {}

// TypedKey scrolls.
func (p *page) TypedKey(key *fyne.KeyEvent) {
	at, line, beyond := p.scroll.Offset, cell().Height, p.MinSize().Subtract(p.scroll.Size())
	tops, inSight := int(max(0, beyond.Height)/line)+2, int(p.scroll.Size().Height/line)
	switch top, moves := ui.RowAfter(key.Name, int(at.Y/line), tops, inSight); {
	case moves:
		at.Y = max(0, min(float32(top)*line, beyond.Height))
	case key.Name == fyne.KeyLeft:
		at.X = max(0, at.X-tabWidth*cell().Width)
	case key.Name == fyne.KeyRight:
		at.X = max(0, min(at.X+tabWidth*cell().Width, beyond.Width))
	default:
		ui.PassKey(p, key)
		return
	}
	p.scroll.ScrollToOffset(at)
	p.Refresh()
}

func (p *page) setLines(lines []transcript.Line, dropped int64) {
	if dropped > 0 {
		lines = slices.Insert(lines, 0, transcript.Line{Text: fmt.Sprintf("(%s dropped)", numeral.Counted(dropped, "earlier line"))})
	}
	p.lines, p.dropped = lines, dropped
	for _, line := range lines {
		p.columns = max(p.columns, utf8.RuneCountInString(line.Text)+(tabWidth-1)*strings.Count(line.Text, "\t"))
	}
}

var monospace = fyne.TextStyle{Monospace: true}

// cell returns the size of one character.
func cell() fyne.Size {
	size := fyne.MeasureText("0", theme.CaptionTextSize(), monospace)
	return fyne.NewSize(size.Width, float32(math.Ceil(float64(size.Height)))+3)
}

func (p *page) MinSize() fyne.Size {
	return fyne.NewSize(float32(p.columns)*cell().Width+2*ui.Margin, float32(len(p.lines))*cell().Height+ui.Margin)
}

func (p *page) CreateRenderer() fyne.WidgetRenderer { return &pageRenderer{page: p} }

type pageRenderer struct {
	page  *page
	texts []fyne.CanvasObject
	used  int
}

func (r *pageRenderer) Destroy()                     {}
func (r *pageRenderer) MinSize() fyne.Size           { return r.page.MinSize() }
func (r *pageRenderer) Objects() []fyne.CanvasObject { return r.texts[:r.used] }
func (r *pageRenderer) Layout(fyne.Size)             { r.Refresh() }

func (r *pageRenderer) Refresh() {
	p, cell := r.page, cell()
	view := p.scroll.Size()
	firstLine := max(0, int(p.scroll.Offset.Y/cell.Height)-1)
	firstColumn := max(0, int((p.scroll.Offset.X-ui.Margin)/cell.Width))
	r.used = 0
	for i := firstLine; i < min(len(p.lines), firstLine+int(view.Height/cell.Height)+3); i++ {
		if r.used == len(r.texts) {
			r.texts = append(r.texts, &canvas.Text{TextStyle: monospace})
		}
		t := r.texts[r.used].(*canvas.Text)
		r.used++
		runes := printable(p.lines[i].Text)
		t.Text = string(runes[min(firstColumn, len(runes)):min(firstColumn+int(view.Width/cell.Width)+2, len(runes))])
		t.TextSize, t.Color = theme.CaptionTextSize(), theme.Color(p.colorOf(i))
		t.Move(fyne.NewPos(ui.Margin+float32(firstColumn)*cell.Width, ui.Margin/2+float32(i)*cell.Height))
		t.Resize(fyne.NewSize(view.Width, cell.Height))
	}
	canvas.Refresh(p)
}

func (p *page) colorOf(line int) fyne.ThemeColorName {
	switch {
	case line == 0 && p.dropped > 0:
		return assets.ColorMuted
	case p.lines[line].Error:
		return theme.ColorNameError
	}
	return theme.ColorNameForeground
}

// printable expands tabs, and blanks other control characters.
func printable(text string) []rune {
	runes := make([]rune, 0, len(text))
	for _, r := range text {
		runes = append(runes, max(r, ' '))
		for r == '\t' && len(runes)%tabWidth != 0 {
			runes = append(runes, ' ')
		}
	}
	return runes
}

package ui

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/assets"
)

// A Paragraph is a muted lead and then ordinary text. Either may be empty.
type Paragraph struct {
	Lead, Text    string
	Font          fyne.ThemeSizeName  // "" for the ordinary size
	Color         fyne.ThemeColorName // of Text; "" for the ordinary colour
	Style         fyne.TextStyle
	Above, Indent float32
	Centred       bool
}

// Prose is wrapped text. Unlike Fyne's rich text it keeps to whole pixels, so no line is blurred.
type Prose struct {
	widget.BaseWidget
	paragraphs []Paragraph
}

// NewProse returns empty prose.
func NewProse() *Prose {
	p := &Prose{}
	p.ExtendBaseWidget(p)
	return p
}

// Set replaces the text.
func (p *Prose) Set(paragraphs ...Paragraph) {
	if !slices.Equal(p.paragraphs, paragraphs) {
		p.paragraphs = paragraphs
		p.Refresh()
	}
}

// String returns the text, with a line for each paragraph.
func (p *Prose) String() string {
	lines := make([]string, len(p.paragraphs))
	for i, paragraph := range p.paragraphs {
		lines[i] = paragraph.Lead + paragraph.Text
	}
	return strings.Join(lines, "\n")
}

// CreateRenderer is for Fyne.
func (p *Prose) CreateRenderer() fyne.WidgetRenderer { return &proseRenderer{prose: p} }

type proseRenderer struct {
	prose  *Prose
	pieces []fyne.CanvasObject
	height float32
}

func (r *proseRenderer) Destroy()                     {}
func (r *proseRenderer) MinSize() fyne.Size           { return fyne.NewSize(0, r.height) }
func (r *proseRenderer) Objects() []fyne.CanvasObject { return r.pieces }

func (r *proseRenderer) Refresh() {
	r.Layout(r.prose.Size())
	canvas.Refresh(r.prose)
}

func (r *proseRenderer) Layout(size fyne.Size) {
	r.pieces, r.height = nil, 0
	if size.Width <= 0 {
		return
	}
	for _, p := range r.prose.paragraphs {
		r.add(p, size.Width)
	}
}

func (r *proseRenderer) add(p Paragraph, width float32) {
	points := theme.Size(cmp.Or(p.Font, theme.SizeNameText))
	measure := func(text string) fyne.Size { return fyne.MeasureText(text, points, p.Style) }
	r.height += p.Above
	rest, lead := p.Lead+p.Text, len(p.Lead)
	for rest != "" {
		line := firstLine(rest, func(text string) bool { return measure(text).Width <= width-p.Indent })
		x, split := p.Indent, min(lead, len(line))
		if p.Centred {
			x = floor((width - measure(strings.TrimSpace(line)).Width) / 2)
		}
		for i, text := range []string{line[:split], line[split:]} {
			color := [...]fyne.ThemeColorName{assets.ColorMuted, cmp.Or(p.Color, theme.ColorNameForeground)}[i]
			piece := &canvas.Text{Text: text, Color: theme.Color(color), TextSize: points, TextStyle: p.Style}
			piece.Move(fyne.NewPos(x, r.height))
			piece.Resize(measure(text))
			r.pieces, x = append(r.pieces, piece), x+floor(piece.Size().Width+0.5)
		}
		r.height += floor(measure(line).Height) + 2
		rest, lead = rest[len(line):], lead-split
	}
}

// firstLine returns as many words of text as fit, or else as much of the first word as does.
func firstLine(text string, fits func(string) bool) string {
	const mostRunes = 400 // more than any line holds, so that a huge text is never measured whole
	var ends []int
	for i := range text + " " {
		if len(ends) == mostRunes {
			break
		} else if i > 0 {
			ends = append(ends, i)
		}
	}
	fitting := sort.Search(len(ends), func(i int) bool { return !fits(text[:ends[i]]) })
	end := ends[max(fitting, 1)-1]
	if space := strings.LastIndexByte(text[:min(end+1, len(text))], ' '); end < len(text) && space > 0 {
		end = space + 1
	}
	return text[:end]
}

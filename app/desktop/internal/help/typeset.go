package help

import (
	"bytes"
	"image/png"
	"io/fs"
	"math"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
)

const (
	margin      = 20
	longestLine = 58 // in ems
	listIndent  = 26
	boxPadding  = 8
	copyLabel   = "Copy"
)

type rect struct{ x, y, width, height float32 }

func (r rect) bottom() float32 { return r.y + r.height }

func (r rect) has(p fyne.Position) bool {
	return r.x <= p.X && p.X < r.x+r.width && r.y <= p.Y && p.Y < r.bottom()
}

// A mark is a piece of text, a picture, or else a filled rectangle.
type mark struct {
	rect
	color   fyne.ThemeColorName
	text    string
	points  float32
	style   fyne.TextStyle
	picture string
	radius  float32
}

// A target can be clicked: a link, which may be broken over lines, or the button that copies some code.
type target struct {
	areas []rect
	to    *place
	code  string
}

// A sheet is a page as it is typeset for one width. It is wider than that if a table or a picture needs it.
type sheet struct {
	size    fyne.Size
	marks   []mark // from back to front
	targets []target
	tops    []float32 // of each block
}

type typesetter struct {
	sheet
	files          fs.FS
	em             float32
	left, right, y float32
}

// A pen is how a block is written.
type pen struct {
	points float32
	color  fyne.ThemeColorName
	bold   bool
}

func round(v float32) float32 { return float32(math.Round(float64(v))) }

func measure(text string, points float32, style fyne.TextStyle) (size fyne.Size, baseline float32) {
	return fyne.CurrentApp().Driver().RenderedTextSize(text, points, style, nil)
}

func widthOf(text string, points float32, style fyne.TextStyle) float32 {
	size, _ := measure(text, points, style)
	return size.Width
}

func (p pen) lineHeight() float32 { return round(p.points * 1.5) }

// font makes code a little smaller, since its letters are wider.
func (p pen) font(s span) (float32, fyne.TextStyle) {
	if s.style.Monospace {
		return round(p.points * 0.93), s.style
	}
	s.style.Bold = s.style.Bold || p.bold
	return p.points, s.style
}

func (p pen) width(s span) float32 {
	points, style := p.font(s)
	return widthOf(s.text, points, style)
}

func typeset(p *page, files fs.FS, width, em float32) *sheet {
	t := &typesetter{files: files, em: em, y: margin}
	column := max(min(width-2*margin, longestLine*em), 10*em)
	edge := max(margin, round((width-column)/2))
	t.size.Width, t.right = width, edge+column
	for i := 0; i < len(p.blocks); i = len(t.tops) {
		b := p.blocks[i]
		if t.left = edge + listIndent*float32(b.depth); i > 0 {
			t.y += round(em * spaceAbove(b, p.blocks[i-1]))
		}
		if b.marker != "" {
			marker := pen{em, assets.ColorMuted, false}
			t.line(plain(b.marker), marker, t.left-boxPadding-marker.width(span{text: b.marker}), t.y)
		}
		if b.kind == row {
			t.table(tableAt(p.blocks[i:]))
		} else {
			t.tops = append(t.tops, t.y)
			t.block(b)
		}
	}
	t.size.Height = t.y + margin
	return &t.sheet
}

// spaceAbove is in ems.
func spaceAbove(b, previous block) float32 {
	switch {
	case b.kind == excerpt:
		return 0
	case b.kind == heading:
		return 1.7
	case previous.kind == heading, b.marker != "" && previous.depth > 0:
		return 0.45
	}
	return 0.9
}

func (t *typesetter) block(b block) {
	switch b.kind {
	case heading:
		scale := [...]float32{1.75, 1.3, 1.08}[min(b.level, 3)-1]
		t.prose(b.text, pen{round(t.em * scale), theme.ColorNameForeground, true})
	case code:
		t.code(textOf(b.text))
	case picture, fullPicture:
		t.picture(b)
	case excerpt:
		t.prose(b.text, pen{t.em - 1, assets.ColorMuted, false})
	default:
		t.prose(b.text, pen{t.em, theme.ColorNameForeground, false})
	}
}

func (t *typesetter) fill(r rect, color fyne.ThemeColorName, radius float32) {
	t.marks = append(t.marks, mark{rect: r, color: color, radius: radius})
}

func (t *typesetter) prose(spans []span, p pen) {
	for _, line := range wrap(spans, p, t.right-t.left) {
		t.line(line, p, t.left, t.y)
		t.y += p.lineHeight()
	}
}

// line writes spans on one baseline, each from a whole pixel, where text is sharp.
func (t *typesetter) line(spans []span, p pen, x, y float32) {
	baseline := y + round(p.points*1.1)
	for _, s := range spans {
		points, style := p.font(s)
		size, ascent := measure(s.text, points, style)
		area, color := rect{round(x), y, ui.Ceil(size.Width), p.lineHeight()}, p.color
		if style.Monospace {
			t.fill(rect{area.x - 1, y + 2, area.width + 2, area.height - 3}, theme.ColorNameHover, 3)
		}
		if s.to != nil {
			color = theme.ColorNameHyperlink
			if last := len(t.targets) - 1; last < 0 || t.targets[last].to != s.to {
				t.targets = append(t.targets, target{to: s.to})
			}
			link := &t.targets[len(t.targets)-1]
			link.areas = append(link.areas, area)
		}
		t.marks = append(t.marks, mark{rect: rect{area.x, baseline - round(ascent), size.Width, size.Height}, color: color, text: s.text, points: points, style: style})
		x += size.Width
	}
}

// code breaks a line that is too long, and indents the rest. What is copied is the code as written.
func (t *typesetter) code(source string) {
	p, style := pen{t.em, theme.ColorNameForeground, false}, fyne.TextStyle{Monospace: true}
	points, _ := p.font(span{style: style})
	letter, _ := measure("M", points, style)
	label := pen{t.em - 2, theme.ColorNameHyperlink, false}
	button := rect{y: t.y + boxPadding - 2, width: ui.Ceil(label.width(span{text: copyLabel})) + 2*boxPadding, height: label.lineHeight() + 2}
	button.x = t.right - button.width - boxPadding/2

	back, top := len(t.marks), t.y
	t.fill(rect{}, theme.ColorNameBackground, 5)
	t.y += boxPadding + 2
	x := t.left + boxPadding + 2
	for line := range strings.Lines(source) {
		for rest := []rune(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")); ; {
			end := t.right - boxPadding
			if t.y < button.bottom() {
				end = button.x
			}
			var part string
			part, rest = breakCode(rest, int((end-x)/letter.Width))
			t.marks = append(t.marks, mark{rect: rect{x, t.y, letter.Width * float32(len([]rune(part))), letter.Height}, color: p.color, text: part, points: points, style: style})
			if t.y += round(points * 1.4); rest == nil {
				break
			}
		}
	}
	t.y += boxPadding - 2
	t.marks[back].rect = rect{t.left, top, t.right - t.left, t.y - top}
	t.line(plain(copyLabel), label, button.x+boxPadding, button.y+1)
	t.targets = append(t.targets, target{areas: []rect{button}, code: source})
}

func (t *typesetter) picture(b block) {
	size, err := sizeOf(t.files, b.file)
	if err != nil {
		t.prose(plain(err.Error()), pen{t.em, theme.ColorNameError, false})
		return
	}
	area := rect{margin, t.y, size.Width, size.Height}
	if b.kind == picture {
		scale := min(1, (t.right-t.left-2)/size.Width)
		area = rect{t.left + 1, t.y, float32(int(size.Width * scale)), round(size.Height * scale)}
		t.targets = append(t.targets, target{areas: []rect{area}, to: &place{page: b.file}})
	}
	t.fill(rect{area.x - 1, area.y - 1, area.width + 2, area.height + 2}, theme.ColorNameInputBorder, 0)
	t.marks = append(t.marks, mark{rect: area, picture: b.file})
	t.size.Width = max(t.size.Width, area.x+area.width+margin)
	t.y = area.bottom() + boxPadding/2
	t.prose(b.text, pen{t.em - 2, assets.ColorMuted, false})
}

func sizeOf(files fs.FS, name string) (fyne.Size, error) {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return fyne.Size{}, err
	}
	config, err := png.DecodeConfig(bytes.NewReader(data))
	return fyne.NewSize(float32(config.Width), float32(config.Height)), err
}

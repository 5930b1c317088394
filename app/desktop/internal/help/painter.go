package help

import (
	"bytes"
	"image"
	"image/draw"
	"image/png"
	"io/fs"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
)

// A painter makes canvas objects of the marks in view.
type painter struct {
	*reader
	objects  []fyne.CanvasObject
	painted  *page
	pictures map[string]*canvas.Image // of that page, since decoding and scaling are slow
}

func (r *reader) CreateRenderer() fyne.WidgetRenderer {
	p := &painter{reader: r}
	p.paint()
	return p
}

func (p *painter) Destroy()                     {}
func (p *painter) Layout(fyne.Size)             {}
func (p *painter) MinSize() fyne.Size           { return p.sheet.size }
func (p *painter) Objects() []fyne.CanvasObject { return p.objects }

func (p *painter) Refresh() {
	p.paint()
	canvas.Refresh(p.reader)
}

func (p *painter) paint() {
	if p.objects = nil; p.painted != p.page {
		p.painted, p.pictures = p.page, map[string]*canvas.Image{}
	}
	for _, m := range p.sheet.marks {
		switch {
		case !p.inView(m.rect):
		case m.picture != "":
			p.put(p.picture(m.picture), m.rect)
		case m.points > 0:
			p.markWords(m)
			p.put(&canvas.Text{Text: m.text, Color: theme.Color(m.color), TextSize: m.points, TextStyle: m.style}, m.rect)
		default:
			p.put(&canvas.Rectangle{FillColor: theme.Color(m.color), CornerRadius: m.radius}, m.rect)
		}
	}
	ink := theme.Color(theme.ColorNameHyperlink)
	for _, a := range p.areas(p.hovered) {
		p.put(&canvas.Rectangle{FillColor: ink}, rect{a.x, a.bottom() - 2, a.width, 1})
	}
	for _, a := range p.areas(p.picked) {
		p.put(&canvas.Rectangle{StrokeColor: ink, StrokeWidth: 2, CornerRadius: 4}, rect{a.x - 4, a.y - 2, a.width + 8, a.height + 4})
	}
}

func (p *painter) areas(target int) []rect {
	if target == none {
		return nil
	}
	return p.sheet.targets[target].areas
}

func (p *painter) put(o fyne.CanvasObject, at rect) {
	o.Move(fyne.NewPos(at.x, at.y))
	o.Resize(fyne.NewSize(at.width, at.height))
	p.objects = append(p.objects, o)
}

func (p *painter) markWords(m mark) {
	text := fold(m.text)
	for _, word := range p.marked {
		for end := 0; strings.Contains(text[end:], word); {
			start := end + strings.Index(text[end:], word)
			end = start + len(word)
			from, to := widthOf(m.text[:start], m.points, m.style), widthOf(m.text[:end], m.points, m.style)
			p.put(&canvas.Rectangle{FillColor: theme.Color(theme.ColorNameFocus), CornerRadius: 2}, rect{m.x + from, m.y, to - from, m.height})
		}
	}
}

func (p *painter) picture(name string) *canvas.Image {
	if p.pictures[name] == nil {
		pixels, _ := decode(p.files, name) // one that is damaged leaves its frame empty
		p.pictures[name] = canvas.NewImageFromImage(pixels)
	}
	return p.pictures[name]
}

// decode returns RGBA, which is scaled many times faster than the colours of a palette.
func decode(files fs.FS, name string) (image.Image, error) {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, err
	}
	stored, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	pixels := image.NewRGBA(stored.Bounds())
	draw.Draw(pixels, pixels.Rect, stored, stored.Bounds().Min, draw.Src)
	return pixels, nil
}

package help

import (
	"math"

	"fyne.io/fyne/v2/theme"
	tables "github.com/yuin/goldmark/extension/ast"

	"sojourn/app/desktop/internal/ui"
)

const (
	cellPadding = 5  // above and below
	widestWord  = 14 // in ems; a longer one is broken sooner than let a table grow too wide
)

// tableAt returns the rows of the table that blocks starts with.
func tableAt(blocks []block) []block {
	end := 1
	for end < len(blocks) && blocks[end].kind == row && !blocks[end].isHead() {
		end++
	}
	return blocks[:end]
}

func (t *typesetter) table(rows []block) {
	p, aligns := pen{t.em - 1, theme.ColorNameForeground, false}, rows[0].aligns
	padding := 2 * boxPadding * float32(len(aligns))
	widths, total := columnWidths(rows, p, t.right-t.left-padding), padding
	for _, width := range widths {
		total += width
	}
	t.size.Width = max(t.size.Width, t.left+total+margin)
	total = max(total, t.right-t.left)

	for _, r := range rows {
		t.tops = append(t.tops, t.y)
		cells, most := make([][][]span, len(widths)), 0
		for i, cell := range r.cells {
			cells[i] = wrap(cell, p, widths[i])
			most = max(most, len(cells[i]))
		}
		height := float32(most)*p.lineHeight() + 2*cellPadding
		if r.isHead() {
			t.fill(rect{t.left, t.y, total, height}, theme.ColorNameBackground, 0)
		}
		x := t.left + boxPadding
		for i, lines := range cells {
			for n, line := range lines {
				t.line(line, p, x+indent(line, p, widths[i], aligns[i]), t.y+cellPadding+float32(n)*p.lineHeight())
			}
			x += widths[i] + 2*boxPadding
		}
		t.fill(rect{t.left, t.y + height, total, 1}, theme.ColorNameSeparator, 0)
		t.y += height + 1
	}
}

func indent(line []span, p pen, width float32, align tables.Alignment) float32 {
	if align != tables.AlignRight && align != tables.AlignCenter {
		return 0
	}
	for _, s := range line {
		width -= p.width(s)
	}
	if align == tables.AlignCenter {
		return width / 2
	}
	return width
}

// columnWidths gives each column at least its widest word, and at most its widest cell. Between those, a column's width
// goes with the square root of the text that it holds, which makes a table about as low as it can be.
func columnWidths(rows []block, p pen, room float32) []float32 {
	type need struct{ least, most, text float32 }
	needs := make([]need, len(rows[0].aligns))
	for _, r := range rows {
		for i, cell := range r.cells {
			n, whole := &needs[i], float32(0)
			for _, w := range words(cell, p) {
				n.least, n.most = max(n.least, min(w.width, widestWord*p.points)), max(n.most, whole+w.width)
				whole += w.width + w.space
			}
			n.text += whole
		}
	}
	widths := make([]float32, len(needs))
	share := func(factor float32) (total float32) {
		for i, n := range needs {
			widths[i] = ui.Ceil(max(n.least, min(n.most, factor*float32(math.Sqrt(float64(n.text)))))) + 1
			total += widths[i]
		}
		return total
	}
	low, high := float32(0), room
	for range 20 {
		if middle := (low + high) / 2; share(middle) <= room {
			low = middle
		} else {
			high = middle
		}
	}
	share(low)
	return widths
}

package help

import (
	"slices"
	"strings"
)

// A word is what lies between two places where a line may break. It has several spans if its style changes.
type word struct {
	spans        []span
	width, space float32 // without the space after it; of that space
}

func words(spans []span, p pen) (all []word) {
	open := false // the last word goes on
	for _, s := range spans {
		for _, piece := range strings.SplitAfter(s.text, " ") {
			if piece == "" {
				continue
			}
			if !open {
				all = append(all, word{})
			}
			w := &all[len(all)-1]
			w.spans = append(w.spans, span{piece, s.style, s.to})
			bare, spaced := strings.CutSuffix(piece, " ")
			w.width += p.width(span{text: bare, style: s.style})
			if open = !spaced; spaced {
				w.space = p.width(span{text: " ", style: s.style})
			}
		}
	}
	return all
}

// split cuts a word that is wider than a line, such as a long path, into letters.
func (w word) split(p pen, width float32) []word {
	if w.width <= width {
		return []word{w}
	}
	var letters []word
	for _, s := range w.spans {
		for _, r := range s.text {
			s.text = string(r)
			letters = append(letters, word{spans: []span{s}, width: p.width(s)})
		}
	}
	return letters
}

// wrap breaks spans into lines of at most that width. Neighbours in one style become one span again.
func wrap(spans []span, p pen, width float32) (lines [][]span) {
	var line []span
	var used float32
	finish := func() {
		last := &line[len(line)-1]
		last.text = strings.TrimRight(last.text, " ")
		lines, line, used = append(lines, line), nil, 0
	}
	for _, whole := range words(spans, p) {
		for _, w := range whole.split(p, width) {
			if line != nil && used+w.width > width {
				finish()
			}
			used += w.width + w.space
			for _, s := range w.spans {
				if n := len(line); n > 0 && line[n-1].style == s.style && line[n-1].to == s.to {
					line[n-1].text += s.text
				} else {
					line = append(line, s)
				}
			}
		}
	}
	if line != nil {
		finish()
	}
	return lines
}

// breakCode returns as much of a line as fits in that many columns, up to a space if it can, and the indented rest or nil.
func breakCode(line []rune, columns int) (first string, rest []rune) {
	const hanging = "    "
	if columns = max(columns, 4*len(hanging)); len(line) <= columns {
		return string(line), nil
	}
	end := columns
	for i := columns; i > columns/2; i-- {
		if line[i-1] == ' ' {
			end = i
			break
		}
	}
	return string(line[:end]), slices.Concat([]rune(hanging), line[end:])
}

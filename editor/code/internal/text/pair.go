package text

import "slices"

// pairReach is how many lines are searched for a partner, so that a key press costs the same in a text of any length.
const pairReach = 500

var closerOf = map[string]string{"(": ")", "[": "]", "{": "}", "if": "fi", "do": "od", "sel": "les", "par": "rap"}

// openerOf also holds the words that divide a construct.
var openerOf = map[string]string{
	")": "(", "]": "[", "}": "{", "fi": "if", "od": "do", "les": "sel", "rap": "par",
	"else": "if", "or": "sel", "and": "par",
}

// Pair returns the bracket or bracketing word that touches an offset, and its partner.
func (b *Buffer) Pair(offset int) (here, partner Range, ok bool) {
	for _, t := range slices.Backward(b.code(b.LineAt(offset))) {
		if t.Start <= offset && offset <= t.End {
			if partner, ok := b.partner(t.Range); ok {
				return t.Range, partner, true
			}
		}
	}
	return Range{}, Range{}, false
}

func (b *Buffer) partner(of Range) (Range, bool) {
	word := b.Slice(of)
	if closer, ok := closerOf[word]; ok {
		return b.seek(of, 1, closer, word)
	}
	if opener, ok := openerOf[word]; ok {
		return b.seek(of, -1, opener, closerOf[opener])
	}
	return Range{}, false
}

// seek finds the first wanted token in a direction that is not used up by a nested one.
func (b *Buffer) seek(from Range, direction int, wanted, nested string) (Range, bool) {
	depth := 0
	for n, left := b.LineAt(from.Start), pairReach; 0 <= n && n < len(b.lines) && left > 0; n, left = n+direction, left-1 {
		tokens := b.code(n)
		if direction < 0 {
			slices.Reverse(tokens)
		}
		for _, t := range tokens {
			if (t.Start-from.Start)*direction <= 0 {
				continue
			}
			switch b.Slice(t.Range) {
			case nested:
				depth++
			case wanted:
				if depth == 0 {
					return t.Range, true
				}
				depth--
			case "process", "cluster", "data", "system":
				return Range{}, false
			}
		}
	}
	return Range{}, false
}

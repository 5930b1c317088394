package help

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
)

const mostResults = 40

// A hit is a section that has every word of a query, with the block that has the most of them, or else its first.
type hit struct {
	title, excerpt string
	to             place
	score          int
}

// fold lowers the case of ASCII only, so that an index into the result is one into the text.
func fold(text string) string {
	folded := []byte(text)
	for i, c := range folded {
		if 'A' <= c && c <= 'Z' {
			folded[i] += 'a' - 'A'
		}
	}
	return string(folded)
}

func wordsOf(query string) []string { return strings.Fields(fold(query)) }

// search returns a page that links to the sections with every word of the query, the best first.
func (b *book) search(query string) *page {
	var hits []hit
	seen := map[string]bool{}
	for _, e := range b.contents() {
		if p, err := b.page(e.to.page); err == nil && !seen[p.name] {
			seen[p.name] = true
			hits = append(hits, p.search(query)...)
		}
	}
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Compare(b.score, a.score) })

	summary := fmt.Sprintf("%d sections", len(hits))
	switch {
	case len(hits) == 0:
		summary = "No section has all of these words"
	case len(hits) == 1:
		summary = "1 section"
	case len(hits) > mostResults:
		summary = fmt.Sprintf("The best %d of %d sections", mostResults, len(hits))
	}
	results := &page{title: "Search", blocks: []block{{kind: heading, level: 3, text: plain(summary)}}}
	for _, h := range hits[:min(len(hits), mostResults)] {
		results.blocks = append(results.blocks,
			block{text: []span{{h.title, fyne.TextStyle{Bold: true}, &h.to}}}, block{kind: excerpt, text: plain(h.excerpt)})
	}
	return results
}

func (p *page) search(query string) (hits []hit) {
	for start, end := 0, 1; start < len(p.blocks); start, end = end, end+1 {
		for end < len(p.blocks) && p.blocks[end].kind != heading {
			end++
		}
		if h, ok := p.searchSection(start, end, query); ok {
			hits = append(hits, h)
		}
	}
	return hits
}

func (p *page) searchSection(start, end int, query string) (hit, bool) {
	const perTitleWord, perHeadingWord, perBlockWord, mostRepeats = 8, 20, 5, 6
	words, name := wordsOf(query), p.blocks[start].String()
	h := hit{title: p.titleAt(start), to: place{page: p.name, block: start, query: query}}
	all, best := fold(h.title), 0
	inTitle := matches(all, words)
	for i := start + 1; i < end; i++ {
		said := p.blocks[i].String()
		text := fold(said)
		all += "\n" + text
		n := matches(text, words)
		if n > max(best, inTitle) {
			h.excerpt, h.to.block = around(said, words), i
		} else if h.excerpt == "" {
			h.excerpt = around(said, words)
		}
		best = max(best, n)
	}
	h.score = perTitleWord*matches(fold(p.title), words) + perHeadingWord*matches(fold(name), words) + perBlockWord*best
	for _, word := range words {
		if !strings.Contains(all, word) {
			return hit{}, false
		}
		h.score += min(strings.Count(all, word), mostRepeats)
	}
	return h, len(words) > 0
}

// matches counts the words that a text has, and one more if they stand in it as a phrase.
func matches(text string, words []string) (n int) {
	for _, word := range append(slices.Clip(words), strings.Join(words, " ")) {
		if strings.Contains(text, word) {
			n++
		}
	}
	return n
}

// around returns some two lines of a text, with the first of the words in them.
func around(text string, words []string) string {
	const before, length = 8, 30
	all := strings.Fields(text)
	first := slices.IndexFunc(all, func(field string) bool { return matches(fold(field), words) > 0 })
	start := max(0, min(first-before, len(all)-length))
	end := min(len(all), start+length)
	part := strings.Join(all[start:end], " ")
	if start > 0 {
		part = "… " + part
	}
	if end < len(all) {
		part += " …"
	}
	return part
}

package text

import (
	"regexp"
	"slices"
	"sort"
	"strings"
)

// A Search holds the places where a literal text occurs within lines. The zero Search finds nothing.
type Search struct {
	Matches []Range
	pattern *regexp.Regexp
}

// Search finds all occurrences of query.
func (b *Buffer) Search(query string, matchCase bool) Search {
	if query == "" || strings.ContainsAny(query, "\r\n") {
		return Search{}
	}
	flags := "(?i)"
	if matchCase {
		flags = ""
	}
	pattern, err := regexp.Compile(flags + regexp.QuoteMeta(query))
	if err != nil { // not UTF-8, or enormous: the text cannot hold it
		return Search{}
	}
	s := Search{pattern: pattern}
	s.Matches = s.within(b, Range{0, len(b.text)})
	return s
}

func (s *Search) within(b *Buffer, r Range) (matches []Range) {
	for _, m := range s.pattern.FindAllStringIndex(b.Slice(r), -1) {
		matches = append(matches, Range{r.Start + m[0], r.Start + m[1]})
	}
	return matches
}

// From returns the index of the first match that starts at or after an offset, or the number of matches.
func (s *Search) From(offset int) int {
	return sort.Search(len(s.Matches), func(i int) bool { return s.Matches[i].Start >= offset })
}

// Update follows a [Buffer.Update] that read the given lines and made the text longer by growth.
func (s *Search) Update(b *Buffer, read Range, growth int) {
	if s.pattern == nil {
		return
	}
	first, after := s.From(read.Start), s.From(read.End-growth)
	for i := after; i < len(s.Matches); i++ {
		s.Matches[i].Start += growth
		s.Matches[i].End += growth
	}
	s.Matches = slices.Replace(s.Matches, first, after, s.within(b, read)...)
}

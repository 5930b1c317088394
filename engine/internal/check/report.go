package check

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/load"
	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

const (
	maxErrors   = 100
	maxWarnings = 1000
	// maxSearches bounds the searches for a near spelling, each of which reads every name of its kind.
	maxSearches = 100
)

// A reporter gathers problems in the source that is being read.
type reporter struct {
	source   *syntax.Source
	problems []syntax.Problem
	limit    int
	overflow bool
	searches int
}

func (r *reporter) add(severity syntax.Severity, at syntax.Node, format string, args ...any) {
	if r.overflow = len(r.problems) == r.limit; !r.overflow {
		r.problems = append(r.problems, syntax.Problem{Place: r.source.At(at.Extent()), Severity: severity, Message: fmt.Sprintf(format, args...)})
	}
}

func (c *checker) errorf(at syntax.Node, format string, args ...any) {
	c.add(syntax.Error, at, format, args...)
}

// sorted returns the problems in order of file and position.
func (r *reporter) sorted(set *load.Set) []syntax.Problem {
	rank := make(map[*syntax.Source]int, len(set.Files))
	for i, f := range set.Files {
		rank[f.Source] = i
	}
	slices.SortStableFunc(r.problems, func(a, b syntax.Problem) int {
		return cmp.Or(cmp.Compare(rank[a.Place.Source], rank[b.Place.Source]), cmp.Compare(a.Place.Start, b.Place.Start))
	})
	if r.overflow {
		severity := r.problems[0].Severity
		r.problems = append(r.problems, syntax.Problem{Severity: severity, Message: fmt.Sprintf("only %d %ss are shown", r.limit, severity)})
	}
	return slices.Compact(r.problems)
}

func (r *reporter) maySearch() bool {
	r.searches++
	return r.searches <= maxSearches
}

func (r *reporter) suggest(name string, candidates iter.Seq[string]) string {
	if !r.maySearch() {
		return ""
	}
	return spell.Suggest(name, candidates)
}

// suggestMethod explains why a call matches none of the methods: by their arities, or by a near spelling.
func (r *reporter) suggestMethod(called selector, methods iter.Seq[selector], describe func(selector) string) string {
	const mostArities = 4
	if !r.maySearch() {
		return ""
	}
	namesakes := make(map[string]bool)
	for s := range methods {
		if s.name == called.name && s != called {
			namesakes[describe(s)] = true
		}
	}
	if arities := slices.Sorted(maps.Keys(namesakes)); len(arities) > 0 {
		return "; there is one with " + strings.Join(arities[:min(len(arities), mostArities)], ", and one with ")
	}
	return spell.Suggest(called.name, func(yield func(string) bool) {
		for s := range methods {
			if !yield(s.name) {
				return
			}
		}
	})
}

// where names an earlier place: by its line if it is in the source being read.
func (r *reporter) where(place syntax.Place) string {
	if r.overflow {
		return ""
	}
	if place.Source != r.source {
		return "at " + place.String()
	}
	line, _ := place.Position()
	return "on line " + strconv.Itoa(line)
}

func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

func dataArity(s selector) string { return count(s.inputs, "argument") }

func processArity(s selector) string {
	return count(s.inputs, "input") + " and " + count(s.outputs, "output")
}

// abridged joins names, leaving out the middle of a long list.
func abridged(n int, name func(int) string, separator string) string {
	const head, tail = 5, 2
	var shown []string
	for i := 0; i < n; i++ {
		if i == head && n > head+tail+1 {
			shown, i = append(shown, "..."), n-tail
		}
		shown = append(shown, name(i))
	}
	return strings.Join(shown, separator)
}

// suggestClass points to the library that has an unknown class, or else to a near spelling.
func (r *reporter) suggestClass(name string, candidates iter.Seq[string]) string {
	if !r.maySearch() {
		return ""
	}
	if library := load.LibraryDeclaring(name); library != "" {
		return fmt.Sprintf("; add importlib %q at the top of the file", library)
	}
	return spell.Suggest(name, candidates)
}

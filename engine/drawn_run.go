package engine

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sort"

	"sojourn/engine/debug"
	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// An origin ties a run of generated POOSL to the TOML model that it stands for. A nil origin changes nothing.
type origin struct {
	source      *syntax.Source
	generated   *Model
	pieces      []kind.Origin
	fixed       []Result
	fixedNames  map[string]bool
	notes       []string
	isOpenEnded bool
}

// fixedKind is the kind of a result that needs no monitor.
const fixedKind = "fixed by structure"

// IsFixed reports whether the result follows from the structure of a TOML model, and so is no estimate.
func (r Result) IsFixed() bool { return r.Kind == fixedKind }

func newOrigin(source *syntax.Source, t kind.Translation, generated *Model) *origin {
	o := &origin{
		source: source, generated: generated, pieces: t.Origins, fixedNames: make(map[string]bool),
		notes: slices.Concat(t.Notes, unboundedNotes(t.Fixed)), isOpenEnded: t.OpenEnded,
	}
	for _, v := range t.Fixed {
		result := Result{Name: v.Name, Kind: fixedKind, Value: v.Value, Low: v.Value, High: v.Value, Confidence: 1, Accurate: true, Trusted: true, Progress: 1}
		if math.IsNaN(v.Value) {
			result = Result{
				Name: v.Name, Kind: fixedKind, Value: v.Value, Low: math.Inf(-1), High: math.Inf(1), RelativeError: math.Inf(1),
				Stuck: true, Waiting: cmp.Or(v.Note, "the model leaves it undefined"),
			}
		}
		o.fixed, o.fixedNames[v.Name] = append(o.fixed, result), true
	}
	return o
}

// unboundedNotes has one note for all the results that are infinite for the same reason.
func unboundedNotes(values []kind.Value) (notes []string) {
	var reasons []string
	names := map[string][]string{}
	for _, v := range values {
		if reason := cmp.Or(v.Note, "it grows for ever"); math.IsInf(v.Value, 0) {
			if names[reason] = append(names[reason], v.Name); len(names[reason]) == 1 {
				reasons = append(reasons, reason)
			}
		}
	}
	for _, reason := range reasons {
		verb := " is unbounded: "
		if len(names[reason]) > 1 {
			verb = " are unbounded: "
		}
		notes = append(notes, words.Listed(names[reason])+verb+reason)
	}
	return notes
}

// fixedResults come first in a report, so that the index of a result stays the same while monitors are made.
func (o *origin) fixedResults() []Result {
	if o == nil {
		return nil
	}
	return o.fixed
}

func (o *origin) isFixed(name string) bool { return o != nil && o.fixedNames[name] }

func (o *origin) isGenerated(source *syntax.Source) bool { return source == o.generated.set.Top.Source }

// placeOf returns what a place in the generated text stands for, or else that place.
func (o *origin) placeOf(place syntax.Place) syntax.Place {
	i := sort.Search(len(o.pieces), func(i int) bool { return o.pieces[i].Generated.End > place.Start })
	if !o.isGenerated(place.Source) || i == len(o.pieces) || o.pieces[i].Generated.Start > place.Start {
		return place
	}
	return o.source.At(o.pieces[i].Source)
}

// Forecast returns what the structure of a TOML model tells of its run, such as that it will be long.
// These are among the notes once the run has ended.
func (r *Run) Forecast() []string {
	if r.origin == nil {
		return nil
	}
	return slices.Clone(r.origin.notes)
}

// conclude adds the translation's notes, and moves an error to the model's own file. Its stack stays in the POOSL.
func (o *origin) conclude(report *Report) {
	if o == nil {
		return
	}
	if report.Notes = append(report.Notes, o.notes...); report.Error != nil {
		report.Error.Place = o.placeOf(report.Error.Place)
		report.Notes = append(report.Notes, fmt.Sprintf("%s is the POOSL of %s, which sojourn export writes to a file", GeneratedPath(o.source.Path), o.source.Path))
	}
}

// translateBreakpoints moves those on a line of the TOML file to the first statement that stands for that line.
func (o *origin) translateBreakpoints(list []debug.Breakpoint) []debug.Breakpoint {
	if o == nil {
		return list
	}
	list = slices.Clone(list)
	for i, b := range list {
		if b.Kind == debug.AtLine && filepath.Base(b.File) == filepath.Base(o.source.Path) {
			if line, ok := o.statementFor(b.Line); ok {
				list[i].File, list[i].Line = GeneratedPath(o.source.Path), line
			}
		}
	}
	return list
}

func (o *origin) statementFor(sourceLine int) (int, bool) {
	text, traced := o.generated.set.Top.Source, o.generated.program().Traced()
	for _, piece := range o.pieces {
		if first, last := linesOf(o.source.At(piece.Source)); sourceLine < first || sourceLine > last {
			continue
		}
		for line, last := linesOf(text.At(piece.Generated)); line <= last; line++ {
			if found := traced.Line(o.isGenerated, line); len(found.Actions)+len(found.Points) > 0 {
				return line, true
			}
		}
	}
	return 0, false
}

func linesOf(place syntax.Place) (first, last int) {
	first, _ = place.Position()
	place.Start = max(place.Start, place.End-1)
	last, _ = place.Position()
	return first, last
}

package sim

import (
	"slices"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// An Override replaces the value of a parameter of an instance, or of several copies of it.
type Override struct {
	Name      string // as the user wrote it
	Path      []Hop
	Parameter int
	Number    int // if not 0, only that number in the argument is replaced, counted from 1
	Value     syntax.Constant

	used bool
}

// A Hop leads into a part of a cluster. Without indices it leads into every copy.
type Hop struct {
	Part    int
	Indices []int
	Site    vm.SiteID
}

// overrides are those that lead into one instance, with how deep that is. Of several for one parameter, the last counts.
type overrides struct {
	list  []*Override
	depth int
}

// into returns those that lead on into a copy of a part.
func (o overrides) into(part int, indices []int) overrides {
	next := overrides{depth: o.depth + 1}
	for _, override := range o.list {
		if o.depth == len(override.Path) {
			continue
		}
		if hop := override.Path[o.depth]; hop.Part == part && (hop.Indices == nil || slices.Equal(hop.Indices, indices)) {
			next.list = append(next.list, override)
		}
	}
	return next
}

// of returns the override for a parameter of the instance, or with a number from 1 for that of its argument, or nil.
func (o overrides) of(parameter, number int) (last *Override) {
	for _, override := range o.list {
		if o.depth == len(override.Path) && override.Parameter == parameter && override.Number == number {
			last, override.used = override, true
		}
	}
	return last
}

// replacements returns the override for a whole argument, or else those for its numbers.
// It fails on both at once, since the user would take the results for the effect of each.
func (r *Run) replacements(part *compile.Part, parameter int, set overrides) (whole *Override, numbers map[*syntax.Literal]syntax.Constant) {
	whole = set.of(parameter, 0)
	for i, literal := range part.Numbers[parameter] {
		switch override := set.of(parameter, i+1); {
		case override == nil:
		case whole != nil:
			r.FailAt(part.Site, "cannot set %s: %s replaces the whole expression", override.Name, whole.Name)
		case numbers == nil:
			numbers = map[*syntax.Literal]syntax.Constant{literal: override.Value}
		default:
			numbers[literal] = override.Value
		}
	}
	return whole, numbers
}

func (o overrides) leadDeeper() bool {
	return slices.ContainsFunc(o.list, func(override *Override) bool { return len(override.Path) > o.depth })
}

// refuseUnused fails on an override for a copy that was not made, since the user would take the results for its effect.
func (r *Run) refuseUnused() {
	for _, override := range r.options.Overrides {
		if override.used {
			continue
		}
		site := override.Path[0].Site
		for _, hop := range override.Path {
			if hop.Indices != nil {
				site = hop.Site
			}
		}
		r.FailAt(site, "cannot set %s: the system has no such copy", override.Name)
	}
}

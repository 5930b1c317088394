package classes

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A relation is what an arrow says. It is also the word between the two classes in the arrow's ID.
type relation string

const (
	inheritance relation = "extends"
	aggregation relation = "holds"    // a cluster has instances
	association relation = "refers"   // by a variable or a parameter
	channel     relation = "talks"    // instances are on one channel
	carriage    relation = "messages" // in the parameters of messages
)

// An arrow leads from the class whose text says it to another.
type arrow struct {
	relation relation
	from, to *class
	place    syntax.Place
	names    []string // of the instances, variables, ports or messages behind it
	count    int      // for an aggregation, the instances whose number is known
	multiple []string // and the numbers of the others
}

func (a *arrow) id() diagram.ID {
	return diagram.ID(fmt.Sprint(a.from.ID(), " ", a.relation, " ", a.to.ID()))
}

// label returns the multiplicity of an aggregation, or the variables of an association.
func (a *arrow) label() string {
	const longest = 24 // characters
	switch a.relation {
	case aggregation:
		terms := a.multiple
		if a.count > 0 || len(terms) == 0 {
			terms = append(slices.Clone(terms), strconv.Itoa(a.count))
		}
		if text := strings.Join(terms, " + "); len(text) <= longest {
			return text
		}
		return "*"
	case association:
		if text := strings.Join(a.names, ", "); len(text) <= longest || len(a.names) == 1 {
			return text
		}
		return fmt.Sprintf("%s and %d more", a.names[0], len(a.names)-1)
	}
	return ""
}

// A finder gathers arrows, one for each relation between two classes.
type finder struct {
	order  map[draft.ClassName]int // of the shown classes
	shown  []*class
	arrows map[relation][]*arrow
	byID   map[diagram.ID]*arrow
}

// add returns the arrow, which is left out if the other class does not show.
func (f *finder) add(r relation, from *class, to draft.ClassName, name string, at syntax.Place) *arrow {
	a := &arrow{relation: r, from: from, place: at}
	i, shows := f.order[to]
	if !shows || isBasic(to) && (r != inheritance || to.Name == "Object") {
		return a
	}
	if a.to = f.shown[i]; f.byID[a.id()] == nil {
		f.byID[a.id()], f.arrows[r] = a, append(f.arrows[r], a)
	}
	if a = f.byID[a.id()]; !slices.Contains(a.names, name) {
		a.names = append(a.names, name)
	}
	return a
}

// findArrows leaves out the channels, and the classes that messages carry, where they would make a thicket.
func (v *view) findArrows() {
	f := &finder{make(map[draft.ClassName]int), v.shown, make(map[relation][]*arrow), make(map[diagram.ID]*arrow)}
	for i, c := range v.shown {
		f.order[c.ClassName] = i
	}
	for _, c := range v.shown {
		f.add(inheritance, c, c.super(), "", c.place(c.Super().Span))
		for _, x := range slices.Concat(c.Parameters(), c.Variables()) {
			f.add(association, c, draft.ClassName{Data: true, Name: x.Type.Name}, x.Name.Name, syntax.Place{})
		}
		if inside := c.cluster(); inside != nil {
			f.addInstances(c, inside)
			f.addChannels(c, inside)
		} else if p := c.process(); p != nil {
			f.addMessages(c, p)
		}
	}
	v.arrows = slices.Concat(f.arrows[inheritance], f.arrows[aggregation], f.arrows[association])
	for _, r := range []relation{channel, carriage} {
		if room := max(24, 7*len(v.shown)/4) - len(v.arrows); len(f.arrows[r]) <= max(room, 0) {
			v.arrows = append(v.arrows, f.arrows[r]...)
		} else {
			v.leftOut = append(v.leftOut, r)
		}
	}
}

func (f *finder) addInstances(c *class, inside *syntax.ClusterClass) {
	for _, in := range inside.Instances {
		a := f.add(aggregation, c, draft.ClassName{Name: in.Class.Name}, in.Name.Name, c.place(in.Span))
		count, factors := 1, []string(nil)
		for _, r := range in.Ranges {
			text := rewrite.OneLine(c.File.Source.Slice(r.Count.Extent()))
			if n, err := strconv.ParseUint(text, 10, 20); err == nil && count < 1<<30 {
				count *= int(n)
			} else if _, compound := r.Count.(*syntax.Call); compound && len(in.Ranges) > 1 {
				factors = append(factors, "("+text+")")
			} else {
				factors = append(factors, text)
			}
		}
		switch {
		case len(factors) == 0:
			a.count += count
		case count == 1:
			a.multiple = append(a.multiple, strings.Join(factors, " * "))
		default:
			a.multiple = append(a.multiple, fmt.Sprint(count, " * ", strings.Join(factors, " * ")))
		}
	}
}

// addChannels joins two classes if their instances are alone on a channel, or if one sends there what the other receives.
func (f *finder) addChannels(c *class, inside *syntax.ClusterClass) {
	classes := make(map[string]*class)
	for _, in := range inside.Instances {
		if i, shows := f.order[draft.ClassName{Name: in.Class.Name}]; shows {
			classes[in.Name.Name] = f.shown[i]
		}
	}
	type end struct {
		class *class
		port  string
	}
	for _, joined := range inside.Channels {
		var ends []end
		for _, e := range joined.Ends {
			if at := (end{classes[e.Instance.Name], e.Port.Name}); at.class != nil && !slices.Contains(ends, at) {
				ends = append(ends, at)
			}
		}
		slices.SortStableFunc(ends, func(a, b end) int { return f.order[a.class.ClassName] - f.order[b.class.ClassName] })
		for i, a := range ends {
			for _, b := range ends[i+1:] {
				if a.class != b.class && (len(joined.Ends) == 2 || converse(a.class.passes[a.port], b.class.passes[b.port])) {
					f.add(channel, a.class, b.class.ClassName, a.port+" with "+b.port, c.place(joined.Span))
				}
			}
		}
	}
}

func converse(a, b engine.Port) bool {
	heard := func(from, to engine.Port) bool {
		return slices.ContainsFunc(from.Sends, func(name string) bool { return slices.Contains(to.Receives, name) })
	}
	return heard(a, b) || heard(b, a)
}

// addMessages leaves out the classes that a variable already leads to.
func (f *finder) addMessages(c *class, p *syntax.ProcessClass) {
	for _, s := range p.Messages {
		for _, t := range s.Types {
			if !slices.ContainsFunc(slices.Concat(p.Parameters, p.Variables), func(x syntax.Variable) bool { return x.Type.Name == t.Name }) {
				f.add(carriage, c, draft.ClassName{Data: true, Name: t.Name}, draft.MessageOf(s).String(), syntax.Place{})
			}
		}
	}
}

// describe returns the title of an arrow, and what its names are.
func (a *arrow) describe() (title, names string) {
	switch a.relation {
	case inheritance:
		return a.from.Name + " extends " + a.to.Name, ""
	case aggregation:
		return a.from.Name + " holds " + a.to.Name, "Instances"
	case association:
		return a.from.Name + " refers to " + a.to.Name, "Variables"
	case channel:
		return a.from.Name + " talks with " + a.to.Name, "Ports"
	}
	return a.from.Name + " passes " + a.to.Name, "Messages"
}

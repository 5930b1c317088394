package agents

import (
	"math"
	"slices"

	"sojourn/engine/internal/spell"
	"sojourn/engine/kind"
)

const (
	maxCopies = 1_000_000
	// Rates and means are within a factor of maxScale of 1, so that no sum or quotient of them overflows.
	maxScale = 1e100
)

// A reader builds a model from its file.
type reader struct {
	*model
	file         *kind.Reader
	agentsByName map[string]int
	labelsByName map[string]int
	stateIndices []map[string]int // by agent
	labelFields  []kind.Field     // by arc
	sectionNames *kind.Names
}

func read(file *kind.Reader) kind.Model {
	r := reader{model: &model{source: file.Source()}, file: file,
		agentsByName: map[string]int{}, labelsByName: map[string]int{}, sectionNames: kind.NewNames("section")}
	root, names := file.Root(), kind.NewNames("agent or ring")
	var initials []kind.Field
	for _, f := range root.Get("agents").List() {
		if initial := f.Get("initial"); r.readAgent(f, names) {
			initials = append(initials, initial)
		}
	}
	for _, f := range root.Get("arcs").List() {
		r.readArc(f)
	}
	for i, f := range initials {
		r.readInitial(i, f)
	}
	for _, f := range root.Get("sections").List() {
		r.readSection(f)
	}
	for _, f := range root.Get("rings").List() {
		r.readRing(f, names)
	}
	if file.Failed() {
		return r.model
	}
	if len(r.agents)+len(r.rings) == 0 {
		root.Get("arcs").Errorf("the model has no agents and no rings")
	}
	for i := range r.labels {
		r.pair(&r.labels[i])
	}
	r.link()
	r.checkStart()
	r.checkResultNames()
	r.warnOfUnused()
	return r.model
}

func (r *reader) addAgent(name string, f kind.Field) int {
	r.agentsByName[name] = len(r.agents)
	r.agents = append(r.agents, agent{name: name, span: f.Span()})
	r.stateIndices = append(r.stateIndices, map[string]int{})
	return len(r.agents) - 1
}

func (r *reader) readAgent(f kind.Field, names *kind.Names) bool {
	states := f.Get("states").List()
	if _, ok := names.Declare(f.Get("name")); !ok {
		return false
	}
	a, listed := r.addAgent(f.Get("name").Name(), f), kind.NewNames("state")
	for _, s := range states {
		if _, ok := listed.Declare(s); ok {
			r.state(a, s)
		}
	}
	return true
}

// state returns the index of the state that a field names, which it adds if it is new.
func (r *reader) state(a int, f kind.Field) int {
	name := f.Name()
	if name == "" || a == none {
		return none
	}
	s, ok := r.stateIndices[a][name]
	if !ok {
		s = len(r.agents[a].states)
		r.stateIndices[a][name], r.agents[a].states = s, append(r.agents[a].states, name)
	}
	return s
}

func (r *reader) readInitial(index int, f kind.Field) {
	a := &r.agents[index]
	if !f.Present() {
		if len(a.states) == 0 {
			r.file.Errorf(a.span, "agent %s has no states", a.name)
		}
		return
	}
	name := f.Name()
	if s, ok := r.stateIndices[index][name]; ok {
		a.initial = s
	} else if name != "" {
		f.Errorf("agent %s has no state %s%s", a.name, name, spell.Suggest(name, slices.Values(a.states)))
	}
}

func (r *reader) readArc(f kind.Field) {
	a := arc{agent: none, label: none, span: f.Span()}
	if name := f.Get("agent").Name(); name != "" {
		var ok bool
		if a.agent, ok = r.agentsByName[name]; !ok {
			a.agent = r.addAgent(name, f)
		}
	}
	a.from = r.state(a.agent, f.Get("from"))
	a.to = r.state(a.agent, f.Get("to"))
	rate, labelField := f.Get("rate"), f.Get("label")
	switch {
	case rate.Present():
		a.rate = inRange(rate, rate.NonNegative())
	case labelField.Present():
		a.isPassive = true
	default:
		rate.Errorf("this arc needs a rate, or a label to be passive on")
	}
	if labelField.Present() {
		a.label = r.labelNamed(labelField.Name())
		r.labels[a.label].arcs = append(r.labels[a.label].arcs, len(r.arcs))
	}
	r.arcs, r.labelFields = append(r.arcs, a), append(r.labelFields, labelField)
}

func inRange(f kind.Field, x float64) float64 {
	if x > maxScale || x > 0 && x < 1/maxScale {
		f.Errorf("%g is out of range: a rate or a mean time is between %g and %g", x, 1/maxScale, maxScale)
		return math.NaN()
	}
	return x
}

func (r *reader) labelNamed(name string) int {
	l, ok := r.labelsByName[name]
	if !ok {
		l = len(r.labels)
		r.labelsByName[name], r.labels = l, append(r.labels, label{name: name, active: none, passive: none})
	}
	return l
}

// pair finds the two agents of a label, and reports the first arc that does not fit.
func (r *reader) pair(l *label) {
	const rule = "a label is active (with a rate) in one agent and passive (without) in exactly one other"
	for _, i := range l.arcs {
		a, own, other, role := r.arcs[i], &l.active, l.passive, "active"
		if a.isPassive {
			own, other, role = &l.passive, l.active, "passive"
		}
		switch {
		case other == a.agent:
			r.labelFields[i].Errorf("label %s is both active and passive in %s; %s", l.name, r.agents[a.agent].name, rule)
			return
		case *own != none && *own != a.agent:
			r.labelFields[i].Errorf("label %s is %s in both %s and %s; %s", l.name, role, r.agents[*own].name, r.agents[a.agent].name, rule)
			return
		}
		*own = a.agent
	}
	switch first := r.labelFields[l.arcs[0]]; {
	case l.active == none:
		first.Errorf("label %s is passive in %s but active in no agent; %s", l.name, r.agents[l.passive].name, rule)
	case l.passive == none:
		first.Errorf("label %s is active in %s but passive in no agent; %s", l.name, r.agents[l.active].name, rule)
	}
}

// link lists the exits of each state, and gives the passive arcs their probabilities.
func (r *reader) link() {
	for i := range r.agents {
		r.agents[i].exits = make([][]int, len(r.agents[i].states))
	}
	type choice struct{ label, from int }
	alternatives := map[choice]int{}
	for _, a := range r.arcs {
		if a.isPassive {
			alternatives[choice{a.label, a.from}]++
		}
	}
	for i := range r.arcs {
		a := &r.arcs[i]
		if a.isPassive {
			a.rate = 1 / float64(alternatives[choice{a.label, a.from}])
		}
		if exits := r.agents[a.agent].exits; a.rate > 0 {
			exits[a.from] = append(exits[a.from], i)
		}
	}
}

func (r *reader) readSection(f kind.Field) {
	blocks := f.Get("blocks")
	blocksAll := !blocks.Present() || blocks.OneOf("all", "entry") == "all"
	if _, ok := r.sectionNames.Declare(f.Get("name")); ok {
		r.sections = append(r.sections, section{f.Get("name").Name(), f.Span(), blocksAll})
	}
}

func (r *reader) readRing(f kind.Field, names *kind.Names) {
	g := ring{span: f.Span(), copies: 1, phases: readPhases(f.Get("means"), f.Get("rates"))}
	if _, ok := names.Declare(f.Get("name")); ok {
		g.name = f.Get("name").Name()
		if _, isAgent := r.agentsByName[g.name]; isAgent {
			f.Get("name").Errorf("%s is also the name of an agent; a ring has no arcs but those from each phase to the next", g.name)
		}
	}
	if copies := f.Get("copies"); copies.Present() {
		if g.copies = copies.Count(1); g.copies > maxCopies {
			copies.Errorf("a ring has at most %d copies", maxCopies)
		}
	}
	for _, list := range f.Get("critical").Pairs() {
		r.readCritical(&g, list)
	}
	g.start = max(0, slices.IndexFunc(g.phases, func(p phase) bool { return !p.isCritical() }))
	r.rings = append(r.rings, g)
}

func readPhases(means, rates kind.Field) (phases []phase) {
	given := means
	switch {
	case means.Present() && rates.Present():
		rates.Errorf(`a ring has "means" or "rates", not both`)
	case rates.Present():
		given = rates
	case !means.Present():
		means.Errorf(`this ring needs "means" or "rates": a list with a number for each phase`)
	}
	for _, f := range given.List() {
		x := inRange(f, f.Positive())
		if !means.Present() {
			x = 1 / x
		}
		phases = append(phases, phase{mean: x})
	}
	if given.IsList() && len(phases) == 0 {
		given.Errorf("a ring has at least one phase")
	}
	return phases
}

func (r *reader) readCritical(g *ring, list kind.Field) {
	s, ok := r.sectionNames.Index(list.Key())
	if !ok {
		r.file.Errorf(list.KeySpan(), `there is no section %s under "sections"%s`, list.Key(), spell.Suggest(list.Key(), slices.Values(r.sectionNames.List())))
	}
	for _, f := range list.List() {
		switch n := f.Count(1); {
		case !ok || len(g.phases) == 0:
		case n > len(g.phases):
			f.Errorf("there is no phase %d: those of this ring are numbered from 1 to %d", n, len(g.phases))
		case !slices.Contains(g.phases[n-1].sections, s):
			p := &g.phases[n-1]
			p.sections, p.freezes = append(p.sections, s), p.freezes || r.sections[s].blocksAll
		}
	}
}

// checkStart reports rings that have to start in sections which they cannot be in together.
func (r *reader) checkStart() {
	inside, freezing := make([]int, len(r.sections)), 0
	for _, g := range r.rings {
		p := g.phases[g.start]
		if p.freezes {
			freezing += g.copies
		}
		for _, s := range p.sections {
			if inside[s] += g.copies; inside[s] > 1 || freezing > 1 {
				r.file.Errorf(g.span, "every phase of %s is critical, so it starts in section %s, from which another copy or ring excludes it; "+
					"give it a phase outside the sections", g.name, r.sections[s].name)
				return
			}
		}
	}
}

// checkResultNames reports names with dots that make two results alike.
func (r *reader) checkResultNames() {
	isTaken := map[string]bool{}
	for _, g := range r.rings {
		for p := range g.phases {
			isTaken[g.probabilityName(p)] = true
		}
	}
	for _, a := range r.agents {
		for s := range a.states {
			name := a.probabilityName(s)
			if isTaken[name] {
				r.file.Errorf(a.span, "two results would be called %s; rename agent %s or its state %s", name, a.name, a.states[s])
			}
			isTaken[name] = true
		}
	}
}

func (r *reader) warnOfUnused() {
	isUsed := make([]bool, len(r.sections))
	for _, g := range r.rings {
		for _, p := range g.phases {
			for _, s := range p.sections {
				isUsed[s] = true
			}
		}
	}
	for i, s := range r.sections {
		if !isUsed[i] {
			r.file.Warnf(s.span, "no phase is in section %s", s.name)
		}
	}
}

package markov

import (
	"maps"
	"math"
	"slices"
	"strings"

	"sojourn/engine/internal/spell"
	"sojourn/engine/kind"
)

// sumTolerance is how far probabilities may be from adding up to 1. It allows for rounding, but not for 0.333.
const sumTolerance = 1e-9

// A reader builds a model from its file.
type reader struct {
	*model
	stateNames    *kind.Names
	rewardsByName map[string]*reward
	stateFields   []kind.Field // by state
	isFaulty      map[int]bool // one of the state's transitions has a fault, so its sum says nothing
}

func read(file *kind.Reader) kind.Model {
	r := reader{model: new(model), stateNames: kind.NewNames("state"), rewardsByName: map[string]*reward{}, isFaulty: map[int]bool{}}
	root := file.Root()
	r.readStates(root.Get("states"))
	r.readInitial(root.Get("initial"))
	transitions := root.Get("transitions").List()
	r.readTime(root.Get("time"), transitions)
	for _, f := range transitions {
		r.readTransition(f)
	}
	r.checkSums()
	r.readDuration(root.Get("duration"))
	measureNames := kind.NewNames("measure")
	for _, f := range root.Get("measures").List() {
		r.readMeasure(f, measureNames)
	}
	return r.model
}

func (r *reader) readStates(list kind.Field) {
	fields := list.List()
	if len(fields) == 0 && (list.IsList() || !list.Present()) {
		list.Errorf("the chain has no states")
	}
	for _, f := range fields {
		s, isNew := r.stateNames.Declare(f.Get("name"))
		rewards := f.Get("rewards").Pairs()
		if !isNew {
			continue
		}
		r.states = append(r.states, state{name: f.Get("name").Name(), span: f.Span()})
		r.stateFields = append(r.stateFields, f)
		for _, value := range rewards {
			r.rewardNamed(value.Key()).values[s] = rewardValue(value)
		}
	}
}

func (r *reader) rewardNamed(name string) *reward {
	found := r.rewardsByName[name]
	if found == nil {
		found = &reward{name, map[int]float64{}}
		r.rewardsByName[name], r.rewards = found, append(r.rewards, found)
	}
	return found
}

// rewardValue also takes true and false, which suit a condition.
func rewardValue(f kind.Field) float64 {
	if node := f.Node(); node.Type == kind.Boolean {
		return node.Number
	}
	return f.Number()
}

func (r *reader) readInitial(f kind.Field) {
	switch {
	case !f.Present():
		if len(r.states) > 0 {
			r.states[0].initial = 1
		}
	case f.IsTable():
		sum, isReported := 0.0, false
		for _, pair := range f.Pairs() {
			p := pair.Probability()
			if s, ok := r.stateNames.Index(pair.Key()); ok {
				r.states[s].initial = p
			} else if !isReported {
				isReported = true
				pair.Errorf("there is no state %s%s", pair.Key(), spell.Suggest(pair.Key(), slices.Values(r.stateNames.List())))
			}
			sum += p
		}
		if math.Abs(sum-1) > sumTolerance {
			f.Errorf("the initial probabilities add up to %.12g, not 1%s", sum, fractionHint(sum))
		}
		for s := range r.states {
			r.states[s].initial /= sum
		}
	default:
		if s, ok := r.stateNames.Find(f); ok {
			r.states[s].initial = 1
		}
	}
}

func fractionHint(sum float64) string {
	if math.Abs(sum-1) > 0.0101 {
		return ""
	}
	return `; a fraction can be written exactly, as in "1/3"`
}

// readTime goes by the first transition that has a weight, unless the file says which time it is in.
func (r *reader) readTime(f kind.Field, transitions []kind.Field) {
	if f.Present() {
		if time := f.OneOf("discrete", "continuous"); time != "" {
			r.isContinuous = time == "continuous"
			return
		}
	}
	for _, t := range transitions {
		if hasRate := t.Get("rate").Present(); hasRate != t.Get("probability").Present() {
			r.isContinuous = hasRate
			return
		}
	}
}

func (r *reader) readTransition(f kind.Field) {
	from, hasFrom := r.stateNames.Find(f.Get("from"))
	to, hasTo := r.stateNames.Find(f.Get("to"))
	weight := r.readWeight(f)
	r.transitions = append(r.transitions, transition{from, to, weight, f.Span()})
	switch {
	case !hasFrom:
	case !hasTo || math.IsNaN(weight):
		r.isFaulty[from] = true
	case weight > 0:
		s := &r.states[from]
		s.exits = append(s.exits, len(r.transitions)-1)
		s.total += weight
	}
}

func (r *reader) readWeight(f kind.Field) float64 {
	rate, probability := f.Get("rate"), f.Get("probability")
	switch {
	case r.isContinuous && probability.Present():
		probability.Errorf("this transition has a probability, but the chain is in continuous time, where transitions have rates")
	case r.isContinuous:
		return rate.NonNegative()
	case rate.Present():
		rate.Errorf("this transition has a rate, but the chain is in discrete time, where transitions have probabilities")
	default:
		return probability.Probability()
	}
	return math.NaN()
}

func (r *reader) checkSums() {
	isLeft := make([]bool, len(r.states))
	for _, t := range r.transitions {
		if t.from >= 0 {
			isLeft[t.from] = true
		}
	}
	for i, s := range r.states {
		switch name := r.stateFields[i].Get("name"); {
		case r.isFaulty[i]:
		case r.isContinuous:
			if s.total > 0 && math.IsInf(s.total+1/s.total, 0) {
				name.Errorf("the rates out of %s add up to %g, which is out of range", s.name, s.total)
			}
		case !isLeft[i]:
			name.Warnf("%s has no transitions, so it is absorbing; a self-loop with probability 1 says that this is meant", s.name)
		case math.Abs(s.total-1) > sumTolerance:
			name.Errorf("the probabilities out of %s add up to %.12g, not 1%s", s.name, s.total, fractionHint(s.total))
		}
	}
}

// findReward returns nil after a fault.
func (r *reader) findReward(f kind.Field) *reward {
	name := f.Name()
	found := r.rewardsByName[name]
	if found == nil && name != "" {
		f.Errorf("no state has a reward %s%s", name, spell.Suggest(name, slices.Values(slices.Sorted(maps.Keys(r.rewardsByName)))))
	}
	return found
}

// require reports the first state in which a reward does not fit its use.
func (r *reader) require(used *reward, use kind.Field, fits func(float64) bool, rule string) {
	for s := range r.states {
		if used != nil && !math.IsNaN(used.values[s]) && !fits(used.values[s]) {
			use.Errorf("%s, but %s is %.12g in %s", rule, used.name, used.values[s], r.states[s].name)
			return
		}
	}
}

func (r *reader) readDuration(f kind.Field) {
	switch {
	case !f.Present():
	case r.isContinuous:
		f.Errorf("a duration is for discrete time; in continuous time the rates say how long a visit lasts")
	default:
		r.duration = r.findReward(f)
		r.require(r.duration, f, func(x float64) bool { return x >= 0 }, "a duration is 0 or more")
	}
}

func (r *reader) readMeasure(f kind.Field, names *kind.Names) {
	name := f.Get("name")
	m := measure{place: f.Place()}
	if _, ok := names.Declare(name); ok {
		m.name = name.Name()
	}
	if state, ok := strings.CutSuffix(m.name, probabilitySuffix); ok && slices.Contains(r.stateNames.List(), state) {
		name.Errorf("%s is the name of the probability of state %s", m.name, state)
	}
	over, statistic, _ := strings.Cut(f.Get("type").OneOf(MeasureTypes()...), "-")
	m.isVariance = statistic == "variance"
	m.reward = r.findReward(f.Get("reward"))

	when, while := f.Get("when"), f.Get("while")
	condition := while
	if when.Present() {
		condition = when
	}
	switch {
	case when.Present() && while.Present():
		while.Errorf(`a measure has one condition: "when" or "while"`)
	case over == "time" && when.Present():
		m.weighting = byStretch
	case over == "time":
		m.weighting = byStay
	}
	if condition.Present() {
		m.condition = r.findReward(condition)
		r.require(m.condition, condition, func(x float64) bool { return x == 0 || x == 1 }, "a condition is 0 or 1")
	}
	r.measures = append(r.measures, m)
}

package pefsm

import (
	"math"
	"strconv"

	"sojourn/engine/kind"
)

// sumTolerance is how far probabilities may be from adding up to 1. It allows for rounding, but not for 0.333.
const sumTolerance = 1e-9

// A reader builds a model from its file.
type reader struct {
	*model
	file       *kind.Reader
	stateNames *kind.Names
	drafts     []draft // by state
	fields     []kind.Field
	isBeta     bool
}

// A draft is what the file says of a state, before it is checked and split.
type draft struct {
	name        kind.Field // where it is first named
	synchronous *kind.Field
	share       float64 // the value of synchronous
	drawn       []int   // its transitions with a probability
	streamed    []int   // and those with a rate
	isFaulty    bool    // one of its transitions has a fault, so its sums say nothing
}

func read(file *kind.Reader) kind.Model {
	r := reader{model: new(model), file: file, stateNames: kind.NewNames("state")}
	root := file.Root()
	if f := root.Get("arrivalRate"); f.Present() {
		r.isBeta, r.arrivalRate, r.arrivalPlace = true, f.Positive(), f.Place()
	}
	for _, f := range root.Get("states").List() {
		r.readState(f)
	}
	list := root.Get("transitions")
	if r.fields = list.List(); len(r.fields) == 0 && (list.IsList() || !list.Present()) {
		list.Errorf("the machine has no transitions")
	}
	for _, f := range r.fields {
		r.readTransition(f)
	}
	r.nameTransitions()
	r.drawnStates, r.drawnTransitions = len(r.states), len(r.transitions)
	if f := root.Get("initial"); f.Present() {
		r.initial, _ = r.stateNames.Find(f)
	}
	for s := range r.drafts {
		r.weigh(s)
	}
	if !file.Failed() {
		r.checkConnected()
	}
	if !file.Failed() {
		r.split()
		r.classify()
		r.checkTimePasses(list)
	}
	return r.model
}

func (r *reader) declare(name kind.Field) int {
	s, isNew := r.stateNames.Declare(name)
	if !isNew {
		return none
	}
	r.states = append(r.states, state{name: name.Name(), place: name.Place(), drawn: s, queue: none})
	r.drafts = append(r.drafts, draft{name: name})
	return s
}

func (r *reader) readState(f kind.Field) {
	s, synchronous := r.declare(f.Get("name")), f.Get("synchronous")
	if s != none && synchronous.Present() {
		r.drafts[s].synchronous, r.drafts[s].share = &synchronous, synchronous.Probability()
	}
}

// stateAt returns the state that a field names. Its first mention declares it.
func (r *reader) stateAt(f kind.Field) int {
	name := f.Name()
	if name == "" {
		return none
	}
	if s, ok := r.stateNames.Index(name); ok {
		return s
	}
	return r.declare(f)
}

// readMessage returns "" for none.
func readMessage(f kind.Field) string {
	if !f.Present() || f.Node().Type == kind.String && (f.Node().Text == "" || f.Node().Text == "-") {
		return ""
	}
	return f.Name()
}

func readTime(f kind.Field) kind.Distribution {
	if !f.Present() {
		return kind.Distribution{}
	}
	return f.Time()
}

func (r *reader) readTransition(f kind.Field) {
	t := transition{place: f.Place(), from: r.stateAt(f.Get("from")), to: r.stateAt(f.Get("to")), probability: math.NaN()}
	t.input, t.output = readMessage(f.Get("input")), readMessage(f.Get("output"))
	rate, probability, wait := f.Get("rate"), f.Get("probability"), f.Get("wait")
	t.wait, t.service = readTime(wait), readTime(f.Get("service"))
	isFaulty := true
	switch {
	case rate.Present() && probability.Present():
		rate.Errorf("this transition has both a rate and a probability: give a rate if its messages arrive by themselves and queue, and else a probability")
	case rate.Present() && r.isBeta:
		rate.Errorf("this transition has a rate, but with arrivalRate all messages come from one stream, and transitions have probabilities")
	case rate.Present():
		t.hasStream, t.rate = true, rate.NonNegative()
		isFaulty = math.IsNaN(t.rate)
	case probability.Present():
		t.probability = probability.Probability()
		isFaulty = math.IsNaN(t.probability)
	default:
		isFaulty = false // if it is its state's only one
	}
	if t.wait.Mean > 0 && (t.hasStream || r.isBeta) {
		wait.Errorf("this transition's messages come from a stream, so its wait is a result and cannot be given")
	}
	if t.from != none {
		switch d := &r.drafts[t.from]; {
		case isFaulty:
			d.isFaulty = true
		case t.hasStream:
			d.streamed = append(d.streamed, len(r.transitions))
		default:
			d.drawn = append(d.drawn, len(r.transitions))
		}
	}
	r.transitions = append(r.transitions, t)
}

func (r *reader) nameTransitions() {
	names := kind.NewNames("transition")
	for e, f := range r.fields {
		if name := f.Get("name"); name.Present() {
			if _, ok := names.Declare(name); ok {
				r.transitions[e].name = name.Name()
			}
		}
	}
	for e := range r.transitions {
		t := &r.transitions[e]
		for name := "T" + strconv.Itoa(e); t.name == ""; name += "_" {
			if _, isTaken := names.Index(name); !isTaken {
				t.name = name
			}
		}
	}
}

// weigh checks the probabilities and rates out of a state, and makes those of each sort into shares of 1.
func (r *reader) weigh(s int) {
	d, name := &r.drafts[s], r.states[s].name
	if d.isFaulty {
		return
	}
	if len(d.drawn) == 1 && len(d.streamed) == 0 && math.IsNaN(r.transitions[d.drawn[0]].probability) {
		r.transitions[d.drawn[0]].probability = 1
	}
	sum, rate := 0.0, 0.0
	for _, e := range d.drawn {
		if sum += r.transitions[e].probability; math.IsNaN(r.transitions[e].probability) {
			r.fields[e].Errorf("this transition needs a probability or a rate, since it is not the only one out of %s", name)
		}
	}
	for _, e := range d.streamed {
		rate += r.transitions[e].rate
	}
	if len(d.drawn) > 0 && math.Abs(sum-1) > sumTolerance {
		hint := ""
		if math.Abs(sum-1) <= 0.0101 {
			hint = `; a fraction can be written exactly, as in "1/3"`
		}
		r.fields[d.drawn[0]].Get("probability").Errorf("the probabilities out of %s add up to %.12g, not 1%s", name, sum, hint)
	}
	if len(d.streamed) > 0 && math.IsInf(rate+1/rate, 0) {
		r.fields[d.streamed[0]].Get("rate").Errorf("the rates out of %s add up to %g, but the sum must be above 0 and finite", name, rate)
	}
	for _, e := range d.drawn {
		r.transitions[e].probability /= sum
	}
	for _, e := range d.streamed {
		r.transitions[e].probability = r.transitions[e].rate / rate
	}
	switch {
	case d.isMixed() && d.synchronous == nil:
		d.name.Errorf("%s has transitions with probabilities and with rates, so it needs the probability of taking one of the former, as in states = [{ name = %s, synchronous = 0.5 }]", name, kind.Quote(name))
	case d.isMixed() && (d.share == 0 || d.share == 1):
		d.synchronous.Errorf("synchronous must lie between 0 and 1; at %g, the transitions of one sort out of %s are never taken", d.share, name)
	case !d.isMixed() && d.synchronous != nil:
		d.synchronous.Warnf("synchronous has no effect, since %s does not have transitions of both sorts, with probabilities and with rates", name)
	}
}

func (d *draft) isMixed() bool { return len(d.drawn) > 0 && len(d.streamed) > 0 }

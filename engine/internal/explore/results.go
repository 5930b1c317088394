package explore

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/stats"
	"sojourn/engine/kind"
)

// mostDeadlocks is how many are each explained.
const mostDeadlocks = 16

// A longRun is what happens in one recurrent class, per visit or per unit of time alike.
type longRun struct {
	status  status // of its first state
	time    float64
	rewards map[int][]weighted // by result
	restart map[int]bool
}

type weighted struct{ value, weight float64 }

func (e *explorer) solve(start []*local) *kind.Solution {
	e.flush()
	exported := e.export()
	equilibrium, err := exported.Chain.Solve(e.ctx, exported.Initial, chain.Options{Progress: func(p chain.Progress) {
		e.Progress(kind.Progress{Stage: p.Stage, States: e.states.count, Done: float64(p.Done) / float64(max(p.Total, p.Done, 1)) * float64(min(p.Total, 1))})
	}})
	if err != nil {
		panic(abort{err})
	}
	s := &kind.Solution{Method: "chain", Exact: true, States: e.states.count, Residual: equilibrium.Residual, Chain: exported}
	classes, deadlocks := e.groupClasses(equilibrium.Classes)
	results, names := e.resultsIn(equilibrium.Classes)
	most := e.maxima()
	for _, class := range classes {
		run := e.longRunOf(class, exported.Time)
		values := make([]kind.Value, len(results))
		for i, number := range results {
			values[i] = kind.Value{Name: names[i], Headline: true}
			values[i].Value, values[i].Note = e.valueOf(number, run, most[number])
		}
		s.Classes = append(s.Classes, kind.Class{Name: endings[run.status], Probability: class.Probability, States: len(class.States), Period: 1, Values: values})
	}
	s.Values = overall(s.Classes)
	if len(s.Classes) == 1 {
		s.Classes = nil
	} else {
		s.Notes = append(s.Notes, fmt.Sprintf("the chain has %d recurrent classes, and a run ends up in one of them", len(equilibrium.Classes)))
	}
	if equilibrium.ErrorBound > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("the chain was solved by iteration, so a probability below %.1g has no correct digits", equilibrium.ErrorBound))
	}
	s.Warnings = e.warnings()
	if len(deadlocks) > mostDeadlocks {
		s.Notes = append(s.Notes, fmt.Sprintf("there are %d deadlocks, of which the %d likeliest are shown", len(deadlocks), mostDeadlocks))
	}
	if len(deadlocks) > 0 {
		s.Deadlocks = e.explain(start, deadlocks[:min(len(deadlocks), mostDeadlocks)])
	}
	return s
}

var endings = map[status]string{deadlocked: "deadlock", finished: "all processes have ended", halted: "the model halts"}

// groupClasses makes one class of the states in which the model has ended in one way, and lists the deadlocks, likeliest first.
func (e *explorer) groupClasses(all []chain.Recurrent) (classes []chain.Recurrent, deadlocks []entry) {
	for _, class := range all {
		if first := class.States[0]; e.rows[first].status == deadlocked {
			deadlocks = append(deadlocks, entry{first, class.Probability})
		}
	}
	slices.SortStableFunc(deadlocks, func(a, b entry) int { return cmp.Compare(b.weight, a.weight) })
	indexOf := make(map[status]int)
	for _, class := range all {
		s := e.rows[class.States[0]].status
		if i, ok := indexOf[s]; ok && s.isFinal() && (s != deadlocked || len(deadlocks) > mostDeadlocks) {
			classes[i].Probability += class.Probability
			classes[i].States = append(classes[i].States, class.States...)
			continue
		}
		class.States = slices.Clip(class.States)
		indexOf[s], classes = len(classes), append(classes, class)
	}
	return classes, deadlocks
}

// resultsIn returns the probes, and the monitors that exist in the long run, with the names that a run gives them.
func (e *explorer) resultsIn(classes []chain.Recurrent) (numbers []int, names []string) {
	exists := make([]bool, len(e.results.list))
	for _, class := range classes {
		for _, state := range class.States {
			for _, pin := range e.states.at(int(state)) {
				for _, number := range e.pins[pin].results {
					exists[number] = true
				}
			}
		}
	}
	for number, r := range e.results.list {
		if exists[number] || r.process == none {
			numbers = append(numbers, number)
		}
	}
	slices.SortStableFunc(numbers, func(a, b int) int { return e.results.list[a].process - e.results.list[b].process })
	var named []sim.NamedObserver
	for _, number := range numbers {
		r, o := e.results.list[number], new(builtin.Observer)
		if r.isGiven {
			o.Identity = r.name
		}
		if r.process != none {
			o.Owner = e.processes[r.process].Path
		}
		named = append(named, sim.NamedObserver{Observer: o, Name: r.name})
	}
	for _, o := range sim.TellApart(named) {
		names = append(names, o.Name)
	}
	return numbers, names
}

// maxima returns the largest reward that each result can ever be given.
func (e *explorer) maxima() map[int]float64 {
	most := make(map[int]float64)
	for _, event := range e.events.list {
		if known, ok := most[event.result]; event.what == rewarded && (!ok || event.value > known) {
			most[event.result] = event.value
		}
	}
	return most
}

func (e *explorer) longRunOf(class chain.Recurrent, time chain.Time) longRun {
	run := longRun{status: e.rows[class.States[0]].status, rewards: make(map[int][]weighted), restart: make(map[int]bool)}
	if run.status.isFinal() {
		return run
	}
	frequency := make(map[int32]float64)
	for i, state := range class.States {
		visits, stay := class.Stationary[i], e.rows[state].stay
		if time == chain.Continuous {
			visits /= stay
		}
		run.time += visits * stay
		_, events := e.entriesOf(int(state))
		for _, x := range events {
			if x.weight > 0 {
				frequency[x.index] += visits * x.weight
			}
		}
	}
	for _, index := range slices.Sorted(maps.Keys(frequency)) {
		switch event := e.events.list[index]; event.what {
		case rewarded:
			run.rewards[event.result] = append(run.rewards[event.result], weighted{event.value, frequency[index]})
		case restarted:
			run.restart[event.result] = true
		case fixedSeed:
			e.refuse(e.placeOf(event.site), "make the generator once and call randomiseSeed, or "+suggestRun,
				"this draws again and again from a new generator or a copy of one, so its numbers repeat and are not random")
		}
	}
	return run
}

func (e *explorer) valueOf(number int, run longRun, most float64) (value float64, note string) {
	r, rewards := e.results.list[number], run.rewards[number]
	var total, sum float64
	for _, x := range rewards {
		total, sum = total+x.weight, sum+x.weight*x.value
	}
	switch {
	case e.unsolved[number] != "":
		return math.NaN(), e.unsolved[number]
	case run.status == deadlocked:
		return math.NaN(), "the model ends in a deadlock, so there is no long run"
	case run.status.isFinal():
		return math.NaN(), "the model ends, so there is no long run"
	case run.restart[number]:
		return math.NaN(), "the model starts this monitor afresh again and again"
	case r.kind.IsTimed() && run.time == 0:
		return math.NaN(), "time does not advance in the long run"
	case r.kind == stats.RateAverage:
		return sum / run.time, ""
	case len(rewards) == 0:
		return math.NaN(), "it gets no rewards in the long run"
	case r.kind == stats.Maximum:
		if !slices.ContainsFunc(rewards, func(x weighted) bool { return x.value == most }) {
			return math.NaN(), fmt.Sprintf("it can be as large as %.10g, but only before the model has settled", most)
		}
		return most, ""
	case total == 0:
		return math.NaN(), "its rewards are too rare to be represented"
	case r.kind == stats.Quantile:
		return quantile(rewards, r.share, total)
	case r.kind == stats.SampleVariance || r.kind == stats.TimeVariance:
		return variance(rewards, total), ""
	}
	return sum / total, ""
}

// variance measures from the likeliest reward, so that a mean which dwarfs the spread costs no digits.
func variance(rewards []weighted, total float64) float64 {
	origin := slices.MaxFunc(rewards, func(a, b weighted) int { return cmp.Compare(a.weight, b.weight) }).value
	var mean, squares float64
	for _, x := range rewards {
		mean += x.weight / total * (x.value - origin)
	}
	for _, x := range rewards {
		d := x.value - origin - mean
		squares += x.weight / total * d * d
	}
	return squares
}

func quantile(rewards []weighted, share, total float64) (value float64, note string) {
	const rounding = 1e-12
	slices.SortFunc(rewards, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	below := 0.0
	for i, x := range rewards[:len(rewards)-1] {
		if below += x.weight / total; below > share+rounding {
			return x.value, ""
		} else if below >= share-rounding {
			return x.value, fmt.Sprintf("exactly that share does not exceed it, so a run may also give %.10g", rewards[i+1].value)
		}
	}
	return rewards[len(rewards)-1].value, ""
}

// overall keeps the values on which all classes agree. A run gives that of one class, and never their mean.
func overall(classes []kind.Class) []kind.Value {
	values := slices.Clone(classes[0].Values)
	for i, first := range classes[0].Values {
		for _, class := range classes[1:] {
			a, b := first.Value, class.Values[i].Value
			if !(math.Abs(a-b) <= 1e-11*math.Abs(a) || math.IsNaN(a) && math.IsNaN(b)) {
				values[i].Value, values[i].Note = math.NaN(), "it depends on the recurrent class in which the model ends"
			}
		}
	}
	return values
}

// warnings names what the solver takes otherwise than a run does.
func (e *explorer) warnings() (list []string) {
	if place, ok := e.bench.Facts.Statistic(); ok {
		list = append(list, fmt.Sprintf("%s: the model asks whether a monitor is accurate; the results are those of a run in which none ever is", place))
	}
	if i := slices.IndexFunc(e.events.list, func(x event) bool { return x.what == fixedSeed }); i >= 0 {
		list = append(list, fmt.Sprintf("%s: this generator has a fixed seed or is a copy; its draws are taken as independent of all others, "+
			"which in a run they are not if another has the same seed", e.placeOf(e.events.list[i].site)))
	}
	return list
}

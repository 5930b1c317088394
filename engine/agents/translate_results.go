package agents

import (
	"fmt"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

func (t *translator) writeMeter(p *resultPlan) {
	t.verbatim(`
// Gives each move to the monitors.
process class Meter()
ports In
messages In?Move(Integer)
variables Results : Results
init Start()()
methods
	Collect()() | Move : Integer |
		In?Move(Move) {Results move(Move, currentTime)};
		Collect()()

	Start()()
		Results := new(Results) build;`)
	if !p.isOpen {
		t.Line("\t\tCollect()()")
		return
	}
	// A model that can still change stays as it is for 50 of its longest mean times with a chance of e^-50.
	slowest, fastest := t.rateRange()
	t.Line(`		par Collect()() and Review(%s)() rap

	// After ever longer periods, picks the results that the run waits for. A long one in which nothing changes ends the run.
	Review(Period : Real)()
		delay Period;
		if (Results review(currentTime) = 0) & (Period > %s) then
			{Results rest(currentTime); new(Observer) register halt}
		else
			Review(2.0 * Period)()
		fi`, kind.RealLiteral(50/fastest), kind.RealLiteral(50/slowest))
}

func (t *translator) writeResults(p *resultPlan) {
	t.verbatim(`
// The results, each with the moves that change its count.
data class Results extends Object
variables Gauges, Effects, Steps : Array // the last two by move: the gauges that it changes, and by how much
methods
	move(Move : Integer, Now : Real) : Results | Changed : Array, I : Integer |
		Changed := Effects at(Move);
		I := Changed size;
		while I > 0 do Changed at(I) add(Steps at(Move) at(I), Now); I := I - 1 od;
		return self

	on(Move : Integer, Changed : Gauge, Step : Integer) : Results | Last : Integer |
		Last := Effects at(Move) size + 1;
		Effects at(Move) resize(Last) putAt(Last, Changed);
		Steps at(Move) resize(Last) putAt(Last, Step);
		return self`)
	if p.isOpen {
		t.verbatim(`
	// Returns the number of changes since the last review. A result that had almost none of them is not waited for.
	review(Now : Real) : Integer | Changes, I : Integer |
		Changes := 0;
		I := Gauges size;
		while I > 0 do Changes := Changes + Gauges at(I) changes; I := I - 1 od;
		I := Gauges size;
		while I > 0 do Gauges at(I) review(Changes div(1000 + 100 * Gauges size), Now); I := I - 1 od;
		return Changes

	rest(Now : Real) : Results | I : Integer |
		I := Gauges size;
		while I > 0 do Gauges at(I) rest(Now); I := I - 1 od;
		return self`)
	}
	t.Line(`
	build : Results | G : Gauge, I : Integer |
		Gauges := new(Array) resize(%d);
		Effects := new(Array) resize(%d);
		Steps := new(Array) resize(%[2]d);
		I := Effects size;
		while I > 0 do Effects putAt(I, new(Array)); Steps putAt(I, new(Array)); I := I - 1 od;`, len(p.gauges), t.moves)
	for i, g := range p.gauges {
		t.From(g.span)
		monitor := kind.Monitor{Name: g.name, Class: g.monitor, Headline: g.isHeadline}
		t.Line("\t\tG := new(%s) watch(%s, %d, %d);", g.class, monitor.New(), g.start, g.copies)
		var effects strings.Builder
		for _, e := range g.effects {
			fmt.Fprintf(&effects, " self on(%d, G, %d);", e.move, e.step)
		}
		t.Line("\t\tGauges putAt(%d, G);%s", i+1, &effects)
	}
	t.From(syntax.Span{})
	t.Line("\t\treturn self")
	t.writeGauges(p)
}

func (t *translator) writeGauges(p *resultPlan) {
	t.verbatim(`
// The share of some copies that are in a state, over time.
data class Gauge extends Object
variables Monitor : Object, Count, Copies, Changes : Integer
methods
	watch(NewMonitor : Object, AtFirst, OutOf : Integer) : Gauge
		Monitor := NewMonitor; Count := AtFirst; Copies := OutOf; Changes := 0;
		return self look(0.0)

	add(Step : Integer, Now : Real) : Gauge
		Count := Count + Step; Changes := Changes + 1;
		return self look(Now)

	look(Now : Real) : Gauge
		Monitor rewardBM(Count asReal / Copies asReal, Now);
		return self`)
	if p.isOpen {
		t.verbatim(`
	changes : Integer
		return Changes

	review(Few : Integer, Now : Real) : Gauge
		if Changes > Few then Monitor register else Monitor deregister fi;
		Changes := 0;
		return self look(Now)

	// The count stays as it is for ever, so its past does not matter.
	rest(Now : Real) : Gauge
		Monitor withParameters(0.95, 0.95) deregister;
		return self look(Now) look(2.0 * Now)`)
	}
	isUsed := map[gaugeKind]bool{}
	for _, g := range p.gauges {
		isUsed[g.gaugeKind] = true
	}
	if isUsed[rateGauge] {
		t.verbatim(`
// Moves in a unit of time.
data class RateGauge extends Gauge
variables
methods
	add(Step : Integer, Now : Real) : Gauge
		Changes := Changes + 1;
		Monitor rewardBM(1.0, Now);
		return self

	look(Now : Real) : Gauge
		Monitor rewardBM(0.0, Now);
		return self`)
	}
	if isUsed[anyGauge] {
		t.verbatim(`
// The share of the time in which the count is above 0.
data class AnyGauge extends Gauge
variables
methods
	add(Step : Integer, Now : Real) : Gauge
		Count := Count + Step;
		if (Count = 0) | (Count = Step) then Changes := Changes + 1; self look(Now) fi;
		return self

	look(Now : Real) : Gauge
		Monitor rewardBM(if Count > 0 then 1.0 else 0.0 fi, Now);
		return self`)
	}
	if isUsed[periodGauge] {
		t.verbatim(`
// The length of an unbroken period in which the count is above 0.
data class PeriodGauge extends Gauge
variables Since : Real
methods
	add(Step : Integer, Now : Real) : Gauge
		Count := Count + Step;
		if Count = Step then Since := Now fi;
		if (Count = 0) & (Since != nil) then Changes := Changes + 1; Monitor rewardBM(Now - Since) fi;
		return self

	look(Now : Real) : Gauge
		return self`)
	}
}

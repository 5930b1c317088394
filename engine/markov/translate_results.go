package markov

import (
	"fmt"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// monitorNames are the variables of one measure.
type monitorNames struct {
	monitor, renewal string
	clock            string // the time that has counted so far, or at which the present stretch began
	renews           string // the present stretch began a cycle; nil before the first
}

func (t *translator) nameVariables() {
	var ids kind.Identifiers
	t.columns = map[*reward]string{}
	use := func(r *reward) {
		if r != nil && t.columns[r] == "" {
			t.columns[r], t.used = ids.New("Reward_"+r.name), append(t.used, r)
		}
	}
	use(t.duration)
	for _, me := range t.measures {
		use(me.reward)
		use(me.condition)
		t.names = append(t.names, monitorNames{ids.New(me.name + "Monitor"), ids.New(me.name + "Renewal"), ids.New(me.name + "Clock"), ids.New(me.name + "Renews")})
	}
}

func (me measure) monitorClass() string {
	return [...]string{"LongRunSampleAverage", "LongRunSampleVariance", "LongRunTimeAverage", "LongRunTimeVariance"}[me.typeIndex()]
}

// hasClock reports whether a measure's monitor is not simply given the time of each visit.
func (me measure) hasClock() bool { return me.weighting != byVisit && me.condition != nil }

func (t *translator) writeResults() {
	t.block(`
// The rewards and the monitors. The chain forgets its past when it enters a state, so each monitor starts a cycle there.
data class Results extends Object
variables`)
	for _, r := range t.used {
		t.Line("\t%s : Array,", t.columns[r])
	}
	for i, me := range t.measures {
		n, more := t.names[i], ""
		if me.hasClock() {
			more = fmt.Sprintf(" %s : Real,", n.clock)
		}
		if me.weighting == byStretch {
			more += fmt.Sprintf(" %s : Boolean,", n.renews)
		}
		t.Line("\t%s : %s, %s : Integer,%s", n.monitor, me.monitorClass(), n.renewal, more)
	}
	t.block(`	Classes, Shares : Array, // by state: its recurrent class, or 0; and the monitor of its probability
	Class, Last : Integer,   // the class that the chain is in, and the state of the previous visit
	Then, Steps : Real       // the time of that visit, and the number of visits
methods
	// Each absorbing state is a class with a negative number.
	isAbsorbed : Boolean
		return Class < 0`)
	if t.duration != nil {
		t.Line("\n\tduration(State : Integer) : Real\n\t\treturn %s at(State)", t.columns[t.duration])
	}
	t.writeVisit()
	t.writeSettle()
	t.writeRewards()
}

// shareClock returns the clock of the states' probabilities, which in discrete time go by steps.
func (t *translator) shareClock() string {
	if t.duration != nil {
		return "Steps"
	}
	return "Now"
}

func (t *translator) writeVisit() {
	t.Line(`
	visit(State : Integer, Now : Real) : Results | Entered : Boolean |
		Entered := State != Last;
		if Classes at(State) != Class then self settle(State, %[1]s) fi;
		if Entered & (Last > 0) then self share(Last, 0.0, %[1]s, false) fi;
		self share(State, 1.0, %[1]s, Entered);`, t.shareClock())
	for i, me := range t.measures {
		t.From(me.place.Span)
		t.writeMeasure(me, t.names[i])
	}
	t.From(syntax.Span{})
	t.block(`		Last := State; Then := Now; Steps := Steps + 1.0;
		return self

	share(State : Integer, Share, Clock : Real, Entered : Boolean) : Results
		if Shares at(State) != nil then Shares at(State) rewardRC(Share, Clock, Entered) fi;
		return self`)
}

func (t *translator) writeMeasure(me measure, n monitorNames) {
	column, renews := t.columns[me.reward], fmt.Sprintf("Entered & (State = %s)", n.renewal)
	holds := func(state string) string { return fmt.Sprintf("%s at(%s) = 1.0", t.columns[me.condition], state) }
	switch {
	case me.weighting == byVisit && me.condition == nil:
		t.Line("\t\t%s rewardRC(%s at(State), %s);", n.monitor, column, renews)
	case me.weighting == byVisit:
		t.Line("\t\tif %s then %s rewardRC(%s at(State), %s) fi;", holds("State"), n.monitor, column, renews)
	case me.condition == nil:
		t.Line("\t\t%s rewardRC(%s at(State), Now, %s);", n.monitor, column, renews)
	case me.weighting == byStay:
		t.Line("\t\tif Last > 0 then if %s then %s := %[2]s + (Now - Then) fi fi;", holds("Last"), n.clock)
		t.Line("\t\tif %s then %s rewardRC(%s at(State), %s, %s) fi;", holds("State"), n.monitor, column, n.clock, renews)
	default:
		t.Line("\t\tif %s then // a stretch ends, and its last reward counts from its start", holds("State"))
		t.Line("\t\t\tif %s != nil then %s rewardRC(%s at(Last), %s, %[1]s) fi;", n.renews, n.monitor, column, n.clock)
		t.Line("\t\t\t%s := Now; %s := %s\n\t\tfi;", n.clock, n.renews, renews)
	}
}

func (t *translator) writeSettle() {
	t.block(`
	// The chain has reached a recurrent class. That says where the cycles start, and which monitors the run waits for.
	settle(State : Integer, Clock : Real) : Results | Other : Integer |
		Class := Classes at(State);`)
	for _, n := range t.names {
		t.Line("\t\t%s := State;", n.renewal)
	}
	for c, set := range t.settlings {
		var lines []string
		for i, renewal := range set.renewals {
			lines = append(lines, fmt.Sprintf("%s := %d", t.names[i].renewal, renewal+1))
		}
		for _, i := range set.measures {
			lines = append(lines, t.names[i].monitor+" register")
		}
		for _, s := range set.states {
			lines = append(lines, fmt.Sprintf("Shares at(%d) register", s+1))
		}
		if len(lines) > 0 {
			t.Line("\t\tif Class = %d then\n\t\t\t%s\n\t\tfi;", c+1, strings.Join(lines, ";\n\t\t\t"))
		}
	}
	if len(t.classes) > 1 {
		t.block(`		Other := 1;
		while Other <= Classes size do // the states of the other classes will have no visits
			if (Classes at(Other) != 0) & (Classes at(Other) != Class) then
				self share(Other, 0.0, Clock, true) share(Other, 0.0, Clock + 1.0, false)
			fi;
			Other := Other + 1
		od;`)
	}
	t.Line("\t\treturn self")
}

func (t *translator) writeRewards() {
	var parameters, stores strings.Builder
	for i, r := range t.used {
		fmt.Fprintf(&parameters, ", Value%d : Real", i+1)
		fmt.Fprintf(&stores, "\t\t%s putAt(Number, Value%d);\n", t.columns[r], i+1)
	}
	t.Line(`
	state(Number, InClass : Integer%s) : Results
		Classes putAt(Number, InClass);
%s		return self

	watch(Number : Integer, Name : String) : Results
		Shares putAt(Number, new(LongRunTimeAverage) withParameters(0.95, 0.95) identifyWith(Name) deregister);
		return self share(Number, 0.0, 0.0, false)

	build : Results
		Class := 0; Last := 0; Then := 0.0; Steps := 0.0;
		Classes := new(Array) resize(%d);
		Shares := new(Array) resize(%[3]d);`, &parameters, &stores, len(t.states))
	for _, r := range t.used {
		t.Line("\t\t%s := new(Array) resize(%d);", t.columns[r], len(t.states))
	}
	for i, me := range t.measures {
		t.From(me.place.Span)
		t.Line("\t\t%s := %s;", t.names[i].monitor, kind.Monitor{Name: me.name, Class: me.monitorClass()}.New())
		if me.hasClock() {
			t.Line("\t\t%s := 0.0;", t.names[i].clock)
		}
	}
	for s, st := range t.states {
		class, values := max(0, t.classOf[s]+1), ""
		if t.role(s) == "absorbing" {
			class = -class
		}
		for _, r := range t.used {
			values += ", " + kind.RealLiteral(r.values[s])
		}
		t.From(st.span)
		t.Line("\t\tself state(%d, %d%s);%s", s+1, class, values, t.remark(st.name))
	}
	t.From(syntax.Span{})
	for _, s := range t.watched {
		t.Line("\t\tself watch(%d, %s);", s+1, kind.StringLiteral(t.probabilityName(s)))
	}
	t.Line("\t\treturn self")
}

package markov

import (
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A translator writes a chain as two processes. The Walker knows the transitions, and tells the Meter of each visit;
// the Meter knows the rewards, and keeps the monitors (translate_results.go).
type translator struct {
	*model
	*plan
	kind.Writer
	used    []*reward          // the rewards that the Meter needs
	columns map[*reward]string // the variables that hold them
	names   []monitorNames     // by measure
}

// Translate writes the chain as POOSL, with monitors that are named as the solver's values are.
func (m *model) Translate() (kind.Translation, error) {
	t := &translator{model: m, plan: m.plan()}
	t.nameVariables()
	t.Comment("A Markov chain. States and transitions are numbered from 1, in the order of its file.")
	t.Line(`importlib "distributions.poosl"`)
	t.Line(`importlib "performance.poosl"`)
	t.writeWalker()
	t.writeMeter()
	t.block(`
system
instances
	Walker : Walker()
	Meter : Meter()
channels
	{ Walker.Out, Meter.In }`)
	t.writeChain()
	t.writeResults()

	out := t.Translation()
	out.Fixed, out.Notes = t.fixed, t.notes
	if len(m.states) <= maxWatched {
		out.Shows, out.Flows = m.animation()
	}
	return out, nil
}

func (m *model) animation() (shows []kind.Show, flows []kind.Flow) {
	for i, s := range m.states {
		shows = append(shows, kind.Show{Element: StateElement(s.name), Look: kind.Light, Instance: "Walker", Variable: "State", Equals: strconv.Itoa(i + 1)})
	}
	for i := range m.transitions {
		flows = append(flows, kind.Flow{
			Element: TransitionElement(i), Instance: "Walker", Port: "Out", Message: "Visit", Parameter: 2, Equals: strconv.Itoa(i + 1),
		})
	}
	return shows, flows
}

// block writes text that is the same for every chain, and indented already.
func (t *translator) block(text string) { t.Line("%s", text) }

func (t *translator) writeWalker() {
	t.block(`
// Moves from state to state, until it is in one that it can never leave.
process class Walker()
ports Out
messages Out!Visit(Integer, Integer)
variables State, Transition : Integer, Chain : Chain
init Start()()
methods
	Start()()
		{Chain := new(Chain) build; State := Chain first; Transition := 0};
		Walk()()

	Walk()()
		Out!Visit(State, Transition);
		if Chain canLeave(State) then
			delay Chain stay(State);
			{Transition := Chain choose(State); State := Chain target(Transition)};
			Walk()()
		fi`)
}

func (t *translator) writeMeter() {
	t.block(`
// Gives each visit to the monitors. In an absorbing state, two more visits tell them all that there is to know.
process class Meter()
ports In
messages In?Visit(Integer, Integer)
variables Results : Results
init Start()()
methods
	Start()()
		Results := new(Results) build;
		Collect()()

	Collect()() | State, Transition : Integer |
		In?Visit(State, Transition) {Results visit(State, currentTime)};
		if Results isAbsorbed then Rest(State)(); Rest(State)() else Collect()() fi

	Rest(State : Integer)()`)
	if t.duration != nil {
		t.Line("\t\tdelay Results duration(State);")
	} else {
		t.Line("\t\tdelay 1.0;")
	}
	t.Line("\t\tResults visit(State, currentTime)")
}

func (t *translator) writeChain() {
	t.block(`
// The transitions.
data class Chain extends Object
variables Initial : Discrete, Stays, Exits, Targets : Array
methods
	first : Integer
		return Initial sample

	canLeave(State : Integer) : Boolean
		return Exits at(State) != nil

	choose(State : Integer) : Integer
		return Exits at(State) sample

	target(Transition : Integer) : Integer
		return Targets at(Transition)

	stay(State : Integer) : Real`)
	stay := "Duration"
	if t.isContinuous {
		stay = "new(Exponential) withParameter(Rate)"
		t.block("\t\treturn Stays at(State) sample\n\n\tstate(Number : Integer, Rate : Real) : Chain")
	} else {
		t.block("\t\treturn Stays at(State)\n\n\tstate(Number : Integer, Duration : Real) : Chain")
	}
	t.Line(`		Stays putAt(Number, %s);
		Exits putAt(Number, new(Discrete));
		return self

	exit(Number, From, To : Integer, Weight : Real) : Chain
		Exits at(From) withParameters(Number, Weight);
		Targets putAt(Number, To);
		return self

	build : Chain
		Initial := new(Discrete);
		Stays := new(Array) resize(%d);
		Exits := new(Array) resize(%[2]d);
		Targets := new(Array) resize(%d);`, stay, len(t.states), len(t.transitions))
	for s := range t.states {
		t.writeExits(s)
	}
	t.From(syntax.Span{})
	t.Line("\t\treturn self")
}

// remark returns a comment for the end of a line, unless the chain is too large for anyone to read.
func (t *translator) remark(text string) string {
	if len(t.states) > maxWatched {
		return ""
	}
	return " // " + text
}

func (t *translator) writeExits(s int) {
	st := t.states[s]
	t.From(st.span)
	if st.initial > 0 {
		t.Line("\t\tInitial withParameters(%d, %s);%s", s+1, kind.RealLiteral(st.initial), t.remark("it may start in "+st.name))
	}
	if role := t.role(s); role == "absorbing" || role == "unreachable" {
		return
	}
	stay := t.stay(s)
	if t.isContinuous {
		stay = st.total
	}
	t.Line("\t\tself state(%d, %s);%s", s+1, kind.RealLiteral(stay), t.remark(st.name))
	for _, i := range st.exits {
		exit := t.transitions[i]
		t.From(exit.span)
		t.Line("\t\tself exit(%d, %d, %d, %s);%s", i+1, s+1, exit.to+1, kind.RealLiteral(exit.weight), t.remark(st.name+" to "+t.states[exit.to].name))
	}
}

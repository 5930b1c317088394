package agents

import (
	"strconv"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// maxAnimated is the number of arcs and phases beyond which a run is not tied to the drawing.
const maxAnimated = 10_000

// A translator writes each agent and each ring as a process, with a method for each state or phase. They tell the Meter
// of every move (translate_results.go), and rings ask the Arbiter first (translate_rings.go).
//
// A move that needs a partner must not wait for it, or the time until it fires would not be exponential. So it is offered
// only while "delay 0" lasts, which is until nothing else can happen at that instant, and is then given up.
type translator struct {
	*model
	kind.Writer
	globals, locals kind.Identifiers // of instances and classes; of ports and variables
	agentNames      []processNames
	ringNames       []processNames
	ports           []string           // by label
	clocks          map[float64]string // the variables that hold exponential times, by their rates
	counters        map[int]string     // by move: the Arbiter's count of the copies that are about to make it
	firstStep       []int              // by ring: the number of the move out of its first phase
	moves           int                // the arcs have the first numbers, from 1, and the steps of the rings follow
}

type processNames struct{ instance, class string }

// Translate writes the model as POOSL, with monitors that are named as the solver's values are.
func (m *model) Translate() (kind.Translation, error) {
	t := &translator{model: m, clocks: map[float64]string{}, moves: len(m.arcs)}
	t.nameProcesses()
	results := t.planResults()
	t.Comment("Cooperating agents. Moves are numbered from 1: first the arcs, in the order of the file, and then the steps of the rings.")
	t.Line(`importlib "distributions.poosl"`)
	t.Line(`importlib "performance.poosl"`)
	for i := range m.agents {
		t.writeAgent(i)
	}
	for i := range m.rings {
		t.writeRing(i)
	}
	if len(m.rings) > 0 {
		t.writeArbiter()
	}
	t.writeMeter(results)
	t.writeSystem()
	if len(m.rings) > 0 {
		t.writeSections()
	}
	t.writeResults(results)

	out := t.Translation()
	out.Fixed, out.Notes, out.OpenEnded = results.fixed, results.notes, len(results.gauges) == 0
	if t.moves <= maxAnimated {
		t.animateAgents(&out)
		t.animateRings(&out)
	}
	return out, nil
}

func (t *translator) nameProcesses() {
	t.globals.Reserve("Meter", "Arbiter", "Sections", "Results", "Gauge", "AnyGauge", "RateGauge", "PeriodGauge")
	t.locals.Reserve("Log", "In", "Ask", "State", "Phase", "From", "Sections", "Gauges", "Effects", "Steps")
	for _, a := range t.agents {
		t.agentNames = append(t.agentNames, processNames{t.globals.New(a.name), t.globals.New(a.name + "Agent")})
	}
	for _, r := range t.rings {
		t.ringNames = append(t.ringNames, processNames{t.globals.New(r.name), t.globals.New(r.name + "Ring")})
		t.firstStep, t.moves = append(t.firstStep, t.moves+1), t.moves+len(r.phases)
	}
	for _, l := range t.labels {
		t.ports = append(t.ports, t.locals.New(l.name))
	}
}

// verbatim writes text that is the same for every model, and indented already.
func (t *translator) verbatim(text string) { t.Line("%s", text) }

// writeStart writes a process's variables, with one exponential time for each of its rates, and the method that makes those.
// The variable numbers its state, from 1. It changes with the message of a move, so that an animation shows both at once.
func (t *translator) writeStart(variable string, initial int, rates []float64, first string) {
	names, makers := []string(nil), []string{variable + " := " + strconv.Itoa(initial+1)}
	isListed := map[float64]bool{}
	for _, rate := range rates {
		if t.clocks[rate] == "" {
			t.clocks[rate] = t.locals.New("Rate_" + strings.Replace(strconv.FormatFloat(rate, 'g', 4, 64), "-", "minus", 1))
		}
		if name := t.clocks[rate]; !isListed[rate] {
			isListed[rate], names = true, append(names, name)
			makers = append(makers, name+" := new(Exponential) withParameter("+kind.RealLiteral(rate)+")")
		}
	}
	if variable += " : Integer"; len(names) > 0 {
		variable += ", " + strings.Join(names, ", ") + " : Exponential"
	}
	t.Line("variables %s\ninit Start()()\nmethods\n\tStart()()", variable)
	t.Line("\t\t{%s};\n\t\t%s()()", strings.Join(makers, ";\n\t\t "), first)
}

func (t *translator) writeAgent(index int) {
	a := &t.agents[index]
	ports, messages := []string{"Log"}, []string{"Log!Move(Integer)"}
	for i, l := range t.labels {
		if l.active == index {
			ports, messages = append(ports, t.ports[i]), append(messages, t.ports[i]+"!Fire")
		} else if l.passive == index {
			ports, messages = append(ports, t.ports[i]), append(messages, t.ports[i]+"?Fire")
		}
	}
	var ids kind.Identifiers
	var methods []string
	var rates []float64
	for s, name := range a.states {
		methods = append(methods, ids.New("In_"+name))
		for _, i := range a.exits[s] {
			if !t.arcs[i].isPassive {
				rates = append(rates, t.arcs[i].rate)
			}
		}
	}
	t.Blank()
	t.From(a.span)
	t.Comment("Agent " + a.name + ". An active arc whose partner is not ready when its time is up does not fire.")
	t.Line("process class %s()\nports %s\nmessages %s", t.agentNames[index].class, strings.Join(ports, ", "), strings.Join(messages, ", "))
	t.writeStart("State", a.initial, rates, methods[a.initial])
	for s, exits := range a.exits {
		t.From(a.span)
		t.Line("\n\t%s()()", methods[s])
		if len(exits) == 0 {
			t.Line("\t\tskip")
			continue
		}
		if len(exits) == 1 {
			t.writeArc(exits[0], "\t\t", methods)
			continue
		}
		keyword := "sel"
		for _, i := range exits {
			t.Line("\t\t%s", keyword)
			t.writeArc(i, "\t\t\t", methods)
			keyword = "or"
		}
		t.Line("\t\tles")
	}
	t.From(syntax.Span{})
}

func (t *translator) writeArc(index int, indent string, methods []string) {
	a := t.arcs[index]
	t.From(a.span)
	move := "Log!Move(" + strconv.Itoa(index+1) + ") {State := " + strconv.Itoa(a.to+1) + "}; " + methods[a.to] + "()()"
	switch {
	case a.isPassive:
		t.Line("%s%s?Fire; %s", indent, t.ports[a.label], move)
	case a.label == none:
		t.Line("%sdelay %s sample; %s", indent, t.clocks[a.rate], move)
	default:
		t.Line("%sdelay %s sample;", indent, t.clocks[a.rate])
		t.Line("%ssel %s!Fire; %s or delay 0; skip; %s()() les", indent, t.ports[a.label], move, methods[a.from])
	}
}

func (t *translator) writeSystem() {
	t.verbatim("\nsystem\ninstances")
	logs, asks := []string{}, []string{}
	for _, n := range t.agentNames {
		t.Line("\t%s : %s()", n.instance, n.class)
		logs = append(logs, n.instance+".Log")
	}
	for i, n := range t.ringNames {
		multiple := ""
		if copies := t.rings[i].copies; copies > 1 {
			multiple = "[i : " + strconv.Itoa(copies) + "]"
		}
		t.Line("\t%s%s : %s()", n.instance, multiple, n.class)
		asks = append(asks, n.instance+".Ask")
	}
	if len(asks) > 0 {
		t.Line("\tArbiter : Arbiter()")
		logs = append(logs, "Arbiter.Log")
	}
	t.verbatim("\tMeter : Meter()\nchannels")
	for i, l := range t.labels {
		t.Line("\t{ %s.%s, %s.%[2]s }", t.agentNames[l.active].instance, t.ports[i], t.agentNames[l.passive].instance)
	}
	if len(asks) > 0 {
		t.Line("\t{ %s, Arbiter.In }", strings.Join(asks, ", "))
	}
	t.Line("\t{ %s, Meter.In }", strings.Join(logs, ", "))
}

func moveFlow(element kind.Element, instance string, move int) kind.Flow {
	return kind.Flow{Element: element, Instance: instance, Port: "Log", Message: "Move", Parameter: 1, Equals: strconv.Itoa(move)}
}

func (t *translator) animateAgents(out *kind.Translation) {
	for i, a := range t.agents {
		for s, name := range a.states {
			out.Shows = append(out.Shows, kind.Show{
				Element: StateElement(a.name, name), Look: kind.Light, Instance: t.agentNames[i].instance, Variable: "State", Equals: strconv.Itoa(s + 1),
			})
		}
	}
	for i, a := range t.arcs {
		out.Flows = append(out.Flows, moveFlow(ArcElement(i), t.agentNames[a.agent].instance, i+1))
	}
}

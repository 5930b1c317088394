package pefsm

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/translate"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A machine runs as one process with a method for each state, in which each transition reads as it does in a protocol:
// the input, the service, the output, the next state. An environment has every input ready and takes every output, so
// a message shows in the sequence chart when the machine takes it. All chance is in a data object, the Course, which
// draws a transition with its times on entry to a state, and gives them to the monitors there and then.
//
// The choice of a mixed state's half and the choice within that half are one draw. translate_results.go decides which
// results a run waits for.

//go:embed translate.poosl.tmpl
var classText string

var sharedClasses = translate.NewClasses[features](classText)

const (
	machineInstance = "Machine"
	// mostCounted bounds the memory of the queue that is counted for the animation. It has no bearing on a result.
	mostCounted = 100_000
)

// features says what a machine needs of the classes that all share.
type features struct {
	Queues, Counted     bool // there is a stream; one has a stable queue
	Constants, Mixtures bool
	Awaits, Batches     bool
	MostCounted         int
}

// messageNames gives the inputs or the outputs their names in POOSL.
type messageNames struct {
	port string
	ids  map[string]string
	list []string
	kind.Identifiers
}

func (n *messageNames) add(name string) {
	if name != "" && n.ids[name] == "" {
		wanted := name
		if syntax.IsReserved(name) { // such as data
			wanted = strings.ToUpper(name[:1]) + name[1:]
		}
		n.ids[name] = n.New(wanted)
		n.list = append(n.list, n.ids[name])
	}
}

// signatures returns each message on its port, with ! or ?.
func (n *messageNames) signatures(direction string) (list []string) {
	for _, id := range n.list {
		list = append(list, n.port+direction+id+"()")
	}
	return list
}

type translator struct {
	*model
	*runPlan
	kind.Writer
	has features

	drawn     Machine
	leaving   [][]int  // of each of the file's states: the transitions that can be taken
	methods   []string // of the file's states
	ins, outs messageNames
	ports     []string
}

// Translate writes the machine as POOSL, with monitors that are named as the solver's values are.
func (m *model) Translate() (kind.Translation, error) {
	t := &translator{model: m, runPlan: m.planRun()}
	t.survey()
	t.Comment("A protocol state machine (" + string(m.kind) + "). States and transitions are numbered from 1, in the order of its file.")
	t.Line(`importlib "distributions.poosl"`)
	t.Line(`importlib "performance.poosl"`)
	t.writeSystem()
	t.writeMachine()
	t.writeEnvironment()
	t.writePart("course")
	t.writeBuild()
	t.writePart("shared")

	out := t.Translation()
	out.Fixed, out.Notes, out.OpenEnded = t.fixed.Values, t.notes, len(t.awaited) == 0
	out.Shows, out.Flows = t.animation()
	return out, nil
}

func (t *translator) survey() {
	t.drawn, _ = MachineOf(t.model)
	t.has = features{
		Queues: t.kind != synchronousMachine, Counted: t.counted != none, MostCounted: mostCounted,
		Awaits: len(t.awaited) > 0, Batches: len(t.batches) > 0,
	}
	var methods kind.Identifiers
	methods.Reserve("Start", "Enter", "Serve")
	for _, name := range t.drawn.States {
		t.methods = append(t.methods, methods.New(name))
	}
	t.leaving = make([][]int, t.drawnStates)
	t.ins, t.outs = messageNames{port: "In", ids: map[string]string{}}, messageNames{port: "Out", ids: map[string]string{}}
	for e, d := range t.drawn.Transitions {
		if d.Probability == 0 {
			continue
		}
		t.leaving[d.From] = append(t.leaving[d.From], e)
		t.ins.add(d.Input)
		t.outs.add(d.Output)
		t.use(d.Service)
		if !t.takesFromQueue(e) {
			t.use(d.Wait)
		}
	}
	for _, names := range []*messageNames{&t.ins, &t.outs} {
		if len(names.list) > 0 {
			t.ports = append(t.ports, names.port)
		}
	}
}

func (t *translator) use(time kind.Distribution) {
	t.has.Constants = t.has.Constants || time.Shape == kind.Constant
	t.has.Mixtures = t.has.Mixtures || time.Shape == kind.Hyperexponential
}

func (m *model) takesFromQueue(e int) bool { return m.states[m.transitions[e].from].isQueued() }

func (t *translator) writePart(name string) {
	t.From(syntax.Span{})
	t.Line("%s", sharedClasses.Part(name, t.has))
}

func (t *translator) writeSystem() {
	t.Line("\nsystem\ninstances\n\t%s : Machine()", machineInstance)
	if len(t.ports) > 0 {
		t.Line("\tEnvironment : Environment()")
	}
	t.Line("channels")
	for _, port := range t.ports {
		t.Line("\t{ %s.%s, Environment.%[2]s }", machineInstance, port)
	}
}

// writeInterface writes the ports and messages of a class, given the directions of the inputs and of the outputs.
func (t *translator) writeInterface(in, out string) {
	const perLine = 8
	t.Line("%s", strings.TrimSpace("ports "+strings.Join(t.ports, ", ")))
	var lines []string
	for chunk := range slices.Chunk(append(t.ins.signatures(in), t.outs.signatures(out)...), perLine) {
		lines = append(lines, strings.Join(chunk, ", "))
	}
	if len(lines) > 1 {
		t.Line("messages\n\t%s", strings.Join(lines, ",\n\t"))
	} else {
		t.Line("%s", strings.TrimSpace("messages "+strings.Join(lines, "")))
	}
}

func (t *translator) writeMachine() {
	waiting := ""
	if t.has.Counted {
		waiting = ", Waiting"
	}
	t.Line("\n// Transition is the one in service, or 0 while the machine idles.\nprocess class Machine()")
	t.writeInterface("?", "!")
	t.Line("variables State, Transition, Next%s : Integer, Course : Course\ninit Start()()", waiting)
	t.Open("methods")
	t.Open("Start()()")
	t.Line("Course := new(Course) build;")
	t.Line("%s()()", t.methods[t.initial])
	t.Close("")
	for s := range t.drawnStates {
		t.writeState(s)
	}
	t.Close("")
	t.writePart("steps")
}

func (t *translator) writeState(s int) {
	t.Blank()
	t.From(t.states[s].place.Span)
	t.Open("%s()()", t.methods[s])
	t.Line("Enter(%d)();", s+1)
	if exits := t.leaving[s]; len(exits) == 1 {
		t.writeTransition(exits[0])
	} else {
		t.Open("switch Next do")
		for _, e := range exits {
			t.From(t.transitions[e].place.Span)
			t.Open("case %d then", e+1)
			t.writeTransition(e)
			t.Close("")
		}
		t.From(syntax.Span{})
		t.Close("od")
	}
	t.Close("")
}

func (t *translator) writeTransition(e int) {
	d := &t.drawn.Transitions[e]
	t.From(d.Place.Span)
	t.Comment(d.Name)
	var steps []string
	if d.Input != "" {
		steps = append(steps, t.ins.port+"?"+t.ins.ids[d.Input])
	}
	steps = append(steps, "Serve()()")
	if d.Output != "" {
		steps = append(steps, t.outs.port+"!"+t.outs.ids[d.Output])
	}
	t.Line("%s; %s()()", strings.Join(steps, "; "), t.methods[d.To])
}

// writeEnvironment gives each message a loop of its own, so that a step costs the same however many there are.
func (t *translator) writeEnvironment() {
	if len(t.ports) == 0 {
		return
	}
	t.Line("\n// Has every input ready, and takes every output.\nprocess class Environment()")
	t.writeInterface("!", "?")
	t.Line("variables\ninit Exchange()()\nmethods\n\tExchange()()")
	offers := append(t.ins.signatures("!"), t.outs.signatures("?")...)
	for i, offer := range offers {
		offers[i] = "while true do " + strings.TrimSuffix(offer, "()") + " od"
	}
	if len(offers) == 1 {
		t.Line("\t\t%s", offers[0])
	} else {
		t.Line("\t\tpar\n\t\t\t%s\n\t\trap", strings.Join(offers, "\n\t\tand\n\t\t\t"))
	}
}

func (t *translator) writeBuild() {
	t.Blank()
	if t.kind == betaMachine && !t.has.Counted {
		t.Line("\tbuild : Course | Shared : Stream |")
	} else {
		t.Line("\tbuild : Course")
	}
	t.Line("\t\tMeter := new(Meter) empty;")
	for _, name := range t.awaited {
		t.Line("\t\tMeter await(%s);", kind.StringLiteral(name))
	}
	for _, b := range t.batches {
		t.Line("\t\tMeter batch(%s, %d);", kind.StringLiteral(b.result), b.size)
	}
	t.Line("\t\tself open(%d);", t.drawnStates)
	if t.has.Counted {
		t.Line("\t\tCounted := new(CountedStream);")
		t.Line("\t\tCounted withRate(%s);", kind.RealLiteral(t.states[t.counted].rate))
	} else if t.kind == betaMachine {
		t.Line("\t\tShared := new(Stream) withRate(%s);", kind.RealLiteral(t.arrivalRate))
	}
	for s, exits := range t.leaving {
		t.From(t.states[s].place.Span)
		t.Line("\t\tself state(%d, %s)%s;", s+1, kind.StringLiteral(t.states[s].name), t.feed(s))
		for _, e := range exits {
			d := &t.drawn.Transitions[e]
			wait := d.Wait.NewSampler()
			if t.takesFromQueue(e) {
				wait = "nil"
			}
			t.From(d.Place.Span)
			t.Line("\t\tself transition(%d, %s, %d, %s, %s)\n\t\t\ttimes(%s, %s);",
				e+1, kind.StringLiteral(d.Name), s+1, kind.RealLiteral(d.Probability), kind.StringLiteral(d.Output), wait, d.Service.NewSampler())
		}
	}
	t.From(syntax.Span{})
	t.Line("\t\treturn self")
}

// feed returns the call that gives a state its stream, or "".
func (t *translator) feed(s int) string {
	var stream string
	switch queue := t.states[s].queue; {
	case queue == none:
		return ""
	case queue == t.counted || t.kind == betaMachine && t.has.Counted:
		stream = "Counted"
	case t.kind == betaMachine:
		stream = "Shared"
	default:
		stream = "new(Stream) withRate(" + kind.RealLiteral(t.states[queue].rate) + ")"
	}
	return fmt.Sprintf(" fedBy(%s, %s, Meter)", stream, kind.StringLiteral(t.states[s].name))
}

func (t *translator) animation() (shows []kind.Show, flows []kind.Flow) {
	for s, name := range t.drawn.States {
		shows = append(shows, kind.Show{Element: StateElement(name), Look: kind.Light, Instance: machineInstance, Variable: "State", Equals: strconv.Itoa(s + 1)})
	}
	if t.has.Counted {
		queue := kind.Show{Element: StateElement(t.states[t.counted].name), Look: kind.Fill, Instance: machineInstance, Variable: "Waiting"}
		if t.kind == betaMachine {
			queue.Look, queue.Caption = kind.Label, "shared queue" // it belongs to no state
		}
		shows = append(shows, queue)
	}
	for e, d := range t.drawn.Transitions {
		flow := kind.Flow{Element: TransitionElement(e), Instance: machineInstance, Variable: "Transition", Equals: strconv.Itoa(e + 1), Label: d.Input}
		flows = append(flows, flow)
	}
	return shows, flows
}

package asd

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

// An architecture runs as a process for each block and for each task, a client that starts the sync tasks, and one
// processor if the blocks have to share it. Each of these has one channel, on which all that is meant for it arrives.
// The calls of all tasks are numbered from 1, and a message carries such a number and a job.
//
// The scheduler picks any enabled step, so nothing may depend on the order of steps within an instant:
//   - A block always listens, and sends what a call's end causes in order, so a callback is queued before a return.
//   - Only constant times can end at one instant. A block then takes a call after "delay 0", when all have come.
//   - The calls that one event starts join the line of round robin by rank, whichever asks first.
//
// translate_blocks.go writes the class of each block, and translate_results.go decides which results a run waits for.

//go:embed translate.poosl.tmpl
var classText string

var sharedClasses = translate.NewClasses[features](classText)

// features says what an architecture needs of the classes that all share.
type features struct {
	Sync, Async, Spawns     bool // of tasks
	Calls, Callbacks, Holds bool // some block gets sync calls; gets async calls; makes sync calls
	OneCPU, Turns           bool
	Schedule                string // the class of the processor's
	Constants, Mixtures     bool
	Ties                    bool // two calls may end at one instant
	Quantiles               []quantileMonitor
}

type quantileMonitor struct {
	Number      int
	Name, Share string
}

type translator struct {
	*model
	*runPlan
	kind.Writer
	has features

	blockIDs, taskIDs, classIDs []string
	client, processor           string
	firstNumber                 []int // of each task's first call
	depths                      []int // of the blocks, from 0

	senders map[string][]string // for each instance, the ports that lead to it
	flows   []kind.Flow
}

// Translate writes the architecture as POOSL, with monitors that are named as the solver's values are.
func (m *model) Translate() (kind.Translation, error) {
	t := &translator{model: m, runPlan: m.planRun(), senders: map[string][]string{}}
	t.name()
	t.findFeatures()
	handlers := make([]*blockClass, len(m.blocks))
	for b := range m.blocks {
		if m.blocks[b].isCalled() {
			handlers[b] = t.newBlockClass(b)
		}
	}
	t.writePart("head")
	t.writeInstances()
	t.writeChannels()
	for _, class := range handlers {
		if class != nil {
			class.write()
		}
	}
	t.From(syntax.Span{})
	t.writePart("shared")

	out := t.Translation()
	out.Fixed, out.Notes, out.OpenEnded = t.fixed.Values, t.notes, t.isOpenEnded
	out.Shows, out.Flows = t.shows(), t.flows
	return out, nil
}

func (b *block) isCalled() bool { return len(b.syncCalls)+len(b.asyncCalls) > 0 }

func (t *translator) name() {
	var instances, classes kind.Identifiers
	for _, b := range t.blocks {
		id := instances.New(b.name)
		t.blockIDs, t.classIDs = append(t.blockIDs, id), append(t.classIDs, classes.New(id+"Block"))
	}
	number := 1
	for _, task := range t.tasks {
		t.taskIDs, t.firstNumber = append(t.taskIDs, instances.New(task.name)), append(t.firstNumber, number)
		number += len(task.calls)
	}
	t.client, t.processor = instances.New("Client"), instances.New("Cpu")

	t.depths = make([]int, len(t.blocks))
	for open := []int{t.root}; len(open) > 0; open = open[1:] {
		for _, child := range t.blocks[open[0]].children {
			t.depths[child], open = t.depths[open[0]]+1, append(open, child)
		}
	}
}

func (t *translator) number(id callID) int { return t.firstNumber[id.task] + id.index }

func (t *translator) findFeatures() {
	f := &t.has
	f.OneCPU, f.Turns, f.Schedule = t.cpu != ownCPU, t.cpu == roundRobin, "Sharing"
	if f.Turns {
		f.Schedule = "RoundRobin"
	}
	for _, task := range t.tasks {
		f.Sync, f.Async, f.Spawns = f.Sync || task.isSync, f.Async || !task.isSync, f.Spawns || task.spawns()
		for i, c := range task.calls {
			arrives := c.isSync && !c.continues
			f.Calls, f.Callbacks, f.Holds = f.Calls || arrives, f.Callbacks || !c.isSync, f.Holds || arrives && i > 0
			f.Constants = f.Constants || c.time.Shape == kind.Constant
			f.Mixtures = f.Mixtures || c.time.Shape == kind.Hyperexponential
		}
	}
	f.Ties = f.Constants && !f.Turns
	for i, p := range t.quantiles {
		f.Quantiles = append(f.Quantiles, quantileMonitor{i + 1, "p" + percentile(p), kind.RealLiteral(p)})
	}
}

func (t *translator) writePart(name string) { t.Line("%s", sharedClasses.Part(name, t.has)) }

// connect puts a port on the channel of an instance.
func (t *translator) connect(from, port, to string) {
	t.senders[to] = append(t.senders[to], from+"."+port)
}

// travels lets a call show on its way to its block.
func (t *translator) travels(id callID, from, port, message string) {
	name := t.tasks[id.task].name
	t.flows = append(t.flows, kind.Flow{
		Element: CallElement(name, id.index), Instance: from, Port: port, Message: message,
		Parameter: 1, Equals: strconv.Itoa(t.number(id)), Label: name,
	})
}

func (t *translator) writeInstances() {
	t.Line("\nsystem")
	t.Open("instances")
	for b, at := range t.blocks {
		if !at.isCalled() {
			continue
		}
		id := ""
		if t.has.OneCPU {
			id = fmt.Sprintf(", Id := %d", b+1)
		}
		t.From(at.place.Span)
		t.Line("%s : %s(Name := %s, Awaited := %s%s)", t.blockIDs[b], t.classIDs[b], kind.StringLiteral(at.name), t.atBlocks[b].Literal(), id)
	}
	t.Blank()
	for i := range t.tasks {
		t.writeTask(i)
	}
	t.writeClient()
	switch t.From(t.cpuPlace.Span); t.cpu {
	case sharedCPU:
		t.Line("%s : Processor(Schedule := new(Sharing) empty)", t.processor)
	case roundRobin:
		t.Line("%s : Processor(Schedule := new(RoundRobin) withParameters(%s, %s))", t.processor, kind.RealLiteral(t.quantum), kind.RealLiteral(t.switchCost))
	case ownCPU:
	}
	t.From(syntax.Span{})
	t.Close("")
}

func (t *translator) writeTask(i int) {
	task, class, more := &t.tasks[i], "Task", ""
	switch {
	case !task.isSync:
		class, more = "AsyncTask", fmt.Sprintf(", Rate := %s, First := %d", kind.RealLiteral(task.rate), t.firstNumber[i])
		t.connect(t.taskIDs[i], "Out", t.blockIDs[task.calls[0].block])
		t.travels(callID{i, 0}, t.taskIDs[i], "Out", "Callback")
	case task.spawns():
		parts := 1
		for _, c := range task.calls {
			if c.spawn != none {
				parts++
			}
		}
		class, more = "SpawningTask", fmt.Sprintf(", Parts := %d", parts)
	}
	t.From(task.place.Span)
	t.Line("%s : %s(Name := %s, Awaited := %s%s)", t.taskIDs[i], class, kind.StringLiteral(task.name), t.ofTasks[i].Literal(), more)
}

func (t *translator) writeClient() {
	if !t.has.Sync {
		return
	}
	t.connect(t.client, "Out", t.blockIDs[t.root])
	var choices []string
	for i, task := range t.tasks {
		if task.isSync {
			choices = append(choices, fmt.Sprintf("withParameters(new(Job) of(%s, 0.0) at(%d, 0.0), %s)", kind.StringLiteral(task.name), t.firstNumber[i], kind.RealLiteral(task.rate)))
			t.travels(callID{i, 0}, t.client, "Out", "Call")
		}
	}
	t.From(syntax.Span{})
	t.Line("%s : Client(Rate := %s, Tasks := new(Discrete)\n\t\t%s)", t.client, kind.RealLiteral(t.thinkRate()), strings.Join(choices, "\n\t\t"))
}

func (t *translator) writeChannels() {
	const perLine = 8
	t.Open("channels")
	join := func(instance, port string, place syntax.Place) {
		if len(t.senders[instance]) == 0 {
			return
		}
		var lines []string
		for chunk := range slices.Chunk(append([]string{instance + "." + port}, t.senders[instance]...), perLine) {
			lines = append(lines, strings.Join(chunk, ", "))
		}
		t.From(place.Span)
		t.Line("{ %s }", strings.Join(lines, ",\n\t\t"))
	}
	for b, id := range t.blockIDs {
		join(id, "In", t.blocks[b].place)
	}
	for i, id := range t.taskIDs {
		join(id, "In", t.tasks[i].place)
	}
	join(t.client, "In", syntax.Place{})
	join(t.processor, "Blocks", t.cpuPlace)
	t.Close("")
}

func (t *translator) shows() (shows []kind.Show) {
	for b, at := range t.blocks {
		if !at.isCalled() {
			continue
		}
		show := func(look kind.Look, variable, caption string) {
			shows = append(shows, kind.Show{Element: BlockElement(at.name), Look: look, Instance: t.blockIDs[b], Variable: variable, Caption: caption})
		}
		show(kind.Light, "IsExecuting", "")
		show(kind.Fill, "Waiting", "")
		if slices.ContainsFunc(at.children, func(child int) bool { return len(t.blocks[child].syncCalls) > 0 }) {
			show(kind.Label, "Holder", "held by")
		}
	}
	return shows
}

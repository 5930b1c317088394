// Package asd is the kind of model that is a software architecture in the style of Analytical Software Design: a tree
// of blocks, through which tasks make synchronous calls downwards and asynchronous calls upwards.
//
// # Blocks
//
// A block serves one call at a time and is never interrupted. It has an unbounded first-in, first-out queue of async
// calls, and a place for one waiting sync call; one is enough, since only its parent calls it so, and is then held. A
// call that finds the block free starts at once. A block that is released takes the oldest async call, or else the
// waiting sync call.
//
// # Tasks
//
// Async tasks arrive as Poisson streams. One sync task is under way at a time: when it returns, the next comes after an
// exponential time whose rate is the sum of the sync tasks' rates, and is each of them in proportion to its rate.
//
// A call takes its block and keeps it for as long as the sync calls that follow stay in the block's subtree. A sync
// call on a block that the task holds already continues there without a wait. When the service of a call ends, at one
// instant and in this order: its spawn is sent; the next call is sent if it is async; the blocks in releases are freed,
// and each takes its next call; the next call is made if it is sync.
//
// In a sync task, a run of async calls is a chain that the sync call before it spawns and does not wait for. The chain
// starts in the queue of that call's block or of its parent, and climbs from parent to parent. The task returns when its
// last sync call ends, but its response lasts until all its chains have ended too. In an async task, a run of sync calls
// is made by the handler of the async call before it, whose block stays held; the next async call goes to the parent of
// that block.
//
// # Processors
//
// A call is executing from its start to the end of its own service; a block that is only held uses no processor. Each
// block has its own, or the executing calls share one equally, or they take turns. For turns, a call that starts or
// continues joins the back of a line. The first in line runs for the quantum or until it ends, and an unfinished one goes
// to the back, behind those that came meanwhile. Before a turn of another block than the one that ran last, the
// processor spends the switch cost.
//
// # Answers
//
// Every method (solve.go) gives the mean wait and service of each call and the throughput of each task (measures.go),
// and the other results follow from those (report.go). The model is that of S. Hettinga, "Performance Analysis for
// Embedded Software Design" (University of Twente).
package asd

import (
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// The methods.
const (
	byBlock       = "block"
	byChain       = "chain"
	byPropagation = "propagation"
)

// Kind is kind = "asd".
var Kind = kind.Kind{
	Name:  "asd",
	Title: "ASD architecture",
	Empty: "format = 1\nkind = \"asd\"\n\nblocks = []\n\ntasks = []\n",
	Methods: []kind.Method{
		{Name: byBlock, Summary: "exactly, where sync calls wait at only one block"},
		{Name: byChain, Summary: "from the joint Markov chain of all blocks, with its queues cut off"},
		{Name: byPropagation, Summary: "approximately, by passing waiting times from block to block"},
		{Name: byForwarding, Summary: "like propagation, but closer where tasks share blocks: forwarded calls follow the sync task"},
	},
	Read: read,
}

// BlockElement names a block in the drawing.
func BlockElement(name string) kind.Element { return kind.Element("block:" + name) }

// LinkElement names the edge from a block to its parent in the drawing.
func LinkElement(child string) kind.Element { return kind.Element("link:" + child) }

// TaskElement names a task in the drawing.
func TaskElement(name string) kind.Element { return kind.Element("task:" + name) }

// CallElement names a call in the drawing, by its index in the task, from 0.
func CallElement(task string, index int) kind.Element {
	return kind.Element("call:" + task + "." + strconv.Itoa(index))
}

// none stands for no block or no call.
const none = -1

// A scheduling says how blocks get a processor.
type scheduling uint8

const (
	ownCPU scheduling = iota
	sharedCPU
	roundRobin
)

type model struct {
	blocks []block
	root   int
	tasks  []task

	cpu                 scheduling
	cpuPlace            syntax.Place
	quantum, switchCost float64 // for round robin

	quantiles []float64 // of the responses; distinct, and between 0 and 1

	extreme *kind.Refusal // see [kind.Reader.Extreme]
}

type block struct {
	name     string
	place    syntax.Place
	parent   int // or none
	children []int
	// The calls that arrive here, and so may wait. Those that continue are in neither list.
	syncCalls, asyncCalls []callID
}

type task struct {
	name   string
	place  syntax.Place
	isSync bool
	rate   float64 // above 0: of arrivals, or for a sync task of the think time
	calls  []call  // at least one; the first has the task's mode
}

// A callID is the index of a task, and that of a call in it.
type callID struct{ task, index int }

type call struct {
	block  int
	time   kind.Distribution // its mean is above 0
	place  syntax.Place
	isSync bool

	continues bool  // the task holds the block already, so the call does not wait
	isSpawned bool  // it is an async call in a sync task
	next      int   // the call that follows in the task, or in the spawned chain; or none
	spawn     int   // the first call of the chain that is spawned when the service ends, or none
	releases  []int // the blocks that are freed when the service ends, deepest first
	heldUntil int   // the call at whose end this call's block is freed: itself, or one that next leads to
}

func (m *model) call(id callID) *call { return &m.tasks[id.task].calls[id.index] }

// thinkRate returns the rate at which a sync task comes while none is under way, or 0 if there are none.
func (m *model) thinkRate() (rate float64) {
	for i := range m.tasks {
		if m.tasks[i].isSync {
			rate += m.tasks[i].rate
		}
	}
	return rate
}

// isMixed reports whether the task has calls of both modes.
func (t *task) isMixed() bool {
	for i := range t.calls {
		if t.calls[i].isSync != t.isSync {
			return true
		}
	}
	return false
}

// spawns reports whether the task may go on after it has returned.
func (t *task) spawns() bool { return t.isSync && t.isMixed() }

// nested lists the calls after call i during which its block stays held.
func (t *task) nested(i int) (calls []int) {
	for last := t.calls[i].heldUntil; i != last; {
		i = t.calls[i].next
		calls = append(calls, i)
	}
	return calls
}

package asd

import (
	"math"
	"strconv"
)

// The names of results, which a run shares with the methods.
const (
	responseSuffix    = ".response"    // of a task: from its arrival to the end of its last call
	returnSuffix      = ".return"      // of a task that spawns: from its arrival to the end of its last sync call
	throughputSuffix  = ".throughput"  // of a task
	utilisationSuffix = ".utilisation" // of a block: the share of the time in which it is busy or held
	syncWaitSuffix    = ".syncWait"    // of a block with syncCalls: the mean over them
	asyncWaitSuffix   = ".asyncWait"   // of a block with asyncCalls: the mean over them
	asyncQueueSuffix  = ".asyncQueue"  // of a block with asyncCalls: the mean number that wait
	cpuBusyName       = "cpu.busy"     // of the one processor: the share of the time in which it executes or switches
)

// waitName names the wait of a call that does not continue.
func (t *task) waitName(i int) string { return t.name + ".call" + strconv.Itoa(i+1) + ".wait" }

// serviceName names the time for which a call is executing.
func (t *task) serviceName(i int) string { return t.name + ".call" + strconv.Itoa(i+1) + ".service" }

// quantileName names a quantile of the response, as in Task.p95 and Task.p99.9.
func (t *task) quantileName(p float64) string { return t.name + ".p" + percentile(p) }

func percentile(p float64) string { return strconv.FormatFloat(100*p, 'g', 12, 64) }

// measures are what a method computes. The waits and queues of blocks and the responses of tasks follow from them.
type measures struct {
	tasks  []taskMeasures
	blocks []blockMeasures
}

type taskMeasures struct {
	throughput float64
	calls      []callMeasures
	response   float64   // only for a task that spawns, where it is no sum over the calls; NaN if unknown
	quantiles  []float64 // of the response, as in model.quantiles; nil if unknown
}

// callMeasures are means. A shared processor makes the service longer than the call's time.
type callMeasures struct{ wait, service float64 }

type blockMeasures struct {
	utilisation float64      // NaN leaves it to follow from the calls
	arrival     *syncArrival // or nil if unknown
}

// A syncArrival says what a sync call meets at a block.
type syncArrival struct {
	findsBusy    float64 // the probability that it waits
	findsQueue   float64 // the mean number of async calls that it finds waiting
	wait2, wait3 float64 // the second and third moments of its wait
}

// newMeasures returns measures without waits, in which calls take their mean times and async tasks have their rates.
func (m *model) newMeasures() *measures {
	solved := &measures{make([]taskMeasures, len(m.tasks)), make([]blockMeasures, len(m.blocks))}
	for b := range solved.blocks {
		solved.blocks[b].utilisation = math.NaN()
	}
	for i, t := range m.tasks {
		at := &solved.tasks[i]
		at.response, at.calls = math.NaN(), make([]callMeasures, len(t.calls))
		if !t.isSync {
			at.throughput = t.rate
		}
		for j, c := range t.calls {
			at.calls[j].service = c.time.Mean
		}
	}
	return solved
}

// pathTime returns the mean time from a task's arrival to the end of the last call that is not spawned.
func (s *measures) pathTime(m *model, task int) (time float64) {
	for i := 0; i != none; i = m.tasks[task].calls[i].next {
		time += s.tasks[task].calls[i].wait + s.tasks[task].calls[i].service
	}
	return time
}

// heldTime returns the mean time from the start of a call until its block is freed.
func (s *measures) heldTime(m *model, id callID) float64 {
	calls := s.tasks[id.task].calls
	time := calls[id.index].service
	for _, i := range m.tasks[id.task].nested(id.index) {
		time += calls[i].wait + calls[i].service
	}
	return time
}

// Package record keeps what happens in a run, for charts and animation, and writes it as a trace.
//
// It follows a run through a [sim.Tap], and sets only the hooks that a recording needs, so the rest costs nothing.
// What it keeps is plain data of package debug, bounded by [Most]. Objects in messages are copied as they pass, since the
// model may change them later.
package record

import (
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/sim"
)

// Most bounds the events, the phases and the samples of one record, each on their own.
const Most = 250_000

// A Recorder keeps the steps of one state of a run, from the step at which it starts.
type Recorder struct {
	run    *sim.Run
	look   *sim.Inspector
	what   debug.Recording
	sent   *Sent
	record debug.Record

	traffic  traffic
	followed []followed
	system   peek.Scope

	// A process can change only after a message or the end of a delay, so only those are looked at again.
	phases  []debug.Phase // the latest of each process
	touched []int
	isStale []bool
}

// New returns a recorder that keeps copies of objects in sent. It hears nothing until its [Recorder.Tap] is set.
func New(run *sim.Run, what debug.Recording, sent *Sent) *Recorder {
	r := &Recorder{run: run, look: sim.NewInspector(run), what: what, sent: sent}
	if scope, err := r.look.Scope(""); err == nil { // else the model failed before it had instances
		r.followed, r.system = follow(what.Variables), scope
	}
	if what.Phases {
		for index := range run.Processes() {
			if phase, ok := r.look.Phase(index); ok { // the external ports come last
				r.phases, r.touched, r.isStale = append(r.phases, phase), append(r.touched, index), append(r.isStale, true)
			}
		}
	}
	r.begin()
	return r
}

// Tap returns the hooks that the recorder needs.
func (r *Recorder) Tap() *sim.Tap {
	tap := new(sim.Tap)
	if r.what.Events {
		tap.Message = r.hear
	}
	if r.what.Events || r.what.Phases || len(r.followed) > 0 {
		tap.Time = r.passTime
	}
	if r.what.Phases {
		tap.Woken = r.touch
	}
	if r.what.Phases || len(r.followed) > 0 {
		tap.Count = r.count
	} else if r.what.Traffic {
		tap.Count = r.traffic.count
	}
	return tap
}

func (r *Recorder) begin() {
	r.record = debug.Record{From: r.run.Steps}
	for _, phase := range r.phases {
		phase.Step, phase.Time = r.run.Steps, r.run.Now
		r.record.Phases = append(r.record.Phases, phase)
	}
	for i := range r.followed {
		r.followed[i].isKnown = false
	}
	r.sample()
}

func (r *Recorder) count(route sim.Route) {
	if r.what.Traffic {
		r.traffic.count(route)
	}
	if r.what.Phases {
		r.touch(int(route.From))
		r.touch(int(route.To))
	}
	r.sample()
	r.limit()
}

func (r *Recorder) hear(m *sim.Message) {
	event := debug.Event{
		Step: r.run.Steps + 1, Time: r.run.Now, Name: m.Name,
		From: debug.End{Process: m.From.Path, Port: m.From.Port}, To: debug.End{Process: m.To.Path, Port: m.To.Port},
	}
	if len(m.Arguments) > 0 {
		event.Arguments = make([]debug.Variable, len(m.Arguments))
	}
	hasParts := false
	for i, v := range m.Arguments {
		line := r.look.Argument(i, "", v)
		if line.Parts > 0 {
			line.Ref, hasParts = sim.SentRef(event.Step, i), true
		}
		event.Arguments[i] = line
	}
	if hasParts {
		r.sent.keep(r.look.Glass, event.Step, m.Arguments)
	}
	r.add(event)
	r.limit()
}

// add doubles the room, since append grows a long slice by only a quarter, and copies it that much more often.
func (r *Recorder) add(event debug.Event) {
	events := r.record.Events
	if len(events) == cap(events) {
		events = slices.Grow(events, max(1, min(len(events), Most+1-len(events))))
	}
	r.record.Events = append(events, event)
}

func (r *Recorder) passTime(to float64) {
	r.notePhases()
	r.sample()
	if r.what.Events && to > r.run.Now {
		r.add(debug.Event{Step: r.run.Steps + 1, Time: to})
	}
	r.limit()
}

func (r *Recorder) touch(process int) {
	if process < len(r.isStale) && !r.isStale[process] {
		r.isStale[process], r.touched = true, append(r.touched, process)
	}
}

// TouchAll is for a change that comes from outside the model.
func (r *Recorder) TouchAll() {
	for process := range r.phases {
		r.touch(process)
	}
}

// notePhases records where the touched processes have come to. One that is ready has not come to rest yet.
func (r *Recorder) notePhases() {
	r.touched = slices.DeleteFunc(r.touched, func(index int) bool {
		phase, _ := r.look.Phase(index)
		if old := r.phases[index]; phase.Status != old.Status || phase.Doing != old.Doing {
			r.phases[index], r.record.Phases = phase, append(r.record.Phases, phase)
		}
		r.isStale[index] = phase.Status == debug.Ready
		return !r.isStale[index]
	})
}

// limit forgets the older half of a record that has grown too long.
func (r *Recorder) limit() {
	switch record := &r.record; {
	case len(record.Events) > Most:
		r.forgetUpTo(record.Events[Most/2].Step)
	case len(record.Phases) > Most+len(r.phases):
		r.forgetUpTo(record.Phases[Most/2+len(r.phases)].Step)
	case len(record.Samples) > Most+len(r.followed):
		r.forgetUpTo(record.Samples[Most/2+len(r.followed)].Step)
	}
}

func (r *Recorder) forgetUpTo(step int64) {
	record := &r.record
	record.From = step
	record.Events = slices.DeleteFunc(record.Events, func(e debug.Event) bool { return e.Step <= step })
	record.Phases = keepLatest(record.Phases, step, func(p debug.Phase) (string, int64) { return p.Process, p.Step })
	record.Samples = keepLatest(record.Samples, step, func(s debug.Sample) (string, int64) { return s.Variable, s.Step })
}

// keepLatest drops the changes up to a step, apart from the last of each subject, which still holds then.
func keepLatest[T debug.Phase | debug.Sample](changes []T, upTo int64, describe func(T) (subject string, step int64)) []T {
	latest := make(map[string]int)
	for i, change := range changes {
		if subject, step := describe(change); step <= upTo {
			latest[subject] = i
		}
	}
	kept := changes[:0]
	for i, change := range changes {
		if subject, step := describe(change); step > upTo || latest[subject] == i {
			kept = append(kept, change)
		}
	}
	return kept
}

// Take returns what has been kept since the last take.
func (r *Recorder) Take() debug.Record {
	r.notePhases()
	r.sample()
	record := r.record
	record.To, record.Traffic = r.run.Steps, r.traffic.take(r.run)
	r.begin()
	if last := len(record.Events) - 1; last >= 0 && record.Events[last].Step > record.To { // the run rests within that step
		r.record.Events, record.Events = []debug.Event{record.Events[last]}, record.Events[:last]
	}
	return record
}

// Peek returns the events and samples that Take would, and keeps them. They are read-only, until the next step.
func (r *Recorder) Peek() debug.Record {
	r.sample()
	return debug.Record{From: r.record.From, To: r.run.Steps, Events: r.record.Events, Samples: r.record.Samples}
}

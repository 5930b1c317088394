package engine_test

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
)

// tickets has a printString with a side effect, and a receiver that changes what it gets.
var tickets = pair(`x := 0; while true do x := x + 1; p!m(x, new(Ticket) holding(x)); delay 2 od`,
	`p?m(x, y | x > 0) {y holding(-1)}; work()() work()() delay 0.5; z := y printString; run()()`,
	`data class Ticket variables n : Integer methods
		holding(v : Integer) : Ticket n := v; return self
		printString : String n := n + 100; return "T" + n printString`)

var wholeRecord = debug.Recording{Events: true, Traffic: true, Phases: true, Variables: []string{"a.x"}}

func recorded(t testing.TB, model *engine.Model, o engine.Options, what debug.Recording) *engine.Run {
	t.Helper()
	r, err := model.Start(o)
	if err == nil {
		err = r.SetRecording(what)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestARecordHoldsWhatHappenedAndRecallAgrees(t *testing.T) {
	r := recorded(t, load(t, tickets), engine.Options{History: true, Until: 3}, wholeRecord)
	r.Advance(1000)
	record := r.TakeRecord()
	var events, phases []string
	for _, e := range record.Events {
		text := fmt.Sprint(e.Time, e.Name)
		for _, argument := range e.Arguments {
			text += " " + argument.Text
		}
		events = append(events, text)
	}
	for _, p := range record.Phases {
		if p.Process == "b" && p.Status != debug.Ready {
			phases = append(phases, fmt.Sprint(p.Time, p.Doing, p.Status == debug.Waiting))
		}
	}
	if got := fmt.Sprint(events, phases); got != "[0m 1 T101 0.5 2 2m 2 T102 2.5] [0worktrue 0.5runfalse 2worktrue 2.5runfalse]" {
		t.Errorf("the record is %s", got)
	}
	expectLines(t, r, record.Events[0].Arguments[1].Ref, 0, 9, "n=1")
	want := []debug.Traffic{{From: debug.End{Process: "a", Port: "p"}, To: debug.End{Process: "b", Port: "p"}, Name: "m", Count: 2}}
	if last := record.Samples[len(record.Samples)-1]; !reflect.DeepEqual(record.Traffic, want) || last.Value != 2 || last.Time != 2 {
		t.Errorf("the traffic is %v and the samples are %v", record.Traffic, record.Samples)
	}
	if again, err := r.Recall(wholeRecord, 1000); err != nil || !reflect.DeepEqual(again, record) {
		t.Errorf("the recall is\n%+v (%v), want\n%+v", again, err, record)
	}
	if next := r.TakeRecord(); next.From != record.To || len(next.Events)+len(next.Traffic) > 0 || len(next.Phases) != 2 {
		t.Errorf("the next record is %+v", next)
	}
	if err := r.SetRecording(debug.Recording{Variables: []string{"a.w"}}); err == nil {
		t.Error("a variable that does not exist is followed")
	}
}

func TestLookingLeavesTheFingerprintAlone(t *testing.T) {
	model, o := load(t, tickets), engine.Options{Seed: 3, Steps: 400}
	want := runModel(t, model, o).Fingerprint
	o.Trace = io.Discard
	r := recorded(t, model, o, wholeRecord)
	for r.Advance(1) == engine.Running {
		r.Instances("")
		r.Standstill()
		r.Tree("b")
		r.TakeRecord()
		if _, err := r.Variables("b", 0, 9); err != nil {
			t.Fatal(err)
		}
	}
	if got := r.Report().Fingerprint; got != want {
		t.Errorf("the fingerprint is %s, want %s", got, want)
	}
	expectValue(t, r, "b", "z", `"T99"`)
}

func TestALongRecordForgetsItsStart(t *testing.T) {
	r := recorded(t, load(t, pair("x := 0; while true do p!m; delay 1 od", "while true do p?m od")), engine.Options{Until: 140_000}, wholeRecord)
	r.Advance(1 << 40)
	record := r.TakeRecord()
	if n := len(record.Events); n < 100_000 || n > 250_000 || record.From == 0 || record.Events[0].Step <= record.From ||
		record.Traffic[0].Count != 140_001 || len(record.Samples) != 1 {
		t.Errorf("%d events from step %d, with traffic %v and samples %v", n, record.From, record.Traffic, record.Samples)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("the disk is full") }

func TestATraceThatCannotBeWrittenEndsTheRun(t *testing.T) {
	r := recorded(t, load(t, tickets), engine.Options{Trace: fullDisk{}}, debug.Recording{})
	if stop, err := r.Advance(1_000_000), r.Close(); stop != engine.Interrupted || err == nil || !strings.Contains(err.Error(), "the disk is full") {
		t.Errorf("stopped as %q with %v", stop, err)
	}
}

// BenchmarkRecording records 100,000 messages, each with an Integer and an object.
func BenchmarkRecording(b *testing.B) {
	model := load(b, tickets)
	for name, what := range map[string]debug.Recording{"nothing": {}, "traffic": {Traffic: true}, "events": {Events: true}, "everything": wholeRecord} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				r := recorded(b, model, engine.Options{Until: 200_000}, what)
				r.Advance(1 << 40)
				r.TakeRecord()
			}
		})
	}
}

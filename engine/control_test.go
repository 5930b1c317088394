package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
)

// shop has one transition enabled at a time, so its logs hold for any seed. The tests name its lines by number.
const shop = `data class Tally variables sum : Integer, seen : Sequence methods
	start : Tally sum := 0; seen := new(Sequence); self
	add(n : Integer) : Tally | twice : Integer |
		twice := self double(n);
		sum := sum + twice; seen append(n);
		self
	double(n : Integer) : Integer
		n * 2
	sum : Integer sum
process class Source ports out messages out!job(Integer) variables n : Integer init run()() methods
	run()()
		delay 1.5;
		out!job(1);
		delay 1;
		out!job(2);
		delay 1;
		out!job(3)
process class Sink ports in messages in?job(Integer) variables tally : Tally, count : Integer init start()() methods
	start()() serve()()
	serve()() | j : Integer |
		in?job(j);
		delay 0.25;
		note(j)();
		serve()()
	note(j : Integer)()
		{if tally = nil then tally := new(Tally) start; count := 0 fi;
		 tally add(j);
		 count := count + tally sum}
system instances source : Source() sink : Sink() channels {source.out, sink.in}`

// A steered run is one under the debugger.
type steered struct {
	*engine.Run
	t    testing.TB
	file string
}

func steer(t testing.TB, model *engine.Model, o engine.Options) steered {
	t.Helper()
	r, err := model.Start(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	})
	return steered{r, t, model.Path()}
}

func steerText(t *testing.T, text string) steered {
	t.Helper()
	return steer(t, load(t, text), engine.Options{Seed: 1, History: true})
}

func (s steered) breakAt(list ...debug.Breakpoint) {
	s.t.Helper()
	for i := range list {
		list[i].ID, list[i].File = i+1, s.file
	}
	if refused := s.SetBreakpoints(list); len(refused) > 0 {
		s.t.Fatal(refused)
	}
}

func (s steered) stride(stride debug.Stride, process string) debug.Pause {
	for {
		if pause := s.Go(debug.Goal{Stride: stride, Process: process}, 3); pause.Cause != debug.NoCause {
			return pause
		}
	}
}

func linesOf(pause debug.Pause) string {
	var calls []string
	for _, call := range pause.Stack {
		line, _ := call.Place.Position()
		calls = append(calls, fmt.Sprintf("%s:%d", call.Method, line))
	}
	return strings.Join(calls, " ")
}

func (s steered) value(in debug.Ref, expression string) string {
	s.t.Helper()
	v, err := s.Evaluate(in, expression)
	if err != nil {
		s.t.Fatal(err)
	}
	return v.Text
}

// texts runs to the end, and returns the time and text of each pause.
func (s steered) texts(stride debug.Stride) (log []string) {
	for pause := s.stride(stride, ""); pause.Cause != debug.Ended; pause = s.stride(stride, "") {
		log = append(log, fmt.Sprintf("%v %s", s.Report().Time, pause.Text))
		if pause.Cause == debug.Faulted {
			break
		}
	}
	return log
}

func expectLog(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
	}
}

func TestStridesToMessagesAndTimes(t *testing.T) {
	expectLog(t, steerText(t, shop).texts(debug.NextMessage),
		"1.5 source sent job to sink", "2.5 source sent job to sink", "3.5 source sent job to sink")
	expectLog(t, steerText(t, shop).texts(debug.NextTime), "1.5 time passed to 1.5", "1.75 time passed to 1.75",
		"2.5 time passed to 2.5", "2.75 time passed to 2.75", "3.5 time passed to 3.5", "3.75 time passed to 3.75")
	s := steerText(t, shop)
	for step := int64(1); step <= 10; step++ {
		if pause := s.stride(debug.OneTransition, ""); pause.Cause != debug.Arrived || s.Report().Steps != step {
			t.Fatalf("transition %d gave %+v at step %d", step, pause, s.Report().Steps)
		}
	}
	s = steerText(t, shop)
	var log []string
	for range 4 {
		log = append(log, linesOf(s.stride(debug.InProcess, "source")))
	}
	expectLog(t, log, "Source.run:12", "Source.run:12", "Source.run:14", "Source.run:14")
	log = nil
	for _, process := range []string{"source", "source", "source", "source", "sauce"} {
		log = append(log, s.stride(debug.Over, process).Text)
	}
	expectLog(t, log, "", "", "source has finished", "source has finished", "the model has no instance sauce")
}

func TestIntoOverAndOut(t *testing.T) {
	const into, over, out = debug.Into, debug.Over, debug.Out
	for name, c := range map[string]struct {
		line    int
		strides []debug.Stride
		want    []string
	}{
		"over a process method": {22, []debug.Stride{over, over, over}, []string{"Sink.serve:23", "Sink.serve:24", "Sink.serve:21"}},
		"into one and out":      {23, []debug.Stride{into, out}, []string{"Sink.note:26 Sink.serve:23", "Sink.serve:24"}},
		"over in braces":        {27, []debug.Stride{over, over}, []string{"Sink.note:28 Sink.serve:23", "Sink.serve:24"}},
		"into data methods": {27, []debug.Stride{into, into, into, out, into}, []string{
			"Tally.add:4 Sink.note:27 Sink.serve:23", "Tally.double:8 Tally.add:4 Sink.note:27 Sink.serve:23",
			"Tally.add:5 Sink.note:27 Sink.serve:23", "Sink.note:28 Sink.serve:23", "Tally.sum:9 Sink.note:28 Sink.serve:23",
		}},
		"over in one": {4, []debug.Stride{over, over, over, over}, []string{
			"Tally.add:5 Sink.note:27 Sink.serve:23", "Tally.add:5 Sink.note:27 Sink.serve:23",
			"Tally.add:6 Sink.note:27 Sink.serve:23", "Sink.note:28 Sink.serve:23",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := steerText(t, shop)
			s.breakAt(debug.Breakpoint{Line: c.line})
			s.stride(debug.Onward, "")
			s.breakAt()
			var log []string
			for _, stride := range c.strides {
				log = append(log, linesOf(s.stride(stride, "")))
			}
			expectLog(t, log, c.want...)
		})
	}
}

func TestBreakpoints(t *testing.T) {
	for name, c := range map[string]struct {
		debug.Breakpoint
		want []string
	}{
		"send": {debug.Breakpoint{Line: 15}, []string{"2.5 source reached line 15 of m.poosl"}},
		"receive, once a pass": {debug.Breakpoint{Line: 21}, []string{
			"1.5 sink reached line 21 of m.poosl", "2.5 sink reached line 21 of m.poosl", "3.5 sink reached line 21 of m.poosl",
		}},
		"another instance":   {debug.Breakpoint{Line: 21, Process: "source"}, nil},
		"line and local":     {debug.Breakpoint{Line: 23, Expression: "j = 2"}, []string{"2.75 sink reached line 23 of m.poosl"}},
		"two on a data line": {debug.Breakpoint{Line: 5, Expression: "twice + sum = 12"}, []string{"3.75 sink reached line 5 of m.poosl"}},
		"getter":             {debug.Breakpoint{Line: 9, Expression: "self sum = 2"}, []string{"1.75 sink reached line 9 of m.poosl"}},
		"message": {debug.Breakpoint{Kind: debug.OnMessage, Process: "source", Port: "out", Message: "job", Expression: "j > 1"}, []string{
			"2.5 source sent job(2) to sink", "3.5 source sent job(3) to sink",
		}},
		"time":        {debug.Breakpoint{Kind: debug.AtTime, Time: 2}, []string{"2.5 time passed to 2.5"}},
		"exact time":  {debug.Breakpoint{Kind: debug.AtTime, Time: 1.75}, []string{"1.75 time passed to 1.75"}},
		"condition":   {debug.Breakpoint{Kind: debug.When, Expression: "sink.count > 2"}, []string{"2.75 sink.count > 2 became true"}},
		"on the time": {debug.Breakpoint{Kind: debug.When, Expression: "currentTime > 3.0"}, []string{"3.5 currentTime > 3.0 became true"}},
		"failing from the start": {debug.Breakpoint{Kind: debug.When, Expression: "currentTime late"}, []string{
			"1.5 currentTime late; its condition fails: the Real 1.5 has no method 'late' with 0 arguments",
		}},
		"no Boolean": {debug.Breakpoint{Kind: debug.When, Expression: "sink.count"}, []string{
			"1.75 sink.count; its condition must be true or false, but it is the Integer 2",
		}},
		"change": {debug.Breakpoint{Kind: debug.OnChange, Process: "sink", Expression: "count"}, []string{
			"1.75 sink.count changed from nil to 2", "2.75 sink.count changed from 2 to 8", "3.75 sink.count changed from 8 to 20",
		}},
		"change within": {debug.Breakpoint{Kind: debug.OnChange, Expression: "sink.tally"}, []string{
			"1.75 sink.tally changed from nil to Tally", "2.75 sink.tally changed", "3.75 sink.tally changed",
		}},
		"change of an expression": {debug.Breakpoint{Kind: debug.OnChange, Process: "sink", Expression: "tally sum > 2"}, []string{
			"1.75 tally sum > 2 changed from no value to false", "2.75 tally sum > 2 changed from false to true",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := steerText(t, shop)
			s.breakAt(c.Breakpoint)
			expectLog(t, s.texts(debug.Onward), c.want...)
		})
	}
}

func TestBreakpointsThatCannotWork(t *testing.T) {
	s := steerText(t, shop)
	list := []debug.Breakpoint{
		{Line: 11}, {Line: 12, Process: "sauce"}, {Line: 12, Expression: "j = 1"}, {Kind: debug.OnMessage, Message: "jobs"},
		{Kind: debug.OnMessage, Process: "sink", Port: "out"}, {Kind: debug.AtTime, Time: -1}, {Kind: debug.When},
		{Kind: debug.OnChange, Expression: "sink.cont"}, {Kind: debug.When, Process: "sink", Expression: "count := 1"},
	}
	for i := range list {
		list[i].ID, list[i].File = i, s.file
	}
	var log []string
	for i, refused := 0, s.SetBreakpoints(list); i < len(list); i++ {
		log = append(log, fmt.Sprint(refused[i]))
	}
	expectLog(t, log, "no statement that this model can run starts on line 11 of m.poosl", "the model has no instance sauce",
		"there is no variable j here", "no message jobs is sent or received there; did you mean job?",
		"no message is sent or received on a port out", "the time must be a positive number, not -1", "it needs an expression",
		"sink has no variable cont; did you mean count?", "it cannot assign; = compares")
	expectLog(t, s.texts(debug.Onward))
}

func TestRestingWithinAStep(t *testing.T) {
	s := steerText(t, shop)
	s.Advance(9) // at full speed, in the fused code
	s.breakAt(debug.Breakpoint{Line: 8, Expression: "n = 3"})
	stack, step := s.stride(debug.Onward, "").Stack, s.Report().Steps
	expectLog(t, []string{
		s.value(stack[0].Variables, "n"), s.value(stack[1].Variables, "twice"), s.value(stack[1].Variables, "sum"),
		s.value(stack[1].Variables, "self.sum"), s.value(stack[2].Variables, "j + count"),
	}, "3", "nil", "6", "6", "11")
	if _, total := s.Enabled(9); total != 0 || s.SetValue("sink/count", "0") == nil {
		t.Error("a half-done step lets the run be steered")
	}
	if _, err := s.Fire(0); err == nil {
		t.Error("a transition fired within a step")
	}
	if err := s.SeekStep(step - 1); err != nil {
		t.Fatal(err)
	}
	if again := s.stride(debug.Onward, ""); again.Cause != debug.Broke || s.Report().Steps != step {
		t.Errorf("after a step back it rests at step %d with %+v, want step %d", s.Report().Steps, again, step)
	}
	if s.Advance(1); s.Report().Steps != step+1 || s.value("sink", "count") != "20" {
		t.Errorf("Advance(1) led to step %d and count %s", s.Report().Steps, s.value("sink", "count"))
	}
}

func TestALineBreaksBeforeItsEffect(t *testing.T) {
	s := steerText(t, pair("p!m(1); p!m(2)", "x := 0;\nsel p?m(x | x = 2) or p?m(y | y = 1) les;\nsel\np?m(x | x = 2)\nor p?never les"))
	s.breakAt(debug.Breakpoint{Line: 8}, debug.Breakpoint{Line: 9})
	var log []string
	for pause := s.stride(debug.Onward, ""); pause.Cause == debug.Broke; pause = s.stride(debug.Onward, "") {
		log = append(log, fmt.Sprint(pause.Breakpoint, " ", s.value("b", "x"), " ", s.value("b", "y")))
	}
	expectLog(t, append(log, s.value("b", "x")), "1 0 nil", "2 0 1", "2")
}

func TestAGuardBreaksOnceInAStep(t *testing.T) {
	s := steerText(t, alone("x := new(Gate); par [x isOpen] y := 1 and delay 1; x open rap",
		"\ndata class Gate variables on : Object methods open : Gate on := true; self\nisOpen : Boolean on = true"))
	s.breakAt(debug.Breakpoint{Line: 3})
	expectLog(t, s.texts(debug.Onward), "0 main reached line 3 of m.poosl", "1 main reached line 3 of m.poosl")
}

func TestAFaultRestsWithItsVariables(t *testing.T) {
	s := steerText(t, strings.Replace(shop, "n * 2", "6 / (2 - n)", 1))
	pause := s.stride(debug.Onward, "")
	if s.Report(); pause.Cause != debug.Faulted || pause.Process != "sink" || !strings.Contains(pause.Text, "zero") {
		t.Fatalf("got %+v", pause)
	}
	expectLog(t, []string{linesOf(pause), s.value(pause.Stack[0].Variables, "n"), s.value(pause.Stack[1].Variables, "sum"), s.value(pause.Stack[3].Variables, "j")},
		"Tally.double:8 Tally.add:4 Sink.note:27 Sink.serve:23", "2", "6", "2")
	if err := s.SeekStep(s.Report().Steps); err != nil {
		t.Fatal(err)
	}
	if again := s.stride(debug.OneTransition, ""); linesOf(again) != linesOf(pause) {
		t.Errorf("the step failed again with %+v", again)
	}
}

func (s steered) enabled() (log []string) {
	list, _ := s.Enabled(20)
	for _, t := range list {
		log = append(log, strings.TrimSpace(t.Process+" "+t.Text+" "+t.Partner))
	}
	return log
}

func (s steered) fire(indices ...int) {
	s.t.Helper()
	for _, index := range indices {
		if _, err := s.Fire(index); err != nil {
			s.t.Fatal(err)
		}
	}
}

func TestEnabledAndFire(t *testing.T) {
	s := steerText(t, pair("par p!m(1) and p!m(2) and delay 4 rap", "z := 0; par p?m(x) and p?m(y | (z := z + 1) + y = 3) rap"))
	expectLog(t, s.enabled(), "a run()()", "b run()()")
	s.fire(1, 0)
	expectLog(t, s.enabled(), "a delay 4", "b z := 0")
	s.fire(0, 0)
	expectLog(t, s.enabled(), "a p!m(1) b", "a p!m(2) b", "a p!m(2) b")
	if list, total := s.Enabled(1); len(list) != 1 || total != 3 || s.value("b", "z") != "0" {
		t.Errorf("got %v of %d, and z = %s", list, total, s.value("b", "z"))
	}
	if _, err := s.Fire(3); err == nil || err.Error() != "there is no transition 3, since 3 are enabled" {
		t.Errorf("got %v", err)
	}
	s.fire(1) // the other sender is left with a receiver that refuses it
	expectLog(t, s.enabled(), "time passes to 4.0")
	s.fire(0)
	want := s.Report()
	if err := s.SeekStep(0); err != nil {
		t.Fatal(err)
	}
	s.Advance(want.Steps)
	if got := s.Report(); got.Fingerprint != want.Fingerprint || got.Time != 4 || s.value("b", "x") != "2" || !s.Past().Steered {
		t.Errorf("the replay gave %+v and x = %s, want %+v", got, s.value("b", "x"), want)
	}
}

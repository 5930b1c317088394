package library_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
)

func TestDefaultsAreAnAccurateQueue(t *testing.T) {
	t.Parallel()
	var steps []int64
	for seed := range int64(3) {
		report := chain("Source", "Buffer", "Server", "Sink").run(t, engine.Options{Seed: seed})
		truths{"Sink.Latency": 1 / (1 - 0.6), "Sink.Throughput": 0.6}.inIntervals(t, report)
		if steps = append(steps, report.Steps); report.Stop != engine.Accurate || len(report.Results) != 2 {
			t.Errorf("stopped as %q with %d monitors", report.Stop, len(report.Results))
		}
	}
	if slices.Sort(steps); steps[1] > 6_000_000 {
		t.Errorf("the median of the steps %v is too high", steps)
	}
}

func TestMonitorsOfNothingLetTheRunEnd(t *testing.T) {
	t.Parallel()
	report := drawing{
		parts: []string{"Source", "Early TraceSource", "R RandomRouter; Probability := 0.0; MeasureShare := true", "Sink", "Unreached Sink",
			"Buffer; Capacity := 1; MeasureLoss := true; MeasureWaiting := true; MeasureOccupancy := true"},
		paths: []string{"Source Buffer R", "Early Buffer", "R.Out1 Unreached", "R.Out2 Sink"},
		trace: "1",
	}.run(t, engine.Options{})
	truths{"Buffer.Loss": 0, "Buffer.Waiting": 0, "Buffer.Occupancy": 0, "R.Share": 0, "Sink.Latency": 0}.exactly(t, report)
	if report.Stop != engine.Accurate || result(t, report, "Buffer.Loss").Accurate {
		t.Errorf("stopped as %q; want it accurate, without calling an unseen loss so", report.Stop)
	}
}

func TestTheRunWaitsForALossOnlyWhileItOccurs(t *testing.T) {
	t.Parallel()
	d := drawing{
		parts: []string{"PeriodicSource", "TraceSource", "Buffer; Capacity := 0; MeasureLoss := true", "Server; ServiceTime := " + constant(1), "Sink"},
		paths: []string{"PeriodicSource Buffer Server Sink", "TraceSource Buffer"},
		trace: "0.5",
	}
	for until, want := range map[float64]bool{100: true, 210_000: false} {
		if loss := result(t, d.run(t, engine.Options{Until: until}), "Buffer.Loss"); loss.Watched != want || loss.Value == 0 {
			t.Errorf("at time %g the loss is %g and Watched is %t", until, loss.Value, loss.Watched)
		}
	}
}

func TestDeparturesPrecedeArrivals(t *testing.T) {
	const source, buffer = "PeriodicSource; Period := 0.1", "Buffer; Capacity := 0; MeasureLoss := true"
	for _, resource := range []string{
		"Server; ServiceTime", "Processor; Capacity := 1; ServiceTime", "SharedProcessor; Capacity := 1; ServiceTime", "Bus; Capacity := 1; TransferTime",
	} {
		report := chain(source, buffer, resource+" := "+constant(0.1), "Sink").run(t, engine.Options{Until: 500})
		truths{"Buffer.Loss": 0, "Sink.Latency": 0.1}.exactly(t, report)
	}
	report := drawing{
		parts: []string{source, "R ShortestQueue; Capacity := 1; MeasureLoss := true", "A Server; ServiceTime := " + constant(0.2), "B Server; ServiceTime := " + constant(0.2), "Sink"},
		paths: []string{"PeriodicSource R Sink", "R.Out1 A R.Back1", "R.Out2 B R.Back2"},
	}.run(t, engine.Options{Until: 500})
	truths{"R.Loss": 0, "Sink.Latency": 0.2}.exactly(t, report)
}

// The latencies are worked out by hand. Each trace is played 50 times, so that a race would show.
func TestOrderOfService(t *testing.T) {
	type job struct{ time, size, priority int }
	together := []job{{0, 1, 2}, {0, 1, 2}, {0, 1, 1}, {0, 1, 1}}
	staggered := []job{{0, 4, 3}, {1, 2, 2}, {2, 1, 1}}
	service := "; ServiceTime := " + constant(1)
	for _, c := range []struct {
		resource  string
		jobs      []job
		high, low float64
	}{
		{"Bus", together, 3.5, 1.5},
		{`Bus; Arbiter := "priority"`, together, 1.5, 3.5},
		{`Bus; Arbiter := "round-robin"`, together, 2, 3},
		{"Processor; Preemptive := false" + service, together, 1.5, 3.5},
		{"Processor; Preemptive := false" + service, staggered, 3, (4 + 6) / 2.0},
		{"Processor" + service, staggered, 1, (7 + 3) / 2.0},
		{"Processor" + service, []job{{0, 2, 2}, {2, 1, 1}}, 1, 2},
		{"SharedProcessor" + service, staggered, 3, (7 + 5) / 2.0},
		{"Server" + service, staggered, 5, (4 + 5) / 2.0},
	} {
		var trace strings.Builder
		for round := range 50 {
			for _, j := range c.jobs {
				fmt.Fprintln(&trace, 10*round+j.time, j.size, j.priority)
			}
		}
		t.Run(c.resource, func(t *testing.T) {
			truths{"High.Latency": c.high, "Low.Latency": c.low}.exactly(t, drawing{
				parts: []string{`T TraceSource; Columns := "time, size, priority"`, "R " + c.resource, "Split PriorityRouter", "High Sink", "Low Sink"},
				paths: []string{"T R Split", "Split.Out1 High", "Split.Out2 Low"},
				trace: trace.String(),
			}.run(t, engine.Options{}))
		})
	}
}

func TestRoundRobinTakesItsTurns(t *testing.T) {
	truths{"R.Share": 0.4, "A.Throughput": 1}.exactly(t, drawing{
		parts: []string{"TraceSource", "R RoundRobinRouter; Turns1 := 2; Turns2 := 3; MeasureShare := true", "A Sink", "B Sink"},
		paths: []string{"TraceSource R", "R.Out1 A", "R.Out2 B"},
		trace: "1\n2\n4\n8\n16",
	}.run(t, engine.Options{}))
}

// Each file has jobs of size 2, 0.5 and 1 at times 1, 1.5 and 10, which take 2, 2 and 1.
func TestTracesAsPeopleSaveThem(t *testing.T) {
	for _, c := range []struct{ parameters, text string }{
		{`"time size"`, "1 2\n1.5\t0.5\n10 1"},
		{`"time, size"`, "# measured\n\n1, 2.0 // the first\r\n  1.5 ,.5\r\n\r\n010,1.,\r\n,,\n"},
		{`"time, size"`, "\uFEFFTime (s);Size\n1;2\n1,5;0,5\n10;1;\n"},
		{`"time, size"`, "\uFEFF1e0,2\r15E-01,5e-1\r1.0E+01,1\r"},
		{`"time, size"`, "\xff\xfe" + strings.Join(strings.Split("1,2\n1.5,.5\n10,1", ""), "\x00") + "\x00"}, // UTF-16
		{`"ignore, size, gap"`, "\"id\",\"size\",\"gap\"\n\"a\",\"2\",\"1\"\nb,0.5,0.5\nc,1,8.5\n"},
		{`"time, size"; Origin := 1700000000.0`, "1700000001,2\n1700000001.5,0.5\n1700000010,1\n"},
	} {
		t.Run(c.text, func(t *testing.T) {
			report := chain("TraceSource; Columns := "+c.parameters, "Server; ServiceTime := "+constant(1), "Sink").withTrace(c.text).run(t, engine.Options{})
			truths{"Sink.Latency": 5.0 / 3}.exactly(t, report)
			if report.Stop != engine.Finished || report.Time != 11 {
				t.Errorf("stopped as %q at time %g", report.Stop, report.Time)
			}
		})
	}
}

func TestAccuracyDoesNotCutATraceShort(t *testing.T) {
	t.Parallel()
	report := drawing{
		parts: []string{"PeriodicSource; Period := 1.0", "TraceSource", "Sink"},
		paths: []string{"PeriodicSource Sink", "TraceSource Sink"},
		trace: "1\n320000.5",
	}.run(t, engine.Options{})
	if report.Stop != engine.Accurate || report.Time != 320000.5 {
		t.Errorf("stopped as %q at time %g", report.Stop, report.Time)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	from := func(source string) drawing { return chain(source, "Sink") }
	through := func(part string) drawing { return chain("Source", part, "Sink") }
	trace := func(columns, text string) drawing {
		return from(fmt.Sprintf("TraceSource; Columns := %q", columns)).withTrace(text)
	}
	branches := func(router string, ends ...string) drawing { return twoQueues("Source", router, ends[0], ends[1]) }
	for want, d := range map[string]drawing{
		"Rate must be a number above 0, not 0":                       from("Source; Rate := 0"),
		"Rate must be a number above 0, not nil":                     from("Source; Rate := nil"),
		"Priority must be a whole number of 0 or more, not 1.5":      from("Source; Priority := 1.5"),
		"Period must be a number above 0, not 0.0":                   from("PeriodicSource; Period := 0.0"),
		"Offset must be a number of 0 or more, not -1.0":             from("PeriodicSource; Offset := -1.0"),
		`MeanPause must be a number above 0, not "long"`:             from(`BurstySource; MeanPause := "long"`),
		"Gap must be above 0 at least now and then":                  from("GeneralSource; Gap := " + constant(0)),
		"Capacity must be a whole number of 0 or more, not -1":       through("Buffer; Capacity := -1"),
		"Capacity must be a whole number of 1 or more, not 0":        through("Buffer; Capacity := 0; Blocking := true"),
		"Units must be a whole number of 1 or more, not 0":           through("Server; Units := 0"),
		"ServiceTime must be a distribution":                         through("Server; ServiceTime := 2.0"),
		"a sample of ServiceTime must be a number of 0 or more":      through("SharedProcessor; ServiceTime := " + constant(-1)),
		"LossProbability must be a number from 0 to 1, not 5":        through("LossyLink; LossProbability := 5"),
		`Arbiter must be "fifo", "priority" or "round-robin"`:        through(`Bus; Arbiter := "tdma"`),
		"100000 jobs wait here, so what follows is overloaded":       chain("Source; Rate := 100.0", "Buffer", "Server", "Sink"),
		"Turns2 must be a whole number of 1 or more":                 branches("RoundRobinRouter; Turns2 := 0", "Sink", "Sink"),
		"a ShortestQueue counts on it":                               branches("ShortestQueue", "Sink", "Sink"),
		"lead Out1 to Back1":                                         branches("ShortestQueue", "R.Back2", "R.Back1"),
		"without passing a Fork":                                     {parts: []string{"Source", "Join"}, paths: []string{"Source Join.In1"}},
		"missing.csv":                                                from(`TraceSource; File := "missing.csv"`),
		"Columns must be a list with time or gap":                    trace("time, sise", "1, 2"),
		"trace.csv holds no jobs":                                    trace("time", "# nothing\ntime\n"),
		`trace.csv, line 3: the time must be a number of 0 or more`:  trace("time", "1\n\nabc"),
		`line 1: the time must be a number of 0 or more, not "1O"`:   trace("time", "1O\n20"),
		`line 2: the gap must be a number of 0 or more, not "-1"`:    trace("gap", "1\n-1"),
		`line 1: the gap must be a number of 0 or more, not "1e999"`: trace("gap", "1e999"),
		`line 1: the gap must be a number of 0 or more, not "1.2.3"`: trace("gap", "1.2.3"),
		`line 1: the size must be a number of 0 or more, not ""`:     trace("time, size, ignore", "1,,3"),
		`line 1: it has 2 columns, but Columns is "time"`:            trace("time", "0,5"),
		"line 2: the time 1 is before that of the job above":         trace("time", "2\n1"),
		"line 1: the priority must be a whole number, not 1.5":       trace("time, priority", "1 1.5"),
	} {
		t.Run(want, func(t *testing.T) {
			if report := runModel(t, d.load(t), engine.Options{}); report.Error == nil || !strings.Contains(report.Error.Message, want) {
				t.Errorf("stopped as %q: %v", report.Stop, report.Error)
			}
		})
	}
}

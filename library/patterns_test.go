package library_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/library"
)

// openPattern writes a pattern out, and returns it with what is saved beside it.
func openPattern(t *testing.T, name string) (*engine.Model, document.Saved) {
	t.Helper()
	path, err := library.WriteExample("pattern-"+name, t.TempDir())
	must(t, err)
	model := load(t, path)
	saved, problems := document.ReadSaved(path)
	for _, problem := range append(problems, model.Problems()...) {
		t.Error(problem.Detail())
	}
	return model, saved
}

// deterministicLatency is the mean time in M/D/1.
func deterministicLatency(rate, service float64) float64 {
	return service + pollaczekKhinchine(rate, service, service*service)
}

// handOver gives the results of pattern-synchronising. The packet that a blocked producer holds makes one more state.
func handOver(places int, producer, station float64) truths {
	p := birthDeath(producer, slices.Repeat([]float64{station}, places+1)...)
	return truths{"Throughput": station * (1 - p[0]), "Held": meanAbove(p, 0) - p[places+1]}
}

// storeAndForward gives the results of pattern-data-abstraction, where 8 bytes take 1 to come and 2 to go.
func storeAndForward(pause float64) truths {
	const size, in, out = 8.0, 1.0, 2.0
	// The next wait is this one, plus out - in, less the pause: the recursion of M/D/1.
	wait := deterministicLatency(1/pause, out-in) - (out - in)
	bytes := size / (in + pause)
	// Byte k is in at k/size of the one transfer, and out at k/size of the other.
	meanByte := (size + 1) / 2 / size
	return truths{
		"PacketLatency": in + wait + out, "ByteLatency": in + wait + out,
		"Conservative": bytes * (in + wait + out), "Optimistic": bytes * wait, "Actual": bytes * ((1-meanByte)*in + wait + meanByte*out),
	}
}

// busLatencies gives those of frequency and of time division, for packets of 16 bytes at a bandwidth of 16.
func busLatencies(masters, slot, rate float64) truths {
	shared := deterministicLatency(rate/masters, masters)
	return truths{"SharedLatency": shared, "SlottedLatency": shared - (masters/2-1)*slot/16}
}

// throttled gives the throughputs of pattern-bandwidth. The bandwidths at the naive link's heads are a chain of two states.
func throttled(low float64) truths {
	const size, high, meanTime = 4.0, 4.0, 2.0
	switched := func(bandwidth float64) float64 { return (1 - math.Exp(-2/meanTime*size/bandwidth)) / 2 }
	atHigh := switched(low) / (switched(low) + switched(high))
	return truths{"Throughput": (high + low) / 2 / size, "NaiveThroughput": 1 / (atHigh*size/high + (1-atHigh)*size/low)}
}

// streamed gives the results of pattern-buffering, worked out by hand. In a cycle of 10, packets start at 0 and 5,
// and frames are complete at 1.6, 3.2, 5.8, 7.4 and 9. Whole sends them by 4.8, 5.6, 9.8, 10.6 and 11.4.
func streamed(capacity, bandwidth float64) truths {
	want := truths{"WholeLatency": (4.8 + 5.6 + 9.8 + 10.6 + 11.4 - 10) / 5, "WholePeak": 18, "WholeFrames": 0.5}
	cycle := map[float64]struct{ sent, peak float64 }{
		5:   {2.4 + 4 + 6.6 + 8.2 + 9.8, 12},
		2.5: {3.2 + 4.8 + 7.4 + 9 + 10.6, 14},
		2:   {3.8 + 5.8 + 7.8 + 9.8 + 11.8, 16},
	}[bandwidth]
	if cycle.peak <= capacity {
		want["StreamingLatency"], want["StreamingPeak"], want["StreamingFrames"] = (cycle.sent-10)/5, cycle.peak, 0.5
	}
	return want
}

// near allows twice the reach of an interval, since one in twenty of the many at 95% would miss.
func (want truths) near(t *testing.T, label string, report engine.Report) {
	t.Helper()
	if report.Stop != engine.Accurate {
		t.Errorf("%s: the run stopped as %q", label, report.Stop)
	}
	for name, truth := range want {
		r, reach := result(t, report, name), 1e-9
		if !r.IsMaximum() {
			reach += r.High - r.Low
		}
		if !(math.Abs(r.Value-truth) <= reach) {
			t.Errorf("%s: %s is %g in [%g, %g], want %g", label, name, r.Value, r.Low, r.High, truth)
		}
	}
}

func TestPatternStudiesFindTheKnownAnswers(t *testing.T) {
	cases := map[string]struct {
		want  func(varied ...float64) truths
		twins [][2]string // the two forms get the same packets, so these agree beyond any interval
		best  string
	}{
		"synchronising": {func(v ...float64) truths { return handOver(int(v[0]), 1, 1) }, nil, "Station.Places=3"},
		"data-abstraction": {func(v ...float64) truths { return storeAndForward(v[0]) },
			[][2]string{{"PacketLatency", "ByteLatency"}}, "Source.MeanPause=3"},
		"containers": {func(v ...float64) truths {
			p := birthDeath(v[0], 1, 1, 1, 1)
			return truths{"Tidy.Loss": p[4], "TidyPackets": meanAbove(p, 0)}
		}, [][2]string{{"Tidy.Loss", "Plain.Loss"}, {"TidyPackets", "PlainPackets"}}, "Source.Rate=0.7"},
		"instance-structures": {func(v ...float64) truths { return truths{"ActivitiesLatency": deterministicLatency(2/v[0], 1)} },
			[][2]string{{"ActivitiesLatency", "CopiesLatency"}}, "Memory.N=5"},
		"arbitration": {func(v ...float64) truths { return busLatencies(4, 2, v[0]) }, nil, "Source.Rate=0.5"},
		"bandwidth":   {func(v ...float64) truths { return throttled(v[0]) }, nil, "Control.Low=2.0"},
		"buffering": {func(v ...float64) truths { return streamed(v[0], v[1]) }, nil,
			"Streaming.Capacity=12, Streaming.OutputBandwidth=5; Streaming.Capacity=14, Streaming.OutputBandwidth=2.5; Streaming.Capacity=16, Streaming.OutputBandwidth=2"},
		"guards": {func(v ...float64) truths {
			return truths{"OnDemandLatency": deterministicLatency(v[0], 1), "Forwarding": v[0]}
		}, [][2]string{{"OnDemandLatency", "GuardedLatency"}}, "Source.Rate=0.7"},
	}
	if len(library.Patterns()) != len(cases) {
		t.Fatalf("there are %d patterns, and answers for %d", len(library.Patterns()), len(cases))
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			model, saved := openPattern(t, name)
			plan := saved.Studies[0]
			plan.Probes = saved.Probes
			sweep, err := study.Sweep{Model: model, Plan: plan}.Prepare()
			must(t, err)
			summary, err := sweep.Run(t.Context(), func(p study.Point) error {
				varied := make([]float64, len(p.Parameters))
				for i, parameter := range p.Parameters {
					varied[i], _ = p.Value(parameter.Name)
				}
				c.want(varied...).near(t, p.Label(), p.Report)
				for _, twin := range c.twins {
					truths{twin[0]: result(t, p.Report, twin[1]).Value}.exactly(t, p.Report)
				}
				return nil
			}, nil)
			must(t, err)
			must(t, sweep.Close())
			var best []string
			for _, p := range summary.Best {
				best = append(best, p.Label())
			}
			if strings.Join(best, "; ") != c.best || summary.Undecided+summary.Disagreeing+summary.Refused > 0 {
				t.Errorf("want %s and no doubt, but:\n%s", c.best, summary.Conclusion())
			}
		})
	}
}

// A template is there to be changed, so it has to hold at other values than its own.
func TestPatternsHoldAtOtherValues(t *testing.T) {
	for _, c := range []struct {
		name, set string
		want      truths
	}{
		{"synchronising", "Station.Places=1 Station.Rate=3", handOver(1, 1, 3)},
		{"instance-structures", "Memory.N=1 Source.Rate=0.5", truths{"ActivitiesLatency": 1.5, "CopiesLatency": 1.5}},
		{"arbitration", "Slotted.Slot=16", busLatencies(4, 16, 0.5)},
		{"arbitration", "Source.N=2 Shared.N=2 Slotted.N=2 Slotted.Slot=4", busLatencies(2, 4, 0.5)},
		// A guard freezes its delay, so between one bandwidth and none the naive link is right too.
		{"bandwidth", "Control.Low=0", truths{"Throughput": 0.5, "NaiveThroughput": 0.5}},
		// Packets of 3 start at 0, 5, 10 and 15. Frames start in the first three, and are complete at 5.4, 10.8 and 16.2.
		{"buffering", "Source.Size=3", truths{"StreamingLatency": (5.4+10.8+16.2-15)/3 + 0.8, "StreamingFrames": 0.15, "WholeLatency": 6.2 + 0.8}},
		// Without pauses a frame is complete every 1.6. The first three of five start in the packet of time 0.
		{"buffering", "Source.Period=4 Streaming.Capacity=20 Whole.Capacity=30", truths{"StreamingLatency": (1.6*15-8)/5 + 0.8, "StreamingFrames": 0.625}},
	} {
		model, saved := openPattern(t, c.name)
		c.want.near(t, c.name+" with "+c.set, runModel(t, model, engine.Options{Probes: saved.Probes, Set: patternSettings(c.set)}))
	}
}

func patternSettings(text string) (settings []engine.Setting) {
	for setting := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(setting, "=")
		settings = append(settings, engine.Setting{Name: name, Value: value})
	}
	return settings
}

func TestTheOptimisticBufferLooksEmptyAtEqualBandwidths(t *testing.T) {
	model, saved := openPattern(t, "data-abstraction")
	set := patternSettings("Receiver.Bandwidth=8 ByteBuffer.OutputBandwidth=8")
	report := runModel(t, model, engine.Options{Probes: saved.Probes, Set: set, Until: 40_000})
	truths{"Optimistic": 0, "PacketLatency": 2, "ByteLatency": 2}.exactly(t, report)
	truths{"Conservative": 16.0 / 3, "Actual": 8.0 / 3}.inIntervals(t, report)
}

func TestALinkFollowsEveryChangeOfBandwidth(t *testing.T) {
	model, _ := openPattern(t, "bandwidth")
	// Of 10 bytes, 2 go by time 1, none until 3, 4 by 4, and 4 by 8, just as the link is shut again.
	// The change to 5 finds it idle, and holds for the next packet.
	const script = `import "pattern-bandwidth.poosl"
process class Script() ports Out, Control messages Out!Packet(Real), Control!Bandwidth(Real) variables init Run()()
methods Run()()
	Control!Bandwidth(2.0); Out!Packet(10.0);
	delay 1; Control!Bandwidth(0.0); delay 2; Control!Bandwidth(4.0); delay 1; Control!Bandwidth(1.0);
	delay 4; Control!Bandwidth(0.0); delay 1; Control!Bandwidth(5.0); delay 1; Out!Packet(10.0)
process class Clock() ports In messages In?Head(), In?Tail() variables init Run()()
methods Run()() In?Head(); In?Tail(); new(Console) writeLine(currentTime printString); Run()()
system instances S : Script() L : Link() C : Clock()
channels {S.Out, L.In} {S.Control, L.Control} {L.Out, C.In}`
	if got := strings.Fields(simulate(t, filepath.Dir(model.Path()), script)); !slices.Equal(got, []string{"8.0", "12.0"}) {
		t.Errorf("the tails left at %v, want 8.0 and 12.0", got)
	}
}

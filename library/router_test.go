package library_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/study"
)

// In these tests a packet of 1000 bytes takes 8 microseconds on a link.
const routerFixedSize = "Sources.MinSize=1000 Sources.MaxSize=1000 "

// A routerRun has settings and probes as on the command line. Without a time limit it stops on accuracy.
type routerRun struct {
	set    string
	probes []string
	until  float64
}

func (r routerRun) start(t *testing.T) *engine.Run {
	t.Helper()
	o := engine.Options{Seed: 1, Until: r.until, KeepGoing: r.until > 0, Steps: 40_000_000}
	for _, setting := range strings.Fields(r.set) {
		name, value, _ := strings.Cut(setting, "=")
		o.Set = append(o.Set, engine.Setting{Name: name, Value: value})
	}
	for _, text := range r.probes {
		probe, err := engine.ParseProbe(text)
		must(t, err)
		o.Probes = append(o.Probes, probe)
	}
	run, err := load(t, "examples/router.poosl").Start(o)
	must(t, err)
	run.Advance(math.MaxInt64)
	must(t, run.Close())
	return run
}

type routerReport struct {
	engine.Report
	t *testing.T
}

func (r routerRun) report(t *testing.T) routerReport {
	t.Helper()
	return routerReport{r.start(t).Report(), t}
}

func (r routerReport) of(format string, index ...any) engine.Result {
	r.t.Helper()
	return result(r.t, r.Report, fmt.Sprintf(format, index...))
}

// sum adds up a metric of n components.
func (r routerReport) sum(format string, n int) (sum engine.Point) {
	r.t.Helper()
	for i := 1; i <= n; i++ {
		part := r.of(format, i)
		sum.Value, sum.Low, sum.High = sum.Value+part.Value, sum.Low+part.Low, sum.High+part.High
	}
	return sum
}

func (r routerReport) near(what string, got, want, share float64) {
	r.t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		r.t.Errorf("%s is %g, want %g within %g%%", what, got, want, 100*share)
	}
}

func (r routerReport) holds(name string, value float64) {
	r.t.Helper()
	if got := r.of("%s", name); !(got.Low <= value && value <= got.High) || math.IsInf(got.High-got.Low, 0) {
		r.t.Errorf("%s is in [%g, %g], want a finite interval with %g", name, got.Low, got.High, value)
	}
}

var routerDirect = []string{"DirectThroughput=time-average(Sinks.Busy)", "DirectLatency=latency(Sources.Out!Packet.1.Id, Sinks.In?Packet.1.Id)"}

func TestRouterStopsAccurateWithEveryMetric(t *testing.T) {
	t.Parallel()
	for _, problem := range load(t, "examples/router.poosl").Problems() {
		t.Error(problem.Detail())
	}
	r := routerRun{probes: routerDirect}.report(t)
	if r.Stop != engine.Accurate {
		t.Fatalf("stopped as %q after %d steps", r.Stop, r.Steps)
	}
	for name, kind := range map[string]string{
		"Input[%d].Occupancy": "time average", "Input[%d].Variance": "time variance", "Input[%d].Loss": "sample average", "Input[%d].Maximum": "maximum",
		"Output[%d].Occupancy": "time average", "Output[%d].Variance": "time variance", "Output[%d].Loss": "sample average", "Output[%d].Maximum": "maximum",
		"Sink[%d].Latency": "sample average", "Sink[%d].Jitter": "sample variance", "Sink[%d].Throughput": "time average",
	} {
		for i := 1; i <= 3; i++ {
			isAwaited := kind != "maximum" && !strings.HasSuffix(name, "Loss")
			if got := r.of(name, i); got.Kind != kind || got.Watched != isAwaited || isAwaited && !got.Accurate {
				t.Errorf("%s is a %s; awaited: %t, accurate: %t", got.Name, got.Kind, got.Watched, got.Accurate)
			}
		}
	}
	for _, name := range []string{"Loss", "Latency", "Throughput"} {
		if r.holds(name, r.of("Direct%s", name).Value); r.of("%s", name).Confidence < 0.95-1e-12 {
			t.Errorf("%s has the level %g", name, r.of("%s", name).Confidence)
		}
	}
}

func TestRouterLatencyWithoutContentionIsTheSumOfItsTransfers(t *testing.T) {
	const period = 0.125
	for ports, crossing := range map[string]float64{"Router.A=2 Router.B=8": 4, "Router.A=8 Router.B=4": 2} {
		r := routerRun{
			set:    routerFixedSize + ports + " Router.N=1 Router.M=1 Router.Period=0.125 Router.ControlDelay=0.5 Router.SwitchDelay=1.5 Sources.Load=0.5 Sources.FileSize=1",
			probes: []string{"Longest=maximum(Sinks.In?Packet.2)"}, until: 5000,
		}.report(t)
		// Reception, request and grant, the core's ports and its delay. Only the wait for the next period varies.
		transfers := 8 + 2*0.5 + crossing + 1.5
		r.near("the mean wait for a period", r.of("Sink[1].Latency").Value-transfers, period/2, 0.1)
		r.near("its variance", r.of("Sink[1].Jitter").Value, period*period/12, 0.15)
		r.near("the longest", r.of("Longest").Value-transfers, period, 0.05)
	}
}

// The first packet is in at 8, is granted at 9, crosses until 17, and leaves at 19. The second enters at 8, and is granted at 18
// with half the egress port, since the first is still in the core. At 21 it gets all of it, for the 6.5 µs that are left,
// and so leaves at 29.5. Were the new bandwidth to wait for the next packet, that would be 36.
func TestRouterChangesTheBandwidthWithinAPacket(t *testing.T) {
	r := routerRun{
		set:   routerFixedSize + "Router.N=1 Router.M=1 Router.A=4 Router.B=1 Router.Period=3 Router.ControlDelay=0 Router.SwitchDelay=2 Sources.Load=1",
		until: 30,
	}.report(t)
	r.near("the latency of two packets", r.of("Sink[1].Latency").Value, (19+21.5)/2, 1e-12)
}

// With many sources, a fast core and a period of one packet, the output is M/D/1 with vacations of that length.
// Its wait is that of M/D/1 plus an independent, uniform part of a period.
func TestRouterReducesToMD1(t *testing.T) {
	t.Parallel()
	const rho, service = 0.6, 8.0
	r := routerRun{
		set: routerFixedSize + "Router.N=1 Router.M=1000 Router.A=1e6 Router.B=1e6 Router.Period=8 Router.ControlDelay=0 Router.SwitchDelay=0 " +
			"Router.OutputRoom=1000000 Sources.Load=0.6 Sources.FileSize=1",
		probes: []string{"Variance=time-variance(Router.Outputs.Held)", "Most=maximum(Router.Outputs.Held)", "MostIn=maximum(Router.Inputs.Held)"},
		until:  1e6,
	}.report(t)
	wait := pollaczekKhinchine(rho/service, service, service*service)
	latency, jitter := 1000*service+wait+service/2, wait*wait+rho*service*service/3/(1-rho)+service*service/12
	r.holds("Sink[1].Latency", latency)
	r.near("the wait", r.of("Sink[1].Latency").Value-1000*service, wait+service/2, 0.03)
	r.holds("Sink[1].Jitter", jitter)
	r.near("the jitter", r.of("Sink[1].Jitter").Value, jitter, 0.1)
	truths{"Output[1].Occupancy": 1000 * rho / service * (wait + service)}.inIntervals(t, r.Report)

	r.near("the variance of the occupancy", r.of("Output[1].Variance").Value, r.of("Variance").Value, 0.01)
	truths{"Output[1].Maximum": r.of("Most").Value, "Input[1].Maximum": r.of("MostIn").Value}.exactly(t, r.Report)
}

// Without flow control, packets are lost at both kinds of buffer.
func TestRouterConservesPacketsAndCombinesIntervals(t *testing.T) {
	t.Parallel()
	const n, load = 2, 0.8
	until := 0.0
	for until < 5e5 { // the run ends just as the summary has combined the intervals
		until += max(100, 0.02*until)
	}
	r := routerRun{
		set: routerFixedSize + "Router.N=2 Router.M=2 Router.FlowControl=false Router.InputRoom=3000 Router.OutputRoom=5000 Sources.Load=0.8",
		probes: append([]string{
			"AtInput=latency(Sources.Out!Packet.1.Id, Router.Inputs.Out!Tail.1.Id)", "Admitted=rate(Router.Inputs.Out!Tail)",
			"AtOutput=latency(Router.Outputs.In?Head.1.Id, Sinks.In?Packet.1.Id)", "Delivered=rate(Sinks.In?Packet)",
		}, routerDirect...),
		until: until + 1e-6,
	}.report(t)

	loss := r.of("DirectLoss").Value
	r.near("the throughput", r.of("DirectThroughput").Value, n*load*(1-loss), 0.005)
	r.holds("Throughput", n*load*(1-loss))
	r.holds("Loss", loss)
	r.holds("Latency", r.of("DirectLatency").Value)

	// Little's law, in bytes. A packet keeps its room at the output while it is sent.
	r.near("the inputs' occupancy", r.sum("Input[%d].Occupancy", n).Value, 1000*r.of("Admitted").Value*r.of("AtInput").Value, 0.002)
	r.near("the outputs' occupancy", r.sum("Output[%d].Occupancy", n).Value, 1000*r.of("Delivered").Value*(r.of("AtOutput").Value+8), 0.002)

	in, out := r.sum("Input[%d].Loss", n), r.sum("Output[%d].Loss", n)
	if in.Low <= 0 || out.Low <= 0 {
		t.Fatalf("both kinds of buffer should lose packets: %v, %v", in, out)
	}
	lost := func(in, out float64) float64 { return in/n + (1-in/n)*out/n }
	latency := r.sum("Sink[%d].Latency", n)
	for name, want := range map[string]engine.Point{
		"Loss":       {Value: lost(in.Value, out.Value), Low: lost(in.Low, out.Low), High: lost(in.High, out.High)},
		"Latency":    {Value: latency.Value / n, Low: latency.Low / n, High: latency.High / n},
		"Throughput": r.sum("Sink[%d].Throughput", n),
	} {
		got := r.of("%s", name)
		r.near(name, got.Value, want.Value, 1e-9)
		r.near(name+"'s lower bound", got.Low, want.Low, 1e-9)
		r.near(name+"'s upper bound", got.High, want.High, 1e-9)
		r.near(name+"'s level", got.Confidence, 0.95, 1e-9)
	}
}

// The intervals of a short run are skewed, so that a mean of their centres would be biased.
func TestRouterCombinesEstimatesInReplications(t *testing.T) {
	report, err := study.Replications{Model: load(t, "examples/router.poosl"), Options: engine.Options{Seed: 1, Until: 5000 + 1e-6}, N: 8}.Run(t.Context())
	must(t, err)
	r := routerReport{report, t}
	r.near("the loss", r.of("Loss").Value, r.sum("Input[%d].Loss", 3).Value/3, 1e-6)
	r.near("the throughput", r.of("Throughput").Value, r.sum("Sink[%d].Throughput", 3).Value, 1e-6)
}

func TestRouterInOverloadCarriesWhatTheLinkDoes(t *testing.T) {
	for _, isControlled := range []bool{true, false} {
		r := routerRun{
			set:    routerFixedSize + fmt.Sprintf("Router.N=3 Router.M=2 Router.FlowControl=%t Sources.Load=0.9 Sources.HotSpot=1", isControlled),
			probes: []string{"Egress=rate(Router.Core.Out!Tail)"}, until: 50_000,
		}.report(t)
		r.near("the throughput", r.of("Sink[1].Throughput").Value, 1, 0.001)
		r.near("the loss", r.of("DirectLoss").Value, 1-1/(3*0.9), 0.01)
		egress, overflow := 8*r.of("Egress").Value, r.of("Output[1].Loss").Value
		if r.of("Sink[2].Latency").Samples > 0 || egress > 1.5 || isControlled != (overflow == 0) {
			t.Errorf("flow control %t: the egress port carries %g links, of which %g is lost", isControlled, egress, overflow)
		}
		r.near("what the output keeps", egress*(1-overflow), 1, 0.005)
	}
}

func TestRouterFlowControlNeverLetsAnOutputOverflow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 15 {
		n, room := 2+random.IntN(4), 1500+random.IntN(6000)
		set := fmt.Sprintf("Router.N=%d Router.OutputRoom=%d Router.M=%d Router.A=%d Router.B=%d Router.Period=%d "+
			"Router.ControlDelay=%d Router.SwitchDelay=%d Sources.MinSize=%d Sources.Load=1 Sources.HotSpot=%.1f",
			n, room, 1+random.IntN(4), 1+random.IntN(4), 1+random.IntN(4), 2+random.IntN(30),
			random.IntN(20), random.IntN(20), 1+random.IntN(1500), random.Float64())
		const until = 3000
		r := routerRun{set: set, probes: []string{"Last=maximum(Sinks.In?Packet.1.Entered)"}, until: until}.report(t)
		if lost := r.of("Output[1].Loss"); lost.Samples == 0 || r.of("Last").Value < until/10 {
			t.Errorf("%s: the router stands still", set)
		}
		for i := 1; i <= n; i++ {
			if lost, most := r.of("Output[%d].Loss", i).Value, r.of("Output[%d].Maximum", i).Value; lost > 0 || most > float64(room) {
				t.Errorf("%s: output %d has held %g bytes, and lost %g", set, i, most, lost)
			}
		}
	}
}

// Before the first packet is in, each source and each packet has an activity. The processes have 16 that are always there.
func TestRouterActivitiesGrowWithNAndM(t *testing.T) {
	run := routerRun{set: "Router.N=20 Router.M=50 Sources.Load=1", until: 1}.start(t)
	if got, want := run.Activities(), 2*20*50+16; got != want {
		t.Errorf("there are %d activities, want %d", got, want)
	}
}

func TestRouterOfManyPortsHasFewNotes(t *testing.T) {
	notes := routerRun{set: "Router.N=32", until: 1000}.report(t).Notes
	if len(notes) > 22 || !strings.Contains(strings.Join(notes, "\n"), " more results are not accurate") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestRouterRefusesParametersOutOfRange(t *testing.T) {
	for _, setting := range []string{
		"Router.N=0", "Router.M=-1", "Router.L=0", "Router.A=0.5", "Router.B=0", "Router.Period=0", "Router.InputRoom=0", "Router.OutputRoom=600",
		"Router.SwitchDelay=-1", "Router.ControlDelay=-1", "Sources.Load=0", "Sources.Load=1.5", "Sources.FileSize=0.5", "Sources.MinSize=0",
		"Sources.MaxSize=100", "Sources.HotSpot=2",
	} {
		name := setting[strings.Index(setting, ".")+1 : strings.Index(setting, "=")]
		if r := (routerRun{set: setting, until: 1000}).report(t); r.Error == nil || !strings.Contains(" "+r.Error.Message+" ", " "+name+" ") {
			t.Errorf("%s gives %v", setting, r.Error)
		}
	}
}

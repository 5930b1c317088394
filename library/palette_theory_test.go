package library_test

import (
	"math"
	"testing"

	"sojourn/engine"
)

// pollaczekKhinchine is the mean wait in M/G/1, given the first two moments of the service time.
func pollaczekKhinchine(rate, mean, square float64) float64 {
	return rate * square / 2 / (1 - rate*mean)
}

// renewalLatency is that of GI/M/1 with service rate 1, given the Laplace transform of the gaps.
func renewalLatency(transform func(s float64) float64) float64 {
	sigma := 0.5
	for range 10_000 {
		sigma = transform(1 - sigma)
	}
	return 1 / (1 - sigma)
}

// shortestQueue solves the chain of two servers of rate 1 that hold 3 jobs each, by uniformisation.
func shortestQueue(rate float64) (jobs, loss float64) {
	const full = 3
	p := [full + 1][full + 1]float64{{1}}
	for range 10_000 {
		var next [full + 1][full + 1]float64
		for a := range p {
			for b := range p {
				flow := p[a][b] / (rate + 2)
				next[max(a-1, 0)][b] += flow
				next[a][max(b-1, 0)] += flow
				if a < b {
					next[a+1][b] += rate * flow
				} else { // which way a tie goes does not matter to the totals
					next[a][min(b+1, full)] += rate * flow
				}
			}
		}
		p = next
	}
	for a := range p {
		for b := range p {
			jobs += float64(a+b) * p[a][b]
		}
	}
	return jobs, p[full][full]
}

// twoClasses sends jobs of priority 1 and 2, each at rate 0.25, through a resource to the sinks High and Low.
func twoClasses(resource string) drawing {
	return drawing{
		parts: []string{"A Source; Rate := 0.25", "B Source; Rate := 0.25; Priority := 2", "R " + resource, "Split PriorityRouter", "High Sink", "Low Sink"},
		paths: []string{"A R Split", "B R", "Split.Out1 High", "Split.Out2 Low"},
	}
}

// twoQueues has a buffer and a server behind each output of R. They lead to the given inputs.
func twoQueues(source, router, end1, end2 string, more ...string) drawing {
	return drawing{
		parts: append([]string{source, "R " + router, "B1 Buffer", "S1 Server", "B2 Buffer", "S2 Server", "Sink"}, more...),
		paths: []string{"Source R", "R.Out1 B1 S1 " + end1, "R.Out2 B2 S2 " + end2},
	}
}

func (d drawing) withPaths(paths ...string) drawing {
	d.paths = append(d.paths, paths...)
	return d
}

func TestPaletteMatchesClosedForms(t *testing.T) {
	const (
		half          = "Source; Rate := 0.5"
		watchedBuffer = "Buffer; MeasureOccupancy := true; MeasureWaiting := true; MeasureLoss := true"
		watchedServer = "Server; MeasureUtilisation := true"
		watched       = "; MeasureUtilisation := true; MeasureOccupancy := true"
	)
	erlang2 := func(s float64) float64 { return 1 / (1 + s) / (1 + s) }
	// Bursts at rate 1 that end at rate 1, and pauses that end at rate 0.5.
	interrupted := func(s float64) float64 { return 1 / (s + 2 - 0.5/(s+0.5)) }
	shortestJobs, shortestLoss := shortestQueue(1.6)

	for _, c := range []struct {
		name string
		drawing
		until float64
		want  truths
	}{
		{"M/M/1", chain(half+"; MeasureArrivals := true", watchedBuffer, watchedServer, "Sink"), 3e5, truths{
			"Source.Arrivals": 0.5, "Buffer.Occupancy": 0.5, "Buffer.Waiting": 1, "Buffer.Loss": 0,
			"Server.Utilisation": 0.5, "Sink.Latency": 2, "Sink.Throughput": 0.5}},
		{"M/M/1 without a buffer", chain(half, "Server", "Sink"), 2e5, truths{"Sink.Latency": 2, "Sink.Throughput": 0.5}},
		// At load 1, the states 0 to 4 are equally likely.
		{"M/M/1/4", chain("Source; Rate := 1.0", watchedBuffer+"; Capacity := 3", "Server", "Sink"), 1e5, truths{
			"Buffer.Loss": 0.2, "Buffer.Occupancy": 1.2, "Buffer.Waiting": 1.5, "Sink.Latency": 2.5, "Sink.Throughput": 0.8}},
		{"M/D/1", chain(half, "Buffer", "Server; ServiceTime := "+constant(1), "Sink"), 2e5, truths{
			"Sink.Latency": 1 + pollaczekKhinchine(0.5, 1, 1)}},
		{"M/G/1", chain(half, "Buffer", "Server; ServiceTime := new(DiscreteUniform) withParameters(0, 2)", "Sink"), 2e5, truths{
			"Sink.Latency": 1 + pollaczekKhinchine(0.5, 1, 5.0/3)}},
		// Three units and 2 erlang: a job waits with probability 4/9, or is lost with probability 4/19.
		{"Erlang C", chain("Source; Rate := 2.0", watchedBuffer, watchedServer+"; Units := 3", "Sink"), 4e5, truths{
			"Buffer.Waiting": 4.0 / 9, "Server.Utilisation": 2.0 / 3, "Sink.Latency": 13.0 / 9}},
		{"Erlang B", chain("Source; Rate := 2.0", "Buffer; Capacity := 0; MeasureLoss := true", "Server; Units := 3; ServiceTime := "+constant(1), "Sink"), 5e4, truths{
			"Buffer.Loss": 4.0 / 19, "Sink.Latency": 1}},
		// Two saturated servers with k places between them pass (k + 2) / (k + 3) jobs.
		{"blocking", chain("Source; Rate := 2.0", "Entry Buffer; Capacity := 20", "First Server", "Buffer; Capacity := 1; Blocking := true", "Server", "Sink"), 1e5, truths{
			"Sink.Throughput": 0.75}},
		{"E2/M/1", chain("GeneralSource; MeasureArrivals := true", "Server", "Sink"), 2e5, truths{
			"GeneralSource.Arrivals": 0.5, "Sink.Latency": renewalLatency(erlang2)}},
		{"D/M/1", chain("PeriodicSource; MeasureArrivals := true", "Server", "Sink"), 2e5, truths{
			"PeriodicSource.Arrivals": 0.5, "Sink.Latency": renewalLatency(func(s float64) float64 { return math.Exp(-2 * s) })}},
		{"IPP/M/1", chain("BurstySource; BurstRate := 1.0; MeanBurst := 1.0; MeanPause := 2.0; MeasureArrivals := true", "Server", "Sink"), 3e5, truths{
			"BurstySource.Arrivals": 1.0 / 3, "Sink.Latency": renewalLatency(interrupted)}},
		{"sharing with constant work", chain(half, "P SharedProcessor; ServiceTime := "+constant(1)+watched, "Sink"), 2e5, truths{
			"Sink.Latency": 2, "P.Occupancy": 1, "P.Utilisation": 0.5}},
		{"sharing with variable work and a limit", chain("Source; Rate := 1.0", "Buffer; Capacity := 0; MeasureLoss := true",
			"SharedProcessor; Capacity := 4; ServiceTime := new(Gamma) withParameters(0.5, 2.0)", "Sink"), 1e5, truths{
			"Sink.Latency": 2.5, "Buffer.Loss": 0.2}},
		// With constant service 1, the residual work is 0.25; a class waits that over (1 - load above it)(1 - load with it).
		{"Cobham", twoClasses("Processor; Preemptive := false; MeasureWaiting := true; ServiceTime := " + constant(1) + watched), 3e5, truths{
			"High.Latency": 1 + 0.25/0.75, "Low.Latency": 1 + 0.25/0.75/0.5, "R.Waiting": 0.5, "R.Occupancy": 0.75, "R.Utilisation": 0.5}},
		{"pre-emptive resume", twoClasses("Processor; ServiceTime := " + constant(1) + watched), 3e5, truths{
			"High.Latency": 1 + 0.125/0.75, "Low.Latency": 1/0.75 + 0.25/0.75/0.5, "R.Utilisation": 0.5}},
		{"bus by priority", twoClasses(`Bus; Arbiter := "priority"; Overhead := 0.25; MeasureWaiting := true; TransferTime := ` + constant(0.75) + watched), 3e5, truths{
			"High.Latency": 1 + 0.25/0.75, "Low.Latency": 1 + 0.25/0.75/0.5, "R.Waiting": 0.5, "R.Occupancy": 0.75, "R.Utilisation": 0.5}},
		{"bus in turns", twoClasses(`Bus; Arbiter := "round-robin"`), 3e5, truths{"High.Latency": 1.5, "Low.Latency": 1.5}},
		{"M/G/inf", chain("Source; Rate := 2.0", "Delay; MeasureOccupancy := true; Duration := new(Uniform) withParameters(0, 6)", "Sink"), 5e4, truths{
			"Delay.Occupancy": 6, "Sink.Latency": 3}},
		{"thinning", chain("Source; Rate := 1.0", "L LossyLink; LossProbability := 0.25; MeasureLoss := true; MeasureOccupancy := true", "Sink"), 1e5, truths{
			"L.Loss": 0.25, "L.Occupancy": 0.75, "Sink.Throughput": 0.75, "Sink.Latency": 1}},
		{"splitting", twoQueues("Source; Rate := 0.8", "RandomRouter; Probability := 0.25; MeasureShare := true", "Sink", "Sink"), 15e4, truths{
			"R.Share": 0.25, "Sink.Latency": 0.25/(1-0.2) + 0.75/(1-0.6)}},
		{"feedback", drawing{
			parts: []string{"Source; Rate := 0.25", "Buffer", "Server", "R RandomRouter", "Sink"},
			paths: []string{"Source Buffer Server R", "R.Out1 Sink", "R.Out2 Buffer"}}, 4e5, truths{"Sink.Latency": 4}},
		{"round robin", twoQueues("Source; Rate := 1.0", "RoundRobinRouter; MeasureShare := true", "Sink", "Sink"), 1e5, truths{
			"R.Share": 0.5, "Sink.Latency": renewalLatency(erlang2)}},
		{"shortest queue", twoQueues("Source; Rate := 1.6", "ShortestQueue; Capacity := 3; MeasureLoss := true; MeasureOccupancy := true", "R.Back1", "R.Back2").withPaths("R Sink"), 1e5, truths{
			"R.Occupancy": shortestJobs, "R.Loss": shortestLoss, "Sink.Latency": shortestJobs / 1.6 / (1 - shortestLoss)}},
		// Nelson and Tantawi: (12 - load) / 8 times the latency of one queue.
		{"fork and join", twoQueues(half, "Fork; MeasureThroughput := true", "Join.In1", "Join.In2", "Join; MeasureWaiting := true; MeasureOccupancy := true").withPaths("Join Sink"), 2e5, truths{
			"R.Throughput": 0.5, "Sink.Latency": 11.5 / 8 * 2, "Join.Waiting": 2 * (11.5/8*2 - 2), "Join.Occupancy": 11.5/8*2 - 2}},
		// The greatest of three exponential times, although the copies overtake each other.
		{"nested forks", drawing{
			parts: []string{"Source; Rate := 5.0", "F Fork", "G Fork", "J Join", "K Join", "Sink",
				"A Delay; Duration := " + exponential(1), "B Delay; Duration := " + exponential(1), "C Delay; Duration := " + exponential(1)},
			paths: []string{"Source F", "F.Out1 A J.In1", "F.Out2 G", "G.Out1 B K.In1", "G.Out2 C K.In2", "K J.In2", "J Sink"}}, 1e4, truths{
			"Sink.Latency": 1 + 1.0/2 + 1.0/3}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			// Some seventy intervals must all hold their truth.
			c.want.inIntervals(t, c.run(t, engine.Options{Until: c.until, KeepGoing: true, Confidence: 0.9999}))
		})
	}
}

package mva

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// randomNetwork has 1 to 3 classes and 2 to 10 queues, and a delay that puts it around its knee, where approximations are worst.
func randomNetwork(random *rand.Rand, mostServers int) Network {
	classes := 1 + random.IntN(3)
	var n Network
	think := delay()
	for range classes {
		jobs := 1 + random.IntN([]int{400, 60, 16}[classes-1])
		n.Populations = append(n.Populations, jobs)
		think.Demands = append(think.Demands, float64(random.IntN(3)*jobs*classes)*random.Float64())
	}
	for range 2 + random.IntN(9) {
		s := queue(1)
		if random.IntN(2) == 0 {
			s.Servers += random.IntN(mostServers)
		}
		for range classes {
			s.Demands = append(s.Demands, (0.05+random.Float64())*float64(s.Servers))
		}
		n.Stations = append(n.Stations, s)
	}
	n.Stations = append(n.Stations, think)
	return n
}

// schweitzer adds a class that keeps to the delay, and has too many jobs for Linearizer.
func schweitzer(ctx context.Context, n Network, progress func(float64)) (*Result, error) {
	wider := Network{Populations: append(slices.Clone(n.Populations), 200_000)}
	for _, s := range n.Stations {
		demand := 0.0
		if s.Delay {
			demand = 1
		}
		s.Demands = append(slices.Clone(s.Demands), demand)
		wider.Stations = append(wider.Stations, s)
	}
	return Approximate(ctx, wider, progress)
}

// With -v this prints the errors that the manual states.
func TestErrorOfApproximation(t *testing.T) {
	for _, c := range []struct {
		algorithm   Algorithm
		solve       solver
		mostServers int
		mean, worst float64 // bounds on the error of a throughput
	}{{Linearizer, Approximate, 1, 0.003, 0.03}, {Linearizer, Approximate, 32, 0.01, 0.06}, {Schweitzer, schweitzer, 1, 0.03, 0.15}, {Schweitzer, schweitzer, 32, 0.03, 0.15}} {
		const models = 200
		random := rand.New(rand.NewPCG(1, uint64(c.mostServers)))
		var throughputs, jobs []float64 // the largest error in each model
		for range models {
			n := randomNetwork(random, c.mostServers)
			got, want := solved(t, c.solve, n), solved(t, Exact, n)
			if got.Algorithm != c.algorithm {
				t.Errorf("%+v was solved by %s", n, got.Algorithm)
			}
			var throughput, misplaced float64
			for r, x := range want.Throughputs {
				throughput = max(throughput, math.Abs(got.Throughputs[r]/x-1))
				for k, m := range want.Stations {
					misplaced = max(misplaced, math.Abs(got.Stations[k].Jobs[r]-m.Jobs[r])/float64(n.Populations[r]))
				}
			}
			throughputs, jobs = append(throughputs, throughput), append(jobs, misplaced)
		}
		t.Logf("%s, up to %d servers: throughput %.2f%% and at worst %.1f%%; jobs %.2f%% and at worst %.1f%% of the population", c.algorithm,
			c.mostServers, 100*sum(throughputs)/models, 100*slices.Max(throughputs), 100*sum(jobs)/models, 100*slices.Max(jobs))
		if sum(throughputs)/models > c.mean || slices.Max(throughputs) > c.worst {
			t.Errorf("the errors of %s are too large", c.algorithm)
		}
	}
}

func TestApproximationKeepsTheLaws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := smallNetwork(t)
		for c := range n.Populations {
			n.Populations[c] *= rapid.SampledFrom([]int{1, 10, 1000, 1e6}).Draw(t, "scale")
		}
		for _, s := range n.Stations {
			slices.Sort(s.Speeds)
		}
		got := solved(t, Approximate, n)
		for c, population := range n.Populations {
			jobs := 0.0
			for _, m := range got.Stations {
				jobs += m.Jobs[c]
			}
			near(t, "the population", jobs, float64(population), 1e-9)
		}
		for k, s := range n.Stations {
			if m := got.Stations[k]; !s.Delay && sum(m.Busy)+m.OpenBusy > float64(max(s.Servers, 1))*(1+1e-9) || m.OpenJobs < 0 {
				t.Errorf("station %d has %+v", k, m)
			}
		}
	})
}

func TestApproximationOfLargeNetworks(t *testing.T) {
	mixed := Network{[]int{3000}, []Station{
		loaded(queue(200, 100), 60), queue(64, 30), delay(3000), {Speeds: []float64{1, 1.8, 2.4}, Demands: []float64{0.8}, OpenLoad: 0.5},
	}}
	same(t, solved(t, Approximate, mixed), solved(t, Exact, mixed), 0.01)

	// The jobs trickle from one of these queues to the other.
	twins := Network{[]int{2_000_000}, []Station{queue(1, 1), queue(1, 0.9999), queue(1, 0.3)}}
	same(t, solved(t, Approximate, twins), solved(t, Exact, twins), 0.01)
}

func TestApproximationRefusesThrashing(t *testing.T) {
	_, err := Approximate(context.Background(), Network{[]int{9}, []Station{delay(5), {Speeds: []float64{2, 1}, Demands: []float64{1}}}}, nil)
	if fault, ok := errors.AsType[*Fault](err); !ok || *fault != (Fault{Cause: SlowsDown, Index: 1}) {
		t.Errorf("got %v", err)
	}
}

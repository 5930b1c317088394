package mva

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func init() {
	_ = flag.Set("rapid.seed", "1") // the command line may still choose another
	_ = flag.Set("rapid.nofailfile", "true")
}

type solver func(context.Context, Network, func(float64)) (*Result, error)

func solved(t rapid.TB, solve solver, n Network) *Result {
	t.Helper()
	result, err := solve(context.Background(), n, nil)
	if err != nil {
		t.Fatalf("%+v: %v", n, err)
	}
	return result
}

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

func same(t rapid.TB, got, want *Result, tolerance float64) {
	t.Helper()
	for c, throughput := range want.Throughputs {
		near(t, fmt.Sprint("throughput ", c), got.Throughputs[c], throughput, tolerance)
	}
	for k, w := range want.Stations {
		g := got.Stations[k]
		near(t, fmt.Sprint("open jobs at ", k), g.OpenJobs, w.OpenJobs, tolerance)
		near(t, fmt.Sprint("open busy at ", k), g.OpenBusy, w.OpenBusy, tolerance)
		for c := range w.Jobs {
			near(t, fmt.Sprint("jobs ", c, " at ", k), g.Jobs[c], w.Jobs[c], tolerance)
			near(t, fmt.Sprint("busy ", c, " at ", k), g.Busy[c], w.Busy[c], tolerance)
			if g.Waiting[c] > 0 {
				near(t, fmt.Sprint("busy and waiting ", c, " at ", k), g.Busy[c]+g.Waiting[c], w.Jobs[c], tolerance)
			}
		}
	}
}

func queue(servers int, demands ...float64) Station {
	return Station{Servers: servers, Demands: demands}
}
func delay(demands ...float64) Station { return Station{Delay: true, Demands: demands} }

func loaded(s Station, load float64) Station {
	s.OpenLoad = load
	return s
}

func TestMachineRepairman(t *testing.T) {
	for _, c := range []struct {
		machines, repairers int
		up                  float64
	}{{1, 1, 3}, {10, 1, 8}, {50, 4, 10}, {5000, 300, 15}, {5000, 300, 30}, {20000, 900, 2}} {
		weight, all, down, waiting := number(1), number(1), number(0), number(0)
		for n := 1; n <= c.machines; n++ {
			weight = over(times(weight, float64(c.machines-n+1)), c.up*float64(min(n, c.repairers)))
			all.Add(all, weight)
			down.Add(down, times(weight, float64(n)))
			waiting.Add(waiting, times(weight, float64(max(n-c.repairers, 0))))
		}
		got := solved(t, Exact, Network{[]int{c.machines}, []Station{delay(c.up), queue(c.repairers, 1)}})
		near(t, fmt.Sprint(c, " down"), got.Stations[1].Jobs[0], quotient(down, all), 1e-11)
		near(t, fmt.Sprint(c, " failures"), got.Throughputs[0], (float64(c.machines)-quotient(down, all))/c.up, 1e-11)
		if c.repairers > 1 {
			near(t, fmt.Sprint(c, " waiting"), got.Stations[1].Waiting[0], quotient(waiting, all), 1e-11)
		}
	}
}

// With K equal queues a class has the throughput N_c/(D(N+K-1)), and the approximations are exact too.
func TestBalancedNetwork(t *testing.T) {
	n := Network{[]int{50, 0, 20, 35}, slices.Repeat([]Station{queue(1, 0.5, 0.5, 0.5, 0.5)}, 20)}
	for _, solve := range []solver{Exact, Approximate} {
		got := solved(t, solve, n)
		for c, jobs := range n.Populations {
			near(t, "throughput", got.Throughputs[c], float64(jobs)/(0.5*(105+19)), 1e-10)
			near(t, "jobs", got.Stations[7].Jobs[c], float64(jobs)/20, 1e-10)
		}
	}
}

func TestStableUnderLoad(t *testing.T) {
	for name, n := range map[string]Network{
		"hundreds of servers": {[]int{1000}, []Station{queue(200, 200), queue(300, 301), queue(100, 97)}},
		"several classes":     {[]int{30, 25}, []Station{queue(16, 16, 3), queue(24, 5, 30), queue(1, 0.9, 0), delay(1, 2)}},
		"mixed":               {[]int{120}, []Station{loaded(queue(120, 50), 70), loaded(queue(40, 21), 20), loaded(queue(1, 0.5), 0.4)}},
		"far apart":           {[]int{8, 6}, []Station{queue(3, 1e-90, 1e70), queue(5, 3e-90, 1e60), queue(1, 1e-95, 1e70)}},
		"thrashing":           {[]int{150}, []Station{{Speeds: []float64{1, 2, 4, 8, 8, 8, 3, 0.7}, Demands: []float64{1}}, delay(100)}},
		"servers to spare":    {[]int{4}, []Station{loaded(queue(1e9, 2), 30), queue(1e9, 1), queue(2, 1)}},
	} {
		t.Run(name, func(t *testing.T) { same(t, solved(t, Exact, n), direct(n, 700), 1e-10) })
	}
}

// smallNetwork draws one whose open loads leave half of each station.
func smallNetwork(t *rapid.T) Network {
	n := Network{Populations: rapid.SliceOfN(rapid.IntRange(0, 3), 0, 3).Draw(t, "populations")}
	for k := range rapid.IntRange(1, 5).Draw(t, "stations") {
		var s Station
		switch rapid.IntRange(0, 3).Draw(t, "sort") {
		case 1:
			s.Servers = rapid.IntRange(2, 6).Draw(t, "servers")
		case 2:
			s.Speeds = rapid.SliceOfN(rapid.Float64Range(0.5, 3), 1, 5).Draw(t, "speeds")
		case 3:
			s.Delay = true
		}
		for range n.Populations {
			demand := rapid.Float64Range(0.05, 4).Draw(t, "demand")
			if k > 0 && rapid.IntRange(0, 3).Draw(t, "skip") == 0 {
				demand = 0
			}
			s.Demands = append(s.Demands, demand)
		}
		if top, _ := rateOf(s, 6); rapid.Bool().Draw(t, "open") {
			s.OpenLoad = top * rapid.Float64Range(0.01, 0.5).Draw(t, "load")
		}
		n.Stations = append(n.Stations, s)
	}
	return n
}

func TestExactEqualsTheProductForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := smallNetwork(t)
		same(t, solved(t, Exact, n), direct(n, 100), 1e-10)
	})
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		network Network
		want    Fault
	}{
		{Network{[]int{2}, []Station{delay(1), loaded(queue(3, 1), 3)}}, Fault{Saturated, 1, 3, 3}},
		{Network{[]int{2}, []Station{{Speeds: []float64{5, 1}, Demands: []float64{1}, OpenLoad: 2}}}, Fault{Saturated, 0, 2, 1}},
		{Network{[]int{0, 2}, []Station{queue(1, 0, 0)}}, Fault{Cause: NoDemand, Index: 1}},
		{Network{[]int{2}, []Station{loaded(queue(1e9, 1), 9e8)}}, Fault{Cause: TooManyServers}},
	} {
		for _, solve := range []solver{Exact, Approximate} {
			_, err := solve(context.Background(), c.network, nil)
			if got, ok := errors.AsType[*Fault](err); !ok || *got != c.want {
				t.Errorf("got %v, want %+v", err, c.want)
			}
		}
	}
	huge := Network{[]int{math.MaxInt, math.MaxInt}, []Station{queue(1, 1, 1), queue(2, 1, 2)}}
	if _, err := Exact(context.Background(), huge, nil); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v for populations without end", err)
	}
}

func TestProgressAndCancel(t *testing.T) {
	for _, servers := range []int{1, 8} {
		ctx, cancel := context.WithCancel(context.Background())
		reached := 0.0
		_, err := Exact(ctx, Network{[]int{90, 90, 90}, []Station{queue(servers, 1, 2, 3), queue(1, 3, 2, 1)}}, func(done float64) {
			if reached = done; done > 0 {
				cancel()
			}
		})
		cancel()
		if !errors.Is(err, context.Canceled) || reached <= 0 || reached >= 1 {
			t.Errorf("with %d servers it ended at %v with %v", servers, reached, err)
		}
	}
}

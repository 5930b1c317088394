package network

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/kind"
)

func TestJacksonReference(t *testing.T) {
	s := solveNetwork(t, networkCase(t, "jackson"), "")
	wantValues(t, s, 2e-6, map[string]float64{
		"Q1.throughput": 1.304094, "Q2.throughput": 1.152047, "Q3.throughput": 0.736842,
		"Q1.jobs": 0.352848, "Q2.jobs": 0.404517, "Q3.jobs": 0.325581, "empty": 0.397025,
		"throughput": 1.5, "response": (0.352848 + 0.404517 + 0.325581) / 1.5,
	})
	if !s.Exact || s.Method != productForm || len(s.Facts) != 1 || s.Facts[0].Text != "Q2" {
		t.Errorf("exact %v by %s, with the facts %v", s.Exact, s.Method, s.Facts)
	}
	want := map[kind.Element]string{
		"station:Q2": "28.8% busy, 0.4045 jobs, bottleneck", "route:0": "λ = 0.652", "exit:Q3": "λ = 0.6632",
	}
	for _, mark := range s.Marks {
		if lines, ok := want[mark.Element]; ok && lines == strings.Join(mark.Lines, ", ") {
			delete(want, mark.Element)
		}
		if mark.Alarm != (mark.Element == "station:Q2") {
			t.Errorf("%+v has the wrong alarm", mark)
		}
	}
	if len(want) > 0 {
		t.Errorf("the marks %v lack %v", s.Marks, want)
	}
}

func TestTriggersReference(t *testing.T) {
	wantValues(t, solveNetwork(t, networkCase(t, "triggers"), ""), 3e-6, map[string]float64{
		"Q1.utilisation": 0.349044, "Q2.utilisation": 0.377390, "Q3.utilisation": 0.249778,
		"Q1.jobs": 0.536202, "Q2.jobs": 0.606142, "Q3.jobs": 0.332938, "empty": 0.304059,
		"Q1.loss": 0.3 * 1 / (5 + 1), "Q2.loss": 0.5 * 0.499556 / (4 + 0.499556),
	})
}

func TestSpeculativeKilling(t *testing.T) {
	text := networkCase(t, "speculative-killing")
	s := solveNetwork(t, text, "")
	wantValues(t, s, 1e-13, map[string]float64{
		"Q1.utilisation": 0.75, "Q2.jobs": 3, "empty": 0.0625, "Q1.throughput": 12, "Q1.loss": 9.0 / 21, "throughput": 24, "response": 6.0 / 42,
	})
	if formulas := s.Sections[1].Formulas; !slices.Contains(formulas, "Q1: f(n) = 0.25 · 0.75ⁿ") {
		t.Errorf("the formulas are %q", formulas)
	}
	// ρ (16 + 16 ρ) = load, up to the very edge.
	for _, load := range []float64{1e-9, 1, 31.9, 31.99999} {
		rho := load / 8 / (1 + math.Sqrt(1+load/4))
		wantValues(t, solveNetwork(t, strings.Replace(text, "load = 21", fmt.Sprint("load = ", load), 1), ""), 1e-13, map[string]float64{"Q2.utilisation": rho})
	}
	refuseNetwork(t, strings.Replace(text, "load = 21", "load = 32", 1), "", "Q1", "is unstable: its load is 1 ")
	refuseNetwork(t, strings.Replace(text, "load = 21", "load = 40", 1), "", "Q1", "load is 1.25", "rate 40", "remove 32", "Q2 at 1.25")
}

func TestSignalsInALongLoop(t *testing.T) {
	// A job leaves at the rate 1 after a service, and at the rate 1 by a signal; but it takes ten million services.
	wantValues(t, solveNetwork(t, `
stations = [{ name = "Q", service = "2^-23" }]
arrivals = [{ at = "Q", rate = 1 }, { at = "Q", rate = 1, signal = true }]
routes = [{ from = "Q", to = "Q", probability = "1 - 2^-23" }]`, ""), 1e-12, map[string]float64{"jobs": 1, "throughput": 0.5})
}

func TestSignalsFromOtherTypesOfStation(t *testing.T) {
	wantValues(t, solveNetwork(t, `
stations = [{ name = "Timer", policy = "delay", service = "constant(5)" }, { name = "Q", service = 1 }]
arrivals = [{ at = "Timer", rate = 3 }, { at = "Q", rate = 2 }]
routes = [{ from = "Timer", to = "Q", signal = true }]`, ""), 1e-13, map[string]float64{"Q.jobs": 1, "Timer.jobs": 15, "Q.loss": 0.75})
}

func oneStation(keys string, rate float64) string {
	return fmt.Sprintf("stations = [{ name = \"Q\", %s }]\narrivals = [{ at = \"Q\", rate = %v }]\n", keys, rate)
}

// erlangWait is the mean wait of M/M/c with a mean service of 1, by the recursion for Erlang's loss formula.
func erlangWait(servers int, load float64) float64 {
	b := 1.0
	for n := 1; n <= servers; n++ {
		b = load * b / (float64(n) + load*b)
	}
	c := float64(servers)
	return b / (1 - load/c*(1-b)) / (c - load)
}

func TestManyServers(t *testing.T) {
	for _, c := range []struct {
		servers int
		load    float64
	}{{1, 1e-9}, {1, 0.999}, {2, 1.5}, {10, 9}, {100, 10}, {5000, 4990}, {200_000, 199_000}} {
		wait := erlangWait(c.servers, c.load)
		wantValues(t, solveNetwork(t, oneStation(fmt.Sprint("service = 1, servers = ", c.servers), c.load), ""), 1e-10, map[string]float64{
			"Q.wait": wait, "Q.response": 1 + wait, "Q.utilisation": c.load / float64(c.servers),
		})
	}
	wantValues(t, solveNetwork(t, oneStation("service = 1, servers = 1000000", 2), ""), 1e-14, map[string]float64{"jobs": 2, "empty": math.Exp(-2)})
}

func TestStationTypes(t *testing.T) {
	for keys, want := range map[string]map[string]float64{
		`policy = "ps", service = "constant(0.5)"`:                 {"Q.jobs": 3, "Q.wait": 1.5, "empty": 0.25},
		`policy = "lcfs", service = "hyperexp(0.5, 0.1, 0.9)"`:     {"Q.jobs": 3, "Q.utilisation": 0.75},
		`policy = "delay", service = "uniform(1, 3)"`:              {"Q.jobs": 3, "Q.wait": 0, "empty": math.Exp(-3)},
		`service = "erlang(1, 0.5)"`:                               {"Q.jobs": 3},
		`service = 0`:                                              {"Q.jobs": 0, "Q.throughput": 1.5, "Q.response": 0, "empty": 1},
		`service = 1, speeds = [1, 2]`:                             {"Q.jobs": 24.0 / 7, "empty": 1.0 / 7, "Q.utilisation": 6.0 / 7},
		`service = 1, speeds = [3]`:                                {"Q.jobs": 1},
		`policy = "ps", servers = 2, service = "erlang(3, 1)"`:     {"Q.jobs": 24.0 / 7, "Q.utilisation": 0.75},
		`service = 0.5, capacity = 2`:                              {"Q.loss": 9.0 / 37, "Q.jobs": 30.0 / 37, "throughput": 42.0 / 37, "response": 30.0 / 42},
		`service = 2, servers = 2, capacity = 2, policy = "fcfs" `: {"Q.loss": 9.0 / 17, "Q.response": 2},
	} {
		t.Run(keys, func(t *testing.T) { wantValues(t, solveNetwork(t, oneStation(keys, 1.5), ""), 1e-13, want) })
	}
}

func TestOpenClassSwitching(t *testing.T) {
	// A job is served once as New and twice as Old on average: the load is 0.1 + 2 · 0.2.
	wantValues(t, solveNetwork(t, `
classes = [{ name = "New" }, { name = "Old" }]
stations = [{ name = "Q", policy = "ps", service = { New = 0.1, Old = "constant(0.2)" } }]
arrivals = [{ at = "Q", rate = 1, class = "New" }]
routes = [{ from = "Q", to = "Q", class = "New", becomes = "Old" }, { from = "Q", to = "Q", class = "Old", probability = 0.5 }]`, ""), 1e-14,
		map[string]float64{"jobs": 1, "throughput": 1, "Q.throughput": 3, "Q.New.jobs": 0.2, "Q.Old.response": 0.4, "Q.Old.utilisation": 0.4,
			"New.throughput": 1, "Old.throughput": 1, "New.response": 0.2, "Old.response": 0.8})
}

func TestOpenVisits(t *testing.T) {
	for _, visits := range []float64{0.25, 4} {
		wantValues(t, solveNetwork(t, fmt.Sprintf(`
stations = [{ name = "A", service = "0.25/%v", visits = %[1]v }, { name = "B", service = 1, visits = 0.125 }]
arrivals = [{ rate = 2 }]`, visits), ""), 1e-14, map[string]float64{"A.throughput": 2 * visits, "A.jobs": 1, "throughput": 2, "response": 2.0 / 3})
	}
}

func TestRareWayOut(t *testing.T) {
	wantValues(t, solveNetwork(t, oneStation(`service = "2^-41"`, 1)+`routes = [{ from = "Q", to = "Q", probability = "1 - 2^-40" }]`, ""), 1e-14,
		map[string]float64{"jobs": 1, "throughput": 1})
}

func TestStationWithoutJobs(t *testing.T) {
	s := solveNetwork(t, `
stations = [{ name = "Q", service = 0.5 }, { name = "Spare", capacity = 3 }]
arrivals = [{ at = "Q", rate = 1 }]`, "")
	wantValues(t, s, 1e-14, map[string]float64{"jobs": 1, "Spare.jobs": 0, "Spare.throughput": 0})
	if v, _ := s.Value("Spare.response"); !math.IsNaN(v.Value) || v.Note == "" {
		t.Errorf("the response is %+v", v)
	}
}

func TestBottleneckGoesByTopSpeed(t *testing.T) {
	s := solveNetwork(t, `
stations = [{ name = "Pool", service = 3, speeds = [1, 2, 3, 4, 5, 6] }, { name = "Disk", service = 0.7 }, { name = "Net", policy = "delay", service = 9 }]
arrivals = [{ at = "Pool", rate = 1 }]
routes = [{ from = "Pool", to = "Disk" }, { from = "Disk", to = "Net" }]`, "")
	if s.Facts[0].Text != "Disk" {
		t.Errorf("the bottleneck is %s", s.Facts[0].Text)
	}
}

// wideNetwork has the same flow through every station, since each of its routes follows a permutation of them.
// A quarter of the jobs leave after each service, so every station has a load of one half.
func wideNetwork(stations, routes int, isLocal bool) string {
	var text strings.Builder
	text.WriteString("stations = [\n")
	for s := range stations {
		fmt.Fprintf(&text, "{ name = \"Q%d\", service = 0.125 },\n", s)
	}
	text.WriteString("]\narrivals = [\n")
	for s := range stations {
		fmt.Fprintf(&text, "{ at = \"Q%d\", rate = 1 },\n", s)
	}
	text.WriteString("]\nroutes = [\n")
	random := rand.New(rand.NewPCG(1, 2))
	for i := range routes {
		for from, to := range random.Perm(stations) {
			if isLocal {
				to = (from + 1 + i) % stations
			}
			fmt.Fprintf(&text, "{ from = \"Q%d\", to = \"Q%d\", probability = %v },\n", from, to, 0.75/float64(routes))
		}
	}
	return text.String() + "]\n"
}

func TestThousandStations(t *testing.T) {
	wantValues(t, solveNetwork(t, wideNetwork(1000, 3, false), ""), 1e-12, map[string]float64{"jobs": 1000, "Q777.throughput": 4, "throughput": 1000})
}

func TestSignalsAlongALongLine(t *testing.T) {
	// Each station gets as many signals as it can serve jobs, and its trigger sends the job the way that service would.
	const length = 1500
	var stations, signals, routes strings.Builder
	for s := range length {
		fmt.Fprintf(&stations, `{ name = "Q%d", service = 1 },`, s)
		fmt.Fprintf(&signals, `{ at = "Q%d", rate = 1, signal = true },`, s)
		if s > 0 {
			fmt.Fprintf(&routes, `{ from = "Q%d", to = "Q%d" },`, s-1, s)
		}
	}
	text := fmt.Sprintf("stations = [%s]\narrivals = [%s { at = \"Q0\", rate = 1 }]\nroutes = [%s]\ntriggers = [%[3]s]", &stations, &signals, &routes)
	wantValues(t, solveNetwork(t, text, ""), 1e-11, map[string]float64{"jobs": length, "throughput": 0.5})
}

func BenchmarkThousandOpenStations(b *testing.B) {
	for name, text := range map[string]string{
		"local": wideNetwork(1000, 3, true), "random": wideNetwork(1000, 3, false), "dense": wideNetwork(1000, 400, true),
	} {
		b.Run("read/"+name, func(b *testing.B) {
			for b.Loop() {
				loadNetwork(b, text)
			}
		})
		b.Run("solve/"+name, func(b *testing.B) {
			m := loadNetwork(b, text)
			for b.Loop() {
				if _, err := m.Solve(context.Background(), kind.Request{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestRareTrapInALargeNetwork(t *testing.T) {
	// One job in 2⁷⁰ gets to Trap, and is served there 2⁴⁰ times.
	text := strings.Replace(wideNetwork(200, 3, false), "stations = [", `stations = [{ name = "Trap", service = "2^27" },`, 1)
	text = strings.Replace(text, "routes = [", `routes = [{ from = "Q5", to = "Trap", probability = "2^-70" }, { from = "Trap", to = "Trap", probability = "1 - 2^-40" },`, 1)
	wantValues(t, solveNetwork(t, text, ""), 1e-12, map[string]float64{"Trap.jobs": 1, "Q9.jobs": 1})
}

package network_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/engine/internal/translate/translatetest"
)

var randomRuns = flag.Int("runs", 16, "the number of random networks that are both run and solved")

// A networkSort is a family of random networks that some method can solve.
type networkSort int

const (
	finiteOpen networkSort = iota // every station has a capacity, and anything goes
	closedRoutes
	withSignals // a G-network
	mixedVisits // a BCMP network of an open and a closed class
	networkSorts
)

type networkDice struct {
	*rand.Rand
	strings.Builder
	sort              networkSort
	stations, classes int
}

func (d *networkDice) line(format string, args ...any) { fmt.Fprintf(d, format+"\n", args...) }

func (d *networkDice) oneOf(choices ...string) string { return choices[d.IntN(len(choices))] }

func randomRunnable(seed int) string {
	d := &networkDice{Rand: rand.New(rand.NewPCG(uint64(seed), 10)), sort: networkSort(seed) % networkSorts}
	d.stations, d.classes = 2+d.IntN(2), 1+d.IntN(2)
	switch d.sort {
	case withSignals:
		d.classes = 1
	case mixedVisits:
		d.classes = 2
	case finiteOpen:
		d.stations = 4 - d.classes
	}
	for c := range d.classes {
		d.line("[[classes]]\nname = \"C%d\"", c)
		if d.sort == closedRoutes || d.sort == mixedVisits && c == 0 {
			d.line("population = %d\nreference = \"S%d\"", 1+d.IntN(3-c), d.IntN(d.stations))
		} else {
			d.line("[[arrivals]]\nat = \"S0\"\nclass = \"C%d\"\nrate = 0.%d", c, 3+d.IntN(3))
		}
	}
	for s := range d.stations {
		d.station(s)
		if d.sort != mixedVisits {
			d.routes(s)
		}
	}
	return d.String()
}

func (d *networkDice) station(s int) {
	policy, shapes := d.oneOf("fcfs", "ps", "lcfs", "delay"), []string{"exp(%v)", "erlang(2, %v)", "hyperexp(0.5, 0.2, %v)"}
	switch d.sort {
	case withSignals:
		policy, shapes = d.oneOf("fcfs", "ps", "lcfs"), shapes[:1]
	case mixedVisits:
		policy, shapes = d.oneOf("ps", "lcfs", "delay"), append(shapes, "constant(%v)", "uniform(0, %v)")
	}
	d.line("[[stations]]\nname = \"S%d\"\npolicy = %q", s, policy)
	if policy != "delay" && d.sort != withSignals && (d.sort != mixedVisits || policy == "ps") {
		d.line("%s", d.oneOf("", "servers = 2", "speeds = [0.8, 1.5]"))
	}
	if d.sort == finiteOpen {
		d.line("capacity = %d", 2+d.IntN(2))
	}
	for c := range d.classes {
		mean := float64(3+d.IntN(5)) / 10
		if d.sort == finiteOpen {
			mean *= 3
		}
		d.line("service.C%d = %q", c, fmt.Sprintf(d.oneOf(shapes...), mean))
		if d.sort == mixedVisits {
			d.line("visits.C%d = %s", c, d.oneOf("0.25", "0.4", "1.5"))
		}
	}
}

func (d *networkDice) routes(s int) {
	route := func(to int, probability, more string) {
		d.line("[[routes]]\nfrom = \"S%d\"\nto = \"S%d\"\nprobability = %s\n%s", s, to, probability, more)
	}
	next := (s + 1) % d.stations
	for c := range d.classes {
		class := fmt.Sprintf("class = \"C%d\"", c)
		switching := fmt.Sprintf("%s\nbecomes = \"C%d\"", class, d.IntN(d.classes))
		if d.sort == closedRoutes {
			route(next, "0.7", class)
			route(s, "0.3", fmt.Sprintf("%s\nbecomes = \"C%d\"", class, (c+d.stations)%d.classes))
			continue
		}
		route(next, "0.4", switching)
		route(s, "0.1", class)
	}
	if d.sort == closedRoutes || d.sort == finiteOpen && d.IntN(3) == 0 {
		return
	}
	route(d.IntN(d.stations), "0.2", "signal = true")
	d.line("[[arrivals]]\nat = \"S%d\"\nrate = 0.3\nsignal = true", s)
	if d.IntN(2) == 0 {
		d.line("[[triggers]]\nfrom = \"S%d\"\nto = \"S%d\"\nprobability = 0.6", s, d.IntN(d.stations))
	}
}

func TestRunsAgreeWithTheSolversOnRandomNetworks(t *testing.T) {
	for seed := range *randomRuns {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text := randomRunnable(seed)
			model := translatetest.Load(t, "network", text)
			translatetest.CheckExport(t, model)
			if agreeing, all := agreesWithSolver(t, model, translatetest.Run(t, model, 1, 3_000_000)); 10*agreeing < 8*all {
				t.Errorf("only %d of %d results agree", agreeing, all)
			}
			if t.Failed() {
				t.Log(text)
			}
		})
	}
}

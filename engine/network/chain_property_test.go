package network

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// A recipe says what sort of random network to make.
type recipe struct {
	stations, closed, open int // at most so many stations, and so many classes of each sort
	jobs                   int // in a closed class, at most
	switches               bool
	phases                 bool // services need not be exponential
	signals                bool
	instants               bool // the first station may take no time
	isRigid                bool // no route is left to chance, so that jobs may be unable to overtake each other
	isFree                 bool // the stations need not meet the conditions for a product form
}

type dice struct{ *rand.Rand }

func (d dice) mean() float64 { return 0.5 + float64(d.IntN(16))/8 }

func (d dice) service(hasPhases bool) string {
	switch sort := d.IntN(4); {
	case hasPhases && sort == 0:
		return fmt.Sprintf(`"erlang(2, %v)"`, d.mean())
	case hasPhases && sort == 1:
		return fmt.Sprintf(`"hyperexp(0.3, %v, %v)"`, d.mean(), d.mean())
	}
	return fmt.Sprint(d.mean())
}

func (d dice) station(r recipe, index int, classes []string) string {
	ordered := []policy{fcfs, fcfs, lcfs}
	policy, size, sort := policy(d.IntN(4)), "", d.IntN(3)
	isPlain := r.signals && (!r.isFree || d.IntN(2) == 0)
	switch {
	case isPlain:
		policy %= delay
	case r.isRigid && d.IntN(4) > 0:
		policy, sort = ordered[d.IntN(3)], 2
	case policy == delay:
	case sort == 0:
		size = fmt.Sprintf(", servers = %d", 2+d.IntN(2))
	case sort == 1:
		size = fmt.Sprintf(", speeds = [%v, %v, %v]", d.mean(), d.mean(), d.mean())
	}
	draw := func(hasPhases bool) string {
		if r.instants && index == 0 && d.IntN(2) == 0 {
			return "0"
		}
		return d.service(hasPhases)
	}
	service := draw(false)
	isSymmetric := policy == ps || policy == delay || policy == lcfs && sort != 0
	if !isPlain && (isSymmetric || r.isFree && d.IntN(3) > 0) {
		var times []string
		for _, c := range classes {
			times = append(times, c+" = "+draw(r.phases))
		}
		service = "{" + strings.Join(times, ", ") + "}"
	}
	return fmt.Sprintf(`{name = "S%d", policy = "%s", service = %s%s}`, index, policy, service, size)
}

// randomNetwork writes a sound model. Each class has a ring through some stations, and other routes by chance.
func randomNetwork(r recipe, seed uint64) string {
	d := dice{rand.New(rand.NewPCG(seed, 10))}
	n := 2 + d.IntN(r.stations-1)
	var names, classes, stations, arrivals, routes, triggers []string
	for c := range r.closed + r.open {
		names = append(names, fmt.Sprint("C", c))
	}
	for s := range n {
		stations = append(stations, d.station(r, s, names))
		if r.signals && d.IntN(2) == 0 {
			arrivals = append(arrivals, fmt.Sprintf(`{at = "S%d", rate = %v, signal = true}`, s, d.mean()/2))
		}
		for range d.IntN(3) {
			if r.signals {
				triggers = append(triggers, fmt.Sprintf(`{from = "S%d", to = "S%d", probability = %v}`, s, d.IntN(n), float64(1+d.IntN(2))/4))
			}
		}
	}
	for c, name := range names {
		ring, isClosed := d.Perm(n), c < r.closed
		if !r.switches && !r.signals {
			ring = ring[:2+d.IntN(n-1)]
		}
		kin := names[r.closed:]
		if isClosed {
			kin = names[:r.closed]
			classes = append(classes, fmt.Sprintf(`{name = %q, population = %d, reference = "S%d"}`, name, 1+d.IntN(r.jobs), ring[0]))
		} else {
			classes = append(classes, fmt.Sprintf(`{name = %q}`, name))
			arrivals = append(arrivals, fmt.Sprintf(`{at = "S%d", rate = %v, class = %q}`, ring[0], d.mean(), name))
		}
		for i, from := range ring {
			left := 8
			route := func(to, eighths int, more string) {
				left -= eighths
				routes = append(routes, fmt.Sprintf(`{from = "S%d", to = "S%d", class = %q, probability = "%d/8"%s}`, from, to, name, eighths, more))
			}
			if next := ring[(i+1)%len(ring)]; r.isRigid && r.switches && next == 0 {
				route(next, left, fmt.Sprintf(", becomes = %q", kin[(c+1)%len(kin)]))
				continue
			} else if r.isRigid {
				route(next, left, "")
				continue
			}
			if !isClosed {
				left -= 1 + d.IntN(2)
			}
			if d.IntN(2) == 0 {
				route(ring[d.IntN(len(ring))], 1+d.IntN(2), "")
			}
			if r.switches && (i == 0 || d.IntN(2) == 0) {
				route(d.IntN(n), 1+d.IntN(2), fmt.Sprintf(", becomes = %q", kin[(c+1)%len(kin)]))
			}
			if r.signals && d.IntN(2) == 0 {
				route(d.IntN(n), 1, ", signal = true")
			}
			route(ring[(i+1)%len(ring)], left, "")
		}
	}
	var text strings.Builder
	text.WriteString("kind = \"network\"\n")
	for i, list := range [][]string{classes, stations, arrivals, routes, triggers} {
		fmt.Fprintf(&text, "%s = [\n%s]\n", []string{"classes", "stations", "arrivals", "routes", "triggers"}[i], strings.Join(list, ",\n"))
	}
	return text.String()
}

// isRefused reports whether the method product-form turns a network down, which it must do with a place and a mark.
func isRefused(t *testing.T, m *model, r recipe, text string) bool {
	t.Helper()
	if m.checkProductForm() == nil {
		return false
	}
	_, err := m.Solve(t.Context(), kind.Request{Method: productForm, MaxStates: 1e6})
	if refusal, ok := errors.AsType[*kind.Refusal](err); !ok || len(refusal.Marks) == 0 || !r.isFree && !strings.Contains(refusal.Reason, "all its time at") {
		t.Fatalf("got the error %v for\n%s", err, text)
	}
	return true
}

// forRandomNetworks gives each network of some recipes to a check, unless product-form refuses it.
func forRandomNetworks(t *testing.T, recipes map[string]recipe, count int, check func(*testing.T, *model) error) {
	for name, r := range recipes {
		t.Run(name, func(t *testing.T) {
			answered, refused := 0, 0
			for seed := uint64(0); answered < count; seed++ {
				text := randomNetwork(r, seed)
				m := loadNetwork(t, text)
				if isRefused(t, m, r, text) {
					refused++
					continue
				}
				answered++
				if err := check(t, m); err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, text)
				}
			}
			if r.isFree && refused == 0 {
				t.Error("no network was outside the conditions")
			}
		})
	}
}

func TestClosedProductFormsEqualTheChain(t *testing.T) {
	forRandomNetworks(t, map[string]recipe{
		"one class":          {stations: 4, closed: 1, jobs: 9},
		"phases":             {stations: 3, closed: 1, jobs: 4, phases: true},
		"two classes":        {stations: 3, closed: 2, jobs: 3},
		"three classes":      {stations: 3, closed: 3, jobs: 1, phases: true},
		"switching":          {stations: 3, closed: 2, jobs: 2, switches: true, phases: true},
		"no time":            {stations: 3, closed: 2, jobs: 2, instants: true, isFree: true},
		"rigid, no time":     {stations: 3, closed: 3, jobs: 1, isRigid: true, instants: true},
		"rigid":              {stations: 3, closed: 3, jobs: 2, isRigid: true},
		"rigid, switching":   {stations: 3, closed: 2, jobs: 2, isRigid: true, switches: true},
		"any station":        {stations: 3, closed: 2, jobs: 2, phases: true, isFree: true},
		"any, and switching": {stations: 3, closed: 2, jobs: 2, switches: true, isFree: true},
	}, 40, func(t *testing.T, m *model) error {
		want, err := m.Solve(t.Context(), kind.Request{Method: byChain, MaxStates: 1e6})
		if err != nil {
			return err
		}
		if least := m.leastStates(); least > float64(want.States) {
			return fmt.Errorf("the chain has %d states, but was counted as at least %v", want.States, least)
		}
		for _, method := range []string{productForm, exactMVA} {
			got, err := m.Solve(t.Context(), kind.Request{Method: method, MaxStates: 1e6})
			if err != nil {
				return err
			}
			for _, w := range want.Values {
				g, ok := got.Value(w.Name)
				if !ok || math.IsNaN(g.Value) != math.IsNaN(w.Value) || math.Abs(g.Value-w.Value) > 1e-9*w.Value+1e-12 {
					return fmt.Errorf("%s is %v by %s, and %v by the chain", w.Name, g.Value, method, w.Value)
				}
			}
		}
		return nil
	})
}

func (m *model) openJobs(p placement) (jobs int) {
	for _, c := range p {
		if !m.classes[c.class].isClosed {
			jobs += c.jobs
		}
	}
	return jobs
}

// solveCutOff solves the chain of the states with at most so many open jobs. It also gives the probability of that many.
func solveCutOff(t *testing.T, m *model, most int) (solved *measures, edge float64) {
	t.Helper()
	v := &mover{model: m}
	c, keys, err := chain.Reach(t.Context(), string(m.encode(nil, m.firstPlacement())), func(key string, to func(string, float64)) {
		v.to = func(next string, rate float64) {
			if m.openJobs(m.decode(nil, next)) <= most {
				to(next, rate)
			}
		}
		v.leave(m.decode(nil, key), 1)
	}, 1e6, nil)
	if err != nil {
		t.Fatal(err)
	}
	e, err := c.Solve(t.Context(), nil, chain.Options{})
	if err != nil || len(e.Classes) != 1 {
		t.Fatal(len(e.Classes), err)
	}
	for state, p := range e.Distribution() {
		if m.openJobs(m.decode(nil, keys[state])) == most {
			edge += p
		}
	}
	if solved, err = (&networkChain{m, c, keys}).measure(t.Context(), e.Classes[0]); err != nil {
		t.Fatal(err)
	}
	return solved, edge
}

// lighten lowers the arrival rates until the product form has at most so many open jobs on average, and returns it.
func lighten(t *testing.T, m *model, most float64) (*measures, error) {
	for range 100 {
		solved, err := m.solveProductForm(t.Context(), kind.Request{Progress: func(kind.Progress) {}, MaxStates: 1e6}, &kind.Solution{})
		if err == nil {
			jobs := 0.0
			for i, at := range solved.at {
				if m.nodes[i].chain == none {
					jobs += at.jobs
				}
			}
			if jobs <= most {
				return solved, nil
			}
		} else if !strings.Contains(err.Error(), "unstable") {
			return nil, err
		}
		for i := range m.arrivals {
			if !m.arrivals[i].isSignal {
				m.arrivals[i].rate *= 0.7
			}
		}
	}
	return nil, errors.New("no load is light enough")
}

// equalsCutOffChain compares at a light load. The chain lacks the states beyond its edge. Their probability falls
// geometrically and is less than that of the edge, so twice the edge times the jobs there bounds what they add to a mean.
func equalsCutOffChain(meanJobs float64, mostJobs int) func(*testing.T, *model) error {
	return func(t *testing.T, m *model) error {
		got, err := lighten(t, m, meanJobs)
		if err != nil {
			return err
		}
		want, edge := solveCutOff(t, m, mostJobs)
		tolerance := 1e-11 + 2*float64(mostJobs)*edge
		if tolerance > 1e-2*meanJobs*meanJobs {
			return fmt.Errorf("a tolerance of %g could hide an error in the queueing", tolerance)
		}
		compare := func(name string, g, w float64) {
			if !(math.Abs(g-w) <= tolerance) {
				err = errors.Join(err, fmt.Errorf("%s is %v by product form, and %v ± %.1g by the chain", name, g, w, tolerance))
			}
		}
		if m.isOpen() {
			compare("empty", got.empty, want.empty)
		}
		for i, w := range want.at {
			g, name := got.at[i], fmt.Sprintf("S%d.C%d.", m.stationOf(i), m.classOf(i))
			compare(name+"jobs", g.jobs, w.jobs)
			compare(name+"busy", g.busy, w.busy)
			compare(name+"queued", g.queued(), w.queued())
			compare(name+"throughput", g.throughput, w.throughput)
			compare(name+"destroyed", g.destroyed, w.destroyed)
			compare(name+"moved", g.moved, w.moved)
		}
		return err
	}
}

func TestJacksonAndGNetworksEqualTheChain(t *testing.T) {
	forRandomNetworks(t, map[string]recipe{
		"Jackson":   {stations: 3, open: 1},
		"G-network": {stations: 3, open: 1, signals: true},
	}, 25, equalsCutOffChain(0.6, 18))
}

func TestOpenAndMixedBCMPNetworksEqualTheChain(t *testing.T) {
	forRandomNetworks(t, map[string]recipe{
		"phases":               {stations: 2, open: 1, phases: true},
		"two classes":          {stations: 2, open: 2},
		"switching":            {stations: 2, open: 2, switches: true},
		"no time":              {stations: 2, open: 1, signals: true, instants: true},
		"mixed":                {stations: 2, open: 1, closed: 1, jobs: 2},
		"any station":          {stations: 2, open: 1, phases: true, isFree: true},
		"any station, signals": {stations: 2, open: 1, phases: true, signals: true, isFree: true},
	}, 12, equalsCutOffChain(0.1, 7))
}

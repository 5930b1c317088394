package pefsm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/dense"
)

func betaWays(t testing.TB, m *model) []waysTo {
	t.Helper()
	ways, err := m.firstPassages(t.Context(), corrected, betaMeasures(t, m, corrected))
	if err != nil {
		t.Fatal(err)
	}
	return ways
}

// passagesByChain takes the time until the chain enters the target as a phase-type distribution.
func passagesByChain(t *testing.T, m *model, most, target int) passages {
	c, places := betaChain(t, m, most)
	solved, err := c.Solve(t.Context(), nil, chain.Options{})
	if err != nil {
		t.Fatal(err)
	}
	index := map[betaPlace]int{}
	for i, p := range places {
		index[p] = i
	}
	n := len(places)
	leaving := mat.NewDense(n, n, nil) // minus the generator, without the ways into the target
	starts := mat.NewDense(len(m.states), n, nil)
	for i, p := range places {
		add := func(to *mat.Dense, row int, rate float64) func(betaPlace, float64) {
			return func(next betaPlace, share float64) { to.Set(row, index[next], to.At(row, index[next])+rate*share) }
		}
		move := func(state, messages int, rate float64) { betaEnter(m, state, messages, add(leaving, i, -rate)) }
		if p.messages < most {
			add(leaving, i, m.arrivalRate)(p, 1)
		}
		if p.messages == 0 {
			move(p.at, 1, m.arrivalRate)
			continue
		} else if p.messages < most {
			add(leaving, i, -m.arrivalRate)(betaPlace{p.messages + 1, p.at}, 1)
		}
		e := m.transitions[p.at]
		add(leaving, i, 1/e.service.Mean)(p, 1)
		if e.to != target {
			move(e.to, p.messages-1, 1/e.service.Mean)
		}
		betaEnter(m, e.to, p.messages-1, add(starts, e.to, solved.Distribution()[i]/e.service.Mean))
	}
	normaliseRows(starts)
	var factors mat.LU
	factors.Factorize(leaving)
	var mean, square mat.VecDense
	if err := factors.SolveVecTo(&mean, false, mat.NewVecDense(n, slices.Repeat([]float64{1}, n))); err != nil {
		t.Fatal(err)
	} else if err := factors.SolveVecTo(&square, false, &mean); err != nil {
		t.Fatal(err)
	}
	square.ScaleVec(2, &square)
	return passages{dense.Product(starts, &mean).RawMatrix().Data, dense.Product(starts, &square).RawMatrix().Data}
}

func TestBetaPassagesEqualTheChains(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	machines := []*model{betaAt(t, 0.3, betaTwoModes(0.8, "exp(0.2)", "exp(1.5)")...)}
	for _, load := range []float64{0.001, 0.2, 0.4} {
		machines = append(machines, betaAt(t, load, betaRandom(random, 3, 1, "exp(%v)")...))
	}
	for i, m := range machines {
		for _, ways := range betaWays(t, m) {
			want := passagesByChain(t, m, 70, ways.target)
			betaExpect(t, fmt.Sprint("machine ", i, ": mean to ", ways.target), 1e-8, ways.mean, want.mean...)
			betaExpect(t, fmt.Sprint("machine ", i, ": square to ", ways.target), 1e-8, ways.square, want.square...)
		}
	}
}

// The departures of an M/M/1 queue are a Poisson stream, so the time between those that a coin picks is exponential.
func TestBetaPassagesOfAnMM1Queue(t *testing.T) {
	for _, load := range []float64{1e-9, 0.5, 0.95, 0.999} {
		for _, chance := range []float64{0.3, 1e-3, 1e-10} {
			m := betaAt(t, load, betaEdge(0, 0, 1-chance, "exp(1)"), betaEdge(0, 1, chance, "exp(1)"), betaEdge(1, 0, 1-chance, "exp(1)"), betaEdge(1, 1, chance, "exp(1)"))
			mean, ways := 1/(load*chance), betaWays(t, m)[1]
			betaExpect(t, fmt.Sprint("mean at ", load, chance), 1e-8, ways.mean, mean, mean)
			betaExpect(t, fmt.Sprint("square at ", load, chance), 1e-8, ways.square, 2*mean*mean, 2*mean*mean)
		}
	}
}

// Lindley's recursion, simulated, covers the services that are not exponential.
func TestBetaPassagesEqualASimulation(t *testing.T) {
	m := betaAt(t, 0.7, betaEdge(0, 1, 0.7, "1"), betaEdge(0, 0, 0.3, "uniform(0, 1)"), betaEdge(1, 2, 0.4, "5"), betaEdge(1, 0, 0.6, "0"), betaEdge(2, 0, 1, "uniform(1, 4)"))
	random := rand.New(rand.NewPCG(5, 6))
	const target = 2
	var count, open, sum, sumOfSquares [3]float64 // of all passages from a state, and of those under way, with their times so far
	var mean, square [3]float64
	now, arrival, state := 0.0, 0.0, 0
	for range 2_000_000 {
		open[state]++
		arrival += random.ExpFloat64() / m.arrivalRate
		exits := m.states[state].exits
		e := m.transitions[exits[0]]
		if random.Float64() >= e.probability {
			e = m.transitions[exits[1]]
		}
		took := max(0, arrival-now) + e.service.Mean + (e.service.High-e.service.Low)*(random.Float64()-0.5)
		now, state = now+took, e.to
		for s := range open {
			sumOfSquares[s] += 2*took*sum[s] + took*took*open[s]
			sum[s] += took * open[s]
			if state == target {
				count[s], mean[s], square[s] = count[s]+open[s], mean[s]+sum[s], square[s]+sumOfSquares[s]
				open[s], sum[s], sumOfSquares[s] = 0, 0, 0
			}
		}
	}
	for s := range count {
		mean[s], square[s] = mean[s]/count[s], square[s]/count[s]
	}
	ways := betaWays(t, m)[target]
	betaExpect(t, "mean", 0.005, ways.mean, mean[:]...)
	betaExpect(t, "square", 0.01, ways.square, square[:]...)
}

func TestBetaPassagesWithoutServiceAreSumsOfGaps(t *testing.T) {
	text := "arrivalRate = 2\ntransitions = [\n" + betaEdge(0, 1, 1, "0") + betaEdge(1, 2, 1, "0") + betaEdge(2, 0, 1, "0") + "]"
	expectValues(t, solveText(t, text, corrected), 1e-12, map[string]float64{
		"S0.firstPassage.S2": 1, "S0.firstPassageSquare.S2": 1.5, "S1.firstPassageSquare.S1": 3,
	})
}

func TestBetaPassagesBeyondTheLimitAreUnknown(t *testing.T) {
	var edges []string
	for s := range maxBetaStates + 1 {
		edges = append(edges, betaEdge(s, (s+1)%(maxBetaStates+1), 1, "0.5"))
	}
	s := solveText(t, "arrivalRate = 1\ntransitions = [\n"+strings.Join(edges, "")+"]", corrected)
	expectValues(t, s, 1e-9, map[string]float64{"S0.firstPassage.S0": 501, "S500.firstPassage.S0": 1})
	if v, _ := s.Value("S1.firstPassage.S0"); !math.IsNaN(v.Value) || v.Note != unsettledNote {
		t.Errorf("got %+v", v)
	}
}

func TestBetaPassagesOfRandomMachinesAreKnown(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, size := range []int{2, 5, 12, 30} {
		for _, load := range []float64{1e-6, 0.6, 0.99} {
			m := betaAt(t, load, betaRandom(random, size, 2, "%v", "exp(%v)", "erlang(3, %v)", "uniform(0, %v)")...)
			for _, ways := range betaWays(t, m) {
				for s, mean := range ways.mean {
					if !(ways.square[s] >= mean*mean) {
						t.Errorf("%d states at %v, from %d to %d: moments %v and %v", size, load, s, ways.target, mean, ways.square[s])
					}
				}
			}
		}
	}
}

func BenchmarkBetaPassages(b *testing.B) {
	for _, size := range []int{20, 60, 120, 200, 400} {
		m := betaAt(b, 0.9, betaRandom(rand.New(rand.NewPCG(7, 8)), size, 2, "%v", "exp(%v)", "erlang(3, %v)")...)
		x := betaMeasures(b, m, corrected)
		b.Run(fmt.Sprint("states=", size), func(b *testing.B) {
			for b.Loop() {
				ways, err := m.firstPassages(b.Context(), corrected, x)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(ways[0].mean[1], "mean")
				b.ReportMetric(ways[0].square[1], "square")
			}
		})
	}
}

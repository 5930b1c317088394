package agents_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/kind"
)

// A sketch is a small model that solves itself by brute force, with none of the package's code and no lumping.
type sketch struct {
	*rand.Rand
	starts    []int // by agent
	arcs      []sketchArc
	rings     []sketchRing
	blocksAll []bool // by section
}

type sketchArc struct {
	agent, from, to int
	rate            float64 // 0 if it is passive
	label           string
}

type sketchRing struct {
	means    []float64
	sections []uint // by phase: a bit for each
	copies   int
}

func (k *sketch) rate() float64 { return float64(1+k.IntN(12)) / 4 }

func (k *sketch) arc(agent, from, to int, rate float64, label ...any) {
	k.arcs = append(k.arcs, sketchArc{agent, from, to, rate, fmt.Sprint(label...)})
}

// queues makes a closed network with random routes. One in four has too little room, which blocks.
func (k *sketch) queues() {
	n, jobs := 2+k.IntN(3), 1+k.IntN(3)
	k.starts = make([]int, n)
	if k.starts[0] = jobs; k.IntN(4) == 0 {
		k.starts[1] = 1
	}
	for from := range n {
		for to := range n {
			if to == (from+1)%n || to != from && k.IntN(3) == 0 {
				rate := k.rate()
				for s := range jobs {
					k.arc(from, s+1, s, rate, "q", from, "_", to)
					k.arc(to, s, s+1, 0, "q", from, "_", to)
				}
			}
		}
	}
}

// guarded makes reversible agents, in which some pairs of arcs need leave from another agent.
func (k *sketch) guarded() {
	const size = 3
	k.starts = make([]int, 2+k.IntN(2))
	for a := range k.starts {
		for s := 1; s < size; s++ {
			other, guard, allowed := k.IntN(s), k.IntN(len(k.starts)), 1+k.IntN(1<<size-1)
			for i, ends := range [][2]int{{s, other}, {other, s}} {
				if guard == a {
					k.arc(a, ends[0], ends[1], k.rate())
					continue
				}
				k.arc(a, ends[0], ends[1], k.rate(), "g", a, "_", s, "_", i)
				for g := range size {
					if allowed>>g&1 == 1 {
						k.arc(guard, g, g, 0, "g", a, "_", s, "_", i)
					}
				}
			}
		}
	}
}

// pushers makes agents in the case of RCAT: a label permutes its active agent's states, and its passive agent always follows.
// Where the passive arcs and the local ones permute too, the equilibrium is uniform and the reversed rates are constant.
func (k *sketch) pushers() {
	k.starts = make([]int, 2+k.IntN(2))
	size := 2 + k.IntN(2)
	permute := func(agent int, rate float64, label ...any) {
		for from, to := range k.Perm(size) {
			k.arc(agent, from, to, rate, label...)
		}
	}
	last := len(k.starts) - 1
	for a := range last {
		for range k.IntN(3) {
			permute(a, k.rate())
		}
		permute(a, k.rate(), "p", a)
		permute(a+1+k.IntN(last-a), 0, "p", a)
		permute(a, k.rate(), "r", a)
		for s := range size {
			for range 1 + k.IntN(2) {
				k.arc(last, s, k.IntN(size), 0, "r", a)
			}
		}
	}
}

// tangle makes anything, with transient states, deadlocks and several recurrent classes.
func (k *sketch) tangle() {
	k.starts = make([]int, 2+k.IntN(2))
	size := 2 + k.IntN(2)
	for a := range k.starts {
		for range 1 + k.IntN(4) {
			k.arc(a, k.IntN(size), k.IntN(size), k.rate())
		}
	}
	for l := range 1 + k.IntN(3) {
		pair := k.Perm(len(k.starts))
		for range 1 + k.IntN(2) {
			k.arc(pair[0], k.IntN(size), k.IntN(size), k.rate(), "l", l)
		}
		for range 1 + k.IntN(4) {
			k.arc(pair[1], k.IntN(size), k.IntN(size), 0, "l", l)
		}
	}
}

// critical makes up to three copies of rings, with sections of both sorts.
func (k *sketch) critical() {
	k.blocksAll = []bool{k.IntN(4) > 0, k.IntN(2) > 0}
	for left := 1 + k.IntN(3); left > 0; {
		r := sketchRing{copies: 1 + k.IntN(left)}
		for range 1 + k.IntN(4) {
			r.means, r.sections = append(r.means, k.rate()), append(r.sections, uint(k.IntN(4)))
		}
		r.sections[k.IntN(len(r.means))] = 0
		k.rings, left = append(k.rings, r), left-r.copies
	}
}

func (k *sketch) text() string {
	var agents, arcs, rings, sections []string
	for a, start := range k.starts {
		agents = append(agents, fmt.Sprintf(`{ name = "A%d", states = [0, 1, 2, 3], initial = %d }`, a, start))
	}
	for _, a := range k.arcs {
		rate := "-"
		if a.rate > 0 {
			rate = fmt.Sprint(a.rate)
		}
		arcs = append(arcs, fmt.Sprintf("A%d %d %d %s %s", a.agent, a.from, a.to, rate, a.label))
	}
	for s, all := range k.blocksAll {
		sections = append(sections, fmt.Sprintf(`{ name = "S%d", blocks = %q }`, s, map[bool]string{true: "all", false: "entry"}[all]))
	}
	for i, r := range k.rings {
		var phases [2][]int
		for p, bits := range r.sections {
			for s := range phases {
				if bits>>s&1 == 1 {
					phases[s] = append(phases[s], p+1)
				}
			}
		}
		list := func(numbers any) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }
		rings = append(rings, fmt.Sprintf(`{ name = "R%d", copies = %d, means = %s, critical = { S0 = %s, S1 = %s } }`, i, r.copies, list(r.means), list(phases[0]), list(phases[1])))
	}
	return fmt.Sprintf("agents = [%s]\nrings = [%s]\nsections = [%s]\n%s", strings.Join(agents, ", "), strings.Join(rings, ", "), strings.Join(sections, ", "), shorthand(arcs...))
}

// A spot has the state of each agent, or the phase of each copy.
type spot [4]int

// agentsAt gives the moves from a state, and returns what each result earns there.
func (k *sketch) agentsAt(s spot, to func(spot, float64)) map[string]float64 {
	earns := map[string]float64{}
	for a := range k.starts {
		earns[fmt.Sprintf("A%d.%d.probability", a, s[a])] = 1
	}
	for _, a := range k.arcs {
		if a.from != s[a.agent] || a.rate == 0 {
			continue
		}
		next := s
		if next[a.agent] = a.to; a.label == "" {
			to(next, a.rate)
		}
		partners := slices.DeleteFunc(slices.Clone(k.arcs), func(b sketchArc) bool { return b.rate > 0 || b.label != a.label || b.from != s[b.agent] })
		for _, b := range partners {
			next[b.agent] = b.to
			to(next, a.rate/float64(len(partners)))
			earns[a.label+".throughput"] += a.rate / float64(len(partners))
		}
	}
	return earns
}

func (k *sketch) copies() (ringOf []int) {
	for i, r := range k.rings {
		ringOf = append(ringOf, slices.Repeat([]int{i}, r.copies)...)
	}
	return ringOf
}

func (k *sketch) ringsAt(s spot, to func(spot, float64)) map[string]float64 {
	earns, ringOf := map[string]float64{}, k.copies()
	for c, i := range ringOf {
		r, next := k.rings[i], s
		next[c] = (s[c] + 1) % len(r.means)
		var others uint
		for d, j := range ringOf {
			if d != c {
				others |= k.rings[j].sections[s[d]]
			}
		}
		earns[fmt.Sprintf("R%d.%d.probability", i, s[c]+1)] += 1 / float64(r.copies)
		own, rate := r.sections[s[c]], 1/r.means[s[c]]
		if own != 0 {
			earns["critical"], earns[fmt.Sprintf("R%d.critical", i)] = 1, 1
		}
		if others&1 != 0 && k.blocksAll[0] || others&2 != 0 && k.blocksAll[1] || others&r.sections[next[c]]&^own != 0 {
			continue
		}
		if to(next, rate); next[c] == 0 {
			earns[fmt.Sprintf("R%d.lapRate", i)] += rate
		}
		if own|others == 0 && r.sections[next[c]] != 0 {
			earns["entries"] += rate
		}
	}
	return earns
}

// bruteForce raises the matrix of the uniformised chain to the power 2^36.
func (k *sketch) bruteForce() map[string]float64 {
	var start spot
	at := k.agentsAt
	copy(start[:], k.starts)
	for c, i := range k.copies() {
		at, start[c] = k.ringsAt, slices.Index(k.rings[i].sections, 0)
	}
	const most, fastest = 64, 100
	states, all := []spot{start}, mat.NewDense(most, most, nil)
	var earnings []map[string]float64
	for i := 0; i < len(states); i++ {
		earnings = append(earnings, at(states[i], func(s spot, rate float64) {
			if !slices.Contains(states, s) {
				states = append(states, s)
			}
			all.RawRowView(i)[slices.Index(states, s)] += rate / fastest
		}))
		all.RawRowView(i)[i] += 1 - floats.Sum(all.RawRowView(i))
	}
	p := mat.DenseCopyOf(all.Slice(0, len(states), 0, len(states)))
	for range 36 {
		p.Mul(p, p)
		for i := range states {
			floats.Scale(1/floats.Sum(p.RawRowView(i)), p.RawRowView(i))
		}
	}
	results := map[string]float64{}
	for i, earns := range earnings {
		for name, x := range earns {
			results[name] += p.At(0, i) * x
		}
	}
	results["blockedPeriod"] = results["critical"] / results["entries"]
	return results
}

func TestSolutionsEqualBruteForce(t *testing.T) {
	const models = 200
	for _, family := range []struct {
		name            string
		draw            func(*sketch)
		products, cheap int // the least numbers of product forms, and of those without joint states
	}{
		{"queues", (*sketch).queues, 120, 0},
		{"guarded", (*sketch).guarded, 60, 0},
		{"pushers", (*sketch).pushers, 100, 50},
		{"tangle", (*sketch).tangle, 10, 0},
		{"critical", (*sketch).critical, 100, 100},
	} {
		t.Run(family.name, func(t *testing.T) {
			answers := map[int]int{}
			for seed := range uint64(models) {
				k := &sketch{Rand: rand.New(rand.NewPCG(seed, 10))}
				family.draw(k)
				text, want := k.text(), k.bruteForce()
				for i, r := range []kind.Request{byChain, byProduct, unlisted} {
					s, _ := attempt(t, text, r)
					if s == nil {
						continue
					}
					answers[i]++
					for _, v := range s.Values {
						isComparable := !strings.HasSuffix(v.Name, ".rate") && (v.Name != "blockedPeriod" || v.Note == "" && s.Classes == nil)
						if isComparable && !(math.Abs(v.Value-want[v.Name]) <= 1e-10*max(1, v.Value)) {
							t.Fatalf("seed %d, %+v: %s is %v, want %v\n%s", seed, r, v.Name, v.Value, want[v.Name], text)
						}
					}
				}
			}
			t.Log(answers)
			if answers[0] < models || answers[1] < family.products || answers[2] < family.cheap {
				t.Errorf("of %d models, %d have a chain, %d a product form, and %d need no joint states", models, answers[0], answers[1], answers[2])
			}
		})
	}
}

package pefsm

// The queue of a beta machine is M/G/1 with service times that follow a Markov chain. With A_k[i,j] the probability that
// a service in i ends in j after k arrivals, the matrix G = Σ A_k·G^k says in which state a busy period ends. Its
// stationary vector g gives x = (1−ρ)·g, the probability of entering each state with an empty queue.
//
// The mean waits m_i = π_i·Wq_i satisfy m·(I − P) = (the service that flows into each state) + (x − π)/λ, whose right side
// cancels at light loads and in stiff machines. So they come from Ramaswami's recursion, which only adds: with
// R(z) = Σ_n z^(n−1)·Σ_(k≥n) A_k·G^(k−n), λ·m·(I − R(1)) = π·R′(1). The other equations then check the answer.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

const (
	maxBetaStates = 500
	maxBetaTerms  = 4_000_000 // of the arrival counts of all distinct service times
	maxBetaRounds = 20_000
	maxBetaWork   = 2e11 // multiplications
	betaTolerance = 1e-9
	betaAdvice    = "run the model, or use the method " + classic + " for an approximation"
)

// A betaQueue is a strongly connected machine that one Poisson stream feeds.
type betaQueue struct {
	rate   float64
	load   float64      // ρ
	square float64      // the second moment of a typical service time
	visits []float64    // π
	edges  []transition // those that can be taken
}

// betaWaits is the equilibrium of a betaQueue, by state.
type betaWaits struct {
	empty, wait []float64
	residual    float64
	ends        *mat.Dense // G
}

// betaSeries holds the A_k in the forms that the method needs.
type betaSeries struct {
	none        *mat.Dense   // A_0
	some        matrixSeries // Σ_(k≥1) A_k·G^(k−1)
	rise, slope matrixSeries // R(1) and R′(1)
}

func (q betaQueue) series() (betaSeries, error) {
	n := len(q.visits)
	if n > maxBetaStates {
		return betaSeries{}, &kind.Refusal{Advice: betaAdvice,
			Reason: fmt.Sprintf("the machine has %d states, and the exact method for one queue takes at most %d", n, maxBetaStates)}
	}
	s := betaSeries{mat.NewDense(n, n, nil), make(matrixSeries, n), make(matrixSeries, n), make(matrixSeries, n)}
	type sums struct{ counts, once, twice []float64 }
	type service struct {
		time  string
		delay float64
	}
	known := map[service]sums{}
	room := maxBetaTerms
	for _, e := range q.edges {
		key := service{e.service.String(), e.delay}
		t, ok := known[key]
		if !ok {
			if t.counts = delayed(arrivalCounts(q.rate, e.service, room), q.rate*e.delay, room); t.counts == nil {
				return s, &kind.Refusal{Place: e.place, Advice: betaAdvice, Reason: fmt.Sprintf(
					"so many messages can arrive during a service of %s that the exact method needs more than %d terms", key.time, maxBetaTerms)}
			}
			room -= len(t.counts)
			t.once = tailSums(t.counts)
			t.twice = tailSums(t.once)
			known[key] = t
		}
		s.none.Set(e.from, e.to, s.none.At(e.from, e.to)+e.probability*t.counts[0])
		s.some[e.from] = append(s.some[e.from], seriesEntry{e.to, e.probability, t.counts[1:]})
		s.rise[e.from] = append(s.rise[e.from], seriesEntry{e.to, e.probability, t.once})
		s.slope[e.from] = append(s.slope[e.from], seriesEntry{e.to, e.probability, t.twice})
	}
	return s, nil
}

// improve returns (I − Σ_(k≥1) A_k·G^(k−1))⁻¹·A_0, which is stochastic if G is, and nearer the solution than Σ A_k·G^k.
func (s betaSeries) improve(g *mat.Dense) *mat.Dense {
	next := mat.DenseCopyOf(s.none)
	solveLeaking(s.some.at(g), rowSums(next), next)
	return next
}

// solve needs a load below 1. Then G is the only stochastic solution, and an iteration that keeps to stochastic
// matrices does not slow down as the load nears 1. An answer counts once G stands still, the waits have stopped
// changing, and they satisfy equations that were not used to find them.
func (q betaQueue) solve(ctx context.Context) (betaWaits, error) {
	s, err := q.series()
	if err != nil {
		return betaWaits{}, err
	}
	n := len(q.visits)
	g := mat.NewDense(n, n, slices.Repeat(q.visits, n))
	var (
		mixer      anderson
		last       betaWaits
		lastRound  int
		lastChange = math.Inf(1)
	)
	mostImbalance := min(betaTolerance, max(1e-13, 1e-6*(1-q.load))) // an error in x shows less as the load nears 1
	rounds := int(min(maxBetaRounds, maxBetaWork/s.some.work()))
	for round := range rounds {
		if err := ctx.Err(); err != nil {
			return betaWaits{}, err
		}
		next := s.improve(g)
		change := 0.0
		for i := range n {
			change = max(change, floats.Distance(next.RawRowView(i), g.RawRowView(i), 1))
		}
		if math.IsNaN(change) {
			break
		}
		if change < betaTolerance/10 && (change <= lastChange/10 || round >= lastRound+5) {
			w, err := q.waits(ctx, s, next)
			if err != nil {
				return betaWaits{}, err
			} else if w.residual < mostImbalance && w.agrees(last) {
				return w, nil
			} else if math.IsNaN(w.residual) {
				break
			}
			last, lastRound, lastChange = w, round, change
		}
		g = mat.NewDense(n, n, mixer.mix(g.RawMatrix().Data, next.RawMatrix().Data))
		normaliseRows(g)
	}
	return betaWaits{}, &kind.Refusal{Advice: betaAdvice,
		Reason: fmt.Sprintf("the exact method for one queue found no answer that it could verify in the %d rounds that it allows this machine", rounds)}
}

func (w betaWaits) agrees(other betaWaits) bool {
	return slices.EqualFunc(w.wait, other.wait, func(a, b float64) bool { return math.Abs(a-b) <= betaTolerance*a }) &&
		floats.EqualApprox(w.empty, other.empty, betaTolerance)
}

// waits returns the equilibrium that follows from G.
func (q betaQueue) waits(ctx context.Context, s betaSeries, g *mat.Dense) (betaWaits, error) {
	n := len(q.visits)
	var ends chain.Builder
	ends.Grow(n)
	for i := range n {
		for j, p := range g.RawRowView(i) {
			ends.Add(i, j, p)
		}
	}
	equilibrium, err := ends.Build().Solve(ctx, nil, chain.Options{})
	if err != nil {
		return betaWaits{}, err
	}
	w := betaWaits{ends: g, empty: equilibrium.Distribution(), wait: make([]float64, n)}
	idle := 1 - q.load
	// Since π·(I − R(1)) = x, the time reversal of R(1) is a chain that leaks the probability of an empty queue.
	rise, slope, reversed := s.rise.at(g), s.slope.at(g), mat.NewDense(n, n, nil)
	for j := range n {
		w.empty[j] = min(1, idle*w.empty[j]/q.visits[j])
		for i := range n {
			ratio := q.visits[i] / q.visits[j]
			reversed.Set(j, i, ratio*rise.At(i, j))
			w.wait[j] += ratio * slope.At(i, j)
		}
	}
	solveLeaking(reversed, slices.Clone(w.empty), mat.NewDense(n, 1, w.wait))
	floats.Scale(1/q.rate, w.wait)
	w.residual = q.imbalance(w)
	return w, nil
}

// imbalance returns the largest error, as a share of its terms, in the equations that the first two moments of
// Lindley's recursion give.
func (q betaQueue) imbalance(w betaWaits) (worst float64) {
	inflow := make([]float64, len(q.visits))
	waited, caused := 0.0, q.rate*q.square/2
	for _, e := range q.edges {
		frequency := q.visits[e.from] * e.probability
		inflow[e.to] += frequency * (w.wait[e.from] + e.serviceMean())
		waited += frequency * w.wait[e.from]
		caused += frequency * w.wait[e.from] * q.rate * e.serviceMean()
	}
	if waited != caused {
		worst = math.Abs(waited-caused) / (waited + caused)
	}
	for j, visits := range q.visits {
		in, out := inflow[j]/visits+w.empty[j]/q.rate, w.wait[j]+1/q.rate
		worst = max(worst, math.Abs(in-out)/(in+out))
	}
	return worst
}

// anderson speeds up a fixed-point iteration on probabilities by Anderson's mixing: it takes the combination of the
// recent steps whose residual is least.
type anderson struct {
	image, residual []float64   // of the last step
	images, basis   [][]float64 // their differences, combined so that those of the residuals are orthonormal
	best            float64     // the least norm of a residual
	stalled         int         // steps since then
}

const (
	andersonDepth    = 20
	andersonPatience = 40
)

// mix returns the next point, given the last one and its image.
func (a *anderson) mix(point, image []float64) []float64 {
	residual := floats.SubTo(make([]float64, len(point)), image, point)
	norm := floats.Norm(residual, 2)
	if a.stalled++; a.image == nil || norm < a.best {
		a.best, a.stalled = norm, 0
	}
	// Mixing can go astray and the plain iteration cannot, so they take turns while there is no progress.
	plain := a.image == nil || a.stalled/andersonPatience%2 == 1
	if plain || len(a.basis) == andersonDepth || norm > 2*floats.Norm(a.residual, 2) {
		a.images, a.basis = nil, nil
	}
	if !plain {
		a.remember(floats.SubTo(make([]float64, len(point)), image, a.image), floats.SubTo(a.residual, residual, a.residual))
	}
	a.image, a.residual = image, residual
	next := slices.Clone(image)
	for k, direction := range a.basis {
		floats.AddScaled(next, -floats.Dot(direction, residual), a.images[k])
	}
	// A step against the residual heads for a fixed point that repels, which is no matrix of probabilities.
	advance := 0.0
	for i, r := range residual {
		advance += r * (next[i] - point[i])
	}
	for i, p := range image {
		if advance < 0 {
			next[i] = min(2*p-next[i], 2*p)
		}
		next[i] = max(next[i], p/2)
	}
	return next
}

// remember adds the differences of one step, or forgets all if they say nothing new.
func (a *anderson) remember(image, residual []float64) {
	before := floats.Norm(residual, 2)
	for k, direction := range a.basis {
		share := floats.Dot(direction, residual)
		floats.AddScaled(residual, -share, direction)
		floats.AddScaled(image, -share, a.images[k])
	}
	norm := floats.Norm(residual, 2)
	if norm <= 1e-6*before || norm < 1e-15 {
		a.images, a.basis = nil, nil
		return
	}
	floats.Scale(1/norm, residual)
	floats.Scale(1/norm, image)
	a.images, a.basis = append(a.images, image), append(a.basis, residual)
}

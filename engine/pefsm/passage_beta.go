package pefsm

// A beta machine's queue remembers: how long the machine idles depends on the way by which it came. A passage is that
// of a machine that never idles, plus what idling adds once the queue has emptied. Let K(s) be the transform of the time
// to work off one message and all that it brings, by the state in which that ends, if the target is missed meanwhile.
// With time in mean gaps between arrivals, and Φ the transform of the passage without idling, that with n messages
// queued is Φ(s) − s·K(s)ⁿ·D(s), where ((1+s)·I − K(s))·D(s) = Φ(s). Its moments need K = K(0) and H = −K′(0), and are
// averaged over the queue that the machine finds on entering a state, which Ramaswami's recursion gives.

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/dense"
)

const (
	maxPassageWork = 3e10       // multiplications, for each of three stages, shared by all targets
	maxQueueCells  = 20_000_000 // of each table that the distribution of the queue keeps
	fewestRounds   = 10         // an iteration that may not take these is not begun
)

const unsettledNote = "the exact method reached its limit on work for this machine; the method classic approximates it"

// queueLevels is the distribution of the queue on entering each state, as far as it has been needed.
type queueLevels struct {
	visits []float64
	joint  [][]float64  // by messages queued, then by state
	rises  []*mat.Dense // the kth is Σ A_(k+1+i)·G^i
	isCut  bool         // so that rises lacks some
	stays  *mat.Dense   // (I − rises[0])⁻¹
	work   float64
}

func (q betaQueue) levels(ctx context.Context, x *measures) (*queueLevels, error) {
	s, err := q.series()
	if err != nil {
		return nil, chain.ErrInaccurate
	}
	n := len(q.visits)
	lengths, _ := s.some.lengths()
	terms := max(1, slices.Max(lengths))
	l := &queueLevels{visits: q.visits, work: float64(terms) * math.Pow(float64(n+8), 3)}
	if l.work > maxPassageWork {
		return nil, chain.ErrInaccurate
	}
	g := x.ends
	if g == nil {
		w, err := q.solve(ctx)
		if err != nil {
			return nil, chain.ErrInaccurate
		}
		g = w.ends
	}
	l.rises = make([]*mat.Dense, min(terms, maxQueueCells/(n*n+8)))
	l.isCut = len(l.rises) < terms
	for k, above := terms-1, mat.NewDense(n, n, nil); k >= 0; k-- {
		rise := s.some.coefficient(k)
		rise.Add(rise, dense.Product(above, g))
		flushUnderflow(rise.RawMatrix().Data)
		if above = rise; k < len(l.rises) {
			l.rises[k] = rise
		}
	}
	l.stays = leakingInverse(l.rises[0], rowSums(s.none))
	l.joint = [][]float64{floats.MulTo(make([]float64, n), q.visits, x.empty)}
	return l, ctx.Err()
}

// given returns, by state, the probability of entering it with some messages queued, or nil if that is out of reach.
func (l *queueLevels) given(queued int) []float64 {
	n := len(l.visits)
	for level := len(l.joint); level <= queued; level++ {
		if l.work > maxPassageWork || level*(n+8) > maxQueueCells || l.isCut && level >= len(l.rises) {
			return nil
		}
		inflow := make([]float64, n)
		for below := max(1, level+1-len(l.rises)); below < level; below++ {
			addRowTimes(inflow, l.joint[below], l.rises[level-below])
		}
		if level <= len(l.rises) { // an empty queue waits for one message, and goes on as if it had that
			addRowTimes(inflow, l.joint[0], l.rises[level-1])
		}
		next := make([]float64, n)
		addRowTimes(next, inflow, l.stays)
		flushUnderflow(next)
		l.joint = append(l.joint, next)
		l.work += float64(min(level, len(l.rises)) * (n + 8) * (n + 8))
	}
	return floats.DivTo(make([]float64, n), l.joint[queued], l.visits)
}

// average returns the mean over the queue of vectors that fall with its length, which next gives in turn. A vector
// holds one or more values for each state, and base is what the means will be added to. The result is nil if too
// much of the queue is out of reach.
func (l *queueLevels) average(base []float64, next func() []float64) []float64 {
	n := len(l.visits)
	sum, rest := make([]float64, len(base)), slices.Repeat([]float64{1}, n)
	for queued := 0; ; queued++ {
		share, values := l.given(queued), next()
		if share == nil {
			return nil
		}
		floats.Sub(rest, share)
		isDone := true
		for i, v := range values {
			sum[i] += share[i%n] * v
			isRounding := rest[i%n] < 10*betaTolerance && share[i%n] < 1e-15
			isDone = isDone && (isRounding || !(rest[i%n]*v > 1e-12*(base[i]+sum[i])))
		}
		if isDone {
			return sum
		}
	}
}

// A descent works off one message and all that it brings, unless it meets the target.
type descent struct {
	series betaSeries // with one more state, which stands for having met the target
	budget float64    // of multiplications, for each iteration
	misses *mat.Dense // K
	visits *mat.Dense // (I − K)⁻¹
	stays  *mat.Dense // (I − U)⁻¹, with U = Σ A_k·K^(k−1)
}

func (q betaQueue) descentMissing(ctx context.Context, target int, budget float64) (d descent, err error) {
	met := len(q.visits)
	stopped := q
	stopped.visits = append(slices.Clone(q.visits), 0)
	stopped.edges = append(slices.Clone(q.edges), transition{from: met, to: met, probability: 1})
	for i := range stopped.edges {
		if stopped.edges[i].to == target {
			stopped.edges[i].to = met
		}
	}
	if d.series, err = stopped.series(); err != nil {
		return d, chain.ErrInaccurate
	}
	split := func(g *mat.Dense) (misses *mat.Dense, meets []float64) {
		return mat.DenseCopyOf(g.Slice(0, met, 0, met)), mat.Col(nil, met, g)[:met]
	}
	start := mat.NewDense(met+1, met+1, slices.Repeat(stopped.visits, met+1))
	g, err := settle(ctx, d.series.improve(start), budget/d.series.some.work(), func(g *mat.Dense) *mat.Dense {
		normaliseRows(g)
		return d.series.improve(g)
	}, func(g *mat.Dense) []float64 { return rowSums(leakingInverse(split(g))) })
	if err != nil {
		return d, err
	}
	misses, meets := split(g)
	d.budget, d.misses, d.visits = budget, misses, leakingInverse(misses, meets)
	d.stays, _ = split(leakingInverse(d.series.some.at(g), rowSums(d.series.none)))
	return d, nil
}

// times returns H = (I − U)⁻¹·(A′_0 + U′·K), where a prime is −d/ds, so that A′_k = (k+1)·A_(k+1). U′ is a corner of a
// series in the block matrix [K H; 0 K].
func (d descent) times(ctx context.Context) (*mat.Dense, error) {
	n, _ := d.misses.Dims()
	blocks, first := make(matrixSeries, 2*n), mat.NewDense(n, n, nil)
	for i, row := range d.series.some[:n] {
		for _, e := range row {
			if e.column == n || len(e.terms) == 0 {
				continue
			}
			slopes := make([]float64, len(e.terms)-1)
			for k := range slopes {
				slopes[k] = float64(k+2) * e.terms[k+1]
			}
			blocks[i] = append(blocks[i], e, seriesEntry{n + e.column, e.weight, slopes})
			first.Set(i, e.column, first.At(i, e.column)+e.weight*e.terms[0])
		}
	}
	rounds := d.budget / blocks.work()
	if rounds < fewestRounds {
		return nil, chain.ErrInaccurate
	}
	pair := mat.NewDense(2*n, 2*n, nil)
	block := func(of *mat.Dense, i, j int) *mat.Dense { return of.Slice(i*n, (i+1)*n, j*n, (j+1)*n).(*mat.Dense) }
	block(pair, 0, 0).Copy(d.misses)
	block(pair, 1, 1).Copy(d.misses)
	idle := rowSums(d.visits)
	return settle(ctx, mat.NewDense(n, n, nil), rounds, func(h *mat.Dense) *mat.Dense {
		block(pair, 0, 1).Copy(h)
		sum := dense.Product(block(blocks.at(pair), 0, 1), d.misses)
		sum.Add(sum, first)
		return dense.Product(d.stays, sum)
	}, func(h *mat.Dense) []float64 { return timesColumn(h, idle) })
}

// settle finds a fixed point of improve. That counts once it stands still, and so does an outcome that depends on its
// smallest entries.
func settle(ctx context.Context, point *mat.Dense, rounds float64, improve func(*mat.Dense) *mat.Dense, outcome func(*mat.Dense) []float64) (*mat.Dense, error) {
	const tolerance = 1e-12
	var mixer anderson
	for round := 0; rounds >= fewestRounds && round < int(min(rounds, maxBetaRounds)); round++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		image := improve(point)
		before, after := point.RawMatrix().Data, image.RawMatrix().Data
		change := floats.Distance(before, after, 1)
		if math.IsNaN(change) {
			break
		}
		isNear := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*a }
		if change <= tolerance*floats.Sum(after) && slices.EqualFunc(outcome(point), outcome(image), isNear) {
			return image, nil
		}
		n, _ := point.Dims()
		point = mat.NewDense(n, n, mixer.mix(before, after))
	}
	return nil, chain.ErrInaccurate
}

// betaPassages returns the passages to a journey's target. Their second moments are NaN if only those take too much
// work. The recurrence time of the target is known without all this, and must come out.
func (m *model) betaPassages(ctx context.Context, x *measures, j journey, levels *queueLevels, budget float64) (passages, error) {
	p, err := j.withoutIdling(ctx, x)
	if err != nil {
		return p, err
	}
	d, err := m.betaQueue(x).descentMissing(ctx, j.target, budget)
	if err != nil {
		return p, err
	}
	n, rate := len(m.states), m.arrivalRate
	floats.Scale(rate, p.mean)
	floats.Scale(rate*rate/2, p.square)
	idle, weighted := rowSums(d.visits), slices.Repeat([]float64{math.NaN()}, n) // Kⁿ·D and −d/ds of it
	h, err := d.times(ctx)
	if err == nil {
		weighted = timesColumn(h, idle)
		floats.Add(weighted, idle)
		floats.Add(weighted, p.mean)
		weighted = timesColumn(d.visits, weighted)
	} else if h = mat.NewDense(n, n, nil); !errors.Is(err, chain.ErrInaccurate) {
		return p, err
	}
	added := levels.average(slices.Concat(p.mean, p.square), func() []float64 {
		now := slices.Concat(idle, weighted)
		weighted = timesColumn(d.misses, weighted)
		floats.Add(weighted, timesColumn(h, idle))
		idle = timesColumn(d.misses, idle)
		return now
	})
	if added == nil || !(math.Abs((p.mean[j.target]+added[j.target])*x.visits[j.target]-1) < 100*betaTolerance) {
		return p, chain.ErrInaccurate
	}
	for s := range n {
		p.mean[s], p.square[s] = (p.mean[s]+added[s])/rate, 2*(p.square[s]+added[n+s])/rate/rate
	}
	return p, ctx.Err()
}

package plots

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"sojourn/engine"
)

const (
	mostIntegerBars = 400
	noRewards       = "The plot starts once this monitor has rewards. A monitor written in the model itself keeps none to plot."
)

// A sample holds distinct values in order, with weights that add up to 1.
type sample struct {
	rewards []engine.WeightedReward
	size    int // before equal values were joined
}

func newSample(d engine.Detail) sample {
	sorted := slices.DeleteFunc(slices.Clone(d.Rewards), func(r engine.WeightedReward) bool {
		return !drawable(r.Value) || !drawable(r.Weight) || r.Weight <= 0
	})
	slices.SortFunc(sorted, func(a, b engine.WeightedReward) int { return cmp.Compare(a.Value, b.Value) })
	s, total := sample{size: len(sorted)}, 0.0
	for _, r := range sorted {
		if n := len(s.rewards); n > 0 && s.rewards[n-1].Value == r.Value {
			s.rewards[n-1].Weight += r.Weight
		} else {
			s.rewards = append(s.rewards, r)
		}
		total += r.Weight
	}
	for i := range s.rewards {
		s.rewards[i].Weight /= total
	}
	return s
}

func (s sample) quantile(share float64) float64 {
	for _, r := range s.rewards {
		if share -= r.Weight; share <= 0 {
			return r.Value
		}
	}
	return s.rewards[len(s.rewards)-1].Value
}

func (s sample) integers() bool {
	return !slices.ContainsFunc(s.rewards, func(r engine.WeightedReward) bool { return r.Value != math.Trunc(r.Value) || math.Abs(r.Value) > 1e13 })
}

// bulk is the range of the rewards, less outliers that would squeeze the rest into a corner.
func (s sample) bulk() extent {
	core := extent{s.quantile(0.005), s.quantile(0.995), true}
	all := core
	for _, r := range s.rewards {
		if near := core; near.coverNear(r.Value, 3) {
			all.cover(r.Value)
		}
	}
	return all
}

// explain says in the legend what the chart rests on, and what it leaves out.
func (s sample) explain(c *chart, r engine.Result) {
	c.note("a weighted sample of " + count(int64(s.size)))
	if r.WarmUp > 0 {
		c.note("after the warm-up")
	}
	outside := 0.0
	for _, reward := range s.rewards {
		if reward.Value < c.x.low || reward.Value > c.x.high {
			outside += reward.Weight
		}
	}
	if outside > 0 {
		c.note(percent(outside) + " is off scale")
	}
}

func shareLabel(r engine.Result) string {
	if strings.HasPrefix(r.Kind, "time") {
		return "share of time"
	}
	return "share of rewards"
}

// bins returns the first edge, the width and the number of the bars over a range.
func (s sample) bins(e extent) (from, width float64, n int) {
	wanted := min(max(int(math.Sqrt(float64(s.size))), 5), 60)
	switch {
	case s.integers():
		if width = 1; e.high-e.low >= mostIntegerBars {
			width = math.Ceil((e.high - e.low) / float64(wanted))
		}
		from = e.low - 0.5
	case e.high-e.low < max(math.Abs(e.low)*1e-12, 1/largest):
		a := extent{e.low, e.low, true}.axis("")
		return a.low, a.high - a.low, 1
	default:
		ticks := valueTicks(e.low, e.high, wanted+2)
		width = (ticks[len(ticks)-1].Value - ticks[0].Value) / float64(len(ticks)-1)
		if from = ticks[0].Value; from > e.low {
			from -= width
		}
	}
	return from, width, int((e.high-from)/width) + 1
}

// Histogram plots the shares of a monitor's sample of rewards. Integers get a bar each, up to 400 of them.
func Histogram(r engine.Result, d engine.Detail) Figure {
	s := newSample(d)
	if s.size == 0 {
		return blank(r.Name, noRewards)
	}
	bulk := s.bulk()
	from, width, n := s.bins(bulk)
	edge := func(i int) float64 { return from + float64(i)*width }
	shares := make([]datum, n)
	below, above := datum{low: s.rewards[0].Value, high: from}, datum{low: edge(n), high: s.rewards[len(s.rewards)-1].Value}
	for _, reward := range s.rewards {
		switch v := reward.Value; {
		case v < min(from, bulk.low):
			below.y += reward.Weight
		case v > bulk.high && v >= edge(n):
			above.y += reward.Weight
		default:
			shares[min(max(int((v-from)/width), 0), n-1)].y += reward.Weight
		}
	}
	tallest := 0.0
	for i := range shares {
		shares[i].low, shares[i].high, tallest = edge(i), edge(i+1), max(tallest, shares[i].y)
	}
	c := chart{title: r.Name, x: axis{label: "reward", low: from, high: edge(n)}, y: axis{label: shareLabel(r), high: 1.05 * tallest}}
	if n < 5 {
		c.x.low, c.x.high = edge(-2), edge(n+2)
	}
	if s.integers() {
		c.x.scale = whole
	}
	c.add(mark{shape: bars, label: shareLabel(r), points: shares})
	s.explain(&c, r)
	c.data.header = []string{"monitor", "from", "to", shareLabel(r)}
	for i, bar := range slices.Concat([]datum{below}, shares, []datum{above}) {
		if bar.y > 0 || i > 0 && i <= n {
			c.data.add(r.Name, bar.low, bar.high, bar.y)
		}
	}
	return single(c)
}

// Distribution plots the distribution function of a monitor's sample of rewards.
func Distribution(r engine.Result, d engine.Detail) Figure {
	s := newSample(d)
	if s.size == 0 {
		return blank(r.Name, noRewards)
	}
	c := chart{title: r.Name, x: s.bulk().axis("reward"), y: axis{label: shareLabel(r), low: -0.03, high: 1.03}}
	if s.integers() {
		c.x.low, c.x.high, c.x.scale = min(c.x.low, s.bulk().low-0.5), max(c.x.high, s.bulk().high+0.5), whole
	}
	c.data.header = []string{"monitor", "reward", shareLabel(r) + " up to it"}
	steps := []datum{{x: min(c.x.low, s.rewards[0].Value)}}
	share := 0.0
	for i, reward := range s.rewards {
		before, last, final := share, steps[len(steps)-1], i == len(s.rewards)-1
		if share = min(share+reward.Weight, 1); final {
			share = 1
		}
		c.data.add(r.Name, reward.Value, share)
		if final || share-last.y >= 1.0/maxPoints || reward.Value-last.x >= (c.x.high-c.x.low)/maxPoints {
			steps = append(steps, datum{x: reward.Value, y: before}, datum{x: reward.Value, y: share})
		}
	}
	steps = append(steps, datum{x: max(c.x.high, steps[len(steps)-1].x), y: 1})
	c.add(mark{shape: line, label: "share up to a reward", points: steps})
	s.explain(&c, r)
	return single(c)
}

// Autocorrelation plots the correlation of a monitor's batch means against their lag, with the band
// of ±1.96/√batches that holds 95% of the correlations of independent ones.
func Autocorrelation(r engine.Result, d engine.Detail) Figure {
	if d.Batches < 2 || !slices.ContainsFunc(d.Correlations, drawable) {
		return blank(r.Name, "The plot starts once this monitor has batch means that vary.")
	}
	limit, lags := 1.96/math.Sqrt(float64(d.Batches)), float64(len(d.Correlations))
	c := chart{title: r.Name, x: axis{label: "lag, in batches", low: 0.5, high: lags + 0.5, scale: whole}}
	c.data.header = []string{"monitor", "lag", "correlation", "significant beyond", "batches", "batch size"}
	within := mark{shape: whiskers, label: "within chance"}
	beyond := mark{shape: whiskers, label: "significant", ink: missInk, symbol: cross}
	values := extent{-1.3 * limit, 1.3 * limit, true}
	for i, v := range d.Correlations {
		c.data.add(r.Name, float64(i+1), v, limit, float64(d.Batches), d.BatchSize)
		values.cover(v)
		if stem := (datum{x: float64(i + 1), y: v, high: v}); math.Abs(v) > limit {
			beyond.points = append(beyond.points, stem)
		} else {
			within.points = append(within.points, stem)
		}
	}
	zero := levels("", mutedInk, nil, 0)
	zero.thin = true
	c.add(zero, within, beyond, mark{shape: band, label: "95% if independent", points: []datum{{c.x.low, 0, -limit, limit}, {c.x.high, 0, -limit, limit}}})
	c.note(count(int64(d.Batches)) + " batches of " + count(int64(math.Round(d.BatchSize))))
	c.y = values.axis("correlation")
	return single(c)
}

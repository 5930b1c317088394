package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash"
	"hash/fnv"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/words"
)

// The goal of a result that has none of its own, as a capture.
const (
	usualConfidence = 0.95
	usualTarget     = 0.05
)

// A combination sums up replications, in their order and in constant memory.
type combination struct {
	options      engine.Options
	length       int64 // the steps of the pilot, or 0 if the runs count whole
	hasFixedSeed bool  // the model seems to have a generator that ignores the seed of the run
	runs         int
	total        engine.Report
	stops        map[engine.Stop]int
	prints       hash.Hash64
	samples      []sample
	byName       map[string]int
}

// A sample is the values that one result has had.
type sample struct {
	engine.Result // as first seen, with the sum of Samples and WarmUp
	n, drifts     int
	mean, squares float64 // by Welford's method
	least, most   float64
	lack, doubt   string // why the first run without a value had none, and why one with a value cannot be believed
}

func newCombination(o engine.Options) *combination {
	return &combination{options: o, stops: make(map[engine.Stop]int), prints: fnv.New64a(), byName: make(map[string]int)}
}

func (c *combination) add(report engine.Report) {
	c.runs++
	c.stops[report.Stop]++
	c.total.Time += report.Time
	c.total.Steps += report.Steps
	c.prints.Write([]byte(report.Fingerprint))
	for _, r := range report.Results {
		i, isKnown := c.byName[r.Name]
		if !isKnown {
			i, c.byName[r.Name] = len(c.samples), len(c.samples)
			c.samples = append(c.samples, sample{least: math.Inf(1), most: math.Inf(-1), Result: engine.Result{
				Name: r.Name, Kind: r.Kind, Target: r.Target, Confidence: r.Confidence, Precision: r.Precision, Watched: r.Watched,
			}})
		}
		c.samples[i].add(r, c.length == 0)
	}
}

func (s *sample) add(r engine.Result, isWhole bool) {
	if !numeric.IsFinite(r.Value) {
		s.lack = cmp.Or(s.lack, r.Waiting)
		return
	}
	s.n, s.Samples, s.WarmUp = s.n+1, s.Samples+r.Samples, s.WarmUp+r.WarmUp
	gap := r.Value - s.mean
	s.mean += gap / float64(s.n)
	s.squares += gap * (r.Value - s.mean)
	s.least, s.most = min(s.least, r.Value), max(s.most, r.Value)
	if r.Drifting {
		s.drifts++
	}
	if r.Stuck && isWhole {
		s.doubt = cmp.Or(s.doubt, r.Waiting)
	}
}

// outcome returns the combined report, for replications that have ended with that error or none.
func (c *combination) outcome(err error) outcome {
	out := outcome{Report: c.total}
	out.Seed, out.Fingerprint = c.options.Seed, fmt.Sprintf("%016x", c.prints.Sum64())
	var endings []string
	for _, stop := range []engine.Stop{engine.Finished, engine.Halted, engine.TimeLimit, engine.StepLimit} {
		if c.stops[stop] > 0 {
			out.Stop, endings = stop, append(endings, fmt.Sprintf("%s (%d)", stop, c.stops[stop]))
		}
	}
	switch {
	case c.runs == 0:
	case c.length > 0:
		out.Notes = append(out.Notes, fmt.Sprintf("the results are across %s of %d steps, which a pilot run needed to be accurate", words.Count(c.runs, "replication"), c.length))
	default:
		out.Notes = append(out.Notes, fmt.Sprintf("the results are across %s, each as a whole: no warm-up is cut off", words.Count(c.runs, "replication")))
	}
	if len(endings) > 1 {
		out.Notes = append(out.Notes, "the replications stopped in different ways: "+strings.Join(endings, ", "))
	}
	if c.hasFixedSeed {
		out.Notes = append(out.Notes, "the model seems to have a generator with a fixed seed, which draws the same in every replication: "+
			"the intervals leave out what depends on it, unless it gets randomiseSeed")
	}
	for _, s := range c.samples {
		r, note := c.result(s)
		if out.Results = append(out.Results, r); note != "" {
			out.Notes = append(out.Notes, r.Name+" "+note)
		}
	}
	out.explainResults(out.Results)
	isPending := func(r engine.Result) bool { return r.Watched && !r.Accurate && !r.IsMaximum() }
	switch {
	case errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		out.Stop = engine.Interrupted
	case err != nil:
		out.Stop = engine.Failed
		out.Error, _ = errors.AsType[*engine.RunError](err)
	case c.length > 0 && !slices.ContainsFunc(out.Results, isPending):
		out.Stop = engine.Accurate
	}
	return out
}

// result gives the mean with Student's interval, where that holds, and what else a reader should know.
func (c *combination) result(s sample) (r engine.Result, note string) {
	r = s.Result
	r.Value, r.Low, r.High, r.RelativeError = s.mean, math.Inf(-1), math.Inf(1), math.Inf(1)
	if r.Confidence = cmp.Or(r.Confidence, c.options.Confidence, usualConfidence); r.Kind == CaptureKind {
		if r.Target, r.Precision = usualTarget, c.options.Precision; c.options.Accuracy > 0 {
			r.Target = math.Round((1-c.options.Accuracy)*1e15) / 1e15
		}
	}
	isDrifting := 2*s.drifts > s.n
	if r.IsMaximum() {
		r.Value = s.most
	}
	switch lack := cmp.Or(s.lack, "it was never made"); {
	case s.n == 0:
		r.Value, r.Stuck, r.Waiting = math.NaN(), true, lack
	case s.doubt != "":
		r.Stuck, r.Drifting, r.Waiting = true, isDrifting, s.doubt
	case r.IsMaximum():
		r.Waiting = "a maximum has no interval"
		if s.n > 1 {
			note = fmt.Sprintf("is the largest of %d maxima, of which the smallest is %.6g", s.n, s.least)
		}
	case s.n < c.runs: // those that have a value are no fair sample
		r.Stuck, r.Waiting = true, fmt.Sprintf("it is missing in %d of %d replications (%s), and its value is the mean of the others", c.runs-s.n, c.runs, lack)
	case isDrifting && c.length > 0:
		r.Stuck, r.Drifting, r.Waiting = true, true, "it drifts: the system looks unstable, or is still warming up"
	case s.n == 1:
		r.Waiting = "that takes at least 2 replications"
	case s.least == s.most && c.hasFixedSeed:
		r.Waiting = "the replications only repeat one another"
	case s.least == 0 && s.most == 0:
		r.Stuck, r.Waiting = true, "it is zero in every replication, which does not show that it always is"
	default:
		if setInterval(&r, s); isDrifting {
			note = "drifts within the runs, so it depends on their length and says nothing of the long run"
		} else if s.least == s.most {
			note = "is the same in every replication: either it is not random, or what would change it is too rare to have shown"
		}
	}
	return r, note
}

// setInterval gives mean ± t(n-1) s/√n.
func setInterval(r *engine.Result, s sample) {
	n := float64(s.n)
	reach := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1+r.Confidence)/2) * math.Sqrt(s.squares/(n-1)/n)
	if !numeric.IsFinite(reach) {
		r.Waiting = "its values are too large to square"
		return
	}
	if r.Low, r.High, r.Trusted = s.mean-reach, s.mean+reach, true; r.Low > 0 || r.High < 0 {
		r.RelativeError = reach / min(math.Abs(r.Low), math.Abs(r.High))
	}
	if r.Accurate = r.RelativeError <= r.Target || reach <= r.Precision; r.Accurate {
		r.Progress = 1
		return
	}
	r.Waiting = "its interval is too wide"
	if excess := min(r.RelativeError/r.Target, reach/r.Precision); numeric.IsFinite(excess) {
		r.Progress = 1 / (excess * excess)
		r.Waiting += fmt.Sprintf("; some %.0f replications would do", math.Ceil(n/r.Progress))
	}
}

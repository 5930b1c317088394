package stats

import (
	"math"
	"slices"
)

// mostDrawn bounds a sketch. When it is full, every other reward goes and the distance between them doubles.
const mostDrawn = 4096

// A Drawn is a reward that stands for those around it.
type Drawn struct {
	Value  float64
	Weight float64 // 1, or how long it held
	After  int64   // that many rewards
}

// A sketch is a sample of the rewards from all of the run, for a picture of their distribution.
type sketch struct {
	drawn     []Drawn
	stride    int64 // 0 if none is kept
	next      int64
	isHolding bool // the last one has no weight yet
}

// KeepSketch makes the estimator keep a sample of its rewards. It changes no estimate.
func (e *Estimator) KeepSketch() { e.sketch.stride = 1 }

// Sketch returns the sample, without the warm-up.
func (e *Estimator) Sketch() []Drawn {
	warmUp := e.warmUp()
	return slices.DeleteFunc(slices.Clone(e.sketch.drawn), func(d Drawn) bool { return d.After < warmUp || d.Weight == 0 })
}

func (s sketch) clone() sketch {
	s.drawn = slices.Clone(s.drawn)
	return s
}

func (s *sketch) quiet() int64 {
	switch {
	case s.stride == 0:
		return math.MaxInt64
	case s.isHolding:
		return 0
	}
	return s.next
}

func (s *sketch) endHold(duration float64) {
	if s.isHolding {
		s.drawn[len(s.drawn)-1].Weight, s.isHolding = duration, false
	}
}

// scatter stands in for a random number, so that the sample does not keep step with a periodic model.
func scatter(n int64) int64 {
	x := uint64(n) * 0x9e3779b97f4a7c15
	return int64((x ^ x>>32) * 0xd6e8feb86659fd93 >> 33)
}

func (s *sketch) offer(reward float64, after int64, byTime bool) {
	if s.stride == 0 || after < s.next {
		return
	}
	if len(s.drawn) == mostDrawn {
		for i := range mostDrawn / 2 {
			s.drawn[i] = s.drawn[2*i+int(scatter(after+int64(i))%2)]
		}
		s.drawn, s.stride = s.drawn[:mostDrawn/2], 2*s.stride
	}
	d := Drawn{reward, 1, after}
	if s.isHolding = byTime; byTime {
		d.Weight = 0
	}
	s.drawn = append(s.drawn, d)
	s.next = (after/s.stride+1)*s.stride + scatter(after)%s.stride
}

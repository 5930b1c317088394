package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTimersComeInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		lengths := []func() float64{
			random.ExpFloat64,
			func() float64 { return float64(random.IntN(4)) },
			func() float64 { return math.Pow(10, 40*random.Float64()-20) },
			func() float64 { return float64(random.IntN(200)) * 1e-16 },
		}
		q, now, id := newTimerQueue(everyID(), true), 0.0, uint32(0)
		var model []timer
		for range 30 {
			length := lengths[random.IntN(len(lengths))]
			for range random.IntN(300) {
				id++
				model = append(model, timer{key: math.Float64bits(now + length()), id: id})
				q.push(model[len(model)-1], math.Float64bits(now))
			}
			if random.IntN(4) == 0 {
				isCancelled := func(t timer) bool { return t.id%7 == id%7 }
				q.sweep(isCancelled)
				model = slices.DeleteFunc(model, isCancelled)
			}
			slices.SortFunc(model, func(a, b timer) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(b.id, a.id)) })
			for transitions := random.IntN(150); transitions > 0 && len(model) > 0; transitions-- {
				now = math.Float64frombits(model[0].key)
				tied := math.Float64bits(now + now*tieTolerance)
				for upTo := math.Float64bits(math.Inf(1)); len(model) > 0 && model[0].key <= upTo; upTo, model = tied, model[1:] {
					if !q.mayHold(upTo) {
						t.Fatalf("%v is denied", model[0])
					}
					if got, ok := q.next(upTo); !ok || got != model[0] {
						t.Fatalf("got %v, %v, want %v", got, ok, model[0])
					}
				}
				if got, ok := q.next(tied); ok || q.size() != len(model) {
					t.Fatalf("got %v too early, or size %d is not %d", got, q.size(), len(model))
				}
			}
		}
	})
}

// everyID returns a pool that has an activity for each timer of a test.
func everyID() *activityPool {
	return &activityPool{slabs: slices.Repeat([]*[slabSize]activity{new([slabSize]activity)}, 64*slabsAtOnce)}
}

package kind

import (
	"fmt"
	"math"
)

// Up to these sizes, the third moment of a time and the product of a rate, a visit count and a time stay in range.
const leastModest, mostModest = 1e-100, 1e100

// Extreme returns a refusal for the first number read so far that is not 0 and lies outside 1e-100 to 1e100, or nil.
// It is for solvers in which a product that underflows would spoil a result unnoticed.
func (r *Reader) Extreme() *Refusal { return r.extreme }

func (f Field) noteSize(x float64) float64 {
	if size := math.Abs(x); f.reader.extreme == nil && (0 < size && size < leastModest || size > mostModest) {
		f.reader.extreme = &Refusal{
			Place:  f.Place(),
			Reason: fmt.Sprintf("%v lies outside %v to %v, so its products may be beyond the range of floating-point numbers", x, leastModest, mostModest),
			Advice: "choose another unit of time, or leave out what is that rare",
		}
	}
	return x
}

package builtin

import "math"

// Exponential delays are in nearly every model, so they are drawn by the ziggurat method
// (Marsaglia and Tsang, 2000), which mostly needs one draw and no logarithm.
// math/rand has one too, but only with 32 bits and behind an interface.

const (
	layerCount = 256
	tailStart  = 7.69711747013104972 // where the base layer meets the tail, for 256 layers of equal area
)

// layerWidth[i] is the width of layer i, from the base up; the layer above it is layerWidth[i+1] wide.
var layerWidth = func() (width [layerCount + 1]float64) {
	area := (tailStart + 1) * math.Exp(-tailStart)
	width[0], width[1] = tailStart+1, tailStart
	for i := 2; i < layerCount; i++ {
		width[i] = -math.Log(math.Exp(-width[i-1]) + area/width[i-1])
	}
	return width
}()

// layerPoint turns random bits into a point of a layer. Nearly always that lies under the curve, and is the sample.
func layerPoint(bits uint64) (x float64, isInside bool) {
	layer := bits % layerCount
	x = float64(int64(bits>>11)) / (1 << 53) * layerWidth[layer]
	return x, x < layerWidth[layer+1]
}

// exponential returns a sample with mean 1.
func (g *generator) exponential() float64 { return g.exponentialFrom(g.Uint64()) }

func (g *generator) exponentialFrom(bits uint64) float64 {
	for offset := 0.0; ; bits = g.Uint64() {
		switch x, isInside := layerPoint(bits); {
		case isInside:
			return offset + x
		case bits%layerCount == 0:
			offset += tailStart // the tail is the same distribution again, shifted
		default:
			bottom, top := math.Exp(-layerWidth[bits%layerCount]), math.Exp(-layerWidth[bits%layerCount+1])
			if bottom+g.uniform()*(top-bottom) < math.Exp(-x) {
				return offset + x
			}
		}
	}
}

package engine

import "sojourn/engine/internal/stats"

// RelativeError is the bound that the point's interval gives. It is infinite while that is unbounded or holds zero.
func (p Point) RelativeError() float64 {
	return stats.Interval{Low: p.Low, High: p.High}.RelativeError()
}

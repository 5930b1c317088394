package record

import (
	"math"

	"sojourn/engine/debug"
	"sojourn/engine/internal/peek"
)

// A followed variable is read at each message, before time passes, and when the record is taken.
type followed struct {
	name    string
	expr    peek.Expr
	value   float64
	isKnown bool
}

func follow(names []string) (list []followed) {
	for _, name := range names {
		if x, err := peek.Parse(name); err == nil {
			list = append(list, followed{name: name, expr: x})
		}
	}
	return list
}

// sample leaves out a variable while it is no number, as before it is first assigned.
func (r *Recorder) sample() {
	for i := range r.followed {
		f := &r.followed[i]
		v, err := r.look.Glance(f.expr, r.system)
		if x, ok := r.look.Number(v); ok && err == nil && !math.IsNaN(x) && (!f.isKnown || x != f.value) {
			f.value, f.isKnown = x, true
			r.record.Samples = append(r.record.Samples, debug.Sample{Step: r.run.Steps, Time: r.run.Now, Variable: f.name, Value: x})
		}
	}
}

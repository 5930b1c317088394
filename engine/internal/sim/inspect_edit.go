package sim

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/vm"
)

// SetValue gives a variable or element a copy of the value of an expression, which sees the variables
// of its method and process. It brings the guards up to date, and one of those may leave the run Failed.
func (r *Run) SetValue(of debug.Ref, expression string) error {
	in := NewInspector(r)
	n, err := in.resolve(of)
	switch {
	case err != nil:
		return err
	case n.readOnly != "":
		return errors.New("this cannot be edited: " + n.readOnly)
	case n.kind != valueNode:
		return errors.New("this is not a variable")
	}
	v, err := in.newValue(n, expression)
	if err != nil {
		return err
	}
	p := n.instance.process
	if n.holder != nil && r.Classes[n.holder.Class].Frozen {
		r.unshare(p, n.holder)
		if n, err = in.resolve(of); err != nil {
			return err
		}
	}
	if n.cells != nil {
		n.cells.Set(&r.Machine, n.slot, v)
	} else {
		*n.cell = v
		r.Changed(n.holder)
	}
	r.guarded(func() { r.afterStep(p, p) })
	return nil
}

func (in *Inspector) newValue(n node, expression string) (vm.Value, error) {
	x, err := peek.Parse(expression)
	if err != nil {
		return vm.Value{}, err
	}
	around := node{instance: n.instance}
	if n.frame != nil {
		around.kind, around.frame, around.method = frameNode, n.frame, n.method
	}
	v, err := in.Value(x, in.scopeOf(around))
	if err != nil {
		return v, fmt.Errorf("%s: %w", expression, err)
	}
	if n.value.IsReal() && v.IsInt() { // as with --set: else a later division would round
		v = vm.Real(float64(v.Int()))
	}
	return v, nil
}

// unshare gives a process its own copy of an object that the model never changes, and that messages therefore share.
func (r *Run) unshare(p *process, shared *vm.Object) {
	own := r.ShallowCopy(vm.Ref(shared))
	work := [][]vm.Value{p.variables.Slots}
	if frames := make(map[*frame]bool); p.root != nil {
		walk(p.root, func(a *activity) *activity {
			for f := a.frame; f != nil && !frames[f]; f = f.caller {
				frames[f], work = true, append(work, f.Slots)
			}
			return a.first
		})
	}
	for seen := make(map[*vm.Object]bool); len(work) > 0; {
		values := work[len(work)-1]
		work = slices.Delete(work, len(work)-1, len(work))
		for i := range values {
			if values[i].Object() == shared {
				values[i] = own
			}
			if o := values[i].Object(); !values[i].IsPrimitive() && !seen[o] {
				if seen[o], work = true, append(work, o.Slots); o.Payload != nil {
					work = append(work, o.Payload.Parts())
				}
			}
		}
	}
	r.Changed(shared)
}

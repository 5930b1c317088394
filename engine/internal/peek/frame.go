package peek

import (
	"slices"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// Rehearse runs the model's own compiled expressions, in frames that work gets from standIn.
func (g *Glass) Rehearse(work func(standIn func(*vm.Frame, *compile.Instr) *vm.Frame)) error {
	return g.look(func(m *vm.Machine) {
		work(func(f *vm.Frame, in *compile.Instr) *vm.Frame {
			locals := len(f.Slots)
			values := slices.Concat(f.Slots, f.Self.Object().Slots)
			if !in.Pure {
				m.DeepCopyAll(values, vm.ForDisplay)
			}
			process := &vm.Object{Cells: vm.Cells{Slots: values[locals:]}}
			return &vm.Frame{Cells: vm.Cells{Slots: values[:locals]}, Self: vm.Ref(process), Machine: m}
		})
	})
}

package probe

import (
	"fmt"
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/vm"
)

// follow goes from a value through fields, and gives nil if it meets nil. Unless w is nil, that waits for a write to any of them.
func follow(m *vm.Machine, v vm.Value, fields []string, w *vm.Watcher) (vm.Value, error) {
	for _, name := range fields {
		if v.IsNil() {
			break
		}
		class := m.ClassOf(v)
		slot := slices.Index(class.Fields, name)
		if slot < 0 {
			return v, fmt.Errorf("the class %s has no variable %s%s", class.Name, name, hint(name, slices.Values(class.Fields), "it has"))
		}
		if w != nil {
			m.WatchSlot(w, &v.Object().Cells, slot)
		}
		v = v.Object().Slots[slot]
	}
	return v, nil
}

// measure gives the reward that a value other than nil stands for.
func measure(m *vm.Machine, v vm.Value) (float64, error) {
	if x, ok := v.AsNumber(); ok && !numeric.IsFinite(x) {
		return 0, fmt.Errorf("it is %v, and only a finite number can be measured", x)
	} else if ok {
		return x, nil
	}
	if v.IsBool() {
		return float64(v.Bits()), nil
	}
	if contents, ok := builtin.ContentsOf(v); ok {
		return float64(contents.Size), nil
	}
	return 0, unfit("it is "+m.Describe(v), slices.Values(m.ClassOf(v).Fields), false)
}

// A key is what a start and its end have in common.
type key struct {
	class vm.ClassID
	bits  uint64
	text  string
}

func keyOf(m *vm.Machine, v vm.Value) (key, error) {
	k := key{class: v.Class(), bits: v.Bits()}
	switch text, isText := v.Payload().(*vm.Text); {
	case isText:
		k.text = text.String()
	case !v.IsPrimitive():
		return k, unfit("it is "+m.Describe(v), slices.Values(m.ClassOf(v).Fields), true)
	case v.Payload() != nil:
		k.text = v.Big().String()
	}
	return k, nil
}

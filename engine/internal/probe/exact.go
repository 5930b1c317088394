package probe

import "sojourn/engine/internal/vm"

// Subject returns what a probe looks at, given the variables of its process or the arguments of its message.
func (p *Plan) Subject(m *vm.Machine, values []vm.Value) (vm.Value, error) {
	if s := &p.Subjects[0]; !s.IsVariable() {
		return follow(m, values[s.Parameter-1], s.Fields, nil)
	}
	return follow(m, values[p.slot], p.fields, nil)
}

// Measure gives the reward that a value other than nil stands for.
func Measure(m *vm.Machine, v vm.Value) (float64, error) { return measure(m, v) }

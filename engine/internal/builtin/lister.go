package builtin

import (
	"strings"

	"sojourn/engine/internal/vm"
)

// A lister is embedded by a payload that prints its elements, and may be among them.
type lister struct{ busy bool }

// list prints items between brackets. Each item is width values, and show gives its text.
func (l *lister) list(m *vm.Machine, opening, closing string, values []vm.Value, width int, show func(item []vm.Value) string) string {
	if l.busy {
		return opening + "..." + closing
	}
	l.busy = true
	outer := m.Printed
	defer func() { l.busy, m.Printed = false, outer }()
	var text strings.Builder
	text.WriteString(opening)
	for i := 0; i < len(values); i += width {
		if i > 0 {
			text.WriteString(", ")
		}
		m.Printed = outer + text.Len()
		part := show(values[i : i+width])
		m.CheckStringSize(int64(m.Printed + len(part)))
		if text.Len()+len(part) > text.Cap() {
			m.Reserve(int64(text.Len()+len(part)) * 5 / 4)
		}
		text.WriteString(part)
	}
	text.WriteString(closing)
	return text.String()
}

func (l *lister) row(m *vm.Machine, opening, closing string, values []vm.Value) string {
	return l.list(m, opening, closing, values, 1, func(item []vm.Value) string { return m.Print(item[0]) })
}

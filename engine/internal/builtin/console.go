package builtin

import (
	"io"

	"sojourn/engine/internal/vm"
)

func init() {
	c := newClass("Console", nil)
	c.defWrites(func(m *vm.Machine, _ vm.Value) io.Writer { return worldOf(m).Host.Stdout() }, plainFormat, lineFormat)
	for _, format := range []Format{plainFormat, lineFormat} {
		c.def1("write"+format.Suffix+"Error", vm.Writes, func(m *vm.Machine, self, text vm.Value) vm.Value {
			format.Write(m, worldOf(m).Host.Stderr(), text)
			return self
		})
	}
	register(c)
}

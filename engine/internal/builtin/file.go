package builtin

import (
	"io"

	"sojourn/engine/internal/host"
	"sojourn/engine/internal/vm"
)

func init() { register(fileInClass(), fileOutClass()) }

// A fileIn is the payload of a FileIn.
type fileIn struct {
	vm.NoParts
	path *string // nil until it is named
	file *host.File
}

func (*fileIn) Copy(m *vm.Machine, purpose vm.Purpose) vm.Payload {
	return refuseCopy(m, "FileIn", purpose, new(fileIn))
}

func (f *fileIn) Equal(other vm.Payload, _ *vm.Comparison) bool { return other == f }

// A fileOut is the payload of a FileOut.
type fileOut struct {
	vm.NoParts
	path *string // nil until it is named
	file *host.Writer
}

func (*fileOut) Copy(m *vm.Machine, purpose vm.Purpose) vm.Payload {
	return refuseCopy(m, "FileOut", purpose, new(fileOut))
}

func (f *fileOut) Equal(other vm.Payload, _ *vm.Comparison) bool { return other == f }

// refuseCopy allows only a closed stand-in, for display.
func refuseCopy(m *vm.Machine, class string, purpose vm.Purpose, closed vm.Payload) vm.Payload {
	consequence := ""
	switch purpose {
	case vm.ForDisplay:
		return closed
	case vm.ForMessage:
		consequence = ", so it cannot travel in a message"
	case vm.ForParameter:
		consequence = ", so it cannot be the parameter of an instance"
	}
	m.Failf("a %s cannot be copied%s", class, consequence)
	return nil
}

func wantPath(m *vm.Machine, path *string, naming string) string {
	if path == nil {
		m.Failf("%s needs the name of a file: call %s first", m.Called(), naming)
	}
	return *path
}

func fileInOf(self vm.Value) *fileIn { return self.Object().Payload.(*fileIn) }

func (f *fileIn) close(m *vm.Machine) {
	if file := f.file; file != nil {
		f.file = nil
		Check(m, file.Close())
	}
}

func fileReader(m *vm.Machine, self vm.Value) *host.Reader {
	file := fileInOf(self).file
	if file == nil {
		m.Failf("%s needs an open file: call source and then open", m.Called())
	}
	return &file.Reader
}

func fileInClass() *class {
	c := newClass("FileIn", func() vm.Payload { return new(fileIn) })
	c.def1("source", vm.Writes, func(m *vm.Machine, self, path vm.Value) vm.Value {
		fileInOf(self).path = new(m.WantText(path).String())
		return self
	})
	c.def0("open", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		f := fileInOf(self)
		f.close(m)
		var err error
		f.file, err = worldOf(m).Host.Open(wantPath(m, f.path, "source"))
		Check(m, err)
		return self
	})
	c.def0("close", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		fileInOf(self).close(m)
		return self
	})
	c.def0("atEndOfFile", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value { return vm.Bool(fileReader(m, self).AtEnd()) })
	c.defReads(fileReader, false)
	return c
}

func fileOutOf(self vm.Value) *fileOut { return self.Object().Payload.(*fileOut) }

func (f *fileOut) close(m *vm.Machine) {
	if file := f.file; file != nil {
		f.file = nil
		Check(m, file.Close())
	}
}

func (f *fileOut) open(m *vm.Machine, appendTo bool) {
	f.close(m)
	var err error
	f.file, err = worldOf(m).Host.Create(wantPath(m, f.path, "destination"), appendTo)
	Check(m, err)
}

func fileWriter(m *vm.Machine, self vm.Value) io.Writer {
	file := fileOutOf(self).file
	if file == nil {
		m.Failf("%s needs an open file: call destination and then open or append", m.Called())
	}
	return file
}

func fileOutClass() *class {
	c := newClass("FileOut", func() vm.Payload { return new(fileOut) })
	c.def1("destination", vm.Writes, func(m *vm.Machine, self, path vm.Value) vm.Value {
		fileOutOf(self).path = new(m.WantText(path).String())
		return self
	})
	define := func(name string, act func(*fileOut, *vm.Machine)) {
		c.def0(name, vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
			act(fileOutOf(self), m)
			return self
		})
	}
	define("open", func(f *fileOut, m *vm.Machine) { f.open(m, false) })
	define("append", func(f *fileOut, m *vm.Machine) { f.open(m, true) })
	define("close", (*fileOut).close)
	define("flush", func(f *fileOut, m *vm.Machine) {
		if f.file != nil {
			Check(m, f.file.Flush())
		}
	})
	c.defWrites(fileWriter, plainFormat, lineFormat, literalFormat)
	return c
}

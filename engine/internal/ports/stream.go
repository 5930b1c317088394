package ports

import (
	"io"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/vm"
)

// A stream is the adapter of one of a console, a file to write, a file to read and a socket.
type stream struct {
	console *host.Host
	writer  *host.Writer
	file    *host.File
	socket  *host.Socket

	closed    bool
	readSize  int
	separator vm.Value // a Char, or nil

	offers []Offer // made on first use
}

func (s *stream) Offers() []Offer {
	if s.offers != nil {
		return s.offers
	}
	if s.console != nil {
		s.offerWrites("write", s.console.Stdout(), always)
		s.offerWrites("writeError", s.console.Stderr(), always)
		return s.offers
	}
	s.offers = []Offer{{Message: "close", Ready: s.isOpen, Done: func(m *vm.Machine, _ []vm.Value) {
		builtin.Check(m, s.Close())
	}}}
	switch {
	case s.writer != nil:
		s.offerWrites("write", s.writer, s.isOpen)
	case s.file != nil:
		s.offerReads(&s.file.Reader)
		s.offerStatus("atEndOfFile", s.file.AtEnd)
	default:
		s.offerWrites("write", s.socket, func(*vm.Machine) bool { return s.socket.Connected() && !s.socket.Congested() })
		s.offerReads(&s.socket.Reader)
		s.offerStatus("isConnected", s.socket.Connected)
	}
	return s.offers
}

func (s *stream) Awaiting() bool { return s.socket != nil && !s.socket.Ended() }

func (s *stream) Close() error {
	s.closed = true
	switch {
	case s.writer != nil:
		return s.writer.Close()
	case s.file != nil:
		return s.file.Close()
	case s.socket != nil:
		return s.socket.Close()
	}
	return nil
}

func (s *stream) Clone(h *host.Host, _ *float64) Adapter {
	clone := new(*s)
	clone.writer, clone.file, clone.socket, clone.offers = s.writer.Clone(h), s.file.Clone(h), s.socket.Clone(h), nil
	if s.console != nil {
		clone.console = h
	}
	return clone
}

func (s *stream) isOpen(*vm.Machine) bool { return !s.closed }

func always(*vm.Machine) bool { return true }

func openConsole(_ *section, h *host.Host) (Adapter, error) { return &stream{console: h}, nil }

func openFileOut(settings *section, h *host.Host) (Adapter, error) {
	mode, err := settings.choice("mode", "open", "append")
	if err != nil {
		return nil, err
	}
	file, err := h.Create(settings.text("filename"), mode == "append")
	if err != nil {
		return nil, settings.errorf("filename", "%w", err)
	}
	return &stream{writer: file}, nil
}

func openFileIn(settings *section, h *host.Host) (Adapter, error) {
	if _, err := settings.count("read_buffer_size"); err != nil {
		return nil, err
	}
	file, err := h.Open(settings.text("filename"))
	if err != nil {
		return nil, settings.errorf("filename", "%w", err)
	}
	return &stream{file: file, readSize: 1}, nil
}

func openSocketServer(settings *section, h *host.Host) (Adapter, error) {
	return openSocket(settings, h.Listen)
}

func openSocketClient(settings *section, h *host.Host) (Adapter, error) {
	return openSocket(settings, func(port int64) (*host.Socket, error) { return h.KeepDialling(settings.text("hostname"), port) })
}

func openSocket(settings *section, connect func(port int64) (*host.Socket, error)) (Adapter, error) {
	if _, err := settings.count("read_buffer_size"); err != nil {
		return nil, err
	}
	port, err := settings.count("port_number")
	if err != nil {
		return nil, err
	}
	socket, err := connect(port)
	if err != nil {
		return nil, settings.errorf("", "%w", err)
	}
	return &stream{socket: socket, readSize: 1}, nil
}

func (s *stream) accept(message string, ready func(*vm.Machine) bool, act func(*vm.Machine, vm.Value)) {
	s.offers = append(s.offers, Offer{Message: message, Arity: 1, Ready: ready,
		Done: func(m *vm.Machine, arguments []vm.Value) { act(m, arguments[0]) }})
}

func (s *stream) offerWrites(prefix string, w io.Writer, ready func(*vm.Machine) bool) {
	for _, format := range builtin.Formats {
		s.accept(prefix+format.Suffix, ready, func(m *vm.Machine, v vm.Value) { format.Write(m, w, v) })
	}
}

func (s *stream) offerStatus(message string, status func() bool) {
	s.offers = append(s.offers, Offer{Message: message, Arity: 1, ToModel: true, Ready: always,
		Peek: func(*vm.Machine) vm.Value { return vm.Bool(status()) },
		Done: func(*vm.Machine, []vm.Value) {}})
}

// offerRead offers the items that find gives. They stay the same until one is taken, as input only grows.
func (s *stream) offerRead(message string, r *host.Reader, find func() (host.Item, bool), value func(*vm.Machine, host.Item) vm.Value) {
	s.offers = append(s.offers, Offer{Message: message, Arity: 1, ToModel: true,
		Ready: func(*vm.Machine) bool {
			_, found := find()
			return found && !s.closed
		},
		Peek: func(m *vm.Machine) vm.Value {
			item, _ := find()
			return value(m, item)
		},
		Done: func(*vm.Machine, []vm.Value) {
			item, _ := find()
			r.Take(item)
		}})
}

func (s *stream) offerReads(r *host.Reader) {
	s.accept("setReadSize", s.isOpen, func(m *vm.Machine, v vm.Value) {
		m.CheckElements(m.WantCount(v))
		s.readSize = int(v.Int())
	})
	s.accept("setReadUntilSeparator", s.isOpen, func(m *vm.Machine, v vm.Value) { s.separator = vm.Char(m.WantChar(v)) })

	s.offerRead("readLine", r, r.Line, builtin.ItemString)
	s.offerRead("readString", r, r.Quoted, builtin.ItemString)
	s.offerRead("readWord", r, func() (host.Item, bool) { return r.Word(true) }, builtin.ItemString)
	s.offerRead("readCharacters", r, func() (host.Item, bool) { return r.Exactly(s.readSize) }, builtin.ItemCharacters)
	s.offerRead("readUntil", r, func() (host.Item, bool) {
		if s.separator.IsNil() {
			return host.Item{}, true
		}
		return r.Until(s.separator.Char())
	}, func(m *vm.Machine, item host.Item) vm.Value {
		if s.separator.IsNil() {
			return vm.Value{}
		}
		return builtin.ItemString(m, item)
	})
}

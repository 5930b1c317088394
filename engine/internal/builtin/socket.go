package builtin

import (
	"errors"
	"io"

	"sojourn/engine/internal/host"
	"sojourn/engine/internal/vm"
)

// A socket is the payload of a Socket.
type socket struct {
	vm.NoParts
	link        *host.Socket // nil before it is opened, and after it is closed
	served      int64        // the port of acceptFrom, or 0
	seenWaiting bool         // it had no peer yet when the model last asked
	unreachable error        // why the last connectTo failed
}

func (*socket) Copy(m *vm.Machine, purpose vm.Purpose) vm.Payload {
	return refuseCopy(m, "Socket", purpose, new(socket))
}

func (s *socket) Equal(other vm.Payload, _ *vm.Comparison) bool { return other == s }

func socketOf(self vm.Value) *socket { return self.Object().Payload.(*socket) }

func (s *socket) close(m *vm.Machine) {
	if s.link != nil {
		Check(m, s.link.Close())
	}
	*s = socket{}
}

func (s *socket) isConnected() bool {
	if s.link == nil {
		return false
	}
	s.seenWaiting = s.link.Waiting()
	return !s.seenWaiting && s.link.Connected()
}

func socketReader(_ *vm.Machine, self vm.Value) *host.Reader {
	if link := socketOf(self).link; link != nil {
		return &link.Reader
	}
	return new(host.Reader)
}

func socketWriter(m *vm.Machine, self vm.Value) io.Writer {
	s := socketOf(self)
	if s.unreachable != nil {
		m.Failf("%s needs a connected Socket: %v", m.Called(), s.unreachable)
	}
	if s.link == nil {
		m.Failf("%s needs a connected Socket: call connectTo or acceptFrom first", m.Called())
	}
	return s.link
}

// socketAcceptFrom leaves a Socket alone that already serves that port, since models call it in a loop until a peer is there.
// That includes one whose peer came and went since the model last looked, as its input would be lost.
func socketAcceptFrom(m *vm.Machine, self, port vm.Value) vm.Value {
	s := socketOf(self)
	if s.served != 0 && s.served == m.WantInt(port) && (s.seenWaiting || !s.link.Ended()) {
		return self
	}
	s.close(m)
	var err error
	s.link, err = worldOf(m).Host.Listen(m.WantInt(port))
	Check(m, err)
	s.served = port.Int()
	return self
}

func socketConnectTo(m *vm.Machine, self, name, port vm.Value) vm.Value {
	s := socketOf(self)
	s.close(m)
	var err error
	s.link, err = worldOf(m).Host.Dial(m.WantText(name).String(), m.WantInt(port))
	if unreachable, ok := errors.AsType[*host.UnreachableError](err); ok {
		s.unreachable, err = unreachable, nil
	}
	Check(m, err)
	return self
}

func socketReadCharacters(m *vm.Machine, self, count vm.Value) (characters vm.Value) {
	r := socketReader(m, self)
	if item, found := r.Exactly(wantByteCount(m, count)); found {
		characters = ItemCharacters(m, item)
		r.Take(item)
	}
	return characters
}

func wasFound(_ host.Item, found bool) vm.Value { return vm.Bool(found) }

// Every method is vm.Writes, since its result depends on the peer.
func init() {
	c := newClass("Socket", func() vm.Payload { return new(socket) })
	c.def1("acceptFrom", vm.Writes, socketAcceptFrom)
	c.def2("connectTo", vm.Writes, socketConnectTo)
	c.def0("close", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		socketOf(self).close(m)
		return self
	})
	c.def0("isConnected", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(socketOf(self).isConnected()) })
	c.def0("isDisconnected", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(!socketOf(self).isConnected()) })
	c.def0("hasWord", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value { return wasFound(socketReader(m, self).Word(true)) })
	c.def0("hasLine", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value { return wasFound(socketReader(m, self).Line()) })
	c.def0("hasString", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value { return wasFound(socketReader(m, self).Quoted()) })
	c.def1("hasCharacters", vm.Writes, func(m *vm.Machine, self, count vm.Value) vm.Value {
		return wasFound(socketReader(m, self).Exactly(wantByteCount(m, count)))
	})
	c.def1("hasCharacter", vm.Writes, func(m *vm.Machine, self, wanted vm.Value) vm.Value {
		return wasFound(socketReader(m, self).Until(m.WantChar(wanted)))
	})
	c.def1("readCharacters", vm.Writes, socketReadCharacters)
	c.defReads(socketReader, true)
	c.defWrites(socketWriter, Formats...)
	register(c)
}

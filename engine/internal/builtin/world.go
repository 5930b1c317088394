package builtin

import (
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/vm"
)

// A World is what the native methods of one run share.
type World struct {
	Host      *host.Host
	Seed      int64
	Observers Observers
	// Owner returns the instance whose code is running.
	Owner func() *Owner
}

// SealedWorld returns a world in which code can run without any effect outside.
func SealedWorld() *World {
	owner := new(Owner)
	return &World{Host: host.Sealed(), Owner: func() *Owner { return owner }}
}

// An Owner is an instance, as far as native methods care.
type Owner struct {
	Path    string
	streams uint64 // random streams handed out so far
}

func worldOf(m *vm.Machine) *World { return m.World.(*World) }

// Flush writes out the console. A failure comes up again when the host is closed.
func (w *World) Flush() { _ = w.Host.Flush() }

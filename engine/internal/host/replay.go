package host

import (
	"errors"
	"fmt"
	"slices"
)

// This file lets copies of a run share one outside world.
//
// Every opening, read, write and close is an effect, and each copy counts its own. A run is deterministic, so an
// effect whose number has been reached before is that same effect: it is not done again, and its outcome is read from a tape.

// An outcome is what an effect gave, if it gave anything.
// The tape is linked forwards only, so the part that no copy can come to is garbage.
type outcome struct {
	effect int64
	data   []byte
	err    error
	total  int64 // bytes on the tape up to here
	next   *outcome
}

const outcomeSize = 64

var errOnlyLooking = errors.New("files and sockets cannot be used while a run is only being looked at")

// KeepTape makes the host remember what it reads from now on, for its clones.
func (h *Host) KeepTape() { h.heard = new(outcome) }

// Clone returns a host at the same point that is silent: it repeats what was read, and touches nothing outside.
func (h *Host) Clone() *Host {
	return &Host{outside: h.outside, effects: h.effects, heard: h.heard, silent: true}
}

// SetSilent says whether the host keeps from doing what no copy has done yet. Only one copy may do that.
func (h *Host) SetSilent(silent bool) { h.silent = silent }

// Taped returns how many bytes were put on the tape up to this point.
func (h *Host) Taped() int64 {
	if h.heard == nil {
		return 0
	}
	return h.heard.total
}

// UsedNetwork reports whether any copy has opened a socket, or tried to.
func (h *Host) UsedNetwork() bool { return h.usedNetwork }

// isNew counts an effect, and reports whether it is to be done.
func (h *Host) isNew() bool {
	if h.effects++; h.effects <= h.done || h.silent {
		return false
	}
	h.done = h.effects
	return true
}

// tape keeps the outcome of the new effect.
func (h *Host) tape(data []byte, err error) {
	if h.heard != nil && (len(data) > 0 || err != nil) {
		h.heard.next = &outcome{effect: h.effects, data: slices.Clone(data), err: err, total: h.heard.total + outcomeSize + int64(len(data))}
		h.heard = h.heard.next
	}
}

// recall returns the outcome of the effect that was not new.
func (h *Host) recall() ([]byte, error) {
	if h.heard == nil || h.heard.next == nil || h.heard.next.effect != h.effects {
		return nil, nil
	}
	h.heard = h.heard.next
	return h.heard.data, h.heard.err
}

// once does an effect that can only fail, unless it has been done.
func (h *Host) once(do func() error) error {
	if !h.isNew() {
		_, err := h.recall()
		return err
	}
	err := do()
	h.tape(nil, err)
	return err
}

// IsBehind reports whether another copy has done effects that this one has yet to come to.
func (h *Host) IsBehind() bool { return h.effects < h.done }

// Aside runs work whose effects are no part of the run's sequence. They are all done if it is loud, and else none.
func (h *Host) Aside(loud bool, work func()) {
	before, done := *h, h.done
	h.effects, h.heard, h.silent = done, nil, !loud
	work()
	h.closeOpenedAfter(done, false)
	*h, h.done = before, done
}

// closeOpenedAfter closes the files whose numbers will be used again. A failure to write comes up when the host is closed.
func (h *Host) closeOpenedAfter(effect int64, allSources bool) {
	for _, resource := range slices.Clone(h.open) {
		switch r := resource.(type) {
		case *sink:
			if r.opening > effect {
				h.unreported = errors.Join(h.unreported, r.Close())
			}
		case *source:
			if r.opening > effect || allSources {
				h.unreported = errors.Join(h.unreported, r.Close())
			}
		}
	}
}

// DropFuture makes all effects after this point new again. It returns the names of what the dropped ones have written to.
func (h *Host) DropFuture() (changed []string) {
	h.closeOpenedAfter(h.effects, h.IsBehind()) // a file may have been read too far, and is opened again when it is needed
	for location, last := range h.written {
		if *last > h.effects {
			changed, *last = append(changed, location), h.effects
		}
	}
	if h.lastPrint > h.effects {
		changed, h.lastPrint = append(changed, "the console"), h.effects
	}
	if h.done = h.effects; h.heard != nil {
		h.heard.next = nil
	}
	return changed
}

// lastWrite returns where the number of the latest effect on a file is kept.
func (h *Host) lastWrite(location string) *int64 {
	if h.heard == nil {
		return new(int64)
	}
	if len(h.written) >= MaxOpen && h.written[location] == nil {
		location = fmt.Sprintf("files after the first %d", MaxOpen)
	}
	if h.written == nil {
		h.written = make(map[string]*int64)
	}
	if h.written[location] == nil {
		h.written[location] = new(int64)
	}
	return h.written[location]
}

// Clone returns the same file, for a clone of its host.
func (w *Writer) Clone(h *Host) *Writer {
	if w == nil {
		return nil
	}
	return &Writer{host: h, path: w.path, opening: w.opening, closed: w.closed}
}

// Clone returns the same file at the same position, for a clone of its host.
func (f *File) Clone(h *Host) *File {
	if f == nil {
		return nil
	}
	clone := new(*f)
	clone.host, clone.source, clone.data = h, nil, slices.Clone(f.data)
	if f.supply != nil {
		clone.supply = clone.more
	}
	return clone
}

// Buffered returns how many bytes have been read ahead.
func (f *File) Buffered() int64 { return int64(len(f.data)) }

// Clone returns a socket that has ended, since a peer cannot be copied.
func (s *Socket) Clone(h *Host) *Socket {
	if s == nil {
		return nil
	}
	return &Socket{host: h, state: ended, broken: true}
}

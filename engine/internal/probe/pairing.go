package probe

import (
	"maps"
	"unsafe"

	"sojourn/engine/internal/vm"
)

// mostStarts bounds the memory of a latency: a start is forgotten when so many have come after it.
const mostStarts = 1 << 18

// A pairing gives each end the oldest waiting start with its key. Pairing in order is that with one key.
type pairing struct {
	starts  []start // from the oldest that waits
	first   int64   // the number of starts[0]
	chains  map[key]chain
	waiting int

	backlog   backlog
	strays    int64 // ends without a start
	forgotten int64
}

type start struct {
	key
	time    float64
	next    int64 // the number of the next with this key
	isEnded bool
}

// A chain is the numbers of the oldest and the newest start that wait with one key.
type chain struct{ oldest, newest int64 }

func (p *pairing) begin(k key, now float64, isKeyed bool) {
	if len(p.starts) == mostStarts {
		p.forgotten++
		p.take(p.starts[0].key, isKeyed)
	}
	number := p.first + int64(len(p.starts))
	p.starts = append(p.starts, start{key: k, time: now})
	if p.waiting++; !isKeyed {
		return
	}
	c, ok := p.chains[k]
	if ok {
		p.starts[c.newest-p.first].next = number
	} else {
		c.oldest = number
	}
	p.chains[k] = chain{c.oldest, number}
}

// end returns the time of the start that it pairs with.
func (p *pairing) end(k key, isKeyed bool) (began float64, ok bool) {
	if began, ok = p.take(k, isKeyed); ok {
		// Starts with keys of their own can be lost without harm.
		p.backlog.note(p.waiting - len(p.chains))
	} else {
		p.strays++
	}
	return began, ok
}

func (p *pairing) take(k key, isKeyed bool) (began float64, ok bool) {
	c := chain{oldest: p.first}
	if ok = p.waiting > 0; isKeyed {
		c, ok = p.chains[k]
	}
	if !ok {
		return 0, false
	}
	taken := &p.starts[c.oldest-p.first]
	if isKeyed && c.oldest == c.newest {
		delete(p.chains, k)
	} else if isKeyed {
		p.chains[k] = chain{taken.next, c.newest}
	}
	began, taken.isEnded = taken.time, true
	if p.waiting--; p.waiting == 0 { // which keeps the room
		p.first, p.starts = p.first+int64(len(p.starts)), p.starts[:0]
	}
	for len(p.starts) > 0 && p.starts[0].isEnded {
		p.first, p.starts = p.first+1, p.starts[1:]
	}
	return began, true
}

func (p *pairing) detach(c *vm.Cloner) {
	p.starts, p.chains = vm.CloneRow(c, p.starts), maps.Clone(p.chains)
	c.Bytes += int64(len(p.chains)) * int64(unsafe.Sizeof(key{})+unsafe.Sizeof(chain{}))
}

// A backlog follows the number of starts that still wait after each end. A lost start raises its floor for good.
type backlog struct {
	ends int64

	clearings, clearedAt int64  // how often it was zero, and at which end last
	longest              int64  // the most ends between two of those
	floors               [3]int // its least in the latest windows, each twice as long as the one before
	windowEnd            int64
}

const (
	firstWindow     = 32
	fewestClearings = 30
	leastPatience   = 256 // ends
)

func (b *backlog) note(waiting int) {
	if b.ends++; b.ends > b.windowEnd {
		b.floors, b.windowEnd = [3]int{b.floors[1], b.floors[2], waiting}, max(firstWindow, 2*b.windowEnd)
	}
	if b.floors[2] = min(b.floors[2], waiting); waiting == 0 {
		b.clearings, b.clearedAt, b.longest = b.clearings+1, b.ends, max(b.longest, b.ends-b.clearedAt)
	}
}

// pilesUp reports whether the floor keeps rising, or a backlog that used to clear does so no longer.
func (b *backlog) pilesUp() bool {
	rises := b.ends > 2*firstWindow && b.floors[0] < b.floors[1] && b.floors[1] < b.floors[2]
	return rises || b.clearings >= fewestClearings && b.ends-b.clearedAt > leastPatience+4*b.longest
}

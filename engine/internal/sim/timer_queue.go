package sim

import (
	"math"
	"math/bits"
	"slices"
)

// A timer names its activity by number, which keeps the queue compact and free of pointers.
// It is cancelled by moving the activity's epoch on, and dropped when it comes up.
type timer struct {
	key   uint64 // the bits of the deadline, which order as the deadline does
	id    uint32
	epoch uint32
}

// A timerQueue gives timers by rising key, and equal ones newest first, in constant time for each.
//
// The nearest few are kept in a sorted slice, which for most models is the whole queue. When that
// gets long, the rest go into a hierarchy of wheels: a timer lies at the level of the highest 6-bit digit
// in which its key differs from base, in the bucket of that digit. As time reaches a bucket, its timers
// are spread over the levels below or, if they are few, sorted. Unlike a heap, this moves through memory in order.
type timerQueue struct {
	near   []timer // falling, so that the next is last
	beyond uint64  // keys below it belong in near
	// longestShift is how far a push may move timers in near before that spills into the wheels.
	longestShift int

	base     uint64
	levels   uint16 // which levels have a timer
	occupied [levelCount]uint64
	buckets  *[levelCount][1 << digitBits]bucket
	spare    *chunk
	far      int // timers in the wheels
	pool     *activityPool
}

const (
	digitBits  = 6
	levelCount = (64 + digitBits - 1) / digitBits
	fewTimers  = 24
	// With more than manyTimers the activities do not fit the cache, but those of soonTimers do.
	manyTimers = 2000
	soonTimers = 1000
)

// A bucket is a list of chunks in the order of arrival. Chunks are recycled, so the queue makes no garbage.
type bucket struct {
	first, last *chunk
	count       int
}

const chunkSize = 16

type chunk struct {
	next   *chunk
	timers [chunkSize]timer
}

func newTimerQueue(pool *activityPool, useWheels bool) timerQueue {
	q := timerQueue{pool: pool, beyond: math.MaxUint64, longestShift: math.MaxInt}
	if useWheels {
		q.longestShift = fewTimers
	}
	return q
}

func (q *timerQueue) size() int { return len(q.near) + q.far }

// push adds a timer that is not before now.
func (q *timerQueue) push(t timer, now uint64) {
	if t.key >= q.beyond {
		q.place(t)
	} else if q.insert(t) > q.longestShift {
		q.spill(now)
	}
}

// insert returns how many timers it had to move.
func (q *timerQueue) insert(t timer) int {
	q.near = append(q.near, t)
	near := q.near
	i := len(near) - 1
	for ; i > 0 && near[i-1].key < t.key; i-- {
		near[i] = near[i-1]
	}
	near[i] = t
	return len(near) - 1 - i
}

// spill empties near. Base only ever moves within the bucket that was opened last, so the others stay right.
func (q *timerQueue) spill(now uint64) {
	if q.buckets == nil {
		q.buckets = new([levelCount][1 << digitBits]bucket)
	}
	if q.far == 0 || now > q.base {
		q.base = now
	}
	q.beyond = q.base
	moved := 0
	for ; moved < len(q.near) && q.near[moved].key >= q.base; moved++ {
		q.place(q.near[moved])
	}
	q.near = slices.Delete(q.near, 0, moved)
}

func (q *timerQueue) place(t timer) {
	level := uint(bits.Len64(t.key^q.base|1)-1) / digitBits
	digit := t.key >> (level * digitBits & 63) % (1 << digitBits)
	b := &q.buckets[level][digit]
	at := uint(b.count) % chunkSize
	if at == 0 {
		q.extend(b)
		q.occupied[level] |= 1 << digit
		q.levels |= 1 << level
	}
	b.last.timers[at] = t
	b.count++
	q.far++
}

func (q *timerQueue) extend(b *bucket) {
	c := q.spare
	if c == nil {
		c = new(chunk)
	}
	q.spare, c.next = c.next, nil
	if b.count == 0 {
		b.first = c
	} else {
		b.last.next = c
	}
	b.last = c
}

// take removes a bucket from the wheels.
func (q *timerQueue) take(level, digit int) bucket {
	b := q.buckets[level][digit]
	q.buckets[level][digit].count = 0
	q.far -= b.count
	if q.occupied[level] &^= 1 << digit; q.occupied[level] == 0 {
		q.levels &^= 1 << level
	}
	return b
}

// drain yields the timers of a bucket that was taken, a chunk at a time, and recycles the chunks.
func (q *timerQueue) drain(b bucket, yield func([]timer)) {
	for c := b.first; b.count > 0; b.count -= chunkSize {
		yield(c.timers[:min(b.count, chunkSize)])
		c, c.next, q.spare = c.next, q.spare, c
	}
}

// refill opens buckets until near has a timer, but none that lies wholly after upTo:
// base must not pass a time at which a timer can still be set.
func (q *timerQueue) refill(upTo uint64) {
	for len(q.near) == 0 && q.levels != 0 {
		level := bits.TrailingZeros16(q.levels)
		digit := bits.TrailingZeros64(q.occupied[level])
		width := uint64(1) << (level * digitBits)
		low := q.base&^(width<<digitBits-1) | uint64(digit)*width
		if low > upTo {
			return
		}
		b := q.take(level, digit)
		if q.base, q.beyond = low, low; level > 0 && b.count > fewTimers {
			isSoon := q.far > manyTimers && b.count <= soonTimers
			q.drain(b, func(timers []timer) {
				if isSoon {
					q.pool.warm(timers)
				}
				for _, t := range timers {
					q.place(t)
				}
			})
			continue
		}
		q.drain(b, func(timers []timer) {
			if q.far > manyTimers {
				q.pool.warm(timers)
			}
			for _, t := range timers {
				q.insert(t)
			}
		})
		q.beyond = low + width
	}
	if q.levels == 0 {
		q.beyond = math.MaxUint64
	}
}

// next removes and returns the first timer, unless its key is above upTo.
func (q *timerQueue) next(upTo uint64) (t timer, ok bool) {
	if len(q.near) == 0 && q.beyond <= upTo {
		q.refill(upTo)
	}
	if t, ok = q.peek(); !ok || t.key > upTo {
		return t, false
	}
	q.drop()
	return t, true
}

// peek returns the first timer, if that is at hand; drop removes it.
func (q *timerQueue) peek() (t timer, ok bool) {
	if n := len(q.near); n > 0 {
		return q.near[n-1], true
	}
	return t, false
}

func (q *timerQueue) drop() { q.near = q.near[:len(q.near)-1] }

// sweep removes the timers that are cancelled, and keeps the order of the others.
func (q *timerQueue) sweep(isCancelled func(timer) bool) {
	q.near = slices.DeleteFunc(q.near, isCancelled)
	for level, digits := range q.occupied {
		for ; digits != 0; digits &= digits - 1 {
			q.drain(q.take(level, bits.TrailingZeros64(digits)), func(timers []timer) {
				for _, t := range timers {
					if !isCancelled(t) {
						q.place(t)
					}
				}
			})
		}
	}
}

// mayHold is a quick test that is false only if no timer has a key up to upTo.
func (q *timerQueue) mayHold(upTo uint64) bool {
	if n := len(q.near); n > 0 {
		return q.near[n-1].key <= upTo
	}
	return q.beyond <= upTo
}

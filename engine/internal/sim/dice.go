package sim

import "math/bits"

// dice is the scheduler's generator: wyrand, which is one word of state and one multiplication.
// It is apart from the model's own generators, so that scheduling never shifts their draws.
type dice struct {
	state uint64
	// The next word is made a draw ahead. What follows a draw is a branch that cannot be predicted,
	// so the processor stands still for as long as the draw takes.
	next uint64
}

func newDice(seed int64) dice {
	d := dice{state: scramble(uint64(seed)^0x8bb84b93962eacc9, 0x4b33a62ed433d4a3)}
	d.below(1)
	return d
}

func scramble(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

// below returns a number from 0 to n - 1. Its bias is under n / 2^64, which no run can see.
func (d *dice) below(n int) int {
	drawn, _ := bits.Mul64(d.next, uint64(n))
	d.state += 0x2d358dccaa6c78a5
	d.next = scramble(d.state, d.state^0x8bb84b93962eacc9)
	return int(drawn)
}

// pick is below, without a draw when there is no choice.
func (d *dice) pick(n int) int {
	if n == 1 {
		return 0
	}
	return d.below(n)
}

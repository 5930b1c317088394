package sequence

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine"
)

// A moment is when a message passes: at a time, after some rounds of "delay 0" at that time.
// Times are exact decimals, so that a delay from 0.1 to 0.3 is written as 0.2.
type moment struct {
	time  *big.Rat
	round int
}

func (m moment) isBefore(n moment) bool {
	order := m.time.Cmp(n.time)
	return order < 0 || order == 0 && m.round < n.round
}

func shareLifeline(a, b engine.Exchange) bool {
	return a.From == b.From || a.From == b.To || a.To == b.From || a.To == b.To
}

// schedule returns the first moment at which each message can pass, or else the first message whose time cannot be kept.
// Messages pass from top to bottom if the times allow; a run only asks that of those on one lifeline.
func schedule(messages []engine.Exchange) (moments []moment, late int) {
	times := earliest(messages, true)
	if times == nil {
		times = earliest(messages, false)
	}
	if times == nil {
		late, _ = slices.BinarySearchFunc(upTo(len(messages)), 0, func(last, _ int) int {
			if earliest(messages[:last+1], false) == nil {
				return 1
			}
			return -1
		})
		return nil, late
	}
	last := make(map[string]moment)
	for i, e := range messages {
		m := moment{time: times[i]}
		bounds := []moment{last[e.From], last[e.To]}
		if timing, _ := engine.ParseTiming(e.Time); timing.Relative && i > 0 && !shareLifeline(e, messages[i-1]) {
			// Nothing else makes it follow the message that it is timed from.
			bounds = append(bounds, moment{times[i-1], moments[i-1].round + 1})
		}
		for _, bound := range bounds {
			if bound.time != nil && m.isBefore(bound) {
				m = bound
			}
		}
		moments, last[e.From], last[e.To] = append(moments, m), m, m
	}
	return moments, -1
}

// earliest returns the least times that keep every bound, or nil. It raises times until none has to rise,
// which takes at most a pass for each message unless the bounds contradict each other.
func earliest(messages []engine.Exchange, allInOrder bool) []*big.Rat {
	type bound struct {
		first, then int
		gap         *big.Rat // times[then] is at least times[first] plus this
	}
	var bounds []bound
	zero, last := new(big.Rat), make(map[string]int) // times[0] is the start, and times[i] that of message i-1
	for i, e := range messages {
		bounds = append(bounds, bound{last[e.From], i + 1, zero}, bound{last[e.To], i + 1, zero})
		if last[e.From], last[e.To] = i+1, i+1; allInOrder {
			bounds = append(bounds, bound{i, i + 1, zero})
		}
		if timing, err := engine.ParseTiming(e.Time); err == nil && strings.TrimSpace(e.Time) != "" {
			since := 0
			if timing.Relative {
				since = i
			}
			bounds = append(bounds, bound{since, i + 1, decimal(timing.From)}, bound{i + 1, since, decimal(-timing.To)})
		}
	}
	times := slices.Repeat([]*big.Rat{zero}, len(messages)+1)
	for range times {
		rose := false
		for _, b := range bounds {
			if least := new(big.Rat).Add(times[b.first], b.gap); times[b.then].Cmp(least) < 0 {
				times[b.then], rose = least, true
			}
		}
		if times[0] != zero {
			break
		} else if !rose {
			return times[1:]
		}
	}
	return nil
}

func lateness(e engine.Exchange) string {
	return fmt.Sprintf("its time, %s, contradicts those of the messages above it", e.Time)
}

func decimal(finite float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(finite, 'g', -1, 64))
	return r
}

// realText writes a Real constant.
func realText(number float64) string {
	text := strconv.FormatFloat(number, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

package main

import "testing"

func TestALargeHeapKeepsLessGarbage(t *testing.T) {
	for live, want := range map[uint64]int{0: 100, 20 << 20: 100, 384 << 20: 100, 768 << 20: 50, 8 << 30: 35} {
		if got := garbagePercent(live); got != want {
			t.Errorf("%d MiB live allow %d%% of garbage, want %d%%", live>>20, got, want)
		}
	}
}

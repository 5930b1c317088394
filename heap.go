package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets garbage grow as large as the live heap before it collects, so a model of a million activities
// would take twice the memory that it needs. Beyond ampleGarbage, the share of garbage falls to leastGarbage percent.
const (
	ampleGarbage = 384 << 20
	leastGarbage = 35
)

// garbagePercent is the collector's setting for a live heap of that many bytes.
func garbagePercent(live uint64) int {
	return int(min(100, max(leastGarbage, 100*ampleGarbage/max(live, 1))))
}

// paceCollector renews that setting after each collection, unless the user has chosen one.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		paceFrom(100)
	}
}

// paceFrom leaves an object for the next collection to find. A change of the setting stops the world, so it makes none in vain.
func paceFrom(percent int) {
	runtime.AddCleanup(new(*byte), func(percent int) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		wanted := garbagePercent(live[0].Value.Uint64())
		if wanted != percent {
			debug.SetGCPercent(wanted)
		}
		paceFrom(wanted)
	}, percent)
}

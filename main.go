// Sojourn is a performance-modelling environment for POOSL: a window, and a command line.
package main

import (
	"os"
	"runtime"

	"sojourn/app/cli"
)

// heapBallast makes the collector see a heap of this size. A model's live heap is often under a megabyte,
// and collecting that every few milliseconds slows a run by a fifth. The pages are never touched, so they take no memory.
const heapBallast = 16 << 20

func main() {
	ballast := make([]byte, heapBallast)
	paceCollector()
	status := cli.Main(os.Args[1:], os.Stdout, os.Stderr, openWindow)
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

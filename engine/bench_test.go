package engine_test

import (
	"math"
	"path/filepath"
	"testing"

	"sojourn/engine"
)

// BenchmarkModels is for profiling: go test -run NONE -bench Models/queue -cpuprofile cpu.pprof ./engine
func BenchmarkModels(b *testing.B) {
	for _, name := range []string{"queue", "pipeline", "crowd", "timeout"} {
		b.Run(name, func(b *testing.B) {
			model, err := engine.Load(filepath.Join("testdata", "bench", name+".poosl"), engine.LoadOptions{})
			if err != nil {
				b.Fatal(err)
			}
			steps := int64(0)
			for b.Loop() {
				run, err := model.Start(engine.Options{Seed: 1})
				if err != nil {
					b.Fatal(err)
				}
				if stop := run.Advance(math.MaxInt64); stop != engine.Finished {
					b.Fatalf("the run stopped as %q", stop)
				}
				steps += run.Report().Steps
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(steps), "ns/step")
		})
	}
}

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
			model, err := engine.Load(filepath.Join("internal", "bench", "models", name+".poosl"), engine.LoadOptions{})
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

// BenchmarkExamples adds other kinds of model to the profile that guides the compiler; see `make pgo`.
func BenchmarkExamples(b *testing.B) {
	models := []*engine.Model{loadExample(b, "mm1"), loadExample(b, "tandem"), loadExample(b, "bus"), loadExample(b, "retry")}
	for _, path := range []string{"../app/cli/testdata/cases/monitors/mm1.poosl", "internal/bench/models/blocked.poosl"} {
		model, err := engine.Load(path, engine.LoadOptions{})
		if err != nil {
			b.Fatal(err)
		}
		models = append(models, model)
	}
	for b.Loop() {
		for _, model := range models {
			if got := runModel(b, model, engine.Options{Seed: 1, Steps: 10_000_000, KeepGoing: true}); got.Stop != engine.StepLimit {
				b.Fatalf("%s stopped as %q", model.Path(), got.Stop)
			}
		}
	}
}

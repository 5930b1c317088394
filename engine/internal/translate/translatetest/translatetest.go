// Package translatetest loads and runs models for the tests of a translation to POOSL.
// It imports the engine, which imports every kind, so only a kind's external tests can use it.
package translatetest

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// Load returns the model of a kind that has this text after its first line.
func Load(t *testing.T, kind, text string) *engine.Model {
	t.Helper()
	return LoadFile(t, kind+".toml", "kind = \""+kind+"\"\n"+text)
}

// LoadFile loads a text as a file of that name.
func LoadFile(t *testing.T, name, text string) *engine.Model {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil {
		t.Fatalf("%v\n%.3000s", err, text)
	}
	return model
}

// CheckExport wants POOSL that has no warnings, and that the formatter leaves alone.
func CheckExport(t *testing.T, model *engine.Model) {
	t.Helper()
	text, err := model.POOSL()
	if err != nil {
		t.Fatal(err)
	}
	for _, problem := range LoadFile(t, "exported.poosl", text).Problems() {
		t.Errorf("%s", problem.Detail())
	}
	formatted, err := syntax.Format(syntax.NewSource("exported.poosl", text))
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Split(formatted, "\n")
	for i, line := range strings.Split(text, "\n") {
		if i >= len(want) || line != want[i] {
			t.Errorf("fmt changes line %d, %q, to %q", i+1, line, want[min(i, len(want)-1)])
			break
		}
	}
}

// Try takes at most so many steps. The report tells of one that fails.
func Try(t *testing.T, model *engine.Model, seed, steps int64) engine.Report {
	t.Helper()
	run, err := model.Start(engine.Options{Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	run.Advance(steps)
	if err := run.Close(); err != nil {
		t.Fatal(err)
	}
	return run.Report()
}

// Run is Try for a model that must not fail.
func Run(t *testing.T, model *engine.Model, seed, steps int64) engine.Report {
	t.Helper()
	report := Try(t, model, seed, steps)
	if report.Error != nil {
		t.Fatal(report.Error.Detail())
	}
	return report
}

// WantEstimates wants results within a relative tolerance. Zero, an infinity and NaN are met only by themselves.
func WantEstimates(t *testing.T, report engine.Report, want map[string]float64, tolerance float64) {
	t.Helper()
	for name, value := range want {
		i := slices.IndexFunc(report.Results, func(r engine.Result) bool { return r.Name == name })
		if i < 0 {
			t.Errorf("there is no %s", name)
		} else if got := report.Results[i].Value; got != value && !(math.Abs(got/value-1) <= tolerance) && (!math.IsNaN(got) || !math.IsNaN(value)) {
			t.Errorf("%s is %v, want %v", name, got, value)
		}
	}
}

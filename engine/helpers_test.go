package engine_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine"
)

const imports = `importlib "distributions.poosl" importlib "performance.poosl" `

// alone is a model of one process, main, whose methods start with run. It has the variables x, y and z.
func alone(methods string, classes ...string) string {
	return imports + strings.Join(classes, "\n") + process("P", methods) + " system instances main : P() channels"
}

// process is a class with a port p, whose methods start with the body of run.
func process(name, methods string) string {
	return "\nprocess class " + name + " ports p messages variables x, y, z : Object init run()() methods\nrun()() " + methods +
		"\nshow(value : Object)() new(Console) write(value printString + \" \")\n"
}

// pair is a model of two processes, a and b, on one channel.
func pair(a, b string, classes ...string) string {
	return imports + strings.Join(classes, "\n") + process("A", a) + process("B", b) + "system instances a : A() b : B() channels {a.p, b.p}"
}

func load(t testing.TB, text string) *engine.Model {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.poosl")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if model.HasErrors() {
		t.Fatal(model.Problems()[0].Detail())
	}
	return model
}

// A finished run is its report and what it printed.
type finished struct {
	engine.Report
	console string
}

func run(t testing.TB, text string, o engine.Options) finished {
	t.Helper()
	return runModel(t, load(t, text), o)
}

func runModel(t testing.TB, model *engine.Model, o engine.Options) finished {
	t.Helper()
	var console strings.Builder
	o.Stdout = &console
	r, err := model.Start(o)
	if err != nil {
		t.Fatal(err)
	}
	for r.Advance(math.MaxInt64) == engine.Running {
		continue
	}
	report := r.Report()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return finished{report, strings.TrimSpace(console.String())}
}

func (f finished) expect(t *testing.T, stop engine.Stop, console string) {
	t.Helper()
	if f.Stop != stop || f.console != console {
		t.Errorf("stopped as %q with console %q, want %q and %q (error: %v)", f.Stop, f.console, stop, console, f.Error)
	}
}

func (f finished) result(t *testing.T, name string) engine.Result {
	t.Helper()
	for _, result := range f.Results {
		if result.Name == name {
			return result
		}
	}
	t.Fatalf("no result %s in %+v (error: %v)", name, f.Results, f.Error)
	return engine.Result{}
}

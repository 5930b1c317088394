package library_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sojourn/engine"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, path string) *engine.Model {
	t.Helper()
	model, err := engine.Load(path, engine.LoadOptions{})
	must(t, err)
	if model.HasErrors() {
		t.Fatal(model.Problems()[0].Detail())
	}
	return model
}

// simulate runs a model until it ends, and returns its console.
func simulate(t *testing.T, folder, text string) string {
	t.Helper()
	path := filepath.Join(folder, "model.poosl")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	var console strings.Builder
	run, err := load(t, path).Start(engine.Options{WorkDir: folder, Stdout: &console})
	must(t, err)
	defer time.AfterFunc(time.Minute, run.Interrupt).Stop()
	stop := engine.Running
	for stop == engine.Running {
		stop = run.Advance(10_000)
	}
	must(t, run.Close())
	if stop != engine.Finished && stop != engine.Halted {
		t.Fatalf("the run stopped as %q: %v\n%s", stop, run.Report().Error, &console)
	}
	return console.String()
}

func TestClasses(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.poosl")
	must(t, err)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			ran := 0
			must(t, load(t, path).Test(engine.Options{WorkDir: t.TempDir()}, func(result engine.TestResult) {
				if ran++; result.Outcome != engine.Passed {
					t.Errorf("%s did not pass\n%s", result.Name, result.Detail)
				}
			}))
			if ran == 0 {
				t.Error("the file has no tests")
			}
		})
	}
}

func TestLibrariesHaveNoWarnings(t *testing.T) {
	for _, name := range []string{"structures", "trace", "SocketProcess"} {
		for _, problem := range load(t, filepath.Join("lib", name+".poosl")).Problems() {
			t.Error(problem.Detail())
		}
	}
}

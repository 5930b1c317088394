package markov_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"

	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/markov"
	"sojourn/engine/syntax"
)

// tester is what the helpers need of a test or of a property.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

var methods = []string{"direct", "reduction"}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func read(text string) *kind.File {
	if !strings.Contains(text, "kind =") {
		text = "kind = \"markov\"\n" + text
	}
	return kind.Load(syntax.NewSource("chain.toml", text), []kind.Kind{markov.Kind}, nil)
}

func caseText(t tester, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../../app/cli/testdata/cases/markov", name+".toml"))
	must(t, err)
	return string(text)
}

func solve(t tester, text, method string) *kind.Solution {
	t.Helper()
	file := read(text)
	for _, problem := range file.Problems {
		t.Fatalf("%s\n%s", problem.Detail(), text)
	}
	solution, err := file.Model.Solve(context.Background(), kind.Request{Method: method})
	must(t, err)
	return solution
}

func isNear(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want) || math.IsNaN(got) && math.IsNaN(want)
}

// expect checks values to 12 digits. One that is NaN needs a note.
func expect(t tester, values []kind.Value, want map[string]float64) {
	t.Helper()
	for name, x := range want {
		got, ok := (&kind.Solution{Values: values}).Value(name)
		if !ok || !isNear(got.Value, x, 1e-12) || math.IsNaN(x) && got.Note == "" {
			t.Errorf("%s is %+v, want %v", name, got, x)
		}
	}
}

func expectNote(t tester, notes []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(notes, "\n"), part) {
		t.Errorf("the notes lack %q: %q", part, notes)
	}
}

// simulate runs a chain until it stops by itself.
func simulate(t tester, dir, text string, o engine.Options) engine.Report {
	t.Helper()
	path := filepath.Join(dir, "chain.toml")
	must(t, os.WriteFile(path, []byte(read(text).Source.Text), 0o600))
	model, err := engine.Load(path, engine.LoadOptions{})
	must(t, err)
	run, err := model.Start(o)
	must(t, err)
	run.Advance(20_000_000)
	must(t, run.Close())
	return run.Report()
}

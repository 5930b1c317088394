package agents_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/agents"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

var (
	byProduct = kind.Request{Method: "product-form"}
	byChain   = kind.Request{Method: "chain"}
	// unlisted allows no joint state but the first.
	unlisted = kind.Request{Method: "product-form", MaxStates: 1}
)

func load(text string) *kind.File {
	if !strings.Contains(text, "kind =") {
		text = "kind = \"agents\"\n" + text
	}
	return kind.Load(syntax.NewSource("agents.toml", text), []kind.Kind{agents.Kind}, nil)
}

func caseFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../../app/cli/testdata/cases/agents", name+".toml"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// shorthand writes arcs that are given as "AGENT FROM TO RATE [LABEL]", where the rate of a passive one is "-".
func shorthand(arcs ...string) string {
	var b strings.Builder
	for _, a := range arcs {
		f := strings.Fields(a)
		fmt.Fprintf(&b, "  { agent = %q, from = %q, to = %q", f[0], f[1], f[2])
		if f[3] != "-" {
			fmt.Fprintf(&b, ", rate = %q", f[3])
		}
		if len(f) > 4 {
			fmt.Fprintf(&b, ", label = %q", f[4])
		}
		b.WriteString(" },\n")
	}
	return "arcs = [\n" + b.String() + "]\n"
}

// attempt returns a solution or a refusal.
func attempt(t *testing.T, text string, r kind.Request) (*kind.Solution, *kind.Refusal) {
	t.Helper()
	file := load(text)
	if file.HasErrors() {
		t.Fatalf("%s\n%s", file.Problems[0].Detail(), text)
	}
	solution, err := file.Model.Solve(context.Background(), r)
	refusal, isRefusal := errors.AsType[*kind.Refusal](err)
	if err != nil && !isRefusal {
		t.Fatalf("%v\n%s", err, text)
	}
	return solution, refusal
}

func solved(t *testing.T, text string, r kind.Request) *kind.Solution {
	t.Helper()
	solution, refusal := attempt(t, text, r)
	if refusal != nil {
		t.Fatalf("%v\n%s", refusal, text)
	}
	return solution
}

func refused(t *testing.T, text string, r kind.Request, parts ...string) kind.Refusal {
	t.Helper()
	_, refusal := attempt(t, text, r)
	if refusal == nil {
		t.Fatalf("not refused:\n%s", text)
	}
	says(t, refusal.Reason+"; "+refusal.Advice, parts...)
	return *refusal
}

func says(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

// near checks values to a relative tolerance.
func near(t *testing.T, s *kind.Solution, tolerance float64, want map[string]float64) {
	t.Helper()
	for name, x := range want {
		if got, ok := s.Value(name); !ok || got.Value != x && !(math.Abs(got.Value/x-1) <= tolerance) {
			t.Errorf("by %s, %s is %+v, want %v", s.Method, name, got, x)
		}
	}
}

func alarmed(t *testing.T, marks []kind.Mark, want ...kind.Element) {
	t.Helper()
	var got []kind.Element
	for _, mark := range marks {
		if mark.Alarm {
			got = append(got, mark.Element)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the alarms are on %v, want %v", got, want)
	}
}

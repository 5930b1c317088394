package network

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

func readNetwork(text string) *kind.File {
	if !strings.Contains(text, "kind =") {
		text = "kind = \"network\"\n" + text
	}
	return kind.Load(syntax.NewSource("network.toml", text), []kind.Kind{Kind}, nil)
}

func loadNetwork(t testing.TB, text string) *model {
	t.Helper()
	file := readNetwork(text)
	if file.HasErrors() {
		t.Fatalf("%s\n%.2000s", file.Problems[0].Detail(), text)
	}
	return file.Model.(*model)
}

func networkCase(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../../app/cli/testdata/cases/network", name+".toml"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func solveNetwork(t testing.TB, text, method string) *kind.Solution {
	t.Helper()
	solution, err := loadNetwork(t, text).Solve(context.Background(), kind.Request{Method: method, MaxStates: 100_000})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// refuseNetwork wants a refusal that has a place, alarms a station and says some things.
func refuseNetwork(t testing.TB, text, method, station string, parts ...string) {
	t.Helper()
	_, err := loadNetwork(t, text).Solve(context.Background(), kind.Request{Method: method, MaxStates: 100_000})
	refusal, ok := errors.AsType[*kind.Refusal](err)
	if !ok {
		t.Fatalf("got %v, want a refusal", err)
	}
	if len(refusal.Marks) == 0 || refusal.Marks[0].Element != StationElement(station) || !refusal.Marks[0].Alarm || refusal.Place.Start == 0 {
		t.Errorf("%v marks %+v, want an alarm at %s", refusal, refusal.Marks, station)
	}
	for _, part := range parts {
		if !strings.Contains(refusal.Error(), part) {
			t.Errorf("%q lacks %q", refusal.Error(), part)
		}
	}
}

// wantValues checks results to within a relative error.
func wantValues(t testing.TB, s *kind.Solution, tolerance float64, want map[string]float64) {
	t.Helper()
	for name, x := range want {
		if got, ok := s.Value(name); !ok || !(math.Abs(got.Value-x) <= tolerance*math.Abs(x)) {
			t.Errorf("%s is %+v, want %v", name, got, x)
		}
	}
}

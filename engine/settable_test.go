package engine_test

import (
	"slices"
	"testing"

	"sojourn/engine"
)

func TestSettablesAreTheNamesThatCanBeSet(t *testing.T) {
	t.Setenv("SOJOURN_GAP", "2")
	model := load(t, `process class P(N : Integer) ports messages variables init Go()() methods Go()() delay ${SOJOURN_GAP}
cluster class C(Rate : Real) ports instances Inner : P(N := 1 + 2) channels
system instances Outer : C(Rate := 0.5) channels`)
	want := []engine.Settable{
		{Name: "SOJOURN_GAP", Value: "2"}, {Name: "Outer.Rate", Type: "Real", Value: "0.5"}, {Name: "Outer.Inner.N", Type: "Integer", Value: "1 + 2"},
	}
	if got := model.Settables(); !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	for _, s := range want {
		run, err := model.Start(engine.Options{Set: []engine.Setting{{Name: s.Name, Value: "4"}}})
		if err != nil {
			t.Fatal(err)
		}
		if err := run.Close(); err != nil {
			t.Error(err)
		}
	}
}

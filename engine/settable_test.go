package engine_test

import (
	"slices"
	"strings"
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

const boxes = `data class Box extends Object variables A, B : Object methods
	holding(a, b : Object) : Box A := a; B := b; return self
	printString : String return A printString + "/" + B printString
process class P(X : Box) ports messages variables init Go()() methods Go()() new(Console) writeLine(X printString)
cluster class C(D : Real) ports instances Inner : P(X := new(Box) holding(-4.0, 2)) channels
system instances One : C(D := 1.0) Two : C(D := 1.0) Many[i : 2] : P(X := new(Box) holding(0.5, i + 10)) channels`

func TestNumbersInsideAnArgumentCanBeSet(t *testing.T) {
	model := load(t, boxes)
	if want := (engine.Settable{Name: "Two.Inner.X.1", Type: "Real", Value: "-4.0", Within: "new(Box) holding(-4.0, 2)"}); !slices.Contains(model.Settables(), want) {
		t.Errorf("%v lacks %v", model.Settables(), want)
	}
	set := []engine.Setting{{Name: "Two.Inner.X.1", Value: "5"}, {Name: "Many[2].X.2", Value: "-20"}, {Name: "Many.X.2", Value: "30"}}
	plain, err := model.Plain(set)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range []finished{runModel(t, model, engine.Options{Set: set}), run(t, plain, engine.Options{})} {
		got := slices.Sorted(slices.Values(strings.Fields(f.console)))
		if want := []string{"-4.0/2", "0.5/-18", "0.5/31", "5.0/2"}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestWrongSettingsOfNumbersAreRefused(t *testing.T) {
	model := load(t, boxes)
	for s, want := range map[engine.Setting]string{
		{Name: "Many.X.3", Value: "1"}:   "count from 1 to 2",
		{Name: "Many.X.0", Value: "1"}:   "count from 1 to 2",
		{Name: "Many.X.1.1", Value: "1"}: "no such parameter",
		{Name: "One.D.1", Value: "1"}:    "set it as a whole",
		{Name: "Many.X.2", Value: "1.5"}: "of class Integer",
		{Name: "Many.X.1", Value: "nil"}: "of class Real",
	} {
		if err := model.CheckSetting(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", s, err, want)
		}
	}
	_, err := model.Plain([]engine.Setting{{Name: "Many.X", Value: "nil"}, {Name: "Many.X.1", Value: "1"}})
	if err == nil || !strings.Contains(err.Error(), "replaces the whole expression") {
		t.Errorf("both at once give %v", err)
	}
}

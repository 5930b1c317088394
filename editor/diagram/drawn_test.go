package diagram

import (
	"errors"
	"reflect"
	"testing"

	"sojourn/engine/debug"
	"sojourn/engine/kind"
)

type variables map[string]string

func (v variables) Evaluate(_ debug.Ref, expression string) (debug.Variable, error) {
	if text, ok := v[expression]; ok {
		return debug.Variable{Text: text}, nil
	}
	return debug.Variable{}, errors.New("unknown")
}

func TestVariablesShowOnTheirElements(t *testing.T) {
	a := Animated(kind.Translation{Shows: []kind.Show{
		{Element: "a", Variable: "State", Equals: "Up"}, {Element: "b", Variable: "State", Equals: "Down"},
		{Element: "q", Look: kind.Fill, Variable: "Jobs", Capacity: 4}, {Element: "q", Look: kind.Label, Variable: "Lost", Caption: "lost"},
	}})
	got := a.Look(variables{"State": `"Up"`, "Jobs": "a Queue", "Jobs occupation": "3", "Lost": "7"}).Parts
	if want := (map[ID]Decoration{"a": {Light: Current}, "q": {Bar: &Bar{0.75, "3/4"}, Held: 3, Lines: []string{"lost 7"}}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestAChangeTravelsAlongItsLinkAcrossRecords(t *testing.T) {
	a := Animated(kind.Translation{Flows: []kind.Flow{
		{Element: "0>1", Instance: "C", Variable: "S", From: "0", Equals: "1"}, {Element: "2>1", Instance: "C", Variable: "S", From: "2", Equals: "1"},
		{Element: "job", Instance: "C", Message: "Job", Parameter: 1, Equals: "5"},
	}})
	if got := a.Tokens(debug.Record{To: 1, Samples: []debug.Sample{{Variable: "C.S", Value: 2}}}, 0, 0, false); len(got) > 0 {
		t.Errorf("the first value gives %v", got)
	}
	job := debug.Event{Step: 3, From: debug.End{Process: "C"}, Name: "Job", Arguments: []debug.Variable{{Text: "5"}}}
	record := debug.Record{From: 1, To: 3, Samples: []debug.Sample{{Step: 2, Variable: "C.S", Value: 1}}, Events: []debug.Event{job}}
	if got := a.Tokens(record, 1, 0, false); !reflect.DeepEqual(got, []Token{{Link: "2>1"}, {Link: "job"}}) {
		t.Errorf("got %v", got)
	}
}

package catalog

import (
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine/syntax"
)

const machines = `data class Job extends Object variables methods
process class Oven() ports messages variables init Heat()()
methods
	Cool()() delay 1
	Heat()() delay 2
	Wait()() delay 3
	Wait(T : Real)() delay T
process class Belt() ports messages variables init Move()() methods Move()() delay 4
system instances First : Oven() channels
`

func catalogOf(text string) Catalog { return Of(document.NewFrom("machines.poosl", text)) }

func subject(t *testing.T, text string) diagram.Subject {
	s, err := diagram.ParseSubject(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestMethodsThatShareANameAreNumbered(t *testing.T) {
	c := catalogOf(machines)
	if got, want := c.Methods("Oven"), []string{"Oven.Cool", "Oven.Heat", "Oven.Wait/0/0", "Oven.Wait/1/0"}; !slices.Equal(got, want) {
		t.Errorf("the methods are %q, want %q", got, want)
	}
	for asked, want := range map[string]string{"Oven.Wait": "Oven.Wait/0/0", "Oven.Cool/0/0": "Oven.Cool", "Oven.Wait/1/0": "Oven.Wait/1/0", "Oven.Wait/2/0": ""} {
		if got, ok := c.Find(subject(t, "activity:"+asked)); ok != (want != "") || ok && got.Name != want {
			t.Errorf("%s is found as %v (%v), want %q", asked, got, ok, want)
		}
	}
}

func TestSuccessorTellsARenameFromADeletion(t *testing.T) {
	for _, c := range []struct{ old, replacement, before, after string }{
		{"Oven", "Kiln", "statechart:Oven", "statechart:Kiln"},
		{"Oven", "Kiln", "activity:Oven.Heat", "activity:Kiln.Heat"},
		{"Oven", "Kiln", "statechart:Belt", "statechart:Belt"},
		{"Cool", "Chill", "activity:Oven.Cool", "activity:Oven.Chill"},
		{"Wait(T : Real)() delay T", "", "activity:Oven.Wait/0/0", "activity:Oven.Wait"},
		{"Wait()() delay 3", "", "activity:Oven.Wait/1/0", "activity:Oven.Wait"},
		{"Cool()() delay 1", "Cool()() delay 1 Cool(N : Integer)() skip", "activity:Oven.Cool", "activity:Oven.Cool/0/0"},
		{"Cool()() delay 1", "", "activity:Oven.Cool", ""},
	} {
		got, ok := catalogOf(strings.ReplaceAll(machines, c.old, c.replacement)).Successor(catalogOf(machines), subject(t, c.before))
		if ok != (c.after != "") || ok && got.String() != c.after {
			t.Errorf("with %q for %q, %s became %v (%v), want %q", c.replacement, c.old, c.before, got, ok, c.after)
		}
	}
}

func TestTopicAtAPlace(t *testing.T) {
	c := catalogOf(machines)
	for text, want := range map[string]Topic{
		"extends": {Class: "Job"}, "init Heat": {Class: "Oven"}, "delay T": {"Oven", "Oven.Wait/1/0"}, "delay 4": {"Belt", "Belt.Move"}, "First": {},
	} {
		place := syntax.NewSource(c.model.Path(), machines).At(syntax.Span{Start: int32(strings.Index(machines, text))})
		if got := c.TopicAt(place); got != want {
			t.Errorf("%q is in %+v, want %+v", text, got, want)
		}
	}
}

func TestChooseFollowsTheTopicAndElseStays(t *testing.T) {
	catalog := catalogOf(machines)
	for _, c := range []struct {
		last  string
		topic Topic
		want  string
	}{
		{"statechart:Oven", Topic{Class: "Belt"}, "Belt"},
		{"statechart:Belt", Topic{Class: "Job"}, "Belt"},
		{"statechart:Gone", Topic{}, "Oven"},
		{"activity:Belt.Move", Topic{Class: "Oven"}, "Oven.Heat"},
		{"activity:Oven.Cool", Topic{Class: "Oven"}, "Oven.Cool"},
		{"activity:Oven.Cool", Topic{"Belt", "Belt.Move"}, "Belt.Move"},
		{"activity:Belt.Gone", Topic{}, "Belt.Move"},
		{"sequence:Gone", Topic{Class: "Oven"}, ""},
	} {
		if got := catalog.Choose(subject(t, c.last), c.topic); got.Name != c.want {
			t.Errorf("after %s, %+v leads to %q, want %q", c.last, c.topic, got.Name, c.want)
		}
	}
}

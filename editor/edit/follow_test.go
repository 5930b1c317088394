package edit_test

import (
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
)

func TestNotesAndLifelinesFollowTheStructure(t *testing.T) {
	d := open(t, parts+"cluster class K() ports instances A : P() channels\nsystem instances A : P() B[n : 2] : K() channels {A.o}\n")
	scenarios := []engine.Scenario{{
		Name: "s", Lifelines: []engine.Lifeline{{Instance: "A"}, {Instance: "B[2].A"}},
		Messages: []engine.Exchange{{From: "A", To: "B[2].A", Message: "m"}},
	}}
	must(t, d.Apply(document.Change{Name: "Note", Scenarios: &scenarios, Layout: document.Layout{
		"system": {Notes: []document.Note{{On: "instance:A", Requirement: true}, {On: "channel:A.o"}}},
	}}))
	for _, step := range []struct {
		do          action
		sheet, want string
	}{
		{rename("A", "Z"), "system", "Z B[2].A instance:Z channel:Z.o"},
		{within("K", func(c *edit.Cluster) error { return c.Rename("A", "In") }), "system", "Z B[2].In instance:Z channel:Z.o"},
		{rename("B", "C"), "system", "Z C[2].In instance:Z channel:Z.o"},
		{class("P", func(c *edit.Class) error { return c.RenamePort("o", "out") }), "system", "Z C[2].In instance:Z channel:Z.out"},
		{group("", "G", "Z"), "G", "G.Z C[2].In instance:Z channel:Z.out"},
		{class("G", func(c *edit.Class) error { return c.Rename("H") }), "H", "G.Z C[2].In instance:Z channel:Z.out"},
		{ungroup("", "G"), "system", "Z C[2].In instance:Z channel:Z.out"},
	} {
		must(t, step.do(d))
		s, notes := d.Scenarios()[0], d.Layout()[step.sheet].Notes
		must(t, s.Validate())
		if len(notes) != 2 || !notes[0].Requirement || strings.Join([]string{s.Messages[0].From, s.Messages[0].To, notes[0].On, notes[1].On}, " ") != step.want {
			t.Fatalf("%s left %v and %v, want %s", d.UndoName(), s, notes, step.want)
		}
	}
}

func TestProbesFollowTheStructure(t *testing.T) {
	d := open(t, parts+"cluster class K() ports instances A : P() channels\nsystem instances A : P() B[n : 2] : K() channels {A.o}\n")
	probes := []engine.Probe{{Name: "L", Spec: "latency(A.o!m.1,B[2].A.o!m.1)"}, {Name: "V", Spec: "maximum( B[1].A.A.A )"}}
	must(t, d.Apply(document.Change{Name: "Measure", Probes: &probes}))
	for _, step := range []struct {
		do   action
		want string
	}{
		{rename("A", "Z"), "latency(Z.o!m.1, B[2].A.o!m.1) maximum( B[1].A.A.A )"},
		{within("K", func(c *edit.Cluster) error { return c.Rename("A", "In") }), "latency(Z.o!m.1, B[2].In.o!m.1) maximum(B[1].In.A.A)"},
		{class("P", func(c *edit.Class) error { return c.RenamePort("o", "out") }), "latency(Z.out!m.1, B[2].In.out!m.1) maximum(B[1].In.A.A)"},
		{group("", "G", "Z"), "latency(G.Z.out!m.1, B[2].In.out!m.1) maximum(B[1].In.A.A)"},
		{ungroup("", "G"), "latency(Z.out!m.1, B[2].In.out!m.1) maximum(B[1].In.A.A)"},
	} {
		must(t, step.do(d))
		if got := d.Probes()[0].Spec + " " + d.Probes()[1].Spec; got != step.want {
			t.Fatalf("%s left %s, want %s", d.UndoName(), got, step.want)
		}
	}
}

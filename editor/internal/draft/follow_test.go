package draft

import (
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/engine"
)

func TestProbesFollowAVariableAndAMessage(t *testing.T) {
	const text = `process class P ports a, b messages a!m, b!m variables n : Object init run()() methods run()() a!m; b!m
process class Q ports messages variables n : Object init run()() methods run()() skip
system instances p : P() q : Q() channels`
	doc := document.NewFrom("m.poosl", text)
	d, err := New(doc)
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range []string{"maximum(p.n.n)", "maximum(q.n)", "rate(p.a!m)", "rate(p.b!m)"} {
		d.Probes = append(d.Probes, engine.Probe{Name: "x", Spec: spec})
	}
	edits, err := d.Model.Rename(doc.Path(), strings.Index(text, "a!m")+2, "go")
	if err != nil {
		t.Fatal(err)
	}
	d.FollowVariable("P", "n", "count")
	d.FollowMessage(Message{Name: "m"}, "go", edits)
	want := []string{"maximum(p.count.n)", "maximum(q.n)", "rate(p.a!go)", "rate(p.b!m)"}
	if !slices.EqualFunc(d.Probes, want, func(p engine.Probe, spec string) bool { return p.Spec == spec }) {
		t.Errorf("the probes are %v, want %v", d.Probes, want)
	}
}

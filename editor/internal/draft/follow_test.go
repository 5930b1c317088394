package draft

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/study"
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

func TestStudiesFollowAnInstanceAndAParameter(t *testing.T) {
	d, err := New(document.NewFrom("m.poosl", `process class P(k : Integer) ports messages variables init run()() methods run()() skip
cluster class C(k : Integer) ports instances p : P(k := k) channels
system instances p : P(k := 1) c : C(k := 2) channels`))
	if err != nil {
		t.Fatal(err)
	}
	plan := func(top, inner, cluster string) []study.Plan {
		return []study.Plan{{
			Vary:       []study.Axis{{Name: top, Spec: "1,2"}, {Name: cluster, Spec: "3"}, {Name: "p", Spec: "4"}},
			Set:        []engine.Setting{{Name: inner, Value: "5"}},
			Probes:     []engine.Probe{{Name: "x", Spec: "maximum(" + top + ")"}},
			Objectives: []study.Objective{{Name: top}, {Name: "p.Monitor"}},
		}}
	}
	d.Studies = plan("p.k", "c.p.k", "c.k")
	d.FollowVariable("P", "k", "size")
	d.FollowVariable("C", "k", "total")
	d.MoveLifelines("", func(rest []Step) []Step {
		if rest[0].Instance == "p" {
			rest[0].Instance = "q"
		}
		return rest
	})
	if want := plan("q.size", "c.p.size", "c.total"); !reflect.DeepEqual(d.Studies, want) {
		t.Errorf("the studies are %+v, want %+v", d.Studies, want)
	}
}

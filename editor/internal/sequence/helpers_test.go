package sequence

import (
	"errors"
	"flag"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/engine"
)

// TestMain seeds the property tests. A flag on the command line still wins.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "5"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	m.Run()
}

const emptySystem = "system\ninstances\nchannels\n"

// A failer is a *testing.T or a *rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, arguments ...any)
}

// A rig is a document with one scenario, S.
type rig struct {
	t   failer
	doc *document.Document
}

// newRig takes a model, and a scenario as the clipboard has it.
func newRig(t failer, model, scenario string) rig {
	t.Helper()
	s, err := readClip(scenario)
	if err != nil {
		t.Fatalf("%v", err)
	}
	s.Name = "S"
	r := rig{t, document.NewFrom("model.poosl", model)}
	r.must(r.doc.Apply(document.Change{Name: "Start", Scenarios: &[]engine.Scenario{s}}))
	return r
}

func (r rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatalf("%v\n%s", err, r.text())
	}
}

func (r rig) done(outcome diagram.Outcome, err error) diagram.Outcome {
	r.t.Helper()
	r.must(err)
	return outcome
}

func (r rig) text() string { return r.doc.Text(r.doc.Path()) }

func (r rig) draw(name string) *picture.Picture {
	r.t.Helper()
	p, err := Draw(r.doc, r.doc.Model(), name)
	r.must(err)
	return p
}

func (r rig) part(id diagram.ID) *picture.Part {
	r.t.Helper()
	p := r.draw("S")
	part := p.Part(p.Item(id))
	if part == nil {
		r.t.Fatalf("there is no part %s", id)
	}
	return part
}

func (r rig) field(id diagram.ID, label string) diagram.Field {
	fields := r.part(id).Fields
	if i := slices.IndexFunc(fields, func(f diagram.Field) bool { return f.Label == label }); i >= 0 {
		return fields[i]
	}
	return diagram.Field{}
}

func (r rig) act(scenario, label string) (diagram.Outcome, error) {
	r.t.Helper()
	actions := r.draw(scenario).Whole.Actions
	return actions[slices.IndexFunc(actions, func(a diagram.Action) bool { return a.Label == label })].Do()
}

// listing returns the first scenario as the clipboard would have it, on one line.
func (r rig) listing() string {
	s := r.doc.Scenarios()[0]
	return strings.ReplaceAll(strings.TrimSpace(clipText(s.Lifelines, s.Messages)), "\n", "; ")
}

func (r rig) sighting() engine.Sighting {
	r.t.Helper()
	sightings, err := r.doc.Model().CheckScenarios(engine.Options{Steps: 10_000, Scenarios: r.doc.Scenarios()}, nil)
	r.must(err)
	return sightings[0]
}

func lines(listing string) string { return strings.ReplaceAll(listing, "; ", "\n") }

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

package document

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/study"
)

const studySidecar = `format = 1

[[study]]
name = "Größe"
vary = ["Server.K=1:8:1", "Source.Lambda=0.5,2"]
rows = "cases.csv"
set = ["Server.Mu=4"]
seed = 0
until = 1e+06
steps = 5000
accuracy = 0.99
confidence = 0.9
precision = 1e-05
estimator = "classic"
replications = 10
probe = ["Jobs=time-average(Server.N)"]
require = ["Loss < 0.01"]
capture = ["Cost=cost: (\\d+)"]
minimise = ["Server.K"]
maximise = ["Jobs"]

[[study]]
name = "Bare"
`

func savedStudies() []study.Plan {
	return []study.Plan{{
		Name: "Größe", Vary: []study.Axis{{Name: "Server.K", Spec: "1:8:1"}, {Name: "Source.Lambda", Spec: "0.5,2"}}, Rows: "cases.csv",
		Set:   []engine.Setting{{Name: "Server.Mu", Value: "4"}},
		Until: 1e6, Steps: 5000, Accuracy: 0.99, Confidence: 0.9, Precision: 1e-5, Estimator: engine.Classic, Replications: 10,
		Probes:       []engine.Probe{{Name: "Jobs", Spec: "time-average(Server.N)"}},
		Requirements: []engine.Requirement{{Name: "Loss", Op: engine.Below, Bound: 0.01}},
		Captures:     []study.Capture{{Name: "Cost", Pattern: `cost: (\d+)`}},
		Objectives:   []study.Objective{{Name: "Server.K"}, {Name: "Jobs", Maximise: true}},
	}, {Name: "Bare", Seed: 1}}
}

func TestStudiesAreSavedRecoveredAndUndone(t *testing.T) {
	d, plans := openText(t, emptyModel), savedStudies()
	must(t, d.Apply(Change{Name: "Study", Studies: &plans}))
	plans[0].Vary[0].Spec, d.Studies()[0].Set[0].Value = "1", "2" // neither is the document's own

	recovered, err := Recovery{Path: d.Path(), kept: filepath.Join(t.TempDir(), "kept"), file: recoveryFile{Layout: sidecarText(d.extras)}}.Restore()
	if must(t, err); !reflect.DeepEqual(recovered.Studies(), savedStudies()) {
		t.Errorf("recovered %+v", recovered.Studies())
	}
	must(t, d.Save())
	expectFile(t, sidecarPath(d.Path()), studySidecar)
	if saved, problems := ReadSaved(d.Path()); len(problems) > 0 || !reflect.DeepEqual(saved.Studies, savedStudies()) {
		t.Errorf("read back %+v with %v", saved.Studies, problems)
	}
	if twice := []study.Plan{plans[1], plans[1]}; d.Apply(Change{Studies: &twice}) == nil {
		t.Error("two studies got one name")
	}
	if d.Undo(); len(d.Studies()) > 0 || !d.Modified() {
		t.Errorf("Undo left %v", d.Studies())
	}
}

func TestFaultyStudiesAreWarnedOf(t *testing.T) {
	for _, c := range []struct {
		old, new, want string
		left           int
	}{
		{"minimise", "minimize", "did you mean minimise?", 2},
		{"Server.K=1:8:1", "Server.K", "study Größe: ", 1},
		{"0.99", "99", "toml:4:9: warning: study Größe: the accuracy must be between 0 and 1", 1},
		{"Loss <", "Loss =", `toml:17:13: warning: study Größe: "Loss = 0.01" is not a requirement`, 1},
		{"Bare", "Größe", "there is already a study of that name", 1},
		{`["Server.Mu=4"]`, "4", "set must be a string in quotes", 0},
	} {
		model := filepath.Join(t.TempDir(), "m.poosl")
		put(t, sidecarPath(model), strings.Replace(studySidecar, c.old, c.new, 1))
		saved, problems := ReadSaved(model)
		if len(problems) == 0 || !strings.Contains(problems[0].Error(), c.want) || len(saved.Studies) != c.left {
			t.Errorf("%s: read %d studies with %v, want %s", c.new, len(saved.Studies), problems, c.want)
		}
	}
}

func TestASidecarThatComesWithATextIsSavedWithIt(t *testing.T) {
	d := NewWithSidecar("m.poosl", emptyModel, strings.Replace(studySidecar, `["Jobs"]`, `"Jobs"`, 1))
	if d.Modified() {
		t.Error("it is modified from the start")
	}
	must(t, d.SaveAs(filepath.Join(t.TempDir(), "n.poosl")))
	expectFile(t, sidecarPath(d.Path()), studySidecar)
}

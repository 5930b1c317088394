package document

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
)

const measuresSidecar = `format = 1

[[probe]]
name = "Jobs"
spec = "time-average(Server.N)"

[[requirement]]
condition = "Jobs <= 2.5"
`

func TestProbesAndRequirementsAreSavedAndUndone(t *testing.T) {
	d := openText(t, emptyModel)
	probes := []engine.Probe{{Name: "Jobs", Spec: "time-average(Server.N)"}}
	requirements := []engine.Requirement{{Name: "Jobs", Op: engine.AtMost, Bound: 2.5}}
	must(t, d.Apply(Change{Name: "Measure", Probes: &probes, Requirements: &requirements}))
	must(t, d.Save())
	expectFile(t, sidecarPath(d.Path()), measuresSidecar)
	saved, problems := ReadSaved(d.Path())
	if len(problems) > 0 || !slices.Equal(saved.Probes, probes) || !slices.Equal(saved.Requirements, requirements) {
		t.Errorf("read back %v with %v", saved, problems)
	}
	if twice := slices.Repeat(probes, 2); d.Apply(Change{Probes: &twice}) == nil {
		t.Error("two probes got one name")
	}
	if d.Undo(); len(d.Probes())+len(d.Requirements()) > 0 || !d.Modified() {
		t.Errorf("Undo left %v and %v", d.Probes(), d.Requirements())
	}
}

func TestFaultyMeasuresAreWarnedOf(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"time-average", "time-avrage", "toml:5:9: warning: probe Jobs: there is no measure time-avrage; did you mean time-average?"},
		{"<=", "=", `toml:8:14: warning: "Jobs = 2.5" is not a requirement`},
		{"condition", "conditions", "did you mean condition?"},
	} {
		model := filepath.Join(t.TempDir(), "m.poosl")
		put(t, sidecarPath(model), strings.Replace(measuresSidecar, c.old, c.new, 1))
		saved, problems := ReadSaved(model)
		if len(problems) == 0 || !strings.Contains(problems[0].Error(), c.want) || len(saved.Probes)+len(saved.Requirements) != 1 {
			t.Errorf("%s: read %v with %v, want %s", c.new, saved, problems, c.want)
		}
	}
}

package document

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

const drawnChain = `# Café
kind = "markov"
initial = "Up"
states = [{ name = "Up" }]   # just one
transitions = [{ from = "Up", to = "Up", probability = 1 }]
`

func openDrawn(t *testing.T, data string) *Document {
	t.Helper()
	path := filepath.Join(t.TempDir(), "chain.toml")
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	d, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func putBox(d *Document, x int) error {
	return d.Apply(Change{Name: "Move", Layout: Layout{"drawn": {Boxes: map[string]Box{"state:Up": {X: x}}}}})
}

func savedAs(t *testing.T, d *Document) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "copy.toml")
	if err := d.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 || d.Modified() {
		t.Errorf("saving left %v, and modified is %v", entries, d.Modified())
	}
	data, _ := os.ReadFile(path)
	return string(data)
}

func TestADrawnModelKeepsItsBytes(t *testing.T) {
	const layout = "\n[diagram.drawn.boxes]\n\"state:Up\" = { x = 40, y = 0 }\n"
	for name, encode := range map[string]func(string) string{
		"plain":  func(s string) string { return s },
		"BOM":    func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"1252":   func(s string) string { return strings.ReplaceAll(s, "é", "\xe9") },
		"old CR": func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
	} {
		d := openDrawn(t, encode(drawnChain))
		if got := savedAs(t, d); got != encode(drawnChain) {
			t.Errorf("%s: saving gives %q", name, got)
		}
		if err := putBox(d, 40); err != nil || savedAs(t, d) != encode(drawnChain+layout) {
			t.Errorf("%s: moving gives %v and %q", name, err, savedAs(t, d))
		}
		if d.Undo(); savedAs(t, d) != encode(drawnChain) || len(d.Layout()) > 0 {
			t.Errorf("%s: undoing gives %q", name, savedAs(t, d))
		}
	}
}

func TestMovingABoxLeavesTheModelAsItIs(t *testing.T) {
	d := openDrawn(t, drawnChain+"\n[diagram.drawn.boxes] # mine\n'state:Up' = {x=1,y=0} # here\n")
	model, behaviour := d.Model(), d.Behaviour()
	var event Event
	d.Listen(func(e Event) { event = e })
	if err := putBox(d, 40); err != nil || !event.Aside || !event.Layout || d.Model() != model || d.Behaviour() != behaviour || !d.Modified() {
		t.Errorf("got %v and %+v", err, event)
	}
	if got := d.Text(d.Path()); !strings.HasSuffix(got, "boxes] # mine\n'state:Up' = { x = 40, y = 0 } # here\n") {
		t.Errorf("got\n%s", got)
	}
	if err := d.Rewrite(strings.Replace(d.Text(d.Path()), "= 1 }", "= 1.0 }", 1), Change{}); err != nil || event.Aside || d.Model() == model {
		t.Errorf("a change of the model gives %v and %+v", err, event)
	}
}

func TestProbesOfADrawnModelLiveInItsText(t *testing.T) {
	d := openDrawn(t, drawnChain+"probe = [{ name = 'A', spec = 'time-average(X.N)' }] # mine\n")
	probes := append(d.Probes(), engine.Probe{Name: "B", Spec: "time-average(X.M)"})
	if err := d.Apply(Change{Probes: &probes}); err != nil || !strings.Contains(savedAs(t, d), "# mine") {
		t.Fatalf("got %v and\n%s", err, d.Text(d.Path()))
	}
	if saved, problems := ReadSaved(d.Path()); len(saved.Probes) != 2 || len(problems) > 0 || saved.Path != d.Path() {
		t.Errorf("got %+v and %v", saved, problems)
	}
	if err := os.WriteFile(d.Path(), []byte(drawnChain), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := d.Reload(); err != nil || len(d.Probes()) > 0 || d.Modified() {
		t.Errorf("reloading gives %v and %v", err, d.Probes())
	}
}

func TestFaultsInADrawnModelLoseNothing(t *testing.T) {
	broken := openDrawn(t, drawnChain+"states = [")
	if err := putBox(broken, 1); err == nil || broken.Kind() != "markov" || savedAs(t, broken) != drawnChain+"states = [" {
		t.Errorf("got %v, and the kind %q", err, broken.Kind())
	}
	d := openDrawn(t, drawnChain+"[[probe]]\nname = 'A'\nspek = 'x'\n")
	probes := []engine.Probe{{Name: "B", Spec: "time-average(X.M)"}}
	if err := d.Apply(Change{Probes: &probes}); err == nil || !strings.Contains(err.Error(), "chain.toml:8") {
		t.Errorf("replacing a faulty probe gives %v", err)
	}
	if err := putBox(d, 1); err != nil || !strings.Contains(d.Text(d.Path()), "spek") {
		t.Errorf("moving beside it gives %v", err)
	}
	if err := d.SaveAs(filepath.Join(t.TempDir(), "chain.poosl")); err == nil {
		t.Error("it was saved as POOSL")
	}
}

func TestTheGeneratedPOOSLIsReadOnlyAndOutlastsAFault(t *testing.T) {
	d := openDrawn(t, drawnChain)
	if err := d.Apply(Change{Edits: []syntax.Edit{{Path: d.Path(), Text: "["}}}); err != nil || d.Model().Parses() {
		t.Fatal(err)
	}
	if path := d.GeneratedPath(); !d.ReadOnly(path) || !strings.Contains(d.Text(path), "process class") {
		t.Errorf("%q holds %q", path, d.Text(path))
	}
}

func TestADrawnModelIsRecoveredWithItsLayout(t *testing.T) {
	for _, d := range []*Document{openDrawn(t, drawnChain), NewFrom("new.toml", drawnChain)} {
		must(t, putBox(d, 40))
		restored, err := abandon(t, d, t.TempDir()).Restore()
		must(t, err)
		if got := restored.Text(restored.Path()); got != d.Text(d.Path()) || restored.Layout()["drawn"].Boxes["state:Up"].X != 40 || !restored.Modified() {
			t.Errorf("got\n%s", got)
		}
	}
}

func TestADerivedModelCanOnlyBeArranged(t *testing.T) {
	d := NewReadOnly("reduced.toml", drawnChain)
	if must(t, putBox(d, 40)); d.Rewrite("", Change{}) == nil {
		t.Error("it was rewritten")
	}
}

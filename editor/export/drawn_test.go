package export_test

import (
	"bytes"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/export"
	"sojourn/engine/kind"
)

func TestADrawnModelIsWrittenWithItsNotesAndMarks(t *testing.T) {
	doc := document.NewFrom("chain.toml", `kind = "markov"
states = [{ name = "Up" }, { name = "Down" }]
transitions = [{ from = "Up", to = "Down", rate = 0.01 }, { from = "Down", to = "Up", rate = "1/3" }]
[[diagram.drawn.notes]]
text = "Measured"
`)
	marks := []kind.Mark{{Element: "state:Up", Lines: []string{"0.9709"}, Bar: 0.97, Heat: 1}, {Element: "state:Gone", Lines: []string{"stray"}}}
	for format, wanted := range map[string][]string{"svg": {">Down<", ">1/3<", ">Measured<", ">0.9709<"}, "png": {"\x89PNG"}, "pdf": {"%PDF"}} {
		var out bytes.Buffer
		if err := export.Marked(&out, format, doc, marks); err != nil || strings.Contains(out.String(), "stray") {
			t.Fatalf("%s: %v", format, err)
		}
		for _, text := range wanted {
			if !strings.Contains(out.String(), text) {
				t.Errorf("the %s lacks %q", format, text)
			}
		}
	}
	if err := export.Marked(&bytes.Buffer{}, "svg", document.New(), nil); err == nil {
		t.Error("a POOSL model was drawn as one in TOML")
	}
}

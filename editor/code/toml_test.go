package code

import (
	"strings"
	"testing"

	"sojourn/editor/document"
)

func TestADrawnModelAndItsPOOSL(t *testing.T) {
	const chain = "kind = 'markov'\nstates = [{ name = 'Up' }]\ntransitions = [{ from = 'Up', to = 'Up', probability = 1 }]\n"
	r, doc := newRig(t, ""), document.NewFrom("chain.toml", chain)
	doc.Model()
	r.ShowFile(doc, doc.GeneratedPath())
	if err := doc.Rewrite(strings.ReplaceAll(chain, "Up", "Busy"), document.Change{}); err != nil {
		t.Fatal(err)
	}
	if r.analyse(); !r.file.readOnly || !strings.Contains(r.file.Text(), "Busy") {
		t.Errorf("the generated text is\n%s", r.file.Text())
	}
	r.ShowFile(doc, doc.Path())
	r.write("pro = 1\n")
	r.analyse()
	if r.Format(); len(r.file.marksOn(0)) != 1 || r.completion.open() {
		t.Errorf("an unknown key has the marks %v", r.file.marks)
	}
	r.wantIn(r.status.notice, "Only POOSL")
}

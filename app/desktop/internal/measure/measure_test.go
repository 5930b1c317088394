package measure

import (
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/engine"
)

const row = `process class Cell() ports In, Out messages In?Job(String, Real), Out!Job(String, Real), Out!Unused() variables N : Integer, Name : String init Go()()
methods Go()() | S : String, X : Real | In?Job(S, X); Out!Job(S, X)
system instances Stage[i : 3] : Cell() channels`

// Following every suggestion from an empty field must end in probes that the engine takes.
func TestSuggestionsLeadToProbesThatFit(t *testing.T) {
	model := document.NewFrom("row.poosl", row).Model()
	suggest := Suggester(model)
	var whole []string
	for texts := suggest(""); len(texts) > 0; texts = texts[1:] {
		if text := texts[0]; strings.HasSuffix(text, ")") {
			whole = append(whole, text)
		} else {
			texts = append(texts, suggest(text)...)
		}
	}
	for _, in := range Instances(model) {
		for _, o := range in.Messages()[0].Offers() {
			whole = append(whole, o.Spec)
		}
	}
	for _, spec := range whole {
		if err := model.CheckProbe(engine.Probe{Name: "P", Spec: spec}); err != nil {
			t.Errorf("%s: %v", spec, err)
		}
	}
	for _, want := range []string{"maximum(Stage[1].N)", "quantile(0.99, Stage.Out!Job.2)", "quantile(0.99, latency(Stage.In?Job, Stage.Out!Job))"} {
		if !slices.Contains(whole, want) {
			t.Errorf("%s is not among %q", want, whole)
		}
	}
}

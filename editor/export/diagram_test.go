package export

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
)

const awkward = `process class Stage() ports Out messages Out!Job(String) variables n : Integer init Run()()
methods Run()()
	[n < 1 & n > 0] Out!Job("<b>&amp;'q']]>" /* --> <!-- */);
	delay 1; Run()()
system instances First : Stage() channels`

func TestEveryKindIsWrittenWithItsTextAndNotes(t *testing.T) {
	const requirement = `«a» < "b" & 'c'`
	for _, c := range []struct{ subject, text string }{
		{"structure", "First"},
		{"classes", "«process»"},
		{"statechart:Stage", `"<b>&amp;'q']]>"`},
		{"activity:Stage.Run", `"<b>&amp;'q']]>"`},
		{"sequence:<Odd> & \"so\"", `"<&>"`},
	} {
		subject, err := diagram.ParseSubject(c.subject)
		if err != nil {
			t.Fatal(err)
		}
		doc := open(t, awkward)
		if err := doc.Apply(document.Change{
			Layout: document.Layout{document.SheetName(subject): {Notes: []document.Note{{Text: requirement + "\x00\x1b\n\uffff", Requirement: true}}}},
			Scenarios: &[]engine.Scenario{{
				Name: `<Odd> & "so"`, Lifelines: []engine.Lifeline{{Instance: "First"}, {Instance: "Other", Class: "New"}},
				Messages: []engine.Exchange{{From: "First", To: "Other", Message: "Job", Arguments: []string{`"<&>"`}}},
			}},
		}); err != nil {
			t.Fatal(err)
		}
		files := map[string]*bytes.Buffer{"svg": {}, "png": {}, "pdf": {}}
		for format, out := range files {
			if err := Diagram(out, format, doc, subject); err != nil {
				t.Fatalf("%s as %s: %v", subject, format, err)
			}
		}
		var svg struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal(files["svg"].Bytes(), &svg); err != nil {
			t.Fatalf("%s: %v", subject, err)
		}
		for _, want := range []string{c.text, "«requirement»", requirement} {
			if !strings.Contains(strings.Join(svg.Texts, "\n"), want) {
				t.Errorf("%s lacks %q in %q", subject, want, svg.Texts)
			}
		}
		if _, err := png.Decode(files["png"]); err != nil || !strings.Contains(files["pdf"].String(), "%%EOF") {
			t.Errorf("%s: the PNG or the PDF is damaged: %v", subject, err)
		}
	}
}

func TestUnknownNamesGetASuggestionOrAList(t *testing.T) {
	for text, want := range map[string]string{
		"statechart:Stag":     "the model has no process class Stag; did you mean Stage?",
		"activity:Server.Run": "the model has no process class Server; it has Stage",
		"activity:Stage.Walk": "Stage has no method Walk; it has Run",
		"activity:Stage.run":  "Stage has no method run; did you mean Run?",
		"sequence:Start":      "the model has no scenario Start; it has none",
	} {
		subject, _ := diagram.ParseSubject(text)
		var out bytes.Buffer
		if err := Diagram(&out, "svg", open(t, model), subject); err == nil || err.Error() != want || out.Len() > 0 {
			t.Errorf("%s: got %v and %d bytes, want only %q", text, err, out.Len(), want)
		}
	}
}

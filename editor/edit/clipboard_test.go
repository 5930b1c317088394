package edit_test

import (
	"image"
	"reflect"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/library"
)

func TestDuplicate(t *testing.T) {
	testRewritings(t, []rewriting{
		{"with the channels within", system(func(c *edit.Cluster) error { return errorOf(c.Duplicate(instances("A1", "A2"), image.Point{})) }),
			"system\ninstances\n  A1 : P // one\n  A2 : V(X := 1)\n  B : P\nchannels\n  { A1.o, B.i, A2.i } // c\n  { A2.o, B.o }\n",
			"system\ninstances\n  A1 : P // one\n  A2 : V(X := 1)\n  B : P\n  A3 : P // one\n  A4 : V(X := 1)\nchannels\n  { A1.o, B.i, A2.i } // c\n  { A2.o, B.o }\n  { A3.o, A4.i } // c\n"},
	})
}

func TestPasteIntoAnotherDocument(t *testing.T) {
	from := open(t, `importlib "distributions.poosl"
import "parts.poosl"
data class Job variables Gap : Uniform methods

// A worker.
process class W(X : Object) ports i messages i?Job(Job) variables init r()() methods
    r()() X := new(Job) // fresh

cluster class K(N : Integer) ports instances
    A : W(X := N * 2) // a
    B : P
    C : V(X := 0)
channels { A.i, B.o, C.o }
system instances K : K(N := 1 + 2) channels`, "parts.poosl", parts)
	source, selection := in(t, from, "K"), edit.Selection{Instances: []string{"A", "B"}, Notes: []int{0}}
	must(t, source.Arrange("Move", document.Sheet{
		Boxes: boxes{"A": {X: 100, Y: 50}, "B": {X: 300, Y: 20}}, Notes: []document.Note{{Box: document.Box{X: 110, Y: 200}, Text: "two\nlines"}},
	}))
	const classes = "data class Job variables methods\nprocess class P() ports i,o messages /* same */ variables init r()() methods r()() skip\n\n"
	to := open(t, classes+"system\ninstances\n\tB : P\nchannels\n")
	copied := strings.ReplaceAll(source.Copy(selection), "\n", "\r\n") // as some clipboards do
	pasted, err := in(t, to, "").Paste(copied, image.Pt(10, 10))
	must(t, err)
	wantText(t, to, "top.poosl", "importlib \"distributions.poosl\"\n\n"+classes+`data class Job2 variables Gap : Uniform methods

// A worker.
process class W(X : Object) ports i messages i?Job(Job2) variables init r()() methods
	r()() X := new(Job2) // fresh

system
instances
	B : P
	A : W(X := (1 + 2) * 2) // a
	B2 : P
channels
	{ A.i, B2.o }
`)
	wantNoErrors(t, to)
	wantBoxes(t, to, "system", boxes{"A": {X: 10, Y: 40}, "B2": {X: 210, Y: 10}})
	if want := (edit.Selection{Instances: []string{"A", "B2"}, Channels: []int{0}, Notes: []int{0}}); !reflect.DeepEqual(pasted, want) {
		t.Errorf("pasted %v, want %v", pasted, want)
	}
	if got, want := to.Layout()["system"].Notes[0], (document.Note{Box: document.Box{X: 20, Y: 190}, Text: "two\nlines"}); got != want {
		t.Errorf("the note is %v, want %v", got, want)
	}
	must(t, errorOf(in(t, to, "").Paste(copied, origin)))
	if n := strings.Count(textOf(to, "top.poosl"), " class "); n != 4 {
		t.Errorf("a second paste leaves %d classes, want the same 4", n)
	}
}

func TestPastedModelRunsAlike(t *testing.T) {
	from, to := open(t, pipeline), open(t, "process class Stage ports messages variables init methods\nsystem instances channels")
	must(t, errorOf(in(t, to, "").Paste(in(t, from, "").Copy(instances("E", "L")), origin)))
	if got, want := output(t, to), output(t, from); got != want {
		t.Errorf("the copy writes %q, and the original %q", got, want)
	}
}

func TestAddComponent(t *testing.T) {
	counter := library.Component{
		Class: "Counter", Imports: []string{"performance.poosl", "distributions.poosl"},
		Definitions: []library.Definition{
			{Name: "Job", Text: "data class Job\nvariables\nmethods\n\tsize : Integer 1\n"},
			{Name: "Counter", Text: "// Counts.\nprocess class Counter(First : Job)\nports In\nmessages In?Job(Job)\nvariables\ninit r()()\nmethods\n\tr()() skip\n"},
		},
		Parameters: []library.Parameter{{Name: "First", Default: "new(Job)"}},
	}
	const top, own = "import \"lib.poosl\"\nsystem instances channels", "importlib \"performance.poosl\" // monitors\n\ndata class Job variables methods\n\n"
	d := open(t, top, "lib.poosl", own+"cluster class K\nports\ninstances\n  // none\nchannels\n")
	for range 2 {
		must(t, errorOf(in(t, d, "K").AddComponent(counter, origin)))
	}
	wantText(t, d, "top.poosl", top)
	wantText(t, d, "lib.poosl", `importlib "performance.poosl" // monitors
importlib "distributions.poosl"

data class Job variables methods

data class Job2
variables
methods
  size : Integer 1

// Counts.
process class Counter(First : Job2)
ports In
messages In?Job(Job2)
variables
init r()()
methods
  r()() skip

cluster class K
ports
instances
  Counter : Counter(First := new(Job2))
  Counter2 : Counter(First := new(Job2))
  // none
channels
`)
}

func TestWholePaletteFitsEveryExample(t *testing.T) {
	for _, text := range append(exampleTexts(t), "system instances channels") {
		d := open(t, text)
		for _, component := range library.Palette() {
			must(t, errorOf(in(t, d, "").AddComponent(component, origin)))
		}
		classes := strings.Count(textOf(d, "top.poosl"), " class ")
		must(t, errorOf(in(t, d, "").AddComponent(component("Server"), origin)))
		if again := strings.Count(textOf(d, "top.poosl"), " class "); again != classes {
			t.Errorf("a second server makes %d classes of %d", again, classes)
		}
		for _, class := range d.Model().Classes() {
			must(t, add(class.Name)(d))
		}
		wantNoErrors(t, d)
	}
}

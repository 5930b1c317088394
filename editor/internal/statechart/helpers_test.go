package statechart

import (
	"flag"
	"fmt"
	"image"
	"os"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/engine"
)

func TestMain(m *testing.M) {
	// These are defaults: the command line is read later.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "20", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// A failer is a testing.T or a rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A user edits the statechart of a class by what its picture offers.
type user struct {
	failer
	doc   *document.Document
	class string
}

const (
	classHead  = "process class P()\nports\nmessages\nvariables\n"
	lonely     = "\n\nsystem\ninstances\n\tP : P()\nchannels\n"
	blankClass = "init Run()()\nmethods\n\tRun()()\n\t\tskip"
)

// begin opens a model whose class P has an init call and methods.
func begin(t failer, behaviour string) user {
	return user{t, document.NewFrom("chart", classHead+behaviour+lonely), "P"}
}

func (u user) text() string { return u.doc.Text(u.doc.Path()) }

func (u user) must(err error) {
	u.Helper()
	if err != nil {
		u.Fatalf("%v\n%s", err, u.text())
	}
}

func (u user) picture() *picture.Picture {
	u.Helper()
	p, err := Draw(u.doc, u.doc.Model(), u.class)
	u.must(err)
	return p
}

func (u user) chart() *chart { return u.picture().Editor.(*editor).chart }

func (u user) element(id diagram.ID) diagram.Element {
	u.Helper()
	p := u.picture()
	if id == "" {
		return p.Whole
	}
	part := p.Part(p.Item(id))
	if part == nil {
		u.Fatalf("there is no %s in\n%s", id, u.text())
	}
	return part.Element
}

func (u user) try(id diagram.ID, label, value string) (diagram.ID, error) {
	u.Helper()
	fields := u.element(id).Fields
	i := slices.IndexFunc(fields, func(f diagram.Field) bool { return f.Label == label })
	if i < 0 {
		u.Fatalf("%s has no field %s in\n%s", id, label, u.text())
	}
	return fields[i].Set(value)
}

func (u user) set(id diagram.ID, label, value string) diagram.ID {
	u.Helper()
	id, err := u.try(id, label, value)
	u.must(err)
	return id
}

func (u user) drop(title string, on diagram.ID) diagram.ID {
	u.Helper()
	p := u.picture()
	tool := p.Tools[slices.IndexFunc(p.Tools, func(t diagram.Tool) bool { return t.Title == title })]
	outcome, err := tool.Use(diagram.Spot{On: on, At: image.Pt(300, p.Scene.Extent().Max.Y+140)})
	u.must(err)
	return outcome.Select[0]
}

func (u user) add(tool string, on diagram.ID, names ...string) {
	u.Helper()
	for _, name := range names {
		u.set(u.drop(tool, on), "Name", name)
	}
}

func (u user) link(from, to diagram.ID, label string) diagram.ID {
	u.Helper()
	outcome, err := u.picture().Link(from, diagram.Spot{On: to})
	u.must(err)
	return u.set(outcome.Select[0], "Label", label)
}

func (u user) delete(ids ...diagram.ID) {
	u.Helper()
	u.must(u.picture().Delete(ids))
}

// wantMethods compares the class from its init call on.
func (u user) wantMethods(want string) {
	u.Helper()
	text := u.text()
	got, _, _ := strings.Cut(text[strings.LastIndex(text, "\ninit ")+1:], "\n\nsystem")
	if got != want {
		u.Fatalf("got\n%s\nwant\n%s", got, want)
	}
}

// transitions lists the chart's, sorted.
func (u user) transitions() (list []string) {
	for _, t := range u.chart().transitions {
		list = append(list, strings.TrimSpace(fmt.Sprintf("%s -> %s: %s", t.from.id, t.to.id, t.label())))
	}
	slices.Sort(list)
	return list
}

func (u user) wantTransitions(want ...string) {
	u.Helper()
	if got := u.transitions(); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		u.Fatalf("got\n%s\nwant\n%s\nin\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"), u.text())
	}
}

// refused checks that an edit fails for a reason, and changes nothing.
func (u user) refused(reason string, edit func() error) {
	u.Helper()
	before := u.text()
	if err := edit(); err == nil || !strings.Contains(err.Error(), reason) || u.text() != before {
		u.Fatalf("got %v, want %q\n%s", err, reason, u.text())
	}
}

func (u user) start(o engine.Options) *engine.Run {
	u.Helper()
	if u.doc.Model().HasErrors() {
		u.Fatalf("%v\n%s", u.doc.Model().Problems(), u.text())
	}
	run, err := u.doc.Model().Start(o)
	u.must(err)
	return run
}

// run returns the report and the words on the console.
func (u user) run(o engine.Options) (engine.Report, string) {
	u.Helper()
	var console strings.Builder
	o.Stdout = &console
	run := u.start(o)
	run.Advance(50_000_000)
	u.must(run.Close())
	return run.Report(), strings.Join(strings.Fields(console.String()), " ")
}

func (u user) wantLog(until float64, want string) {
	u.Helper()
	if report, got := u.run(engine.Options{Seed: 1, Until: until}); got != want || report.Error != nil {
		u.Fatalf("logged %q, want %q (%v)\n%s", got, want, report.Error, u.text())
	}
}

// say is an action that logs a word and the time.
func say(word string) string {
	return `new(Console) writeLine("` + word + `@" + currentTime asInteger printString)`
}

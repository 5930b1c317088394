package document

import (
	"slices"
	"strings"
	"testing"
)

func TestEditsOfOneChangeAreAgainstTheSameText(t *testing.T) {
	d := NewFrom("m.poosl", "one two three")
	followed := "one two three"
	d.Listen(func(e Event) {
		for _, edit := range e.Edits {
			followed = followed[:edit.Start] + edit.Text + followed[edit.End:]
		}
	})
	edits := slices.Concat(replacement(d, 8, 13, "3"), replacement(d, 0, 3, "1"), replacement(d, 4, 4, "a"), replacement(d, 4, 4, "b"))
	must(t, d.Apply(Change{Name: "Count", Edits: edits, Layout: someLayout}))
	for _, step := range []struct {
		do   func()
		text string
	}{{func() {}, "1 abtwo 3"}, {d.Undo, "one two three"}, {d.Undo, "one two three"}, {d.Redo, "1 abtwo 3"}} {
		step.do()
		expectText(t, d, step.text)
		if changed := step.text[0] == '1'; followed != step.text || d.Modified() != changed || d.Layout().equal(someLayout) != changed {
			t.Errorf("at %q a listener has %q, Modified is %v, and the layout %v", step.text, followed, d.Modified(), d.Layout())
		}
	}
}

func TestABadChangeChangesNothing(t *testing.T) {
	d := NewFrom("m.poosl", "abc")
	builtIn := replacement(d, 0, 0, "x")
	builtIn[0].Path = d.Model().Files()[0].Source.Path
	for want, change := range map[string]Change{
		"overlap":  {Edits: slices.Concat(replacement(d, 0, 2, ""), replacement(d, 1, 3, ""))},
		"outside":  {Edits: slices.Concat(replacement(d, 0, 1, ""), replacement(d, 2, 4, ""))},
		"built in": {Edits: builtIn},
	} {
		change.Layout = someLayout
		if err := d.Apply(change); err == nil || !strings.Contains(err.Error(), want) || d.Modified() || d.UndoName() != "" {
			t.Errorf("%s: error %v, Modified %v", want, err, d.Modified())
		}
	}
}

func TestTypingInOnePlaceIsOneUndoStep(t *testing.T) {
	d := NewFrom("m.poosl", "..")
	key := func(start, end int, text string) {
		must(t, d.Apply(Change{Edits: replacement(d, start, end, text), Typing: true}))
	}
	key(2, 2, "a")
	key(3, 3, "x")
	key(3, 4, "")
	key(3, 3, "b")
	key(0, 0, "c")
	d.EndTyping()
	key(1, 1, "d")
	for _, want := range []string{"cd..ab", "c..ab", "..ab", ".."} {
		expectText(t, d, want)
		d.Undo()
	}
}

func TestTheLastGoodModelOutlivesASyntaxError(t *testing.T) {
	d := openText(t, emptyModel)
	good := d.LastGood()
	prepend(t, d, "process ")
	stale := d.Analysis()()
	prepend(t, d, " ")
	if stale(); func() bool { _, current := d.Known(); return current }() {
		t.Error("the analysis of an older text was taken as current")
	}
	d.Analysis()()()
	if known, current := d.Known(); !current || known.Parses() || d.LastGood() != good || len(d.Problems()) == 0 {
		t.Errorf("current %v, problems %v", current, d.Problems())
	}
}

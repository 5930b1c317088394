package code

import (
	"path/filepath"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"sojourn/editor/document"
	"sojourn/engine/syntax"
)

func TestBreakpointsFollowEditsInEveryFile(t *testing.T) {
	r := openFiles(t, map[string]string{
		"top.poosl":  "import \"part.poosl\"\n\t// marked\n",
		"part.poosl": "// one\n// two\n// marked\n",
	})
	top := r.Path()
	part := filepath.Join(filepath.Dir(top), "part.poosl")
	r.SetBreakpoints([]Breakpoint{{ID: 1, Path: top, Line: 2}, {ID: 2, Path: part, Line: 3, Idle: true}})
	expect := func(when string, inTop, inPart int) {
		t.Helper()
		if got, want := r.Breakpoints(), []Breakpoint{{1, top, inTop, false}, {2, part, inPart, true}}; !slices.Equal(got, want) {
			t.Errorf("%s the breakpoints are %v, want %v", when, got, want)
		}
	}

	r.RevealLine(2)
	r.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	expect("after Enter before the line", 3, 3)
	if err := r.doc.Apply(document.Change{Name: "Cut", Edits: []syntax.Edit{{Path: part, Span: syntax.Span{End: 7}}}}); err != nil {
		t.Fatal(err)
	}
	expect("after a line is cut from a file out of sight", 3, 2)
	r.doc.Undo()
	r.doc.Undo()
	expect("after Undo", 2, 3)
}

func TestClickInTheMarginAsksForABreakpoint(t *testing.T) {
	r := newRig(t, "one\ntwo\nthree")
	var asked []int
	r.OnBreakpoint = func(_ string, line int) { asked = append(asked, line) }
	r.SetBreakpoints([]Breakpoint{{ID: 1, Path: r.Path(), Line: 3}})
	click := func(x float32, line int) {
		r.wait()
		r.page.MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(x, r.page.y(line-1)+4)}, Button: desktop.MouseButtonPrimary})
	}
	const margin, number = 6, markMargin + 10
	click(margin, 2)
	click(margin, 9)
	click(number, 1)
	click(number, 3)
	if want := []int{2, 3}; !slices.Equal(asked, want) {
		t.Errorf("it asked for the lines %v, want %v", asked, want)
	}
}

func TestNextStatementIsHighlightedOnItsFirstLine(t *testing.T) {
	r := newRig(t, "skip; if A\nthen B fi")
	source := syntax.NewSource(r.Path(), r.file.Text())
	r.SetNext([]syntax.Place{source.At(syntax.Span{Start: 6, End: 20}), syntax.NewSource("other.poosl", "skip").At(syntax.Span{End: 4}), {}})
	if got := r.nextRanges(); len(got) != 1 || r.file.Slice(got[0]) != "if A" {
		t.Errorf("the highlights are %v", got)
	}
}

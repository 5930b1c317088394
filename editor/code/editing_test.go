package code

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"pgregory.net/rapid"

	"sojourn/editor/document"
	"sojourn/engine/syntax"
)

func TestKeys(t *testing.T) {
	r := newRig(t, "")
	for _, c := range []struct{ from, keys, want string }{
		{"abcd‸ef\nx\n\tyz", "Down Down", "abcdef\nx\n\t‸yz"},
		{"a‸b\ncd", "Shift+Down Shift+Right", "a‸b\ncd‸"},
		{"a‸bc‸d", "Left", "a‸bcd"},
		{"one two‸ three", "Ctrl+Shift+Left Delete", "one ‸ three"},
		{"one two‸ three", "Ctrl+BackSpace Ctrl+Delete", "one ‸"},
		{"a\nb‸c\nd", "Ctrl+Shift+End", "a\nb‸c\nd‸"},
		{"a\nb‸c\nd", "Ctrl+Home End", "a‸\nbc\nd"},
		{"a\r\n‸b", "BackSpace", "a‸b"},
		{"a\r\n{‸}", "Return", "a\r\n{\r\n\t‸\r\n}"},
		{"‸a\nb‸\nc", "Tab Tab Shift+Tab", "‸\ta\n\tb‸\nc"},
		{"    a\nb‸c", "Tab", "    a\nb   ‸c"},
		{"\ta‸b", "Ctrl+/", "\t// a‸b"},
		{"‸a\r\nb‸", "Ctrl+C Right Ctrl+V", "a\r\nba\r\nb‸"},
		{"a‸\nb\nc", "Ctrl+X Down Ctrl+V", "b\na\n‸c"},
		{"a\r\nb‸b\r\nccc", "Alt+Down", "a\r\nccc\r\nb‸b"},
		{"‸if a then b fi", "Ctrl+M", "if a then b ‸fi"},
		{"a‸\nb", "Ctrl+A BackSpace Ctrl+Z", "a\nb‸"},
		{"a‸b\nc", "BackSpace Down Ctrl+Z Ctrl+Y", "‸b\nc"},
	} {
		r.load(c.from)
		if r.press(c.keys); r.state() != c.want {
			t.Errorf("%s turned %q into %q, want %q", c.keys, c.from, r.state(), c.want)
		}
	}
}

func TestTypingAMethodIndentsIt(t *testing.T) {
	r := newRig(t, "")
	r.write("methods\nrun()()\nsel\nif a then\nfirst\nelse\nb\nfi\nor\nskip\nles;\nrun()()")
	r.want("methods\n\trun()()\n\t\tsel\n\t\t\tif a then\n\t\t\t\tfirst\n\t\t\telse\n\t\t\t\tb\n\t\t\tfi\n\t\tor\n\t\t\tskip\n\t\tles;\n\t\trun()()‸")
}

func TestUndoTakesBackARunOfTyping(t *testing.T) {
	r := newRig(t, "")
	r.write("one\ntwo")
	r.press("Left Right")
	r.write("three")
	for _, want := range []string{"one\ntwo‸", "one‸", "‸"} {
		r.press("Ctrl+Z")
		r.want(want)
	}
}

func TestMouseSelects(t *testing.T) {
	r := newRig(t, "one two\n\tthree four\nfive")
	for _, want := range []string{"one two\n\tth‸ree four\nfive", "one two\n\t‸three‸ four\nfive", "one two\n‸\tthree four\n‸five"} {
		r.click(r.over("ree"), 0)
		r.want(want)
	}
	r.wait()
	r.click(r.over("two"), 0)
	r.click(r.over("five"), fyne.KeyModifierShift)
	r.want("one ‸two\n\tthree four\n‸five")

	r.click(r.over("our"), 0)
	r.page.MouseDown(mouse(r.over("our"), 0))
	r.dragTo(r.over("wo"))
	r.want("one ‸two\n\tthree four‸\nfive")

	r.click(fyne.NewPos(10, r.over("one").Y), 0)
	r.want("‸one two\n‸\tthree four\nfive")
}

func numbered(lines int) string {
	var s strings.Builder
	for n := range lines {
		fmt.Fprintf(&s, "row%d\n", n+1)
	}
	return s.String()
}

func TestDraggingBelowScrollsUntilReleased(t *testing.T) {
	r := newRig(t, numbered(500))
	r.page.MouseDown(mouse(r.over("row1"), 0))
	r.dragTo(fyne.NewPos(100, r.page.Size().Height+40))
	before, _ := r.Caret()
	for range 10 {
		r.wait()
	}
	after, _ := r.Caret()
	r.page.DragEnd()
	r.wait()
	if end, _ := r.Caret(); after < before+10 || end != after || r.file.anchor != 0 {
		t.Errorf("the selection from %d reached lines %d, %d and %d", r.file.anchor, before, after, end)
	}
}

func TestScrolling(t *testing.T) {
	r := newRig(t, strings.Repeat("wide ", 100)+"end\n"+numbered(500))
	size := r.page.Size()
	r.click(fyne.NewPos(size.Width-20, size.Height-4), 0)
	r.wantIn(writing(&r.page.drawn), "end|")
	r.press("Right")
	r.page.MouseDown(mouse(fyne.NewPos(size.Width-4, 5), 0))
	r.dragTo(fyne.NewPos(size.Width-4, size.Height))
	r.page.DragEnd()
	r.wantIn(writing(&r.page.drawn), "row500|")
	r.page.Scrolled(&fyne.ScrollEvent{Scrolled: fyne.NewDelta(0, 1e6)})
	r.wantIn(writing(&r.page.drawn), "row1|")
	r.press("Next Next")
	line, _ := r.Caret()
	if page := writing(&r.page.drawn); line < 40 || strings.Contains(page, "row20|") || !strings.Contains(page, fmt.Sprintf("row%d|", line-1)) {
		t.Errorf("two pages down, the caret is on line %d and the page shows %s", line, page)
	}
}

func TestOutsideEditsLeaveTheSelectionAndTheView(t *testing.T) {
	r := newRig(t, numbered(100)+"‸kept‸")
	before := r.over("kept")
	if err := r.doc.Apply(document.Change{Name: "Add", Edits: []syntax.Edit{{Path: r.Path(), Text: "a\nb\n"}}}); err != nil {
		t.Fatal(err)
	}
	r.want("a\nb\n" + numbered(100) + "‸kept‸")
	if after := r.over("kept"); after != before {
		t.Errorf("the text moved from %v to %v", before, after)
	}
	r.doc.Undo()
	r.want("‸" + numbered(100) + "kept")
	r.wantIn(writing(&r.page.drawn), "row1|")
}

func TestFindAndReplace(t *testing.T) {
	r := newRig(t, "Été a.b\n‸été axb ÉTÉ")
	r.press("Ctrl+H")
	r.write("été")
	r.want("Été a.b\n‸été‸ axb ÉTÉ")
	for _, step := range [][2]string{{"", "2 of 3"}, {"Return Return", "1 of 3"}, {"Shift+Return", "3 of 3"}} {
		r.press(step[0])
		r.wantIn(writing(r.finder.count), step[1])
	}
	r.finder.matchCase.SetChecked(true)
	r.wantIn(writing(r.finder.count), "1 of 1")
	r.finder.matchCase.SetChecked(false)
	r.press("Tab")
	r.write("$1été\n")
	r.want("Été a.b\n$1été axb ‸ÉTÉ‸")
	r.finder.replaceAll()
	r.wantIn(r.doc.Text(r.Path()), "$1été a.b\n$1$1été axb $1été")
	r.press("Escape Ctrl+Z")
	r.wantIn(r.doc.Text(r.Path()), "Été a.b\n$1été axb ÉTÉ")

	r.press("Ctrl+Home Ctrl+F")
	r.write("a.b")
	r.wantIn(writing(r.finder.count), "1 of 1")
	r.write("?")
	r.wantIn(writing(r.finder.count), "Not found")
}

func TestGoToLine(t *testing.T) {
	r := newRig(t, numbered(300))
	r.press("Ctrl+L")
	r.write("900\n")
	r.wantIn(r.prompt.refusal.Text, "from 1 to 301")
	r.press("BackSpace BackSpace BackSpace")
	r.write("200:3\n")
	r.write("!")
	r.wantIn(r.state(), "\nro!‸w200\n")
	r.wantIn(writing(r.status.view), "Line 200, column 4")
}

func TestAnEditorWithoutADocumentIgnoresEverything(t *testing.T) {
	r := newRig(t, "text")
	r.ShowFile(nil, "")
	r.write("a\n")
	r.press("Tab Delete Down Ctrl+X Ctrl+V Ctrl+Z Ctrl+Space Ctrl+I Ctrl+L Ctrl+/ Ctrl+Shift+F F2 F8 F12 Alt+Left")
	if got := writing(&r.page.drawn); got != "" || r.Path() != "" {
		t.Errorf("it shows %q of %q", got, r.Path())
	}
}

// A notepad is a plain account of editing, on characters, with no line index.
type notepad struct {
	text          []rune
	anchor, caret int
	clipboard     []rune
}

func (n *notepad) span() (int, int) { return min(n.anchor, n.caret), max(n.anchor, n.caret) }

func (n *notepad) put(from, to int, s ...rune) {
	n.text = slices.Concat(n.text[:from], s, n.text[to:])
	n.anchor, n.caret = from+len(s), from+len(s)
}

func (n *notepad) press(key string) {
	from, to := n.span()
	switch key {
	case "Left", "Right":
		if from == to {
			from, to = max(0, from-1), min(len(n.text), to+1)
		}
		n.caret = map[string]int{"Left": from, "Right": to}[key]
		n.anchor = n.caret
	case "Shift+Left":
		n.caret = max(0, n.caret-1)
	case "Shift+Right":
		n.caret = min(len(n.text), n.caret+1)
	case "Shift+End":
		n.caret += slices.Index(append(slices.Clone(n.text[n.caret:]), '\n'), '\n')
	case "Ctrl+Home":
		n.anchor, n.caret = 0, 0
	case "BackSpace":
		n.put(max(0, min(from, to-1)), to)
	case "Delete":
		n.put(from, min(len(n.text), max(to, from+1)))
	case "Return":
		n.put(from, to, '\n')
	case "Ctrl+X":
		n.clipboard = slices.Clone(n.text[from:to])
		n.put(from, to)
	case "Ctrl+V":
		n.put(from, to, n.clipboard...)
	default:
		n.put(from, to, []rune(key)...)
	}
}

func TestRandomKeysAgreeWithANotepad(t *testing.T) {
	r := newRig(t, "")
	keys := strings.Fields("Left Right Shift+Left Shift+Right Shift+End Ctrl+Home BackSpace Delete Return Ctrl+X Ctrl+V a é € 𝛌 / * \"")
	rapid.Check(t, func(t *rapid.T) {
		end := rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "line end")
		bytes := func(s []rune) string { return strings.ReplaceAll(string(s), "\n", end) }
		n := notepad{text: []rune("xé\n\ny\n"), clipboard: []rune("p\nq")}
		fyne.CurrentApp().Clipboard().SetContent("p\nq")
		seen := []string{bytes(n.text)}
		r.load(seen[0])
		for _, key := range rapid.SliceOfN(rapid.SampledFrom(keys), 20, 60).Draw(t, "keys") {
			if key == "Ctrl+X" && n.anchor == n.caret {
				continue
			}
			if n.press(key); len([]rune(key)) == 1 {
				r.write(key)
			} else {
				r.press(key)
			}
			seen = append(seen, bytes(n.text))
			if r.doc.Text(r.Path()) != bytes(n.text) || r.file.caret != len(bytes(n.text[:n.caret])) || r.file.anchor != len(bytes(n.text[:n.anchor])) {
				t.Fatalf("after %s the editor has %q, the notepad %q with %d to %d", key, r.state(), string(n.text), n.anchor, n.caret)
			}
		}
		undoAndRedo(t, r, seen)
	})
}

// undoAndRedo checks that undoing passes only through texts that were seen, down to the first, and that redoing ends at the last.
func undoAndRedo(t *rapid.T, r *rig, seen []string) {
	for r.doc.UndoName() != "" {
		if r.press("Ctrl+Z"); !slices.Contains(seen, r.file.Text()) {
			t.Fatalf("undo led to %q, which never was", r.file.Text())
		}
	}
	if r.file.Text() != seen[0] {
		t.Fatalf("undoing everything left %q", r.file.Text())
	}
	for r.doc.RedoName() != "" {
		r.press("Ctrl+Y")
	}
	if r.file.Text() != seen[len(seen)-1] {
		t.Fatalf("redoing everything left %q", r.file.Text())
	}
}

func TestRandomCommandsKeepLineEndsAndCanBeUndone(t *testing.T) {
	r := newRig(t, "")
	keys := strings.Fields(`Up Down Shift+Up Shift+Down Home End Next Prior Ctrl+Left Ctrl+Shift+Right Ctrl+BackSpace Ctrl+Delete BackSpace
		Return Tab Shift+Tab Ctrl+/ Alt+Up Alt+Down Ctrl+X Ctrl+V Ctrl+M Ctrl+Shift+F F8 Alt+Left Ctrl+A { } ; é`)
	original := strings.ReplaceAll(worker, "\n", "\r\n")
	rapid.Check(t, func(t *rapid.T) {
		r.load(original)
		seen := []string{original}
		for _, key := range rapid.SliceOfN(rapid.SampledFrom(keys), 10, 30).Draw(t, "keys") {
			if len([]rune(key)) == 1 {
				r.write(key)
			} else {
				r.press(key)
			}
			now := r.doc.Text(r.Path())
			if seen = append(seen, now); strings.ContainsAny(strings.ReplaceAll(now, "\r\n", ""), "\r\n") || now != r.file.Text() {
				t.Fatalf("after %s the document has %q and the editor %q", key, now, r.file.Text())
			}
		}
		undoAndRedo(t, r, seen)
	})
}

package code

import (
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
)

const worker = `// Counts for ever.
process class Worker
ports
messages
variables
	counter : Integer,
	country : String
init
	run()()
methods
	run()()
		counter := 1 abs;
		country := "x";
		delay counter
`

const top = `import "worker.poosl"
system
instances
	w : Worker()
channels
`

func twoFiles(t *testing.T) *rig {
	return openFiles(t, map[string]string{"top.poosl": top, "worker.poosl": worker})
}

func TestProblemsKeepTheirPlaceWhileTyping(t *testing.T) {
	r := newRig(t, strings.Replace(worker, "delay counter", "delay missing", 1))
	r.analyse()
	r.write("\n\n")
	r.press("F8")
	r.wantIn(r.state(), "delay ‸missing")
	r.write("1 + ")
	r.wantIn(writing(r.status.view), "missing")
	at := r.over("missing")
	if wave := r.page.waves.items[r.page.waves.used-1].raster; wave.Position().X != whole(at.X-2) || int(wave.Size().Width/r.page.cell.Width+0.5) != len("missing") {
		t.Errorf("the squiggle is at %v, %v wide; the word is at %v", wave.Position(), wave.Size().Width, at)
	}
	for _, spot := range []fyne.Position{at, {X: 10, Y: at.Y}} {
		r.page.MouseMoved(mouse(spot, 0))
		r.wait()
		r.wantIn(writing(&r.page.drawn), r.file.marks[0].message[:20])
	}
	if _, current := r.doc.Known(); current {
		t.Error("typing or hovering loaded the model")
	}
	r.press("Ctrl+Delete")
	r.write("counter")
	if r.analyse(); r.page.waves.used != 0 {
		t.Errorf("the corrected text still has %v", r.file.marks)
	}
}

func TestCompletion(t *testing.T) {
	r := newRig(t, strings.Replace(worker, "delay counter", "delay ‸", 1))
	r.press("Ctrl+Space")
	r.wantIn(writing(&r.page.drawn), "|counter|")
	r.write("countr\n")
	r.wantIn(r.state(), "delay country‸\n")

	r.write(" + cou")
	if r.completion.open() {
		t.Fatal("the list opened before typing paused")
	}
	r.analyse()
	r.press("Tab")
	r.wantIn(r.state(), "delay country + counter‸\n")

	r.write(" + cou")
	r.analyse()
	r.click(r.completion.at.AddXY(40, 1.5*r.page.listRowHeight()), 0)
	r.wantIn(r.state(), "counter + country‸\n")
}

func TestUnaskedCompletionStaysOutOfTheWay(t *testing.T) {
	r := newRig(t, "")
	for typed, opens := range map[string]bool{"cou": true, "c": false, "counter": false, "1 // cou": false, `"cou`: false, "12": false} {
		r.load(strings.Replace(worker, "delay counter", "delay ‸", 1))
		r.write(typed)
		if r.analyse(); r.completion.open() != opens {
			t.Errorf("after %q the list is %v", typed, r.completion.shown)
		}
		r.write("\n")
		r.wantIn(r.state(), "delay "+typed+"\n\t\t‸")
	}
}

func TestCompletionOpensAfterAPort(t *testing.T) {
	r := newRig(t, "")
	for _, typed := range []string{"a.", "a.O"} {
		r.load("process class P ports Out messages variables init methods system instances a : P() channels { ‸")
		r.write(typed)
		r.analyse()
		r.press("Tab")
		r.wantIn(r.state(), "{ a.Out‸")
	}
}

func TestDefinitionLeadsThroughFilesAndBack(t *testing.T) {
	r := twoFiles(t)
	var visited []string
	r.OnNavigated = func(path string) { visited = append(visited, filepath.Base(path)) }
	r.click(r.over("orker()"), primary)
	r.wantIn(r.state(), "process class ‸Worker‸")
	r.click(r.over("abs"), 0)
	r.press("F12")
	r.wantIn(r.state(), "‸abs‸")

	library := r.state()
	r.write("x\n")
	r.press("Delete Ctrl+/ Ctrl+Shift+F F2")
	r.want(library)
	r.wantIn(writing(r.status.view), "This file is read-only")

	r.press("Alt+Left")
	r.wantIn(r.state(), "1 ‸abs")
	r.press("Alt+Left")
	r.wantIn(r.state(), "W‸orker()")
	if len(visited) != 4 || visited[0] != "worker.poosl" || visited[3] != "top.poosl" {
		t.Errorf("it went to %v", visited)
	}
}

func TestEachFileKeepsItsCaretAndScrollPosition(t *testing.T) {
	r := openFiles(t, map[string]string{"top.poosl": top + strings.Repeat("\n", 200), "worker.poosl": worker})
	r.press("Next Next Next")
	state, page := r.state(), writing(&r.page.drawn)
	r.ShowFile(r.doc, filepath.Join(filepath.Dir(r.Path()), "worker.poosl"))
	r.want("‸" + worker)
	if err := r.doc.SaveAs(filepath.Join(filepath.Dir(r.Path()), "other.poosl")); err != nil {
		t.Fatal(err)
	}
	r.ShowFile(r.doc, r.doc.Path())
	r.want(state)
	r.wantIn(writing(&r.page.drawn), page)
}

func TestRenameAcrossFiles(t *testing.T) {
	r := twoFiles(t)
	other := filepath.Join(filepath.Dir(r.Path()), "worker.poosl")
	r.click(r.over("Worker"), 0)
	r.press("F2")
	r.write("if\n")
	if !r.prompt.refusal.Visible() || r.doc.Modified() {
		t.Fatal("a reserved word was taken for a name")
	}
	r.press("BackSpace BackSpace")
	r.write("Clerk\n")
	r.wantIn(r.state(), "w : ‸Clerk()")
	r.wantIn(r.doc.Text(other), "process class Clerk\n")
	r.wantIn(writing(r.status.view), "2 places in 2 files")
	if r.press("Ctrl+Z"); r.doc.Modified() {
		t.Error("one undo did not take the rename back")
	}
}

func TestUndoShowsTheFileThatItChanges(t *testing.T) {
	r := twoFiles(t)
	r.click(r.over("Worker"), primary)
	r.write("Oops")
	r.press("Alt+Left Ctrl+Z")
	r.wantIn(r.state(), "process class Worker‸\n")
}

func TestHoverDocuments(t *testing.T) {
	r := twoFiles(t)
	r.page.MouseMoved(mouse(r.over("rker()"), 0))
	r.wait()
	r.wantIn(writing(&r.page.drawn), "Counts for ever.")
	if r.page.MouseOut(); strings.Contains(writing(&r.page.drawn), "Counts") {
		t.Error("the tip outstayed the mouse")
	}
	r.click(r.over("Worker"), 0)
	r.press("Ctrl+I")
	r.wantIn(writing(&r.page.drawn), "Counts for ever.")
}

func TestOutlineJumps(t *testing.T) {
	r := newRig(t, worker)
	r.analyse()
	r.write("// typed since\n")
	r.outline.list.Select(len(r.file.headings) - 1)
	r.wantIn(r.state(), "methods\n\t‸run‸()()")
	r.press("Ctrl+L")
	r.write("countr\n")
	r.wantIn(r.state(), "‸country : String")
}

func TestFormatKeepsTheCaret(t *testing.T) {
	const untidy = "system\r\ninstances\r\n      a:Wor‸ker( )\r\nchannels\r\n"
	r := newRig(t, untidy)
	r.Format()
	r.wantIn(r.state(), " Wor‸ker()\r\nchannels\r\n")
	r.Format()
	r.wantIn(writing(r.status.view), "already formatted")
	r.press("Ctrl+Z Ctrl+Y Ctrl+Z")
	r.wantIn(r.doc.Text(r.Path()), strings.Replace(untidy, "‸", "", 1))

	r.load("system   instances ‸(")
	r.Format()
	r.want("system   instances ‸(")
	r.wantIn(writing(r.status.view), "syntax errors")
}

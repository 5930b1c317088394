package desktop

import (
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/docs"
	"sojourn/editor/document"
	"sojourn/engine"
)

func TestF1OpensThePageOfTheViewInFront(t *testing.T) {
	u := newUser(t)
	wantPage := func(title string) {
		t.Helper()
		u.unclaimedKey(&fyne.KeyEvent{Name: fyne.KeyF1})
		if got := u.help.Title(); got != title+" - Sojourn Help" {
			t.Errorf("F1 opens %q, want %s", got, title)
		}
		u.help.Close() // Fyne's test driver finds every widget in the latest window
		u.help = nil
	}
	wantPage("The window")
	u.openText(endless)
	wantPage("Drawing")
	u.choose("Code")
	wantPage("The code editor")
	u.choose("Sweep")
	wantPage("Studies")
	u.setDocument(document.NewFrom(untitled+drawnEnding, engine.Kinds()[0].Empty))
	u.await("the kind", func() bool { return u.pageOfView() == kindPages[engine.Kinds()[0].Name] })
}

func TestEveryKindAndDiagramHasItsPage(t *testing.T) {
	pages := slices.Collect(maps.Values(diagramPages))
	for _, k := range engine.Kinds() {
		pages = append(pages, kindPages[k.Name])
	}
	for _, page := range pages {
		if _, err := fs.ReadFile(docs.Files(), page); err != nil {
			t.Error(err)
		}
	}
}

func TestTheKeysComeFromTheMenus(t *testing.T) {
	var rows string
	for _, menu := range newUser(t).MainMenu().Items {
		rows += strings.ReplaceAll(keyRows("", menu), "Cmd", "Ctrl")
	}
	for _, want := range []string{"| Ctrl+Shift+S | Save As |", "| Ctrl+Shift+Z | Redo |", "| Ctrl+Z | Undo |", "| Ctrl+K | Panels > Palette |", "| Ctrl+Period | Step |", "| F1 |"} {
		if !strings.Contains(rows, want) {
			t.Errorf("the keys lack %s", want)
		}
	}
}

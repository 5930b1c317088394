package desktop

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/welcome"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/library"
)

// showWelcome builds the screen on first use, so that a start with a file does not wait for it.
func (w *window) showWelcome() {
	if w.welcome == nil {
		w.welcome = welcome.New(w.Canvas(), w.post, welcome.Actions{
			New: w.newModel, Choose: w.chooseFile, Kinds: w.kinds(), Guides: w.guides(),
			NewFrom: w.newFromPattern, OpenExample: w.openExample, Open: w.openRecent, Forget: w.forgetRecent,
		})
	}
	w.welcome.SetRecent(w.recentFiles())
	w.welcome.Show(w)
}

func (w *window) atWelcome() bool { return w.welcome != nil && w.Content() == w.welcome.View }

// unclaimedRune lets a letter start a search of the examples, even if nothing has the focus.
func (w *window) unclaimedRune(r rune) {
	if w.atWelcome() && !w.dialogs.Showing() {
		w.welcome.TypedRune(r)
	}
}

// closeModel goes by way of an empty model, so that the run ends and every view lets go as for any other.
func (w *window) closeModel() {
	w.leave(func() {
		w.setDocument(document.New())
		w.release()
		w.doc = nil
		w.showWelcome()
		w.refreshControls()
	})
}

// kinds returns a way to start an empty model of each kind that is written in TOML.
func (w *window) kinds() (links []welcome.Link) {
	for _, k := range engine.Kinds() {
		links = append(links, welcome.Link{Title: k.Title, Do: func() {
			w.leave(func() { w.setDocument(document.NewFrom(untitled+drawnEnding, k.Empty)) })
		}})
	}
	return links
}

func (w *window) newMenu() *fyne.MenuItem {
	items := []*fyne.MenuItem{w.item("POOSL Model", control(fyne.KeyN), always, w.newModel), separator()}
	for _, k := range w.kinds() {
		items = append(items, w.item(k.Title, nil, always, k.Do))
	}
	items = append(items, separator())
	for _, pattern := range library.Patterns() {
		items = append(items, w.item("Pattern: "+pattern.Title(), nil, always, func() { w.newFromPattern(pattern) }))
	}
	return submenu("New", items...)
}

func (w *window) examplesMenu() *fyne.MenuItem {
	var groups []*fyne.MenuItem
	for _, group := range library.Groups() {
		var items []*fyne.MenuItem
		for _, example := range group.Examples {
			items = append(items, w.item(example.Title(), nil, always, func() { w.openExample(example) }))
		}
		groups = append(groups, submenu(group.Title, items...))
	}
	return submenu("Open Example", groups...)
}

func (w *window) newFromPattern(pattern library.Example) {
	w.leave(func() {
		w.setDocument(document.NewWithSidecar(untitled+modelEnding, pattern.Text(), pattern.Sidecar()))
	})
}

// openExample opens a copy that has no file yet, so that Save asks for one. Its data goes where the copy counts as lying.
func (w *window) openExample(example library.Example) {
	w.leave(func() {
		w.setDocument(document.NewWithSidecar(example.File(), example.Text(), example.Sidecar()))
		for _, data := range example.Data() {
			w.putBeside(data)
		}
	})
}

// exampleData returns the data files of the document, if it is the copy of an example and has not been saved.
func (w *window) exampleData() []library.DataFile {
	for _, example := range library.Examples() {
		if w.doc.Untitled() && filepath.Base(w.doc.Path()) == example.File() {
			return example.Data()
		}
	}
	return nil
}

// carryData puts data files beside a model that has just been saved. It overwrites none.
func (w *window) carryData(files []library.DataFile) {
	for _, data := range files {
		switch present, err := os.ReadFile(w.beside(data)); {
		case errors.Is(err, fs.ErrNotExist):
			w.putBeside(data)
		case string(present) != data.Text:
			w.browser.Inform("The model will read the " + data.Name + " that was already in its folder, which differs from the example's.")
		}
	}
}

func (w *window) beside(data library.DataFile) string {
	return filepath.Join(filepath.Dir(w.doc.Path()), data.Name)
}

func (w *window) putBeside(data library.DataFile) {
	path := w.beside(data)
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil {
		err = document.WriteFile(path, []byte(data.Text))
	}
	if err != nil {
		w.dialogs.Tell("The example lacks its data", err.Error()+". A run that reads "+data.Name+" will fail.")
	}
}

// recentFiles includes those that are missing, since their disk may come back.
func (w *window) recentFiles() (files []welcome.Recent) {
	present := w.recent()
	for _, path := range w.remembered() {
		files = append(files, welcome.Recent{Path: path, Missing: !slices.Contains(present, path)})
	}
	return files
}

func (w *window) openRecent(path string) {
	if _, err := os.Stat(path); err == nil {
		w.open(path)
		return
	}
	w.welcome.SetRecent(w.recentFiles())
	w.dialogs.Ask("Cannot find "+filepath.Base(path), "It was in "+filepath.Dir(path)+". It may have been moved, or be on a disk that is not connected.",
		modal.Answer{Label: "Remove from the list", Do: func() { w.forgetRecent(path) }}, modal.Answer{Label: "Keep"})
}

func (w *window) forgetRecent(path string) {
	w.setRemembered(w.rememberedBut(path))
	w.welcome.SetRecent(w.recentFiles())
}

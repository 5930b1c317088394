package desktop

import (
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/modal"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/guard"
)

const (
	cannotOpen       = "Cannot open the model"
	cannotSave       = "Cannot save"
	untitled         = "untitled"
	modelEnding      = ".poosl"
	drawnEnding      = ".toml"
	sidecarEnding    = ".sojourn.toml"
	recentPreference = "recent"
	mostRecent       = 10
)

func (w *window) newModel() { w.leave(func() { w.setDocument(document.New()) }) }

// ending returns that of the document's file. A TOML model is never saved as POOSL, which is only generated from it.
func (w *window) ending() string {
	if w.doc.IsDrawn() {
		return drawnEnding
	}
	return modelEnding
}

func (w *window) open(path string) { w.leave(func() { w.load(path) }) }

func (w *window) chooseFile() {
	w.leave(func() {
		w.dialogs.ChooseFile(modal.FileRequest{Title: "Open a model", Verb: "Open", Folder: w.folder(), Ending: modelEnding, Also: append([]string{drawnEnding}, engine.ImportEndings()...), Hidden: sidecarEnding, Chosen: w.load})
	})
}

func (w *window) quit() {
	if w.dialogs.Showing() { // the close button, while a question is open
		return
	}
	w.leave(func() {
		w.release()
		w.closed = true
		w.Close()
	})
}

// load reads a model in the background. If the file cannot be read, the window keeps what it has.
func (w *window) load(path string) {
	w.loads++
	load, changes := w.loads, w.upkeep.changes
	go func() {
		doc, err := guard.Get(func() (*document.Document, error) {
			doc, err := document.Open(path)
			if err == nil {
				doc.Analysis()()()
			}
			return doc, err
		})
		w.post(func() {
			switch {
			case load != w.loads:
			case err != nil:
				if w.doc == nil {
					w.showWelcome()
				}
				w.dialogs.Tell(cannotOpen, err.Error())
			case changes != w.upkeep.changes: // the user has worked on in the meantime
				w.open(path)
			default:
				w.setDocument(doc)
				w.tellOfImport()
			}
		})
	}()
}

func (w *window) setDocument(doc *document.Document) {
	if w.doc == nil {
		w.Canvas().Unfocus() // or the welcome screen would keep its ring, and its caret would blink on
		w.SetContent(w.workspace)
		w.workspace.Refresh() // the theme may have changed while it was not in the window
	}
	w.release()
	w.loads++
	w.doc = doc
	w.forgetSolution()
	model := doc.Model()
	w.forgetStudies()
	w.browser.SetDocument(doc)
	w.browser.FocusOn(w.Canvas())
	w.removeAllBreakpoints()
	w.analysis.goal, w.analysis.faults = engine.Goal{}, nil
	w.checkProbes()
	w.watching.process = ""
	w.forgetInspected()
	w.followStudies()
	w.attend()
	w.remember()
	if w.reset(); model.HasErrors() && !isUnstarted(model) {
		w.results.show(problemsTab)
	} else {
		w.results.show(monitorsTab)
	}
}

// isUnstarted reports whether a TOML model is still the empty one of its kind, whose diagram says how to begin.
func isUnstarted(model *engine.Model) bool {
	file := model.TOML()
	return file != nil && model.Kind() != "" && file.Source.Text == file.Kind.Empty
}

// leave goes on once the user agrees to stop a study that runs, and the document's work is saved or given up.
func (w *window) leave(then func()) {
	r := w.studies.running
	if r == nil || r.Stopping {
		w.leaveDocument(then)
		return
	}
	w.dialogs.Ask("Stop the study "+r.Plan.Name+"?", "Its finished points are on disk. Open the saved model again to go on from there.",
		modal.Answer{Label: "Stop", Do: func() {
			if w.studies.running == r {
				w.stopStudy()
			}
			w.leaveDocument(then)
		}}, modal.Answer{Label: "Cancel"})
}

func (w *window) leaveDocument(then func()) {
	if w.doc == nil {
		then()
		return
	}
	if refusal := w.commitTyped(); refusal == nil && !w.doc.Modified() {
		then()
		return
	}
	w.dialogs.Ask("Save the changes to "+filepath.Base(w.doc.Path())+"?", "What you have not saved will be lost.",
		modal.Answer{Label: "Save", Do: func() { w.save(then) }}, modal.Answer{Label: "Don't save", Do: then}, modal.Answer{Label: "Cancel"})
}

// save goes on only after it has saved.
func (w *window) save(then func()) {
	if w.doc.Untitled() {
		w.saveAs(then)
		return
	}
	if !w.commitFields(cannotSave) {
		return
	}
	write := func() { w.saveWith(w.doc.Save, then) }
	if changed := w.doc.ChangedOnDisk(); len(changed) > 0 && w.doc.Modified() {
		w.dialogs.Ask("Overwrite the other program's changes?", changedText(changed), modal.Answer{Label: "Overwrite", Do: func() {
			w.doc.KeepMine()
			write()
		}}, modal.Answer{Label: "Cancel"})
		return
	}
	write()
}

func (w *window) saveAs(then func()) {
	if w.commitFields(cannotSave) {
		w.dialogs.ChooseFile(modal.FileRequest{
			Title: "Save the model as", Verb: "Save", Folder: w.folder(), Name: filepath.Base(w.doc.Path()), Ending: w.ending(), Hidden: sidecarEnding, ToWrite: true,
			Chosen: func(path string) {
				data := w.exampleData()
				w.saveWith(func() error { return w.doc.SaveAs(path) }, func() {
					w.carryData(data)
					then()
				})
			},
		})
	}
}

// saveWith renews the recovery copy first, since a kill may come between two files of the model.
func (w *window) saveWith(save func() error, then func()) {
	_ = w.doc.WriteRecovery(recoveryFolder()) // no reason not to save
	if err := save(); err != nil {
		w.keepRecovery()
		w.dialogs.Ask(cannotSave, err.Error()+". Your work is still in the window.",
			modal.Answer{Label: "Save As…", Do: func() { w.saveAs(then) }}, modal.Answer{Label: "Cancel"})
		return
	}
	w.doc.DropRecovery(recoveryFolder())
	w.remember()
	w.followStudies()
	w.analyse() // of the text under its new name, if it has one
	w.refreshControls()
	then()
}

// folder returns where a choice of file starts.
func (w *window) folder() string {
	if w.doc != nil && !w.doc.Untitled() {
		return filepath.Dir(w.doc.Path())
	}
	if w.doc != nil && w.doc.Origin().Path != "" {
		return filepath.Dir(w.doc.Origin().Path)
	}
	if recent := w.recent(); len(recent) > 0 {
		return filepath.Dir(recent[0])
	}
	folder, _ := os.Getwd() // without one, the user types a folder
	return folder
}

// recent returns the latest files that still exist.
func (w *window) recent() []string {
	return slices.DeleteFunc(w.remembered(), func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	})
}

func (w *window) remembered() []string {
	return slices.Clone(w.app.Preferences().StringList(recentPreference))
}

func (w *window) rememberedBut(path string) []string {
	return slices.DeleteFunc(w.remembered(), func(other string) bool { return other == path })
}

func (w *window) remember() {
	if path := w.doc.Path(); !w.doc.Untitled() && slices.Index(w.remembered(), path) != 0 {
		w.setRemembered(append([]string{path}, w.rememberedBut(path)...))
	}
}

func (w *window) setRemembered(paths []string) {
	w.app.Preferences().SetStringList(recentPreference, paths[:min(len(paths), mostRecent)])
	w.listRecent()
	w.MainMenu().Refresh()
}

func (w *window) listRecent() {
	var items []*fyne.MenuItem
	for _, path := range w.recent() {
		items = append(items, fyne.NewMenuItem(path, func() { w.open(path) }))
	}
	if len(items) == 0 {
		items = append(items, &fyne.MenuItem{Label: "The models that you open or save will be listed here", Disabled: true})
	}
	w.recentMenu.ChildMenu.Items = items
}

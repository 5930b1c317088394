package desktop

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"

	"sojourn/engine"
	"sojourn/library"
)

const cannotOpen = "Cannot open the model"

// open loads a model in the background. If the file cannot be read, the window keeps what it has.
func (w *window) open(path string) {
	w.loads++
	load := w.loads
	go func() {
		model, err := loadModel(path)
		w.post(func() {
			switch {
			case load != w.loads:
			case err == nil:
				w.setModel(model)
			default:
				if w.model == nil {
					w.SetContent(w.welcome)
				}
				w.tell(cannotOpen, err.Error())
			}
		})
	}()
}

func loadModel(path string) (*engine.Model, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	return engine.Load(path, engine.LoadOptions{})
}

func (w *window) setModel(model *engine.Model) {
	reloaded := w.model != nil && w.model.Path() == model.Path()
	if w.model == nil {
		w.SetContent(w.workspace)
		w.workspace.Refresh() // the theme may have changed while it was not in the window
	}
	w.model = model
	w.browser.SetSystem(model.System(), reloaded)
	w.reset()
	switch {
	case model.HasErrors():
		w.results.show(problemsTab)
	case !reloaded:
		w.results.show(monitorsTab)
	}
}

func (w *window) chooseFile() {
	chooser := dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
		if err != nil {
			w.tell(cannotOpen, err.Error())
		} else if file != nil {
			_ = file.Close() // only its name is wanted
			w.open(file.URI().Path())
		}
	}, w)
	chooser.SetFilter(storage.NewExtensionFileFilter([]string{".poosl"}))
	chooser.SetView(dialog.ListView)
	folder, _ := os.Getwd() // without one, the dialog starts at home
	if w.model != nil {
		folder = filepath.Dir(w.model.Path())
	}
	if start, err := storage.ListerForURI(storage.NewFileURI(folder)); err == nil {
		chooser.SetLocation(start)
	}
	chooser.Show()
	chooser.Resize(fyne.NewSize(820, 560))
}

// openExample writes an example to the user's cache folder, where the run can make its files, and opens it.
func (w *window) openExample(name string) {
	cache, err := os.UserCacheDir()
	if err != nil {
		w.tell(cannotOpen, err.Error())
		return
	}
	path, err := library.WriteExample(name, filepath.Join(cache, "sojourn", "examples"))
	if errors.Is(err, fs.ErrExist) {
		w.tell("This example has been changed", "Opening "+path+" as it is. Delete that file to get the built-in example back.")
	} else if err != nil {
		w.tell(cannotOpen, err.Error())
		return
	}
	w.open(path)
}

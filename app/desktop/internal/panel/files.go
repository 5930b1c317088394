package panel

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/syntax"
)

const filePickerWidth = 280

func (b *Browser) newFilePicker() fyne.CanvasObject {
	b.filePicker = ui.NewBareSelect(nil, func(string) {
		if i := b.filePicker.SelectedIndex(); !b.syncing && i >= 0 {
			b.openFile(b.tree.files[i])
		}
	})
	return container.New(ui.Columns{{Share: 1}, {Width: filePickerWidth}}, gutter(), b.filePicker)
}

// GoTo shows a place in the code.
func (b *Browser) GoTo(place syntax.Place) {
	if !slices.Contains(b.tree.files, place.Path()) && !b.doc.ReadOnly(place.Path()) {
		b.Inform("That is in " + place.Path() + ", which is not one of the model's POOSL files.")
		return
	}
	b.bring(b.tabOfFile(place.Path()))
	b.showFile(place.Path())
	b.Code.GoTo(place)
	b.jumpsOnArrival = b.Code.Jumps()
}

func (b *Browser) openFile(path string) {
	b.showFile(path)
	b.bring(b.tabOfFile(path))
}

func (b *Browser) showFile(path string) {
	if path != b.Code.Path() {
		b.Code.ShowFile(b.doc, path)
	}
	b.showFiles()
}

func (b *Browser) titleOf(path string) string {
	title := fileTitle(b.doc.Path(), path)
	if b.doc.FileModified(path) {
		return "*" + title
	}
	return title
}

// showFiles lists the model's files, the top one first, and marks those with unsaved edits.
func (b *Browser) showFiles() {
	files := []string{b.doc.Path()}
	if model, _ := b.doc.Known(); model != nil {
		for _, file := range model.Files() {
			if path := file.Source.Path; path != model.Path() && (!file.Embedded || path == b.Code.Path() || path == b.doc.GeneratedPath()) {
				files = append(files, path)
			}
		}
	}
	if generated := b.doc.GeneratedPath(); generated != "" && !slices.Contains(files, generated) {
		files = append(files, generated)
	}
	if !slices.Contains(files, b.Code.Path()) { // it is no longer imported, or was saved under another name
		b.Code.ShowFile(b.doc, b.doc.Path())
	}
	titles := make([]string, len(files))
	for i, path := range files {
		titles[i] = b.titleOf(path)
	}
	b.tree.files = files
	if shown := titles[slices.Index(files, b.Code.Path())]; shown != b.filePicker.Selected || !slices.Equal(titles, b.filePicker.Options) {
		b.filePicker.Options, b.filePicker.Selected = titles, shown
		b.filePicker.Refresh()
		b.tree.Refresh()
	}
}

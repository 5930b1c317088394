package desktop

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"unicode"

	"sojourn/app/desktop/internal/modal"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/export"
	"sojourn/engine/guard"
)

const cannotExport = "Cannot export"

func (w *window) stem() string {
	return strings.TrimSuffix(filepath.Base(w.doc.Path()), filepath.Ext(w.doc.Path()))
}

// fileNameOf suggests a name for a diagram's file.
func (w *window) fileNameOf(s diagram.Subject) string {
	name := cmp.Or(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return '-'
	}, s.Name), w.stem())
	if s.Kind == diagram.Structure || s.Kind == diagram.Drawn {
		return name
	}
	return name + "-" + string(s.Kind)
}

// exportDiagram writes the diagram in front, or the one that the code has covered.
func (w *window) exportDiagram(format string) {
	w.export("Export the diagram as "+strings.ToUpper(format), w.fileNameOf(w.browser.Subject()), "."+format, func() ([]byte, error) {
		var picture bytes.Buffer
		if s := w.solution(); s != nil && w.doc.IsDrawn() {
			err := export.Marked(&picture, format, w.doc, s.Marks)
			return picture.Bytes(), err
		}
		err := export.Diagram(&picture, format, w.doc, w.browser.Subject())
		return picture.Bytes(), err
	})
}

func (w *window) exportPlain() {
	if w.doc.IsDrawn() {
		w.export("Export the generated POOSL", w.stem(), modelEnding, func() ([]byte, error) {
			text, err := w.doc.Model().POOSL()
			return []byte(text), err
		})
		return
	}
	w.export("Export as plain POOSL", w.stem()+"-plain", modelEnding, func() ([]byte, error) {
		text, err := w.doc.Model().Plain(nil)
		return []byte(text), err
	})
}

// export makes the content first, so that the user is not asked for a file in vain.
func (w *window) export(title, name, ending string, content func() ([]byte, error)) {
	if !w.commitFields(cannotExport) {
		return
	}
	data, err := content()
	if err != nil {
		w.dialogs.Tell(cannotExport, err.Error())
		return
	}
	w.chooseExport(title, name, ending, func(path string) { w.exported(path, document.WriteFile(path, data)) })
}

// exportStream is for content that may take a while. Write is called on another goroutine, which Quit waits for.
func (w *window) exportStream(title, name, ending string, write func(io.Writer) error) {
	w.chooseExport(title, name, ending, func(path string) {
		w.exports.Add(1)
		go func() {
			err := guard.Try(func() error { return document.StreamFile(path, write) })
			w.exports.Done()
			w.post(func() { w.exported(path, err) })
		}()
	})
}

func (w *window) chooseExport(title, name, ending string, chosen func(path string)) {
	w.dialogs.ChooseFile(modal.FileRequest{
		Title: title, Verb: "Export", Folder: w.folder(), Name: name + ending, Ending: ending, ToWrite: true,
		Chosen: func(path string) {
			if w.doc.ReadOnly(path) {
				chosen(path)
			} else {
				w.exported(path, errors.New(path+" is a file of the model itself; choose another name"))
			}
		},
	})
}

func (w *window) exported(path string, err error) {
	if err != nil {
		w.dialogs.Tell(cannotExport, err.Error())
	} else {
		w.browser.Inform("Wrote " + path)
	}
}

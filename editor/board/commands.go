package board

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/place"
	"sojourn/editor/structure"
)

// usualSize is the room that is kept free for what a tool or the clipboard adds.
var usualSize = image.Pt(120, 60)

// Set gives a value to a field of [Board.Element]. It returns a refusal rather than report it.
func (b *Board) Set(field int, value string) error {
	return b.try(func() (diagram.Outcome, error) {
		element := b.Element()
		if field < 0 || field >= len(element.Fields) || element.Fields[field].Set == nil {
			return diagram.Outcome{}, errors.New("that cannot be changed here")
		}
		id, err := element.Fields[field].Set(value)
		if element.ID == "" {
			return diagram.Outcome{}, err
		}
		return diagram.Outcome{Select: []diagram.ID{id}}, err
	})
}

// Do does an action of [Board.Element].
func (b *Board) Do(action diagram.Action) {
	drawn := b.picture
	b.change(func() (diagram.Outcome, error) {
		actions := b.Element().Actions
		if i := slices.IndexFunc(actions, func(a diagram.Action) bool { return a.Label == action.Label }); i >= 0 {
			return actions[i].Do() // the given one may be of an earlier picture
		}
		if b.picture != drawn {
			return diagram.Outcome{}, fmt.Errorf("the model has changed, and %q no longer applies", action.Label)
		}
		return action.Do()
	})
}

// Delete removes the selection.
func (b *Board) Delete() {
	if len(b.Selection()) > 0 {
		b.change(func() (diagram.Outcome, error) {
			return diagram.Outcome{Select: []diagram.ID{}}, b.picture.Delete(b.Selection())
		})
	}
}

// Copy puts the selection on the system's clipboard.
func (b *Board) Copy() { b.copySelection() }

func (b *Board) copySelection() bool {
	if b.catchUp(); len(b.Selection()) == 0 {
		return false
	}
	text, err := b.copied()
	if err == nil {
		fyne.CurrentApp().Clipboard().SetContent(text)
	}
	return b.accept(err)
}

func (b *Board) copied() (string, error) {
	text := b.picture.Copy(b.Selection())
	if text == "" {
		return "", errors.New("what is selected cannot be copied by itself")
	}
	return text, nil
}

// Cut copies the selection and deletes it.
func (b *Board) Cut() {
	if b.copySelection() {
		b.Delete()
	}
}

// Paste adds what the system's clipboard holds: at the selected element, or else at a free place in or near the view.
func (b *Board) Paste() {
	b.change(func() (diagram.Outcome, error) {
		return b.picture.Paste(fyne.CurrentApp().Clipboard().Content(), b.freeSpot())
	})
}

// freeSpot is where things go without a pointer: at the last of the selection.
func (b *Board) freeSpot() diagram.Spot {
	spot := diagram.Spot{At: b.view.FreePlace(usualSize)}
	if ids := b.Selection(); len(ids) > 0 {
		spot.On = ids[len(ids)-1]
	}
	return spot
}

// Duplicate adds a copy of the selection near it.
func (b *Board) Duplicate() {
	if len(b.Selection()) == 0 {
		return
	}
	b.change(func() (diagram.Outcome, error) {
		text, err := b.copied()
		if err != nil {
			return diagram.Outcome{}, err
		}
		spot := b.freeSpot()
		if len(b.view.SelectedNodes()) > 0 {
			spot.At = b.view.PlaceForCopy()
		}
		return b.picture.Paste(text, spot)
	})
}

// Align lines up the selected boxes.
func (b *Board) Align(how structure.Alignment) {
	b.catchUp()
	b.view.Align(place.Alignment(how))
}

// AutoLayout forgets where the boxes were put.
func (b *Board) AutoLayout() {
	if b.change(func() (diagram.Outcome, error) {
		layout, name := b.doc.Layout(), document.SheetName(b.subject)
		sheet := layout[name]
		sheet.Boxes = nil
		layout[name] = sheet
		return diagram.Outcome{}, b.doc.Apply(document.Change{Name: "Automatic Layout", Layout: layout})
	}) {
		b.view.Present()
	}
}

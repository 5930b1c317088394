package panel

import (
	"slices"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
)

const mostVisits = 100

// A visit is what one view has shown.
type visit struct {
	subject   diagram.Subject // for the structure and the code, only its kind
	trail     []step
	selection []diagram.ID
}

func (v visit) sameAs(w visit) bool { return v.subject == w.subject && slices.Equal(v.trail, w.trail) }

// A history is the way that the user has come through the views.
type history struct {
	past           []visit
	here           visit
	jumpsOnArrival int // those of the code when it came to the front; Back takes back the later ones first
}

func (b *Browser) visit() visit {
	v := visit{subject: b.subjects.of(b.kind())}
	if b.InStructure() {
		v.trail = slices.Clone(b.trail)
	}
	return v
}

// noteSelection keeps the selection of a view that is about to be left.
func (b *Browser) noteSelection() {
	if b.here.subject == b.Board.Subject() {
		b.here.selection = b.Board.Selection()
	} else if selected := b.Selected(); selected != nil && b.here.sameAs(b.visit()) && b.InStructure() {
		b.here.selection = []diagram.ID{diagram.ID(selected.Name)}
	}
}

// moved follows every change of selection or view. If the user has chosen another view, Back will return from it.
func (b *Browser) moved() {
	now := b.visit()
	if !b.updating && !now.sameAs(b.here) {
		b.past = append(b.past[max(0, len(b.past)-mostVisits+1):], b.here)
		b.jumpsOnArrival = b.Code.Jumps()
	}
	b.here = now
	b.noteSelection()
	b.showBars()
	ui.SetEnabled(b.bars.back, b.CanGoBack())
	b.OnMoved()
}

// previous returns the index of the latest visit that can be made again, or -1.
func (b *Browser) previous() int {
	for i, v := range slices.Backward(b.past) {
		exists := isCode(v.subject.Kind) || v.subject.Kind == studyKind || b.catalog.Has(v.subject) || v.subject.Kind == diagram.Structure && b.clusterOf(classAt(v.trail)) != nil
		if exists && !v.sameAs(b.here) {
			return i
		}
	}
	return -1
}

// CanGoBack reports whether Back has anywhere to go. In the code, which keeps its own jumps, it may.
func (b *Browser) CanGoBack() bool { return b.InCode() || b.previous() >= 0 }

// Back returns to the view before this one, or in the code to where the caret was before a jump.
func (b *Browser) Back() {
	i := b.previous()
	if b.InCode() && (i < 0 || b.Code.Jumps() > b.jumpsOnArrival) {
		b.Code.GoBack()
		b.Focus()
		return
	}
	if i < 0 {
		return
	}
	v, past := b.past[i], slices.Clone(b.past[:i])
	switch v.subject.Kind {
	case codeKind, generatedKind, studyKind:
		b.bring(v.subject.Kind)
	case diagram.Structure:
		b.show(v.trail)
		for _, name := range v.selection {
			b.selectInstance(string(name))
		}
	default:
		b.Open(v.subject, v.selection)
	}
	b.past = past
	b.moved()
}

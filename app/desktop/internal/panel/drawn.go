package panel

import (
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/engine/syntax"
)

// isDrawn reports whether the document is a TOML model. That has one diagram, and its POOSL is generated.
func (b *Browser) isDrawn() bool { return b.doc != nil && b.doc.IsDrawn() }

// InDrawing reports whether the diagram of a TOML model is in front.
func (b *Browser) InDrawing() bool { return b.kind() == diagram.Drawn }

// InGenerated reports whether the POOSL of a TOML model is in front.
func (b *Browser) InGenerated() bool { return b.kind() == generatedKind }

// Offered returns the view that takes the place of one of [Views] for this document, if any does.
func (b *Browser) Offered(v View) (View, bool) {
	if !b.isDrawn() {
		return v, true
	}
	if instead, ok := drawnViews[v.Kind]; ok {
		return instead, true
	}
	return v, false
}

// offerTabs leaves the tabs in the row that suit the document.
func (b *Browser) offerTabs() {
	for i, v := range tabViews {
		switch v.Kind {
		case studyKind:
		case codeKind:
			if b.isDrawn() {
				v.Title = textTitle
			}
			b.tabs.SetTitle(i, v.Title)
		default:
			b.tabs.SetNeeded(i, b.isDrawn() == (v.Kind == diagram.Drawn || v.Kind == generatedKind))
		}
	}
	b.tabs.View.Refresh()
}

// tabFor returns the tab of this document that stands for a kind.
func (b *Browser) tabFor(kind diagram.Kind) diagram.Kind {
	if b.isDrawn() && !isCode(kind) && kind != studyKind {
		return diagram.Drawn
	}
	return kind
}

// tabOfFile returns the tab in which a file is shown.
func (b *Browser) tabOfFile(path string) diagram.Kind {
	if b.isDrawn() && path != b.doc.Path() {
		return generatedKind
	}
	return codeKind
}

// fileOfTab gives the editor, which two tabs share, a file that belongs under the one in front.
func (b *Browser) fileOfTab() {
	switch generated := b.doc.GeneratedPath(); {
	case !b.InCode() || b.tabOfFile(b.Code.Path()) == b.kind():
	case b.InGenerated() && generated != "":
		b.showFile(generated)
	case !b.InGenerated():
		b.showFile(b.doc.Path())
	}
	hint := ""
	if b.InGenerated() && b.doc.GeneratedPath() == "" {
		hint = "The POOSL that simulates this model will appear here, once the model has no errors and can be simulated."
	}
	b.codePage.Set(hint)
}

// navigated follows the editor to a file that it has gone to by itself.
func (b *Browser) navigated(path string) {
	if b.showFiles(); b.InCode() && b.tabOfFile(path) != b.kind() {
		b.bring(b.tabOfFile(path))
	}
}

// ShowPOOSL brings the code that runs to the front: the model's own, or what is generated from it.
func (b *Browser) ShowPOOSL() {
	if b.isDrawn() {
		b.bring(generatedKind)
	} else {
		b.ShowCode()
	}
}

// ShowPlace selects what a place in the text of a TOML model stands for, and else goes to the code.
func (b *Browser) ShowPlace(place syntax.Place) {
	if b.isDrawn() && place.Path() == b.doc.Path() && b.InDrawing() && b.Board.SelectAt(place) {
		b.showSelection()
	} else {
		b.GoTo(place)
	}
}

// An outline is the elements of a TOML model, in groups such as "state".
type outline struct {
	groups []string
	ids    map[string][]string
	titles map[string]string // by ID
}

func groupOf(id diagram.ID) string {
	group, _, _ := strings.Cut(string(id), ":")
	return group
}

func outlineOf(elements []diagram.Element) *outline {
	o := &outline{ids: map[string][]string{}, titles: map[string]string{}}
	for _, e := range elements {
		group := groupOf(e.ID)
		if !slices.Contains(o.groups, group) {
			o.groups = append(o.groups, group)
		}
		title := e.Title
		if word, rest, ok := strings.Cut(title, " "); ok && strings.EqualFold(word, group) {
			title = rest
		}
		o.ids[group], o.titles[string(e.ID)] = append(o.ids[group], string(e.ID)), title
	}
	return o
}

func (o *outline) has(id diagram.ID) bool { return o != nil && o.titles[string(id)] != "" }

// plural makes "States" of "state".
func plural(noun string) string {
	switch {
	case noun == "":
		return "Elements"
	case strings.HasSuffix(noun, "s"):
		noun += "e"
	case strings.HasSuffix(noun, "ty"), strings.HasSuffix(noun, "ry"):
		noun = noun[:len(noun)-1] + "ie"
	}
	return strings.ToUpper(noun[:1]) + noun[1:] + "s"
}

// elementChosen stays in the text if that is in front.
func (b *Browser) elementChosen(id diagram.ID) {
	b.leaveProperties()
	if b.Board.Select(id); b.kind() == codeKind {
		b.goToStart(b.Board.Element().Place)
	} else {
		b.ShowDiagram()
	}
}

// Reveal scrolls the code to a place of a run. The text of a TOML model stays, since a run is never there.
func (b *Browser) Reveal(place syntax.Place) {
	if !b.isDrawn() || b.kind() != codeKind {
		b.Code.Reveal(place)
	}
}

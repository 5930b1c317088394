package panel

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/app/desktop/internal/catalog"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
)

// subjects is which diagram each of the board's tabs shows.
type subjects struct {
	latest diagram.Kind // of the diagram that is in front, or was before the code
	names  map[diagram.Kind]string
	lost   map[diagram.Kind]string // an edit took it from its tab, to which an undo returns it
}

func newSubjects(first diagram.Kind) subjects {
	return subjects{first, map[diagram.Kind]string{}, map[diagram.Kind]string{}}
}

func (s subjects) of(kind diagram.Kind) diagram.Subject {
	return diagram.Subject{Kind: kind, Name: s.names[kind]}
}

func (s subjects) choose(subject diagram.Subject) {
	if s.names[subject.Kind] != subject.Name {
		delete(s.lost, subject.Kind)
	}
	s.names[subject.Kind] = subject.Name
}

// TurnTo brings a tab to the front, with the diagram that suits what is selected now.
func (b *Browser) TurnTo(kind diagram.Kind) {
	if kind == b.kind() || kind == diagram.Structure || b.isDrawn() || isCode(kind) || kind == studyKind {
		b.bring(kind)
		return
	}
	b.leaveProperties()
	b.catchUp()
	b.turnToTopic(kind, b.topic())
}

func (b *Browser) turnToTopic(kind diagram.Kind, t catalog.Topic) {
	b.subjects.choose(b.catalog.Choose(b.subjects.of(kind), t))
	if b.bring(kind); kind == diagram.Classes && t.Class != "" {
		if class := b.model.Class(t.Class); class != nil && b.Board.SelectAt(class.Place) {
			b.showSelection()
		}
	}
}

// turnToClass shows a class in the view in front, or in the structure if that view has no diagram of it.
func (b *Browser) turnToClass(class *engine.Class) {
	switch kind := b.kind(); {
	case kind == codeKind:
		b.goToStart(class.Place)
	case kind == diagram.Classes, class.Process != nil && (kind == diagram.Statechart || kind == diagram.Activity):
		b.turnToTopic(kind, catalog.Topic{Class: class.Name})
	case !b.InStructure():
		b.ShowStructure()
	}
}

// Open brings a diagram to the front, and selects some of its elements.
func (b *Browser) Open(s diagram.Subject, selection []diagram.ID) {
	b.leaveProperties()
	b.catchUp()
	if s.Kind == diagram.Structure && !b.isDrawn() {
		b.openStructure(s.Name, selection)
		return
	}
	s, ok := b.catalog.Find(s)
	if !ok {
		b.Refuse(fmt.Errorf("the model has no %s diagram of %s", s.Kind, s.Name))
		return
	}
	b.subjects.choose(s)
	if b.bring(s.Kind); len(selection) > 0 {
		b.Board.Select(selection...)
		b.showSelection()
	}
}

func (b *Browser) openStructure(class string, selection []diagram.ID) {
	switch {
	case class == b.Class():
		b.show(b.trail)
	case class == "":
		b.show(nil)
	default:
		b.show([]step{{class: class}})
	}
	for _, id := range selection {
		b.selectInstance(strings.TrimPrefix(string(id), "instance:"))
	}
}

// NewScenario adds an empty scenario, and shows it.
func (b *Browser) NewScenario() {
	b.leaveProperties()
	scenarios, name := b.doc.Scenarios(), "Scenario"
	for n := 2; slices.ContainsFunc(scenarios, func(s engine.Scenario) bool { return s.Name == name }); n++ {
		name = fmt.Sprint("Scenario", n)
	}
	scenarios = append(scenarios, engine.Scenario{Name: name})
	if err := b.doc.Apply(document.Change{Name: "New Scenario", Scenarios: &scenarios}); err != nil {
		b.Refuse(err)
		return
	}
	b.Open(diagram.Subject{Kind: diagram.Sequence, Name: name}, nil)
}

// mendSubjects lets each tab, and the history, follow an edit that has renamed, deleted or restored its diagram.
func (b *Browser) mendSubjects(earlier catalog.Catalog) {
	for kind := range b.subjects.names {
		was := b.subjects.of(kind)
		lost, hasLost := b.subjects.lost[kind]
		switch now, exists := b.catalog.Successor(earlier, was); {
		case hasLost && b.catalog.Has(diagram.Subject{Kind: kind, Name: lost}):
			b.subjects.choose(diagram.Subject{Kind: kind, Name: lost})
			delete(b.subjects.lost, kind)
		case exists:
			b.subjects.names[kind] = now.Name
		default:
			if b.subjects.names[kind] = b.catalog.Choose(was, catalog.TopicOf(was)).Name; was.Name != "" {
				b.subjects.lost[kind] = was.Name
			}
		}
	}
	for i, v := range b.past {
		b.past[i].subject, _ = b.catalog.Successor(earlier, v.subject)
	}
	renamed, exists := b.catalog.Successor(earlier, b.Board.Subject())
	selection := b.Board.Selection()
	if b.showBoard() && exists && renamed == b.Board.Subject() {
		b.Board.Select(selection...)
	}
}

// showBoard gives the board the diagram of the tab in front, and reports whether that is another one.
func (b *Browser) showBoard() bool {
	s := b.Subject()
	switch {
	case b.isDrawn(): // its one diagram stays, since the tree lists its elements
		s = diagram.Subject{Kind: diagram.Drawn}
	case b.InCode():
		return false
	case !b.catalog.Has(s):
		s = diagram.Subject{} // behind the structure too, where it would be drawn for nothing
	}
	if b.OnBoard() {
		b.picker.show(b.catalog, b.Subject())
		b.emptyBoard.Set(b.whyEmpty())
	}
	if s == b.Board.Subject() {
		return false
	}
	b.putOnBoard(s)
	return true
}

// whyEmpty says what would fill the board's tab in front, or returns "" if it has a diagram.
func (b *Browser) whyEmpty() string {
	switch {
	case b.InDiagram():
		return ""
	case b.model == nil:
		return "The text does not parse. Mend it in the code to draw here."
	}
	return tabViews[b.tabs.Front()].empty
}

func (b *Browser) putOnBoard(s diagram.Subject) {
	doc, updating := b.doc, b.updating
	if s == (diagram.Subject{}) {
		doc = nil
	}
	b.updating = true
	b.Board.ShowDiagram(doc, s)
	b.updating = updating
}

// boardChanged follows a board that has been drawn anew, perhaps by an edit that has renamed its diagram.
func (b *Browser) boardChanged() {
	if b.OnBoard() || b.isDrawn() {
		b.Update()
	}
}

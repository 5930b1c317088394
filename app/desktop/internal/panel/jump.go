package panel

import (
	"errors"

	"sojourn/app/desktop/internal/catalog"
	"sojourn/editor/diagram"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// place returns the code of the selection or, with none, of the diagram in front. It may be nowhere.
func (b *Browser) place() syntax.Place {
	in, s := b.Cluster(), b.Diagram.Selection()
	switch {
	case b.InCode():
		return b.Code.CaretPlace()
	case !b.InDiagram():
		return syntax.Place{}
	case b.OnBoard():
		return b.Board.Element().Place
	case in == nil:
		return syntax.Place{}
	case len(s.Channels) > 0 && s.Channels[0] < len(in.Channels):
		return in.Source.At(in.Decl.Channels[s.Channels[0]].Span)
	}
	for _, instance := range in.Decl.Instances {
		if len(s.Instances) > 0 && instance.Name.Name == s.Instances[0] {
			return in.Source.At(instance.Name.Span)
		}
	}
	for _, port := range in.Decl.Ports {
		if len(s.Ports) > 0 && port.Name == s.Ports[0] {
			return in.Source.At(port.Span)
		}
	}
	return in.Source.At(in.Decl.Span)
}

// topic returns the class and the method that the user is looking at.
func (b *Browser) topic() catalog.Topic {
	if instance := b.Selected(); b.InStructure() && instance != nil {
		return catalog.Topic{Class: instance.Class}
	}
	candidates := []catalog.Topic{b.catalog.TopicAt(b.place())}
	if b.OnBoard() && b.InDiagram() {
		candidates = append(candidates, catalog.TopicOf(b.Board.Element().Opens), catalog.TopicOf(b.Subject()))
	}
	var best catalog.Topic
	for _, t := range candidates {
		if t.Method != "" {
			return t
		} else if best.Class == "" {
			best = t
		}
	}
	return best
}

// CanEnter reports whether the selection leads to another diagram.
func (b *Browser) CanEnter() bool {
	if b.OnBoard() {
		return b.CountSelected() == 1 && b.Board.Element().Opens != diagram.Subject{}
	}
	return b.Selected() != nil
}

// Enter shows the diagram that the selection leads to: the inside of a cluster, or the statechart of a process.
func (b *Browser) Enter() {
	if b.OnBoard() {
		b.Open(b.Board.Element().Opens, nil)
	} else {
		b.open(b.Selected().Name)
	}
}

// goToStart selects nothing, which a stray key would then replace.
func (b *Browser) goToStart(place syntax.Place) {
	if place.End = place.Start; place.Source != nil {
		b.GoTo(place)
	}
}

// ShowInCode goes to the code of the selection or, with none, of the diagram in front.
func (b *Browser) ShowInCode() {
	b.leaveProperties()
	b.catchUp()
	if place := b.place(); place.Source != nil {
		b.goToStart(place)
	} else {
		b.Inform("That has no code of its own.")
	}
}

// ShowInDiagram selects what the caret is in: in the diagram that was last in front if that has it, or else in the one that fits.
func (b *Browser) ShowInDiagram() {
	if b.catchUp(); b.doc.Model() != b.model {
		b.Refuse(errors.New("the text does not parse, so the diagrams are of an earlier one"))
		return
	}
	place := b.Code.CaretPlace()
	topic := b.catalog.TopicAt(place)
	if latest := b.Subject(); b.catalog.Has(latest) && latest != b.Board.Subject() {
		b.putOnBoard(latest)
	}
	switch in := b.clusterOf(topic.Class); {
	case b.Board.SelectAt(place), b.isDrawn():
		b.ShowDiagram()
	case topic.Method != "":
		b.Open(diagram.Subject{Kind: diagram.Activity, Name: topic.Method}, nil)
		b.Board.SelectAt(place)
	case in != nil:
		b.openStructure(topic.Class, nil)
		b.Diagram.Select(selectionAt(in, place))
	default:
		b.Open(diagram.Subject{Kind: diagram.Classes}, nil)
		b.Board.SelectAt(place)
	}
	b.showSelection()
}

func selectionAt(in *engine.Cluster, place syntax.Place) edit.Selection {
	holds := func(span syntax.Span) bool { return in.Source.Path == place.Path() && catalog.Holds(span, place.Start) }
	for _, instance := range in.Decl.Instances {
		if holds(instance.Span) {
			return edit.Selection{Instances: []string{instance.Name.Name}}
		}
	}
	for i, channel := range in.Decl.Channels {
		if holds(channel.Span) {
			return edit.Selection{Channels: []int{i}}
		}
	}
	for _, port := range in.Decl.Ports {
		if holds(port.Span) {
			return edit.Selection{Ports: []string{port.Name}}
		}
	}
	return edit.Selection{}
}

package panel

import (
	"errors"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/edit"
)

// A host lets the properties reach the browser.
type host struct{ *Browser }

func (h host) Editor() (*edit.Cluster, error) { return h.Diagram.Editor() }
func (h host) OpenClass(name string)          { h.afterChange = func() { h.openClass(name) } }
func (h host) Do(label string)                { h.afterChange = func() { h.Browser.Do(label) } }

func (h host) Changing(change func() error) error {
	h.changing = true
	err := change()
	h.doc.Model()
	h.changing = false
	h.Update()
	if then := h.afterChange; then != nil {
		h.afterChange = nil
		then()
	}
	return err
}

func (h host) InstanceRenamed(name string) {
	h.doc.Model()
	h.Diagram.Select(edit.Selection{Instances: []string{name}})
}

func (h host) ClassRenamed(old, name string) {
	if h.Class() == old {
		h.trail[len(h.trail)-1].class = name
		h.doc.Model()
		h.Diagram.ShowCluster(h.doc, name)
	}
}

func (h host) SetField(id diagram.ID, value string, find func(diagram.Element) int) error {
	if h.Board.Element().ID != id { // the value is applied because the user has selected something else
		defer h.Board.Select(h.Board.Selection()...)
		h.Board.Select(id)
	}
	if e := h.Board.Element(); e.ID == id && find(e) >= 0 {
		return h.Board.Set(find(e), value)
	}
	return errors.New("it is no longer in the diagram")
}

// Do does the action with that label, of what is selected on the board. The actions are new after every change.
func (b *Browser) Do(label string) {
	b.leaveProperties()
	b.Focus()
	actions := b.Board.Element().Actions
	if i := slices.IndexFunc(actions, func(a diagram.Action) bool { return a.Label == label }); i >= 0 {
		b.Board.Do(actions[i])
		b.Update()
	}
}

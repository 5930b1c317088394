// Package drawntest lets a test draw a model of any TOML kind as a user does.
package drawntest

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/picture"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A User draws in a document. An edit that is refused ends the test.
type User struct {
	*testing.T
	Doc    *document.Document
	Drawer drawn.Drawer
}

// Must ends the test after an error.
func (u User) Must(err error) {
	u.Helper()
	if err != nil {
		u.Fatalf("%v\n%s", err, u.Text())
	}
}

// Did is [User.Must] for a gesture.
func (u User) Did(_ diagram.Outcome, err error) { u.Helper(); u.Must(err) }

// Text returns the model.
func (u User) Text() string { return u.Doc.Text(u.Doc.Path()) }

// Picture draws the model.
func (u User) Picture() *picture.Picture {
	u.Helper()
	p, err := drawn.Draw(u.Doc, syntax.NewSource(u.Doc.Path(), u.Text()), u.Drawer)
	u.Must(err)
	return p
}

// Element returns the one with an ID, or for "" the whole.
func (u User) Element(id diagram.ID) diagram.Element {
	u.Helper()
	p := u.Picture()
	if id == "" {
		return p.Whole
	} else if p.Part(p.Item(id)) == nil {
		u.Fatalf("there is no %s in\n%s", id, u.Text())
	}
	return p.Part(p.Item(id)).Element
}

// Try types a value in a field.
func (u User) Try(id diagram.ID, label, value string) error {
	fields := u.Element(id).Fields
	_, err := fields[slices.IndexFunc(fields, func(f diagram.Field) bool { return f.Label == label })].Set(value)
	return err
}

// Set types a value that must be accepted.
func (u User) Set(id diagram.ID, label, value string) { u.Helper(); u.Must(u.Try(id, label, value)) }

// Act picks the command whose label starts so.
func (u User) Act(id diagram.ID, label string) {
	u.Helper()
	actions := u.Element(id).Actions
	u.Did(actions[slices.IndexFunc(actions, func(a diagram.Action) bool { return strings.HasPrefix(a.Label, label) })].Do())
}

// Drop uses a tool on an empty place.
func (u User) Drop(title string) { u.Helper(); u.DropOn(title, "") }

// DropOn uses a tool on an element.
func (u User) DropOn(title string, on diagram.ID) {
	u.Helper()
	tools := u.Picture().Tools
	u.Did(tools[slices.IndexFunc(tools, func(t diagram.Tool) bool { return t.Title == title })].Use(diagram.Spot{On: on, At: image.Pt(40, 40)}))
}

// Link drags from a node to another, or for "" to an empty place.
func (u User) Link(from, to diagram.ID) {
	u.Helper()
	u.Did(u.Picture().Link(from, diagram.Spot{On: to, At: image.Pt(240, 40)}))
}

// Expect solves the model, and checks one value and that every mark has its element.
func (u User) Expect(name string, want float64) {
	u.Helper()
	solution, err := u.Doc.Model().Solve(u.Context(), engine.SolveOptions{})
	u.Must(err)
	if got, ok := solution.Value(name); !ok || !(math.Abs(got.Value-want) < 1e-12) {
		u.Errorf("%s is %v, want %v\n%s", name, got.Value, want, u.Text())
	}
	for _, mark := range solution.Marks {
		u.Element(diagram.ID(mark.Element))
	}
}

// ExpectText checks that the model has some text in it.
func (u User) ExpectText(part string) {
	u.Helper()
	if !strings.Contains(u.Text(), part) {
		u.Errorf("%s is not in\n%s", part, u.Text())
	}
}

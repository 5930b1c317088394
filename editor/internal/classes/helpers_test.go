package classes_test

import (
	"errors"
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/classes"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "7"), flag.Set("rapid.checks", "60"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// shop has every kind of class, member and arrow.
const shop = `importlib "structures.poosl"

// A piece of work.
data class Job extends Object
variables Size, Age : Integer, Next : Job
methods
  // Doubles the size.
  grown(By : Integer) : Job
    Size := Size * By;
    return self

  age : Integer
    return Age

data class Ticket extends Job
variables
methods

process class Base(Id : Integer)
ports Log
messages
variables Count : Integer
init
methods
  Rest()()
    delay Id

process class Source(Rate : Real)
ports Out
messages Out!Work(Job), Out!Spare
variables
  Made : Job, // the latest
  Idle : Boolean
init Run()()
methods
  Run()()
    Made := new(Job) grown(2);
    Out!Work(Made);
    delay Rate;
    Run()()

  // Not used yet.
  Pause(For : Real)()
    delay For

process class Sink() extends Base
ports In
messages In?Work(Job)
variables Waiting : Queue
init Run()()
methods
  Run()() | J : Job |
    In?Work(J);
    Run()()

cluster class Farm(N : Integer)
ports In
instances
  S[i : N] : Sink(Id := i)
  Extra : Sink(Id := 0)
channels
  { In, S.In, Extra.In }

system
instances
  Source : Source(Rate := 1.0)
  Farm : Farm(N := 3)
channels
  { Source.Out, Farm.In }
`

// A shown is a document with its class diagram, which is drawn anew for each step.
type shown struct {
	t   rapid.TB
	doc *document.Document
}

func show(t rapid.TB, text string) shown { return shown{t, document.NewFrom("shop.poosl", text)} }

func (s shown) ok(err error) {
	if s.t.Helper(); err != nil {
		s.t.Fatalf("%v\n%s", err, s.source())
	}
}

func (s shown) source() string { return s.doc.Text(s.doc.Path()) }

func (s shown) drawn() *picture.Picture {
	p, err := classes.Draw(s.doc, s.doc.Model(), "")
	s.ok(err)
	return p
}

func (s shown) at(id diagram.ID) diagram.Element {
	p := s.drawn()
	if id == "" {
		return p.Whole
	} else if p.Item(id) == scene.Nothing {
		s.t.Fatalf("the diagram has no %s", id)
	}
	return p.Part(p.Item(id)).Element
}

// texts returns the labels of a part.
func (s shown) texts(id diagram.ID) (texts []string) {
	p := s.drawn()
	item := p.Item(id)
	for _, shape := range p.Scene.Shapes {
		if l, ok := shape.(scene.Label); ok && l.Item == item && l.Detail != scene.Far {
			texts = append(texts, l.Text)
		}
	}
	return texts
}

// A gesture is one edit. It returns what is to be selected then.
type gesture func(shown) ([]diagram.ID, error)

func selects(o diagram.Outcome, err error) ([]diagram.ID, error) { return o.Select, err }

func fill(id diagram.ID, field int, value string) gesture {
	return func(s shown) ([]diagram.ID, error) {
		now, err := s.at(id).Fields[field].Set(value)
		return []diagram.ID{now}, err
	}
}

func typed(id diagram.ID, text string) gesture { return fill(id, 0, text) }

func drop(tool string, on diagram.ID) gesture {
	return func(s shown) ([]diagram.ID, error) {
		tools := s.drawn().Tools
		return selects(tools[slices.IndexFunc(tools, func(t diagram.Tool) bool { return t.Title == tool })].Use(diagram.Spot{On: on}))
	}
}

// added drops a tool, and types over what it made.
func added(tool string, on diagram.ID, text string) gesture {
	return func(s shown) ([]diagram.ID, error) {
		made, err := drop(tool, on)(s)
		s.ok(err)
		return typed(made[0], text)(s)
	}
}

func erase(ids ...diagram.ID) gesture {
	return func(s shown) ([]diagram.ID, error) { return nil, s.drawn().Delete(ids) }
}

func link(from, to diagram.ID) gesture {
	return func(s shown) ([]diagram.ID, error) { return selects(s.drawn().Link(from, diagram.Spot{On: to})) }
}

func copyTo(on diagram.ID, ids ...diagram.ID) gesture {
	return func(s shown) ([]diagram.ID, error) {
		p := s.drawn()
		return selects(p.Paste(p.Copy(ids), diagram.Spot{On: on}))
	}
}

func then(first, second gesture) gesture {
	return func(s shown) ([]diagram.ID, error) {
		_, err := first(s)
		s.ok(err)
		return second(s)
	}
}

func (s shown) do(g gesture) {
	s.t.Helper()
	_, err := g(s)
	s.ok(err)
}

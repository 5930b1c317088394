package classes_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/engine"
)

// Each edit makes just the replacements that are listed.
func TestEdits(t *testing.T) {
	const pause = "\n\n  // Not used yet.\n  Pause(For : Real)()\n    delay For"
	for name, c := range map[string]struct {
		do      gesture
		changes []string
	}{
		"new data class":    {added("Data class", "", "Packet"), []string{"\nsystem", "\ndata class Packet extends Object\nvariables\nmethods\n\nsystem"}},
		"new cluster class": {drop("Cluster class", ""), []string{"\nsystem", "\ncluster class Cluster()\nports\ninstances\nchannels\n\nsystem"}},
		"new process class": {drop("Process class", ""), []string{"\nsystem", "\nprocess class Process()\nports\nmessages\nvariables\ninit Run()()\nmethods\n  Run()()\n    skip\n\nsystem"}},
		"rename a class":    {typed("data:Job", "Task"), []string{"Job", "Task"}},
		"delete a class":    {erase("data:Ticket"), []string{"data class Ticket extends Job\nvariables\nmethods\n\n", ""}},
		"copy a class":      {copyTo("", "data:Ticket"), []string{"\nsystem", "\ndata class Ticket2 extends Job\nvariables\nmethods\n\nsystem"}},

		"new parameter":          {added("Parameter", "class:Base", "Gap : Real"), []string{"(Id : Integer)", "(Id : Integer, Gap : Real)", "Id := i", "Id := i, Gap := 1.0", "Id := 0", "Id := 0, Gap := 1.0"}},
		"new variable":           {added("Variable", "class:Source", "Gap : Exponential"), []string{"Boolean\n", "Boolean,\n  Gap : Exponential\n", `structures.poosl"`, "structures.poosl\"\nimportlib \"distributions.poosl\""}},
		"rename a parameter":     {typed("class:Source parameter Rate", "Gap"), []string{"Rate", "Gap"}},
		"retype first of two":    {typed("data:Job variable Size", "Weight : Real"), []string{"Size, Age", "Weight : Real, Age", "Size := Size", "Weight := Weight"}},
		"retype last of two":     {typed("data:Job variable Age", "Age : Real"), []string{"Size, Age : Integer", "Size : Integer, Age : Real"}},
		"delete a variable":      {erase("class:Source variable Idle"), []string{"Job, // the latest\n  Idle : Boolean", "Job // the latest"}},
		"delete with its user":   {erase("data:Job variable Age", "data:Job method age/0/0"), []string{"Size, Age", "Size", "\n\n  age : Integer\n    return Age", ""}},
		"delete a parameter":     {erase("class:Base parameter Id", "class:Base method Rest/0/0"), []string{"Base(Id : Integer)", "Base()", "\n  Rest()()\n    delay Id", "", "Id := i", "", "Id := 0", ""}},
		"copy a variable":        {copyTo("class:Base", "class:Source variable Made"), []string{"Count : Integer", "Count : Integer, Made : Job"}},
		"new data method":        {added("Method", "data:Ticket", "price(Of : Job) : Real"), []string{"variables\nmethods", "variables\nmethods\n  price(Of : Job) : Real\n    return nil"}},
		"new override":           {added("Method", "data:Ticket", "age : Integer"), []string{"variables\nmethods", "variables\nmethods\n  age : Integer\n    return nil"}},
		"new operator":           {added("Method", "data:Ticket", "+(Other : Job) : Job"), []string{"variables\nmethods", "variables\nmethods\n  +(Other : Job) : Job\n    return nil"}},
		"new process method":     {added("Method", "class:Base", "Ask(A, B : Job)(C : Real)"), []string{"delay Id", "delay Id\n\n  Ask(A, B : Job)(C : Real)\n    skip"}},
		"rename a data method":   {typed("data:Job method grown/1/0", "scaled(Factor : Integer) : Job"), []string{"grown", "scaled", "By", "Factor"}},
		"rename a method":        {typed("class:Sink method Run/0/0", "Take"), []string{"init Run()()\nmethods\n  Run()() |", "init Take()()\nmethods\n  Take()() |", "(J);\n    Run", "(J);\n    Take"}},
		"another input":          {typed("class:Source method Pause/1/0", "Pause(For : Real, N : Integer)()"), []string{"For : Real", "For : Real, N : Integer"}},
		"delete a method":        {erase("class:Source method Pause/1/0"), []string{pause, ""}},
		"delete a first method":  {then(drop("Method", "class:Base"), erase("class:Base method Rest/0/0")), []string{"Rest()()\n    delay Id", "Method()()\n    skip"}},
		"copy a method":          {copyTo("class:Base", "class:Source method Pause/1/0"), []string{"delay Id", "delay Id" + pause}},
		"duplicate a method":     {copyTo("class:Sink", "class:Sink method Run/0/0"), []string{"(J);\n    Run()()", "(J);\n    Run()()\n\n  Run2()() | J : Job |\n    In?Work(J);\n    Run2()()"}},
		"set the initial call":   {fill("class:Base", 2, "Rest"), []string{"init\n", "init Rest()()\n"}},
		"other initial call":     {typed("class:Source init", "Pause(2.0)()"), []string{"Boolean\ninit Run()()", "Boolean\ninit Pause(2.0)()"}},
		"no initial call":        {erase("class:Source init"), []string{"Boolean\ninit Run()()", "Boolean\ninit"}},
		"message on a new port":  {added("Message", "class:Source", "Ctl?Stop(Real)"), []string{"ports Out", "ports Out, Ctl", "Out!Spare", "Out!Spare, Ctl?Stop(Real)"}},
		"message on an old port": {added("Message", "class:Source", "Out?Ack"), []string{"Out!Spare", "Out!Spare, Out?Ack"}},
		"first message of port":  {typed("class:Base port Log", "Log!Line(String)"), []string{"messages\n", "messages Log!Line(String)\n"}},
		"rename a message":       {typed("class:Source message Out!Work/1", "Out!Task(Job)"), []string{"Work", "Task"}},
		"rename its port":        {typed("class:Source message Out!Work/1", "Exit!Work(Job)"), []string{"Out", "Exit"}},
		"rename a cluster port":  {typed("class:Farm message In?Work/1", "Gate?Work(Job)"), []string{"ports In\ninstances", "ports Gate\ninstances", "{ In,", "{ Gate,", "Farm.In", "Farm.Gate"}},
		"delete a message":       {erase("class:Source message Out!Spare/0"), []string{", Out!Spare", ""}},
		"delete a port":          {erase("class:Base port Log"), []string{"ports Log", "ports"}},

		"inherit":            {link("class:Source", "class:Base"), []string{"(Rate : Real)", "(Rate : Real) extends Base", "Rate := 1.0", "Rate := 1.0, Id := 1"}},
		"disinherit":         {erase("class:Sink extends class:Base"), []string{" extends Base", "", "Id := i", "", "Id := 0", ""}},
		"disinherit data":    {erase("data:Ticket extends data:Job"), []string{"extends Job", "extends Object"}},
		"extend the library": {fill("data:Ticket", 1, "Exponential"), []string{"extends Job", "extends Exponential", `structures.poosl"`, "structures.poosl\"\nimportlib \"distributions.poosl\""}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, lineEnd := range []string{"\n", "\r\n"} {
				s := show(t, strings.ReplaceAll(shop, "\n", lineEnd))
				selected, err := c.do(s)
				s.ok(err)
				want := strings.ReplaceAll(strings.NewReplacer(c.changes...).Replace(shop), "\n", lineEnd)
				if s.source() != want || s.doc.Model().HasErrors() {
					t.Fatalf("got\n%s\nwant the changes %q, and no error among %v", s.source(), c.changes, s.doc.Model().Problems())
				}
				for _, id := range selected {
					s.at(id)
				}
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for reason, do := range map[string]gesture{
		"Job extends Ticket extends Job":                   link("data:Job", "data:Ticket"),
		"a cluster cannot inherit":                         link("class:Farm", "class:Base"),
		"no class can inherit from a cluster":              link("class:Base", "class:Farm"),
		"cannot inherit from the data class Job":           link("class:Source", "data:Job"),
		"Integer is a permanent class":                     fill("data:Ticket", 1, "Integer"),
		"no process class Bsae; did you mean Base?":        fill("class:Source", 1, "Bsae"),
		"already a class named Sink":                       typed("class:Source", "Sink"),
		"the class Base is still used in line 46":          erase("class:Base"),
		"the variable Made is still used in line 37":       erase("class:Source variable Made"),
		"the parameter N is still used":                    erase("class:Farm parameter N"),
		"the method grown is still used in line 37":        erase("data:Job method grown/1/0"),
		"the method Run is still used":                     typed("class:Sink method Run/0/0", "Run(N : Integer)()"),
		"the message Out!Work is still used":               typed("class:Source message Out!Work/1", "Out?Work(Job)"),
		"the parameter For is still used":                  typed("class:Source method Pause/1/0", "Pause()()"),
		"Base already has a variable named Count":          typed("class:Sink variable Waiting", "Count"),
		"no data class Intger; did you mean Integer?":      typed("class:Base variable Count", "Count : Intger"),
		"is more than one declaration":                     typed("class:Base variable Count", "A : Real, B : Real"),
		"is more than the header of a method":              typed("class:Base method Rest/0/0", "Rest()() skip;"),
		"Sink has no method Go":                            typed("class:Sink init", "Go()()"),
		"those of the processes inside it":                 erase("class:Farm message In?Work/1"),
		"change the instances behind it":                   erase("class:Farm holds class:Sink"),
		"a data method cannot go into the process class":   copyTo("class:Base", "data:Job method age/0/0"),
		"Job is a data class, which declares no parameter": copyTo("data:Job", "class:Base parameter Id"),
		"select the class that gets the variable":          drop("Variable", ""),
	} {
		s := show(t, shop)
		if _, err := do(s); err == nil || !strings.Contains(err.Error(), reason) || s.doc.UndoName() != "" {
			t.Errorf("got %v after %q, want a refusal with %q", err, s.doc.UndoName(), reason)
		}
	}
}

func TestInheritanceKeepsTheModelWhole(t *testing.T) {
	for reason, c := range map[string]struct {
		old, now string
		do       gesture
	}{
		"Source would inherit a second Count": {"Idle :", "Count :", link("class:Source", "class:Base")},
		"the variable Count of Base is still": {"In?Work(J);", "In?Work(J); Count := 1;", erase("class:Sink extends class:Base")},
		"the method Rest of Base is still":    {"In?Work(J);", "Rest()();", erase("class:Sink extends class:Base")},
		"the port Log of Base is still":       {"Extra.In", "Extra.Log", erase("class:Sink extends class:Base")},
	} {
		if _, err := c.do(show(t, strings.Replace(shop, c.old, c.now, 1))); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

func TestAClassBringsWhatItNeedsToAnotherModel(t *testing.T) {
	copied := show(t, shop).drawn().Copy([]diagram.ID{"class:Sink"})
	s := show(t, "system instances channels\n")
	made, err := s.drawn().Paste(copied, diagram.Spot{})
	s.ok(err)
	model := s.doc.Model()
	if model.HasErrors() || model.Class("Base") == nil || !model.HasDataClass("Queue") || !slices.Equal(made.Select, []diagram.ID{"class:Sink"}) {
		t.Errorf("selected %v, with %v in\n%s", made.Select, model.Problems(), s.source())
	}
}

func TestTheSidecarFollowsRenames(t *testing.T) {
	s := show(t, shop)
	box := map[string]document.Box{"Run": {X: 10}}
	scenarios := []engine.Scenario{{
		Name: "one", Lifelines: []engine.Lifeline{{Instance: "Source"}, {Instance: "Farm.S[2]"}, {Instance: "Later", Class: "Sink"}},
		Messages: []engine.Exchange{{From: "Source", To: "Farm.S[2]", Message: "Work", Arguments: []string{"_"}, Condition: "Count > 0"}},
	}}
	s.ok(s.doc.Apply(document.Change{Name: "Arrange", Scenarios: &scenarios, Layout: document.Layout{
		"class diagram":     {Boxes: map[string]document.Box{"class:Sink": {X: 20}}, Notes: []document.Note{{On: "class:Sink method Run/0/0"}, {On: "class:Farm holds class:Sink"}}},
		"statechart:Sink":   {Boxes: box},
		"activity:Sink.Run": {Boxes: box},
	}}))
	s.do(typed("class:Sink", "Drain"))
	s.do(typed("class:Drain method Run/0/0", "Take"))
	s.do(typed("class:Drain message In?Work/1", "In?Task(Job)"))
	s.do(typed("class:Base variable Count", "Seen"))
	l, scenario := s.doc.Layout(), s.doc.Scenarios()[0]
	got := fmt.Sprint(l["class diagram"].Boxes["class:Drain"].X, l["statechart:Drain"].Boxes["Take"].X, len(l["activity:Drain.Take"].Boxes), len(l), []string{
		l["class diagram"].Notes[0].On, l["class diagram"].Notes[1].On, scenario.Lifelines[2].Class, scenario.Messages[0].Message, scenario.Messages[0].Condition,
	})
	if want := "20 10 1 3 [class:Drain method Take/0/0 class:Farm holds class:Drain Drain Task Seen > 0]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func randomGesture(t *rapid.T, p *picture.Picture) gesture {
	part := func() picture.Part { return p.Parts[rapid.IntRange(0, len(p.Parts)-1).Draw(t, "part")] }
	one := func(texts ...string) string { return rapid.SampledFrom(texts).Draw(t, "text") }
	switch a := part(); one("tool", "type", "type", "type", "delete", "link", "copy") {
	case "tool":
		return drop(p.Tools[rapid.IntRange(0, len(p.Tools)-1).Draw(t, "tool")].Title, a.ID)
	case "type":
		if a.Inline == nil {
			break
		}
		name, class := one("A", "Id", "Run", "Job", "Out", "age", "Count", "i", "init"), one("Real", "Job", "Uniform", "Nothing")
		if pieces := regexp.MustCompile(`\w+`).FindAllString(a.Inline.Value, -1); rapid.Bool().Draw(t, "in part") {
			return typed(a.ID, strings.Replace(a.Inline.Value, one(pieces...), one(name, class), 1))
		}
		return typed(a.ID, name+one("", " : "+class, "()()", "(For : "+class+")(B : Real)", "(By : Job) : "+class, "!Work("+class+")", "?Spare", " // x", ") methods"))
	case "link":
		return link(a.ID, part().ID)
	case "copy":
		return copyTo(part().ID, a.ID, part().ID)
	}
	return erase(part().ID, part().ID)
}

func TestAnyEditsLeaveAModelAndCanBeUndone(t *testing.T) {
	crowded := strings.Join(strings.Fields(regexp.MustCompile(`//.*`).ReplaceAllString(shop, "")), " ")
	rapid.Check(t, func(t *rapid.T) {
		original := rapid.SampledFrom([]string{shop, strings.ReplaceAll(shop, "\n", "\r\n"), crowded}).Draw(t, "text")
		s, whole := show(t, original), true
		for range 12 {
			before := s.source()
			selected, err := randomGesture(t, s.drawn())(s)
			if err != nil && (s.source() != before || strings.Contains(err.Error(), "no longer parse")) {
				t.Fatalf("%v, in\n%s", err, s.source())
			} else if err != nil {
				continue
			}
			// A pasted method may call one that stayed behind.
			model := s.doc.Model()
			if !model.Parses() || model.HasErrors() && whole && s.doc.UndoName() != "Paste" {
				t.Fatalf("%s left %v in\n%s", s.doc.UndoName(), model.Problems(), s.source())
			}
			if whole = !model.HasErrors(); whole {
				for _, id := range selected {
					s.at(id)
				}
			}
		}
		for s.doc.UndoName() != "" {
			s.doc.Undo()
		}
		if s.source() != original || len(s.doc.Layout()) > 0 {
			t.Fatalf("undoing left %v and\n%s", s.doc.Layout(), s.source())
		}
	})
}

package activity

import (
	"image"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/scene"
)

func TestEditsWriteWhatAPersonWould(t *testing.T) {
	tests := []struct {
		name, before string
		edit         step
		after        string
	}{
		{"fill the skip", "skip", use("Delay", ""), "delay 1"},
		{"before the tail call", "a := 1;\nMain()()", use("Receive", ""), "a := 1;\nIn?Job(a);\nMain()()"},
		{"from the menu of an edge", "a := 1;\nb := 1", do("to action b := 1", "Insert Delay"), "a := 1;\ndelay 1;\nb := 1"},
		{"after a remark", "a := 1 // one", use("Send", "action a := 1"), "a := 1; // one\nOut!Done(a)"},
		{"above a comment", "// one\na := 1", use("Skip", initialID), "skip;\n// one\na := 1"},
		{"into a guard", "[a > 0] In?Job(a)", use("Delay", "to receive In.Job"), "[a > 0] (delay 1; In?Job(a))"},
		{"after a guarded node", "[a > 0] In?Job(a)", use("Delay", "receive In.Job"), "[a > 0] In?Job(a);\ndelay 1"},
		{"into a handler", "abort a := 1 with delay 2;\nb := 1", use("Skip", "from delay 2"), "abort a := 1 with (delay 2; skip);\nb := 1"},
		{"into a handler on its own line", "abort\n\ta := 1\nwith\n\tdelay 2", use("Skip", "delay 2"), "abort\n\ta := 1\nwith (\n\tdelay 2;\n\tskip\n)"},
		{"and out again", "abort\n\ta := 1\nwith (\n\tdelay 2;\n\tskip\n)", remove("skip"), "abort\n\ta := 1\nwith\n\tdelay 2"},
		{"unfold for a tall node", "if a > 0 then a := 1 else b := 1 fi", use("Loop", "action a := 1"), "if a > 0 then\n\ta := 1;\n\twhile false do\n\t\tskip\n\tod\nelse\n\tb := 1\nfi"},
		{"onto the way around", "if a > 0 then\n\ta := 1\nfi", use("Delay", "around choice a > 0"), "if a > 0 then\n\ta := 1\nelse\n\tdelay 1\nfi"},
		{"a case before the default", "switch a do\n\tcase 1 then skip\n\tdefault b := 1\nod", do("switch a", "Add Case"), "switch a do\n\tcase 1 then skip\n\tcase 2 then\n\t\tskip\n\tdefault b := 1\nod"},
		{"retype a case", "switch a do case 1 then skip od", set("to skip", "Value", "limit"), "switch a do case limit then skip od"},
		{"remove a case", "switch a do\n\tcase 1 then skip\n\tcase 2 then b := 1\nod", remove("skip"), "switch a do\n\tcase 2 then b := 1\nod"},
		{"remove the last but one branch", "par\n\ta := 1\nand\n\tb := 1;\n\tskip\nrap", remove("to action a := 1"), "b := 1;\nskip"},
		{"delete the last", "a := 1; // one\n// two\nb := 1 // three", remove("action b := 1"), "a := 1 // one\n// two"},
		{"delete the only", "while a > 0 do a := 0 od", remove("action a := 0"), "while a > 0 do skip od"},
		{"two expressions are one action", "a := 1", set("action a := 1", "Action", "a := b; b := 2"), "{a := b; b := 2}"},
		{"an if is an action too", "a := 1", set("action a := 1", "Action", "if a > 0 then a := 0 fi"), "{if a > 0 then a := 0 fi}"},
		{"split an action", "[b > 0] {a := b; b := 2}", set("action a := b; b := 2", "Atomic", "false"), "[b > 0] (a := b; b := 2)"},
		{"make an action atomic", "a := 1", set("action a := 1", "Atomic", "true"), "{a := 1}"},
		{"fill a receive", "In?Job(a)", inTurn(set("receive In.Job", "Condition", "a > 0"), set("receive In.Job", "Immediately", "b := a")), "In?Job(a | a > 0) {b := a}"},
		{"empty a receive", "In?Job(a | a > 0) {b := a}", inTurn(set("receive In.Job", "Immediately", ""), set("receive In.Job", "Condition", "")), "In?Job(a)"},
		{"retype a call", "Main()()", set("call Main", "Statement", "Other"), "Other()()"},
		{"wrap", "// why\na := 1; // one\nb := 1", do("action a := 1", "Wrap in Abort Region"), "// why\nabort\n\ta := 1\nwith\n\tdelay 1; // one\nb := 1"},
		{"unwrap into a guard", "[a > 0] while b > 0 do a := 1; b := 1 od", do("loop b > 0", "Unwrap"), "[a > 0] (a := 1; b := 1)"},
		{"abort to interrupt", "abort a := 1 with skip", do("abort region", "Turn into Interrupt"), "interrupt a := 1 with skip"},
		{"choice to selection", "if a > 0 then // why\n\ta := 1\nfi", do("choice a > 0", "Turn into Selection"), "// why\nsel\n\t[a > 0] a := 1\nor\n\t[!(a > 0)] skip\nles"},
		{"and back", "if a > 0 then\n\ta := 1;\n\tb := 1\nelse\n\tb := 2\nfi", inTurn(do("choice a > 0", "Turn into Selection"), do("selection", "Turn into Choice")), "if a > 0 then\n\ta := 1;\n\tb := 1\nelse\n\tb := 2\nfi"},
		{"selection to nested choices", "sel [a > 0] a := 1; skip or [b > 0] b := 1 les", do("selection", "Turn into Choice"), "if a > 0 then\n\ta := 1;\n\tskip\nelse\n\tif b > 0 then\n\t\tb := 1\n\tfi\nfi"},
		{"move with comments", "// why\na := 1; // one\nwhile b > 0 do\n\tb := 0\nod", move("from action b := 0", "action a := 1"), "while b > 0 do\n\tb := 0;\n\t// why\n\ta := 1 // one\nod"},
		{"move from both sides", "a := 1;\nskip;\ndelay 1;\nb := 1", move("to delay 1", "action a := 1", "action b := 1"), "skip;\na := 1;\nb := 1;\ndelay 1"},
		{"paste from the code", "a := 1", paste("if a > 0 then\n            b := 1\n        fi; // done", ""), "a := 1;\nif a > 0 then\n\tb := 1\nfi // done"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := benchOf(t, test.before)
			if err := test.edit(b); err != nil {
				t.Fatal(err)
			}
			if got := b.body(); got != test.after {
				t.Errorf("got\n%s\nwant\n%s", got, test.after)
			}
			b.mustLoad()
		})
	}
}

func TestRefusalsChangeNothing(t *testing.T) {
	const body = "while a > 0 do\n\t[b > 0] skip\nod;\nIn?Job(a);\ndelay 1;\nb := 1"
	for want, edit := range map[string]step{
		"is not a condition":          set("loop a > 0", "Condition", "a >"),
		"is more than a condition":    set("guard b > 0", "Condition", "true] [false"),
		"more than a length of time":  set("delay 1", "Length", "1; skip"),
		"a // comment":                set("delay 1", "Length", "2 // two"),
		"is not a receive":            set("receive In.Job", "Statement", "Out!Done(1)"),
		"is not a list of variables":  set("receive In.Job", "Variables", "a + 1"),
		"reserved word":               set("receive In.Job", "Port", "while"),
		"cannot stand in an express":  set("action b := 1", "Action", "delay 1"),
		"write an expression":         set("action b := 1", "Action", " "),
		"is more than POOSL":          paste("skip Next()() skip", ""),
		"holds no POOSL statements":   paste("skip /* open", ""),
		"cannot be moved into itself": move("to skip", "loop a > 0"),
		"its skip stays":              remove("skip"),
		"delete a node instead":       remove("to delay 1"),
		"declared twice":              set("", "Locals", "x, x : Integer"),
		"Other":                       set("", "Name", "Other"),
	} {
		b := benchOf(t, body)
		if err := edit(b); err == nil || !strings.Contains(err.Error(), want) || b.body() != body || b.doc.UndoName() != "" {
			t.Errorf("got %v and\n%s\nwant an error with %q", err, b.body(), want)
		}
	}
}

const bareClass = "process class P\nports\nmessages\nvariables\ninit Main()()\nmethods\n  Main()()\n    skip\n\nsystem\ninstances\n  p : P\nchannels\n"

func TestEveryToolLeavesABareClassLoading(t *testing.T) {
	b := bench{t, document.NewFrom("m.poosl", bareClass), "P.Main"}
	for i := range b.picture().Tools {
		outcome, err := b.picture().Tools[i].Use(diagram.Spot{On: finalID})
		if err != nil || len(outcome.Select) != 1 {
			t.Fatal(outcome, err)
		}
		b.mustLoad()
		if p := b.picture(); outcome.Type && p.Part(p.Item(outcome.Select[0])).Inline == nil {
			t.Errorf("%s cannot be typed in", outcome.Select[0])
		}
	}
	if strings.Contains(b.text(), "\t") {
		t.Errorf("a file with spaces got tabs:\n%s", b.text())
	}
}

func (b bench) mustHave(edit step, parts ...string) {
	b.t.Helper()
	if err := edit(b); err != nil {
		b.t.Fatal(err)
	}
	b.mustLoad()
	for _, part := range parts {
		if absent, ok := strings.CutPrefix(part, "no "); ok == strings.Contains(b.text(), absent) {
			b.t.Errorf("want %q in\n%s", part, b.text())
		}
	}
}

func TestDeclarationsFollowWhatIsTyped(t *testing.T) {
	b := bench{t, document.NewFrom("m.poosl", bareClass), "P.Main"}
	b.mustHave(inTurn(use("Action", ""), set("action nil", "Action", "count := 1")), "count : Integer")
	b.mustHave(inTurn(use("Send", ""), set("send Out.Message", "Statement", "Link!Count(count)")), "Link!Count(Integer)", "no Out", "no Message")
	b.mustHave(inTurn(use("Receive", ""), set("receive In.Message", "Condition", "count > 0")), "In?Message(| count > 0)")
	b.mustHave(set("receive In.Message", "Variables", "count"), "In?Message(count | count > 0)")
	b.mustHave(inTurn(use("Call", ""), set("call NewMethod", "Statement", "Work(count)()")), "  Work(input : Integer)()\n    skip", "no NewMethod")
	if got := b.element("call Work").Opens.String(); got != "activity:P.Work" {
		t.Errorf("the call opens %q", got)
	}
}

func TestTheHeaderTakesBodyAndCallsAlong(t *testing.T) {
	b := benchOf(t, "Work(1, a)(b)\n\n\tWork(x, y : Integer)(z : Integer)\n\tz := x")
	b.name = "P.Work"
	b.mustHave(set("", "Inputs", "first, y : Integer"), "z := first")
	b.mustHave(set("", "Inputs", "y, first : Integer"), "Work(a, 1)(b)", "z := first")
	b.mustHave(set("", "Inputs", "first : Integer, rate : Real, on : Boolean"), "Work(1, 1.0, false)(b)")
	b.mustHave(set("", "Outputs", "z, a : Integer"), "Work(1, 1.0, false)(b, a)")
	b.mustHave(set("", "Locals", "t : Real"), "(z, a : Integer) | t : Real |\n")
	b.mustHave(set("", "Locals", ""), "(z, a : Integer)\n")
	if err := set("", "Inputs", "")(b); err == nil || !strings.Contains(err.Error(), "first is still used") {
		t.Errorf("got %v", err)
	}
	b.mustHave(set("", "Name", "Serve"), "Serve(1, 1.0, false)", "no Work")
}

func TestNotesStayOnTheirNodes(t *testing.T) {
	b := benchOf(t, "a := 1;\ndelay 1")
	const sheet = "activity:P.Main"
	if err := b.doc.Apply(document.Change{Name: "Note", Layout: document.Layout{sheet: {Notes: []document.Note{{Text: "why", On: "delay 1"}}}}}); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		edit step
		want string
	}{
		{use("Delay", initialID), "delay 1 #2"},
		{set("delay 1 #2", "Length", "5"), "delay 5"},
		{do("delay 5", "Wrap in Loop"), "delay 5"},
	} {
		if b.mustHave(test.edit); b.doc.Layout()[sheet].Notes[0].On != test.want {
			t.Fatalf("the note is on %q, want %q", b.doc.Layout()[sheet].Notes[0].On, test.want)
		}
	}
}

func TestANodeLandsOnEdgesOnly(t *testing.T) {
	b := benchOf(t, "a := 1;\nb := 1")
	p := b.picture()
	if !p.Lands("from action b := 1") || p.Lands("action b := 1") {
		t.Error("the wrong parts take a node")
	}
	boxes := map[diagram.ID]image.Rectangle{"action a := 1": {}}
	for _, on := range []diagram.ID{"", "to action a := 1", "to action b := 1"} {
		if _, err := p.Move(boxes, diagram.Spot{On: on}); err != nil || b.doc.UndoName() != "" {
			t.Fatalf("a drop on %q did something: %v", on, err)
		}
	}
	outcome, err := p.Move(boxes, diagram.Spot{On: "from action b := 1"})
	if err != nil || b.body() != "b := 1;\na := 1" || !slices.Equal(outcome.Select, []diagram.ID{"action a := 1"}) {
		t.Errorf("got %v, %v and\n%s", outcome, err, b.body())
	}
}

func TestALibraryMethodIsReadOnly(t *testing.T) {
	b := bench{t, document.NewFrom("m.poosl", "importlib \"SocketProcess.poosl\"\n"+bareClass), ""}
	b.name = "SocketProcess." + b.doc.Model().Class("SocketProcess").Process.Methods[0].Name.Name
	p := b.picture()
	if len(p.Tools) > 0 || p.Whole.Fields[0].Set != nil {
		t.Error("it has tools, or can be renamed")
	}
	for _, part := range p.Parts {
		if !part.Fixed || part.Inline != nil || len(part.Actions) > 0 {
			t.Errorf("%s can be edited", part.ID)
		}
	}
	if err := paste("skip", finalID)(b); err == nil || !strings.Contains(err.Error(), "read-only") {
		t.Errorf("got %v", err)
	}
}

func TestStereotypes(t *testing.T) {
	for body, want := range map[string][]string{
		"skip; delay 1":                       {"«skip»", "«delay»"},
		"if true then Main()() fi":            {"«choice»", "«tail", "[else]"},
		"sel In?Job(a | a > 0) or skip les":   {"«selection»", "«condition»"},
		"abort Main()() with {a := 1}":        {"«abort»", "«atomic»", "no «tail"},
		"interrupt a := 1 with Main()()":      {"«interrupt»", "no «tail"},
		"while true do Main()() od; Main()()": {"«loop»", "«tail"},
	} {
		var words []string
		for _, shape := range benchOf(t, body).picture().Scene.Shapes {
			if label, ok := shape.(scene.Label); ok {
				words = append(words, strings.Fields(label.Text)...)
			}
		}
		for _, word := range want {
			if absent, ok := strings.CutPrefix(word, "no "); ok == slices.Contains(words, absent) {
				t.Errorf("%s shows %q, want %s", body, words, word)
			}
		}
	}
}

func TestCallsOpenTheMethodOfTheirArityAndClass(t *testing.T) {
	text := strings.Replace(benchOf(t, "Other(1)();\nOther()()").text(), "system",
		"process class Q extends P ports messages variables init methods\n\tOther(n : Integer)() skip\n\nsystem", 1)
	b := bench{t, document.NewFrom("m.poosl", text), "Q.Main"}
	for id, want := range map[diagram.ID]string{"call Other": "Q.Other/1/0", "call Other #2": "Q.Other/0/0"} {
		if got := b.element(id).Opens.Name; got != want {
			t.Errorf("%s opens %q, want %q", id, got, want)
		}
	}
}

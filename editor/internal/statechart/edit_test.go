package statechart

import (
	"fmt"
	"image"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/graph/graphtest"
)

const commented = `init Idle()()
methods
	// Waits for work.
	Idle()() | n : Integer |
		sel
			// the usual case
			In?Job(n); // any size
			n := n + 1; /* counted */
			Busy(n)()
		or
			delay 5 // gives up
		les;
		Idle()()

	Busy(Size : Integer)()
		delay Size; // works
		Out!Done;
		if Size > 3 then Idle()() else Busy(Size + 1)() fi`

func TestEditsChangeOnlyTheirOwnText(t *testing.T) {
	for _, test := range []struct{ id, field, value, was, is string }{
		{"Idle>1", "Condition", "n > 0", "In?Job(n);", "In?Job(n | n > 0);"},
		{"Idle>1", "Guard", "n != 2", "In?Job(n);", "[n != 2] In?Job(n);"},
		{"Idle>1", "Action", "n := n + 2; Busy(n)()", "n + 1;", "n + 2;"},
		{"Idle>2", "Delay", "1.0 / 4.0", "delay 5", "delay 1.0 / 4.0"},
		{"Idle", "Entry action", "n := 0", "\t\tsel", "\t\tn := 0;\n\t\tsel"},
		{"Busy>1", "Label", "delay Size / Out!Failed", "Out!Done;", "Out!Failed;"},
		{"Busy>1?>1", "Label", "[Size > 4] / Size := 0", "Size > 3 then Idle", "Size > 4 then Size := 0; Idle"},
		{"Busy>1?>2", "Arguments", "2", "Size + 1", "2"},
		{"Busy>1?>2", "Target", "Idle", "Busy(Size + 1)", "Idle()"},
		{"Busy", "Name", "Working", "Busy", "Working"},
	} {
		u := begin(t, commented)
		u.set(diagram.ID(test.id), test.field, test.value)
		u.wantMethods(strings.ReplaceAll(commented, test.was, test.is))
		u.doc.Undo()
		u.wantMethods(commented)
	}
}

func TestASharedTargetIsCopiedIntoTheBranches(t *testing.T) {
	u := begin(t, "init A()()\nmethods\n  A()()\n    sel\n      In?M // first\n    or\n      delay 1\n    les;\n    A()()\n\n  B()()\n    skip")
	u.wantTransitions("(initial) -> A:", "A -> A: In?M", "A -> A: delay 1")
	u.set("A>1", "Target", "B")
	u.wantMethods("init A()()\nmethods\n  A()()\n    sel\n      In?M;\n      B()() // first\n    or\n      delay 1;\n      skip;\n      A()()\n    les\n\n  B()()\n    skip")
	u.delete("B")
	u.wantMethods("init A()()\nmethods\n  A()()\n    delay 1;\n    A()()")
}

func TestWhatDoesNotDecideIsNotShownAsIfItDid(t *testing.T) {
	u := begin(t, "init A()() methods A()() sel delay 1; B()() or delay 2; skip; B()() or delay 3; In?M; B()() or [true] B()() or B()() les B()() In?N")
	u.wantTransitions("(initial) -> A:", "A -> B: delay 1; …", "A -> B: delay 2", "A -> B: delay 3; In?M", "A -> B: [true] …", "A -> B: …", "B -> B.end: In?N")
	u.set("A>1", "Delay", "4")
	if u.set("A>4", "Label", "[true]"); !strings.Contains(u.text(), "delay 4; B()() or") || !strings.Contains(u.text(), "[true] skip; B()()") {
		t.Error(u.text())
	}
	if c := u.chart(); c.transition("A>1").warning() == "" || c.transition("A>2").warning() != "" {
		t.Error("only the delay that does not decide should be marked")
	}
	if id := u.link("A", "B", "/ Out!M"); u.chart().transition(id).warning() != "fires at once" {
		t.Error("a transition without a trigger is not marked")
	}
}

func TestLabelsAreReadOrRefused(t *testing.T) {
	for typed, want := range map[string]string{
		"[a / b > 1] In?Ack(n | n = a / b) / x := a / b": "[a / b > 1] In?Ack(n | n = a / b) / x := a / b",
		"delay a / b / x := 1":                           "delay (a / b) / x := 1",
		"«delay» 1.0 / Rate":                             "delay (1.0 / Rate)",
		"delay 2 / Queue add(1)":                         "delay 2 / Queue add(1)",
		"x := a / b":                                     "/ x := a / b",
		`Out!M("]/")`:                                    `Out!M("]/")`,
		"interrupt In?M /":                               "interrupt In?M",
		"abort Out!M with delay 0":                       "abort Out!M with delay 0",
		"delay 1; ...":                                   "delay 1; …",
		"delay 1.0 / Gap sample":                         "may be a divisor or an action",
		"timeout":                                        `"timeout" does nothing`,
		"n > 3 / x := 1":                                 "is not a trigger",
		"[n > 3 In?M":                                    "lacks its ]",
		"In?M / x :=":                                    "is not an action",
		"probability":                                    `"probability" is not`,
	} {
		if l, err := parseLabel(typed); err == nil && l.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %q, %v", typed, l, err)
		}
	}
}

func TestWhatCannotMeanWhatItShowsIsRefused(t *testing.T) {
	u := begin(t, blankClass)
	u.add("State", "", "Outer", "Other")
	u.add("Substate", "Outer", "Inner")
	u.link("Outer", "Other", "In?Stop")
	waiting := u.link("Other", "Outer", "In?Go")
	second := u.link("Other", "Other", "delay 1")
	for _, ends := range [][2]diagram.ID{{"Inner", "Other"}, {"Other", "Inner"}} {
		u.refused("cannot cross", func() error { _, err := u.picture().Link(ends[0], diagram.Spot{On: ends[1]}); return err })
	}
	for label, reason := range map[string]string{"probability 0.5": `compete with "In?Go"`, "abort In?M": "substate first", "[else]": "«choice»"} {
		u.refused(reason, func() error { _, err := u.try(second, "Label", label); return err })
	}
	u.set(waiting, "Action", "Inner()(); Count := 1")
	u.refused("still used", func() error { return u.picture().Delete([]diagram.ID{"Inner"}) })
	u.refused("cannot wait", func() error { _, err := u.try("", "Initial action", "delay 1"); return err })
}

func TestExitsChangeTheirKindAndKeepTheirTarget(t *testing.T) {
	u := begin(t, blankClass)
	u.add("State", "", "Outer", "Other")
	u.add("Substate", "Outer", "Inner")
	id := u.set(u.link("Outer", "Other", "interrupt In?M"), "Target", "Outer")
	const rest = "\n\n\tInner()()\n\t\t[false] skip\n\n\tOther()()\n\t\t[false] skip"
	u.wantMethods("init Outer()()\nmethods\n\tOuter()()\n\t\tinterrupt\n\t\t\tInner()()\n\t\twith In?M" + rest)
	u.set(id, "Exit", "abort")
	u.wantMethods("init Outer()()\nmethods\n\tOuter()()\n\t\tabort\n\t\t\tInner()()\n\t\twith (\n\t\t\tIn?M;\n\t\t\tOuter()()\n\t\t)" + rest)
	u.delete("Inner")
	u.wantTransitions("(initial) -> Outer:", "Outer -> Outer: In?M")
}

func TestChoicesAndVariables(t *testing.T) {
	u := begin(t, blankClass)
	u.set("", "New variable", "N : Integer := 1")
	u.set("State1", "Name", "A")
	u.add("Final state", "", "B")
	first := u.drop("Choice", u.link("A", "A", "delay 1 / N := N + 1"))
	u.set(first, "Label", "[N = 2] / "+say("two"))
	u.link("A>1?", "B", "[N > 4] / "+say("five"))
	u.wantLog(9, "two@1 five@4")
	u.set("", "N", "4")
	u.wantLog(9, "five@1")
	u.delete("A>1?>1", "B")
	u.set("", "N", "")
	u.wantMethods("init A()()\nmethods\n\tA()()\n\t\tdelay 1;\n\t\tN := N + 1;\n\t\tA()()")
	u.set("A", "Parameters", "Round : Integer")
	u.set("A>1", "Arguments", "Round + 1")
	if !strings.Contains(u.text(), "A(Round : Integer)()") || u.doc.Model().HasErrors() {
		t.Error(u.text())
	}
}

func TestInheritedStatesAreOverridden(t *testing.T) {
	const base = "process class Base() ports messages variables init A()() methods\n\tA()()\n\t\tdelay 1; // why\n\t\tA()()\n\n"
	u := user{t, document.NewFrom("chart", base+"process class P() extends Base ports messages variables init\nmethods"+lonely), "P"}
	u.refused("inherited", func() error { return u.picture().Delete([]diagram.ID{"A"}) })
	u.set("A>1", "Label", "delay 2 / "+say("a"))
	if u.wantLog(5, "a@2 a@4"); !strings.HasPrefix(u.text(), base) {
		t.Error(u.text())
	}
}

func TestMoveCopyAndPaste(t *testing.T) {
	u := begin(t, blankClass)
	u.add("State", "", "Outer", "Off")
	u.add("Substate", "Outer", "Inner")
	u.link("Inner", "Inner", "Out!Tick")
	u.link("Outer", "Off", "In?Stop")
	box := func(id diagram.ID) image.Rectangle { return u.picture().Editor.(*editor).boxes[id] }
	inner, by := box("Inner"), image.Pt(400, -40)
	_, err := u.picture().Move(map[diagram.ID]image.Rectangle{"Outer": box("Outer").Add(by)}, diagram.Spot{})
	u.must(err)
	if u.set("Inner", "Name", "Ticking"); box("Ticking") != inner.Add(by) {
		t.Errorf("it went from %v to %v", inner, box("Ticking"))
	}
	copied := u.picture().Copy([]diagram.ID{"Outer"})
	other := begin(t, blankClass)
	for _, into := range []user{u, other} {
		_, err = into.picture().Paste(copied, diagram.Spot{At: image.Pt(0, 600)})
		into.must(err)
		if got := graphtest.Collisions(into.picture().Scene); len(got) > 0 || into.doc.Model().HasErrors() {
			t.Errorf("%v\n%s", got, into.text())
		}
	}
	other.wantTransitions("(initial) -> Outer:", "Outer#1* -> Ticking:", "Ticking -> Ticking: Out!Tick")
	if all := strings.Join(u.transitions(), "\n"); !strings.Contains(all, "Outer2 -> Off: abort In?Stop") || !strings.Contains(all, "Ticking2 -> Ticking2") {
		t.Error(all)
	}
}

var randomLabels = []string{
	"", "In?M(x | x > 1)", "[x > 1]", "[x > 1] delay 2 / Out!M(x)", "/ x := 1; Out!M(2)", "probability 0.25 / x := 2", "interrupt In?Pause / In?Resume",
	"delay 1; ...", "[else] / x := 3", "abort delay 3",
}

// randomEdit does anything that the picture offers. It returns the label that was typed, with the transition that should have it.
func randomEdit(t *rapid.T, u user) (id diagram.ID, typed string, err error) {
	p := u.picture()
	if len(p.Parts) == 0 {
		_, err = p.Tools[0].Use(diagram.Spot{})
		return "", "", err
	}
	part, other := p.Parts[rapid.IntRange(0, len(p.Parts)-1).Draw(t, "part")], p.Parts[rapid.IntRange(0, len(p.Parts)-1).Draw(t, "other")]
	spot, kind := diagram.Spot{On: other.ID}, rapid.IntRange(0, 9).Draw(t, "edit")
	t.Logf("%s and %s in\n%s", part.ID, other.ID, u.text())
	switch {
	case kind < 2:
		_, err = rapid.SampledFrom(p.Tools).Draw(t, "tool").Use(spot)
	case kind == 2:
		err = p.Delete([]diagram.ID{part.ID, other.ID})
	case kind == 3:
		_, err = p.Paste(p.Copy([]diagram.ID{part.ID}), spot)
	case kind < 8 && part.Linkable:
		_, err = p.Link(part.ID, spot)
	case kind < 8 && part.Inline != nil && part.Inline.Label == "Label":
		typed = rapid.SampledFrom(randomLabels).Draw(t, "label")
		id, err = part.Inline.Set(typed)
	case len(part.Fields) > 0:
		field := part.Fields[rapid.IntRange(0, len(part.Fields)-1).Draw(t, "field")]
		values := field.Choices
		if field.Control != diagram.Choice || len(values) == 0 {
			values = []string{"", strings.TrimPrefix(field.Example, "such as "), "x", "(("}
		}
		_, err = field.Set(rapid.SampledFrom(values).Draw(t, field.Label))
	}
	return id, typed, err
}

func TestRandomEditsKeepTheClassWhole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		methods := "\n\tA()()\n\t\t" + randomStatements(t, 1) + "\n\n\tB()()\n\t\t" + randomStatements(t, 1) + "\n\n\tC()()\n\t\tIn?Stop; C()()"
		count := 0
		u := begin(t, "init A()()\nmethods"+regexp.MustCompile(`; | or `).ReplaceAllStringFunc(methods, func(gap string) string {
			count++
			return fmt.Sprintf(rapid.SampledFrom([]string{"%s/* c%d. */ ", "%s// c%d.\n\t\t", " // c%[2]d.\n\t\t%[1]s"}).Draw(t, "comment"), gap, count)
		}))
		for range 10 {
			before, undo := u.text(), u.doc.UndoName()
			id, typed, err := randomEdit(t, u)
			if err != nil {
				if u.text() != before || u.doc.UndoName() != undo || strings.Contains(err.Error(), "no longer") {
					t.Fatalf("%v\n%s", err, u.text())
				}
				continue
			}
			for _, comment := range regexp.MustCompile(`c\d+\.`).FindAllString(before, -1) {
				if u.doc.UndoName() != "Delete" && !strings.Contains(u.text(), comment) {
					t.Fatalf("%s lost %s:\n%s", u.doc.UndoName(), comment, u.text())
				}
			}
			c := u.chart()
			if missing := find(c.vertices, func(v *vertex) bool { return v.kind == missingVertex }); missing != nil {
				t.Fatalf("%s is called and gone:\n%s", missing.id, u.text())
			}
			if want, _ := parseLabel(typed); id != "" && len(want.trigger) > 0 && !want.open {
				if got := c.transition(id); got == nil || !strings.Contains(fmt.Sprint(got.label()), joined(want.trigger)) {
					t.Fatalf("%s does not say %s:\n%s", id, typed, u.text())
				}
			}
		}
	})
}

func TestALongTriggerIsCut(t *testing.T) {
	c := begin(t, "init Run()()\nmethods Run()() | n : Integer | In?Job(n) {"+strings.Repeat("n := n + 1000000; ", 30)+"n := 0}; Run()()").chart()
	longest := 0
	for _, v := range c.vertices {
		for _, out := range v.out {
			longest = max(longest, len(c.caption(out)))
		}
	}
	if longest != mostLines {
		t.Errorf("the label has %d lines, want %d", longest, mostLines)
	}
}

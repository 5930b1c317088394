package activity

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine/syntax"
)

func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "200", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// An author writes random methods, in any layout and with numbered comments.
type author struct {
	t        *rapid.T
	comments int
}

func (a *author) oneOf(list ...string) string { return rapid.SampledFrom(list).Draw(a.t, "choice") }

func (a *author) space(depth int) string {
	line := "\n" + strings.Repeat("\t", depth)
	switch rapid.IntRange(0, 11).Draw(a.t, "space") {
	case 0, 1, 2, 3, 4:
		return " "
	case 5, 6, 7, 8:
		return line
	}
	a.comments++
	return fmt.Sprintf(a.oneOf(" // c%d."+line, line+"// c%d."+line, " /* c%d. */ "), a.comments)
}

func (a *author) condition() string {
	return a.oneOf("true", "a < b", "!(a = 1)", "(a > 0) & (b > 0)", "a := 1; a > b", strings.Repeat("(a + b > limit) | ", 6)+"false")
}

func (a *author) statements(depth int) string {
	code := a.statement(depth)
	for range rapid.IntRange(0, 2).Draw(a.t, "more") {
		code += a.oneOf(";", ";", ";", " ;", "\n;") + a.space(depth) + a.statement(depth)
	}
	return code
}

func (a *author) statement(depth int) string {
	const deepest = 3
	inner := func() string { return a.space(depth+1) + a.statements(depth+1) + a.space(depth) }
	several := func(divider string) string {
		code := inner()
		for range rapid.IntRange(1, 3).Draw(a.t, "branches") {
			code += divider + inner()
		}
		return code
	}
	optional := func(word string) string {
		if rapid.Bool().Draw(a.t, word) {
			return word + inner()
		}
		return ""
	}
	form := rapid.IntRange(0, 18).Draw(a.t, "form")
	if depth >= deepest {
		form = 0
	}
	switch form {
	case 10:
		return "[" + a.condition() + "]" + a.space(depth+1) + a.statement(depth+1)
	case 11:
		return "(" + a.oneOf("", a.space(depth+1)) + a.statements(depth+1) + a.oneOf("", "\n") + ")"
	case 12:
		return "if " + a.condition() + " then" + inner() + optional("else") + "fi"
	case 13:
		return "while " + a.condition() + " do" + inner() + "od"
	case 14:
		return "switch a do" + a.space(depth) + "case 1 then" + inner() + optional("case b + 1 then") + optional("default") + "od"
	case 15:
		return "sel" + several("or") + "les"
	case 16:
		return "par" + several("and") + "rap"
	case 17, 18:
		return a.oneOf("abort", "interrupt") + inner() + "with" + a.space(depth+1) + a.statement(depth+1)
	}
	return a.oneOf("skip", "a := 1", "b := a max(2) + 1", "{a := b; b := 0}", "{\n\ta := 2;\n\tif a > b then b := a fi\n}", "(a + 1) abs", "-a",
		"delay 1.5", "delay a * 2", "Out!Done(a)", "Out!Done(1; 2) {a := 0}", "In?Job(a)", "In?Job(b | b > 0) {a := b; b := 1}", "Other()()", "Main()()",
		`"`+strings.Repeat("long", 30)+`" size`)
}

func randomBench(t *rapid.T) bench {
	b := benchOf(t, (&author{t: t}).statements(0))
	text := strings.ReplaceAll(b.text(), "\t", rapid.SampledFrom([]string{"\t", "  "}).Draw(t, "unit"))
	b.doc = document.NewFrom("m.poosl", strings.ReplaceAll(text, "\n", rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "line end")))
	b.mustLoad()
	return b
}

func TestRandomMethodsComeBackTheSameAndDoNotCollide(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := randomBench(t)
		checkMethod(t, b.doc, b.name)
	})
}

// A tree is what the tests expect of a method. It owes nothing to the package's model.
type tree struct {
	head string // all but the statements in it; "(" for parentheses
	arms []*arm
	span syntax.Span
	in   *arm
}

type arm struct{ list []*tree }

func armOf(s syntax.Stmt) *arm {
	statements := []syntax.Stmt{s}
	if block, ok := s.(*syntax.Block); ok && !block.Parenthesised {
		statements = block.List
	}
	return armOfAll(statements)
}

func armOfAll(statements []syntax.Stmt) *arm {
	a := &arm{}
	for _, s := range statements {
		n := &tree{head: fmt.Sprintf("%T", s), span: s.Extent(), in: a}
		syntax.Walk(s, func(part syntax.Node) bool {
			if inner, ok := part.(syntax.Stmt); ok && inner != s {
				n.arms = append(n.arms, armOf(inner))
			} else if !ok {
				n.head += dump(part)
			}
			return part == s
		})
		if block, ok := s.(*syntax.Block); ok {
			n.head, n.arms = "(", []*arm{armOfAll(block.List)}
		} else if n.arms == nil {
			n.head = dump(s)
		}
		a.list = append(a.list, n)
	}
	return a
}

// String leaves out parentheses, whose effect shows in the nesting.
func (a *arm) String() (text string) {
	for _, n := range a.list {
		if n.head == "(" {
			text += n.arms[0].String()
		} else {
			text += fmt.Sprintln(n.head, n.arms)
		}
	}
	return text
}

func (a *arm) all() (list []*tree) {
	for _, n := range a.list {
		list = append(list, n)
		for _, inner := range n.arms {
			list = append(list, inner.all()...)
		}
	}
	return list
}

func (a *arm) loneSkip() bool { return len(a.list) == 1 && strings.HasPrefix(a.list[0].head, "Skip") }

func (n *tree) become(list ...*tree) {
	i := slices.Index(n.in.list, n)
	n.in.list = slices.Replace(n.in.list, i, i+1, list...)
}

func (b bench) tree() *arm { return armOf(b.doc.Model().Class("P").Process.Methods[0].Body) }

// A trial picks an edit, and makes it in the expected tree.
type trial struct {
	bench
	random *rapid.T
	want   *arm
	ids    map[*tree]diagram.ID
	nodes  []*tree // those that are drawn
	loses  bool    // the edit may take comments away
}

func newTrial(t *rapid.T, b bench) *trial {
	tr := &trial{bench: b, random: t, want: b.tree(), ids: map[*tree]diagram.ID{}}
	parts := b.picture().Parts
	for _, n := range tr.want.all() {
		for _, part := range parts {
			if part.Place.Span == n.span && !part.Fixed {
				tr.ids[n], tr.nodes = part.ID, append(tr.nodes, n)
			}
		}
		if tr.ids[n] == "" && (n.head != "(" || len(n.in.list) > 1) {
			t.Fatalf("%s has no part", n.head)
		}
	}
	return tr
}

func (tr *trial) parsed(code string) []*tree { return armOf(parseBody(tr.t, code)).list }

func (tr *trial) node() *tree { return rapid.SampledFrom(tr.nodes).Draw(tr.random, "node") }

// edge picks one, and returns the node beside it and a function that puts trees there.
func (tr *trial) edge() (diagram.ID, *tree, func(...*tree)) {
	n := tr.node()
	id, lone, p := "to "+tr.ids[n], n.in.loneSkip(), tr.picture()
	after := p.Item("from "+tr.ids[n]) != 0 && rapid.Bool().Draw(tr.random, "after")
	if after {
		id = "from " + tr.ids[n]
	}
	return id, n, func(list ...*tree) {
		if !lone && after {
			list = append([]*tree{n}, list...)
		} else if !lone {
			list = append(list, n)
		}
		n.become(list...)
	}
}

func (tr *trial) take(n *tree) {
	if n.become(); len(n.in.list) == 0 {
		n.in.list = tr.parsed("skip")
	}
}

var inserted = [][2]string{
	{"Delay", "delay 1"}, {"Action", "nil"}, {"Send", "Out!Done(a)"}, {"Receive", "In?Job(a)"}, {"Call", "Other()()"}, {"Repeat", "Main()()"},
	{"Guard", "[true] skip"}, {"Choice", "if true then skip fi"}, {"Switch", "switch 1 do case 1 then skip od"}, {"Loop", "while false do skip od"},
	{"Selection", "sel skip or skip les"}, {"Fork and join", "par skip and skip rap"},
	{"Abort region", "abort skip with delay 1"}, {"Interrupt region", "interrupt skip with delay 1"},
}

var wrappers = [][2]string{
	{"Wrap in Guard", "[true] skip"}, {"Wrap in Loop", "while false do skip od"},
	{"Wrap in Abort Region", "abort skip with delay 1"}, {"Wrap in Interrupt Region", "interrupt skip with delay 1"},
}

// edit returns nil if what it picked cannot be done.
func (tr *trial) edit() step {
	switch rapid.SampledFrom([]string{"insert", "paste", "delete", "move", "wrap", "construct"}).Draw(tr.random, "edit") {
	case "insert":
		tool := rapid.SampledFrom(inserted).Draw(tr.random, "tool")
		id, _, put := tr.edge()
		put(tr.parsed(tool[1])...)
		return use(tool[0], id)
	case "paste":
		code := tr.picture().Copy([]diagram.ID{tr.ids[tr.node()], tr.ids[tr.node()]})
		id, _, put := tr.edge()
		put(tr.parsed(code)...)
		return paste(code, id)
	case "delete":
		if n := tr.node(); !n.in.loneSkip() {
			tr.take(n)
			tr.loses = true
			return remove(tr.ids[n])
		}
	case "move":
		n := tr.node()
		if id, beside, put := tr.edge(); !slices.Contains((&arm{[]*tree{n}}).all(), beside) {
			put(&tree{head: n.head, arms: n.arms})
			tr.take(n)
			return move(id, tr.ids[n])
		}
	case "wrap":
		n, wrapper := tr.node(), rapid.SampledFrom(wrappers).Draw(tr.random, "wrapper")
		around := tr.parsed(wrapper[1])[0]
		n.become(around)
		around.arms[0].list = []*tree{n}
		return do(tr.ids[n], wrapper[0])
	default:
		return tr.reshape()
	}
	return nil
}

// reshape picks among the actions that change a construct.
func (tr *trial) reshape() step {
	var steps []func() step
	for _, n := range tr.nodes {
		for _, a := range tr.element(tr.ids[n]).Actions {
			expect := map[string]func(){
				"Unwrap":         func() { n.become(n.arms[0].list...); tr.loses = len(n.arms) > 1 },
				"Remove Else":    func() { n.arms, tr.loses = n.arms[:1], true },
				"Remove Default": func() { n.arms, tr.loses = n.arms[:len(n.arms)-1], true },
			}[a.Label]
			if slices.Contains([]string{"Add Else", "Add Default", "Add Branch"}, a.Label) {
				expect = func() { n.arms = append(n.arms, &arm{tr.parsed("skip")}) }
			}
			if a.Label == "Remove Branch" {
				expect = func() { tr.removeBranch(n) }
			}
			if expect != nil {
				steps = append(steps, func() step { expect(); return do(tr.ids[n], a.Label) })
			}
		}
	}
	if steps == nil {
		return nil
	}
	return steps[rapid.IntRange(0, len(steps)-1).Draw(tr.random, "action")]()
}

// removeBranch removes the innermost branch of a sel or a par that holds a node.
func (tr *trial) removeBranch(n *tree) {
	tr.loses = true
	for _, owner := range slices.Backward(tr.want.all()) {
		i := slices.IndexFunc(owner.arms, func(a *arm) bool { return slices.Contains(a.all(), n) })
		if i >= 0 && owner.head != "(" {
			if owner.arms = slices.Delete(owner.arms, i, i+1); len(owner.arms) == 1 {
				owner.become(owner.arms[0].list...)
			}
			return
		}
	}
}

func TestRandomEditsGiveTheExpectedTreeAndUndoRestoresTheBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := randomBench(t)
		var texts []string
		for range 4 {
			before, tr := b.text(), newTrial(t, b)
			edit := tr.edit()
			if edit == nil {
				continue
			}
			if err := edit(b); err != nil {
				t.Fatalf("%v in\n%s", err, before)
			}
			b.mustLoad()
			if got := b.tree(); got.String() != tr.want.String() {
				t.Fatalf("%s of\n%s\ngave\n%s\nwant\n%s", b.doc.UndoName(), before, b.text(), tr.want)
			}
			for i := range strings.Count(before, "c") {
				if comment := fmt.Sprintf(" c%d.", i); !tr.loses && strings.Count(b.text(), comment) < strings.Count(before, comment) {
					t.Fatalf("%s lost%s from\n%s\nin\n%s", b.doc.UndoName(), comment, before, b.text())
				}
			}
			if b.text() != before {
				texts = append(texts, before)
			}
		}
		for _, want := range slices.Backward(texts) {
			if b.doc.Undo(); b.text() != want {
				t.Fatalf("undo gave\n%s\nwant\n%s", b.text(), want)
			}
		}
	})
}

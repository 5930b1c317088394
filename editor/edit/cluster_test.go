package edit_test

import (
	"image"
	"reflect"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
)

func TestAdding(t *testing.T) {
	testRewritings(t, []rewriting{
		{"to an empty system", add("P"), "system\ninstances\nchannels\n", "system\ninstances\n\tP : P()\nchannels\n"},
		{"after a comment, in the file's indentation", add("P"),
			"system\n  instances\n    P : P() // first\n\n  // wiring\n  channels",
			"system\n  instances\n    P : P() // first\n    P2 : P()\n\n  // wiring\n  channels"},
		{"on one line", add("V"), "system instances V : P V2 : P channels", "system instances V : P V2 : P V3 : V(X := nil) channels"},
		{"without spaces", add("P"), "system instances A:P()channels", "system instances A:P() P : P() channels"},
		{"a value for each type, inherited ones first", add("K"),
			"data class D variables methods\nprocess class B(I : Integer) ports messages variables init methods\n" +
				"process class K(R, Q : Real, S : String, F : Boolean, E : D) extends B ports messages variables init methods\nsystem instances channels",
			"data class D variables methods\nprocess class B(I : Integer) ports messages variables init methods\n" +
				"process class K(R, Q : Real, S : String, F : Boolean, E : D) extends B ports messages variables init methods\n" +
				`system instances K : K(I := 1, R := 1.0, Q := 1.0, S := "", F := false, E := new(D)) channels`},
		{"a process, above the system's comment", system(func(c *edit.Cluster) error { return errorOf(c.AddProcess(origin)) }),
			"\n// The top.\n@SuppressWarnings(\"unused\")\nsystem\ninstances\n  A : P\nchannels\n",
			"\nprocess class Process()\nports In, Out\nmessages\nvariables\ninit Run()()\nmethods\n  Run()()\n    skip\n\n" +
				"// The top.\n@SuppressWarnings(\"unused\")\nsystem\ninstances\n  A : P\n  Process : Process()\nchannels\n"},
		{"a cluster, with ports as the file lists them", system(func(c *edit.Cluster) error { return errorOf(c.AddCluster(origin)) }),
			"cluster class Cluster ports\n\ta\ninstances channels\n\nsystem\ninstances\nchannels",
			"cluster class Cluster ports\n\ta\ninstances channels\n\ncluster class Cluster2()\nports\n\tIn,\n\tOut\ninstances\nchannels\n\n" +
				"system\ninstances\n\tCluster2 : Cluster2()\nchannels"},
	})
}

func TestDeleting(t *testing.T) {
	testRewritings(t, []rewriting{
		{"its own line and comment only", remove("B"),
			"system\ninstances\n\tA : P() // a\n\t// The rest.\n\t@X\n\tB : P() // b\n\tC : P() // c\nchannels\n\t// Wires.\n\t{ A.o, B.i } // ab\n\t{ A.i, B.o, C.i } // abc\n",
			"system\ninstances\n\tA : P() // a\n\t// The rest.\n\tC : P() // c\nchannels\n\t// Wires.\n\t{ A.i, C.i } // abc\n"},
		{"from a shared line", remove("A", "C"),
			"system instances\n\tA : P B : P C : P // three\nchannels {A.o, B.o, B.i} {B.x, B.y, C.i, C.o}",
			"system instances\n\tB : P // three\nchannels {B.o, B.i} {B.x, B.y}"},
		{"a whole shared line but its comment", remove("A", "B"), "system instances\n\tA : P B : P // both\nchannels", "system instances\n\t// both\nchannels"},
		{"the last lines of a file", remove("A"), "system instances A : P B : P\nchannels\n\t{ A.o, B.i }\n\t{ A.i, B.o }", "system instances B : P\nchannels"},
		{"without joining words", remove("B"), "system instances A:P B:P()channels", "system instances A:P channels"},
		{"a multiple", remove("S"),
			"system instances\n\tS[k : 3] : P\n\tA : P\nchannels\n\t[k : 2] { S[k].o, S[k + 1].i }\n\t{ A.o, S[1].i, A.i }\n",
			"system instances\n\tA : P\nchannels\n\t{ A.o, A.i }\n"},
		{"an end on its own line", disconnect("C.i"),
			"system instances A : P B : P C : P channels {\n\tA.o, // a\n\tB.i, // b\n\tC.i // c\n}",
			"system instances A : P B : P C : P channels {\n\tA.o, // a\n\tB.i // b\n}"},
		{"an end before the brace", disconnect("C.i"),
			"system instances A : P B : P C : P channels { A.o, B.i,\n\tC.i }", "system instances A : P B : P C : P channels { A.o, B.i }"},
		{"an end among leading commas", disconnect("B.i"),
			"system instances A : P B : P C : P channels { A.o\n\t, B.i\n\t, C.i\n\t}", "system instances A : P B : P C : P channels { A.o\n\t, C.i\n\t}"},
		{"one copy's end", disconnect("S[1+1].i"),
			"system instances S[k : 3] : P channels { S[1].i, S[1 + 1].i, S[3].i }", "system instances S[k : 3] : P channels { S[1].i, S[3].i }"},
		{"a cluster's port, inside and outside", within("K", func(c *edit.Cluster) error { return c.Delete(edit.Selection{Ports: []string{"a"}, Channels: []int{0}}) }),
			"cluster class K ports a, b instances A : P channels { b, A.o } { a, A.i }\nsystem instances K : K L : K channels { K.a, L.b } { K.b, L.a }",
			"cluster class K ports b instances A : P channels\nsystem instances K : K L : K channels"},
	})
}

func TestConnecting(t *testing.T) {
	const three = "system\ninstances\n\tA : P B : P C : P S[k : 2] : P\nchannels"
	testRewritings(t, []rewriting{
		{"a first channel", connect("A.o", "B.i"), three, three + "\n\t{ A.o, B.i }"},
		{"in the file's style", connect("B.o", "S[2].i"), three + "\n\t{A.o, B.i} // ab\n", three + "\n\t{A.o, B.i} // ab\n\t{B.o, S[2].i}\n"},
		{"onto a channel", connect("C.i", "A.o"), three + " { A.o, B.i }", three + " { A.o, B.i, C.i }"},
		{"onto a tall channel", system(func(c *edit.Cluster) error { return c.Join(end("S.i"), 0) }),
			three + " {\n\tA.o,\n\tB.i // b\n}", three + " {\n\tA.o,\n\tB.i, // b\n\tS.i\n}"},
		{"two channels, keeping their comments", connect("C.i", "B.i"),
			three + "\n\t{ A.o, B.i } // ab\n\t{ B.o, /* to */ C.i } // bc\n", three + "\n\t/* to */\n\t// bc\n\t{ A.o, B.i, B.o, C.i } // ab\n"},
		{"what is connected", connect("B.i", "A.o"), three + " { A.o, B.i }", three + " { A.o, B.i }"},
		{"by text", channel(0, "[k : 1] { S[k].o, S[k + 1].i }"),
			three + "\n\t@X { A.o, /* to */ B.i } // ab", three + "\n\t/* to */\n\t@X [k : 1] { S[k].o, S[k + 1].i } // ab"},
		{"by text without braces", channel(0, "A.o, C.i"), three + " { A.o, B.i }", three + " { A.o, C.i }"},
	})
}

func TestProperties(t *testing.T) {
	testRewritings(t, []rewriting{
		{"a name", rename("P", "First"),
			"system instances P[k : 2] : P // P\nchannels { P[1].o, P [2] . i }", "system instances First[k : 2] : P // P\nchannels { First[1].o, First [2] . i }"},
		{"a value", set("A", "X", " 2 * 3 "), "system instances A : V(X := /* was */ 1 /* s */) channels", "system instances A : V(X := /* was */ 2 * 3 /* s */) channels"},
		{"a missing value", set("A", "X", `"a, b)"`), "system instances A : V channels", `system instances A : V(X := "a, b)") channels`},
		{"the value as it is shown", set("A", "X", "1 + 2"), "system instances A : V(X := 1 +\n\t2) channels", "system instances A : V(X := 1 +\n\t2) channels"},
		{"a value that needs a library", set("A", "X", "new(Uniform)"),
			"system instances A : V(X := 1) channels", "importlib \"distributions.poosl\"\nsystem instances A : V(X := new(Uniform)) channels"},
		{"a count", copies("A", "4"), "system instances A : P channels", "system instances A[i : 4] : P channels"},
		{"another count", copies("A", "5"), "system instances A[k : 4] : V(X := k) channels", "system instances A[k : 5] : V(X := k) channels"},
		{"a grid", copies("A", "[r : 2, c : 3]"), "system instances A[k : 4] : P channels", "system instances A[r : 2, c : 3] : P channels"},
		{"single again", copies("A", ""), "system instances A [k : 4] : P channels", "system instances A : P channels"},
	})
}

func TestRefusals(t *testing.T) {
	const model = `importlib "SocketProcess.poosl"
` + parts + `process class U(N : Integer) ports p messages p!m variables w : Real init r()() methods r()() delay N; p!m
process class Sub extends U ports q messages variables init methods
cluster class K(N : Integer) ports a, b instances A : V(X := N) channels { a, A.i } { A.o, b }
cluster class Outer ports instances K : K(N := 1) channels
system instances A : V(X := 1) B : P S[k : 3] : V(X := k) T[k : 3] : P M[k : 2] : Outer
channels { A.o, S[1].i } [k : 3] { S[k].o, T[k].i } { A.i, B.o }`
	paste := func(text string) action {
		return system(func(c *edit.Cluster) error { return errorOf(c.Paste(text, origin)) })
	}
	for _, c := range []struct {
		do   action
		want string
	}{
		{rename("A", "delay"), "'delay' is a reserved word"},
		{rename("A", "2x"), `"2x" is not a name`},
		{rename("A", ""), "cannot be empty"},
		{rename("A", "B"), "the system already has an instance named B"},
		{remove("A", "Z"), "the system has no instance Z"},
		{system(func(c *edit.Cluster) error { return c.Delete(edit.Selection{Notes: []int{0}}) }), "no such note"},
		{set("A", "X", "1 +"), `X: "1 +" is not an expression: expected an expression at its end`},
		{set("A", "X", " "), "write an expression"},
		{set("A", "X", "1, Y := 2"), "is more than an expression"},
		{set("A", "X", "1) Z : V(X := 2"), "is more than an expression"},
		{set("A", "X", "1 // one"), "would hide the rest of the line"},
		{set("A", "X", "1 /* one"), "no closing */"},
		{set("A", "Y", "1"), "V has no parameter Y"},
		{copies("A", "i : 2] : P Z[j : 2"), "is more than a number of copies"},
		{copies("A", "i : 2, i : 3"), "two indices are named i"},
		{copies("S", ""), "uses the index k"},
		{copies("T", ""), "the channel in line 9 of top.poosl leads to T[k].i"},
		{connect("A.o", "A.o"), "to itself"},
		{connect("A.x", "B.i"), "A has no port x"},
		{connect("B[1].i", "A.o"), "takes no index"},
		{connect("B.i", "S.i"), "copies of S.i are already connected in line 9"},
		{connect("B.i", "S[k].o"), "is a multiple"},
		{disconnect("B.i"), "B.i is not connected"},
		{within("K", func(c *edit.Cluster) error { return c.Connect(end("A.i"), end("A.o")) }), "only one port of K, and this one would lead to a and b"},
		{channel(0, "A.o, B.o"), "B.o is already in the channel in line 9"},
		{channel(0, "A.o, A.o"), "twice"},
		{channel(0, "[k : 2] { A.o, S[k].i }"), "A.o has no index"},
		{channel(0, "{ A.o, B.i } { T.o }"), "is more than a channel"},
		{channel(3, "A.o, B.i"), "no such channel"},
		{add("Z"), "no process or cluster class Z"},
		{within("K", func(c *edit.Cluster) error { return errorOf(c.AddInstance("K", origin)) }), "K cannot contain itself"},
		{within("K", func(c *edit.Cluster) error { return errorOf(c.AddInstance("Outer", origin)) }), "Outer contains K"},
		{func(d *document.Document) error {
			return errorOf(in(t, d, "K").Paste(in(t, d, "").Copy(instances("M")), origin))
		}, "Outer contains K"},
		{within("P", nil), "P is a process class"},
		{paste("system instances Z : P channels"), "nothing that was copied from a diagram"},
		{paste("system ( // Copied from a Sojourn diagram: {}"), "damaged"},
		{group("", "K", "A"), "already a class named K"},
		{group("", "G"), "select the instances"},
		{group("", "G", "S"), "would need a port for each copy"},
		{ungroup("", "A"), "A is not a cluster"},
		{ungroup("", "M"), "M is a multiple"},
		{class("SocketProcess", nil), "built-in library SocketProcess.poosl, which is read-only"},
		{class("", func(c *edit.Class) error { return c.Rename("Top") }), "the system has no name"},
		{class("", func(c *edit.Class) error { return c.AddParameter("N", "Integer", "1") }), "the system has no instance to hold"},
		{class("U", func(c *edit.Class) error { return c.Rename("K") }), "already a class named K"},
		{class("U", func(c *edit.Class) error { return c.AddPort("q") }), "Sub already has a port named q"},
		{class("U", func(c *edit.Class) error { return c.RemovePort("p") }), "the port p is still used in line 4 of top.poosl"},
		{class("Sub", func(c *edit.Class) error { return c.RemovePort("p") }), "Sub inherits the port p: change it in U"},
		{class("U", func(c *edit.Class) error { return c.AddMessage("p!m()") }), "already has a message p!m"},
		{class("U", func(c *edit.Class) error { return c.AddMessage("z!m") }), "U has no port z"},
		{class("U", func(c *edit.Class) error { return c.AddMessage("p!n(Thing)") }), "no data class Thing"},
		{class("U", func(c *edit.Class) error { return c.AddMessage("p!n, p!o") }), "is more than a message"},
		{class("K", func(c *edit.Class) error { return c.AddMessage("a!m") }), "no messages of its own"},
		{class("U", func(c *edit.Class) error { return c.RemoveMessage("p", engine.Message{Name: "m", Send: true}) }), "p!m is still used"},
		{class("Sub", func(c *edit.Class) error { return c.AddParameter("w", "Real", "") }), "U already has a variable named w"},
		{class("U", func(c *edit.Class) error { return c.AddParameter("Z", "Rael", "") }), "no data class Rael"},
		{class("U", func(c *edit.Class) error { return c.RemoveParameter("N") }), "N is still used in line 4"},
		{class("K", func(c *edit.Class) error { return c.RemoveParameter("N") }), "N is still used in line 6"},
	} {
		d := open(t, model)
		wantNoErrors(t, d)
		if err := c.do(d); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if d.Modified() || d.UndoName() != "" {
			t.Errorf("the refusal %q changed the document", c.want)
		}
	}
}

func TestRefusedWhileTheTextDoesNotParse(t *testing.T) {
	_, err := edit.In(open(t, "system\ninstances A :\n( channels"), "", document.Sheet{})
	if err == nil || !strings.Contains(err.Error(), "line 3 of top.poosl") {
		t.Errorf("got %v", err)
	}
}

type boxes = map[string]document.Box

func wantBoxes(t *testing.T, d *document.Document, sheet string, want boxes) {
	t.Helper()
	if got := d.Layout()[sheet].Boxes; !reflect.DeepEqual(got, want) {
		t.Errorf("%s has the boxes %v, want %v", sheet, got, want)
	}
}

func TestLayoutFollows(t *testing.T) {
	d := open(t, parts+"system instances A : P B : P channels")
	c, err := edit.In(d, "", document.Sheet{Boxes: boxes{"A": {X: 1}, "B": {X: 2, Width: 90}}})
	must(t, err)
	must(t, errorOf(c.AddInstance("P", image.Pt(3, 4))))
	wantBoxes(t, d, "system", boxes{"A": {X: 1}, "B": {X: 2, Width: 90}, "P": {X: 3, Y: 4}})
	must(t, c.Rename("B", "C"))
	must(t, c.Delete(instances("A")))
	wantBoxes(t, d, "system", boxes{"C": {X: 2, Width: 90}, "P": {X: 3, Y: 4}})
	if d.UndoName() != "Delete A" {
		t.Errorf("the last step is %q", d.UndoName())
	}
	must(t, c.Arrange("Notes", document.Sheet{Notes: []document.Note{{Text: "a"}, {Text: "b"}}}))
	must(t, c.Delete(edit.Selection{Notes: []int{0}}))
	if got := d.Layout()["system"]; len(got.Boxes) != 0 || !reflect.DeepEqual(got.Notes, []document.Note{{Text: "b"}}) {
		t.Errorf("the sheet is %v", got)
	}
}

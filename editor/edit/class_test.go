package edit_test

import (
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
)

func TestClassLists(t *testing.T) {
	addPort := class("K", func(c *edit.Class) error { return c.AddPort("z") })
	removePort := func(name string) action { return class("K", func(c *edit.Class) error { return c.RemovePort(name) }) }
	addParameter := class("K", func(c *edit.Class) error { return c.AddParameter("Z", "Real", "") })
	removeParameter := func(name string) action {
		return class("K", func(c *edit.Class) error { return c.RemoveParameter(name) })
	}
	ports := func(name string, do action, before, after string) rewriting {
		const head, tail = "cluster class K\nports", "\ninstances channels"
		return rewriting{name, do, head + before + tail, head + after + tail}
	}
	parameters := func(name string, do action, before, after string) rewriting {
		const head, tail = "cluster class K", " ports instances channels"
		return rewriting{name, do, head + before + tail, head + after + tail}
	}
	testRewritings(t, []rewriting{
		ports("a first port", addPort, " // none", " z // none"),
		ports("with commas", addPort, " a, b", " a, b, z"),
		ports("without commas", addPort, " a b", " a b z"),
		ports("one a line", addPort, "\n  a,\n  b // b", "\n  a,\n  b, // b\n  z"),
		ports("one a line without commas", addPort, "\n  a\n  b", "\n  a\n  b\n  z"),
		ports("with a trailing comma", addPort, "\n  a,\n  b,", "\n  a,\n  b,\n  z,"),
		ports("with leading commas", addPort, " a\n  , b // b", " a\n  , b // b\n  , z"),
		ports("the first port", removePort("a"), " a,b", " b"),
		ports("the last port", removePort("b"), "\n  a, // a\n  b // b", "\n  a // a"),
		ports("before a trailing comma", removePort("b"), " a, b,", " a,"),
		ports("the only port", removePort("a"), " a // ports", " // ports"),
		parameters("a first parameter", addParameter, "", "(Z : Real)"),
		parameters("another parameter", addParameter, "(\n\tA : Real // a\n)", "(\n\tA : Real, // a\n\tZ : Real\n)"),
		parameters("the first of a group", removeParameter("A"), "(A, B : Real)", "(B : Real)"),
		parameters("the last of a group", removeParameter("B"), "(A, B : Real, C : Real)", "(A : Real, C : Real)"),
		parameters("a parameter with its comment", removeParameter("A"), "(\n\t// a\n\tA : Real,\n\t// b\n\tB : Real\n)", "(\n\t// b\n\tB : Real\n)"),
		parameters("a parameter under a heading", removeParameter("A"), "(\n\t// both\n\tA : Real,\n\tB : Real)", "(\n\t// both\n\tB : Real)"),
		{"a port of the system", class("", func(c *edit.Class) error { return c.AddPort("z") }),
			"system // top\ninstances channels", "system // top\nports z\ninstances channels"},
		{"a port of a one-line system", class("", func(c *edit.Class) error { return c.AddPort("z") }), "system instances channels", "system ports z instances channels"},
		{"a message", class("K", func(c *edit.Class) error { return c.AddMessage("a?m(Real)") }),
			"process class K extends P ports a messages a!m variables init methods", "process class K extends P ports a messages a!m, a?m(Real) variables init methods"},
		{"a message goes", class("K", func(c *edit.Class) error {
			return c.RemoveMessage("a", engine.Message{Name: "m", Types: []string{"Real"}})
		}),
			"process class K ports a messages a?m, a?m(Real), a!m(Real) variables init methods", "process class K ports a messages a?m, a!m(Real) variables init methods"},
	})
}

func TestClassEditsReachEveryFile(t *testing.T) {
	d := open(t, "import \"lib.poosl\"\nsystem instances\n\tA : Base(N := 1)\n\tB : Sub(N := 2)\n\tK : K\nchannels\n\t{ A.a, B.a, K.a }\n\t{ A.b, B.b }\n",
		"lib.poosl", `process class Base(N : Integer) ports a, b messages a!m, b?m variables init r()() methods r()() a!m
process class Sub extends Base ports messages b!n variables init methods
cluster class K ports a instances C : Base(N := 3) channels { a, C.b }`)
	must(t, in(t, d, "K").Arrange("Move", document.Sheet{Boxes: boxes{"C": {X: 5}}, Ports: boxes{"a": {X: 7}}}))
	base, err := edit.OfClass(d, "Base")
	must(t, err)
	k, err := edit.OfClass(d, "K")
	must(t, err)
	for _, err := range []error{
		base.Rename("Root"), base.RenamePort("a", "out"), base.RemovePort("b"),
		base.AddParameter("Gap", "Distribution", "new(Uniform)"), base.RenameParameter("Gap", "Work"), base.RemoveParameter("N"),
		k.Rename("Box"), k.RenamePort("a", "in"),
	} {
		must(t, err)
	}
	wantText(t, d, "top.poosl", "import \"lib.poosl\"\nimportlib \"distributions.poosl\"\nsystem instances\n\tA : Root(Work := new(Uniform))\n\tB : Sub(Work := new(Uniform))\n"+
		"\tK : Box\nchannels\n\t{ A.out, B.out, K.in }\n")
	wantText(t, d, "lib.poosl", `importlib "distributions.poosl"

process class Root(Work : Distribution) ports out messages out!m variables init r()() methods r()() out!m
process class Sub extends Root ports messages variables init methods
cluster class Box ports in instances C : Root(Work := new(Uniform)) channels`)
	wantNoErrors(t, d)
	wantBoxes(t, d, "Box", boxes{"C": {X: 5}})
	if layout := d.Layout(); len(layout) != 1 || len(layout["Box"].Ports) != 1 || layout["Box"].Ports["in"].X != 7 {
		t.Errorf("the layout is %v", layout)
	}
}

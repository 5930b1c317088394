package edit_test

import (
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/library"
)

// parts declares the classes that most tests build with.
const parts = "process class P() ports i, o messages variables init r()() methods r()() skip\n" +
	"process class V(X : Object) ports i, o messages variables init r()() methods r()() skip\n"

var origin image.Point

// A failer is a testing.T or a rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// open writes a model and opens it. After the top file's text come the names and texts of others.
func open(t *testing.T, text string, others ...string) *document.Document {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(append(others, "top.poosl", text), 2) {
		must(t, os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o666))
	}
	d, err := document.Open(filepath.Join(dir, "top.poosl"))
	must(t, err)
	return d
}

func in(t failer, d *document.Document, class string) *edit.Cluster {
	t.Helper()
	c, err := edit.In(d, class, document.Sheet{})
	must(t, err)
	return c
}

func textOf(d *document.Document, name string) string {
	return d.Text(filepath.Join(filepath.Dir(d.Path()), name))
}

func wantText(t *testing.T, d *document.Document, name, want string) {
	t.Helper()
	if got := textOf(d, name); got != want {
		t.Errorf("%s is\n%s\nwant\n%s\n%q", name, got, want, got)
	}
}

func wantNoErrors(t failer, d *document.Document) {
	t.Helper()
	if d.Model().HasErrors() {
		t.Fatalf("%v\n%s", d.Model().Problems(), d.Text(d.Path()))
	}
}

// end reads "Port", "Instance.Port" or "Instance[Index].Port".
func end(text string) engine.End {
	instance, port, ok := strings.Cut(text, ".")
	if !ok {
		return engine.End{Port: text}
	}
	instance, index, _ := strings.Cut(strings.TrimSuffix(instance, "]"), "[")
	return engine.End{Instance: instance, Index: index, Port: port}
}

func instances(names ...string) edit.Selection { return edit.Selection{Instances: names} }

func component(class string) library.Component {
	palette := library.Palette()
	return palette[slices.IndexFunc(palette, func(c library.Component) bool { return c.Class == class })]
}

// An action is one edit to a document.
type action func(*document.Document) error

func within(class string, do func(*edit.Cluster) error) action {
	return func(d *document.Document) error {
		c, err := edit.In(d, class, document.Sheet{})
		if err != nil {
			return err
		}
		return do(c)
	}
}

func system(do func(*edit.Cluster) error) action { return within("", do) }

func class(name string, do func(*edit.Class) error) action {
	return func(d *document.Document) error {
		c, err := edit.OfClass(d, name)
		if err != nil {
			return err
		}
		return do(c)
	}
}

func errorOf[T string | edit.Selection](_ T, err error) error { return err }

func add(class string) action {
	return system(func(c *edit.Cluster) error { return errorOf(c.AddInstance(class, origin)) })
}

func remove(names ...string) action {
	return system(func(c *edit.Cluster) error { return c.Delete(instances(names...)) })
}

func connect(a, b string) action {
	return system(func(c *edit.Cluster) error { return c.Connect(end(a), end(b)) })
}

func disconnect(a string) action {
	return system(func(c *edit.Cluster) error { return c.Disconnect(end(a)) })
}

func rename(instance, name string) action {
	return system(func(c *edit.Cluster) error { return c.Rename(instance, name) })
}

func set(instance, parameter, text string) action {
	return system(func(c *edit.Cluster) error { return c.SetArgument(instance, parameter, text) })
}

func copies(instance, ranges string) action {
	return system(func(c *edit.Cluster) error { return c.SetCopies(instance, ranges) })
}

func channel(index int, text string) action {
	return system(func(c *edit.Cluster) error { return c.SetChannel(index, text) })
}

func group(inside, class string, names ...string) action {
	return within(inside, func(c *edit.Cluster) error { return errorOf(c.Group(instances(names...), class)) })
}

func ungroup(inside, instance string) action {
	return within(inside, func(c *edit.Cluster) error { return errorOf(c.Ungroup(instance)) })
}

// A rewriting is an action with the text before and after it, in a file that imports parts.
type rewriting struct {
	name          string
	do            action
	before, after string
}

// testRewritings tries each with both kinds of line end, and undoes it.
func testRewritings(t *testing.T, cases []rewriting) {
	const header = "import \"parts.poosl\"\n"
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			for _, lineEnd := range []string{"\n", "\r\n"} {
				before := strings.ReplaceAll(header+c.before, "\n", lineEnd)
				d := open(t, before, "parts.poosl", parts)
				must(t, c.do(d))
				wantText(t, d, "top.poosl", strings.ReplaceAll(header+c.after, "\n", lineEnd))
				d.Undo()
				wantText(t, d, "top.poosl", before)
				if t.Failed() {
					return
				}
			}
		})
	}
}

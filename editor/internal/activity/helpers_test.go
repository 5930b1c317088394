package activity

import (
	"fmt"
	"image"
	"reflect"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/engine/syntax"
)

// dump writes all of a syntax tree but its positions.
func dump(n syntax.Node) string {
	var out strings.Builder
	var visit func(reflect.Value)
	visit = func(v reflect.Value) {
		switch {
		case !v.IsValid():
			out.WriteString("_ ")
		case v.Type() == reflect.TypeFor[syntax.Span]():
		case v.Kind() == reflect.Interface || v.Kind() == reflect.Pointer:
			visit(v.Elem())
		case v.Kind() == reflect.Struct:
			out.WriteString(v.Type().Name() + "{")
			for i := range v.NumField() {
				visit(v.Field(i))
			}
			out.WriteString("}")
		case v.Kind() == reflect.Slice:
			out.WriteString("[")
			for i := range v.Len() {
				visit(v.Index(i))
			}
			out.WriteString("]")
		default:
			fmt.Fprintf(&out, "%v ", v)
		}
	}
	visit(reflect.ValueOf(n))
	return out.String()
}

func parseBody(t rapid.TB, code string) syntax.Stmt {
	t.Helper()
	f, problems := syntax.Parse(syntax.NewSource("", classFrame+"m()()\n"+code))
	if len(problems) > 0 {
		t.Fatalf("%v in\n%s", problems[0], code)
	}
	return f.Processes[0].Methods[0].Body
}

const (
	classHead = "process class P(limit : Integer)\nports In, Out\nmessages In?Job(Integer), Out!Done(Integer)\nvariables a, b : Integer\ninit Main()()\nmethods\n\tMain()()"
	// Other uses all that the class declares, so that no edit of Main changes the declarations.
	classTail = "\n\n\tOther()()\n\t\tIn?Job(a);\n\t\tOut!Done(b)\n\nsystem\ninstances\n\tp : P(limit := 1)\nchannels\n"
)

// A bench is a document with the diagram of one method.
type bench struct {
	t    rapid.TB
	doc  *document.Document
	name string
}

// benchOf makes a body, indented by tabs from column 0, that of P.Main.
func benchOf(t rapid.TB, body string) bench {
	return bench{t, document.NewFrom("m.poosl", classHead+strings.ReplaceAll("\n"+body, "\n", "\n\t\t")+classTail), "P.Main"}
}

func (b bench) text() string { return b.doc.Text(b.doc.Path()) }

// body is the opposite of benchOf.
func (b bench) body() string {
	_, body, _ := strings.Cut(b.text(), "\tMain()()")
	body, _, _ = strings.Cut(body, classTail)
	return strings.TrimPrefix(strings.ReplaceAll(body, "\n\t\t", "\n"), "\n")
}

func (b bench) picture() *picture.Picture {
	b.t.Helper()
	p, err := Draw(b.doc, b.doc.Model(), b.name)
	if err != nil {
		b.t.Fatal(err)
	}
	return p
}

func (b bench) element(id diagram.ID) diagram.Element {
	b.t.Helper()
	p := b.picture()
	if id == "" {
		return p.Whole
	}
	part := p.Part(p.Item(id))
	if part == nil {
		b.t.Fatalf("no part %q in\n%s", id, b.body())
	}
	return part.Element
}

func pick[T any](b bench, list []T, name string, nameOf func(T) string) T {
	b.t.Helper()
	i := slices.IndexFunc(list, func(x T) bool { return nameOf(x) == name })
	if i < 0 {
		b.t.Fatalf("there is no %q in\n%s", name, b.body())
	}
	return list[i]
}

// A step is something that a user does.
type step func(bench) error

func use(title string, on diagram.ID) step {
	return func(b bench) error {
		_, err := pick(b, b.picture().Tools, title, func(t diagram.Tool) string { return t.Title }).Use(diagram.Spot{On: on})
		return err
	}
}

func set(id diagram.ID, label, value string) step {
	return func(b bench) error {
		_, err := pick(b, b.element(id).Fields, label, func(f diagram.Field) string { return f.Label }).Set(value)
		return err
	}
}

func do(id diagram.ID, label string) step {
	return func(b bench) error {
		_, err := pick(b, b.element(id).Actions, label, func(a diagram.Action) string { return a.Label }).Do()
		return err
	}
}

func remove(ids ...diagram.ID) step { return func(b bench) error { return b.picture().Delete(ids) } }

func paste(code string, on diagram.ID) step {
	return func(b bench) error {
		_, err := b.picture().Paste(code, diagram.Spot{On: on})
		return err
	}
}

func move(to diagram.ID, ids ...diagram.ID) step {
	return func(b bench) error {
		boxes := map[diagram.ID]image.Rectangle{}
		for _, id := range ids {
			boxes[id] = image.Rectangle{}
		}
		_, err := b.picture().Move(boxes, diagram.Spot{On: to})
		return err
	}
}

func inTurn(steps ...step) step {
	return func(b bench) error {
		for _, s := range steps {
			if err := s(b); err != nil {
				return err
			}
		}
		return nil
	}
}

func (b bench) mustLoad() {
	b.t.Helper()
	if m := b.doc.Model(); m.HasErrors() {
		b.t.Fatalf("%v in\n%s", m.Problems()[0], b.text())
	}
}

package statechart

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/document"
	"sojourn/editor/internal/graph/graphtest"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A compiler writes a state anew, from the labels as they would be typed and the shape of its forks.
type compiler struct {
	failer
	*state
}

func (c compiler) retyped(l label) label {
	typed, err := parseLabel(l.String())
	if err != nil {
		c.Fatalf("%s: %q: %v", c.name(), l, err)
	}
	return typed
}

func (c compiler) tail(p *path) []string {
	switch {
	case p.call != nil:
		return []string{flat(c.file, p.call)}
	case p.fork != nil:
		return []string{c.forked(p.fork)}
	}
	return nil
}

func (c compiler) path(p *path, of forkKind) branch {
	if p.run == nil {
		return branch{test: otherwise}
	}
	l := c.retyped(p.label(c.file, of))
	return branch{l.guard + l.probability, sequence(l.statements(p.setting(), c.tail(p)...)...)}
}

func (c compiler) forked(f *fork) string {
	if f.kind == composite {
		text := frameOf(c.state)
		for i, x := range text.exits {
			text.exits[i].label, text.exits[i].whole = c.retyped(x.label), ""
			if tail := c.tail(f.arms[i]); tail != nil {
				text.exits[i].tail = tail[0]
			}
		}
		text.marks = f.subject != nil
		return text.String()
	}
	var arms []branch
	for _, p := range f.arms {
		arms = append(arms, c.path(p, f.kind))
	}
	subject := throwIn(c.name())
	if f.kind == cases {
		subject = flat(c.file, f.subject)
	}
	if f.rest != nil {
		return sequence(writeFork(f.kind, subject, arms), c.path(f.rest, single).body)
	}
	return writeFork(f.kind, subject, arms)
}

// statementsOf opens the parentheses that make no difference.
func statementsOf(s syntax.Stmt) (list []syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Block:
		for _, inner := range s.List {
			list = append(list, statementsOf(inner)...)
		}
		return list
	case *syntax.Guard:
		if list = statementsOf(s.Body); isMessage(list[0]) || isImmediate(list[0]) {
			return slices.Concat([]syntax.Stmt{&syntax.Guard{Test: s.Test, Body: list[0]}}, list[1:])
		}
	}
	return []syntax.Stmt{s}
}

// tree prints a tree without its positions and brackets.
func tree(v reflect.Value) (text string) {
	switch v.Kind() {
	case reflect.Interface:
		if s, ok := v.Interface().(syntax.Stmt); ok {
			for _, s := range statementsOf(s) {
				text += tree(reflect.ValueOf(s)) + ";"
			}
			return text
		} else if x, ok := v.Interface().(*syntax.Sequence); ok && len(x.List) == 1 {
			return tree(reflect.ValueOf(x.List).Index(0))
		}
		return tree(v.Elem())
	case reflect.Pointer:
		return tree(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			text += tree(v.Index(i)) + ","
		}
	case reflect.Struct:
		if constant, ok := v.Interface().(syntax.Constant); ok {
			return fmt.Sprint(constant)
		}
		for i := range v.NumField() {
			if name := v.Type().Field(i).Name; name != "Span" && name != "Braced" {
				text += tree(v.Field(i)) + " "
			}
		}
	case reflect.Invalid:
		return "none"
	default:
		return fmt.Sprint(v)
	}
	return v.Type().Name() + "(" + text + ")"
}

// checkRoundTrip reports whether the state has a shape, and fails if that compiles to another tree.
func checkRoundTrip(t failer, s *state) bool {
	if s.fork == nil {
		return s.final
	}
	entry, err := parseSteps("an action", joined(stepsOf(s.file, s.entry()...)))
	if err != nil {
		t.Fatalf("%s: %v", s.name(), err)
	}
	code := sequence(append(codes(entry), compiler{t, s}.forked(s.fork))...)
	f, err := rewrite.Parse(methodsHead + "m()() || " + code)
	if err != nil || tree(reflect.ValueOf(&f.Processes[0].Methods[0].Body).Elem()) != tree(reflect.ValueOf(&s.method.Body).Elem()) {
		t.Fatalf("%s\ncompiles to (%v)\n%s", s.file.Source.Slice(s.method.Span), err, code)
	}
	return true
}

// SOJOURN_MODELS lists more folders, as PATH does.
func TestEveryMethodCompilesToItsOwnTreeAndIsLegible(t *testing.T) {
	methods, shaped := 0, 0
	for _, folder := range append(filepath.SplitList(os.Getenv("SOJOURN_MODELS")), "../../../library") {
		err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".poosl" {
				return err
			}
			doc, err := document.Open(path)
			if err != nil || !doc.Model().Parses() {
				return err
			}
			files := doc.Model().Files()
			for _, class := range files[len(files)-1].Processes {
				t.Run(filepath.Base(path)+"/"+class.Name.Name, func(t *testing.T) {
					p := user{t, doc, class.Name.Name}.picture()
					for _, s := range p.Editor.(*editor).chart.states {
						if methods++; checkRoundTrip(t, s) {
							shaped++
						}
					}
					for _, collision := range graphtest.Collisions(p.Scene) {
						t.Error(collision)
					}
				})
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if t.Logf("%d of %d methods have the shape of a state", shaped, methods); shaped < methods*3/4 || methods < 50 {
		t.Error("that is too few")
	}
}

var (
	plainSteps = []string{
		"In?M(x | x > 0) {y := x / 2}", "Out!M(x)", "In?Stop", "delay 1.0", "delay 1.0 / x", "delay x / y abs", "x := x / 2", "{x := 1; y := 2}",
		"x printString", "skip", "[x > 1] skip", "[y = 2] In?Stop", "[x = 2] delay 2", "B()()", "if x = 1 then Out!M(1) fi", "while x < 2 do x := x + 1 od",
	}
	endings = []string{"A()()", "B()()", "C()()", "skip", "delay 3"}
)

func randomStatements(t *rapid.T, depth int) string {
	list := rapid.SliceOfN(rapid.SampledFrom(plainSteps), 0, 3).Draw(t, "steps")
	last := rapid.SampledFrom(endings).Draw(t, "ending")
	if depth > 0 {
		form := rapid.SampledFrom([]string{
			"sel # or # les", "sel # or # les; A()()", "sel # or # or # les; x := 3; B()()", "if x = 1 then # else # fi", "if x = 1 then # fi",
			"switch x do case 1 then # case 2 then # od", "abort C()() with (#)", "interrupt C()() with (#)", "par B()() and C()() rap; #",
			"abort par B()() and C()() rap with sel # or # les", "[x > 2] (In?Stop; #)", "while true do # od", "#",
		}).Draw(t, "form")
		for last = form; strings.Contains(last, "#"); {
			last = strings.Replace(last, "#", randomStatements(t, depth-1), 1)
		}
	}
	return strings.Join(append(list, last), "; ")
}

func TestRandomMethodsCompileToTheirOwnTrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			u := begin(t, "init A()()\nmethods A()() "+randomStatements(t, rapid.IntRange(0, 2).Draw(t, "depth")))
			checkRoundTrip(t, readState(rewrite.New(u.doc.Model().Files()[len(u.doc.Model().Files())-1].File), "P", u.doc.Model().Class("P").Process.Methods[0]))
		}
	})
}

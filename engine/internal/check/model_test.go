package check

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
	"sojourn/library"
)

func mustCheck(t *testing.T, set *load.Set) *Model {
	t.Helper()
	model, problems := Check(set)
	if problems = slices.Concat(set.Problems, problems); len(problems) > 0 {
		t.Fatal(problems)
	}
	return model
}

func fromText(text string) *load.Set { return load.FromText("test.poosl", text, load.Options{}) }

func variableNames(list []syntax.Variable) (names []string) {
	for _, v := range list {
		names = append(names, v.Name.Name)
	}
	return names
}

func TestDataClassesAreDepthFirstWithInheritedFields(t *testing.T) {
	m := mustCheck(t, fromText(`
		data class C extends B variables c : T methods
		data class Other variables methods
		data class A variables a, a2 : T methods
		data class D extends A variables d : T methods
		data class B extends A variables b : T methods`))
	var got []string
	for _, class := range m.Data {
		if !class.Builtin {
			got = append(got, fmt.Sprint(class.Name, "<", class.Super.Name, variableNames(class.Fields)))
		}
	}
	want := []string{"Other<Object[]", "A<Object[a a2]", "D<A[a a2 d]", "B<A[a a2 b]", "C<B[a a2 b c]"}
	if !slices.Equal(got, want) || m.Data[0].Name != "Object" || m.Data[0].Super != nil {
		t.Errorf("got %v after %s, want %v after Object", got, m.Data[0].Name, want)
	}
}

func TestUserClassesShadowOrExtendBuiltInOnes(t *testing.T) {
	set := fromText(`
		data class Collection variables methods
		data class Mine extends Collection variables methods
		data class Array variables methods size : Integer return 7 second : Object return self at(2)
		native data class Map extends Object variables methods native at(k : Object) : Object native printString : String extra : Object return nil`)
	m := mustCheck(t, set)
	shadow, builtIn := m.DataClassNamed("Collection"), m.DataClassIn(set.Files[0].Source, "Collection")
	if shadow.Builtin || m.DataClassNamed("Mine").Super != shadow {
		t.Error("the user's Collection does not shadow the built-in one")
	}
	if !builtIn.Builtin || !slices.Contains(m.Data, builtIn) || m.DataClassNamed("Map").Super != builtIn {
		t.Error("the built-in Collection is lost")
	}
	for _, test := range []struct {
		class  string
		method selector
		want   string
	}{
		{"Array", selector{name: "size"}, "Array in test.poosl"},
		{"Array", selector{name: "second"}, "Array in test.poosl"},
		{"Array", selector{name: "at", inputs: 1}, "Array in <library>/builtin.poosl"},
		{"Map", selector{name: "at", inputs: 1}, "Map in <library>/builtin.poosl"},
		{"Map", selector{name: "printString"}, "Object in <library>/builtin.poosl"},
		{"Map", selector{name: "extra"}, "Map in test.poosl"},
	} {
		method := m.DataClassNamed(test.class).lookup(test.method)
		if got := method.Class.Name + " in " + method.Source.Path; got != test.want || !method.Class.Builtin {
			t.Errorf("%s %v is that of %s, want %s", test.class, test.method, got, test.want)
		}
	}
	if fresh := mustCheck(t, fromText("")); fresh.DataClassNamed("Array").lookup(selector{name: "second"}) != nil {
		t.Error("one model's methods have leaked into the next")
	}
}

func TestUserClassesShadowThoseOfAnEmbeddedLibrary(t *testing.T) {
	const classes = "data class Helper variables methods process class Server ports messages variables init methods "
	set, embedded := fromText(classes+"system instances s : Server channels"), fromText(classes).Top
	embedded.Embedded = true
	set.Files = append(set.Files, embedded)
	m := mustCheck(t, set)
	if m.DataClassNamed("Helper").Builtin || !m.DataClassIn(embedded.Source, "Helper").Builtin || m.System.Instances[0].Process.Source != set.Top.Source {
		t.Error("each file should see its own classes")
	}
}

func TestProcessClassHoldsWhatItInherits(t *testing.T) {
	m := mustCheck(t, fromText(`
		process class Heir(q : T) extends Base ports b, a messages b!m variables w : T init methods
			second()() skip  third()() skip
		process class Base(p : T) ports a messages a?m variables v : T init first()() methods
			first()() skip  second()() skip  second(x : T)() skip`))
	heir, base := m.Processes[0], m.Processes[1]
	got := fmt.Sprint(variableNames(heir.Parameters), variableNames(heir.Variables), heir.Ports, len(heir.Messages))
	for _, method := range heir.Methods {
		got += " " + method.Class.Decl.Name.Name + "." + method.Name.Name
	}
	if want := "[p q] [v w] [a b] 2 Base.first Heir.second Base.second Heir.third"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if heir.Super != base || heir.InitFrom != base || base.Methods[1].Class != base || len(base.Ports) != 1 {
		t.Error("the classes are linked wrongly, or the subclass has changed its superclass")
	}
}

func TestImportedFiles(t *testing.T) {
	dir := t.TempDir()
	const other = `
		process class Offers ports p messages p?a, p?b variables idle : Object init m()() methods m()() sel p?a or p?b les
		system instances x : Unknown channels`
	if err := os.WriteFile(filepath.Join(dir, "other.poosl"), []byte(other), 0o644); err != nil {
		t.Fatal(err)
	}
	const rest = ` "other.poosl"
		process class Asks ports p messages p!a variables init m()() methods m()() p!a
		system instances o : Offers a : Asks channels {o.p, a.p}`
	for text, want := range map[string][]string{
		"importlib" + rest: nil,
		"import" + rest:    {"other.poosl:2:60: warning: variable idle is never used", "top.poosl:3:50: warning: o.p waits for b"},
		"import" + rest + " cluster class Offers ports p instances channels": {"class Offers is already declared at " + filepath.Join(dir, "other.poosl:2:17")},
	} {
		got := allProblemsOf(load.FromText(filepath.Join(dir, "top.poosl"), text, load.Options{IncludeDirs: []string{dir}}))
		if !slices.EqualFunc(got, want, func(p syntax.Problem, part string) bool { return strings.Contains(p.Error(), part) }) {
			t.Errorf("%s\n got %v\nwant %q", text, got, want)
		}
	}
}

func TestEmbeddedLibrariesHaveNoErrors(t *testing.T) {
	names, err := fs.Glob(library.Libraries(), "*.poosl")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		if problems := allProblemsOf(fromText(`importlib "` + name + `"`)); len(problems) > 0 {
			t.Errorf("%s: %v", name, problems)
		}
	}
}

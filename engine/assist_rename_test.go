package engine_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

const noMembers = " ports messages variables init methods "

// Each case marks every name that must change. The rename is tried from each of them.
func TestRename(t *testing.T) {
	for name, texts := range map[string][]string{
		"data class": {`data class §A variables a, b : °A methods f(x : °A) : °A x isOfType("°A"); "A"; new(°A) data class B extends °A variables methods
			process class A ports p messages p!A(°A) variables init methods`},
		"shadowing class": {`importlib "trace.poosl" data class §Map variables m : °Map methods`},
		"across files": {`import "lib.poosl" process class Q extends °P` + noMembers + "system instances P : °P channels",
			"process class §P" + noMembers + "system instances p : °P channels"},
		"cluster class": {"cluster class §C ports instances channels system instances c : °C channels"},
		"variable":      {"data class A variables §x : A methods f(x : A) : A x g : A °x := °x data class B extends A variables methods h : A °x data class C variables x : A methods"},
		"parameter": {"process class P(§n : Real)" + noMembers + "process class Q extends P ports p messages variables init f(°n)() methods f(a : Real)() p?m(°n | °n > 0)" +
			" cluster class C(n : Real) ports instances q : Q(°n := n) channels"},
		"cluster parameter": {"cluster class C(§n : Integer) ports instances c[i : °n] : D(n := °n) channels [i : °n] {c[°n].p} system instances c : C(°n := 1) channels"},
		"local":             {"process class P" + noMembers + "f()(o : A) | §x : A | f()(°x) g()() | x : A | x := 1"},
		"override family": {`data class A variables methods °f : A nil f(a : A) : A nil data class B extends A variables methods §f : A self^°f
			data class C extends A variables b : B, d : D methods °f : A b °f °f f(d f) data class D variables methods f : A self f`},
		"only method of its name":  {"data class A variables o : Object methods §f : A o °f"},
		"method named as built in": {`importlib "structures.poosl" data class A variables q : Queue methods §size : A q size; self °size`},
		"method left to subclasses": {"process class P ports messages variables init °m()() methods process class Q extends P" + noMembers + "§m()() °m()() m(a : A)() skip" +
			" process class R extends P" + noMembers + "°m()() skip process class S" + noMembers + "m()() skip"},
		"port": {`process class P ports §p messages °p!p variables p : A init methods f()() °p!p(p) process class Q extends P ports °p messages variables init methods g()() °p?m
			cluster class C ports p instances q : Q channels {p, q.°p}`},
		"cluster port": {"cluster class C ports §p instances channels {°p} system instances p : C channels {p.°p}"},
		"message": {`process class P ports p, q messages p!§m, q!m, p!m(A) variables init methods f()() p!°m; q!m; p!m(1)
			process class Q ports p messages p?°m variables init methods f()() p?°m process class R ports p messages variables init methods f()() p!°m
			process class Deaf ports p messages variables init methods process class Far ports p messages p!m variables init methods
			cluster class C ports c instances q : Q channels {c, q.p}
			system instances a : P c : C q : Q r : R d : Deaf e : Deaf far : Far channels {a.p, c.c, d.p} {q.p, r.p} {e.p, far.p}`},
		"instance":      {"cluster class C ports instances a : a channels {a.a} system instances §a : a channels {°a.a}"},
		"index":         {"system instances a[§i : 2] : P(i := °i) channels [i : 2] {a[i].p}"},
		"channel index": {"system instances a[i : 2] : P channels [§i : 2] {a[°i].p, a[°i + 1].q}"},
		"faulty model":  {"data class A variables §x : A methods f : A °x + ; °x"},
	} {
		d := drafted(t, texts...)
		for _, from := range d.marked {
			cut, offset := strings.LastIndex(from, ":"), 0
			if _, err := fmt.Sscan(from[cut+1:], &offset); err != nil {
				t.Fatal(err)
			}
			edits, err := d.Rename(from[:cut], offset, "Fresh")
			var got []string
			for _, edit := range edits {
				got = append(got, fmt.Sprint(edit.Path, ":", edit.Start))
			}
			if slices.Sort(got); !slices.Equal(got, d.marked) {
				t.Errorf("%s, from offset %d: error %v, and the texts\n%v", name, offset, err, edited(d.texts, edits))
			}
		}
	}
}

func TestRenameRefuses(t *testing.T) {
	const variable = "data class A variables §x, y : A methods "
	for _, c := range [][3]string{
		{variable, "2x", "is not a name"},
		{variable, "", "is not a name"},
		{variable, "while", "reserved word"},
		{variable, "y", "taken by the variable y of A at"},
		{variable + "data class B extends A variables z : A methods", "z", "taken by the variable z of B"},
		{variable + "f(z : A) : A x", "z", "x would be hidden by the parameter z"},
		{"data class A variables y : A methods f(§x : A) : A y", "y", "would hide the variable y of A, which is used at"},
		{"system(n : Integer) instances a[§i : 2] : P channels", "n", "taken by the parameter n of the system"},
		{"data class §A variables methods", "Queue", "taken by the data class Queue"},
		{"process class §P" + noMembers + "cluster class C ports instances channels", "C", "taken by the cluster class C"},
		{"system instances §a : P b : P channels", "b", "taken by the instance b"},
		{"data class A variables methods §f : A nil", "deepCopy", "taken by the method deepCopy of Object"},
		{"process class P" + noMembers + "f()() g()() process class Q extends P" + noMembers + "g()() skip process class R extends P" + noMembers + "§h()() skip", "g", "taken by the method g of Q"},
		{"data class A variables q : §Queue methods", "Line", "data class Queue is built in"},
		{"data class A variables methods §printString : String nil", "show", "method printString of Object is built in"},
		{"data class A variables methods §+(a : A) : A nil", "plus", "is an operator"},
		{"data class A variables methods f : A §x", "y", "x is not declared"},
		{"§data class A variables methods", "B", "no name here"},
		{"data class A variables o : Object methods §f : A\no f data class B variables methods f : A nil", "g", "m.poosl:2:3 could be of the method in A or of that in B"},
		{"process class P ports p messages p!§m, p?n variables init methods", "n", "already passes the port p of P"},
		{"process class P ports p messages p!§m variables init methods process class Q ports q messages q?n variables init methods system instances a : P b : Q channels {a.p, b.q}", "n", "port q of Q"},
		{"process class P ports p messages p!§write variables init methods system ports log instances a : P channels {a.p, log}", "n", "port log of the system"},
		{`importlib "SocketProcess.poosl" process class P ports p messages p!§Send(String) variables init methods
			system instances a : P s : SocketProcess channels {a.p, s.Port}`, "Say", "a built-in library uses it at <library>/SocketProcess.poosl"},
		{variable + "f : A if ) x", "z", "a syntax error keeps x at"},
	} {
		d := drafted(t, c[0])
		edits, err := d.Rename(d.path, d.caret, c[1])
		if err == nil || edits != nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s\nrenamed to %q gives %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func edited(texts map[string]string, edits []syntax.Edit) map[string]string {
	texts = maps.Clone(texts)
	for _, edit := range slices.Backward(edits) {
		texts[edit.Path] = texts[edit.Path][:edit.Start] + edit.Text + texts[edit.Path][edit.End:]
	}
	return texts
}

func exampleTexts(t *testing.T, visit func(path string, texts map[string]string)) {
	paths, err := filepath.Glob("../library/examples/*.poosl")
	if err != nil || len(paths) == 0 {
		t.Fatal("no examples: ", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		path = filepath.Join(t.TempDir(), "m.poosl")
		visit(path, map[string]string{path: string(text)})
	}
}

// behaviour sums up a short run, without the names in it.
func behaviour(t *testing.T, model *engine.Model) string {
	report := runModel(t, model, engine.Options{Seed: 1, Steps: 2000})
	summary := fmt.Sprint(len(model.Problems()), report.Stop, report.Time)
	for _, result := range report.Results {
		summary += fmt.Sprint(" ", result.Samples, result.Value)
	}
	return summary
}

// legalKeywords are the new names that are the hardest to read back.
var legalKeywords = strings.Fields("class extends ports messages variables init methods instances channels")

func TestRenamingAnythingKeepsTheExamplesBehaviour(t *testing.T) {
	exampleTexts(t, func(path string, texts map[string]string) {
		model := inMemory(t, path, texts)
		want, source, done := behaviour(t, model), syntax.NewSource(path, texts[path]), make(map[int32]bool)
		for _, token := range syntax.Tokens(source) {
			old, place := source.Slice(token), source.At(token)
			isAnnotation := strings.HasSuffix(source.Text[:token.Start], "@")
			if done[token.Start] || isAnnotation || !syntax.IsName(old) || slices.Contains(legalKeywords, old) {
				continue
			}
			edits, err := model.Rename(path, int(token.Start), legalKeywords[len(done)%len(legalKeywords)])
			if old == "printString" && err != nil && strings.Contains(err.Error(), "is built in") {
				continue // a class's own overrides that of Object, and would stop being called
			} else if old == "Estimate" && err != nil && strings.Contains(err.Error(), "gives the monitor's result") {
				continue // the run reads it by that name
			} else if err != nil {
				if definition, ok := model.Definition(path, int(token.Start)); ok && definition.Path() == path || !ok && !strings.Contains(err.Error(), "could be") {
					t.Errorf("%s at %s: %v", old, place, err)
				}
				continue
			}
			for _, edit := range edits {
				done[edit.Start] = true
			}
			renamed := inMemory(t, path, edited(texts, edits))
			if renamed.HasErrors() {
				t.Fatalf("after renaming %s at %s: %v", old, place, renamed.Problems())
			}
			// An instance draws its random numbers from a stream that follows from its name.
			if isInstance(model, path, token) {
				if len(renamed.Problems()) != len(model.Problems()) {
					t.Errorf("after renaming %s at %s: %v", old, place, renamed.Problems())
				}
			} else if got := behaviour(t, renamed); got != want {
				t.Errorf("after renaming %s at %s the run gives %s, want %s", old, place, got, want)
			}
		}
		if len(done) < 50 {
			t.Errorf("only %d names were changed", len(done))
		}
	})
}

func isInstance(model *engine.Model, path string, name syntax.Span) bool {
	return slices.ContainsFunc(model.Outline(path), func(class engine.Symbol) bool {
		return slices.ContainsFunc(class.Children, func(s engine.Symbol) bool { return s.Kind == engine.InstanceSymbol && s.Place.Span == name })
	})
}

// While an example is typed from the top, each name that is declared by then is on offer after its first letter.
func TestCompleteWhileTypingTheExamples(t *testing.T) {
	exampleTexts(t, func(path string, texts map[string]string) {
		whole, source := inMemory(t, path, texts), syntax.NewSource(path, texts[path])
		for _, token := range syntax.Tokens(source) {
			name, caret := source.Slice(token), int(token.Start)+1
			definition, ok := whole.Definition(path, int(token.Start))
			if !ok || !syntax.IsName(name) || definition.Path() == path && definition.Start >= token.Start {
				continue
			}
			if before := source.Text[:token.Start]; strings.LastIndex(before, "\nmessages") > strings.LastIndex(before, "\nvariables") && strings.ContainsAny(before[len(before)-1:], "!?") {
				continue // the channels that tell it come later
			}
			_, list := inMemory(t, path, map[string]string{path: source.Text[:caret]}).Complete(path, caret)
			if !slices.ContainsFunc(list, func(c engine.Completion) bool { return c.Label == name }) {
				t.Errorf("%s is not offered at %s, only %v", name, source.At(token), list)
			}
		}
	})
}

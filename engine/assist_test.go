package engine_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
)

// A draft is a model for a test. In the texts that it was made from, § marks the caret and ° the start of a name.
type draft struct {
	*engine.Model
	path   string // of the file with the caret
	caret  int
	texts  map[string]string
	marked []string // file:offset of § and of each °, sorted
}

// drafted takes the text of the top file, m.poosl, and perhaps that of lib.poosl.
func drafted(t *testing.T, texts ...string) draft {
	t.Helper()
	dir, d := t.TempDir(), draft{texts: make(map[string]string)}
	for i, text := range texts {
		path := filepath.Join(dir, [...]string{"m.poosl", "lib.poosl"}[i])
		var plain strings.Builder
		for _, r := range text {
			switch r {
			case '§':
				d.path, d.caret = path, plain.Len()
				fallthrough
			case '°':
				d.marked = append(d.marked, fmt.Sprint(path, ":", plain.Len()))
			default:
				plain.WriteRune(r)
			}
		}
		d.texts[path] = plain.String()
		if err := os.WriteFile(path, []byte(plain.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	slices.Sort(d.marked)
	d.Model = inMemory(t, filepath.Join(dir, "m.poosl"), d.texts)
	return d
}

func inMemory(t *testing.T, path string, texts map[string]string) *engine.Model {
	t.Helper()
	model, err := engine.Load(path, engine.LoadOptions{Texts: texts})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestDefinition(t *testing.T) {
	for _, text := range []string{
		"data class °A variables methods data class B extends §A variables methods",
		"data class A variables x : A methods f(°x : A) : A return §x",
		"data class A variables °x : A methods data class B extends A variables methods f : A §x := nil",
		"data class A variables methods f : A nil data class B extends A variables b : B methods °f : A b §f",
		"data class A variables methods °f : A nil data class B extends A variables methods f : A self^§f",
		"data class A variables methods °+(o : A) : A self §+ o",
		"data class A variables methods f : B nil g : A self f §g data class B variables methods °g : A nil",
		"process class P(°n : Integer) ports messages variables init methods process class Q extends P ports messages variables init methods system instances q : Q(§n := 1) channels",
		"process class P ports messages variables init §m()() methods process class Q extends P ports messages variables init methods °m()() skip",
		"process class P ports p messages p?m, p!m(A), p!°m variables init methods f()() p!§m",
		"process class P ports p messages p!§m variables init methods process class Q ports q messages q?°m variables init methods system instances a : P b : Q channels {a.p, b.q}",
		"cluster class C ports °p instances channels system instances c : C channels {c.§p}",
		"system instances °c : C channels {§c.p}",
		"system instances c[i : 2] : C channels [°i : 2] {c[§i].p}",
		"process class P ports messages variables °x : A init methods f()() if ) ; §x := ",
	} {
		d := drafted(t, text)
		place, ok := d.Definition(d.path, d.caret)
		if !ok || int(place.Start) == d.caret || !slices.Contains(d.marked, fmt.Sprint(place.Path(), ":", place.Start)) {
			t.Errorf("%s\nleads to %v", text, place)
		}
	}
	d := drafted(t, "data class A variables methods f : A §unknown")
	for _, offset := range []int{-1, 0, d.caret, 1000} {
		if place, ok := d.Definition(d.path, offset); ok {
			t.Errorf("offset %d leads to %v", offset, place)
		}
	}
}

func TestHover(t *testing.T) {
	const method = "data class A variables q : Queue, s : String, o : Object methods f : A "
	for _, c := range [][3]string{
		{"// No.\n\n// One\n// two.\n@Doc\ndata class A extends Object variables a : §A methods", "data class A extends Object", "One\ntwo."},
		{"/**\n * Starred.\n */\nprocess class P(a, b : Real) ports messages variables init methods system instances §p : P channels", "p : P", "Starred."},
		{"data class A variables\n a : A, // Of a.\n b : A // Of b.\nmethods f : A §b", "b : A", "Of b."},
		{"data class A variables\n a : A, // Of a.\n b : A\nmethods f : A §b", "b : A", ""},
		{"// Of the class.\ndata class A variables §a : A methods", "a : A", ""},
		{"process class P ports p messages p!m(Real) variables init methods\n// Goes.\ngo(a : Real)(b : Real) §go(a)(b)", "go(a : Real)(b : Real)", "Goes."},
		{"process class P ports §p, q messages p!m(Real), q?n variables init methods", "port p\np!m(Real)", ""},
		{method + "q §size", "Queue size : Integer", "The capacity, or nil if it is unbounded. The number of elements is occupation."},
		{method + "q §resize(1)", "Queue resize(Capacity : Integer) : Queue", ""},
		{method + "s §tab", "String tab : String", "Appends a tab in place."},
		{method + "o §randomInt(2)", "RandomGenerator randomInt(Count : Integer) : Integer", "From 0 to Count - 1."},
		{method + "o §close", "close", "The class of the receiver is not known. This is a method of FileOut, FileIn, Socket."},
		{method + "nil §deepCopy : Object nil", "A deepCopy : Object", "A copy of everything that the receiver refers to, with the same sharing."},
	} {
		d := drafted(t, c[0])
		if doc, ok := d.Hover(d.path, d.caret); !ok || doc.Signature != c[1] || doc.Text != c[2] || int(doc.Span.Start) != d.caret {
			t.Errorf("%s\ngives %+v", c[0], doc)
		}
	}
}

func TestOutline(t *testing.T) {
	d := drafted(t, `§system instances s[i : 2] : P(n := i) channels
		process class P(n : Integer) ports p messages p!m(A) variables v : A init methods go(a : A)() | l : A | skip
		data class A extends Object variables methods f(a, b : A) : A if`)
	var lines []string
	for _, class := range d.Outline(d.path) {
		for _, s := range append([]engine.Symbol{class}, class.Children...) {
			lines = append(lines, fmt.Sprintf("%s|%s|%s|%d", s.Kind, s.Name, s.Detail, len(s.Children)))
		}
	}
	want := []string{
		"system|system||1", "instance|s|[i : 2] : P|0",
		"process class|P|(n : Integer)|5", "parameter|n|: Integer|0", "port|p||0", "message|p!m|(A)|0", "variable|v|: A|0", "method|go|(a : A)()|0",
		"data class|A|extends Object|1", "method|f|(a, b : A) : A|0",
	}
	if !slices.Equal(lines, want) {
		t.Errorf("got %q", lines)
	}
}

func TestComplete(t *testing.T) {
	const (
		data    = "data class Job variables born : Real methods age(now : Real) : Real return now - born\n"
		process = data + "process class P(rate, size : Real) ports in, out messages in?get(Job), out!put(Job), out!stop variables jobs : Queue\n"
		body    = process + "init run()() methods\n\trun()() | job : Job |\n\t\t"
		rest    = "\n\n\tother(a : Real)() skip\n"
		system  = body + "skip\nsystem\ninstances\n\ta : P(rate := 1, size := 2)\n\t"
	)
	// Each wants the first completions in order, as they are inserted. A final $ says that there are no more.
	for _, c := range [][2]string{
		{body + "§" + rest, "job|rate|size|jobs|in|out|run()()|other(|delay"},
		{body + "skip; o§" + rest, "out|other(|$"},
		{body + "delay (1 + §" + rest, "job|rate|size|jobs|currentTime|new("},
		{body + "delay R§", "rate|$"},
		{body + "job §" + rest, "age(|deepCopy"},
		{body + "job a§ge(1)" + rest, "age|assert|$"},
		{body + "if jobs add(job) occ§" + rest, "occupation|$"},
		{body + "if jobs empty§" + rest, "isEmpty|$"},
		{body + "if jobs isEmpty th§" + rest, "then|$"},
		{body + "jobs remove ag§" + rest, "age(|$"},
		{body + "sel skip or delay 1\n\t\t§" + rest, "les|or"},
		{body + "sel skip or skip\n\t\tl§" + rest, "les|$"},
		{body + "abort out!stop w§" + rest, "with|$"},
		{body + "switch size do §" + rest, "case|default|$"},
		{body + "out!§" + rest, "put(|stop|$"},
		{body + "sel in?§\n\t\tor skip" + rest, "get(|$"},
		{body + "in?get(§" + rest, "job|rate|size|jobs|$"},
		{body + "job := new(§" + rest, "Job|Object|String|Array"},
		{body + "job := new(Int§", "$"},
		{body + "skip\n\tnext(a : §", "Job|Boolean|Integer"},
		{body + "skip\npro§", "process class|$"},
		{body + "skip // jo§", "$"},
		{body + `job := "jo§`, "$"},
		{body + "delay 1§", "$"},
		{process + "init §\nmethods run()() skip", "run()()"},
		{process + "\t, more : J§\ninit methods", "Job|$"},
		{process + "§", "init|$"},
		{data + "\tolder : Real | a : Real |\n\t\t§", "a|born|self|return"},
		{data + "\tolder : Real\n\t\tself §\n\tnext : Real nil", "age(|older|next"},
		{data + "data class B extends §", "Job|Object"},
		{data + "data class B e§", "extends|$"},
		{data + "data §", "class|$"},
		{data + "process class Q ports p, q\nmessages §\nvariables init methods", "p|q"},
		{system + "b : §\nchannels", "P|$"},
		{system + "b : P(§\nchannels", "rate := |size := |$"},
		{system + "b : P(rate := 1, §)\nchannels", "size := |$"},
		{system + "b[i : 3] : P(rate := §", "i|new("},
		{system + "\nchannels\n\t{ §", "a|$"},
		{system + "\nchannels\n\t{ a.in, a.§\n\t{ a.out }", "in|out|$"},
		{system + "q : Q\nchannels {a.out, q.p}\nprocess class Q ports p messages p?stop, p?§\nvariables init methods", "put(Job)|$"},
		{system + "\nchannels\nprocess class Q extends §", "P|$"},
		{"§", "importlib|import|process class"},
		{`importlib "dis§`, `distributions.poosl"|$`},
		{`importlib "p§x.poosl" system`, `performance.poosl"`},
		{"importlib §", `"SocketProcess.poosl"|"distributions.poosl"`},
	} {
		d := drafted(t, c[0])
		_, list := d.Complete(d.path, d.caret)
		got := ""
		for _, completion := range list {
			got += completion.Insert + "|"
		}
		if !strings.HasPrefix(got+"$|", c[1]+"|") {
			t.Errorf("%s\ngives %.200s, want %s", strings.TrimPrefix(c[0], process), got, c[1])
		}
	}
}

func TestCompleteReplacesTheWholeWord(t *testing.T) {
	d := drafted(t, "data class A variables born : Real methods f : A return bo§xx + 1")
	if span, _ := d.Complete(d.path, d.caret); d.texts[d.path][span.Start:span.End] != "boxx" {
		t.Errorf("got %v", span)
	}
}

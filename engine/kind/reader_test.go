package kind

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine/syntax"
)

// A toy has one key for each way to read a value.
type toy struct {
	x     float64
	count int
	time  Distribution
	rates []float64
}

func (toy) Translate() (Translation, error)                   { return Translation{}, nil }
func (toy) Solve(context.Context, Request) (*Solution, error) { return &Solution{}, nil }

func readToy(r *Reader) Model {
	var m toy
	root, names := r.Root(), NewNames("node")
	if f := root.Get("x"); f.Present() {
		m.x = f.Number()
	}
	if f := root.Get("count"); f.Present() {
		m.count = f.Count(1)
	}
	if f := root.Get("time"); f.Present() {
		m.time = f.Time()
	}
	for _, node := range root.Get("nodes").List() {
		names.Declare(node.Get("name"))
	}
	for _, link := range root.Get("links").List() {
		names.Find(link.Get("to"))
		m.rates = append(m.rates, link.Get("probability").Probability())
	}
	return m
}

var toys = []Kind{{Name: "toy", Read: readToy}}

func loadToy(text string) *File {
	return Load(syntax.NewSource("m.toml", "kind = 'toy'\n"+text), toys, nil)
}

func TestArithmetic(t *testing.T) {
	for text, want := range map[string]float64{
		"1/3": 1.0 / 3, "1 - 1e-6": 0.999999, "2 + 3*4": 14, "(2+3) * 4": 20, "-2^2": -4, "2^-1": 0.5, "2^3^2": 512, "8/4/2": 1,
		"a*λ": 18, "sqrt(a + 1)": 2, "max(1, λ, 2) - min(a, 4)": 3, "ln(e^2)": 2, "ceil(.5) + floor(1.)": 2, "pi": math.Pi,
		"1 - 0.7 - 0.3": 0, "1 - 0.99 - 0.01": 0, "1 - 1 + 1e-20": 1e-20,
	} {
		f := loadToy(`parameters = { "λ" = "2*a", a = 3 }` + "\nx = " + Quote(text))
		if got := f.Model.(toy).x; f.HasErrors() || !near(got, want) {
			t.Errorf("%s is %v, want %v %s", text, got, want, listed(f.Problems))
		}
	}
}

func TestProblemsOfModels(t *testing.T) {
	for _, c := range [][2]string{
		{`x = "1 / (2 - 2)"`, "2:10: division by zero"},
		{`x = "\t\u0031 + sqrt(-1)"`, "2:17: sqrt(-1) is not a real number"},
		{"x = '''\r\n1 +\r\n 10^400'''", "4:2: 10^400 is infinite, or too large"},
		{`x = "0,5"`, "2:7: expected one of + - * / ^, but found a comma (decimals follow a point)"},
		{`x = ""`, "2:6: expected a number, a parameter or (, but found the end"},
		{`x = nan`, "2:5: x must be a finite number, not nan"},
		{`x = "exp(1)"`, "2:6: exp(…) is a distribution, which can only be the whole of a time; for the function write e^x"},
		{`x = "` + strings.Repeat("(", 1e5) + `"`, "2:70: the arithmetic is nested deeper than the limit of 64"},
		{"parameters.load = 1\nx = '2*laod'", "3:8: there is no parameter laod; did you mean load?"},
		{"parameters = { a = 'b', b = '1+c', c = 'a' }\nx = 'c'", "2:41: the parameter a depends on itself: a → b → c → a"},
		{"parameters = { a = 1 }", "2:16: warning: the parameter a is never used"},
		{`count = "5/2"`, "2:9: count must be a whole number, but 5/2 is 2.5"},
		{`count = "0.1*30"`, ""},
		{"count = 0\nx = [1]", "2:9: count must be at least 1, not 0\n3:5: x must be a number, or arithmetic in quotes, not a list"},
		{`time = "exp(1) + 1"`, "2:16: exp(…) must be the whole of a time: put the arithmetic inside its brackets"},
		{`time = "uniform(2, 1)"`, "2:9: write uniform(low, high), where low is at most high"},
		{`time = "erlnag(2, 1)"`, "2:9: there is no function erlnag; did you mean erlang?"},
		{`time = "hyperexp(0.5, 1, 0.4, 2)"`, "2:9: the probabilities of hyperexp add up to 0.9, not 1"},
		{"nodes = [{name = 'Idle'}, {name = 'Idle'}, 3]\n[[links]]\nto = 'Idel'\nprobabiliti = 1\n[[links]]\nprobability = 2\nx = 1",
			"2:35: the node Idle is already defined, on line 2\n2:44: this item of nodes must be a table such as { name = … }, not a number\n" +
				"4:6: there is no node Idel; did you mean Idle?\n5:1: unknown key probabiliti; did you mean probability?\n" +
				"6:1: this item of links needs the key to\n7:15: probability must be from 0 to 1, not 2\n" +
				"8:1: unknown key x in this table; a key of the whole model goes above the first [header]"},
		{"format = 2\nnovel = 1", "2:10: the file has format 2, and this version of Sojourn reads format 1: it needs a newer Sojourn"},
		{"format = 1\n[diagram.drawn]\nany = 1\n[[probe]]\n[[study]]\n[[requirement]]", ""},
	} {
		if got := listed(loadToy(c[0]).Problems); got != c[1] {
			t.Errorf("%.80s\ngives\n%s\nwant\n%s", c[0], got, c[1])
		}
	}
}

func TestFilesThatAreNoModel(t *testing.T) {
	for _, c := range [][3]string{
		{"queue.sojourn.toml", "format = 1", "studies of queue.poosl"},
		{"m.toml", "", "does not say its kind"},
		{"m.toml", "Kind = 'toy'", "did you mean kind?"},
		{"m.toml", "kind = 'Toy'", "did you mean toy?"},
		{"m.toml", "[parameters]\nkind = 'toy'", "move it above"},
	} {
		if f := Load(syntax.NewSource(c[0], c[1]), toys, nil); len(f.Problems) != 1 || !strings.Contains(listed(f.Problems), c[2]) {
			t.Errorf("%q gives %s", c[1], listed(f.Problems))
		}
	}
}

func TestSettingsReachWhatDependsOnThem(t *testing.T) {
	f := loadToy("parameters = { a = 1, b = '2*a' }\nx = 'b'")
	if got := f.With(map[string]string{"a": "1/4"}).Model.(toy).x; got != 0.5 || f.Model.(toy).x != 2 {
		t.Errorf("x is %v", got)
	}
	if got := listed(f.With(map[string]string{"a": "b"}).Problems); !strings.Contains(got, "a → b → a") {
		t.Errorf("a cycle gives %q", got)
	}
	if f.CheckSetting("a", "2*b") != nil || f.CheckSetting("a", "two") == nil || f.CheckSetting("c", "1") == nil {
		t.Error("a setting is misjudged")
	}
}

func TestBehaviourIgnoresAllButTheModel(t *testing.T) {
	base := loadToy("nodes = [{ name = 'A' }]").Behaviour()
	if same := loadToy("format = 1 # new\n[[nodes]]\nname = \"A\"\n[diagram.drawn]\nx = 3").Behaviour(); same != base {
		t.Errorf("%q differs from %q", same, base)
	}
	if loadToy("nodes = [{ name = 'B' }]").Behaviour() == base {
		t.Error("another model has the same behaviour")
	}
}

func TestMoments(t *testing.T) {
	for text, want := range map[string][3]float64{
		"2": {2, 4, 8}, "constant(2)": {2, 4, 8}, "exp(0.5)": {0.5, 0.5, 0.75}, "exp(0)": {}, " uniform (0, 2*3)": {3, 12, 54},
		"erlang(2, 2)": {2, 6, 24}, "hyperexp(0.25, 1, 2)": {1.75, 6.5, 37.5}, "hyperexp(0.25, 1, 0.75, 2)": {1.75, 6.5, 37.5},
	} {
		d := loadToy("time = " + Quote(text)).Model.(toy).time
		again := loadToy("time = " + Quote(d.String())).Model.(toy).time
		for i, moment := range want {
			if !near(d.Moment(i+1), moment) || !near(again.Moment(i+1), moment) || !near(d.Mean, want[0]) {
				t.Errorf("moment %d of %s is %v, want %v", i+1, text, d.Moment(i+1), moment)
			}
		}
	}
}

func TestMentions(t *testing.T) {
	if got := Mentions("exp (1e3*a) + é2"); !slices.Equal(got, []Mention{{"a", 9, 10}, {"é2", 14, 17}}) {
		t.Error(got)
	}
}

func TestIdentifiersAreValidAndDistinct(t *testing.T) {
	var ids Identifiers
	ids.Reserve("Up")
	for _, c := range [][2]string{{"Up", "Up_2"}, {"Up_2", "Up_2_2"}, {"if", "if_"}, {"if", "if_2"}, {"Café au-lait", "Cafe_au_lait"}, {"1", "N1"}, {"Queue", "Queue_"}} {
		if got := ids.New(c[0]); got != c[1] {
			t.Errorf("%s becomes %s, want %s", c[0], got, c[1])
		}
	}
	seen := make(map[string]bool)
	rapid.Check(t, func(t *rapid.T) {
		id := ids.New(rapid.String().Draw(t, "name"))
		if seen[id] || !syntax.IsName(id) {
			t.Fatal(id)
		}
		seen[id] = true
	})
}

func TestRealLiteralsAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64().Draw(t, "x")
		if c, ok := syntax.ParseConstant(RealLiteral(x)); !ok || c.Kind != syntax.RealConstant || c.Number != x {
			t.Fatalf("%v is written %s", x, RealLiteral(x))
		}
	})
}

func largeToy(entries int, link string) string {
	var b strings.Builder
	for _, part := range [][2]string{{"nodes", "{ name = 'S%d' },\n"}, {"links", link}} {
		b.WriteString(part[0] + " = [")
		for i := range entries {
			fmt.Fprintf(&b, part[1], i)
		}
		b.WriteString("]\n")
	}
	return b.String()
}

func TestProblemsAreBounded(t *testing.T) {
	for _, link := range []string{"{ to = 'T%d' },", "{ to = S%d },\n", "{ to = 'S%d' } "} {
		if f := loadToy(largeToy(2000, link)); len(f.Problems) != maxProblems+1 {
			t.Errorf("%s gives %d problems", link, len(f.Problems))
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, entries := range []int{10_000, 100_000} {
		text := largeToy(entries, "{ to = 'S%d', probability = '1/3' },\n")
		b.Run(fmt.Sprint(entries), func(b *testing.B) {
			for b.Loop() {
				if f := loadToy(text); f.HasErrors() {
					b.Fatal(f.Problems[0])
				}
			}
		})
	}
}

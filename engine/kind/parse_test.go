package kind

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/BurntSushi/toml"
	"pgregory.net/rapid"

	"sojourn/engine/syntax"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "9"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	m.Run()
}

func parse(text string) (*Table, []syntax.Problem) { return Parse(syntax.NewSource("m.toml", text)) }

func listed(problems []syntax.Problem) string {
	var lines []string
	for _, p := range problems {
		lines = append(lines, strings.TrimPrefix(p.Error(), "m.toml:"))
	}
	return strings.Join(lines, "\n")
}

// flatten lists every value of a tree by its path.
func flatten(into map[string]string, path string, node *Node) {
	switch into[path] = node.Type.String(); node.Type {
	case Tabular:
		for _, e := range node.Table.Entries {
			flatten(into, path+"."+Quote(e.Key), e.Value)
		}
	case Array:
		for i, item := range node.Items {
			flatten(into, fmt.Sprint(path, ".", i), item)
		}
	case String:
		into[path] = Quote(node.Text)
	case Integer, Float, Boolean:
		into[path] = fmt.Sprint(uint8(node.Type), node.Number)
	}
}

// decoded makes a tree of what BurntSushi's decoder gives.
func decoded(value any) *Node {
	switch v := value.(type) {
	case map[string]any:
		node := &Node{Type: Tabular, Table: &Table{}}
		for key, inner := range v {
			node.Table.add(&Entry{Key: key, Value: decoded(inner)})
		}
		return node
	case string:
		return &Node{Type: String, Text: v}
	case int64:
		return &Node{Type: Integer, Number: float64(v)}
	case float64:
		return &Node{Type: Float, Number: v}
	case bool:
		return &Node{Type: Boolean, Number: map[bool]float64{true: 1}[v]}
	case time.Time:
		return &Node{Type: DateTime}
	}
	node := &Node{Type: Array}
	for list, i := reflect.ValueOf(value), 0; i < list.Len(); i++ {
		node.Items = append(node.Items, decoded(list.Index(i).Interface()))
	}
	return node
}

var someScalars = []string{
	"0", "-17", "+1_000", "0xfF", "0o17", "0b1_0", "1.5", "-1e-06", "6.02E+2_3", "inf", "-inf", "nan", "true", "false",
	`""`, `"a # b"`, `"\t\"\\\u00e9\U0001F600"`, `'c:\n'`, `''`, `"é]"`, "\"\"\"\nx\\\n   y\n\"z\"\"\"\"", "'''\na''b\n'''",
	"1979-05-27", "1979-05-27 07:32:00Z", "07:32:00.5",
}

// someTOML draws a valid file, in which no two keys are the same unless they name a table.
func someTOML(t *rapid.T) string {
	keys := 0
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "piece") }
	key := func() string { keys++; return fmt.Sprintf(pick("k%d", "%d", `"a.b %d"`, `'é%d'`, "x-%d_"), keys) }
	gap := func() string { return pick("", " ", "\n", " # ] \"\n\t") }
	var value func(depth int) string
	pair := func(depth int) string {
		return pick("", "", "d.", `d . "e".`) + key() + pick("=", " = ") + value(depth)
	}
	value = func(depth int) string {
		var parts []string
		switch size := rapid.IntRange(0, 3).Draw(t, "size"); rapid.IntRange(0, depth).Draw(t, "form") {
		case 1:
			for range size {
				parts = append(parts, gap()+value(depth-1)+gap()+",")
			}
			return "[" + strings.TrimSuffix(strings.Join(parts, ""), pick("", ",")) + gap() + "]"
		case 2:
			for range size {
				parts = append(parts, pair(depth-1))
			}
			return "{" + strings.Join(parts, ", ") + " }"
		}
		return pick(someScalars...)
	}
	var b strings.Builder
	for range rapid.IntRange(0, 20).Draw(t, "lines") {
		switch rapid.IntRange(0, 5).Draw(t, "line") {
		case 0:
			b.WriteString("[ " + pick("", "t.", "t.u.") + key() + "]")
		case 1:
			b.WriteString(pick("[[list]]", "[[list]]\n[[list.inner]]", "[[list]]\n[list.one]"))
		default:
			b.WriteString(pair(3))
		}
		b.WriteString(pick("\n", " # c\n", "\n\n  "))
	}
	return b.String()
}

func valuesOf(root *Table) map[string]string {
	values := make(map[string]string)
	flatten(values, "", &Node{Type: Tabular, Table: root})
	return values
}

func TestParseAgreesWithBurntSushi(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := someTOML(t)
		var theirs map[string]any
		if _, err := toml.Decode(text, &theirs); err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		for _, end := range []string{"\n", "\r\n", "\r"} {
			text := strings.ReplaceAll(text, "\n", end)
			root, problems := parse(text)
			if got, want := valuesOf(root), valuesOf(decoded(theirs).Table); len(problems) > 0 || !reflect.DeepEqual(got, want) {
				t.Fatalf("%s\ngives %v\n%s\nwant  %v", text, got, listed(problems), want)
			}
		}
	})
}

func TestDamagedFilesGiveProblemsWithinThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := someTOML(t)
		for range 20 {
			at := rapid.IntRange(0, len(text)).Draw(t, "at")
			rest := text[min(len(text), at+rapid.SampledFrom([]int{0, 1, 3, 1000}).Draw(t, "cut")):]
			damaged := text[:at] + rapid.SampledFrom([]string{"", "[", "]", "{", "}", `"`, `\`, ",", "=", "\n", "\x00"}).Draw(t, "put") + rest
			_, problems := parse(damaged)
			for _, p := range problems {
				if p.Place.Start > p.Place.End || int(p.Place.End) > len(damaged) || p.Detail() == "" {
					t.Fatalf("%q: %v is at %v", damaged, p.Message, p.Place.Span)
				}
			}
		}
	})
}

func TestSpans(t *testing.T) {
	const text = "a.'b' = [1, { c = \"x\" }] # one\n[[t]] # two\nk = 2\n\n[[t]]\n"
	root, _ := parse(text)
	b, list := root.Get("a").Table.Entry("b"), root.Entry("t")
	inline, first := b.Value.Items[1].Table, list.Value.Items[0].Table
	for want, span := range map[string]syntax.Span{
		`a.'b' = [1, { c = "x" }]`: b.Span, "'b'": b.KeySpan, `[1, { c = "x" }]`: b.Value.Span, `{ c = "x" }`: inline.Span,
		`c = "x"`: inline.Entries[0].Span, `"x"`: inline.Get("c").Span, "# one": root.Comments[0], "# two": root.Comments[1],
		"[[t]] # two\nk = 2": first.Span, "[[t]]": first.Header, "t": list.Mentions[0],
	} {
		if got := text[span.Start:span.End]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"a = 1/3\nb = .5\nc = True\nd = Up", "1:5: 1/3 is not a value: names and arithmetic go in quotes, as in \"1/3\"\n" +
			"2:5: .5 is not a value: write the number as 0.5\n3:5: True is not a value: write true\n" +
			"4:5: Up is not a value: names and arithmetic go in quotes, as in \"Up\""},
		{"a = [\n {x = 1 y = 2},\n {x = 1}\n {x = \"},\n]\nb = 1", "2:9: expected a comma or }, but found y\n" +
			"3:9: expected a comma or ] after this item of the list\n4:7: this string has no closing \""},
		{"a = [\n 1,\nb = [2,\n[[t]]", "1:5: this list has no closing ]\n3:5: this list has no closing ]"},
		{"a = [1, }]\nb = 1", "1:9: expected a value, but found }"},
		{"a = 1\na = 2\n[a]\n[t]\n[t]\n[[t]]", "2:1: a is already defined, on line 1\n3:2: a is already defined, on line 1\n" +
			"5:2: t is already defined, on line 4\n6:3: t is already defined, on line 4"},
		{"a = {}\na.b = 1", "2:1: a is already defined, on line 1"},
		{"a = 0,5", "1:6: expected the end of the line, but found ,"},
		{"a = “x”", "1:5: expected a value, but found a curly quote (“): replace it with a plain \""},
		{`a = "c:\d"`, `1:8: this is no escape: write \\ for a backslash`},
		{"a = 1e999", "1:5: the number 1e999 is too large"},
		{"a = " + strings.Repeat("[", 1e6), "1:69: lists and tables are nested deeper than the limit of 64"},
	} {
		if _, problems := parse(c[0]); listed(problems) != c[1] {
			t.Errorf("%.80s\ngives\n%s\nwant\n%s", c[0], listed(problems), c[1])
		}
	}
}

func TestQuoteAndKeyReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.String().Draw(t, "text")
		if root, problems := parse(Key(text) + " = " + Quote(text)); len(problems) > 0 || root.Get(text).Text != text {
			t.Fatal(listed(problems))
		}
	})
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-12*math.Abs(want) }

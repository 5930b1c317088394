package text

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "4"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// marked reads a text in which ‸ is the caret, or two of them are the selection.
func marked(s string) (*Buffer, Range) {
	start := strings.Index(s, "‸")
	s = strings.Replace(s, "‸", "", 1)
	return New(strings.Replace(s, "‸", "", 1)), Range{start, max(start, strings.Index(s, "‸"))}
}

func withCaret(s string, at int) string { return s[:at] + "‸" + s[at:] }

func applied(s string, edits ...Edit) string {
	for _, e := range slices.Backward(edits) {
		s = s[:e.Start] + e.Text + s[e.End:]
	}
	return s
}

func TestLines(t *testing.T) {
	for text, want := range map[string][]string{
		"":              {""},
		"a\n":           {"a", ""},
		"a\r\nb\rc\n\n": {"a", "b", "c", "", ""},
		"\n\r":          {"", "", ""},
	} {
		b := New(text)
		var got []string
		for n := range b.Lines() {
			got = append(got, b.Slice(b.Line(n)))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q has lines %q, want %q", text, got, want)
		}
	}
}

func TestColumns(t *testing.T) {
	for text, want := range map[string]int{"\t‸x": 4, "ab\t‸x": 4, "abcd\t‸": 8, "é€‸x": 2, "日本‸x": 4, "abc\r\n \té‸": 5} {
		b, at := marked(text)
		if got := b.Column(at.Start); got != want {
			t.Errorf("%q: column %d, want %d", text, got, want)
		}
		if got := b.Offset(b.LineAt(at.Start), float32(want)-0.4); got != at.Start {
			t.Errorf("%q: offset %d, want %d", text, got, at.Start)
		}
	}
}

func TestMotions(t *testing.T) {
	for _, c := range []struct {
		motion   func(*Buffer, int) int
		from, to string
	}{
		{(*Buffer).Left, "a\r\n‸b", "a‸\r\nb"},
		{(*Buffer).Left, "€‸", "‸€"},
		{(*Buffer).Left, "‸a", "‸a"},
		{(*Buffer).Right, "‸\r\nb", "\r\n‸b"},
		{(*Buffer).Right, "a‸", "a‸"},
		{(*Buffer).WordLeft, "x := été_2  ‸y", "x := ‸été_2  y"},
		{(*Buffer).WordLeft, "x := ‸y", "x ‸:= y"},
		{(*Buffer).WordLeft, "x\n\t‸y", "x\n‸\ty"},
		{(*Buffer).WordRight, "a‸ size(1)", "a size‸(1)"},
		{(*Buffer).WordRight, "a‸\r\nb", "a\r\n‸b"},
		{(*Buffer).Home, "\t a‸b", "\t ‸ab"},
		{(*Buffer).Home, "\t ‸ab", "‸\t ab"},
		{(*Buffer).End, "‸ab\r\n", "ab‸\r\n"},
		{(*Buffer).Backspace, "    a\n        ‸b", "    a\n    ‸    b"},
		{(*Buffer).Backspace, "    a  ‸b", "    a ‸ b"},
	} {
		b, at := marked(c.from)
		if got := withCaret(b.Text(), c.motion(b, at.Start)); got != c.to {
			t.Errorf("from %q to %q, want %q", c.from, got, c.to)
		}
	}
}

func TestTokens(t *testing.T) {
	letters := [KindCount]string{Keyword: "k", Class: "c", Constant: "n", String: "s", Comment: "/", Annotation: "a", Message: "m"}
	for text, want := range map[string]string{
		"process class A extends B":          "k<process> k<class> c<A> k<extends> c<B>",
		"a /* b /* c\n*/ if */ nil // */ fi": "/</* b /* c> /<*/ if */> n<nil> /<// */ fi>",
		"/*/ if\nfi":                         "/</*/ if> /<fi>",
		"// /*\nif":                          "/<// /*> k<if>",
		`"/* \" if" 'x'` + "\ndo":            `s<"/* \" if"> s<'x'> k<do>`,
		`import "lib\" nil`:                  `k<import> s<"lib\"> n<nil>`,
		"2.5e-3-0x1E+.5 ${N}":                "n<2.5e-3> n<0x1E> n<.5> n<${N}>",
		"init init()()":                      "k<init>",
		"ports := class; variables x : Real": "k<variables> c<Real>",
		"Out!job(new(Job)); In?job; a != b":  "m<job> k<new> c<Job> m<job>",
		"if !done then":                      "k<if> k<then>",
		"@Test é":                            "a<@Test>",
	} {
		b := New(text)
		var got []string
		for n := range b.Lines() {
			for _, token := range b.Tokens(n) {
				if letter := letters[token.Kind]; letter != "" {
					got = append(got, fmt.Sprintf("%s<%s>", letter, b.Slice(token.Range)))
				}
			}
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestPair(t *testing.T) {
	for from, want := range map[string]string{
		"‸(a (b) \")\" /* ) */)":       "(a (b) \")\" /* ) */‸)",
		"if a then\nif b then fi\nf‸i": "‸if a then\nif b then fi\nfi",
		"while a do‸ do od od":         "while a do do od ‸od",
		"‸sel a or b les":              "sel a or b ‸les",
		"par par a rap ‸and b rap":     "‸par par a rap and b rap",
		"‸if a process class B fi":     "",
		"// ‸( )":                      "",
	} {
		b, at := marked(from)
		got := ""
		if _, partner, ok := b.Pair(at.Start); ok {
			got = withCaret(b.Text(), partner.Start)
		}
		if got != want {
			t.Errorf("%q: partner %q, want %q", from, got, want)
		}
	}
}

func TestBreak(t *testing.T) {
	for from, want := range map[string]string{
		"\ta; ‸ b":                     "\ta;\n\t‸b",
		"\tif a then // why‸":          "\tif a then // why\n\t\t‸",
		"\tif a then b fi;‸":           "\tif a then b fi;\n\t‸",
		"  a;\n  while a do‸":          "  a;\n  while a do\n    ‸",
		"\tIn?m {‸}":                   "\tIn?m {\n\t\t‸\n\t}",
		"a\n\t\t‸":                     "a\n\n\t\t‸",
		"\t‸a":                         "\n\t‸a",
		"if a then\n\tb\n\telse‸":      "if a then\n\tb\nelse\n\t‸",
		"methods\n\t@Test\n\tf : Nil‸": "methods\n\t@Test\n\tf : Nil\n\t\t‸",
		"ports‸":                       "ports\n\t‸",
		"methods\n\trun()()‸":          "methods\n\trun()()\n\t\t‸",
		"\t\tskip\n\n\tsize : Real‸":   "\t\tskip\n\n\tsize : Real\n\t\t‸",
		"\t\tskip;\n\t\trun()()‸":      "\t\tskip;\n\t\trun()()\n\t\t‸",
		"\t\t\tb\n\t\tx := f(1)‸":      "\t\t\tb\n\t\tx := f(1)\n\t\t‸",
		"\t// what to do‸":             "\t// what to do\n\t‸",
		"\tone‸ and\n\tthe other‸two":  "\tone\n\t‸two",
	} {
		b, at := marked(from)
		edit, back := b.Break(at)
		if got := withCaret(applied(b.Text(), edit), edit.Start+len(edit.Text)-back); got != want {
			t.Errorf("%q became %q, want %q", from, got, want)
		}
	}
}

func TestLineEdits(t *testing.T) {
	typing := func(s string) func(*Buffer, Range) []Edit {
		return func(b *Buffer, r Range) []Edit { return []Edit{b.Type(r, s)} }
	}
	up := func(b *Buffer, r Range) []Edit {
		edit, _, _ := b.SwapLines(r, -1)
		return []Edit{edit}
	}
	for _, c := range []struct {
		edits      func(*Buffer, Range) []Edit
		from, want string
	}{
		{(*Buffer).Indent, "‸a\n\nb\n‸c", "\ta\n\n\tb\nc"},
		{(*Buffer).Outdent, "\t\t‸a\n  b\n\tc\nd‸", "\ta\nb\nc\nd"},
		{(*Buffer).ToggleComment, "\t‸a\n\n\t\t// b‸", "\t// a\n\n\t// \t// b"},
		{(*Buffer).ToggleComment, "\t// ‸a\n\n//b‸", "\ta\n\nb"},
		{typing(";"), "\tif a then\n\t\tb\n\t\tfi‸", "\tif a then\n\t\tb\n\tfi;"},
		{typing(" "), "sel\n\ta\n\tor‸", "sel\n\ta\nor "},
		{typing("}"), "{\n\t{a}\n\t‸", "{\n\t{a}\n}"},
		{typing("i"), "if a then\n\tf‸", "if a then\n\tfi"},
		{typing(";"), "if a then /*\n\tfi‸", "if a then /*\n\tfi;"},
		{up, "a\n‸b\nc‸", "b\nc\na"},
	} {
		b, at := marked(c.from)
		if got := applied(b.Text(), c.edits(b, at)...); got != c.want {
			t.Errorf("%q became %q, want %q", c.from, got, c.want)
		}
	}
}

func TestRespaceTouchesOnlyTheGaps(t *testing.T) {
	got := Respace("a:=b\r\n  c d\r\n", "a := b\n\tc, d\n")
	want := []Edit{{Range{1, 1}, " "}, {Range{3, 3}, " "}, {Range{4, 8}, "\n\t"}, {Range{9, 9}, ","}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func pieces(from ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(from), 0, 12), func(parts []string) string { return strings.Join(parts, "") })
}

func TestRespaceReachesAnyText(t *testing.T) {
	texts := pieces("a", "é", "è", " ", "\t", "\n", ",")
	rapid.Check(t, func(t *rapid.T) {
		old, want := texts.Draw(t, "old"), texts.Draw(t, "new")
		if got := applied(old, Respace(old, want)...); got != want {
			t.Fatalf("got %q", got)
		}
	})
}

func TestUpdatingEqualsReadingAfresh(t *testing.T) {
	texts := pieces("a", "A", "é", " ", "\t", "\r", "\n", "\r\n", "/*", "*/", "//", "\"", "*")
	rapid.Check(t, func(t *rapid.T) {
		b := New(texts.Draw(t, "text"))
		search := b.Search("a", false)
		for range 20 {
			old := b.Text()
			start := rapid.IntRange(0, len(old)).Draw(t, "start")
			end := b.Snap(rapid.IntRange(start, len(old)).Draw(t, "end"))
			text := old[:b.Snap(start)] + texts.Draw(t, "insert") + old[end:]
			search.Update(b, b.Update(text, b.Snap(start), len(old)-end), len(text)-len(old))
			fresh := New(text)
			if b.Lines() != fresh.Lines() || b.Widest() != fresh.Widest() || !slices.Equal(search.Matches, fresh.Search("a", false).Matches) {
				t.Fatalf("%q: %d lines, %d wide, matches %v", text, b.Lines(), b.Widest(), search.Matches)
			}
			for n := range rapid.IntRange(0, b.Lines()).Draw(t, "lines shown") {
				if b.Line(n) != fresh.Line(n) || !slices.Equal(b.Tokens(n), fresh.Tokens(n)) {
					t.Fatalf("%q: line %d is %v with %v", text, n, b.Line(n), b.Tokens(n))
				}
			}
		}
	})
}

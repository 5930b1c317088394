package tomledit

import (
	"strings"
	"testing"
)

func parsed(t testing.TB, text string) *File {
	t.Helper()
	f, err := Parse(text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return f
}

func path(dotted string) Path { return strings.Split(dotted, ".") }

func TestEditsKeepTheStyleOfTheFile(t *testing.T) {
	add := func(f *File) { f.Add(path("s"), Pair{"n", String("B")}) }
	set := func(key string) func(*File) { return func(f *File) { f.Set(path(key), Number("2")) } }
	remove := func(key string) func(*File) { return func(f *File) { f.Remove(path(key)) } }
	adopt := func(text string) func(*File) { return func(f *File) { f.Adopt("probe", parsed(t, text)) } }
	for _, c := range []struct {
		name, before string
		edit         func(*File)
		after        string
	}{
		{"add a line", "s = [\n\t{n=1}, # one\n]\n", add, "s = [\n\t{n=1}, # one\n\t{ n = \"B\" },\n]\n"},
		{"add without a last comma", "s = [\n  {n=1} # one\n]", add, "s = [\n  {n=1}, # one\n  { n = \"B\" }\n]"},
		{"add on one line", "s = [{n=1}]", add, `s = [{n=1}, { n = "B" }]`},
		{"add to an empty list", "s = []\n", add, "s = [\n  { n = \"B\" },\n]\n"},
		{"add a list", "k = 1\n", add, "k = 1\n\ns = [\n  { n = \"B\" },\n]\n"},
		{"add a table", "[[s]]\nn = 1 # one\n\n[[t]]\n", add, "[[s]]\nn = 1 # one\n\n[[s]]\nn = \"B\"\n\n[[t]]\n"},
		{"add a list among tables", "[[t]]\n\n[[probe]]\n", add, "[[t]]\n\n[[s]]\nn = \"B\"\n\n[[probe]]\n"},
		{"set", "a   = 1 # one\n", set("a"), "a   = 2 # one\n"},
		{"set above the lists", "k = 1\n\ns = []\n", set("a"), "k = 1\na = 2\n\ns = []\n"},
		{"set within", "s = [{ n = 1 }]", set("s.0.r.up"), "s = [{ n = 1, r = { up = 2 } }]"},
		{"set a dotted key", "r.a = 1\n", set("r.b"), "r.a = 1\nr.b = 2\n"},
		{"remove a line", "s = [\n  1,\n  2,\n]\n", remove("s.0"), "s = [\n  2,\n]\n"},
		{"remove beside a comment", "s = [\n  1, # one\n  2,\n]\n", remove("s.0"), "s = [\n  # one\n  2,\n]\n"},
		{"remove the last pair", "t = { a = 1, b = 2 }", remove("t.b"), "t = { a = 1 }"},
		{"remove the only pair", "t = { a = 1 }", remove("t.a"), "t = {}"},
		{"remove a table", "k = 1\n\n[[s]]\nn = 1\n\n[[s]]\nn = 2\n", remove("s.0"), "k = 1\n\n[[s]]\nn = 2\n"},
		{"rename", "i = 'A' # A\ns = [{ n = \"A\", o = \"A\", r = { A = 1 } }]", func(f *File) { f.Rename(f.Match("i", "s.*.n", "s.*.r.#"), "A", "B c") },
			"i = 'B c' # A\ns = [{ n = \"B c\", o = \"A\", r = { \"B c\" = 1 } }]"},
		{"rename in arithmetic", `s = ["e1*e12 + 2e1/e1", 3]`, func(f *File) { f.RenameInArithmetic(f.Match("s.*"), "e1", "mu") }, `s = ["mu*e12 + 2e1/mu", 3]`},
		{"adopt one fewer", "[[probe]]\nn = 1\n\n[[probe]]\nn='x' # mine\n", adopt("[[probe]]\nn = \"x\"\n"), "\n[[probe]]\nn='x' # mine\n"},
		{"adopt one more", "[[probe]]\nn=1 # mine\n", adopt("[[probe]]\nn = 1\n[[probe]]\nn = 2\n"), "[[probe]]\nn=1 # mine\n\n[[probe]]\nn = 2\n"},
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			if lineEnd != "\n" && !strings.Contains(c.before, "\n") {
				continue
			}
			f := parsed(t, strings.ReplaceAll(c.before, "\n", lineEnd))
			if c.edit(f); f.Err() != nil || f.Text() != strings.ReplaceAll(c.after, "\n", lineEnd) {
				t.Errorf("%s: got %q, %v; want %q", c.name, f.Text(), f.Err(), c.after)
			}
		}
	}
}

func TestAFailureSticksAndChangesNothing(t *testing.T) {
	const text = "a = 1\nb = 2\n"
	for name, edit := range map[string]func(*File){
		"a key twice":      func(f *File) { f.RenameKey(path("a"), "b") },
		"a key in a value": func(f *File) { f.Set(path("a.x"), "1") },
		"no list":          func(f *File) { f.Add(path("a")) },
	} {
		f := parsed(t, text)
		edit(f)
		f.Set(path("c.d"), "3")
		if f.Append(path("e"), "3"); f.Err() == nil || f.Text() != text {
			t.Errorf("%s: got %q, %v", name, f.Text(), f.Err())
		}
	}
}

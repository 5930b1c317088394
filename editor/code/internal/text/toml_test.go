package text

import (
	"slices"
	"testing"
)

func TestTOMLTokens(t *testing.T) {
	b := NewTOML("[[a.b]] # /* c\nk = [\n  [-1.5e3, 'x\\', { n = true }],\n]\ns = \"\"\"\n# no\n\"\"\" # yes\n")
	const p = Punctuation
	for line, want := range [][]Kind{
		{p, p, Keyword, p, p, Comment}, {Keyword, p, p}, {p, Constant, p, String, p, p, Class, p, Constant, p, p, p}, {p},
		{Keyword, p, String}, {String}, {String, Comment},
	} {
		var got []Kind
		for _, token := range b.Tokens(line) {
			got = append(got, token.Kind)
		}
		if !slices.Equal(got, want) {
			t.Errorf("line %d has %v, want %v", line, got, want)
		}
	}
}

func TestTOMLComments(t *testing.T) {
	for text, want := range map[string]Edit{"a = 1": {Text: "# "}, "# a": {Range: Range{0, 2}}, "#a": {Range: Range{0, 1}}} {
		if got := NewTOML(text).ToggleComment(Range{}); len(got) != 1 || got[0] != want {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

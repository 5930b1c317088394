package check

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// survives checks what holds for any text: every problem can be shown, the answer is repeatable,
// and a model without errors is whole.
func survives(t interface{ Fatalf(string, ...any) }, text string) {
	set := fromText(text)
	problems := allProblemsOf(set)
	for _, problem := range problems {
		if place := problem.Place; place.Start > place.End || place.Source != nil && int(place.End) > len(place.Source.Text) || problem.Detail() == "" {
			t.Fatalf("%q has a bad span %v", problem.Message, place.Span)
		}
	}
	if again := allProblemsOf(set); !slices.Equal(problems, again) {
		t.Fatalf("first %v, then %v", problems, again)
	}
	if len(set.Problems) == 0 && hasBadExpr(set.Top) {
		t.Fatalf("a part could not be read, but there is no syntax error")
	}
}

func hasBadExpr(f *load.File) (found bool) {
	visit := func(n syntax.Node) bool {
		_, bad := n.(*syntax.BadExpr)
		found = found || bad
		return true
	}
	for _, class := range f.Data {
		for _, method := range class.Methods {
			syntax.Walk(method.Body, visit)
		}
	}
	for _, class := range f.Processes {
		for _, method := range class.Methods {
			syntax.Walk(method.Body, visit)
		}
	}
	return found
}

var (
	comment    = regexp.MustCompile(`//.*`)
	wholeToken = regexp.MustCompile(`"[^"\n]*"|'.'|\$\{\w+\}|\d+\.\d+f?|\w+|[:!<>=]=+|\S`)
	word       = regexp.MustCompile(`\s*(` + wholeToken.String() + `)`)
)

func seedModels(t testing.TB) (texts []string) {
	for _, p := range readScripts(t, "*") {
		texts = append(texts, strings.TrimSpace(comment.ReplaceAllString(p.text, "")))
	}
	return texts
}

func TestMutatedModelsSurvive(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "2000", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			if err := f.Value.Set(value); err != nil {
				t.Fatal(err)
			}
		}
	}
	var models [][]string
	for _, text := range seedModels(t) {
		models = append(models, word.FindAllString(text, -1))
	}
	vocabulary := slices.Concat(models...)
	rapid.Check(t, func(t *rapid.T) {
		words := slices.Clone(rapid.SampledFrom(models).Draw(t, "model"))
		for range rapid.IntRange(1, 4).Draw(t, "edits") {
			from := rapid.IntRange(0, len(words)).Draw(t, "from")
			to := min(len(words), from+rapid.SampledFrom([]int{0, 1, 1, 1, 2, 10, 1000}).Draw(t, "length"))
			words = slices.Replace(words, from, to, rapid.SliceOfN(rapid.SampledFrom(vocabulary), 0, 2).Draw(t, "new words")...)
		}
		survives(t, strings.Join(words, ""))
	})
}

// The recovery from errors looks at lines and indentation, which must never change how a correct model is read.
func TestLayoutMeansNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	gaps := []string{" ", " ", "\n", "\n\t", "\r\n\t\t", "\r  ", " /* c */ ", " // c\n"}
	messages := func(text string) (all []string) {
		for _, problem := range allProblemsOf(fromText(text)) {
			all = append(all, problem.Message)
		}
		return all
	}
	for _, p := range append(readScripts(t, "warnings"), program{"station", numbered(2, station)}) {
		text := comment.ReplaceAllString(p.text, "")
		want := messages(text)
		for range 20 {
			var changed strings.Builder
			for _, token := range wholeToken.FindAllString(text, -1) {
				changed.WriteString(token + gaps[random.IntN(len(gaps))])
			}
			if got := messages(changed.String()); !slices.Equal(got, want) {
				t.Fatalf("%s\n got %q\nwant %q", &changed, got, want)
			}
		}
	}
}

func FuzzModel(f *testing.F) {
	for _, text := range seedModels(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// Without imports, the fuzzer cannot stray into other files.
		survives(t, strings.ReplaceAll(text, "import", "Import"))
	})
}

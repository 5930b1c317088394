package cli_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A case is a model that states what to expect of it, in comments that start with //> or #>:
//
//	run|solve|check ARGS       start the command, with --quiet --json OUT FILE
//	exit N                     its exit status (0 unless stated)
//	stdout "text"              its standard output, outer white space aside
//	says "text"                text on either stream, in any letter case
//	share "word" = P within D  the word's share of the words on standard output
//	.field = JSON              a top-level field of the report
//	NAME = X within D[%]       the value of a result
//
// The outputs in testdata/cases/poosl were observed on Rotalumis 4.1.0.
type invocation struct {
	args         []string
	expectations []string
}

var (
	directive = regexp.MustCompile(`(?m)^\s*(?://|#)>\s*(.*\S)`)
	argument  = regexp.MustCompile(`"[^"]*"|\S+`)
	nearness  = regexp.MustCompile(`^(.+) = (\S+) within (\S+)$`)
)

// argumentsIn splits a line at the spaces that are not within quotes.
func argumentsIn(line string) []string {
	words := argument.FindAllString(line, -1)
	for i, word := range words {
		words[i] = strings.Trim(word, `"`)
	}
	return words
}

func invocationsIn(text string) (list []invocation) {
	for _, match := range directive.FindAllStringSubmatch(text, -1) {
		if words := argumentsIn(match[1]); slices.Contains([]string{"run", "check", "solve"}, words[0]) {
			list = append(list, invocation{args: words})
		} else {
			list[len(list)-1].expectations = append(list[len(list)-1].expectations, match[1])
		}
	}
	return list
}

func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/cases/*/*.poosl")
	drawn, drawnErr := filepath.Glob("testdata/cases/*/*.toml")
	if err != nil || drawnErr != nil || len(paths) == 0 || len(drawn) == 0 {
		t.Fatalf("no cases: %v, %v", err, drawnErr)
	}
	for _, path := range append(paths, drawn...) {
		t.Run(strings.TrimPrefix(path, "testdata/cases/"), func(t *testing.T) {
			t.Parallel()
			invocations := invocationsIn(readFile(t, path))
			if len(invocations) == 0 {
				t.Fatal("the case states nothing")
			}
			for _, i := range invocations {
				i.check(t, path)
			}
		})
	}
}

func (i invocation) check(t *testing.T, path string) {
	out := filepath.Join(t.TempDir(), "out.json")
	got := sojourn(append(i.args, "--quiet", "--json", out, path)...)
	text, err := os.ReadFile(out)
	if err != nil {
		t.Fatalf("%v: no report: %v\n%s", i.args, err, got.stderr)
	}
	if !slices.ContainsFunc(i.expectations, func(e string) bool { return strings.HasPrefix(e, "exit ") }) {
		i.expectations = append(i.expectations, "exit 0")
	}
	for _, expectation := range i.expectations {
		if !meets(t, expectation, got, text) {
			t.Errorf("%v: want %s\nexit %d\nstdout %.300q\nstderr %s\nreport %s", i.args, expectation, got.status, got.stdout, got.stderr, text)
		}
	}
}

func meets(t *testing.T, expectation string, got outcome, report []byte) bool {
	word, rest, _ := strings.Cut(expectation, " ")
	switch {
	case word == "exit":
		return rest == strconv.Itoa(got.status)
	case word == "stdout":
		return strings.TrimSpace(got.stdout) == strings.TrimSpace(decode[string](t, rest))
	case word == "says":
		return strings.Contains(strings.ToLower(got.stdout+got.stderr), strings.ToLower(decode[string](t, rest)))
	case strings.HasPrefix(word, "."):
		field := string(decode[map[string]json.RawMessage](t, string(report))[word[1:]])
		want := strings.TrimSpace(strings.TrimPrefix(rest, "="))
		if strings.Contains(want, ".") && want[0] != '"' {
			return isNear(t, decode[float64](t, field), want, "1e-9%")
		}
		return field == want
	}
	parts := nearness.FindStringSubmatch(expectation)
	if parts == nil {
		t.Fatalf("cannot read the expectation %q", expectation)
	}
	if word == "share" {
		words, wanted := strings.Fields(got.stdout), decode[string](t, strings.TrimPrefix(parts[1], "share"))
		all := len(words)
		others := len(slices.DeleteFunc(words, func(w string) bool { return w == wanted }))
		return isNear(t, float64(all-others)/float64(all), parts[2], parts[3])
	}
	value := decode[runReport](t, string(report)).Results[parts[1]].Value
	return value != nil && isNear(t, *value, parts[2], parts[3])
}

func isNear(t *testing.T, got float64, wanted, tolerance string) bool {
	want := decode[float64](t, wanted)
	percent, isRelative := strings.CutSuffix(tolerance, "%")
	allowed := decode[float64](t, percent)
	if isRelative {
		allowed *= math.Abs(want) / 100
	}
	return math.Abs(got-want) <= allowed
}

package check

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// A script holds small programs between lines of "---". A comment such as
//
//	// want `part of one message` `part of another`
//
// lists the problems of its line, in order. Any other problem fails the test.

var (
	wantComment = regexp.MustCompile(`// want .*`)
	wantedText  = regexp.MustCompile("`([^`]*)`")
)

type program struct{ path, text string }

func readScripts(t testing.TB, pattern string) (programs []program) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", pattern, "*.poosl"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts in %s: %v", pattern, err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		lines := 0
		for chunk := range strings.SplitSeq(string(text), "\n---\n") {
			// The padding keeps the line numbers of the script.
			programs = append(programs, program{path, strings.Repeat("\n", lines) + chunk})
			lines += strings.Count(chunk, "\n") + 2
		}
	}
	return programs
}

func allProblemsOf(set *load.Set) []syntax.Problem {
	model, problems := Check(set)
	return slices.Concat(set.Problems, problems, Lint(set, model))
}

// load leaves the expectations out, since an unclosed string or comment would run into them.
func (p program) load() *load.Set {
	return load.FromText(p.path, wantComment.ReplaceAllString(p.text, ""), load.Options{})
}

func (p program) compare(t *testing.T, problems []syntax.Problem) {
	t.Helper()
	wanted := make(map[int][]string)
	for i, line := range strings.Split(p.text, "\n") {
		if _, comment, ok := strings.Cut(line, "// want "); ok {
			for _, match := range wantedText.FindAllStringSubmatch(comment, -1) {
				wanted[i+1] = append(wanted[i+1], match[1])
			}
		}
	}
	for _, problem := range problems {
		if line, _ := problem.Place.Position(); len(wanted[line]) > 0 && strings.Contains(problem.Message, wanted[line][0]) {
			wanted[line] = wanted[line][1:]
		} else {
			t.Errorf("unexpected %v", problem)
		}
	}
	for line, texts := range wanted {
		for _, text := range texts {
			t.Errorf("%s:%d: missing %q", p.path, line, text)
		}
	}
}

func TestErrorScripts(t *testing.T) {
	for _, p := range readScripts(t, "errors") {
		problems := allProblemsOf(p.load())
		p.compare(t, slices.DeleteFunc(problems, func(p syntax.Problem) bool { return p.Severity != syntax.Error }))
	}
}

func TestWarningScripts(t *testing.T) {
	for _, p := range readScripts(t, "warnings") {
		problems := allProblemsOf(p.load())
		p.compare(t, problems)
		for _, problem := range problems {
			if problem.Severity == syntax.Error {
				t.Errorf("not a warning: %v", problem)
			}
		}
	}
}

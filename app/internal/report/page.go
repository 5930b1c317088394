// Package report writes a run, a solution or a sweep as one HTML page that needs no other file and no script.
//
// A [Page] is made into a view, which is plain text, tables and pictures, and one template lays that out.
// So a user's text reaches the page only through html/template, or inside an SVG whose writer has escaped it.
// Every list has a limit, and the page says what it leaves out. Nothing on it depends on the time or the machine.
package report

import (
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"
	"unicode"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/study"
)

// A Page is the report of a run, a solution or both, or else of a sweep.
type Page struct {
	Model   Model
	Plan    study.Plan // for a run too: its seed, settings, limits, probes and replications
	Command string     // that repeats it, quoted for a shell; the page adds the constants that came from the environment

	Run     *engine.Report
	Console *Console // of the run, or nil
	Sweep   *Sweep

	Solution *kind.Solution
	Refusal  string // why the run has no solution beside it, if one was asked for
}

var (
	//go:embed page.html
	layoutText string
	//go:embed page.css
	styleText string

	layout = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(layoutText)) })
)

type view struct {
	Title, Subject string
	Style          template.CSS
	Facts          []fact
	Conclusion     []string
	Verdict        string // a class of the style sheet, or ""
	Results        []table
	Plots          []picture
	Points         []table
	Inputs         []table
	Diagrams       []picture
	Notes          []string
	Console        string
	Omissions      []string
	Command        string
	Version        string

	plotBytes int
}

type fact struct{ Name, Value string }

type table struct {
	Title    string
	Text     []string // paragraphs
	Formulas string
	Header   []cell
	Rows     [][]cell
}

// A cell has a text, perhaps with a detail in small print. Its class is one of the style sheet.
type cell struct{ Text, Detail, Class string }

func text(s string) cell   { return cell{Text: clip(s, longestName)} }
func figure(s string) cell { return cell{Text: clip(s, longestName), Class: "number"} }

// Write writes the page. The same page gives the same bytes.
func (p Page) Write(w io.Writer) error {
	v := view{
		Title: clip(p.Model.name, longestName), Style: template.CSS(styleText + darkDiagrams()), Command: p.fullCommand(), Version: engine.Version,
		Diagrams: p.Model.diagrams,
	}
	if p.simulates() {
		v.Facts = []fact{{"Seed", fmt.Sprint(p.Plan.Seed)}}
	}
	var err error
	switch {
	case p.Sweep != nil:
		err = v.addSweep(p.Sweep, p.Plan)
	case p.Run != nil:
		err = v.addRun(*p.Run, p.Plan, p.Solution)
	case p.Solution == nil:
		err = errors.New("there is no run or sweep to report")
	}
	if p.Solution != nil && err == nil {
		err = v.addSolution(p.Solution, p.Run)
	} else if p.Refusal != "" {
		v.say("The solver refused the model: %s", p.Refusal)
	}
	if err != nil {
		return err
	}
	v.addConsole(p.Console)
	v.addInputs(p)
	v.Omissions = append(v.Omissions, p.Model.omissions...)
	return layout().Execute(w, v)
}

func (p Page) simulates() bool {
	return p.Run != nil || p.Sweep != nil && p.Plan.Solve != study.SolveOnly
}

// say adds a sentence to the conclusion.
func (v *view) say(format string, args ...any) {
	v.Conclusion = append(v.Conclusion, clip(fmt.Sprintf(format, args...), longestNote))
}

func (v *view) omit(format string, args ...any) {
	v.Omissions = append(v.Omissions, clip(fmt.Sprintf(format, args...), longestNote))
}

// first returns at most that many of a list, and tells of the rest.
func first[T any](v *view, all []T, most int, plural string) []T {
	if len(all) <= most {
		return all
	}
	v.omit("The page lists the first %s of %s %s.", grouped(most), grouped(len(all)), plural)
	return all[:most]
}

func grouped(n int) string { return numeral.Grouped(int64(n)) }

// The lengths of texts, in bytes.
const (
	longestName = 200
	longestNote = 2000
)

// clip shortens a text, and makes it legible.
func clip(s string, most int) string {
	if len(s) > most {
		s = strings.ToValidUTF8(s[:most], "") + "…"
	}
	return legible(s)
}

// legible replaces what HTML does not allow in a text, and what would turn the text around it backwards.
func legible(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r) {
			return unicode.ReplacementChar
		}
		return r
	}, strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(s))
}

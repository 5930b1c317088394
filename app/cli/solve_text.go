package cli

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/engine/kind"
)

// What a terminal gets of a solution without --all.
const (
	mostLines     = 40 // of a table, a path or a list of notes
	mostClasses   = 8
	mostDeadlocks = 3
)

// A solutionText lays out a solution, whatever the kind of its model.
type solutionText struct{ showsAll bool }

// shown cuts a list short, and returns the line that says so, or "".
func shown[T any](t solutionText, all []T, most int, plural string) ([]T, string) {
	if t.showsAll || len(all) <= most {
		return all, ""
	}
	return all[:most], fmt.Sprintf("Not shown: %s more %s, which --all and --json have.\n", numeral.Grouped(int64(len(all)-most)), plural)
}

// aligned sets cells in columns. A row may be short.
func aligned(indent string, rows [][]string) string {
	var text, trimmed strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = oneLine(cell)
		}
		_, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) // a Builder cannot fail
	}
	_ = table.Flush()
	for line := range strings.Lines(text.String()) {
		trimmed.WriteString(indent + strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}

// of returns the results, each part with an empty line after it.
func (t solutionText) of(s *kind.Solution) string {
	var facts [][]string
	for _, fact := range s.Facts {
		facts = append(facts, []string{fact.Label + ":", fact.Text})
	}
	parts := []string{t.values("", solved.Heading(s), s.Values), aligned("", facts)}
	if len(s.Requirements) > 0 {
		rows := [][]string{{"Requirement", "Value", "Verdict"}}
		for _, j := range s.Requirements {
			rows = append(rows, []string{j.Requirement, solved.Number(j.Value), j.Verdict})
		}
		parts = append(parts, aligned("", rows))
	}
	classes, rest := shown(t, s.Classes, mostClasses, "recurrent classes")
	for i, class := range classes {
		parts = append(parts, oneLine(solved.Class(i, class))+"\n"+t.values("  ", solved.Heading(s), class.Values))
	}
	parts = append(parts, rest)
	for _, section := range s.Sections {
		parts = append(parts, t.section(section))
	}
	return strings.Join(append(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ""), "\n")
}

func (t solutionText) values(indent, heading string, all []kind.Value) string {
	if len(all) == 0 {
		return ""
	}
	values, rest := shown(t, solved.HeadlinesFirst(all), mostLines, "results")
	rows := [][]string{{"Result", heading, ""}}
	for _, v := range values {
		if rows = append(rows, []string{v.Name, solved.Number(v.Value), v.Note}); v.Note != "" {
			rows[0][2] = "Note"
		}
	}
	return aligned(indent, rows) + rest
}

func (t solutionText) section(s kind.Section) string {
	var text strings.Builder
	text.WriteString(oneLine(s.Title) + "\n")
	for line := range strings.Lines(s.Text) {
		text.WriteString("  " + oneLine(line) + "\n")
	}
	formulas, rest := shown(t, s.Formulas, mostLines, "formulas")
	for _, formula := range formulas {
		text.WriteString("    " + oneLine(formula) + "\n")
	}
	rows, restOfRows := shown(t, s.Rows, mostLines, "rows")
	if len(s.Columns) > 0 {
		rows = append([][]string{s.Columns}, rows...)
	}
	return text.String() + rest + aligned("  ", rows) + restOfRows
}

// remarks returns what nobody should miss, even with --quiet.
func (t solutionText) remarks(s *kind.Solution) string {
	var text strings.Builder
	lines := func(prefix string, all []string, plural string) {
		list, rest := shown(t, all, mostLines, plural)
		for _, line := range list {
			text.WriteString(prefix + line + "\n")
		}
		text.WriteString(rest)
	}
	deadlocks, rest := shown(t, s.Deadlocks, mostDeadlocks, "deadlocks")
	for _, d := range deadlocks {
		text.WriteString(solved.Deadlock(d) + ":\n" + t.path(d.Path))
		lines("  ", d.Waiting, "waits")
	}
	text.WriteString(rest)
	lines("", s.Notes, "notes")
	lines("warning: ", s.Warnings, "warnings")
	return text.String()
}

// path keeps the end of a long way, which is where it goes wrong.
func (t solutionText) path(steps []kind.Step) string {
	last, rest := shown(t, steps, mostLines, "steps before these")
	var rows [][]string
	for i := len(steps) - len(last); i < len(steps); i++ {
		place := ""
		if line, column := steps[i].Place.Position(); line > 0 {
			place = fmt.Sprintf("%s:%d:%d", steps[i].Place.Path(), line, column)
		}
		rows = append(rows, []string{fmt.Sprint(i+1, "."), steps[i].Text, place})
	}
	return rest + aligned("  ", rows)
}

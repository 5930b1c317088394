package study

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
)

// The columns of a CSV file are pointColumn, the parameters, resultColumns, outcomeColumns and, if the plan solves, solverColumns.
// So the plan alone decides the header, whatever the points measure and whichever of them fail.
const pointColumn = "point"

var (
	resultColumns  = []string{"result", "value", "low", "high", "confidence", "accurate", "samples", "verdict"}
	outcomeColumns = []string{"feasibility", "stop", "seed", "note"}
	solverColumns  = []string{"solved", "method", "exact", "agreement", "refusal"}
)

const byteOrderMark = "\ufeff"

// WriteCSV writes a row for each point and result, and one for a point that has no result.
//
// It ranges over the points twice. Excel takes a file for UTF-8 only if it starts with a byte-order mark, which
// some other readers take for a part of the first name, so the first pass finds out whether any text needs one.
func WriteCSV(w io.Writer, parameters []string, points iter.Seq2[Point, error]) error {
	err := eachRecord(parameters, points, func(record []string) error {
		if slices.ContainsFunc(record, isBeyondASCII) {
			return errBeyondASCII
		}
		return nil
	})
	if errors.Is(err, errBeyondASCII) {
		_, err = io.WriteString(w, byteOrderMark)
	}
	if err != nil {
		return err
	}
	out := csv.NewWriter(w)
	err = eachRecord(parameters, points, out.Write)
	out.Flush()
	return cmp.Or(err, out.Error())
}

var errBeyondASCII = errors.New("a text is not ASCII")

func isBeyondASCII(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

func eachRecord(parameters []string, points iter.Seq2[Point, error], take func([]string) error) error {
	solves := false
	for p, err := range points { // a point that has not failed tells for all
		if err != nil {
			return err
		}
		if solves = p.Solution != nil || p.Refusal != ""; solves || p.Failure == "" {
			break
		}
	}
	if err := take(csvHeader(parameters, solves)); err != nil {
		return err
	}
	for p, err := range points {
		if err != nil {
			return err
		}
		for _, record := range p.records() {
			if err := take(record); err != nil {
				return err
			}
		}
	}
	return nil
}

func csvHeader(parameters []string, solves bool) []string {
	header := []string{pointColumn}
	own := slices.Concat(resultColumns, outcomeColumns)
	if solves {
		own = append(own, solverColumns...)
	}
	for _, name := range parameters {
		if name == pointColumn || slices.Contains(own, name) {
			name += " (parameter)"
		}
		header = append(header, textCell(name))
	}
	return append(header, own...)
}

func (p Point) records() (records [][]string) {
	design := []string{strconv.Itoa(p.Index)}
	for _, s := range p.Parameters {
		design = append(design, valueCell(s.Value))
	}
	solverCells := p.solverCells()
	add := func(name string, result []string, note string) {
		outcome := []string{string(p.Feasibility), string(p.Report.Stop), strconv.FormatInt(p.Report.Seed, 10), textCell(note)}
		records = append(records, slices.Concat(design, result, outcome, solverCells(name)))
	}
	for _, r := range p.Report.Results {
		confidence := ""
		if r.Confidence > 0 {
			confidence = numberCell(r.Confidence)
		}
		add(r.Name, []string{
			textCell(r.Name), numberCell(r.Value), numberCell(r.Low), numberCell(r.High), confidence,
			strconv.FormatBool(r.Accurate && (!p.isOnlySolved || p.Solution.Exact)), strconv.FormatInt(r.Samples, 10), string(p.verdictOn(r.Name)),
		}, cmp.Or(p.Failure, r.Waiting))
	}
	if p.Solution != nil && !p.isOnlySolved {
		isListed := make(map[string]bool)
		for _, r := range p.Report.Results {
			isListed[r.Name] = true
		}
		for _, v := range p.Solution.Values {
			if !isListed[v.Name] {
				add(v.Name, append([]string{textCell(v.Name)}, make([]string, len(resultColumns)-1)...), cmp.Or(p.Failure, v.Note))
			}
		}
	}
	if len(records) == 0 {
		add("", make([]string, len(resultColumns)), cmp.Or(p.Failure, p.GaveUp))
	}
	return records
}

// solverCells returns what gives the solverColumns of a result.
func (p Point) solverCells() func(result string) []string {
	if p.Solution == nil && p.Refusal == "" {
		return func(string) []string { return nil }
	} else if p.Solution == nil {
		return func(string) []string { return []string{"", "", "", "", textCell(p.Refusal)} }
	}
	values, agreements := make(map[string]string), make(map[string]string)
	for _, v := range p.Solution.Values {
		values[v.Name] = numberCell(v.Value)
	}
	for _, c := range p.Comparisons() {
		agreements[c.Name] = string(c.Agreement)
	}
	return func(result string) []string {
		return []string{values[result], textCell(p.Solution.Method), strconv.FormatBool(p.Solution.Exact), agreements[result], ""}
	}
}

// verdictOn returns the worst verdict of the requirements on a result, or "" if there are none.
func (p Point) verdictOn(name string) (worst engine.Verdict) {
	for _, j := range p.Report.Requirements {
		if j.Name == name && (worst == "" || worst == engine.Met || j.Verdict == engine.Violated) {
			worst = j.Verdict
		}
	}
	return worst
}

// numberCell is empty for what is infinite or unknown, which every reader takes for missing.
func numberCell(x float64) string {
	if !numeric.IsFinite(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// valueCell leaves a number as it was written, also with its sign.
func valueCell(value string) string {
	if decimalSyntax.MatchString(value) {
		return value
	}
	return textCell(value)
}

// textCell puts an apostrophe before a text that a spreadsheet would take for a formula.
func textCell(text string) string {
	text = strings.ToValidUTF8(text, string(utf8.RuneError))
	if strings.IndexAny(text, "\t\r") == 0 || strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@") == 0 {
		return "'" + text
	}
	return text
}

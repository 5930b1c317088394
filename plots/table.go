package plots

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// A table is the data of a chart, with its cells as they go in a file.
type table struct {
	header []string
	rows   [][]string
}

func (t *table) add(name string, numbers ...float64) {
	row := []string{textCell(name)}
	for _, v := range numbers {
		row = append(row, numberCell(v))
	}
	t.rows = append(t.rows, row)
}

// textCell guards what a spreadsheet would take for a formula or a number.
func textCell(text string) string {
	if first, _ := utf8.DecodeRuneInString(text); text != "" && !unicode.IsLetter(first) {
		return "'" + text
	}
	return text
}

func numberCell(v float64) string {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return ""
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// writeCSV joins the tables of the charts by the names of their columns. A grid's rows start with their chart's title.
func (f Figure) writeCSV(w io.Writer) error {
	var header []string
	if len(f.charts) > 1 {
		header = []string{"chart"}
	}
	var rows [][]string
	for _, c := range f.charts {
		var places []int
		for _, column := range c.data.header {
			place := slices.Index(header, textCell(column))
			if place < 0 || slices.Contains(places, place) {
				place, header = len(header), append(header, textCell(column))
			}
			places = append(places, place)
		}
		for _, cells := range c.data.rows {
			row := make([]string, len(header))
			row[0] = textCell(c.title)
			for i, cell := range cells {
				row[places[i]] = cell
			}
			rows = append(rows, row)
		}
	}
	for i, row := range rows {
		rows[i] = append(row, make([]string, len(header)-len(row))...)
	}
	return csv.NewWriter(w).WriteAll(append([][]string{header}, rows...))
}

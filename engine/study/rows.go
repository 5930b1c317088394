package study

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"sojourn/engine"
)

// A table holds the rows of a CSV file, as settings take them.
type table struct {
	names []string
	rows  [][]string
}

// A sheet is a CSV file cut into cells, without its empty rows and columns.
type sheet struct {
	path      string
	separator rune
	columns   []int // of the named cells, from 1
	remarks   []int // the columns that are left out
	lines     []int // of the rows
	table
}

// noSeparator is for a file of one column, in which a comma is a decimal one.
const noSeparator = '\x1f'

// readRows reads a CSV file whose first row names parameters of the model.
func readRows(path string, model *engine.Model) (*table, error) {
	text, _, err := engine.ReadText(path)
	if err != nil {
		return nil, err
	}
	s := &sheet{path: path}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	if err := s.cut(blankTitles(text, model)); err != nil {
		return nil, err
	}
	classes := make([]string, len(s.names))
	for i, name := range s.names {
		if classes[i], err = model.SettingClass(name); err != nil {
			return nil, fmt.Errorf("%s: column %d: %w (a column whose name starts with # is left out)", path, s.columns[i], err)
		}
	}
	style := s.numberStyle(classes)
	for column, class := range classes {
		if err := s.convert(column, class, style, model); err != nil {
			return nil, err
		}
	}
	return &s.table, nil
}

func (s *sheet) fault(line, column int, err error) error {
	return fmt.Errorf("%s: line %d, column %d: %w", s.path, line, column, err)
}

var (
	separatorLine = regexp.MustCompile(`(?i)^"?sep=(.)"?[ ,;\t]*\n`)
	enclosed      = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]`)
)

// blankTitles empties the lines above the header, which is the first with a name that the model knows.
func blankTitles(text string, model *engine.Model) string {
	const mostTitles = 20
	isName := func(word string) bool {
		_, err := model.SettingClass(word)
		return err == nil
	}
	lines := strings.SplitAfterN(text, "\n", mostTitles)
	for header, line := range lines[:len(lines)-1] {
		words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("\",;|\t\n", r) })
		if !slices.ContainsFunc(words, func(word string) bool { return isName(strings.TrimSpace(word)) }) {
			continue
		}
		for i := range header {
			if !separatorLine.MatchString(lines[i]) {
				lines[i] = "\n"
			}
		}
		break
	}
	return strings.Join(lines, "")
}

// findSeparator looks at the header only, since names hold no decimal commas. It blanks Excel's sep= line.
func findSeparator(text string) (rune, string) {
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		return []rune(m[1])[0], text[len(m[0])-1:]
	}
	header, _, _ := strings.Cut(strings.TrimLeft(text, " \n"), "\n")
	header = enclosed.ReplaceAllString(header, "")
	for _, separator := range ";,\t" {
		if strings.ContainsRune(header, separator) {
			return separator, text
		}
	}
	return noSeparator, text
}

func (s *sheet) cut(text string) error {
	s.separator, text = findSeparator(text)
	padding := regexp.MustCompile(`" +(` + regexp.QuoteMeta(string(s.separator)) + `|\n|$)`) // which the reader takes only before a quote
	reader := csv.NewReader(strings.NewReader(padding.ReplaceAllString(text, `"$1`)))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = s.separator, -1, s.separator != '\t'
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return fmt.Errorf("%s: %w", s.path, err)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		switch line, _ := reader.FieldPos(0); {
		case !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }):
		case s.names == nil:
			err = s.takeHeader(line, cells)
		default:
			err = s.takeRow(line, cells)
		}
		if err != nil {
			return err
		}
	}
	if len(s.rows) == 0 {
		return fmt.Errorf("%s has no points: it needs a row of parameter names, and then a row of values for each point", s.path)
	}
	return nil
}

func (s *sheet) takeHeader(line int, cells []string) error {
	for i, name := range cells {
		if slices.Contains(s.names, name) {
			return s.fault(line, i+1, fmt.Errorf("%s is varied twice", name))
		} else if strings.HasPrefix(name, "#") {
			s.remarks = append(s.remarks, i+1)
		} else if name != "" {
			s.names, s.columns = append(s.names, name), append(s.columns, i+1)
		}
	}
	return nil
}

func (s *sheet) takeRow(line int, cells []string) error {
	if len(s.rows) == MaxPoints {
		return fmt.Errorf("%s has more rows than the limit of %d points", s.path, MaxPoints)
	}
	row := make([]string, len(s.names))
	for i, cell := range cells {
		if at, isNamed := slices.BinarySearch(s.columns, i+1); isNamed {
			row[at] = cell
		} else if cell != "" && !slices.Contains(s.remarks, i+1) {
			return s.fault(line, i+1, fmt.Errorf("%.60q stands in a column without a name; a value that holds the separator needs quotes", cell))
		}
	}
	if i := slices.Index(row, ""); i >= 0 {
		return s.fault(line, s.columns[i], fmt.Errorf("%s has no value", s.names[i]))
	}
	s.rows, s.lines = append(s.rows, row), append(s.lines, line)
	return nil
}

func isTextual(class string) bool { return class == "String" || class == "Char" }

func (s *sheet) numberStyle(classes []string) numberStyle {
	style := numberStyle{separator: s.separator}
	for _, row := range s.rows {
		for i, cell := range row {
			if !isTextual(classes[i]) {
				style.learn(cell)
			}
		}
	}
	return style
}

// convert turns the cells of a column into what a setting takes.
func (s *sheet) convert(column int, class string, style numberStyle, model *engine.Model) error {
	hasFraction := false
	for i, row := range s.rows {
		value, err := cellValue(row[column], class, style)
		if err == nil {
			err = model.CheckSetting(engine.Setting{Name: s.names[column], Value: value})
		}
		if err != nil {
			return s.fault(s.lines[i], s.columns[column], err)
		}
		row[column], hasFraction = value, hasFraction || decimalSyntax.MatchString(value) && strings.Contains(value, ".")
	}
	// A spreadsheet saves 2.0 as 2, and a constant has no class that would convert it back.
	for i := 0; class == "" && hasFraction && i < len(s.rows); i++ {
		if x, ok := parseDecimal(s.rows[i][column]); ok {
			s.rows[i][column] = decimalText(x, true)
		}
	}
	return nil
}

func cellValue(cell, class string, style numberStyle) (string, error) {
	switch lower := strings.ToLower(cell); {
	case class == "Char" && len(cell) == 1:
		return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(cell) + "'", nil
	case isTextual(class):
		return cell, nil
	case lower == "true" || lower == "false":
		return lower, nil
	}
	x, err := style.read(cell, class == "Integer")
	if x == nil {
		return cell, err
	}
	return decimalText(x, class == "" && zeroFraction.MatchString(cell)), nil
}

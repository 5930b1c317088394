package study

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAxisValues(t *testing.T) {
	for spec, want := range map[string]string{
		"1, 2,5":            "1|2|5",
		"0.1:0.3:0.1":       "0.1|0.2|0.3",
		"0.5:1.5:0.5":       "0.5|1.0|1.5",
		"3:1:1":             "3|2|1",
		"1:-1:-1":           "1|0|-1",
		"1:10:4":            "1|5|9",
		"1:3,8":             "1|2|3|8",
		"1e-3:2e-3:1e-3":    "0.001|0.002",
		`"a,b",',',it's`:    `"a,b"|','|it's`,
		`"a\",b",true,h:80`: `"a\",b"|true|h:80`,
		"1:2:0":             "the step is zero",
		"1:5:-1":            "never gets from 1 to 5",
		"1:x:2":             `"x" in the range`,
		"1,,2":              "a value is missing",
		`"a`:                "a quote is not closed",
		"0:1e300:1e-300":    "limit of 1000000 points",
	} {
		values, err := Axis{"X", spec}.Values()
		if got := strings.Join(values, "|"); err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %s, %v; want %s", spec, got, err, want)
		}
	}
}

func TestRowsAsSpreadsheetsSaveThem(t *testing.T) {
	model := loadText(t, `process class P(K : Integer, X : Real, B : Boolean, S : String) ports messages variables V : Object
		init run()() methods run()() V := ${C}
		system instances p : P(K := 1, X := 1.0, B := true, S := "") channels`)
	for text, want := range map[string]string{
		"\xef\xbb\xbfp.K,p.X\r\n1,2.5\r\n,\r\n\r\n":          "1 2.5",
		"p.K;p.X;;\r2;0,5;;\r3;1.250;;\r":                    "2 0.5|3 1250",
		"\xff\xfep\x00.\x00K\x00\t\x00\n\x007\x00\t\x00":     "7",
		"sep=|\np.S|p.B\ncaf\xe9, 1,5|TRUE\n":                "café, 1,5 true",
		"\n, p.X , \"p.K\" \n, 12.5% , \"1,000\" \n,1E-05,2": "0.125 1000|0.00001 2",
		"p.X\n2,5\n1\u00a0000,5\n":                           "2.5|1000.5",
		"p.X,p.K\n1.125,1\n":                                 "1.125 1",
		"p.X;p.K\n1,125;1\n":                                 "1.125 1",
		"p.X,p.K\n\"0,5\",1\n":                               "0.5 1",
		"C\n0.5\n2\n":                                        "0.5|2.0",
		"p.X,p.K\n1,1\n2,\"1,000\"\n":                        "line 3, column 2: 1,000 could be 1000 or 1",
		"p.X;p.K\n1.500;1\n":                                 "line 2, column 1: 1.500 could be 1.5 or 1500",
		"p.X;p.K\n0,5;1\n0.5;1\n1,250;1":                     "line 4, column 1: 1,250 could be",
		"p.K,p.X\n1,2,5\n":                                   "line 2, column 3: \"5\" stands in a column without a name",
		"p.K,p.X\n2.5,1\n":                                   "line 2, column 1: cannot set p.K: it is declared Integer",
		"p.K,p.X\n1\n":                                       "line 2, column 2: p.X has no value",
		"p.K,p.K\n1,2\n":                                     "p.K is varied twice",
		"p.k\n1\n":                                           "did you mean p.K?",
		"Designs; draft\n\np.K,# why\n4,cheap\n":             "4",
		"p.K\n":                                              "has no points",
	} {
		path := filepath.Join(t.TempDir(), "rows.csv")
		must(t, os.WriteFile(path, []byte(text), 0o666))
		table, err := readRows(path, model)
		var rows []string
		for i := 0; err == nil && i < len(table.rows); i++ {
			rows = append(rows, strings.Join(table.rows[i], " "))
		}
		if got := strings.Join(rows, "|"); err == nil && got != want || err != nil && (len(want) < 12 || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestRowsCombineWithAxes(t *testing.T) {
	g, err := newGrid(&table{[]string{"A"}, [][]string{{"x"}, {"y"}}}, []Axis{{"B", "1:2"}, {"C", "5:7"}})
	must(t, err)
	if got := (Point{Parameters: g.parameters(10)}).Label(); g.size != 12 || got != "A=y, B=2, C=6" {
		t.Errorf("%d points, with %s", g.size, got)
	}
}

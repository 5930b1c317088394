package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"sojourn/app/internal/numeral"
	"sojourn/engine/study"
)

// A table is Markdown.
type table struct{ strings.Builder }

func newTable(header ...string) *table {
	t := new(table)
	t.row(header...)
	t.WriteString(strings.Repeat("|---", len(header)) + "|\n")
	return t
}

func (t *table) row(cells ...string) { t.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

func rewards(s study.Score, ok bool) string {
	if !ok || s.Runs == 0 {
		return "-"
	}
	return numeral.Grouped(s.MedianSamples)
}

func share(s study.Score, ok bool) string {
	switch {
	case ok && s.Unscored > 0:
		return fmt.Sprintf("%.3f, %d unscored", s.Share, s.Unscored)
	case ok && s.Runs > fewRuns:
		return fmt.Sprintf("%.3f", s.Share)
	}
	return "-"
}

// judgements gives a cell's share, and that of its second judgement if it had one.
func (f findings) judgements(p piece, monitor string) string {
	text := share(f.score(p, monitor))
	if second, ok := f.score(p.again(nil), monitor); ok {
		text += " (" + share(second, ok) + ")"
	}
	return text
}

// gridTable has a row for each load, and a column for each of the eight monitors.
func (f findings) gridTable(cell func(p piece, monitor string) string) *table {
	header := []string{"Load"}
	for _, truth := range (moments{}).all() {
		header = append(header, truth.Name)
	}
	t := newTable(header...)
	for _, p := range f.grid {
		cells := []string{p.title}
		for _, monitor := range header[1:] {
			cells = append(cells, cell(p, monitor))
		}
		t.row(cells...)
	}
	return t
}

// furtherTable has a row for each measure, whose two monitors are next to each other among the truths.
func (f findings) furtherTable() *table {
	t, title := newTable("Case", "Measure", "True value", "Coverage, RC", "Coverage, BM", "Rewards, RC", "Rewards, BM"), ""
	for _, p := range f.further {
		for i := 0; i < len(p.truths); i += 2 {
			cycles, batches, label := p.truths[i].Name, p.truths[i+1].Name, ""
			if p.title != title {
				title, label = p.title, p.title
			}
			t.row(label, strings.TrimSuffix(cycles, "_RC"), fmt.Sprintf("%.4g", p.truths[i].Value),
				f.judgements(p, cycles), f.judgements(p, batches), rewards(f.score(p, cycles)), rewards(f.score(p, batches)))
		}
	}
	return t
}

func (f findings) targetTable() *table {
	t := newTable("Target", "Measured", "Status")
	for _, target := range f.targets() {
		t.row(target.goal, target.found, string(target.status))
	}
	return t
}

// writePage renews the tables of accuracy.md, each of which stands between two comments, and leaves the prose alone.
func (f findings) writePage(docs string) error {
	path := filepath.Join(docs, "accuracy.md")
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(data)
	for _, part := range []struct {
		name string
		*table
	}{
		{"targets", f.targetTable()},
		{"coverage", f.gridTable(f.judgements)},
		{"rewards", f.gridTable(func(p piece, m string) string { return rewards(f.score(p, m)) })},
		{"classic coverage", f.gridTable(func(p piece, m string) string { return share(f.classicScore(p, m)) })},
		{"classic rewards", f.gridTable(func(p piece, m string) string { return rewards(f.classicScore(p, m)) })},
		{"other cases", f.furtherTable()},
	} {
		start, end := "<!-- table: "+part.name+" -->", "<!-- end -->"
		before, rest, hasStart := strings.Cut(page, start)
		_, after, hasEnd := strings.Cut(rest, end)
		if !hasStart || !hasEnd {
			return fmt.Errorf("%s needs the lines %s and %s, between which that table goes", path, start, end)
		}
		page = before + start + "\n\n" + part.String() + "\n" + end + after
	}
	return os.WriteFile(path, []byte(page), 0o666)
}

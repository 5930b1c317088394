package solutionview

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/assets"
	"sojourn/editor/board"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/plots"
)

const (
	// mostAbove is how many paragraphs stand above a table, which they must not crowd out.
	mostAbove = 3
	// mostParagraphs bounds a page of text, all of which is laid out at once.
	mostParagraphs = 300
)

// A page is one entry of the list.
type page struct {
	title  string
	icon   fyne.Resource
	urgent bool
	build  func() fyne.CanvasObject
	text   func() string
	figure func() plots.Figure // of a plot
}

func (v *View) pagesOf(s State) (pages []page) {
	switch {
	case s.Solving:
		return []page{prosePage("", nil, []ui.Paragraph{{Lead: "You can go on working meanwhile, and run the model too."}})}
	case s.cancelled():
		return nil
	case s.Failure != nil && s.Outdated:
		return []page{prosePage("", nil, greyed(explain(s)))}
	case s.Failure != nil:
		return []page{prosePage("", nil, explain(s))}
	}
	solution := s.Solution
	pages = append(pages, v.valuesPage(solution))
	if len(solution.Classes) > 0 {
		pages = append(pages, v.classesPages(solution.Classes)...)
	}
	for i, d := range solution.Deadlocks {
		title := "Deadlock"
		if len(solution.Deadlocks) > 1 {
			title = fmt.Sprint("Deadlock ", i+1)
		}
		pages = append(pages, v.deadlockPage(title, d))
	}
	if solution.Derived != nil {
		pages = append(pages, v.derivedPage(*solution.Derived))
	}
	for _, section := range solution.Sections {
		pages = append(pages, v.sectionPages(section)...)
	}
	pages = append(pages, v.seriesPages(solution.Series)...)
	if all := slices.Concat(findings(solution), notes(solution)); len(solution.Notes) > 0 || len(all) > mostAbove {
		pages = append(pages, prosePage("Notes", icons.Note, all))
	}
	return pages
}

// greyed is for words that may no longer hold.
func greyed(paragraphs []ui.Paragraph) []ui.Paragraph {
	for i := range paragraphs {
		paragraphs[i].Color = assets.ColorMuted
	}
	return paragraphs
}

var monospace = fyne.TextStyle{Monospace: true}

// explain says why there is no solution.
func explain(s State) (paragraphs []ui.Paragraph) {
	var inModel *engine.RunError
	switch r := s.refusal(); {
	case r != nil:
		paragraphs = append(paragraphs, ui.Paragraph{Text: sentence(r.Reason)})
		if r.Advice != "" {
			paragraphs = append(paragraphs, ui.Paragraph{Text: sentence(r.Advice), Above: 4})
		}
	case errors.As(s.Failure.Err, &inModel):
		paragraphs = append(paragraphs, ui.Paragraph{Lead: "The model can reach an error: ", Text: panel.OneLine(inModel.Message), Color: theme.ColorNameError})
	default:
		paragraphs = append(paragraphs, ui.Paragraph{Text: sentence(s.Failure.Err.Error()), Color: theme.ColorNameError})
	}
	if place := s.place(); place.Source != nil {
		line, _ := place.Position()
		paragraphs = append(paragraphs, ui.Paragraph{Lead: fmt.Sprintf("%s, line %d", filepath.Base(place.Path()), line), Above: ui.Margin})
		for excerpt := range strings.Lines(place.Excerpt()) {
			paragraphs = append(paragraphs, ui.Paragraph{Text: strings.ReplaceAll(strings.TrimRight(excerpt, "\r\n"), "\t", "  "), Style: monospace})
		}
	}
	return paragraphs
}

// findings is what must be read with the values.
func findings(s *kind.Solution) (paragraphs []ui.Paragraph) {
	for _, warning := range s.Warnings {
		paragraphs = append(paragraphs, ui.Paragraph{Lead: "Warning: ", Text: panel.OneLine(warning), Color: theme.ColorNameWarning})
	}
	for _, fact := range s.Facts {
		paragraphs = append(paragraphs, ui.Paragraph{Lead: capital(cmp.Or(fact.Label, fact.Key)) + ": ", Text: panel.OneLine(fact.Text)})
	}
	return paragraphs
}

func notes(s *kind.Solution) (paragraphs []ui.Paragraph) {
	for _, note := range s.Notes {
		paragraphs = append(paragraphs, ui.Paragraph{Text: sentence(note), Above: 3})
	}
	return paragraphs
}

func newProse(paragraphs []ui.Paragraph) fyne.CanvasObject {
	prose := ui.NewProse()
	prose.Set(paragraphs...)
	return prose
}

func textOf(paragraphs []ui.Paragraph) string {
	var text strings.Builder
	for _, p := range paragraphs {
		text.WriteString(p.Lead + p.Text + "\n")
	}
	return text.String()
}

// shortened ends a list that is too long with a line that counts the rest, and says where that is.
func shortened(paragraphs []ui.Paragraph, most int, where string) []ui.Paragraph {
	if len(paragraphs) <= most {
		return paragraphs
	}
	return append(slices.Clip(paragraphs[:most-1]), ui.Paragraph{Lead: numeral.Grouped(int64(len(paragraphs)-most+1)) + " more " + where + "."})
}

func prosePage(title string, icon fyne.Resource, paragraphs []ui.Paragraph) page {
	return page{title: title, icon: icon, text: func() string { return textOf(paragraphs) }, build: func() fyne.CanvasObject {
		return container.NewVScroll(ui.Inset(ui.Margin, 8, container.New(ui.Flow(0), newProse(shortened(paragraphs, mostParagraphs, "are in a copy of this page")))))
	}}
}

// under sets a body below some paragraphs, which may have a button beside them.
func under(paragraphs []ui.Paragraph, button *ui.Button, body fyne.CanvasObject) fyne.CanvasObject {
	if len(paragraphs) == 0 {
		return body
	}
	head := newProse(paragraphs)
	if button != nil {
		head = container.NewBorder(nil, nil, nil, container.NewCenter(button), container.New(ui.Columns{{Share: 1}}, head))
	}
	return container.New(ui.Headed{}, ui.OverBar(0, container.NewWithoutLayout(), ui.Inset(ui.Margin, 5, head)), body)
}

// tablePage takes a table that writes its numbers with a given function, since a copy has more digits than the screen.
func (v *View) tablePage(title string, above []ui.Paragraph, of func(number func(float64) string) table) page {
	return page{
		title: title, icon: icons.Table,
		build: func() fyne.CanvasObject {
			above := above
			if v.state.Outdated {
				above = greyed(slices.Clone(above))
			}
			return under(above, nil, newGrid(of(solved.Number), v.state.Outdated).view())
		},
		text: func() string { return of(everyDigit).String() },
	}
}

func everyDigit(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// Values returns a solution's values as tab-separated text, with every digit.
func Values(s *kind.Solution) string { return valuesTable(s, everyDigit).String() }

// valuesTable leads with the headlines, and keeps the solver's order otherwise.
func valuesTable(s *kind.Solution, number func(float64) string) table {
	t, verdicts := table{titles: []string{"Result", solved.Heading(s), ""}}, map[string][]string{}
	for _, j := range s.Requirements {
		verdicts[j.Name] = append(verdicts[j.Name], j.Requirement+" is "+j.Verdict)
	}
	for _, headline := range []bool{true, false} {
		t.strong = len(t.rows)
		for _, value := range s.Values {
			if value.Headline != headline {
				continue
			}
			note := strings.Trim(strings.Join(append(verdicts[value.Name], value.Note), "; "), "; ")
			if t.rows = append(t.rows, []string{value.Name, number(value.Value), note}); note != "" {
				t.titles[2] = "Note"
			}
		}
	}
	return t
}

func (v *View) valuesPage(s *kind.Solution) page {
	above := findings(s)
	if len(s.Values) == 0 {
		above = append(above, ui.Paragraph{Lead: "The model measures nothing. Add a monitor, a probe or a measure, and solve it again."})
	}
	return v.tablePage("Values", shortened(above, mostAbove, "are under Notes"), func(number func(float64) string) table { return valuesTable(s, number) })
}

func classTitle(i int, c kind.Class) string { return cmp.Or(c.Name, fmt.Sprint("Class ", i+1)) }

// classesPages lists the classes, and then the results of each.
func (v *View) classesPages(classes []kind.Class) []page {
	about := []ui.Paragraph{{Lead: "A run ends up in one of these sets of states and never leaves it, so its long-run results depend on which."}}
	pages := []page{v.tablePage("Recurrent classes", about, func(number func(float64) string) table {
		t := table{titles: []string{"Class", "Probability", "States", "Period"}}
		for i, c := range classes {
			t.rows = append(t.rows, []string{classTitle(i, c), number(c.Probability), numeral.Grouped(int64(c.States)), strconv.Itoa(c.Period)})
		}
		return t
	})}
	if !slices.ContainsFunc(classes, func(c kind.Class) bool { return len(c.Values) > 0 }) {
		return pages
	}
	return append(pages, v.tablePage("Results by class", nil, func(number func(float64) string) table {
		t := table{titles: []string{"Class", "Probability", "Result", "Value", ""}}
		for i, c := range classes {
			for _, value := range c.Values {
				t.rows = append(t.rows, []string{classTitle(i, c), number(c.Probability), value.Name, number(value.Value), value.Note})
				if value.Note != "" {
					t.titles[4] = "Note"
				}
			}
		}
		return t
	}))
}

// leadingPlace takes apart "folder/file:line:column: text", whose folder would crowd out the text.
var leadingPlace = regexp.MustCompile(`^(?:.*?[/\\])??([^/\\]+?):(\d+):\d+: (.*)`)

func (v *View) deadlockPage(title string, d kind.Deadlock) page {
	above := []ui.Paragraph{{Text: solved.Deadlock(d) + "."}}
	for _, wait := range d.Waiting {
		above = append(above, ui.Paragraph{Lead: leadingPlace.ReplaceAllString(panel.OneLine(wait), "$3 ($1, line $2)")})
	}
	path := table{titles: []string{"Step", "What happens"}}
	for i, step := range d.Path {
		path.rows = append(path.rows, []string{strconv.Itoa(i + 1), step.Text})
	}
	return page{title: title, icon: icons.Bad, urgent: true, text: func() string { return textOf(above) + path.String() }, build: func() fyne.CanvasObject {
		replay := ui.NewButtonWithIcon("Replay", theme.MediaPlayIcon(), func() { v.host.Replay(d) })
		replay.Importance = widget.HighImportance
		ui.SetEnabled(replay, !v.state.Outdated)
		g := newGrid(path, v.state.Outdated)
		g.onOpened = func(step int) {
			if place := d.Path[step].Place; place.Source != nil && !v.state.Outdated {
				v.host.GoTo(place)
			}
		}
		return under(shortened(above, mostAbove+1, "wait too"), replay, g.view())
	}}
}

// sectionPages gives a section's words a page of their own if they would leave its table no room.
func (v *View) sectionPages(s kind.Section) []page {
	var words []ui.Paragraph
	for line := range strings.Lines(s.Text) {
		words = append(words, ui.Paragraph{Text: panel.OneLine(line)})
	}
	for _, formula := range s.Formulas {
		words = append(words, ui.Paragraph{Text: formula, Style: monospace, Above: 3, Indent: ui.Margin})
	}
	title := capital(s.Title)
	rows := func(func(float64) string) table { return table{titles: s.Columns, rows: s.Rows} }
	switch {
	case len(s.Columns) == 0:
		return []page{prosePage(title, icons.Text, words)}
	case len(words) > mostAbove:
		return []page{prosePage(title, icons.Text, words), v.tablePage(title+": table", nil, rows)}
	}
	return []page{v.tablePage(title, words, rows)}
}

func (v *View) seriesPages(all []kind.Series) (pages []page) {
	for _, series := range plots.BySeriesTitle(all) {
		first := series[0]
		p := page{title: capital(first.Title), icon: icons.Plot, figure: func() plots.Figure { return plots.Series(series...) }}
		p.build = func() fyne.CanvasObject {
			plot := panel.NewPlotView(v.host.Post, v.host.InSight)
			plot.Set(p.title, p.figure)
			return plot.Hint.View
		}
		p.text = func() string {
			t := table{titles: []string{"Series", first.XLabel, first.YLabel}}
			for _, s := range series {
				for j := range min(len(s.X), len(s.Y)) {
					t.rows = append(t.rows, []string{s.Name, everyDigit(s.X[j]), everyDigit(s.Y[j])})
				}
			}
			return t.String()
		}
		pages = append(pages, p)
	}
	return pages
}

func (v *View) derivedPage(d kind.Derived) page {
	return page{title: capital(d.Title) + ": diagram", icon: icons.Diagram, text: func() string { return d.Text }, build: func() fyne.CanvasObject {
		b := board.New()
		b.ShowDiagram(document.NewReadOnly("derived.toml", d.Text), diagram.Subject{Kind: diagram.Drawn})
		b.Fit() // the pane is too low to show much at a size that can be read
		tools := ui.Card(container.NewHBox(
			ui.NewFlatButton("", theme.ZoomOutIcon(), b.ZoomOut), ui.NewFlatButton("", theme.ZoomInIcon(), b.ZoomIn), ui.NewFlatButton("Fit", nil, b.Fit),
			ui.NewFlatButton("Open as a Model", nil, func() { v.host.Open(d) }),
		))
		return container.NewStack(b, container.NewBorder(nil, container.NewBorder(nil, nil, nil, ui.Inset(ui.Margin, ui.Margin, tools)), nil, nil))
	}}
}

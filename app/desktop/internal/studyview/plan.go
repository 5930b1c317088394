package studyview

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/form"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/study"
)

const addKey = "add parameter"

// Context is what the form of a plan needs to know of the model.
type Context struct {
	Settables    []engine.Settable
	Methods      []kind.Method
	Results      []string             // those that are known
	Requirements []engine.Requirement // the model's, which hold in every study
}

// A PlanForm edits a plan. What most studies leave alone shows only on request, or once it has a value.
type PlanForm struct {
	Form *form.Form

	OnChanged      func(what string, plan study.Plan) error
	OnAddParameter func(button fyne.CanvasObject)
	OnChooseRows   func()

	plan     study.Plan
	context  Context
	expanded bool
	changing bool // a row is making a change, after which all are shown again
}

func newPlanForm() *PlanForm {
	f := &PlanForm{Form: form.New()}
	f.Form.Around = func(change func() error) error {
		f.changing = true
		err := change()
		f.changing = false
		f.Show(f.plan, f.context)
		return err
	}
	return f
}

// Show replaces the plan.
func (f *PlanForm) Show(plan study.Plan, context Context) {
	if f.plan, f.context = plan, context; !f.changing {
		f.Form.Show(plan.Name, slices.Concat(f.parameterRows(), f.answerRows(), f.questionRows(), f.moreRows()))
	}
}

// Field returns the field with the values of a varied parameter, or nil.
func (f *PlanForm) Field(parameter string) fyne.Focusable {
	field, _ := f.Form.Control("vary " + parameter).(fyne.Focusable)
	return field
}

// edit hands over the plan as change leaves it. Change must replace a list, and not write into it.
func (f *PlanForm) edit(what string, change func(*study.Plan) error) error {
	plan := f.plan
	if err := change(&plan); err != nil {
		return err
	}
	return f.OnChanged(what, plan)
}

func heading(label string) form.Row {
	return form.Row{Key: "heading " + label, Kind: form.Heading, Label: label}
}

func (f *PlanForm) parameterRows() []form.Row {
	rows, points := []form.Row{heading("Parameters")}, int64(1)
	for i, axis := range f.plan.Vary {
		count, _ := axis.Len() // the plan is saved, so it is sound
		points *= int64(count)
		help := numeral.Counted(count, "value")
		if i := slices.IndexFunc(f.context.Settables, func(s engine.Settable) bool { return s.Name == axis.Name }); i >= 0 && f.context.Settables[i].Value != "" {
			help += ". The model has " + cmp.Or(f.context.Settables[i].Within, f.context.Settables[i].Value) + "."
		}
		replace := func(by ...study.Axis) error {
			return f.edit("Vary "+axis.Name, func(p *study.Plan) error {
				p.Vary = slices.Replace(slices.Clone(p.Vary), i, i+1, by...)
				return nil
			})
		}
		rows = append(rows, form.Row{
			Key: "vary " + axis.Name, Kind: form.Text, Label: axis.Name, Value: axis.Spec, Placeholder: "from:to:step, or a, b, c", Help: help,
			Apply: func(spec string) error { return replace(study.Axis{Name: axis.Name, Spec: strings.TrimSpace(spec)}) },
			Extra: form.Extra{Icon: theme.CancelIcon(), Do: func() error { return replace() }},
		})
	}
	add := form.Row{Key: addKey, Kind: form.Button, Label: "Add Parameter…", Apply: func(string) error {
		f.OnAddParameter(f.Form.Control(addKey))
		return nil
	}}
	switch size := numeral.Counted(points, "point"); {
	case f.plan.Rows != "":
		add.Help = size + " for each row of the file."
	case len(f.plan.Vary) > 0:
		add.Help = size + " in all. Write from:to:step, or a, b, c."
	}
	return append(rows, add)
}

// answerRows choose between simulating the points and solving them.
func (f *PlanForm) answerRows() []form.Row {
	ways, titles := []study.Solving{"", study.SolveToo, study.SolveOnly}, []string{"Simulate", "Simulate and solve", "Solve only"}
	rows := []form.Row{heading("Answers"), {
		Key: "Answers", Kind: form.Choice, Label: "Each point", Value: titles[max(0, slices.Index(ways, f.plan.Solve))], Options: titles,
		Apply: func(title string) error {
			return f.edit("Answers", func(p *study.Plan) error {
				if p.Solve = ways[slices.Index(titles, title)]; p.Solve == "" {
					p.Method, p.MaxStates = "", 0
				}
				return nil
			})
		},
	}}
	if f.plan.Solve == "" {
		return rows
	}
	const best = "the best that applies"
	method := form.Row{Key: "Method", Kind: form.Choice, Label: "Method", Value: cmp.Or(f.plan.Method, best), Options: []string{best}, Apply: func(name string) error {
		return f.edit("Method", func(p *study.Plan) error {
			p.Method = strings.TrimPrefix(name, best)
			return nil
		})
	}}
	for _, m := range f.context.Methods {
		method.Options = append(method.Options, m.Name)
	}
	return append(rows, method, numberRow(f, "State limit", numeral.Grouped(engine.DefaultMaxStates), func(p *study.Plan) *int { return &p.MaxStates }, parseCount))
}

// listRows gives each item of a list a field, and ends with an empty one that adds an item. The template has their label and hints.
func listRows[T any](f *PlanForm, template form.Row, list func(*study.Plan) *[]T, write func(T) string, parse func(string) (T, error)) (rows []form.Row) {
	items := *list(&f.plan)
	for i := range len(items) + 1 {
		row := template
		row.Kind, row.Key = form.Text, fmt.Sprint(template.Key, " ", i)
		row.Apply = func(text string) error {
			return f.edit(template.Key, func(p *study.Plan) error {
				var by []T
				if text = strings.TrimSpace(text); text != "" {
					item, err := parse(text)
					if by = []T{item}; err != nil {
						return err
					}
				}
				*list(p) = slices.Replace(slices.Clone(items), i, min(i+1, len(items)), by...)
				return nil
			})
		}
		if i < len(items) {
			row.Value, row.Help, row.Options = write(items[i]), "", nil
			row.Extra = form.Extra{Icon: theme.CancelIcon(), Do: func() error { return row.Apply("") }}
		}
		if i > 0 && row.Label != "" {
			row.Label = " " // in line with the first
		}
		rows = append(rows, row)
	}
	return rows
}

func (f *PlanForm) questionRows() []form.Row {
	rows := []form.Row{heading("Requirements")}
	for i, q := range f.context.Requirements {
		rows = append(rows, form.Row{Key: fmt.Sprint("saved ", i), Kind: form.Note, Label: "From the model: ", Value: q.String()})
	}
	example := append(slices.Clip(f.context.Results), "Wait")[0]
	rows = append(rows, listRows(f, form.Row{Key: "Requirements", Placeholder: "Add one, such as " + example + " < 5"},
		func(p *study.Plan) *[]engine.Requirement { return &p.Requirements }, engine.Requirement.String, engine.ParseRequirement)...)
	return slices.Concat(rows, []form.Row{heading("Best design"), f.objectiveRow("Minimise", false), f.objectiveRow("Maximise", true)})
}

// objectiveRow takes names between commas, and suggests each longer list.
func (f *PlanForm) objectiveRow(label string, maximise bool) form.Row {
	const mostSuggestions = 16
	var names, taken, candidates []string
	for _, o := range f.plan.Objectives {
		if taken = append(taken, o.Name); o.Maximise == maximise {
			names = append(names, o.Name)
		}
	}
	for _, axis := range f.plan.Vary {
		candidates = append(candidates, axis.Name)
	}
	row := form.Row{Key: label, Kind: form.Text, Label: label, Value: strings.Join(names, ", "), Placeholder: "result or parameter"}
	for _, name := range append(candidates, f.context.Results...) {
		if !slices.Contains(taken, name) && len(row.Options) < mostSuggestions {
			row.Options = append(row.Options, strings.Join(append(slices.Clip(names), name), ", "))
		}
	}
	row.Apply = func(text string) error {
		return f.edit(label, func(p *study.Plan) error {
			var typed []study.Objective
			for _, name := range splitNames(text) {
				typed = append(typed, study.Objective{Name: name, Maximise: maximise})
			}
			others := slices.DeleteFunc(slices.Clone(p.Objectives), func(o study.Objective) bool { return o.Maximise == maximise })
			if p.Objectives = slices.Concat(typed, others); maximise { // the order in which they are saved
				p.Objectives = slices.Concat(others, typed)
			}
			return nil
		})
	}
	return row
}

// splitNames cuts at commas, but not within the indices of Grid[1,2].
func splitNames(text string) (names []string) {
	depth, start := 0, 0
	for i, c := range text + "," {
		switch {
		case c == '[':
			depth++
		case c == ']':
			depth--
		case c == ',' && (depth <= 0 || i == len(text)):
			if name := strings.TrimSpace(text[start:i]); name != "" {
				names = append(names, name)
			}
			start = i + 1
		}
	}
	return names
}

// numberRow is empty for 0.
func numberRow[T int | int64 | float64](f *PlanForm, label, placeholder string, field func(*study.Plan) *T, parse func(string) (T, error)) form.Row {
	row := form.Row{Key: label, Kind: form.Text, Label: label, Placeholder: placeholder, Apply: func(text string) error {
		return f.edit(label, func(p *study.Plan) (err error) {
			if *field(p) = 0; strings.TrimSpace(text) != "" {
				*field(p), err = parse(strings.TrimSpace(text))
			}
			return err
		})
	}}
	if value := *field(&f.plan); value != 0 {
		row.Value = fmt.Sprint(value)
	}
	return row
}

func parseCount[T int | int64](text string) (T, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 {
		return 0, fmt.Errorf("%q is not a whole number above 0", text)
	}
	return T(n), nil
}

func (f *PlanForm) moreRows() []form.Row {
	share := func(what string) func(string) (float64, error) {
		return func(text string) (float64, error) { return form.ParseShare(what, text) }
	}
	positive := func(what string) func(string) (float64, error) {
		return func(text string) (float64, error) { return form.ParsePositive(what, text) }
	}
	const asInModel = "as in the model"
	rows := slices.Concat([]form.Row{
		heading("Each point"),
		numberRow(f, "Replications", "one run", func(p *study.Plan) *int { return &p.Replications }, parseCount),
		numberRow(f, "Accuracy", asInModel, func(p *study.Plan) *float64 { return &p.Accuracy }, share("accuracy")),
		numberRow(f, "Confidence", asInModel, func(p *study.Plan) *float64 { return &p.Confidence }, share("confidence")),
		numberRow(f, "Precision", asInModel, func(p *study.Plan) *float64 { return &p.Precision }, positive("precision")),
		numberRow(f, "Time limit", "none", func(p *study.Plan) *float64 { return &p.Until }, positive("time limit")),
		numberRow(f, "Step limit", "none", func(p *study.Plan) *int64 { return &p.Steps }, parseCount),
		f.seedRow(), f.estimatorRow(),
		heading("Points from the rows of a CSV file"), f.fileRow(),
		heading("Fixed values"),
	},
		listRows(f, form.Row{Key: "Fixed Values", Placeholder: "NAME=VALUE, for all points"}, func(p *study.Plan) *[]engine.Setting { return &p.Set },
			func(s engine.Setting) string { return s.Name + "=" + s.Value }, engine.ParseSetting),
		[]form.Row{heading("Results from the console")},
		listRows(f, form.Row{Key: "Captures", Placeholder: `such as Total=total: (\S+)`}, func(p *study.Plan) *[]study.Capture { return &p.Captures },
			study.Capture.String, study.ParseCapture),
		[]form.Row{heading("Probes besides the model's")},
		listRows(f, form.Row{Key: "Probes", Placeholder: "such as N=time-average(Server.N)"}, func(p *study.Plan) *[]engine.Probe { return &p.Probes },
			func(p engine.Probe) string { return p.Name + "=" + p.Spec }, engine.ParseProbe),
	)
	toggle := form.Row{Key: "more", Kind: form.Button, Label: "Fewer Options", Apply: func(string) error {
		f.expanded = !f.expanded
		return nil
	}}
	if !f.expanded {
		toggle.Label, toggle.Help, rows = "More Options", "Replications, limits, accuracy, rows of a CSV file, fixed values, captures and probes.", withValues(rows)
	}
	return append(rows, heading(" "), toggle)
}

// withValues keeps the rows that are not as by default, under their headings.
func withValues(rows []form.Row) (kept []form.Row) {
	var pending []form.Row
	for _, row := range rows {
		if row.Kind == form.Heading {
			pending = []form.Row{row}
		} else if row.Value != "" && (row.Kind != form.Choice || row.Value != row.Options[0]) {
			kept, pending = append(append(kept, pending...), row), nil
		}
	}
	return kept
}

// DefaultSeed is that of a new study.
const DefaultSeed = 1

func (f *PlanForm) seedRow() form.Row {
	row := form.Row{Key: "Seed", Kind: form.Text, Label: "Seed", Placeholder: strconv.Itoa(DefaultSeed), Apply: func(text string) error {
		return f.edit("Seed", func(p *study.Plan) (err error) {
			if p.Seed, err = strconv.ParseInt(cmp.Or(strings.TrimSpace(text), strconv.Itoa(DefaultSeed)), 10, 64); err != nil {
				return errors.New("the seed must be a whole number of at most 18 digits")
			}
			return nil
		})
	}}
	if f.plan.Seed != DefaultSeed {
		row.Value = strconv.FormatInt(f.plan.Seed, 10)
	}
	return row
}

func (f *PlanForm) estimatorRow() form.Row {
	return form.Row{
		Key: "Estimator", Kind: form.Choice, Label: "Estimator", Value: string(cmp.Or(f.plan.Estimator, engine.Adaptive)),
		Options: []string{string(engine.Adaptive), string(engine.Classic)},
		Apply: func(name string) error {
			return f.edit("Estimator", func(p *study.Plan) error {
				if p.Estimator = engine.Estimator(name); p.Estimator == engine.Adaptive {
					p.Estimator = ""
				}
				return nil
			})
		},
	}
}

func (f *PlanForm) fileRow() form.Row {
	return form.Row{
		Key: "Rows", Kind: form.Text, Value: f.plan.Rows, Placeholder: "a file with a column per parameter",
		Apply: func(path string) error {
			return f.edit("Rows", func(p *study.Plan) error {
				p.Rows = strings.TrimSpace(path)
				return nil
			})
		},
		Extra: form.Extra{Icon: theme.FolderOpenIcon(), Do: func() error {
			f.OnChooseRows()
			return nil
		}},
	}
}

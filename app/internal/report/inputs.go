package report

import (
	"cmp"
	"fmt"
	"slices"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/study"
)

const mostInputs = 300

// addInputs lists the parameters, first those that were varied or set, and then how the model was run.
func (v *view) addInputs(p Page) {
	parameters := table{Title: "Parameters", Header: []cell{text("Name"), text("Value"), text("From"), text("In the model")}}
	written := make(map[string]string)
	for _, s := range p.Model.parameters {
		if s.Type != "" {
			written[s.Name] = s.Value
		}
	}
	isListed := make(map[string]bool)
	list := func(name, value, from, original string) {
		if !isListed[name] {
			isListed[name] = true
			parameters.Rows = append(parameters.Rows, []cell{text(name), text(value), text(from), text(original)})
		}
	}
	for _, a := range p.Plan.Vary {
		list(a.Name, a.Spec, "varied", written[a.Name])
	}
	if p.Sweep != nil {
		for _, name := range p.Sweep.parameters() {
			list(name, "the rows of "+p.Plan.Rows, "varied", written[name])
		}
	}
	for _, s := range slices.Backward(p.Plan.Set) { // the last one counts
		list(s.Name, s.Value, "set", written[s.Name])
	}
	if len(parameters.Rows) == 0 {
		parameters.Header = parameters.Header[:3]
	}
	for _, s := range p.Model.parameters {
		if s.Type == "" {
			list(s.Name, s.Value, "the environment", "")
		} else {
			list(s.Name, s.Value, "the model", "")
		}
	}
	parameters.Rows = first(v, parameters.Rows, mostInputs, "parameters")
	for i, row := range parameters.Rows {
		parameters.Rows[i] = row[:len(parameters.Header)]
	}
	if len(parameters.Rows) > 0 {
		v.Inputs = append(v.Inputs, parameters)
	}
	v.Inputs = append(v.Inputs, table{Title: "Method", Rows: first(v, method(p.Plan, p.simulates()), mostInputs, "settings of the method")})
}

func method(p study.Plan, simulates bool) (rows [][]cell) {
	add := func(isGiven bool, name string, value any) {
		if isGiven {
			rows = append(rows, []cell{text(name), {Text: clip(fmt.Sprint(value), longestNote)}})
		}
	}
	add(p.Solve != "", "Solver", cmp.Or(p.Method, "the best method that applies"))
	add(p.Solve != "" && p.MaxStates > 0, "State limit", grouped(p.MaxStates))
	add(simulates, "Seed", p.Seed)
	add(simulates, "Estimator", cmp.Or(p.Estimator, engine.Adaptive))
	add(p.Replications > 0, "Replications", p.Replications)
	add(p.Accuracy > 0, "Accuracy", numeral.Percent(p.Accuracy))
	add(p.Confidence > 0, "Confidence", numeral.Percent(p.Confidence))
	add(p.Precision > 0, "Precision", p.Precision)
	add(p.Until > 0, "Time limit", p.Until)
	add(p.Steps > 0, "Step limit", numeral.Grouped(p.Steps))
	for _, probe := range p.Probes {
		add(true, "Probe", probe.Name+"="+probe.Spec)
	}
	for _, c := range p.Captures {
		add(true, "Capture", c)
	}
	for _, q := range p.Requirements {
		add(true, "Requirement", q)
	}
	for _, o := range p.Objectives {
		add(!o.Maximise, "Minimise", o.Name)
		add(o.Maximise, "Maximise", o.Name)
	}
	return rows
}

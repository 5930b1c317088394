package library_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/library"
)

// A drawing is a system of palette components. A part reads "Name Class; Parameter := value; ...", where
// the class may be left out if it is the name. A path reads "A B.Out1 C", and joins each name to the next.
type drawing struct {
	parts, paths []string
	trace        string // the text of trace.csv
}

func component(t *testing.T, class string) library.Component {
	t.Helper()
	palette := library.Palette()
	i := slices.IndexFunc(palette, func(c library.Component) bool { return c.Class == class })
	if i < 0 {
		t.Fatalf("the palette has no %s", class)
	}
	return palette[i]
}

// text copies the classes as the editor does.
func (d drawing) text(t *testing.T) string {
	t.Helper()
	var imports, classes, instances []string
	for _, part := range d.parts {
		fields := strings.Split(part, "; ")
		name, class, _ := strings.Cut(fields[0], " ")
		c := component(t, cmp.Or(class, name))
		for _, file := range c.Imports {
			imports = appendNew(imports, fmt.Sprintf("importlib %q", file))
		}
		for _, definition := range c.Definitions {
			classes = appendNew(classes, definition.Text)
		}
		arguments := fields[1:]
		for _, p := range c.Parameters {
			if !slices.ContainsFunc(arguments, func(a string) bool { return strings.HasPrefix(a, p.Name+" :=") }) {
				arguments = append(arguments, p.Name+" := "+p.Default)
			}
		}
		instances = append(instances, fmt.Sprintf("%s : %s(%s)", name, c.Class, strings.Join(arguments, ", ")))
	}
	return strings.Join(slices.Concat(imports, classes, []string{"system instances"}, instances, []string{"channels"}, d.channels()), "\n")
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// channels has one channel for each input.
func (d drawing) channels() (channels []string) {
	end := func(step, port string) string {
		if strings.Contains(step, ".") {
			return step
		}
		return step + "." + port
	}
	var inputs []string
	outputs := make(map[string][]string)
	for _, path := range d.paths {
		steps := strings.Fields(path)
		for i := 1; i < len(steps); i++ {
			in := end(steps[i], "In")
			inputs, outputs[in] = appendNew(inputs, in), append(outputs[in], end(steps[i-1], "Out"))
		}
	}
	for _, in := range inputs {
		channels = append(channels, "{"+strings.Join(append(outputs[in], in), ", ")+"}")
	}
	return channels
}

// chain draws parts in a row.
func chain(parts ...string) drawing {
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part[:strings.IndexAny(part+" ", "; ")]
	}
	return drawing{parts: parts, paths: []string{strings.Join(names, " ")}}
}

func (d drawing) withTrace(text string) drawing {
	d.trace = text
	return d
}

func (d drawing) load(t *testing.T) *engine.Model {
	t.Helper()
	folder := t.TempDir()
	path := filepath.Join(folder, "model.poosl")
	must(t, os.WriteFile(path, []byte(d.text(t)), 0o600))
	must(t, os.WriteFile(filepath.Join(folder, "trace.csv"), []byte(d.trace), 0o600))
	return load(t, path)
}

// run also fails the test if the model has a warning.
func (d drawing) run(t *testing.T, options engine.Options) engine.Report {
	t.Helper()
	model := d.load(t)
	for _, problem := range model.Problems() {
		t.Error(problem.Detail())
	}
	return runModel(t, model, options)
}

func runModel(t *testing.T, model *engine.Model, options engine.Options) engine.Report {
	t.Helper()
	options.Seed, options.Steps, options.WorkDir = 1+options.Seed, 50_000_000, filepath.Dir(model.Path())
	run, err := model.Start(options)
	must(t, err)
	for stop := engine.Running; stop == engine.Running; {
		stop = run.Advance(1_000_000)
	}
	must(t, run.Close())
	return run.Report()
}

// truths are the true values of monitors, by name.
type truths map[string]float64

func result(t *testing.T, report engine.Report, name string) engine.Result {
	t.Helper()
	if report.Error != nil {
		t.Fatal(report.Error.Detail())
	}
	i := slices.IndexFunc(report.Results, func(r engine.Result) bool { return r.Name == name })
	if i < 0 {
		t.Fatalf("no monitor is called %s", name)
	}
	return report.Results[i]
}

// inIntervals wants each truth inside an interval that is narrow enough to mean something.
func (want truths) inIntervals(t *testing.T, report engine.Report) {
	t.Helper()
	const rounding, widest = 1e-9, 0.1
	for name, truth := range want {
		r := result(t, report, name)
		if truth == 0 { // an event that was never seen has no interval
			truths{name: 0}.exactly(t, report)
		} else if !(r.Low-rounding <= truth && truth <= r.High+rounding && r.High-r.Low <= 2*widest*truth) {
			t.Errorf("%s is in [%g, %g], want %g within %g%%", name, r.Low, r.High, truth, 100*widest)
		}
	}
}

func (want truths) exactly(t *testing.T, report engine.Report) {
	t.Helper()
	for name, truth := range want {
		if r := result(t, report, name); !(math.Abs(r.Value-truth) <= 1e-9) {
			t.Errorf("%s is %g, want %g", name, r.Value, truth)
		}
	}
}

func exponential(rate float64) string { return fmt.Sprintf("new(Exponential) withParameter(%f)", rate) }
func constant(value float64) string   { return fmt.Sprintf("new(Discrete) withParameters(%f, 1)", value) }

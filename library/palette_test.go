package library_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/library"
)

// Each component must bring all that it needs, and work with its defaults between plain sources and sinks.
func TestComponentsPlugIn(t *testing.T) {
	for _, c := range library.Palette() {
		t.Run(c.Class, func(t *testing.T) {
			d := drawing{parts: []string{"It " + c.Class}, trace: "1\n2"}
			for _, port := range d.load(t).System().Instances[0].Ports {
				if len(port.Sends) > 0 {
					d.parts, d.paths = append(d.parts, port.Name+" Sink"), append(d.paths, "It."+port.Name+" "+port.Name)
				} else {
					d.parts, d.paths = append(d.parts, port.Name+" Source"), append(d.paths, port.Name+" It."+port.Name)
				}
			}
			report := d.run(t, engine.Options{Until: 100})
			// These two refuse jobs that have not come the right way.
			if refuses := c.Class == "Join" || c.Class == "ShortestQueue"; refuses != (report.Error != nil) {
				t.Errorf("stopped as %q: %v", report.Stop, report.Error)
			}
			for _, r := range report.Results {
				if strings.HasPrefix(r.Name, "It.") && c.Class != "Sink" {
					t.Errorf("%s is on by default", r.Name)
				}
			}
		})
	}
}

func TestComponentsAreDescribed(t *testing.T) {
	manual, err := os.ReadFile("../docs/palette.md")
	must(t, err)
	var used []string
	for _, c := range library.Palette() {
		if c.Title == "" || c.Group == "" || !strings.HasSuffix(c.Summary, ".") || c.Definitions[len(c.Definitions)-1].Name != c.Class {
			t.Errorf("%s is described as %q, %q, %q", c.Class, c.Title, c.Group, c.Summary)
		}
		_, row, _ := strings.Cut(string(manual), "\n| `"+c.Class+"` |")
		row, _, _ = strings.Cut(row, "\n")
		for _, p := range c.Parameters {
			if !strings.HasSuffix(p.Help, ".") || !strings.Contains(row, "`"+strings.TrimPrefix(p.Name, "Measure")+"`") {
				t.Errorf("%s.%s lacks help, or is not in the manual", c.Class, p.Name)
			}
		}
		for _, definition := range c.Definitions {
			used = appendNew(used, definition.Name)
		}
	}
	files, err := os.ReadDir("palette")
	must(t, err)
	if len(files) != len(used) {
		t.Errorf("there are %d files, but the palette uses %v", len(files), used)
	}
}

func TestDistributionsHaveMeanOneByDefault(t *testing.T) {
	for _, d := range library.Distributions() {
		t.Run(d.Title, func(t *testing.T) {
			model := chain("PeriodicSource", "Delay; Duration := "+d.Expression(nil), "Sink")
			truths{"Sink.Latency": 1}.inIntervals(t, model.run(t, engine.Options{Until: 101_000, Confidence: 0.9999}))
		})
	}
}

func TestDistributionsRoundTrip(t *testing.T) {
	for _, d := range library.Distributions() {
		want := []string{"1.0 / Mean max(2.0)", "Table at(1, (2))", "3", "-4.5e-3"}[:len(d.Parameters)]
		parsed, values, ok := library.ParseDistribution(d.Expression(want))
		if !ok || parsed.Title != d.Title || !slices.Equal(values, want) {
			t.Errorf("%s came back as %q with %q", d.Expression(want), parsed.Title, values)
		}
	}
	d, values, _ := library.ParseDistribution(" new ( Exponential )\n\twithParameter ( 2.0 ) ")
	if got := d.Expression(values); got != "new(Exponential) withParameter(2.0)" {
		t.Errorf("with other spacing it came back as %s", got)
	}
}

func TestOtherExpressionsAreNoDistribution(t *testing.T) {
	for _, expression := range []string{
		"", "Service", "new(Exponential)", "new(Exponential) withParameter()", "new(Exponential) withParameter(1, 2)",
		"new(Exponential) withParameters(1)", "new(Exponential) withParameter((1)", "new(Exponential) withParameter(1 /* ms */)",
		"new(Normal) withParameters(0, 1)", "new(Uniform) withParameters(1)", "new(Discrete) withParameters(1, 2)",
		"new(Discrete) withParameters(1, 1) withParameters(2, 1)",
	} {
		if d, values, ok := library.ParseDistribution(expression); ok {
			t.Errorf("%q was taken for %s with %q", expression, d.Title, values)
		}
	}
}

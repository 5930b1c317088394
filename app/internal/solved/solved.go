// Package solved words a solution in the same way for the command line, the window and the report.
// It knows no kind of model: all that it says comes from the plain data of a [kind.Solution].
package solved

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/kind"
)

// Number writes a solved value with ten digits, which hides the rounding of a direct method.
func Number(x float64) string {
	switch {
	case math.IsNaN(x):
		return "-"
	case math.IsInf(x, 1):
		return "infinite"
	case math.IsInf(x, -1):
		return "-infinite"
	case x == 0:
		return "0" // whatever its sign
	}
	return strconv.FormatFloat(x, 'g', 10, 64)
}

// Heading is the title over a solution's values.
func Heading(s *kind.Solution) string {
	if s.Exact {
		return "Exact"
	}
	return "Approximate"
}

// Summary says in a sentence how a solution was found.
func Summary(s *kind.Solution) string {
	text := "Approximated by the method " + strconv.Quote(s.Method)
	if s.Exact {
		text = "Solved exactly by the method " + strconv.Quote(s.Method)
	}
	var details []string
	if s.States > 0 {
		details = append(details, States(s.States))
	}
	if s.States > 0 || s.Residual > 0 {
		details = append(details, fmt.Sprintf("residual %.2g", s.Residual))
	}
	if s.Truncation > 0 {
		details = append(details, fmt.Sprintf("probability ≈ %.2g cut off", s.Truncation))
	}
	if len(details) > 0 {
		text += ": " + strings.Join(details, ", ")
	}
	return text + "."
}

// States writes a number of states.
func States(n int) string { return numeral.Counted(n, "state") }

// Progress says in a line how far a solver has come.
func Progress(p kind.Progress) string {
	text := p.Stage
	if p.States > 0 {
		text += "  " + States(p.States)
	}
	if p.Done > 0 {
		text += fmt.Sprintf("  %.0f%%", 100*p.Done)
	}
	if p.Residual > 0 {
		text += fmt.Sprintf("  residual %.2g", p.Residual)
	}
	return text
}

// HeadlinesFirst returns values in the order in which they are shown.
func HeadlinesFirst(values []kind.Value) []kind.Value {
	return slices.Concat(
		slices.DeleteFunc(slices.Clone(values), func(v kind.Value) bool { return !v.Headline }),
		slices.DeleteFunc(slices.Clone(values), func(v kind.Value) bool { return v.Headline }))
}

// Class describes a recurrent class, which is the ith from 0.
func Class(i int, c kind.Class) string {
	text := fmt.Sprintf("Class %d", i+1)
	if c.Name != "" {
		text += " (" + c.Name + ")"
	}
	text += fmt.Sprintf(": probability %s, %s", Number(c.Probability), States(c.States))
	if c.Period > 1 {
		text += fmt.Sprintf(", period %d", c.Period)
	}
	return text
}

// Deadlock says how likely a deadlock is, and how far away.
func Deadlock(d kind.Deadlock) string {
	way := "at the very start"
	if len(d.Path) == 1 {
		way = "in 1 step at the soonest"
	} else if len(d.Path) > 1 {
		way = "in " + numeral.Grouped(int64(len(d.Path))) + " steps at the soonest"
	}
	return fmt.Sprintf("A deadlock is reached with probability %s, %s", Number(d.Probability), way)
}

// RelativeError is how far a solved value lies from the estimate, as a share of that. It is NaN if that cannot be said.
func RelativeError(c engine.Comparison) float64 {
	if c.Exact.Value == 0 && c.Simulated.Value == 0 {
		return 0
	}
	if e := (c.Exact.Value - c.Simulated.Value) / math.Abs(c.Simulated.Value); !math.IsInf(e, 0) {
		return e
	}
	return math.NaN()
}

// Difference writes [RelativeError] as a percentage.
func Difference(c engine.Comparison) string {
	if e := RelativeError(c); !math.IsNaN(e) {
		return fmt.Sprintf("%+.2f%%", 100*e)
	}
	return "-"
}

// Disagreeing names the exact values that a run contradicts. An approximation that is off contradicts nothing.
func Disagreeing(comparisons []engine.Comparison) (names []string) {
	for _, c := range comparisons {
		if c.Agreement == engine.Disagrees && !c.Approximate {
			names = append(names, c.Name)
		}
	}
	return names
}

// Agreement says in a word or two how a solved value stands to its estimate.
func Agreement(c engine.Comparison) string {
	switch {
	case c.Agreement == engine.CannotTell:
		return "cannot tell"
	case c.Approximate && c.Agreement == engine.Disagrees:
		return "approximation is off"
	case c.Agreement == engine.Disagrees:
		return "DISAGREES"
	}
	return "agrees"
}

// Conclusion says in a sentence what a comparison comes to.
func Conclusion(comparisons []engine.Comparison) string {
	const mostNamed = 6
	var worst engine.Comparison
	told := 0
	for _, c := range comparisons {
		if c.Agreement != engine.CannotTell {
			told++
		}
		if c.Approximate && c.Agreement == engine.Disagrees && (worst.Name == "" || math.Abs(RelativeError(c)) > math.Abs(RelativeError(worst))) {
			worst = c
		}
	}
	switch names := Disagreeing(comparisons); {
	case len(names) > mostNamed:
		return fmt.Sprintf("The run disagrees with the exact values of %s and %d more.", strings.Join(names[:mostNamed], ", "), len(names)-mostNamed)
	case len(names) > 0:
		return fmt.Sprintf("The run disagrees with the exact value of %s.", strings.Join(names, ", "))
	case worst.Name != "":
		return fmt.Sprintf("The method approximates, and is furthest from the run for %s, by %s.", worst.Name, Difference(worst))
	case told == 0:
		return "Nothing could be compared: no result has both a solved value and an interval to trust."
	case told < len(comparisons):
		return fmt.Sprintf("The two answers agree wherever that can be told: for %d of %d results.", told, len(comparisons))
	}
	return "The two answers agree."
}

package study

import (
	"fmt"
	"strings"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/words"
)

// Conclusion says what the sweep has shown and what it has left open, with a sentence or two on each line.
func (s Summary) Conclusion() string {
	lines := []string{s.counts()}
	say := func(condition bool, format string, values ...any) {
		if condition {
			lines = append(lines, fmt.Sprintf(format, values...))
		}
	}
	const remedy = "a higher accuracy, longer runs or more replications"
	hasRequirements := s.Feasible+s.Infeasible+s.Undecided > 0
	among := "point"
	if hasRequirements {
		among = "feasible point"
	}
	say(s.Missing > 0, "The sweep is not finished, so what follows may change: %s to go.", words.Count(s.Missing, "point"))
	say(hasRequirements && s.Feasible == 0 && s.Undecided == 0, "No point meets the requirements.")
	say(s.Feasible == 0 && s.Undecided > 0, "No point is shown to meet the requirements.")
	if len(s.Best) > 0 && len(s.Objectives) == 1 {
		say(true, "The %s with the %s is %s.", among, s.goals(), s.describe(s.Best[0]))
	} else if len(s.Best) > 0 {
		say(true, "The Pareto front of the %ss, for the %s, has %s: %s.", among, s.goals(), words.Count(max(s.front, len(s.Best)), "point"), s.list(s.Best, s.front))
	}
	say(len(s.Rivals) > 0 && s.ties == s.rivals, "Just as good: %s.", s.list(s.Rivals, s.rivals))
	say(s.ties < s.rivals, "Too close to tell, as the intervals overlap: %s. To tell them apart, ask for %s.", s.list(s.Rivals, s.rivals), remedy)
	say(len(s.Contenders) > 0, "Undecided, and perhaps better: %s.", s.list(s.Contenders, s.contenders))
	say(s.Undecided > 0 && s.isSolved, "At an undecided point the solver's value is missing or approximate, or depends on the recurrent class.")
	say(s.Undecided > 0 && !s.isSolved && !s.isUntrusted, "At an undecided point an interval holds the bound. To decide it, ask for %s.", remedy)
	say(s.Undecided > 0 && !s.isSolved && s.isUntrusted, "At an undecided point an interval holds the bound, which takes %s; or there is no interval to trust, and the point's notes say why.", remedy)
	say(s.Unranked > 0, "Not ranked, for want of a value that can be believed: %s. The notes say why.", words.Count(s.Unranked, among))
	say(s.isByChance, "A capture or maximum of one run has no interval, so if the model is random, chance has a say in this. Replications give a capture one.")
	say(s.Refused > 0, "The solver refused %s.", words.Count(s.Refused, "point"))
	say(s.Disagreeing > 0, "The run disagrees with an exact value at %s.", words.Count(s.Disagreeing, "point"))
	say(s.Disagreeing == 0 && s.isCompared, "The runs agree with the exact values, wherever there are both.")
	say(s.Approximated > 0 && !s.isSolved, "The solver approximates at %s.", words.Count(s.Approximated, "point"))
	say(s.Approximated > 0 && s.isSolved, "The solver approximates at %s, which decides no requirement; check the best design by a run.", words.Count(s.Approximated, "point"))
	return strings.Join(lines, "\n")
}

func (s Summary) counts() string {
	var parts []string
	for _, part := range []struct {
		n    int
		word string
	}{{s.Feasible, "feasible"}, {s.Infeasible, "infeasible"}, {s.Undecided, "undecided"}, {s.Failed, "failed"}} {
		if part.n > 0 {
			parts = append(parts, fmt.Sprint(part.n, " ", part.word))
		}
	}
	text := words.Count(s.Points, "point")
	if len(parts) > 0 {
		text += ": " + strings.Join(parts, ", ")
	}
	if s.GaveUp > 0 {
		text += fmt.Sprintf("; %d given up without being accurate", s.GaveUp)
	}
	return text + "."
}

func (s Summary) goals() string {
	goals := make([]string, len(s.Objectives))
	for i, o := range s.Objectives {
		if goals[i] = "lowest " + o.Name; o.Maximise {
			goals[i] = "highest " + o.Name
		}
	}
	return strings.Join(goals, " and ")
}

// describe gives the parameters, and the objectives that are not among those.
func (s Summary) describe(p Point) string {
	var values []string
	for _, o := range s.Objectives {
		i := indexOfResult(p.Report.Results, o.Name)
		if i < 0 {
			continue
		}
		if r := p.Report.Results[i]; numeric.IsFinite(r.High-r.Low) && r.Kind != SolvedKind {
			values = append(values, fmt.Sprintf("%s %.4g [%.4g, %.4g]", r.Name, r.Value, r.Low, r.High))
		} else if numeric.IsFinite(r.Value) {
			values = append(values, fmt.Sprintf("%s %.6g", r.Name, r.Value))
		}
	}
	if len(values) == 0 {
		return p.Label()
	}
	return p.Label() + " (" + strings.Join(values, ", ") + ")"
}

func (s Summary) list(points []Point, total int) string {
	const mostNamed = 6
	var names []string
	for _, p := range points[:min(len(points), mostNamed)] {
		names = append(names, s.describe(p))
	}
	if rest := max(total, len(points)) - len(names); rest > 0 {
		names = append(names, fmt.Sprintf("and %d more", rest))
	}
	return strings.Join(names, "; ")
}

package sweep

import (
	"fmt"
	"regexp"
	"strings"

	"sojourn/engine"
	"sojourn/engine/study"
)

// Command returns the command that runs a plan, for a POSIX shell. More arguments may follow those of the plan.
func Command(modelPath string, p study.Plan, more ...string) string {
	return CommandNamed("sweep", modelPath, p, more...)
}

// CommandNamed is like [Command] for run, compare or solve, and leaves out the flags that only a sweep has.
func CommandNamed(name, modelPath string, p study.Plan, more ...string) string {
	if name != "sweep" {
		p.Objectives, p.Solve = nil, ""
	}
	if strings.HasPrefix(modelPath, "-") {
		modelPath = "./" + modelPath
	}
	words := []string{"sojourn", name, modelPath}
	add := func(flag, value string) { words = append(words, "--"+flag, value) }
	addNumber := func(flag string, x float64) {
		if x != 0 {
			add(flag, fmt.Sprint(x))
		}
	}
	if p.Rows != "" {
		add("rows", p.Rows)
	}
	for _, a := range p.Vary {
		add("vary", a.String())
	}
	for _, s := range p.Set {
		add("set", s.Name+"="+s.Value)
	}
	if name != "solve" {
		add("seed", fmt.Sprint(p.Seed))
	}
	addNumber("until", p.Until)
	if p.Steps != 0 {
		add("steps", fmt.Sprint(p.Steps))
	}
	addNumber("accuracy", p.Accuracy)
	addNumber("confidence", p.Confidence)
	addNumber("precision", p.Precision)
	if p.Estimator != "" && p.Estimator != engine.Adaptive {
		add("estimator", string(p.Estimator))
	}
	if p.Replications != 0 {
		add("replications", fmt.Sprint(p.Replications))
	}
	if p.Solve != "" {
		words = append(words, map[study.Solving]string{study.SolveToo: "--solve", study.SolveOnly: "--solve-only"}[p.Solve])
		if p.Method != "" {
			add("method", p.Method)
		}
		if p.MaxStates != 0 {
			add("max-states", fmt.Sprint(p.MaxStates))
		}
	}
	for _, probe := range p.Probes {
		add("probe", probe.Name+"="+probe.Spec)
	}
	for _, c := range p.Captures {
		add("capture", c.Name+"="+c.Pattern)
	}
	for _, q := range p.Requirements {
		add("require", q.String())
	}
	for _, o := range p.Objectives {
		add(Direction(o), o.Name)
	}
	return ShellLine(append(words, more...)...)
}

// Direction returns "minimise" or "maximise".
func Direction(o study.Objective) string {
	if o.Maximise {
		return "maximise"
	}
	return "minimise"
}

var plainWord = regexp.MustCompile(`^[\w./:,+@%-][\w./:,+@%=-]*$`)

// ShellLine joins words so that a POSIX shell takes each as it is.
func ShellLine(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

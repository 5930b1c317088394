package measure

import (
	"fmt"
	"strings"

	"sojourn/engine"
)

var openings = []string{"time-average(", "time-variance(", "maximum(", "rate(", "latency(", "sample-average(", "sample-variance(", "quantile(0.99, "}

// Suggester returns a function that lists the ways to go on with the text of a probe.
func Suggester(model *engine.Model) func(typed string) []string {
	var variables, messages, parameters []string
	for _, in := range Instances(model) {
		for _, v := range in.Variables(model) {
			variables = append(variables, string(v))
		}
		for _, m := range in.Messages() {
			if model.CheckProbe(m.Offers()[0].Probe) != nil { // it is declared, but no method uses it
				continue
			}
			messages = append(messages, m.String())
			for _, n := range m.numbers() {
				parameters = append(parameters, fmt.Sprint(m, ".", n))
			}
		}
	}
	return func(typed string) (texts []string) {
		cut := lastArgument(typed)
		head, word := typed[:cut], strings.ToLower(strings.TrimSpace(typed[cut:]))
		if strings.HasSuffix(head, ",") {
			head += " "
		}
		add := func(before string, words []string, after string) {
			for _, w := range words {
				if strings.Contains(strings.ToLower(w), word) {
					texts = append(texts, head+before+w+after)
				}
			}
		}
		open, closing := strings.LastIndex(head, "("), strings.Repeat(")", strings.Count(head, "("))
		switch function := head[:max(open, 0)]; {
		case open < 0:
			if add("", openings, ""); word != "" {
				add("time-average(", variables, ")")
				add("rate(", messages, ")")
			}
		case strings.HasSuffix(function, "quantile"):
			add("", []string{"latency("}, "")
			add("", parameters, closing)
		case strings.HasSuffix(function, "latency") && open == len(head)-1:
			add("", messages, ", ")
		case strings.HasSuffix(function, "latency"), strings.HasSuffix(function, "rate"):
			add("", messages, closing)
		case strings.Contains(function, "sample-"):
			add("", parameters, closing)
		default:
			add("", variables, closing)
		}
		return texts
	}
}

// lastArgument returns where the argument that is being typed begins. A comma between indices begins none.
func lastArgument(typed string) (start int) {
	depth := 0
	for i, r := range typed {
		switch {
		case r == '[':
			depth++
		case r == ']':
			depth--
		case depth == 0 && (r == '(' || r == ','):
			start = i + 1
		}
	}
	return start
}

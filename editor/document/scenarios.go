package document

import (
	"fmt"
	"strings"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A scenarioTable is a [[scenario]] of the sidecar.
type scenarioTable struct {
	Name      string `toml:"name"`
	Lifelines []struct {
		Instance string `toml:"instance"`
		Class    string `toml:"class"`
	} `toml:"lifelines"`
	Messages []struct {
		From      string   `toml:"from"`
		To        string   `toml:"to"`
		Message   string   `toml:"message"`
		Arguments []string `toml:"arguments"`
		Condition string   `toml:"condition"`
		Time      string   `toml:"time"`
	} `toml:"messages"`
}

var scenarioKeys = []string{"name", "lifelines", "messages", "instance", "class", "from", "to", "message", "arguments", "condition", "time"}

func (t scenarioTable) scenario() engine.Scenario {
	s := engine.Scenario{Name: t.Name}
	for _, l := range t.Lifelines {
		s.Lifelines = append(s.Lifelines, engine.Lifeline(l))
	}
	for _, m := range t.Messages {
		s.Messages = append(s.Messages, engine.Exchange(m))
	}
	return s
}

// writeScenario gives each lifeline and message a line.
func writeScenario(text *strings.Builder, s engine.Scenario) {
	fmt.Fprintf(text, "\n[[scenario]]\nname = %s\nlifelines = [\n", quoted(s.Name))
	for _, l := range s.Lifelines {
		fmt.Fprintf(text, "  { %s },\n", pairs(", ", textPair("instance", l.Instance), textPair("class", l.Class)))
	}
	text.WriteString("]\nmessages = [\n")
	for _, m := range s.Messages {
		fmt.Fprintf(text, "  { %s },\n", pairs(", ", textPair("from", m.From), textPair("to", m.To), textPair("message", m.Message),
			listPair("arguments", m.Arguments), textPair("condition", m.Condition), textPair("time", m.Time)))
	}
	text.WriteString("]\n")
}

func listPair(key string, texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	list := make([]string, len(texts))
	for i, text := range texts {
		list[i] = quoted(text)
	}
	return key + " = [" + strings.Join(list, ", ") + "]"
}

// ReadScenarios returns the scenarios that are saved beside a model, and the faults of the file that holds them.
func ReadScenarios(model string) ([]engine.Scenario, []syntax.Problem) {
	saved, problems := ReadSaved(model)
	return saved.Scenarios, problems
}

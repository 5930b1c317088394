package markov

import (
	"fmt"
	"strconv"
	"strings"

	"sojourn/engine/kind"
)

// text writes a model as a file.
func (m *model) text(comment string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "# %s\nformat = 1\nkind = %q\ninitial = %s\n", strings.Join(strings.Fields(comment), " "), Kind.Name, m.initialText())
	if m.isContinuous {
		b.WriteString("time = \"continuous\"\n")
	}
	if m.duration != nil {
		fmt.Fprintf(&b, "duration = %s\n", kind.Quote(m.duration.name))
	}
	list := func(key string, count int, pairs func(int) string) {
		fmt.Fprintf(&b, "\n%s = [\n", key)
		for i := range count {
			fmt.Fprintf(&b, "  { %s },\n", pairs(i))
		}
		b.WriteString("]\n")
	}
	list("states", len(m.states), m.stateText)
	list("transitions", len(m.transitions), func(i int) string {
		t := m.transitions[i]
		return fmt.Sprintf("from = %s, to = %s, %s = %s",
			kind.Quote(m.states[t.from].name), kind.Quote(m.states[t.to].name), m.weightKey(), weightText(t.weight))
	})
	list("measures", len(m.measures), func(i int) string { return m.measures[i].text() })
	return b.String()
}

func (m *model) initialText() string {
	var pairs []string
	last := ""
	for _, s := range m.states {
		if s.initial > 0 {
			pairs, last = append(pairs, kind.Key(s.name)+" = "+weightText(s.initial)), s.name
		}
	}
	if len(pairs) == 1 {
		return kind.Quote(last)
	}
	return "{ " + strings.Join(pairs, ", ") + " }"
}

func (m *model) stateText(s int) string {
	text := "name = " + kind.Quote(m.states[s].name)
	var pairs []string
	for _, r := range m.rewards {
		if value, ok := r.values[s]; ok {
			pairs = append(pairs, kind.Key(r.name)+" = "+strconv.FormatFloat(value, 'g', -1, 64))
		}
	}
	if len(pairs) > 0 {
		text += ", rewards = { " + strings.Join(pairs, ", ") + " }"
	}
	return text
}

func (me measure) text() string {
	text := fmt.Sprintf("name = %s, type = %q, reward = %s", kind.Quote(me.name), me.typeName(), kind.Quote(me.reward.name))
	if me.condition != nil {
		text += fmt.Sprintf(", %s = %s", me.conditionKey(), kind.Quote(me.condition.name))
	}
	return text
}

// typeIndex returns where the measure's type is among the [MeasureTypes].
func (me measure) typeIndex() (i int) {
	if me.weighting != byVisit {
		i = 2
	}
	if me.isVariance {
		i++
	}
	return i
}

func (me measure) typeName() string { return MeasureTypes()[me.typeIndex()] }

func (me measure) conditionKey() string {
	if me.weighting == byStay {
		return "while"
	}
	return "when"
}

// weightText writes a number for a file, as a fraction if that is what it is.
func weightText(x float64) string {
	text := exactly(x)
	if strings.Contains(text, "/") {
		return kind.Quote(text)
	}
	return text
}

// exactly writes a number to within its rounding errors: 5/12 where a decimal would not end.
func exactly(x float64) string {
	const short, largestDenominator = 8, 1000
	text := strconv.FormatFloat(x, 'g', 15, 64)
	for d := 3.0; len(text) > short && x < 1e6 && d <= largestDenominator; d++ {
		if n := float64(int64(x*d + 0.5)); n > 0 && max(n/d-x, x-n/d) <= 1e-15*x {
			return fmt.Sprintf("%.0f/%.0f", n, d)
		}
	}
	return text
}

package chart

import (
	"slices"
	"strings"

	"sojourn/engine/debug"
)

// Beyond either bound, the oldest quarter of the messages goes.
const (
	mostMessages     = 250_000
	mostMessageBytes = 96 << 20
)

// A message is an event with the parts at its ends.
type message struct {
	debug.Event
	from, to *part
}

// weight estimates the bytes that it takes.
func (m *message) weight() int {
	const ofMessage, ofArgument = 136, 80
	bytes := ofMessage
	for _, a := range m.Arguments {
		bytes += ofArgument + len(a.Text) + len(a.Ref)
	}
	return bytes
}

// label is the message on one line, with at most so many characters of each argument.
func (m *message) label(most int) string {
	if len(m.Arguments) == 0 {
		return m.Name
	}
	texts := make([]string, len(m.Arguments))
	for i, a := range m.Arguments {
		texts[i] = strings.Join(strings.Fields(a.Text), " ")
		if runes := []rune(texts[i]); len(runes) > most {
			texts[i] = string(runes[:most]) + "…"
		}
	}
	return m.Name + "(" + strings.Join(texts, ", ") + ")"
}

// mentions reports whether a word in lower case occurs in its name, ends or arguments.
func (m *message) mentions(word string) bool {
	in := func(text string) bool { return strings.Contains(strings.ToLower(text), word) }
	return in(m.Name) || in(m.From.Process) || in(m.To.Process) || in(m.From.Port) || in(m.To.Port) ||
		slices.ContainsFunc(m.Arguments, func(a debug.Variable) bool { return in(a.Text) })
}

// A log is the latest messages of a run.
type log struct {
	span
	messages []message
	bytes    int
}

// take adds news. It returns how many of the messages that it held are still in their places.
func (l *log) take(n News, parts *hierarchy) (unmoved int) {
	switch l.join(n) {
	case known:
		return len(l.messages)
	case continued:
		unmoved = countUpTo(n.From, len(l.messages), func(i int) int64 { return l.messages[i].Step })
	case apart:
	}
	l.drop(unmoved, len(l.messages))
	for _, e := range n.Events {
		if e.Name != "" {
			m := message{e, parts.part(e.From.Process), parts.part(e.To.Process)}
			l.messages, l.bytes = append(l.messages, m), l.bytes+m.weight()
		}
	}
	for len(l.messages) > mostMessages || l.bytes > mostMessageBytes && len(l.messages) > 1 {
		oldest := max(len(l.messages)/4, 1)
		l.from, unmoved = l.messages[oldest-1].Step, 0
		l.drop(0, oldest)
	}
	return unmoved
}

func (l *log) drop(from, to int) {
	for i := from; i < to; i++ {
		l.bytes -= l.messages[i].weight()
	}
	l.messages = slices.Delete(l.messages, from, to)
}

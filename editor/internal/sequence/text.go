package sequence

import (
	"fmt"
	"strings"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// This file writes and reads the texts that are typed in the diagram, and those on the clipboard.

func callText(e engine.Exchange) string {
	if len(e.Arguments) == 0 {
		return e.Message
	}
	return e.Message + "(" + strings.Join(e.Arguments, ", ") + ")"
}

// labelText returns the form Ack(n) [n = 1] @ +2.
func labelText(e engine.Exchange) string {
	text := callText(e)
	if e.Condition != "" {
		text += " [" + e.Condition + "]"
	}
	if e.Time != "" {
		text += " @ " + e.Time
	}
	return text
}

// cutOutside is strings.Cut at the first separator that is in no String, Char or parentheses.
func cutOutside(text string, separator byte) (before, after string, found bool) {
	depth, quote := 0, byte(0)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == separator && depth == 0:
			return strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:]), true
		case c == '"' || c == '\'':
			quote = c
		case c == '(':
			depth++
		case c == ')':
			depth--
		}
	}
	return strings.TrimSpace(text), "", false
}

func splitArguments(text string) (arguments []string) {
	for more := strings.TrimSpace(text) != ""; more; {
		var argument string
		argument, text, more = cutOutside(text, ',')
		arguments = append(arguments, argument)
	}
	return arguments
}

// readCall takes the name and the arguments of a message from a text such as Ack(n).
func readCall(e *engine.Exchange, text string) error {
	name, rest, hasArguments := cutOutside(text, '(')
	arguments, rest, closed := cutOutside(rest, ')')
	if hasArguments && (!closed || rest != "") {
		return fmt.Errorf("%q is no message: write it like Ack(n) [n = 1] @ +2", text)
	}
	e.Message, e.Arguments = name, splitArguments(arguments)
	return nil
}

// readLabel reads what labelText writes.
func readLabel(e *engine.Exchange, text string) error {
	text, e.Time, _ = cutOutside(text, '@')
	call, rest, hasCondition := cutOutside(text, '[')
	condition, rest, closed := cutOutside(rest, ']')
	if hasCondition && (!closed || rest != "") {
		return fmt.Errorf("the condition in %q must end with ], and only a time such as @ +2 can follow it", text)
	}
	e.Condition = condition
	return readCall(e, call)
}

func headText(l engine.Lifeline) string {
	if l.Class == "" {
		return l.Instance
	}
	return l.Instance + " : " + l.Class
}

// readHead reads Instance or Instance : Class.
func readHead(text string) (engine.Lifeline, error) {
	instance, class, _ := cutOutside(text, ':')
	p, err := parsePath(instance)
	if err == nil && class != "" && !syntax.IsName(class) {
		err = fmt.Errorf("%q is no name for a class", class)
	}
	return engine.Lifeline{Instance: p.String(), Class: class}, err
}

const arrow = "->"

// clipText lists lifelines and messages, one a line.
func clipText(lifelines []engine.Lifeline, messages []engine.Exchange) string {
	var text strings.Builder
	for _, l := range lifelines {
		fmt.Fprintln(&text, headText(l))
	}
	for _, e := range messages {
		fmt.Fprintln(&text, e.From, arrow, e.To, ":", labelText(e))
	}
	return text.String()
}

// readClip reads what clipText writes. A message needs no line for its lifelines.
func readClip(text string) (clip engine.Scenario, err error) {
	for i, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		if err := readClipLine(&clip, line); err != nil {
			return clip, fmt.Errorf("line %d of the clipboard is neither a lifeline, A : Class, nor a message, A -> B : Job(1): %w", i+1, err)
		}
	}
	return clip, nil
}

func readClipLine(clip *engine.Scenario, line string) error {
	ends, label, _ := cutOutside(line, ':')
	from, to, isMessage := strings.Cut(ends, arrow)
	heads := []string{line}
	if isMessage {
		heads = []string{from, to}
	}
	for i, head := range heads {
		l, err := readHead(head)
		if err != nil {
			return err
		}
		if heads[i] = l.Instance; indexOfLifeline(*clip, l.Instance) < 0 {
			clip.Lifelines = append(clip.Lifelines, l)
		}
	}
	if !isMessage {
		return nil
	}
	e := engine.Exchange{From: heads[0], To: heads[1]}
	if err := readLabel(&e, label); err != nil {
		return err
	}
	clip.Messages = append(clip.Messages, e)
	return e.Validate()
}

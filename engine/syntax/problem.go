package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Place is a span together with its source. The zero Place is nowhere.
type Place struct {
	Source *Source
	Span
}

// Path returns the name of the file, or "" for the zero Place.
func (p Place) Path() string {
	if p.Source == nil {
		return ""
	}
	return p.Source.Path
}

// Position returns the line and column of the start, both from 1, or zeros for the zero Place.
func (p Place) Position() (line, column int) {
	if p.Source == nil {
		return 0, 0
	}
	return p.Source.position(p.Start)
}

// String returns file:line:column.
func (p Place) String() string {
	if p.Source == nil {
		return ""
	}
	line, column := p.Position()
	return fmt.Sprintf("%s:%d:%d", p.Source.Path, line, column)
}

// excerptReach bounds the characters shown on either side of the caret, since generated lines can be huge.
const excerptReach = 100

// Excerpt returns two lines: the source line, and a caret under the span.
func (p Place) Excerpt() string {
	if p.Source == nil {
		return ""
	}
	before, after := p.Source.lineAround(p.Start)
	const enough = (excerptReach + 1) * utf8.UTFMax
	before = strings.TrimLeft(before, " \t")
	before, after = before[max(0, len(before)-enough):], after[:min(len(after), enough)]
	marked := utf8.RuneCountInString(after[:min(len(after), int(p.End-p.Start))])
	left, right := []rune(before), []rune(after)
	if len(left) > excerptReach {
		left = append([]rune("..."), left[len(left)-excerptReach:]...)
	}
	if len(right) > excerptReach {
		right = append(right[:excerptReach], []rune("...")...)
	}
	line := strings.Map(func(r rune) rune {
		if r < ' ' {
			return ' '
		}
		return r
	}, string(left)+string(right))
	tildes := max(0, min(marked, excerptReach)-1)
	return "    " + line + "\n    " + strings.Repeat(" ", len(left)) + "^" + strings.Repeat("~", tildes)
}

// Severity says whether a problem keeps a model from running.
type Severity uint8

// Only an Error keeps a model from running.
const (
	Error Severity = iota
	Warning
	Note
)

func (s Severity) String() string { return [...]string{"error", "warning", "note"}[s] }

// A Problem is something wrong or doubtful at a place in a model.
type Problem struct {
	Place    Place
	Severity Severity
	Message  string
}

// Error returns the one-line form, file:line:column: message.
func (p Problem) Error() string {
	message := p.Message
	if p.Severity != Error {
		message = p.Severity.String() + ": " + message
	}
	if p.Place.Source == nil {
		return message
	}
	return p.Place.String() + ": " + message
}

// Detail returns the one-line form followed by the source line and a caret.
func (p Problem) Detail() string {
	if p.Place.Source == nil {
		return p.Error()
	}
	return p.Error() + "\n" + p.Place.Excerpt()
}

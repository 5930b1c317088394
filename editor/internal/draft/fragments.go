package draft

import (
	"errors"
	"fmt"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// This file reads what a user types into a field. Each fragment is parsed inside a frame, and counts only
// if it fills its place there exactly, so that it cannot close the frame and bring other text along.

// ParseFragment parses a text within a frame. The fragment function returns the span of the node that should be the text.
func ParseFragment(what, before, text, after string, fragment func(*syntax.File) syntax.Span) (*rewrite.File, error) {
	if text == "" {
		return nil, fmt.Errorf("write %s", what)
	}
	tree, problems := syntax.Parse(syntax.NewSource("", before+text+"\n"+after))
	start, end := int32(len(before)), int32(len(before)+len(text))
	if len(problems) > 0 {
		message := problems[0].Message
		if expected, _, ok := strings.Cut(message, ", found "); ok && problems[0].Place.Start >= end {
			message = expected + " at its end"
		}
		return nil, fmt.Errorf("%q is not %s: %s", text, what, strings.ReplaceAll(message, " of line 1", ""))
	}
	f, span := rewrite.New(tree), fragment(tree)
	if span.Start != f.Next(start) || span.End > end || f.Next(span.End) < end {
		return nil, fmt.Errorf("%q is more than %s", text, what)
	}
	if comments := f.CommentsIn(rewrite.Between(span.End, end)); len(comments) > 0 && strings.HasPrefix(comments[len(comments)-1], "//") {
		return nil, errors.New("a // comment would hide the rest of the line: write /* ... */ here")
	}
	return f, nil
}

// ParseValue checks that a text is one expression.
func ParseValue(text string) (x syntax.Expr, err error) {
	_, err = ParseFragment("an expression", "system instances I : C(P := ", text, ") channels", func(f *syntax.File) syntax.Span {
		x = f.System.Instances[0].Arguments[0].Value
		return x.Extent()
	})
	return x, err
}

// ParseSignature checks that a text is the declaration of one message.
func ParseSignature(text string) (s *syntax.Signature, err error) {
	const what = "a message, such as In?Job(Integer) or Out!Done"
	if !strings.ContainsAny(text, "!?") {
		return nil, fmt.Errorf("write %s", what)
	}
	_, err = ParseFragment(what, "process class C ports messages ", text, "variables init methods", func(f *syntax.File) syntax.Span {
		if len(f.Processes[0].Messages) == 0 {
			return syntax.Span{}
		}
		s = f.Processes[0].Messages[0]
		return s.Span
	})
	return s, err
}

package edit

import (
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// parseRanges checks a text such as "i : N".
func parseRanges(text string) (m syntax.Multiple, err error) {
	_, err = draft.ParseFragment("a number of copies, such as i : 4", "system instances I[", text, "] : C channels", func(f *syntax.File) syntax.Span {
		m = f.System.Instances[0].Multiple
		return rewrite.Between(m.Ranges[0].Name.Start, m.Ranges[len(m.Ranges)-1].Count.Extent().End)
	})
	return m, err
}

// parseChannel returns a file whose system has the channel as its only one.
func parseChannel(text string) (*rewrite.File, error) {
	return draft.ParseFragment("a channel, such as { A.Out, B.In }", "system instances channels ", text, "", func(f *syntax.File) syntax.Span {
		if len(f.System.Channels) == 0 {
			return syntax.Span{}
		}
		return f.System.Channels[0].Span
	})
}

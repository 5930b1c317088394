package syntax

// Tokens returns where the words, constants and punctuation of a source are, in order and without the comments.
func Tokens(source *Source) []Span {
	sc := scanner{source: source}
	sc.scan()
	spans := make([]Span, len(sc.tokens)-1)
	for i := range spans {
		spans[i] = sc.tokens[i].Span
	}
	return spans
}

package syntax

// An Edit replaces a span of a file by a text.
type Edit struct {
	Path string
	Span
	Text string
}

// IsReserved reports whether a word cannot be a name.
func IsReserved(word string) bool {
	_, ok := reserved[word]
	return ok
}

// IsName reports whether s can name a class, a variable or anything else.
func IsName(s string) bool {
	return s != "" && isLetter(s[0]) && skipWhile(s, 0, IsNamePart) == len(s) && !IsReserved(s)
}

// IsNamePart reports whether a byte can be in a name after its first letter.
func IsNamePart(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' }

package kind

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// A Writer writes indented POOSL, and keeps track of what each line stands for. The zero Writer is ready for use.
type Writer struct {
	text    strings.Builder
	depth   int
	from    syntax.Span
	origins []Origin
}

// Line writes a line.
func (w *Writer) Line(format string, args ...any) {
	start := w.text.Len()
	for range w.depth {
		w.text.WriteByte('\t')
	}
	fmt.Fprintf(&w.text, format, args...)
	w.text.WriteByte('\n')
	switch last := len(w.origins) - 1; {
	case w.from == syntax.Span{}:
	case last >= 0 && w.origins[last].Source == w.from && int(w.origins[last].Generated.End) == start:
		w.origins[last].Generated.End = int32(w.text.Len())
	default:
		w.origins = append(w.origins, Origin{spanOf(start, w.text.Len()), w.from})
	}
}

// Open writes a line, and indents those that follow.
func (w *Writer) Open(format string, args ...any) {
	w.Line(format, args...)
	w.depth++
}

// Close ends an indentation, and then writes a line unless the format is "".
func (w *Writer) Close(format string, args ...any) {
	if w.depth--; format != "" {
		w.Line(format, args...)
	}
}

// Blank writes an empty line.
func (w *Writer) Blank() { w.text.WriteByte('\n') }

// Comment writes any text as a comment.
func (w *Writer) Comment(text string) {
	for _, line := range strings.FieldsFunc(text, unicode.IsControl) {
		w.Line("// %s", line)
	}
}

// From says which part of the model's file the lines that follow stand for. The zero span is none.
func (w *Writer) From(span syntax.Span) { w.from = span }

// Translation returns the text so far, with its origins.
func (w *Writer) Translation() Translation {
	return Translation{Text: w.text.String(), Origins: w.origins}
}

// RealLiteral returns the shortest POOSL for exactly that Real. A negative one needs brackets before a method call.
func RealLiteral(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case x == 0:
		return "0.0"
	case size >= 1e-4 && size < 1e15:
		return withPoint(strconv.FormatFloat(x, 'f', -1, 64))
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return withPoint(mantissa) + "e" + strconv.Itoa(power)
}

func withPoint(number string) string {
	if strings.Contains(number, ".") {
		return number
	}
	return number + ".0"
}

// StringLiteral returns the POOSL for a String.
func StringLiteral(text string) string { return syntax.Quote(text) }

// Identifiers turns the user's names into POOSL names that differ from each other, from the reserved words and from
// the classes of the libraries. The zero Identifiers is ready for use.
type Identifiers struct {
	tries map[string]int // of each name that is taken: the last number that was put after it
}

// Reserve keeps names for the translation's own use.
func (ids *Identifiers) Reserve(names ...string) {
	if ids.tries == nil {
		ids.tries = make(map[string]int)
	}
	for _, name := range names {
		ids.tries[name] = max(1, ids.tries[name])
	}
}

// New returns an identifier that it has not returned before, as near to a name as POOSL allows.
func (ids *Identifiers) New(name string) string {
	base := identifierOf(name)
	if syntax.IsReserved(base) || load.IsLibraryClass(base) {
		base += "_"
	}
	id := base
	for ids.tries[id] > 0 {
		ids.tries[base]++
		id = strings.TrimSuffix(base, "_") + "_" + strconv.Itoa(ids.tries[base])
	}
	ids.Reserve(id)
	return id
}

// identifierOf drops accents, and puts one _ for each run of what else a name cannot hold.
func identifierOf(name string) string {
	words := strings.FieldsFunc(strings.Map(func(r rune) rune {
		if unicode.IsMark(r) {
			return -1
		}
		return r
	}, norm.NFKD.String(name)), func(r rune) bool { return r > unicode.MaxASCII || !syntax.IsNamePart(byte(r)) })
	id := strings.Join(words, "_")
	if id == "" || !unicode.IsLetter(rune(id[0])) {
		return "N" + id
	}
	return id
}

package rewrite

// Spacing tells how the text around an offset is laid out, for those who edit statements.
type Spacing struct{ *File }

// Unit returns the file's unit of indentation.
func (s Spacing) Unit() string { return s.step() }

// Indent returns the indentation of the line that holds an offset.
func (s Spacing) Indent(at int32) string { return s.indentAt(at) }

// First reports whether only blanks stand before an offset on its line.
func (s Spacing) First(at int32) bool { return s.startsLine(at) }

// Rest returns where the line ends, if only comments follow an offset on it.
func (s Spacing) Rest(at int32) (end int32, ok bool) { return s.endOfLine(at) }

// Top moves an offset back over the lines of comment right above it.
func (s Spacing) Top(at int32) int32 { return s.withCommentsAbove(at) }

// Left moves an offset back over blanks.
func (s Spacing) Left(at int32) int32 { return s.beforeBlanks(at) }

// Right moves an offset on over blanks.
func (s Spacing) Right(at int32) int32 { return s.pastBlanks(at) }

// LineAbove returns the end of the line before the one that holds an offset.
func (s Spacing) LineAbove(at int32) int32 { return s.beforeLineEnd(s.lineStart(at)) }

// Byte returns the byte at an offset, or 0 outside the text.
func (s Spacing) Byte(at int32) byte { return s.at(at) }

// Restyled turns the tabs that indent a text into the file's unit.
func (s Spacing) Restyled(text string) string { return reindent(text, "\t", s.step()) }

// Indented puts an indentation before each line of a text but the first.
func Indented(text, indent string) string { return indented(text, indent) }

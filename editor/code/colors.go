package code

import (
	"image/color"

	"fyne.io/fyne/v2/theme"

	"sojourn/editor/code/internal/text"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A scheme holds the colours of code, which the theme has no names for.
type scheme struct {
	tokens                              [text.KindCount]color.Color
	severities                          [syntax.Note + 1]color.Color
	number, muted                       color.Color
	currentLine, selection, match, pair color.Color
	next, failed                        color.Color
}

func rgb(c uint32) color.Color {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 0xff}
}

var light = scheme{
	tokens: [...]color.Color{
		text.Name: rgb(0x1b212b), text.Punctuation: rgb(0x1b212b), text.Keyword: rgb(0x7a2bb5), text.Class: rgb(0x066a78),
		text.Constant: rgb(0xa3480a), text.String: rgb(0x166f38), text.Comment: rgb(0x5a6473),
		text.Annotation: rgb(0x7d5d00), text.Message: rgb(0x1a56c2),
	},
	severities: [...]color.Color{rgb(0xc62f2f), rgb(0x9a6200), rgb(0x1f5fd0)},
	number:     rgb(0x6c7686), muted: rgb(0x5a6473),
	currentLine: rgb(0xf3f6fb), selection: rgb(0xd3e2fb), match: rgb(0xfdeeb3), pair: rgb(0xdfe3ea),
	next: rgb(0xd5f2dc), failed: rgb(0xfde0de),
}

var dark = scheme{
	tokens: [...]color.Color{
		text.Name: rgb(0xdde1e8), text.Punctuation: rgb(0xdde1e8), text.Keyword: rgb(0xcfa4f7), text.Class: rgb(0x62cfd6),
		text.Constant: rgb(0xf2ab76), text.String: rgb(0x8fd49b), text.Comment: rgb(0x9ba5b4),
		text.Annotation: rgb(0xe3c874), text.Message: rgb(0x8ab6ff),
	},
	severities: [...]color.Color{rgb(0xff8078), rgb(0xf0b849), rgb(0x6ea3ff)},
	number:     rgb(0x7f8b9d), muted: rgb(0x9ba5b4),
	currentLine: rgb(0x1e222a), selection: rgb(0x233a5e), match: rgb(0x453a14), pair: rgb(0x333a47),
	next: rgb(0x1c402a), failed: rgb(0x522424),
}

func paper() color.Color { return theme.Color(theme.ColorNameInputBackground) }

// colors goes by the background, since a theme may be dark whatever variant the system asks for.
func colors() *scheme {
	if color.GrayModel.Convert(paper()).(color.Gray).Y < 0x80 {
		return &dark
	}
	return &light
}

// badges give each kind of symbol a letter, and the colour of a token.
var badges = map[engine.SymbolKind]struct {
	letter string
	like   text.Kind
}{
	engine.KeywordSymbol:      {"k", text.Comment},
	engine.LibrarySymbol:      {"L", text.String},
	engine.DataClassSymbol:    {"D", text.Class},
	engine.ProcessClassSymbol: {"P", text.Class},
	engine.ClusterClassSymbol: {"C", text.Class},
	engine.SystemSymbol:       {"S", text.Class},
	engine.ParameterSymbol:    {"v", text.Constant},
	engine.VariableSymbol:     {"v", text.Constant},
	engine.LocalSymbol:        {"v", text.Constant},
	engine.MethodSymbol:       {"m", text.Keyword},
	engine.PortSymbol:         {"p", text.String},
	engine.MessageSymbol:      {"!", text.Message},
	engine.InstanceSymbol:     {"i", text.Message},
}

func (p *painter) badge(x, y, height float32, kind engine.SymbolKind, c *scheme) {
	b := badges[kind]
	p.text(x, y, height, b.letter, mono, c.tokens[b.like])
}

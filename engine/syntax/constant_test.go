package syntax_test

import (
	"testing"

	"sojourn/engine/syntax"
)

func TestParseConstant(t *testing.T) {
	for text, want := range map[string]string{
		"0": "0", "-12": "-12", "+3": "3", "0x1F": "31", "0b101": "5", "2e3": "2000", "2E+3": "2000",
		"123456789012345678901234567890": "123456789012345678901234567890",
		"2.5":                            "2.5r", "2.": "2r", ".5": "0.5r", "-2.5e-3": "-0.0025r",
		"2.5f": "2.5f", "1.e2F": "100f", "nan": "NaNf", "-inf": "-Inff",
		"true": "true", "false": "false", "nil": "nil",
		`'\n'`: `'\n'`, `'\x0'`: `'\x00'`, `'\''`: `'\''`, `'é'`: "'\xe9'",
		`"a\x41\x7z\t\?\""`: `"aA\az\t?\""`, `""`: `""`,
	} {
		if c, ok := syntax.ParseConstant(text); !ok || sketchConstant(c) != want {
			t.Errorf("%s gives %s, %v; want %s", text, sketchConstant(c), ok, want)
		}
	}
	for _, text := range []string{
		"", "-", "--1", " 1", "1 ", "01", "0x", "0b2", "2e-3", "2e", "2f", "1e1001", "1.0e999", "1.2.3", "-true", "x", "if",
		`"open`, `"\q"`, `"\x0"`, "\"a\nb\"", `''`, `'ab'`, `"a""b"`,
	} {
		if _, ok := syntax.ParseConstant(text); ok {
			t.Errorf("%q is taken for a constant", text)
		}
	}
}

func TestQuotedBytesReadBack(t *testing.T) {
	for b := range 256 {
		text := string([]byte{byte(b)})
		if c, ok := syntax.ParseConstant(syntax.QuoteChar(byte(b))); !ok || c.Text != text {
			t.Errorf("Char %d reads back as %q", b, c.Text)
		}
		if c, ok := syntax.ParseConstant(syntax.Quote(text + "f")); b > 0 && (!ok || c.Text != text+"f") {
			t.Errorf("byte %d in a String reads back as %q", b, c.Text)
		}
	}
}

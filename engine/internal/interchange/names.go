package interchange

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// PMIF's names are XML IDs, and its schema has no place for a second name. So a character that an ID cannot have is
// written as _xHHHH_, as in ISO/IEC 9075-14.

var escaped = regexp.MustCompile(`_x(?:[0-9A-F]{4}|[0-9A-F]{6})_`)

func escapeRune(r rune) string {
	if r > 0xFFFF {
		return fmt.Sprintf("_x%06X_", r)
	}
	return fmt.Sprintf("_x%04X_", r)
}

// idOf keeps only the letters of Latin-1, since validators disagree about the others.
func idOf(name string) string {
	var id strings.Builder
	for i, r := range name {
		isLetter := unicode.IsLetter(r) && (r < utf8.RuneSelf || 'À' <= r && r <= 'ÿ')
		if isLetter || r == '_' && !strings.HasPrefix(name[i:], "_x") || i > 0 && strings.ContainsRune("0123456789.-", r) {
			id.WriteRune(r)
		} else {
			id.WriteString(escapeRune(r))
		}
	}
	return id.String()
}

func nameOf(id string) string {
	return escaped.ReplaceAllStringFunc(id, func(code string) string {
		r, _ := strconv.ParseInt(code[2:len(code)-1], 16, 32) // the pattern has checked it
		return string(rune(r))
	})
}

// ids hands out the IDs of one document.
type ids map[string]bool

// keep returns the ID for a name of the model. If a thing of another sort has that name too, it is spelt differently.
func (taken ids) keep(name string) string {
	id := idOf(name)
	if first, size := utf8.DecodeRuneInString(id); taken[id] && !strings.HasPrefix(id, "_x") {
		id = escapeRune(first) + id[size:]
	}
	if taken[id] {
		return taken.invent(id)
	}
	taken[id] = true
	return id
}

// invent returns an ID for something that only PMIF needs. It is called once the model's own names are kept.
func (taken ids) invent(stem string) string {
	id := stem
	for n := 2; taken[id]; n++ {
		id = stem + strconv.Itoa(n)
	}
	taken[id] = true
	return id
}

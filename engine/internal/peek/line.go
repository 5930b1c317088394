package peek

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

const (
	mostPrinted = 4000 // values that are copied for one line
	longestLine = 200  // bytes
)

// Weigh counts the values that v leads to, and gives up once they are more than most.
func (g *Glass) Weigh(v vm.Value, most int) int {
	if v.IsPrimitive() {
		return 0
	}
	if o := v.Object(); o.IsFlat() {
		return 1 + len(o.Slots)
	}
	seen, weight := map[*vm.Object]bool{v.Object(): true}, 0
	for work := []*vm.Object{v.Object()}; len(work) > 0; {
		o := work[len(work)-1]
		work = work[:len(work)-1]
		parts := [2][]vm.Value{o.Slots}
		if o.Payload != nil {
			parts[1] = o.Payload.Parts()
		}
		if weight += 1 + len(parts[0]) + len(parts[1]); weight > most {
			break
		}
		for _, values := range parts {
			for _, part := range values {
				if !part.IsPrimitive() && !seen[part.Object()] {
					seen[part.Object()] = true
					work = append(work, part.Object())
				}
			}
		}
	}
	return weight
}

// Line is the printString of a value on one line, at a cost that does not grow with the value.
// A large collection shows its size and its first elements.
func (g *Glass) Line(v vm.Value) string {
	if text, ok := v.Payload().(*vm.Text); ok && len(text.Bytes()) > longestLine {
		return OneLine(syntax.Quote(string(text.Bytes()[:longestLine])), longestLine)
	}
	if text, ok := g.printWithin(v, mostPrinted); ok {
		return OneLine(text, longestLine)
	}
	name := g.run.ClassOf(v).Name
	contents, ok := builtin.ContentsOf(v)
	if !ok {
		return name + " (too large to print)"
	}
	const shown = 5
	var first []string
	for i, entry := range contents.From(0) {
		if i == shown {
			first = append(first, "…")
			break
		}
		text, _ := g.printWithin(*entry.Element, mostPrinted/shown)
		if contents.Layout == builtin.Keyed {
			key, _ := g.printWithin(entry.Key, mostPrinted/shown)
			text = "[" + key + ", " + text + "]"
		}
		first = append(first, text)
	}
	return OneLine(fmt.Sprintf("%s of %d {%s}", name, contents.Size, strings.Join(first, ", ")), longestLine)
}

// printWithin gives the name of the class, and false, for a value that is too heavy.
func (g *Glass) printWithin(v vm.Value, most int) (string, bool) {
	if !g.printsItsClass(v) && g.Weigh(v, most) > most {
		return g.run.ClassOf(v).Name, false
	}
	return g.Print(v), true
}

// printsItsClass reports whether v has no printString of its own, or one that has been seen not to end.
func (g *Glass) printsItsClass(v vm.Value) bool {
	if v.IsPrimitive() {
		return false
	}
	method := g.run.PrintSelector.Find(v.Class())
	return g.endless[v.Class()] || v.Payload() == nil && method == g.run.PrintSelector.Find(vm.ObjectID) && method.Native
}

// OneLine joins the lines of a text, and cuts it to about that many bytes.
func OneLine(text string, longest int) string {
	if strings.ContainsAny(text, "\n\r\t") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if len(text) <= longest {
		return text
	}
	for longest > 0 && !utf8.RuneStart(text[longest]) {
		longest--
	}
	return text[:longest] + "…"
}

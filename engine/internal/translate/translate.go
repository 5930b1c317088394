// Package translate holds what the translations of queueing networks, architectures and protocol machines share.
//
// Each writes its system with a [kind.Writer], and takes the classes that do not depend on the model from a template,
// less the parts that the model has no use for. Each also plans its run: a result that is known beforehand is fixed, and
// the run does not wait for it.
package translate

import (
	_ "embed"
	"strings"
	"sync"
	"text/template"

	"sojourn/engine/kind"
)

//go:embed samplers.poosl.tmpl
var samplers string

// Classes is POOSL in named parts, which are templates over a kind's features F.
type Classes[F any] struct{ parsed func() *template.Template }

// NewClasses parses the text when a part is first asked for. What stands outside any definition is the part "head".
//
// The text may call the template "samplers" for the classes that [kind.Distribution.NewSampler] needs.
// F must then have the Booleans Constants and Mixtures.
func NewClasses[F any](text string) Classes[F] {
	return Classes[F]{sync.OnceValue(func() *template.Template {
		head := template.Must(template.New("head").Parse(text))
		template.Must(head.New("shared by all kinds").Parse(samplers))
		return head
	})}
}

// Part returns the text of a part, without a line end after it.
func (c Classes[F]) Part(name string, has F) string {
	var text strings.Builder
	if err := c.parsed().ExecuteTemplate(&text, name, has); err != nil {
		panic(err) // no model can cause this
	}
	return strings.TrimRight(text.String(), "\n")
}

// Awaited lists the results that a run waits for, by the last part of their names.
type Awaited []string

// Literal returns the String that a Meter takes.
func (a Awaited) Literal() string { return kind.StringLiteral(strings.Join(a, " ")) }

// Fixed holds the results that are known without a run. The zero value has none.
type Fixed struct {
	Values []kind.Value
	names  map[string]bool
}

// Add fixes a result, unless it has been fixed before.
func (f *Fixed) Add(name string, value float64, note string) {
	if f.names[name] {
		return
	}
	if f.names == nil {
		f.names = map[string]bool{}
	}
	f.names[name], f.Values = true, append(f.Values, kind.Value{Name: name, Value: value, Note: note})
}

// Has reports whether a result is fixed.
func (f *Fixed) Has(name string) bool { return f.names[name] }

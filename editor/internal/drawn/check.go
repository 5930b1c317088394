package drawn

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"

	"sojourn/editor/internal/tomledit"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// Read tries a value with the engine's own reader, over the model's parameters, and returns the first fault that this finds in it.
// A kind can so check a field in the way that a file is checked: d.Read(tomledit.Number(text), func(f kind.Field) { f.Time() }).
func (d *Diagram) Read(v tomledit.Value, read func(kind.Field)) error {
	return try(d.file.Pairs(parametersPath), v, read, false)
}

// try reads a value in a scratch model. Faults in the parameters count only if asked for.
func try(parameters []tomledit.Pair, v tomledit.Value, read func(kind.Field), inParameters bool) error {
	head := fmt.Sprintf("kind = 'scratch'\nparameters = %s\n", tomledit.Table(parameters...))
	scratch := kind.Kind{Name: "scratch", Read: func(r *kind.Reader) kind.Model {
		read(r.Root().Get("this"))
		return nil
	}}
	for _, p := range kind.Load(syntax.NewSource("", head+"this = "+string(v)), []kind.Kind{scratch}, nil).Problems {
		if p.Severity == syntax.Error && (inParameters || int(p.Place.Start) >= len(head)) {
			return errors.New(p.Message)
		}
	}
	return nil
}

// Evaluate returns the value of a number, or of arithmetic over the parameters.
func (d *Diagram) Evaluate(text string) (float64, error) {
	return evaluate(d.file.Pairs(parametersPath), text)
}

func evaluate(parameters []tomledit.Pair, text string) (float64, error) {
	x := math.NaN()
	read := func(f kind.Field) { x = f.Number() }
	err := try(parameters, tomledit.Number(text), read, false)
	if err == nil && math.IsNaN(x) {
		err = try(parameters, tomledit.Number(text), read, true)
	}
	return x, err
}

func checkParameter(name string) error {
	return try([]tomledit.Pair{{Key: name, Value: "1"}}, tomledit.String(name), func(f kind.Field) { f.Number() }, true)
}

func checkName(name string) error {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return errors.New("a name cannot have tabs or line breaks in it")
	}
	return nil
}

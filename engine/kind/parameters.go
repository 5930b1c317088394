package kind

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A Parameter is a named number of a model.
type Parameter struct {
	Name  string
	Text  string       // the number or the arithmetic in the file, without quotes
	Value float64      // after any settings; NaN if it is faulty
	Place syntax.Place // of its name
}

// maxReferences bounds a chain of parameters of which each needs one that is defined later.
const maxReferences = 1000

// A scope evaluates each parameter once, when it is first needed.
type scope struct {
	reader *Reader
	byName map[string]*binding
	set    map[string]string
	open   []string // the parameters that are being evaluated
}

type binding struct {
	field                  Field
	value                  float64
	isOpen, isDone, isUsed bool
}

func (s *scope) declare(table Field) (list []Parameter) {
	fields := table.Pairs()
	s.byName = make(map[string]*binding, len(fields))
	for _, f := range fields {
		if s.byName[f.key] = (&binding{field: f}); f.key == "" || nameAt(f.key) != f.key {
			s.reader.Errorf(f.KeySpan(), "%s cannot name a parameter: use letters, digits and _, and no digit first", Quote(f.key))
		}
	}
	for _, f := range fields {
		list = append(list, Parameter{f.key, f.node.Text, s.valueOf(s.byName[f.key]), s.reader.source.At(f.KeySpan())})
	}
	return list
}

func (s *scope) valueOf(b *binding) float64 {
	if b.isDone {
		return b.value
	}
	b.isOpen, s.open = true, append(s.open, b.field.key)
	if text, isSet := s.set[b.field.key]; isSet {
		b.value = s.setting(b.field, text)
	} else {
		b.value = b.field.Number()
	}
	b.isOpen, b.isDone, s.open = false, true, s.open[:len(s.open)-1]
	return b.value
}

func (s *scope) setting(f Field, text string) float64 {
	x, err := s.evaluateSetting(f.key, text)
	if err != nil {
		s.reader.Errorf(f.KeySpan(), "%v", err)
	}
	return x
}

func (s *scope) evaluateSetting(name, text string) (float64, error) {
	c := calculation{text: text, scope: s}
	x := c.sum()
	if c.end(); c.fault == nil {
		return x, nil
	} else if c.fault.message == "" {
		return math.NaN(), nil
	}
	return math.NaN(), fmt.Errorf("cannot set %s to %s: %s", name, Quote(brief(text)), c.fault.message)
}

// CheckSetting reports a name that is no parameter, and a value that is neither a number nor sound arithmetic.
// Whether the model allows the value shows in [File.With].
func (f *File) CheckSetting(name, value string) error {
	s := scope{reader: &Reader{}, byName: make(map[string]*binding, len(f.Parameters))}
	for _, p := range f.Parameters {
		s.byName[p.Name] = &binding{value: p.Value, isDone: true}
	}
	if s.byName[name] == nil {
		return fmt.Errorf("cannot set %s: the model has no such parameter%s", name, s.reader.suggest(name, maps.Keys(s.byName)))
	}
	_, err := s.evaluateSetting(name, value)
	return err
}

// lookUp returns the value of a name, or NaN and why. A faulty parameter has been reported, and needs no message.
func (s *scope) lookUp(name string) (float64, string) {
	b := s.byName[name]
	switch x, isConstant := constants[name]; {
	case b == nil && isConstant:
		return x, ""
	case b == nil:
		return math.NaN(), "there is no parameter " + brief(name) + s.reader.suggest(name, maps.Keys(s.byName))
	case b.isOpen:
		cycle := slices.Concat(s.open[slices.Index(s.open, name):], []string{name})
		return math.NaN(), "the parameter " + name + " depends on itself: " + strings.Join(cycle, " → ")
	case len(s.open) > maxReferences && !b.isDone:
		return math.NaN(), fmt.Sprintf("a chain of parameters is longer than the limit of %d: define each before its use", maxReferences)
	}
	b.isUsed = true
	return s.valueOf(b), ""
}

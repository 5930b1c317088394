package vm

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"sojourn/engine/guard"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/words"
	"sojourn/engine/syntax"
)

// MaxStack is the number of calls that an error keeps.
const MaxStack = 40

// An Error is a run-time error.
type Error struct {
	Message     string
	Interrupted bool // the step was cut short, and the model is not at fault
	LacksMemory bool
	Stack       []Call // innermost first; the last has no Method, and is where the data methods were called
	DataCalls   []DataCall
}

// A Call is a running method and the site that it has reached.
type Call struct {
	Method string
	Site   SiteID
}

func (e *Error) Error() string { return e.Message }

// Try runs work, and returns the run-time error that ended it, or nil.
func (m *Machine) Try(work func()) (err *Error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
			return
		case Abandoned:
			panic(cause)
		case *Error:
			err = cause
		default:
			// A fault of ours must not cost the user the results so far.
			err = m.newError(guard.Caught(cause).Error())
		}
		m.depth, m.nesting = 0, 0
		m.StopTracking()
	}()
	work()
	return nil
}

func (m *Machine) newError(message string) *Error {
	err := &Error{Message: message, DataCalls: m.DataCalls()}
	site := m.Site
	for depth := m.depth; depth > 0; depth -= m.calls[depth].body.Weight {
		if len(err.Stack) < MaxStack {
			err.Stack = append(err.Stack, Call{m.calls[depth].body.Name, site})
		}
		site = m.calls[depth].from
	}
	err.Stack = append(err.Stack, Call{Site: site})
	return err
}

// Failf ends the step with a run-time error at the current site.
func (m *Machine) Failf(format string, args ...any) {
	panic(m.newError(fmt.Sprintf(format, args...)))
}

// FailAt is Failf at a given site.
func (m *Machine) FailAt(site SiteID, format string, args ...any) {
	m.Site = site
	m.Failf(format, args...)
}

func (m *Machine) interrupt() {
	err := m.newError("interrupted")
	err.Interrupted = true
	panic(err)
}

// Called returns the name of the method that is being called, in quotes, for a message.
func (m *Machine) Called() string { return "'" + m.Sites[m.Site].Name + "'" }

// FailNoMethod reports a call of a method that the receiver lacks.
func (m *Machine) FailNoMethod(s *Selector, self Value) {
	if self.IsNil() {
		m.Failf("cannot call '%s' on nil%s", s.Name, m.explainNil())
	}
	class := m.ClassOf(self)
	m.Failf("%s has no method '%s' with %s%s", m.Describe(self), s.Name, words.Count(s.Arity, "argument"),
		spell.Suggest(s.Name, m.methodNames(class, s.Arity)))
}

func (m *Machine) explainNil() string {
	site := m.Sites[m.Site]
	switch receiver := site.Receiver.(type) {
	case *syntax.Name:
		return fmt.Sprintf(": %s is nil; a variable is nil until something is assigned to it", receiver.Name)
	case *syntax.Call:
		return fmt.Sprintf(", which is what '%s' gave", receiver.Method.Name)
	}
	return ""
}

func (m *Machine) methodNames(class *Class, arity int) iter.Seq[string] {
	return func(yield func(string) bool) {
		for signature, s := range m.Selectors {
			if signature.Arity == arity && s.Find(class.ID) != nil && !yield(signature.Name) {
				return
			}
		}
	}
}

// Describe names a value for a message, without running any of the model's code.
func (m *Machine) Describe(v Value) string {
	const longest = 40
	m.refuseSymbols(v) // it is being called unfit, and is not to blame
	name := m.ClassOf(v).Name
	literal, ok := Literal(v)
	switch {
	case v.IsNil():
		return "nil"
	case ok && len(literal) <= longest:
		return "the " + name + " " + literal
	case strings.ContainsRune("AEIO", rune(name[0])):
		return "an " + name
	}
	return "a " + name
}

// Literal returns the printString of a primitive or a String.
func Literal(v Value) (string, bool) {
	switch v.Class() {
	case NilID:
		return "nil", true
	case BooleanID:
		return strconv.FormatBool(v.Bool()), true
	case CharID:
		return syntax.QuoteChar(v.Char()), true
	case IntegerID:
		if v.IsInt() {
			return strconv.FormatInt(v.Int(), 10), true
		}
		return v.Big().String(), true
	case RealID:
		return FormatReal(v.Number()), true
	case FloatID:
		if x := v.Number(); !numeric.IsFinite(x) {
			return strings.TrimPrefix(strings.ToLower(fmt.Sprint(x)), "+"), true
		}
		return FormatReal(v.Number()) + "f", true
	}
	if text, ok := v.Payload().(*Text); ok {
		return syntax.Quote(text.String()), true
	}
	return "", false
}

// FormatReal prints 15 significant digits, always with a point.
func FormatReal(x float64) string {
	text := strconv.FormatFloat(x, 'g', 15, 64)
	if strings.Contains(text, ".") {
		return text
	}
	if mantissa, exponent, ok := strings.Cut(text, "e"); ok {
		return mantissa + ".0e" + exponent
	}
	return text + ".0"
}

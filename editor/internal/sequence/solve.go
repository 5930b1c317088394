package sequence

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"sojourn/engine/syntax"
)

// This file looks for constants that make conditions true. It knows the operators of numbers and Booleans and the
// equality of all constants, and tries the values that the conditions mention, their neighbours, and small numbers.

// A value is a constant. The zero value is nil.
type value struct {
	kind   syntax.ConstantKind
	number float64 // also 1 for true
	text   string  // of a String or Char
}

const exactIntegers = 1 << 53

func integer(n float64) value { return value{kind: syntax.IntegerConstant, number: n} }

func boolean(b bool) value {
	if b {
		return value{kind: syntax.BooleanConstant, number: 1}
	}
	return value{kind: syntax.BooleanConstant}
}

func valueOf(c syntax.Constant) (v value, ok bool) {
	switch c.Kind {
	case syntax.BooleanConstant:
		return boolean(c.Boolean), true
	case syntax.IntegerConstant:
		n, _ := c.Integer.Float64()
		return integer(n), math.Abs(n) < exactIntegers
	}
	return value{c.Kind, c.Number, c.Text}, true
}

func (v value) isNumber() bool {
	return v.kind == syntax.IntegerConstant || v.kind == syntax.RealConstant || v.kind == syntax.FloatConstant
}

func (v value) String() string {
	switch v.kind {
	case syntax.BooleanConstant:
		return strconv.FormatBool(v.number == 1)
	case syntax.IntegerConstant:
		return strconv.FormatInt(int64(v.number), 10)
	case syntax.RealConstant:
		return realText(v.number)
	case syntax.FloatConstant:
		return realText(v.number) + "f"
	case syntax.CharConstant:
		return syntax.QuoteChar(v.text[0])
	case syntax.StringConstant:
		return syntax.Quote(v.text)
	}
	return "nil"
}

// An unknown is a name that stands for one value throughout, or a receiver's variable at one message.
type unknown struct {
	name    string
	message int // throughout for the former
}

const throughout = -1

// A condition is that of one message.
type condition struct {
	tree     syntax.Expr
	unknowns []unknown
	now      float64
}

func (c condition) holds(values map[unknown]value) bool {
	v, ok := c.evaluate(c.tree, values)
	return ok && v == boolean(true)
}

// evaluate fails on what it does not know, and on a mix of classes, which is an error or a warning.
func (c condition) evaluate(x syntax.Expr, values map[unknown]value) (value, bool) {
	switch x := x.(type) {
	case *syntax.Literal:
		return valueOf(x.Value)
	case *syntax.CurrentTime:
		return value{kind: syntax.RealConstant, number: c.now}, true
	case *syntax.Name:
		return values[c.unknowns[slices.IndexFunc(c.unknowns, func(u unknown) bool { return u.name == x.Name })]], true
	case *syntax.Sequence:
		if len(x.List) == 1 {
			return c.evaluate(x.List[0], values)
		}
	case *syntax.Call:
		a, ok := c.evaluate(x.Receiver, values)
		if ok && len(x.Arguments) == 0 {
			return unary(x.Method.Name, a)
		} else if ok && len(x.Arguments) == 1 {
			if b, ok := c.evaluate(x.Arguments[0], values); ok {
				return binary(x.Method.Name, a, b)
			}
		}
	}
	return value{}, false
}

func unary(method string, a value) (value, bool) {
	switch method {
	case "!", "not":
		return boolean(a.number == 0), a.kind == syntax.BooleanConstant
	case "-":
		return value{kind: a.kind, number: -a.number}, a.isNumber()
	case "abs":
		return value{kind: a.kind, number: math.Abs(a.number)}, a.isNumber()
	case "asReal":
		return value{kind: syntax.RealConstant, number: a.number}, a.isNumber()
	}
	return value{}, false
}

func binary(method string, a, b value) (value, bool) {
	alike := a.kind == b.kind
	numbers, booleans := alike && a.isNumber(), alike && a.kind == syntax.BooleanConstant
	arithmetic := func(n float64) (value, bool) {
		return value{kind: a.kind, number: n}, numbers && a.kind != syntax.FloatConstant && math.Abs(n) < exactIntegers
	}
	switch method {
	case "=", "==", "!=", "!==":
		return boolean((a == b) == (method[0] == '=')), alike || a.kind == syntax.NilConstant || b.kind == syntax.NilConstant
	case "<":
		return boolean(a.number < b.number), numbers
	case "<=":
		return boolean(a.number <= b.number), numbers
	case ">":
		return boolean(a.number > b.number), numbers
	case ">=":
		return boolean(a.number >= b.number), numbers
	case "&":
		return boolean(a.number+b.number == 2), booleans
	case "|":
		return boolean(a.number+b.number > 0), booleans
	case "+":
		return arithmetic(a.number + b.number)
	case "-":
		return arithmetic(a.number - b.number)
	case "*":
		return arithmetic(a.number * b.number)
	case "modulo":
		if a.kind == syntax.IntegerConstant && a.number >= 0 && b.number > 0 {
			return arithmetic(math.Mod(a.number, b.number))
		}
	case "/":
		if a.kind == syntax.RealConstant {
			return arithmetic(a.number / b.number)
		}
	}
	return value{}, false
}

// candidatesFor lists the values to try, the likeliest first.
func candidatesFor(conditions []condition) (list []value) {
	add := func(values ...value) {
		for _, v := range values {
			if !slices.Contains(list, v) {
				list = append(list, v)
			}
		}
	}
	for _, c := range conditions {
		syntax.Walk(c.tree, func(n syntax.Node) bool {
			if literal, ok := n.(*syntax.Literal); ok {
				if v, ok := valueOf(literal.Value); ok {
					add(v)
				}
			}
			return true
		})
	}
	mentioned := slices.Clone(list)
	for _, v := range mentioned {
		if v.isNumber() {
			add(value{kind: v.kind, number: v.number + 1}, value{kind: v.kind, number: v.number - 1})
		}
		for _, w := range mentioned {
			if v.kind == syntax.RealConstant && w.kind == v.kind {
				add(value{kind: v.kind, number: v.number/2 + w.number/2})
			}
		}
	}
	add(boolean(true), boolean(false))
	const small = 20
	for n := range small {
		add(integer(float64(n + 1)))
	}
	add(integer(0), integer(-1), value{kind: syntax.RealConstant, number: 1}, value{kind: syntax.StringConstant}, value{kind: syntax.CharConstant, text: "a"})
	return list
}

// mostTries bounds the search for one group of conditions.
const mostTries = 200_000

// solve adds values that make some conditions true, if it finds any. Allowed says which values an unknown may have.
func solve(conditions []condition, allowed func(unknown, value) bool, values map[unknown]value) bool {
	var unknowns []unknown
	last := make([]int, len(conditions)) // how many unknowns must have a value before a condition can be tested
	for i, c := range conditions {
		for _, u := range c.unknowns {
			if !slices.Contains(unknowns, u) {
				unknowns = append(unknowns, u)
			}
			last[i] = max(last[i], slices.Index(unknowns, u)+1)
		}
	}
	candidates, tries := candidatesFor(conditions), 0
	var search func(known int) bool
	search = func(known int) bool {
		for i, c := range conditions {
			if last[i] == known && !c.holds(values) {
				return false
			}
		}
		if known == len(unknowns) {
			return true
		}
		u := unknowns[known]
		for _, v := range slices.Concat(derived(conditions, last, known, values), candidates) {
			if tries++; tries > mostTries {
				break
			}
			if values[u] = v; allowed(u, v) && search(known+1) {
				return true
			}
		}
		delete(values, u)
		return false
	}
	return search(0)
}

// derived returns the values that follow from those chosen so far, such as that of n + 1 in m = n + 1.
func derived(conditions []condition, last []int, known int, values map[unknown]value) (list []value) {
	for i, c := range conditions {
		if last[i] != known+1 || len(c.unknowns) < 2 {
			continue
		}
		syntax.Walk(c.tree, func(n syntax.Node) bool {
			if x, ok := n.(syntax.Expr); ok {
				if v, ok := c.evaluate(x, values); ok && v.isNumber() {
					list = append(list, v, value{kind: v.kind, number: v.number + 1}, value{kind: v.kind, number: v.number - 1})
				}
			}
			return true
		})
	}
	return list
}

// groups splits conditions into those that share unknowns, so that each search is small. It gives their indexes in order.
func groups(conditions []condition) (all [][]int) {
	for i, c := range conditions {
		group := []int{i}
		all = slices.DeleteFunc(all, func(other []int) bool {
			shares := slices.ContainsFunc(other, func(j int) bool {
				return slices.ContainsFunc(conditions[j].unknowns, func(u unknown) bool { return slices.Contains(c.unknowns, u) })
			})
			if shares {
				group = append(group, other...)
			}
			return shares
		})
		slices.Sort(group)
		all = append(all, group)
	}
	slices.SortFunc(all, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
	return all
}

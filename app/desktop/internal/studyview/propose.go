package studyview

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// CanVary reports whether a literal can stand for a parameter, which it cannot for an object such as a distribution.
func CanVary(s engine.Settable) bool {
	return slices.Contains([]string{"", "Object", "Integer", "Real", "Float", "Boolean", "String", "Char"}, s.Type)
}

// Propose returns a handful of round values around the one that a parameter has, as the spec of an axis.
func Propose(s engine.Settable) string {
	literal, isLiteral := syntax.ParseConstant(s.Value)
	class := s.Type
	if isLiteral && (class == "" || class == "Object") {
		class = literal.Kind.String()
	}
	value, err := strconv.ParseFloat(s.Value, 64)
	if err != nil || !(math.Abs(value) < 1e15) {
		value = 1
	}
	switch {
	case class == "Boolean":
		return "false, true"
	case (class == "String" || class == "Char") && isLiteral:
		return s.Value
	case class == "String":
		return `""`
	case class == "Char":
		return "'a'"
	case class == "Real" || class == "Float":
		return around(value, 1)
	case math.Abs(value) > 5:
		return around(value, 0)
	}
	from := min(value, 1)
	return fmt.Sprintf("%.0f:%.0f:1", from, max(from+4, 2*value))
}

// around goes from about half to one and a half times a value. One below 1, which may be a probability, stays below 1.
func around(value float64, leastDigits int) string {
	if math.Abs(value) < 1e-15 {
		return "0.0:1.0:0.25"
	}
	decade := math.Floor(math.Log10(math.Abs(value)/5) + 1e-9)
	step := math.Pow(10, decade)
	if lead := math.Abs(value)/5/step + 1e-9; lead >= 5 {
		step *= 5
	} else if lead >= 2 {
		step *= 2
	}
	from, to := math.Round(value/2/step)*step, math.Round(1.5*value/step)*step
	if math.Abs(value) < 1 && math.Abs(to) > 1-step/2 {
		to = math.Copysign(1-step, value)
	}
	digits := max(leastDigits, -int(decade))
	return fmt.Sprintf("%.*f:%.*f:%.*f", digits, from, digits, to, digits, step)
}

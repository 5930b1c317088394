package drawn

import (
	"strconv"
	"strings"
)

// Rounding is how far a sum of probabilities may be from a value, and still count as that value.
const Rounding = 1e-12

// Remainder returns what some probabilities leave of 1: a number if they are numbers, and else arithmetic, which
// follows the parameters. It is 0 if one of them is faulty.
func (d *Diagram) Remainder(probabilities []string) string {
	left, arithmetic, isPlain := 1.0, "1", true
	for _, text := range probabilities {
		p, err := d.Evaluate(text)
		if err != nil {
			return "0"
		}
		if _, err := strconv.ParseFloat(text, 64); err != nil {
			if isPlain = false; strings.ContainsAny(text, "+-") {
				text = "(" + text + ")"
			}
		}
		left, arithmetic = left-p, arithmetic+" - "+text
	}
	switch {
	case left < Rounding:
		return "0"
	case isPlain:
		return strconv.FormatFloat(left, 'g', 12, 64)
	}
	return arithmetic
}

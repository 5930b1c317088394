//go:build unix

package fuzz

import (
	"fmt"
	"strings"
)

// writeRewards gives one monitor enough awkward rewards to reach its verdicts, which a step budget never would.
func writeRewards(d dice, _ string) string {
	class := pick(d, "SampleAverage", "SampleVariance", "TimeAverage", "TimeVariance", "RateAverage", "Quantile", "Maximum")
	shape := func() string {
		return strings.ReplaceAll(pick(d, "#", "R random * #", "R random * #", "(R random - 0.5) * #", "1.0 + (R random * #)", "N asReal / 1.0e5 * #", "if N modulo(2) = 0 then # else 0.0 fi",
			"if N = 5000 then # else 1.0 fi", "if N < 5000 then # else R random fi", "if R random < 0.001 then # else 0.0 fi"), "#", pick(d, reals...))
	}
	arguments := []string{shape()}
	if strings.Contains(class, "Time") || class == "RateAverage" {
		arguments = append(arguments, "T := T + (("+pick(d, "1.0", "R random", shape())+") abs / 1.0e5)")
	}
	method := "rewardBM"
	if d.oneIn(3) {
		method, arguments = "rewardRC", append(arguments, pick(d, "true", "false", "N = 1", "R random < 0.1"))
	}
	spoilt := pick(d, "BatchSize", "Accuracy", "ConfidenceLevel", "IntervalEstimation", "NameOfLog")
	if class == "Quantile" {
		spoilt = "Share"
	}
	share := func() string { return pick(d, "0.9", "0.9", "0.5", "1.0e-308", "0.9999999999999999") }
	setUp := pick(d, "", "", "", "M spoil("+pick(d, primitives...)+"); ", "M spoil("+pick(d, reals...)+"); ") +
		pick(d, "M withParameters("+share()+", "+share()+")", "M withParameters(0.9, 0.0)", "M withConfidenceLevel("+share()+")") +
		pick(d, "", "", "; M setBatchSize("+pick(d, integers...)+")", "; M setBatchSize(1)", "; M setPrecision("+pick(d, reals...)+")")
	if class == "Quantile" && d.oneIn(2) {
		setUp += "; M setShare(" + share() + ")"
	}
	return fmt.Sprintf(`importlib "performance.poosl" // %s
data class Mine extends LongRun%s variables methods spoil(With : Object) : Object %s := With; return self
process class P ports messages variables M, R, N, T : Object init run()() methods run()()
	{M := new(Mine); R := new(RandomGenerator) randomiseSeed; N := 0; T := 0.0; %s};
	{while N < %d do N := N + 1; M %s(%s) od; M printString}
system instances p : P() channels
`, pick(d, "", "", classicMark), class, spoilt, setUp, pick(d, 2, 100, 12000, 25000), method, strings.Join(arguments, ", "))
}

func (t *trial) examineRewards() {
	if m := t.loadPOOSL(t.text); m != nil && !m.HasErrors() && isConfined(m, t.text) {
		t.run(m)
	}
}

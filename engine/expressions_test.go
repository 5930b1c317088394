package engine_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"sojourn/engine"
)

const expressionClasses = `
data class Base variables v : Object methods
	set(a : Object) : Base v := a; self
	name : String "base"
	describe : String self name
	many(a, b, c, d, e : Integer) : Integer a + 10 * b + 100 * c + 1000 * d + 10000 * e
	fresh : Object | l : Object | v := l; l := 1; v
	depth(n : Integer) : Integer if n = 0 then 0 else 1 + self depth(n - 1) fi
	+(o : Object) : String "plus"
	- : String "minus"
	=(o : Object) : Boolean true
data class Middle extends Base variables methods name : String "middle " + self^name
data class Leaf extends Middle variables methods name : String "leaf " + self^name
data class Integer extends Object variables methods double : Integer 2 * self
`

func TestExpressions(t *testing.T) {
	cases := [][2]string{
		{"9223372036854775807 + 1", "9223372036854775808"},
		{"-9223372036854775808 - 1", "-9223372036854775809"},
		{"-9223372036854775808 / -1", "9223372036854775808"},
		{"-9223372036854775808 abs", "9223372036854775808"},
		{"2 power(64) - 2 power(64) + 5 == 5", "true"},
		{"2 power(70) == 2 power(70)", "true"},
		{"25 fac", "15511210043330985984000000"},
		{"-1 power(10 power(30) + 1)", "-1"},
		{"0 power(0)", "1"},
		{"5 not", "-6"},
		{"3 monus(5)", "0"},
		{"6 xor(3)", "5"},
		{"65 asAsciiChar", "'A'"},
		{"2.5 asInteger", "3"},
		{"-2.5 round", "-3.0"},
		{"1.0e20 asInteger", "100000000000000000000"},
		{"1000.0 log", "3.0"},
		{"1.0e-5", "1.0e-05"},
		{"1.0e15", "1.0e+15"},
		{"0.0 = -0.0", "true"},
		{"1.0f / 0.0f", "inf"},
		{"nan = nan", "false"},
		{"nan max(2.0f)", "2.0f"},
		{"2.5f rint", "2.0f"},
		{"2.0f fma(3.0f, 1.0f)", "7.0f"},
		{"8.0f ilogb", "3"},
		{"!!true", "true"},
		{`nil isOfType("Leaf")`, "true"},
		{`new(Leaf) isOfType("Base")`, "true"},
		{`new(Base) isOfType("Leaf")`, "false"},
		{"new(Leaf) describe", `"leaf middle base"`},
		{"new(Base) many(1, 2, 3, 4, 5)", "54321"},
		{"(new(Base) fresh; new(Base) fresh)", "nil"},
		{"new(Base) depth(100000)", "100000"},
		{"new(Base) + 1", `"plus"`},
		{"-new(Base)", `"minus"`},
		{"new(Base) = 1", "true"},
		{"new(Base) != 1", "true"},
		{"switch new(Base) do case 1 then 1 default 2 od", "2"},
		{`switch "b" do case "a" then 1 case "b" then 2 case "b" then 3 od`, "2"},
		{"21 double", "42"},
		{"(x := 0; y := (x := x + 1) * 10 + (x := x + 1); y)", "12"},
		{"(x := 0; false & (x := 1; true); x)", "1"},
		{`(x := 0; while x < 2 do y := "a" concat("b"); x := x + 1 od; y)`, `"ab"`},
		{"(x := 0; y := nil; while x < 300000 do y := new(Leaf) set(y); x := x + 1 od; y != y deepCopy)", "false"},
	}
	var body []string
	for _, c := range cases {
		body = append(body, "new(Console) writeLine(("+c[0]+") printString)")
	}
	got := run(t, alone(strings.Join(body, ";\n"), expressionClasses), engine.Options{})
	lines := strings.Split(got.console, "\n")
	if len(lines) != len(cases) {
		t.Fatalf("%d lines for %d cases: %v", len(lines), len(cases), got.Error)
	}
	for i, c := range cases {
		if lines[i] != c[1] {
			t.Errorf("%s is %s, want %s", c[0], lines[i], c[1])
		}
	}
}

func TestARedefinedOperatorOfIntegerIsCalled(t *testing.T) {
	model := alone("show(1 + 2)(); show(1 < 2)()", `data class Integer variables methods +(i : Integer) : Integer 42 <(i : Integer) : Boolean false`)
	run(t, model, engine.Options{}).expect(t, engine.Finished, "42 false")
}

// The edges of a machine word, against math/big.
func TestIntegersNeverWrap(t *testing.T) {
	var edges []*big.Int
	for _, bits := range []uint{0, 1, 31, 32, 62, 63, 64} {
		for _, offset := range []int64{-1, 0, 1} {
			edge := new(big.Int).Add(new(big.Int).Lsh(big.NewInt(1), bits), big.NewInt(offset))
			edges = append(edges, edge, new(big.Int).Neg(edge))
		}
	}
	var body, want []string
	for _, a := range edges {
		for _, b := range edges {
			body = append(body, fmt.Sprintf("both(%v, %v)()", a, b))
			want = append(want, new(big.Int).Add(a, b).String(), new(big.Int).Sub(a, b).String(), new(big.Int).Mul(a, b).String(),
				new(big.Int).And(a, b).String(), fmt.Sprint(a.Cmp(b) < 0), fmt.Sprint(a.Cmp(b) == 0))
			if b.Sign() != 0 {
				exact := new(big.Rat).SetFrac(a, b)
				floor := new(big.Int).Div(exact.Num(), exact.Denom()) // Euclidean, and the denominator is positive
				want = append(want, floor.String(), new(big.Int).Sub(a, new(big.Int).Mul(floor, b)).String())
			}
		}
	}
	got := run(t, alone(strings.Join(body, ";")+`
		both(a, b : Integer)() show(a + b)(); show(a - b)(); show(a * b)(); show(a & b)(); show(a < b)(); show(a = b)();
			if b != 0 then show(a / b)(); show(a modulo(b))() fi`), engine.Options{})
	words := strings.Fields(got.console)
	if len(words) != len(want) {
		t.Fatalf("%d results, want %d: %v", len(words), len(want), got.Error)
	}
	for i := range want {
		if words[i] != want[i] {
			t.Fatalf("result %d is %s, want %s", i, words[i], want[i])
		}
	}
}

func TestRunTimeErrors(t *testing.T) {
	for body, want := range map[string]string{
		"1 + 1.0":                             "numbers do not mix",
		"1.0 < 2":                             "numbers do not mix",
		"1.0 / 0.0":                           "division by zero",
		"1 modulo(0)":                         "division by zero",
		"1.0e308 * 10.0":                      "no finite result",
		"1.0e308 + 1.0e308":                   "no finite result",
		"-1.0 sqrt":                           "'sqrt' of -1.0 has no finite result",
		"2 power(-1)":                         "an exponent of 0 or more",
		"10 power(10000000000)":               "over the limit",
		"100000000 fac":                       "over the limit",
		"256 asAsciiChar":                     "from 0 to 255",
		"nan asInteger":                       "a finite number",
		"true & 1":                            "'&' needs a Boolean, not the Integer 1",
		"1 ceiling":                           "the Integer 1 has no method 'ceiling'",
		"1 sqrt":                              "did you mean sqr?",
		"new(Queue) remove size":              "cannot call 'size' on nil, which is what 'remove' gave",
		`1 isOfType("Intger")`:                "did you mean Integer?",
		"new(Base) depth(-1)":                 "is this recursion endless?",
		"new(Array) resize(100000000000)":     "over the limit",
		"delay nil":                           "a delay needs an Integer or a Real, but this is nil",
		"delay 1.0e308; delay 1.0e308":        "does not end at a finite time",
		"while 1 do skip od":                  "the condition of this while must be true or false, but it is the Integer 1",
		"new(RandomGenerator) randomInt(0)":   "1 or more",
		"new(Exponential) sample":             "has no parameters",
		"new(Exponential) withParameter(0)":   "a rate above 0",
		"new(Uniform) withParameters(2, 1)":   "rising order",
		"new(Discrete) withParameters(1, -1)": "a weight of 0 or more",

		"new(Bernoulli) withParameter(0.5) deepCopy":                                         "cannot be copied",
		"new(LongRunSampleAverage) rewardBM(1)":                                              "call withParameters",
		"new(LongRunSampleAverage) withParameters(95.0, 0.95)":                               "an accuracy between 0 and 1",
		"new(LongRunSampleAverage) withParameters(0.9, 0.9) rewardBM(true)":                  "a finite number",
		"new(LongRunTimeAverage) withParameters(0.9, 0.9) rewardBM(1, 2.0) rewardBM(1, 1.0)": "time 1.0 after time 2.0",
	} {
		got := run(t, alone(body, expressionClasses), engine.Options{})
		if got.Stop != engine.Failed || !strings.Contains(got.Error.Message, want) {
			t.Errorf("%s: stopped as %q with %v, want %q", body, got.Stop, got.Error, want)
		} else if !strings.HasSuffix(got.Error.Place.Path(), "m.poosl") || got.Error.Process != "main" {
			t.Errorf("%s: the error is placed at %s in %q", body, got.Error.Place, got.Error.Process)
		}
	}
}

func TestAnErrorCarriesTheCallStack(t *testing.T) {
	got := run(t, alone("delay 3; outer()(); skip outer()() inner()(x) inner()(r : Object) r := new(D) first",
		`data class D variables methods first : Object self second second : Object self error("planted")`), engine.Options{})
	var stack []string
	for _, call := range got.Error.Stack {
		stack = append(stack, call.Method+" at "+call.Place.Source.Slice(call.Place.Span))
	}
	want := "D.second at error, D.first at second, P.inner at first, P.outer at inner()(x), P.run at outer()()"
	if strings.Join(stack, ", ") != want || got.Error.Time != 3 {
		t.Errorf("at time %v, stack %q", got.Error.Time, stack)
	}
}

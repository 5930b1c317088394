package engine_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"sojourn/engine"
)

var randomModels = flag.Int("random-models", 16, "how many random models to solve and to run")

// A modelMaker writes two processes that go round for ever: each round takes time, and whatever can block has a time-out.
// All the delays of a model are exponential or all are whole numbers, so that it can be solved.
type modelMaker struct {
	*rand.Rand
	isTimed bool
}

func (m modelMaker) oneOf(choices ...string) string { return choices[m.IntN(len(choices))] }

func (m modelMaker) variable() string { return m.oneOf("A", "A", "B", "x") }

func (m modelMaker) value() string {
	v := m.variable()
	return m.oneOf(v, "1 - "+v, "("+v+" + "+m.variable()+") modulo(2)", "Dice randomInt(2)", "Even sample", "Skewed sample",
		"if Coin sample then "+v+" else 0 fi", "Box get")
}

func (m modelMaker) test() string {
	return m.variable() + m.oneOf(" = ", " != ") + m.oneOf("0", "1", m.variable())
}

func (m modelMaker) delay() string {
	if m.isTimed {
		return "delay " + m.oneOf("1", "2", "3", "1 + Even sample", "1 + "+m.variable())
	}
	return "delay " + m.oneOf("Slow sample", "Fast sample")
}

func (m modelMaker) action() string {
	switch m.IntN(8) {
	case 0:
		return "skip"
	case 1:
		return "{Count := (Count + 1) modulo(2); Box note(Count)}"
	case 2:
		return "{Box set(" + m.value() + ")}"
	case 3:
		return "Measure(" + m.variable() + ")()"
	case 4:
		return "Flip(" + m.variable() + ")(" + m.variable() + ")"
	}
	return "{" + m.variable() + " := " + m.value() + "}"
}

func (m modelMaker) message() string {
	return m.oneOf("Out!M("+m.variable()+")", "In?M("+m.variable()+")", "In?M(y | y = "+m.variable()+") {B := 1 - y}")
}

func (m modelMaker) statement(depth int) string {
	if depth == 0 {
		return m.oneOf(m.action(), m.action(), m.delay())
	}
	a, b := m.statement(depth-1), m.statement(m.IntN(depth))
	return "(" + m.oneOf(
		a+"; "+b,
		"if "+m.oneOf(m.test(), "Coin sample")+" then "+a+" else "+b+" fi",
		"sel "+a+" or "+b+" les",
		"par "+a+" and "+b+" rap",
		"sel ["+m.test()+"] "+a+" or "+m.delay()+"; "+b+" les",
		"sel "+m.message()+"; "+a+" or "+m.delay()+" les",
		"abort ("+m.delay()+"; "+a+") with ("+m.oneOf(m.delay(), m.message(), "["+m.test()+"] skip")+"; "+b+")",
		"interrupt ("+m.delay()+"; "+a+") with (In?M(B); "+b+")",
	) + ")"
}

const randomProcess = `
process class %s()
ports In, Out
messages In?M(Integer), Out!M(Integer)
variables A, B, Count : Integer, Box : Box, Dice : RandomGenerator, Coin : Bernoulli, Even : DiscreteUniform, Skewed : Discrete,
	Slow, Fast : Exponential, Mean : LongRunSampleAverage, Spread : LongRunSampleVariance,
	Level : LongRunTimeAverage, Swing : LongRunTimeVariance, Flow : LongRunRateAverage
init Start()()
methods
	Start()() | x, y : Integer |
		{A := 0; B := 1; x := 0; Count := 0; Box := new(Box) set(0); Dice := new(RandomGenerator) randomiseSeed;
		Coin := new(Bernoulli) withParameter(0.3); Even := new(DiscreteUniform) withParameters(0, 1);
		Skewed := new(Discrete) withParameters(0, 1) withParameters(1, 3);
		Slow := new(Exponential) withParameter(0.7); Fast := new(Exponential) withParameter(2.0)%s};
		while true do
			%s
		od
	Flip(In : Integer)(Out : Integer)
		Out := 1 - In
	Measure(Value : Integer)()
		%s
`

const (
	randomMonitors = `;
		Mean := new(LongRunSampleAverage) withParameters(0.9, 0.9); Spread := new(LongRunSampleVariance) withParameters(0.9, 0.9);
		Level := new(LongRunTimeAverage) withParameters(0.9, 0.9); Swing := new(LongRunTimeVariance) withParameters(0.9, 0.9);
		Flow := new(LongRunRateAverage) withParameters(0.9, 0.9)`
	randomRewards = `{Mean rewardBM(Value); Spread rewardBM(Value + B); Level rewardBM(Value, currentTime);
		Swing rewardBM(2 * Value, currentTime); Flow rewardBM(1 + Value, currentTime)}`
)

func (m modelMaker) model() string {
	first := []string{m.statement(2), "sel Out!M(A) or " + m.delay() + " les", "A := " + m.oneOf("1 - A", "Even sample"), "Measure(A + " + m.variable() + ")()", m.delay()}
	second := []string{m.statement(1), "sel In?M(B) or " + m.delay() + " les", m.delay()}
	return `importlib "distributions.poosl"
importlib "performance.poosl"
data class Box extends Object
variables Held, Noted : Integer
methods
	set(Value : Integer) : Box Held := Value; return self
	note(Value : Integer) : Box Noted := Value; return self
	get : Integer return Held
` + fmt.Sprintf(randomProcess, "First", randomMonitors, strings.Join(first, ";\n\t\t\t"), randomRewards) +
		fmt.Sprintf(randomProcess, "Second", "", strings.Join(second, ";\n\t\t\t"), "skip") +
		"system instances P : First() Q : Second() channels {P.Out, Q.In} {Q.Out, P.In}\n"
}

func (m modelMaker) probes() []engine.Probe {
	return []engine.Probe{
		{Name: "Variable", Spec: m.oneOf("time-average", "time-variance") + "(" + m.oneOf("P.A", "P.B", "Q.A", "Q.B", "P.Box.Held") + ")"},
		{Name: "Message", Spec: m.oneOf("rate(P.Out!M)", "sample-average(P.Out!M.1)", "sample-variance(Q.In?M.1)")},
	}
}

// replicate returns the values of each result in independent runs, but none from a run that had too few rewards to tell.
func replicate(t *testing.T, model *engine.Model, probes []engine.Probe, until float64) map[string][]float64 {
	t.Helper()
	values := make(map[string][]float64)
	for i := range int64(replications) {
		run, err := model.Start(engine.Options{Seed: int64(until) + i, Until: until, Transient: true, Probes: probes})
		if err != nil {
			t.Fatal(err)
		}
		for stop := engine.Running; stop == engine.Running; {
			stop = run.Advance(1_000_000)
		}
		report := run.Report()
		if err := run.Close(); err != nil || report.Error != nil {
			t.Fatal(err, report.Error)
		}
		for _, r := range report.Results {
			if !strings.HasPrefix(r.Kind, "sample") || float64(r.Samples) >= until/50 {
				values[r.Name] = append(values[r.Name], r.Value)
			}
		}
	}
	return values
}

const replications = 16

// outliers applies Student's test to the mean of the runs, with an allowance for their start, which fades as 1/until.
func outliers(solution *engine.Solution, values map[string][]float64, quantile, until float64) (found []string) {
	for name, runs := range values {
		exact, ok := solution.Value(name)
		mean, deviation := stat.MeanStdDev(runs, nil)
		if len(runs) < replications || math.IsNaN(mean) {
			continue
		}
		if allowed := quantile*deviation/math.Sqrt(replications) + 10/until; !ok || !(math.Abs(mean-exact.Value) <= allowed) {
			found = append(found, fmt.Sprintf("%s is %g exactly (%s), and %g ± %.2g in runs", name, exact.Value, exact.Note, mean, allowed))
		}
	}
	return found
}

// Short runs only raise a suspicion. Fresh runs, 30 times as long, then decide at the quantile 7 of Student's t
// with 15 degrees of freedom, so a right value fails with a chance below 1 in 200,000.
func agreeWithRuns(t *testing.T, model *engine.Model, probes []engine.Probe, solution *engine.Solution) {
	t.Helper()
	const short, long = 2000, 60_000
	if len(outliers(solution, replicate(t, model, probes, short), 3, short)) > 0 {
		for _, outlier := range outliers(solution, replicate(t, model, probes, long), 7, long) {
			t.Error(outlier)
		}
	}
}

func agreeWithAllVariables(t *testing.T, solution, whole *engine.Solution) {
	t.Helper()
	if solution.States > whole.States || len(solution.Values) != len(whole.Values) {
		t.Errorf("%d states and %d values, but %d and %d with the dead variables", solution.States, len(solution.Values), whole.States, len(whole.Values))
	}
	for _, want := range whole.Values {
		got, _ := solution.Value(want.Name)
		if math.Abs(got.Value-want.Value) > 1e-7 || math.IsNaN(got.Value) != math.IsNaN(want.Value) {
			t.Errorf("%s is %v, but %v with the dead variables", want.Name, got.Value, want.Value)
		}
	}
}

func TestRandomModelsSolveAsTheyRun(t *testing.T) {
	compared := 0
	for seed := range uint64(*randomModels) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			maker := modelMaker{rand.New(rand.NewPCG(seed, 9)), seed%2 == 0}
			text, options := maker.model(), engine.SolveOptions{Probes: maker.probes(), MaxStates: 20_000}
			defer func() {
				if t.Failed() {
					t.Log(options.Probes, "\n", text)
				}
			}()
			path := filepath.Join(t.TempDir(), "random.poosl")
			model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: text}})
			if err != nil || model.HasErrors() {
				t.Fatal(err, model.Problems()[0].Detail())
			}
			solution, err := model.Solve(t.Context(), options)
			skipIfLarge(t, err)
			if len(solution.Classes) <= 1 { // else a run sees only one of them
				agreeWithRuns(t, model, options.Probes, solution)
				compared++
			}
			whole, err := model.SolveWithDeadVariables(t.Context(), options)
			skipIfLarge(t, err)
			agreeWithAllVariables(t, solution, whole)
		})
	}
	if compared < *randomModels/2 && !t.Failed() {
		t.Errorf("only %d of %d models were compared with runs", compared, *randomModels)
	}
}

func skipIfLarge(t *testing.T, err error) {
	t.Helper()
	if refusal := new(engine.Refusal); errors.As(err, &refusal) && strings.Contains(refusal.Reason, "states") {
		t.Skip(refusal.Reason)
	} else if err != nil {
		t.Fatal(err)
	}
}

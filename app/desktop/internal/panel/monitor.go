package panel

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2/theme"

	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/engine"
)

// A Monitor is a line of the table: a result of the run, or a probe or requirement that has none.
type Monitor struct {
	engine.Result
	Index        int    // among the run's results; -1 if it is not there
	Spec         string // of a saved probe
	Fault        string // why it cannot be measured
	Requirements []engine.Requirement
	Solved       *engine.Comparison // with the value that the solver gives; nil if there is none
	Finished     bool               // the model has no more steps, so a maximum cannot grow
	Early        bool               // the run has only just begun, so what is missing may well come
	Spent        time.Duration      // on its rewards so far; 0 unless the run goes at full speed
}

// Unmeasured returns the line of a monitor that the run does not have.
func Unmeasured(name, why string) Monitor {
	return Monitor{Index: -1, Result: engine.Result{
		Name: name, Waiting: why, Value: math.NaN(), Low: math.Inf(-1), High: math.Inf(1), RelativeError: math.Inf(1),
	}}
}

func (m Monitor) holdsUp() bool { return m.Watched && !m.Accurate }

// disagrees is false for an approximation, which is expected to be off.
func (m Monitor) disagrees() bool {
	return m.Solved != nil && m.Solved.Agreement == engine.Disagrees && !m.Solved.Approximate
}

// solved returns the solver's value, and a sign of how the estimate fares beside it.
func (m Monitor) solved() (sign, string) {
	switch c := m.Solved; {
	case c == nil:
		return sign{color: theme.ColorNameForeground}, ""
	case c.Approximate:
		return approximateSign, briefly(c.Exact.Value)
	case m.disagrees():
		return errorSign, briefly(c.Exact.Value)
	case c.Agreement == engine.Agrees:
		return accurateSign, briefly(c.Exact.Value)
	default:
		return exactSign, briefly(c.Exact.Value)
	}
}

// briefly has fewer digits than the Solution tab, but more than an estimate.
func briefly(v float64) string {
	if !numeral.IsFinite(v) {
		return solved.Number(v)
	}
	return shortNumber(v)
}

// agreement says in words what the sign beside the solver's value means.
func (m Monitor) agreement() string {
	c, text := m.Solved, "the exact value"
	if c.Approximate {
		text = "the approximation (" + solved.Difference(*c) + ")"
	}
	switch c.Agreement {
	case engine.Agrees:
		text = "agrees with " + text
	case engine.Disagrees:
		text = "disagrees with " + text
	default:
		text = "cannot be judged against " + text
	}
	return strings.TrimSuffix(text+": "+cmp.Or(c.Note, c.Exact.Note), ": ")
}

// nearZero reports whether an absolute precision would help where more steps do not.
func (m Monitor) nearZero() bool {
	return m.holdsUp() && m.Stuck && m.Trusted
}

// urgency is least for the monitors that need the user most.
func (m Monitor) urgency() int {
	switch {
	case m.Fault != "" || m.disagrees() || m.holdsUp() && m.Drifting:
		return 0
	case m.holdsUp() && m.Stuck:
		return 1
	case m.holdsUp():
		return 2
	}
	return 3
}

// secondsToGo is 0 if there is no telling.
func (m Monitor) secondsToGo() float64 {
	if !m.holdsUp() || m.Stuck || !(m.Progress > 0 && m.Progress < 1) {
		return 0
	}
	return m.Spent.Seconds() * (1 - m.Progress) / m.Progress
}

func toGo(seconds float64) string { return "about " + Roughly(seconds) + " to go" }

// status is short enough for its column. The reason is in the story.
func (m Monitor) status() (sign, string) {
	s, text := accuracy(m.Result)
	switch {
	case m.Fault != "":
		return errorSign, "left out"
	case m.Index < 0:
		return idleSign, m.Waiting
	case m.Drifting && !m.Accurate:
		text = "drifting"
	case m.nearZero():
		text = "near zero"
	case m.Early && m.holdsUp() && m.Stuck:
		return waitingSign, "too early to tell"
	case m.secondsToGo() > 0:
		text = toGo(m.secondsToGo())
	case m.holdsUp() && m.Samples == 0 && math.IsNaN(m.Value):
		text = "no rewards"
	case len(text) <= len("not accurate yet"):
	case m.Stuck:
		text = "may never settle"
	default:
		text = "not accurate yet"
	}
	return s, text
}

func accuracy(r engine.Result) (sign, string) {
	switch {
	case r.Accurate:
		return accurateSign, "accurate"
	case r.Drifting:
		return driftingSign, r.Waiting
	case !r.Watched:
		return idleSign, "not waited for"
	case r.Stuck:
		return warningSign, r.Waiting
	}
	return waitingSign, cmp.Or(r.Waiting, "not accurate yet")
}

// verdict is that of the requirement that fares worst.
func (m Monitor) verdict() (s sign, text string, rank int) {
	rank = 3
	for _, q := range m.Requirements {
		if qs, word, r := m.judge(q); r < rank {
			s, text, rank = qs, bound(q)+" "+word, r
		}
	}
	if more := len(m.Requirements) - 1; more > 0 {
		text += fmt.Sprint(", +", more)
	}
	return s, text, rank
}

// Judge takes the maximum of a run that has finished as final.
func (m Monitor) Judge(q engine.Requirement) engine.Verdict {
	r := m.Result
	if m.Finished && r.IsMaximum() {
		r = engine.Result{Low: r.Value, High: r.Value, Trusted: !r.Stuck}
	}
	return q.Judge(r)
}

func (m Monitor) judge(q engine.Requirement) (s sign, word string, rank int) {
	switch m.Judge(q) {
	case engine.Violated:
		return errorSign, "violated", 0
	case engine.Met:
		return accurateSign, "met", 2
	}
	return idleSign, "undecided", 1
}

func bound(q engine.Requirement) string { return fmt.Sprintf("%s %v", q.Op, q.Bound) }

// story says all that the columns have no room for.
func (m Monitor) story() string {
	parts := []string{cmp.Or(m.Spec, m.Kind)}
	switch {
	case m.Fault != "":
		parts = append(parts, "it does not fit the model: "+m.Fault, "right-click it to edit or remove it")
	case m.Index < 0:
		parts = append(parts, m.Waiting)
	case !m.Accurate && m.Waiting != "":
		parts = append(parts, "not accurate: "+m.Waiting)
	}
	if m.Solved != nil {
		parts = append(parts, m.agreement())
	}
	if m.Precision > 0 {
		parts = append(parts, "also accurate within ±"+shortNumber(m.Precision))
	}
	for _, q := range m.Requirements {
		_, word, _ := m.judge(q)
		parts = append(parts, bound(q)+" is "+word)
	}
	return OneLine(strings.TrimPrefix(strings.Join(parts, "; "), "; "))
}

func (m Monitor) errorText() string {
	if m.IsMaximum() { // which has no error, and no target
		return unknown
	}
	if half := m.High/2 - m.Low/2; m.Precision > 0 && numeral.IsFinite(half) && !(m.RelativeError <= m.Target) {
		return "±" + strconv.FormatFloat(half, 'g', 2, 64) + " of " + shortNumber(m.Precision)
	}
	return relativeError(m.Result)
}

func shortNumber(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }

// count is for the rewards, which a monitor that is written in the model does not tell.
func (m Monitor) count(n int64) string {
	if m.Index < 0 || m.Samples == 0 && numeral.IsFinite(m.Value) {
		return unknown
	}
	return numeral.Grouped(n)
}

// Table returns results as tab-separated text, with every digit, for a spreadsheet.
func Table(results []engine.Result) string {
	var text strings.Builder
	text.WriteString("Monitor\tEstimate\tLow\tHigh\tConfidence\tSamples\tStatus\n")
	for _, r := range byName(results) {
		_, status := accuracy(r)
		fmt.Fprintf(&text, "%s\t%v\t%v\t%v\t%v\t%d\t%s\n", OneLine(r.Name), r.Value, r.Low, r.High, r.Confidence, r.Samples, status)
	}
	return text.String()
}

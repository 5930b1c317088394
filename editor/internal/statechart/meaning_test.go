package statechart

import (
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
)

// withPeer opens a model in which a process at the other end of P's port In does something.
func withPeer(t *testing.T, script string) user {
	return user{t, document.NewFrom("chart", "process class Q() ports Out messages Out!M, Out!Stop, Out!Pause, Out!Resume, Out?Late variables init r()() methods r()() "+script+
		"\n\nprocess class P()\nports In\nmessages\nvariables\n"+blankClass+"\n\nsystem instances P : P() Q : Q() channels {P.In, Q.Out}"), "P"}
}

func TestATimeOutDecidesEvenIfItsTargetOrActionWaits(t *testing.T) {
	for _, action := range []string{"", " / In!Late"} {
		u := withPeer(t, "delay 3; sel Out!M or delay 1; Out?Late or delay 2 les")
		u.add("State", "", "Waiting", "Late")
		u.link("Waiting", "Late", "delay 2"+action)
		u.link("Waiting", "Late", "In?M / "+say("missed"))
		u.link("Late", "Waiting", "delay 10 / "+say("back"))
		u.wantLog(15, map[string]string{"": "back@12", " / In!Late": "back@14"}[action])
	}
}

func TestAGuardEndsWithItsTransition(t *testing.T) {
	u := begin(t, blankClass)
	u.add("State", "", "Both")
	u.set("", "New variable", "Open := true")
	u.add("Substate", "Both", "Gate")
	u.add("Concurrent region", "Both", "Closer")
	u.add("State", "", "Through", "Closed", "Gone")
	u.link("Gate", "Through", "[Open]")
	u.link("Through", "Gone", "delay 5 / "+say("through"))
	u.link("Closer", "Closed", "delay 1 / Open := false")
	u.wantLog(20, "through@5")
}

func TestCompositeStateCompletesAbortsAndResumes(t *testing.T) {
	for script, log := range map[string]string{
		"skip":                "a@3 b@4 done@4",
		"delay 3.6; Out!Stop": "a@3 stopped@4",
		"delay 1; Out!Pause; delay 2; Out!Resume":  "paused@1 a@5 b@6 done@6",
		"delay 1; Out!Pause; delay 20; Out!Resume": "paused@1 late@9",
	} {
		u := withPeer(t, script)
		u.add("State", "", "Busy", "Next", "Off", "Paused")
		u.add("Substate", "Busy", "A")
		u.add("Concurrent region", "Busy", "B")
		u.add("Final state", "", "EndA", "EndB", "Resumed")
		u.link("A", "EndA", "delay 3 / "+say("a"))
		u.link("B", "EndB", "delay 4 / "+say("b"))
		u.link("Busy", "Off", "In?Stop / "+say("stopped"))
		u.link("Busy", "Next", "/ "+say("done"))
		u.link("Busy", "Paused", "interrupt In?Pause / "+say("paused"))
		u.link("Paused", "Resumed", "In?Resume")
		u.link("Busy", "Off", "delay 9 / {"+say("late")+"}")
		u.wantLog(50, log)
		for _, s := range u.chart().states {
			checkRoundTrip(t, s)
		}
	}
}

func TestAStateWithoutTransitionsStaysForItsExit(t *testing.T) {
	u := begin(t, blankClass)
	u.add("State", "", "Outer", "After")
	u.link("Outer", "After", "delay 2")
	u.add("Substate", "Outer", "Inner")
	u.set("After", "Entry action", say("after"))
	u.wantLog(9, "after@2")
}

func TestAMillionTransitionsRunInFlatMemory(t *testing.T) {
	u := begin(t, blankClass)
	u.add("State", "", "Outer", "Flip", "Rest")
	u.set("", "New variable", "Round := 0")
	u.add("Substate", "Outer", "Inner")
	u.add("Final state", "", "Over")
	u.link("Inner", "Inner", "delay 1")
	u.link("Inner", "Over", "[Round modulo(2) = 0]")
	u.link("Outer", "Flip", "/ Round := Round + 1")
	u.link("Outer", "Rest", "delay 2.5 / Round := Round + 1")
	u.link("Outer", "Outer", "interrupt delay 0.75")
	u.link("Flip", "Outer", "probability 0.5")
	u.link("Flip", "Rest", "")
	u.set("Rest", "Entry action", "delay 1")
	u.link("Rest", "Outer", "delay 1")
	run := u.start(engine.Options{Seed: 1})
	heap := func(steps int64) int64 {
		run.Advance(steps)
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heap(1000)
	// No transition of this chart takes more than eight steps.
	if growth := heap(8_000_000) - before; growth > 200_000 || run.Report().Steps < 8_000_000 {
		t.Errorf("the heap grew by %d bytes in %d steps: %v\n%s", growth, run.Report().Steps, run.Report().Error, u.text())
	}
	u.must(run.Close())
}

func TestProbabilitiesAreFollowed(t *testing.T) {
	const throws = 40000
	u := begin(t, blankClass)
	u.add("State", "", "Count", "Flip", "Report")
	u.set("", "Initial action", "N := 0; A := 0; B := 0; C := 0; Share := 0.3")
	u.link("Count", "Flip", fmt.Sprintf("[N < %d] / N := N + 1", throws))
	u.link("Count", "Report", fmt.Sprintf("[N = %d]", throws))
	u.set("Report", "Entry action", `new(Console) writeLine(A printString + " " + B printString + " " + C printString)`)
	u.link("Flip", "Count", "probability 1.0 / 5.0 / A := A + 1")
	u.link("Flip", "Count", "probability Share / B := B + 1")
	u.link("Flip", "Count", "/ C := C + 1") // it gets what is left
	logs := make(map[string]bool)
	for _, seed := range []int64{1, 2, 1} {
		_, log := u.run(engine.Options{Seed: seed})
		logs[log] = true
		for i, p := range []float64{0.2, 0.3, 0.5} {
			if n, _ := strconv.ParseFloat(strings.Fields(log + " 0 0 0")[i], 64); math.Abs(n-p*throws) > 4*math.Sqrt(throws*p*(1-p)) {
				t.Errorf("counts are %s\n%s", log, u.text())
			}
		}
	}
	if len(logs) != 2 {
		t.Errorf("two seeds gave %v", logs)
	}
}

func TestProbabilitiesMustAddUpToOne(t *testing.T) {
	for second, problem := range map[string]string{"0.5": "add up to 0.8", "0.9": "add up to 1.2", "-0.3": "negative", "1 / 2": "add up to 0.3"} {
		u := begin(t, blankClass)
		u.add("State", "", "State2", "Stop")
		u.link("State2", "Stop", "probability 0.3")
		u.link("State2", "Stop", "probability "+second)
		u.set("State2", "Name", "Flip")
		c := u.chart()
		shown := fmt.Sprint(c.details(c.vertex("Flip")))
		report, _ := u.run(engine.Options{Seed: 1})
		if !strings.Contains(shown, problem) || report.Error == nil || !strings.Contains(report.Error.Error(), problem) || !strings.Contains(report.Error.Error(), "state Flip") {
			t.Errorf("0.3 and %s show %s, and run with %v", second, shown, report.Error)
		}
	}
}

// A timed is a transition of a random chart: it needs a delay, and perhaps a count that is even.
type timed struct {
	from, to, delay int
	guarded, acts   bool
}

func (x timed) label() string {
	text := fmt.Sprint("delay ", x.delay)
	if x.guarded {
		text = "[N modulo(2) = 0] " + text
	}
	if x.acts {
		text += " / N := N + 1"
	}
	return text
}

// The log is compared with that of a direct reading of the chart, in which the shortest enabled delay wins.
func TestRandomChartsReadBackAndRunAsDrawn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const states, until = 3, 60
		name := func(i int) diagram.ID { return diagram.ID(fmt.Sprint("S", i)) }
		state := rapid.IntRange(0, states-1)
		u := begin(t, blankClass)
		u.add("State", "", "S0", "S1", "S2")
		u.set("", "New variable", "N := 0")
		var drawn []timed
		entered := rapid.IntRange(0, 6).Draw(t, "when the entry actions are set")
		for i, delay := range rapid.Permutation([]int{1, 2, 3, 4, 5, 6, 7}).Draw(t, "delays") {
			for s := 0; s < states && i == entered; s++ {
				u.set(name(s), "Entry action", say(string(name(s))))
			}
			x := timed{state.Draw(t, "from"), state.Draw(t, "to"), delay, rapid.Bool().Draw(t, "guarded"), rapid.Bool().Draw(t, "acts")}
			id := u.link(name(x.from), name(x.to), x.label())
			switch rapid.IntRange(0, 4).Draw(t, "afterthought") {
			case 0:
				u.delete(id)
				continue
			case 1:
				x.to = state.Draw(t, "target")
				u.set(id, "Target", string(name(x.to)))
			}
			drawn = append(drawn, x)
		}
		want := []string{"(initial) -> S0: / N := 0"}
		for _, x := range drawn {
			want = append(want, fmt.Sprintf("%s -> %s: %s", name(x.from), name(x.to), x.label()))
		}
		u.wantTransitions(want...)
		for _, s := range u.chart().states {
			checkRoundTrip(t, s)
		}
		var log []string
		for at, now, count := 0, 0, 0; now <= until; {
			log = append(log, fmt.Sprintf("S%d@%d", at, now))
			first := timed{delay: until + 1}
			for _, x := range drawn {
				if x.from == at && x.delay < first.delay && (!x.guarded || count%2 == 0) {
					first = x
				}
			}
			if at, now = first.to, now+first.delay; first.acts {
				count++
			}
		}
		u.wantLog(until+0.5, strings.Join(log, " "))
	})
}

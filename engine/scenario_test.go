package engine_test

import (
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
)

// relay passes Job(1), Job(2) and so on from a through b to c. Job n leaves a at time 2n, and reaches c half a unit later.
const relay = `
data class Noisy variables looks : Integer methods
	init : Noisy looks := 0; return self
	looks : Integer return looks
	printString : String new(Console) writeLine("looked"); looks := looks + 1; return "noisy"
	never : Boolean while true do nil od
process class A ports p messages variables n : Integer init run()() methods
	run()() n := 0; while n < 5 do n := n + 1; delay 2; p!Job(n) od
process class B ports in, out messages variables n : Integer, seen : Noisy init run()() methods
	run()() seen := new(Noisy) init; while true do in?Job(n); delay 0.5; out!Job(n + seen looks, seen) od
process class C ports p messages variables x : Object init run()() methods
	run()() p?Job(x, x); run()()
cluster class Net ports in, out instances b : B() channels {in, b.in} {out, b.out}
system instances a : A() net : Net() c : C() channels {a.p, net.in} {net.out, c.p}`

// scenarioOf reads messages such as "a net Job 1,_ | n > 0 | +0.5".
func scenarioOf(messages ...string) engine.Scenario {
	s := engine.Scenario{Name: "S"}
	for _, text := range messages {
		parts := strings.Split(text+"||", "|")
		words := strings.Fields(parts[0])
		e := engine.Exchange{From: words[0], To: words[1], Message: words[2], Condition: strings.TrimSpace(parts[1]), Time: strings.TrimSpace(parts[2])}
		if len(words) > 3 {
			e.Arguments = strings.Split(words[3], ",")
		}
		for _, instance := range words[:2] {
			if !slices.Contains(s.Lifelines, engine.Lifeline{Instance: instance}) {
				s.Lifelines = append(s.Lifelines, engine.Lifeline{Instance: instance})
			}
		}
		s.Messages = append(s.Messages, e)
	}
	return s
}

func TestScenarios(t *testing.T) {
	model := load(t, relay)
	plain := runModel(t, model, engine.Options{})
	for _, c := range []struct {
		want     string
		messages []string
	}{
		{"seen at time 2.5", []string{"a net Job n", "net c Job n,_"}},
		{"seen at time 6.5", []string{"a net.b Job 3", "net.b c Job _,_ || +0.5"}},
		{"seen at time 8", []string{"a net Job n | n > 3"}},
		{"seen at time 6", []string{"a net Job _ || 5..7"}},
		{"seen at time 4", []string{"a net Job n", "a net Job m | m = (n + 1)"}},
		{"seen at time 2", []string{`a net Job k | (seen printString = "noisy") & (k = n)`}},
		{"message 2 differed at time 4: expected Job(n) from a to net, but there came Job(2) from a to net, where n was 1", []string{"a net Job n", "a net Job n"}},
		{"message 2 differed at time 2.5: expected Job(_) from a to net, but there came Job(1, noisy) from net to c", []string{"a net Job _", "a net Job _", "net c Job _,_"}},
		{"message 2 differed at time 2.5: expected Job(_, _) from net to c, but there came Job(1, noisy) from net to c, and not at +1", []string{"a net Job _", "net c Job _,_ || +1"}},
		{"message 1 differed at time 2: expected Job(n) from a to net, but there came Job(1) from a to net, and n > 9 did not hold", []string{"a net Job n | n > 9"}},
		{"its condition failed: there is no variable q here", []string{"a net Job n | q > 9"}},
		{"its condition failed: it must be true or false, but it is the Integer 1", []string{"a net Job n | n"}},
		{"its condition failed: it did not end within a second", []string{"a net Job 1 | seen never"}},
		{"message 2 did not come by time 10.5: expected Job(6) from a to net", []string{"a net Job 5", "a net Job 6"}},
		{"message 1 did not come by time 10.5: expected Job() from c to a", []string{"c a Job"}},
		{"the model has no instance nett; did you mean", []string{"a nett Job _"}},
		{"message 1: in the condition: it cannot assign", []string{"a net Job n | n := 1"}},
	} {
		got := runModel(t, model, engine.Options{Scenarios: []engine.Scenario{scenarioOf(c.messages...)}})
		if s := got.Scenarios[0]; !strings.Contains(s.Text, c.want) || s.Seen != strings.HasPrefix(c.want, "seen") {
			t.Errorf("%q: got %+v, want %q", c.messages, s, c.want)
		}
		if got.Fingerprint != plain.Fingerprint || got.console != "" {
			t.Errorf("%q changed the run, which wrote %q", c.messages, got.console)
		}
	}
}

func TestMessagesThatShareNoLifelineMayPassInAnyOrder(t *testing.T) {
	model := load(t, `
		process class S(wait : Integer) ports p messages variables init run()() methods run()() delay wait; p!M()
		process class R ports p messages variables init run()() methods run()() p?M()
		system instances a : S(wait := 2) b : R() c : S(wait := 1) d : R() channels {a.p, b.p} {c.p, d.p}`)
	got, err := model.CheckScenarios(engine.Options{Scenarios: []engine.Scenario{scenarioOf("a b M", "c d M")}}, nil)
	if err != nil || got[0].Text != "seen at time 2" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestARecordedScenarioIsSeen(t *testing.T) {
	model := load(t, relay)
	got, err := model.RecordScenario(engine.Options{}, nil, 3, nil)
	want := scenarioOf("a net Job 1", "net c Job 1,_", "a net Job 2")
	if got.Name = want.Name; err != nil || !got.Equal(want) {
		t.Fatalf("got %+v, %v", got, err)
	}
	if seen, err := model.CheckScenarios(engine.Options{Scenarios: []engine.Scenario{got}}, nil); err != nil || seen[0].Time != 4 {
		t.Errorf("got %+v, %v", seen, err)
	}
}

func TestCheckingScenariosCanBeStopped(t *testing.T) {
	model := load(t, pair("{while true do nil od}", "skip"))
	got, err := model.CheckScenarios(engine.Options{Scenarios: []engine.Scenario{scenarioOf("a b M")}}, func() bool { return true })
	if err != nil || got[0].Seen {
		t.Errorf("got %+v, %v", got, err)
	}
}

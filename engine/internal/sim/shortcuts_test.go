package sim

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/vm"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// A subject is a model that can be started with any shortcuts.
type subject struct {
	set     *load.Set
	classes *check.Model
}

func newSubject(t rapid.TB, text string) subject {
	set := load.FromText("m.poosl", text, load.Options{})
	classes, problems := check.Check(set)
	for _, problem := range append(problems, set.Problems...) {
		t.Fatalf("%s", problem.Detail())
	}
	return subject{set, classes}
}

func (s subject) start(shortcuts compile.Shortcuts) (*Run, *strings.Builder) {
	console := new(strings.Builder)
	program := compile.With(shortcuts, s.set, s.classes)
	r := New(program, Options{Seed: 1, Host: host.New(host.Options{Stdout: console})})
	r.Build(program.System)
	return r, console
}

const randomSteps = 4000

func (s subject) outcome(t rapid.TB, shortcuts compile.Shortcuts) string {
	r, console := s.start(shortcuts)
	r.Advance(randomSteps)
	if err := r.world.Host.Close(); err != nil || r.Fault != nil {
		t.Fatalf("%v, %+v", err, r.Fault)
	}
	for _, o := range r.Observers() {
		fmt.Fprint(console, o.Monitor.Verdict(), o.Monitor.History)
	}
	return fmt.Sprintf("stop %d, step %d, time %v, fingerprint %x, dice %x, console %s", r.Stop, r.Steps, r.Now, r.Fingerprint(), r.dice, console)
}

func TestNoShortcutChangesARun(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := randomModel(t)
		s := newSubject(t, text)
		want := s.outcome(t, 0)
		var sets []compile.Shortcuts
		for one := compile.Shortcuts(1); one < compile.AllShortcuts; one <<= 1 {
			sets = append(sets, compile.AllShortcuts&^one)
		}
		for _, shortcuts := range append(sets, compile.AllShortcuts) {
			if got := s.outcome(t, shortcuts); got != want {
				t.Fatalf("with shortcuts %b: %.300s\nwithout any: %.300s\n%s", shortcuts, got, want, text)
			}
		}
	})
}

// The scheduler's indexes are checked against a search of the whole tree, which is what they stand in for.
func TestTheIndexesHoldWhatIsEnabled(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := randomModel(t)
		r, _ := newSubject(t, text).start(compile.AllShortcuts)
		for r.Steps < randomSteps/4 && r.Advance(1) == Running {
			if fault := r.audit(); fault != "" {
				t.Fatalf("after step %d, %s\n%s", r.Steps, fault, text)
			}
		}
	})
}

func (r *Run) audit() (fault string) {
	enabled, sleepers := 0, 0
	expect := func(a *activity, holds bool, what string) {
		if !holds {
			fault = fmt.Sprintf("%s at %s: %s", a.process.Path, r.Sites[a.at.Site].Place, what)
		}
	}
	var visit func(a *activity, active bool)
	visit = func(a *activity, active bool) {
		switch a.state {
		case ready:
			enabled++
			expect(a, active && r.ready[a.slot] == a, "wrongly ready")
		case sending:
			expect(a, active && a.box.senders[a.slot] == a, "wrongly sending")
			if int(a.slot) >= a.box.candidates {
				expect(a, !slices.ContainsFunc(a.box.receivers, func(b *activity) bool { return surelyAccepts(a, b) }), "set aside, but enabled")
			} else if len(a.box.receivers) > 0 {
				enabled++
			}
		case receiving:
			expect(a, active && a.box.receivers[a.slot] == a, "wrongly receiving")
		case sleeping:
			sleepers++
			expect(a, active && a.due >= r.Now, "wrongly sleeping")
		case guardHolds, guardFails:
			expect(a, active && (!a.at.Pure || a.at.Test(&a.frame.Frame) == (a.state == guardHolds)), "a stale guard")
		case frozen, dormant:
			expect(a, !active, "left suspended")
		}
		for child := a.first; child != nil; child = child.next {
			expect(child, child.parent == a, "a wrong parent")
			visit(child, active && a.state != guardFails && (a.state != interrupted || child.isHandler()))
		}
	}
	for _, p := range r.processes {
		if p.root != nil {
			visit(p.root, true)
		}
	}
	if drawn := len(r.ready) + r.crowded.total; drawn != enabled || r.timers.size()-r.cancelled != sleepers {
		return fmt.Sprintf("%d choices for %d actions, %d timers for %d delays", drawn, enabled, r.timers.size()-r.cancelled, sleepers)
	}
	return fault
}

// surelyAccepts tries a pair, if the generator's few phrases with side effects play no part in it.
func surelyAccepts(sender, receiver *activity) bool {
	for _, a := range []*activity{sender, receiver} {
		if text := a.process.class.Source.Slice(a.at.Stmt.Extent()); strings.Contains(text, "bump") || strings.Contains(text, ":=") || strings.Contains(text, "new(") {
			return false
		}
	}
	if receiver.process == sender.process || receiver.at.Test == nil {
		return receiver.process != sender.process
	}
	target := receiver.at.Targets[0]
	variable := &target.In(&receiver.frame.Frame).Slots[target.Index]
	defer func(old vm.Value) { *variable = old }(*variable)
	*variable = sender.at.Arguments[0].Get(&sender.frame.Frame)
	return receiver.at.Test(&receiver.frame.Frame)
}

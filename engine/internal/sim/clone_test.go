package sim

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/ports"
)

func newMirror() *mirror { return &mirror{seen: make(map[reflect.Type]bool)} }

// ending takes a run to a step, and describes all that it has come to.
func ending(r *Run, console *strings.Builder, step int64) string {
	r.Advance(step - r.Steps)
	r.World.Flush()
	text := fmt.Sprintf("stop %d, step %d, time %v, fingerprint %x, dice %x", r.Stop, r.Steps, r.Now, r.Fingerprint(), r.dice)
	if r.Fault != nil {
		text += r.Fault.Message
	}
	for _, o := range r.Observers() {
		if text += o.Name; o.Monitor != nil {
			text += fmt.Sprint(o.Monitor.Verdict(), o.Monitor.History)
		}
	}
	return text + console.String()
}

// checkClone clones a run at a step. The clone takes over the console, and the original follows it.
func (s subject) checkClone(t rapid.TB, m *mirror, at, end int64) {
	whole, console := s.start(compile.AllShortcuts)
	want := ending(whole, console, end)
	original, console := s.start(compile.AllShortcuts)
	if original.Advance(at%max(1, whole.Steps)) != Running {
		return
	}
	at = original.Steps
	clone, _ := original.Clone()
	if err := m.compare(original, clone); err != nil {
		t.Fatalf("at step %d, %v", at, err)
	}
	clone.Host().SetSilent(false)
	for _, r := range []*Run{clone, original} {
		if got := ending(r, console, end); got != want {
			t.Fatalf("after a clone at step %d: %.300s\nwithout: %.300s", at, got, want)
		}
	}
}

func TestACloneOfARandomModelGoesOnAlike(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "step"), 0))
		newSubject(t, randomModel(t)).checkClone(t, newMirror(), random.Int64N(randomSteps), randomSteps)
	})
}

func TestACloneOfAnExampleGoesOnAlike(t *testing.T) {
	examples, _ := filepath.Glob("../../../library/examples/*.poosl")
	cases, _ := filepath.Glob("../../../app/cli/testdata/cases/*/*.poosl")
	if len(examples) == 0 || len(cases) == 0 {
		t.Fatal("the models are missing")
	}
	random := rand.New(rand.NewPCG(1, 0))
	for _, path := range append(examples, cases...) {
		if strings.HasPrefix(filepath.Base(path), "load-") {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			set, err := load.Load(path, load.Options{})
			if err != nil {
				t.Fatal(err)
			}
			classes, _ := check.Check(set)
			for range 3 {
				subject{set, classes}.checkClone(t, newMirror(), random.Int64N(randomSteps), randomSteps)
			}
		})
	}
}

const everyPayload = `importlib "structures.poosl" importlib "performance.poosl" importlib "distributions.poosl"
process class P ports out, in, trace, console messages variables all : Sequence, n : Integer init start()() methods
start()() | set : Set, bag : Bag, map : Map, text : String |
	{all := new(Sequence); set := new(Set); bag := new(Bag); map := new(Map); n := 0;
	while n < 20 do n := n + 1; set add(n printString); bag add(n modulo(3)); map putAt(n, all) od;
	all append(set) append(bag) append(map) append(all) append(2 power(100)) append(new(Array) resize(3) putAll(set));
	all append(all iterator) append(set iterator) append(bag iterator) append(map iterator);
	all append(new(Queue) add(1) add(set)) append(new(Stack) push(map)); all at(11) remove;
	all append(new(RandomGenerator)) append(new(Exponential) withParameter(1)); all at(13) random;
	all append(new(Socket)) append(new(FileIn) source("in.txt") open) append(new(FileOut) destination("out.txt") open); all at(16) readLine;
	all append(new(Observer) identifyWith("loose")) append(new(LongRunSampleAverage) withParameters(0.9, 0.9)); all append(all at(19) deepCopy);
	all append(new(Collection)); new(Observer) register};
	in?readLine(text); out!write(text); console!write(text); trace!registerSignal("s", "", ""); trace!set("s", 1);
	par crowd(100)() and [all isEmpty | (set size > n)] skip rap
crowd(k : Integer)() if k > 0 then par delay 100 - k and crowd(k - 1)() rap fi
system ports out, in, trace, console instances p : P()
channels {out, p.out} {in, p.in} {trace, p.trace} {console, p.console}`

func TestACloneHoldsEveryKindOfPayloadAndPort(t *testing.T) {
	folder := t.TempDir()
	ini := "[out]\ntype=FileOut\nfilename=port.txt\n[in]\ntype=FileIn\nfilename=in.txt\n[trace]\ntype=Trace\n[console]\ntype=Console\n"
	for name, text := range map[string]string{"m.ini": ini, "in.txt": "one\ntwo\n"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	s, h := newSubject(t, everyPayload), host.New(host.Options{WorkDir: folder})
	defer h.Close()
	adapters, err := ports.Open(filepath.Join(folder, "m.ini"), []string{"out", "in", "trace", "console"}, h)
	if err != nil {
		t.Fatal(err)
	}
	program, m := compile.With(compile.AllShortcuts, s.set, s.classes), newMirror()
	r := New(program, Options{Host: h, Adapters: adapters})
	for r.Build(program.System); r.Stop == Running; r.Advance(7) {
		clone, _ := r.Clone()
		if err := m.compare(r, clone); err != nil {
			t.Fatalf("at step %d, %v", r.Steps, err)
		}
	}
	if r.Stop != Finished || !m.seen[reflect.TypeFor[chunk]()] {
		t.Fatalf("the model must finish, with timers in the wheels: stop %d, %+v", r.Stop, r.Fault)
	}
	for _, class := range program.Classes {
		if class.NewPayload != nil && !m.seen[reflect.TypeOf(class.NewPayload())] {
			t.Errorf("the model must hold a %s", class.Name)
		}
	}
}

func TestTheMirrorSeesSharingAndDifferences(t *testing.T) {
	r, _ := newSubject(t, writer{rand.New(rand.NewPCG(1, 0))}.model()).start(compile.AllShortcuts)
	r.Advance(100)
	for want, spoil := range map[string]func(*Run){
		"Run.building is shared": func(clone *Run) { clone.building = r.building },
		"Run.cancelled differs":  func(clone *Run) { clone.cancelled++ },
		"Value.object is shared": func(clone *Run) { clone.processes[0].variables.Slots[2] = r.processes[0].variables.Slots[2] },
		"Cells.Slots is shared":  func(clone *Run) { clone.processes[1].variables.Slots = r.processes[1].variables.Slots },
	} {
		clone, _ := r.Clone()
		spoil(clone)
		if err := newMirror().compare(r, clone); fmt.Sprint(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestACloneNeedsNoStackForDeepStructures(t *testing.T) {
	r, console := newSubject(t, `data class Link variables next : Link methods to(n : Link) : Link next := n; self
		length : Integer | n : Integer, l : Link | n := 0; l := self; while l != nil do n := n + 1; l := l next od; n
		next : Link next
	process class P ports messages variables chain : Link init down(50000)() methods
	down(n : Integer)() if n > 0 then chain := new(Link) to(chain); abort down(n - 1)() with delay 2; skip else delay 1; new(Console) write(chain length printString) fi
	system instances p : P() channels`).start(compile.AllShortcuts)
	for r.Now == 0 && r.Advance(1) == Running {
		continue
	}
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	clone, _ := r.Clone()
	clone.Host().SetSilent(false)
	if ending(clone, console, 1e7); clone.Stop != Finished || console.String() != "50000" {
		t.Errorf("the clone stopped as %d with %q", clone.Stop, console)
	}
}

func BenchmarkClone(b *testing.B) {
	text, err := os.ReadFile("../bench/models/queue.poosl")
	if err != nil {
		b.Fatal(err)
	}
	set := load.FromText("m.poosl", string(text), load.Options{})
	classes, _ := check.Check(set)
	r, _ := subject{set, classes}.start(compile.AllShortcuts)
	r.Advance(1000)
	for b.Loop() {
		r.Clone()
	}
}

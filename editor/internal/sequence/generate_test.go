package sequence

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// generateAndPlay checks all that Generate promises of a scenario that new behaviour can play.
func (r rig) generateAndPlay(at float64) {
	r.t.Helper()
	before := r.text()
	r.done(r.act("S", "Generate"))
	after := r.text()
	if problems := r.doc.Model().Problems(); len(problems) > 0 {
		r.t.Fatalf("%s\n%s", problems[0].Detail(), after)
	}
	if s := r.sighting(); !s.Seen || math.Abs(s.Time-at) > 1e-9 {
		r.t.Fatalf("%s, want it seen at time %v\n%s", s.Text, at, after)
	}
	for _, tip := range r.draw("S").Scene.Tips {
		r.t.Fatalf("a mark is left: %s\n%s", tip, after)
	}
	if again := r.done(r.act("S", "Generate")); again.Message != "There is nothing to generate." || r.text() != after {
		r.t.Fatalf("the second time: %s\n%s", again.Message, r.text())
	}
	if r.doc.Undo(); r.text() != before || r.doc.UndoName() != "Start" {
		r.t.Fatalf("one undo left\n%s", r.text())
	}
	r.doc.Redo()
}

func TestGeneratedCode(t *testing.T) {
	r := newRig(t, emptySystem, lines(`Client -> Server : Request(n, "get") @ 0.1; Server -> Disk : Read(n); `+
		`Disk -> Server : Data(d) @ 0.3; Server -> Client : Reply(n, d) [n = 7] @ +1..2`))
	outcome := r.done(r.act("S", "Generate"))
	if want := "Made 3 classes (Client, Server, Disk), 3 instances, 4 ports, 8 signatures and 2 connections."; outcome.Message != want {
		t.Errorf("got %q", outcome.Message)
	}
	const want = `process class Client()
ports Server
messages Server!Request(Integer, String), Server?Reply(Integer, Integer)
variables n : Integer, d : Integer
init Run()()
methods
	Run()()
		delay 0.1;
		n := 7;
		Server!Request(n, "get");
		Server?Reply(n, d | n = 7)

process class Server()
ports Client, Disk
messages Client?Request(Integer, String), Disk!Read(Integer), Disk?Data(Integer), Client!Reply(Integer, Integer)
variables n : Integer, Value : String, d : Integer
init Run()()
methods
	Run()()
		Client?Request(n, Value);
		Disk!Read(n);
		Disk?Data(d);
		delay 1.0;
		Client!Reply(n, d)

process class Disk()
ports Server
messages Server?Read(Integer), Server!Data(Integer)
variables n : Integer, d : Integer
init Run()()
methods
	Run()()
		Server?Read(n);
		delay 0.2;
		d := 1;
		Server!Data(d)

system
instances
	Client : Client()
	Server : Server()
	Disk : Disk()
channels
	{ Client.Server, Server.Client }
	{ Server.Disk, Disk.Server }
`
	if r.text() != want {
		t.Errorf("got\n%s", r.text())
	}
}

func TestGeneratedModelsPlayTheirScenario(t *testing.T) {
	for _, c := range []struct {
		name, scenario string
		at             float64
	}{
		{"no arguments", "A -> B : Go; B -> A : Done @ +2", 2},
		{"two arities", "A -> B : M(1); A -> B : M(1, 2.5); A -> B : M; B -> A : M(_) @ 4..6", 4},
		{"two classes in one place", `A -> B : M(1); A -> B : M("one"); A -> B : M(nil); A -> B : M('c') @ 1`, 1},
		{"one name twice", "A -> B : M(n, n); B -> C : M(n, _); D -> A : N(n)", 0},
		{"twins that do the same", "A : Client; B : Client; A -> S : Hello; B -> S : Hello; S -> Log : Two @ 3", 3},
		{"twins that talk", "A : Node; B : Node; C : Node; A -> B : Token(1) @ 1; B -> A : Token(2) @ +1; A -> B : Stop", 2},
		{"conditions", `A -> B : M(n) [(n > 3) & (n < 5)]; B -> A : M(m) [m = n * 100 + 1]; A -> C : N(x, s) [(x > 0.5) & (x < 0.6) & (s != "a")]`, 0},
		{"a condition on a name that the receiver never got", "A -> B : M(n); A -> C : M(k) [(k = n + 1) & (n = 5)]", 0},
		{"the receiver's variables", "A -> B : M [Busy]; A -> B : M [!Busy]; A -> B : N(n) [n > Limit]; B -> A : K(Limit, Value, Role)", 0},
		{"the time in a condition", "A -> B : M(n) [(currentTime > 1.0) & (n = 2)] @ 1.5", 1.5},
		{"a comment in a condition", "A -> B : M(n) [n = 2 // two]", 0},
		{"at once after an unrelated message", "A -> B : M @ 1; B -> A : N; C -> D : M @ +0; E -> F : M @ +0", 1},
		{"times out of order on other lifelines", "A -> B : M @ 5; C -> D : M @ 2", 5},
		{"an earlier message must wait", "A -> B : M @ 5; C -> D : M; D -> A : M @ +1; C -> E : M @ 4", 5},
		{"into new clusters", "Net.Left.In -> Net.Right : M(1); Net.Right -> Out : M(2) @ 2; Out -> Net.Left.In : M(3)", 2},
		{"a cluster and its part", "Box : Case; A -> Box : Open; Box -> Box.Lid : Lift(n) @ +1; Box.Lid -> A : Done(n)", 1},
		{"two clusters of one class", "L : Cell; R : Cell; Clock -> L.Core : Tick; Clock -> R.Core : Tick @ 1", 1},
		{"a lifeline without messages", "Idle; A -> B : M", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			newRig(t, emptySystem, lines(c.scenario)).generateAndPlay(c.at)
		})
	}
}

// The random scenarios are made from a run that is known: each message has its time, and each name its value.
func TestRandomScenariosArePlayed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		heads := []string{"A", "B : Twin", "C : Twin", "D", "Net", "Net.X", "Net.Sub.Y", "Far.Z : Twin"}
		heads = rapid.Permutation(heads).Draw(t, "lifelines")[:rapid.IntRange(2, 6).Draw(t, "count")]
		listing, now, named := strings.Join(heads, "\n"), 0, map[string]int{"n": 3, "m": 4, "k": 40}
		for range rapid.IntRange(1, 12).Draw(t, "messages") {
			ends := rapid.Permutation(heads).Draw(t, "ends")
			arguments := rapid.SliceOfN(rapid.SampledFrom([]string{"n", "m", "k", "_", "1", "-2.5", `"a, (b"`, "true", "nil"}), 0, 3).Draw(t, "arguments")
			listing += fmt.Sprintf("\n%s -> %s : %s(%s)", strings.Fields(ends[0])[0], strings.Fields(ends[1])[0],
				rapid.SampledFrom([]string{"Job", "Ack", "Run"}).Draw(t, "name"), strings.Join(arguments, ", "))
			if name := rapid.SampledFrom([]string{"n", "m", "k", "", ""}).Draw(t, "tested"); name != "" {
				form := rapid.SampledFrom([]string{" [%s = %d]", " [%s >= %d]", " [%s < %d + 1]"}).Draw(t, "condition")
				listing += fmt.Sprintf(form, name, named[name])
			}
			tenths := rapid.IntRange(0, 12).Draw(t, "gap")
			switch rapid.IntRange(0, 4).Draw(t, "timing") {
			case 0:
				now += tenths
				listing += fmt.Sprintf(" @ %v", float64(now)/10)
			case 1:
				now += tenths
				listing += fmt.Sprintf(" @ %v..%v", float64(now)/10, float64(now+7)/10)
			case 2:
				now += tenths
				listing += fmt.Sprintf(" @ +%v", float64(tenths)/10)
			}
		}
		newRig(t, emptySystem, listing).generateAndPlay(float64(now) / 10)
	})
}

// shop has a server deep in a cluster that nothing reaches, and a source that is on no channel.
const shop = `data class Order extends Object
variables
methods

process class Source(Gap : Real)
ports Out
messages Out!Job(Order)
variables
init Run()()
methods
	Run()()
		delay Gap; Out!Job(new(Order))

process class Server()
ports In, Out
messages In?Job(Order), Out!Price(Real)
variables Item : Order
init Run()()
methods
	Run()()
		In?Job(Item); delay 2.0; Out!Price(9.5); Run()()

cluster class Room()
ports In
instances
	Server : Server()
channels
	{ In, Server.In } // the door

cluster class Shop()
ports
instances
	Room : Room()
channels

system
instances
	Source : Source(Gap := 1.0)
	Shop : Shop()
channels
`

func TestGenerateReusesTheModel(t *testing.T) {
	for _, c := range []struct {
		name, scenario, made string
		at                   float64
	}{
		{"through two borders", "Source -> Shop.Room.Server : Job(_); Shop.Room.Server -> Till : Price(p) [p > 9.0]; Till -> Bank : Pay(p) @ 10",
			"Made 2 classes (Till, Bank), 2 instances, 6 ports, 3 signatures and 3 connections.", 10},
		{"a cluster as one lifeline", "Source -> Shop : Job(_) @ 1; Shop -> Till : Price(9.5) @ +2",
			"Made the class Till, 1 instance, 4 ports, 1 signature and 2 connections.", 3},
		{"a new process in between", "Source -> Belt : Job(j); Belt -> Shop : Job(j) @ +0.5; Shop -> Belt : Price(_); Belt -> Shop : Job(_) @ 7",
			"Made the class Belt, 1 instance, 6 ports, 3 signatures and 3 connections.", 7},
		{"a message that nothing in a cluster has", "Source -> Shop : Job(_); Shop -> Till : Price(_); Till -> Shop : Close @ +1",
			"Made 2 classes (Till, ShopActor), 2 instances, 7 ports, 3 signatures and 3 connections.", 4},
		{"another instance of a class", "Second : Source; Source -> Shop : Job(_); Shop -> Till : Price(_); Second -> Till : Job(_)",
			"Made the class Till, 2 instances, 5 ports, 2 signatures and 3 connections. The parameters of Second have default values.", 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t, shop, lines(c.scenario))
			if outcome := r.done(r.act("S", "Generate")); outcome.Message != c.made {
				t.Errorf("got %q\n%s", outcome.Message, r.text())
			}
			r.doc.Undo()
			r.generateAndPlay(c.at)
			if classes, _, _ := strings.Cut(shop, "cluster class"); !strings.HasPrefix(r.text(), classes) || !strings.Contains(r.text(), "// the door") {
				t.Errorf("what was there has changed:\n%s", r.text())
			}
		})
	}
}

func TestGenerateOnlyDeclaresInAClassThatExists(t *testing.T) {
	r := newRig(t, shop, "Boss -> Source : Stop(3)")
	outcome := r.done(r.act("S", "Generate"))
	if !strings.HasSuffix(outcome.Message, "The methods of Source do not use Boss?Stop yet.") {
		t.Errorf("got %q", outcome.Message)
	}
	const want = "ports Out, Boss\nmessages Out!Job(Order), Boss?Stop(Integer)\nvariables\ninit Run()()\nmethods\n\tRun()()\n\t\tdelay Gap; Out!Job(new(Order))\n"
	if !strings.Contains(r.text(), want) || r.doc.Model().HasErrors() {
		t.Errorf("got\n%s", r.text())
	}
	if got := r.field("message:0", "Problem").Value; got != "no method of Source receives Boss?Stop" {
		t.Errorf("got the problem %q", got)
	}
}

const pairs = `process class Talker ports p messages p!M variables init Run()() methods Run()() p!M
process class Hearer ports p messages p?M variables init Run()() methods Run()() p?M
process class Deaf ports p messages variables init Run()() methods Run()() skip
system instances A : Talker() B : Hearer() C : Talker() D : Hearer() E : Talker() F : Deaf() G : Hearer() H : Deaf()
	Row[i : 3] : Talker() Column[i : 3] : Hearer() Spare[i : 3] : Talker()
channels {A.p, B.p} {C.p, D.p} {E.p, F.p} {G.p, H.p} [i : 3] {Row[i].p, Column[i].p}
`

func TestGenerateJoinsChannelsAndCopies(t *testing.T) {
	r := newRig(t, pairs, lines("E -> G : M; Spare[2] -> New : M"))
	r.done(r.act("S", "Generate"))
	if !strings.Contains(r.text(), "{E.p, F.p, G.p, H.p}") || !strings.Contains(r.text(), "{Spare[2].p, New.Spare}") || !r.sighting().Seen {
		t.Errorf("got\n%s", r.text())
	}
}

func TestGenerateRefusesAndChangesNothing(t *testing.T) {
	for scenario, reason := range map[string]string{
		"":                               "no lifelines",
		"A -> D : M":                     "would also let M pass between B.p and C.p",
		"Row[1] -> B : M":                "would also let M pass",
		"Row[1] -> New : M":              "the multiple channel in line",
		"A.X -> B : M":                   "A is a process",
		"New[2] -> B : M":                "no multiple New",
		"A[2] -> B : M":                  "takes no index",
		"X : Loop; X.Y : Loop":           "cannot contain itself",
		"X : Talker; X.Y":                "X is a process",
		"X -> Y : M @ 2; Y -> X : M @ 1": "message 2: its time, 1, contradicts",
		"X -> Y : M @ 5; V -> W : M @ 1..9; W -> X : M @ +0..1; V -> W : M @ 4..4.5": "message 4: its time, 4..4.5, contradicts",
		"L : Cell; R : Cell; L.Core -> R.Core : M":                                   "cannot do different things",
	} {
		r := newRig(t, pairs, lines(scenario))
		_, err := r.act("S", "Generate")
		if wantError(t, err, reason); r.text() != pairs || r.doc.UndoName() != "Start" {
			t.Errorf("%s changed the model", scenario)
		}
	}
}

func TestGenerateSaysWhichConditionItCannotMeet(t *testing.T) {
	r := newRig(t, emptySystem, "A -> B : M(n) [n * n = 2]")
	if got := r.done(r.act("S", "Generate")).Message; !strings.Contains(got, "No values were found that make n * n = 2 true in message 1") {
		t.Errorf("got %q", got)
	}
	if r.doc.Model().HasErrors() || r.sighting().Seen {
		t.Errorf("got\n%s", r.text())
	}
}

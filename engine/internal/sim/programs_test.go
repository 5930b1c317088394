package sim

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"pgregory.net/rapid"
)

// A writer draws random models that use every statement, and every way for a guard to depend on a write.
type writer struct{ *rand.Rand }

// randomModel draws only a seed from rapid, whose own choices lean too far towards small programs.
func randomModel(t *rapid.T) string {
	return writer{rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}.model()
}

const randomPrelude = `importlib "distributions.poosl" importlib "performance.poosl"
data class Flat variables v : Integer methods
	get : Integer return v
	set(a : Integer) : Flat v := a; return self
	bump : Integer v := (v + 1) modulo(4)
	keepIn(h : Holder) : Flat h hold(self); return self
	printString : String v printString
data class Fixed variables w : Integer methods
	with1(a : Integer) : Fixed w := a; return self
	get : Integer w
	set(a : Integer) : Fixed self
	printString : String w printString
data class Holder variables held : Flat methods
	hold(f : Flat) : Holder held := f; self
	held : Flat held
	get : Integer held get
	set(a : Integer) : Holder held set(a); self
	printString : String held printString
`

func (w writer) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

// expand replaces each placeholder in a template by a random phrase of its kind.
func (w writer) expand(template string, depth int) string {
	var text strings.Builder
	for {
		before, rest, found := strings.Cut(template, "$")
		if text.WriteString(before); !found {
			return text.String()
		}
		phrase := map[byte]func(int) string{'I': w.integer, 'B': w.boolean, 'W': w.write, 'S': w.statement, 'O': w.object, 'M': w.message}[rest[0]]
		text.WriteString(phrase(depth - 1))
		template = rest[1:]
	}
}

func (w writer) integer(depth int) string {
	if depth <= 0 {
		return w.oneOf("x", "y", "n", "0", "1", "2", "flat get", "holder get", "queue occupation", "row at(1)", "row at(x modulo(2) + 1)")
	}
	return w.expand(w.oneOf("$I", "$I", "($I + $I) modulo(4)", "($I * $I - $I) modulo(3)", "if $B then $I else $I fi"), depth)
}

func (w writer) boolean(depth int) string {
	if depth <= 0 {
		return w.oneOf("(x < y)", "(x = 1)", "(n != y)", "queue isEmpty", "(flat = holder held)", "(got = nil)", "true")
	}
	return w.expand(w.oneOf("$B", "($I <= $I)", "($I = $I)", "($I !== 1)", "($B & $B)", "($B | $B)", "$B not", "(flat bump > 0)", "((y := $I) > 0)"), depth)
}

func (w writer) object(int) string {
	return w.expand(w.oneOf("flat", "holder", "new(Flat) set($I)", "new(Flat) set($I) keepIn(holder)", "new(Holder) hold(flat)", "new(Holder) hold(fixed)", "fixed", "(fixed := new(Fixed) with1($I))"), 1)
}

func (w writer) write(int) string {
	return w.expand(w.oneOf("x := $I", "y := $I", "n := $I", "flat set($I)", "holder set($I)", "holder hold(new(Flat) set($I))",
		"queue add($I)", "queue remove", "row putAt($I modulo(2) + 1, $I)", "row putAll($I)", "jobs rewardRC($I, currentTime, $B)", "jobs rewardBM($I, currentTime)", "wait rewardRC($I, $B)", "wait rewardBM(gap sample)",
		"if got != nil then got set($I) fi"), 2)
}

func (w writer) message(int) string {
	return w.expand(w.oneOf("p!a($I) {$W}", "p?a(x) {$W}", "p?a(n | $B)", "p!b($O)", "p!b($O)", "p?b(got)",
		"p!c($O)", "p?c(got | got get = $I)", "p!d", "p?d"), 2)
}

func (w writer) statement(depth int) string {
	if depth <= 0 {
		return w.expand(w.oneOf("$W", "{$W; $W}", "skip", "delay $I", "delay gap sample", "delay 0.5",
			"$M", "$M", "first($I)()", "second($I, $I)()", "give($I)(y)"), 2)
	}
	return w.expand(w.oneOf("$S", "($S; $S)", "($S; $S; $S)", "[$B] $S", "[$B] $S", "[$B] [$B] $S", "sel $S or $S les", "sel $S or [$B] $S or $S les",
		"par $S and $S rap", "par $S and $S and $S rap", "(abort $S with $S)", "(interrupt $S with (delay 0.25; $S))",
		"if $B then $S else $S fi", "while $B do $S; delay 1 od", "switch $I do case 0 then $S case 1 then $S od"), depth)
}

// One process takes what the others feed it, so that some mailbox is not selective.
var streams = [2]string{"stream()() | n : Integer | n := 0; p?e(got); delay 0.5; stream()()\n", "stream()() | n : Integer | n := 0; delay gap sample; p!e($O) {$W}; stream()()\n"}

func (w writer) model() string {
	text := randomPrelude
	for i := range 3 {
		text += fmt.Sprintf("process class P%d", i) + w.expand(` ports p messages
variables x, y : Integer, flat : Flat, holder : Holder, got, fixed : Object, queue : Queue, row : Array, gap : Exponential,
	jobs : LongRunTimeVariance, wait : LongRunSampleVariance
init start()() methods
	start()() {x := y := 0; fixed := new(Fixed) with1(1); flat := new(Flat) set(0); holder := new(Holder) hold(flat); queue := new(Queue) resize(3);
		row := new(Array) resize(2) putAll(0); gap := new(Exponential) withParameter(1);
		jobs := new(LongRunTimeVariance) withConfidenceLevel(0.9) setBatchSize(5); wait := new(LongRunSampleVariance) withConfidenceLevel(0.9) setBatchSize(5)};
		par spawn(6)() and busy(0)() and talk(0)() and talk(1)() and stream()() rap
	spawn(n : Integer)() if n > 0 then par again(n modulo(3))() and spawn(n - 1)() rap fi
	again(n : Integer)() abort $S with delay 3.0 + 9.0 * gap sample; again(n)()
	busy(n : Integer)() new(Console) write(x printString + flat printString + holder printString + got printString);
		$W; delay 0.5; $W; $W; delay gap sample; busy($I)()
	talk(n : Integer)() sel $M; delay gap sample or $M; delay 1 or [$B] $M; delay 0.5 or delay 4 les; talk(n)()
	first(n : Integer)() delay 0.5; $S
	second(n, m : Integer)() delay m + 1; sel $S or delay 2 les; second(m, n)()
	give(n : Integer)(r : Integer) r := $I; delay 1; $S
`+streams[min(i, 1)], 3)
	}
	return text + "system instances a : P0() b : P1() c : P2() channels {a.p, b.p, c.p}"
}

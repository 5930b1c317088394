package edit_test

import (
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/engine"
)

func TestGroupText(t *testing.T) {
	testRewritings(t, []rewriting{
		{"group", group("K", "G", "B", "C"), `
// About K.
cluster class K(M, N : Integer)
ports a
instances
  A : V(X := M)
  // About B.
  B[k : N] : V(X := k) // b
  @X C : V(X := N /* n */ +
    1)
channels
  { a, C.o } // out
  // Inside.
  { B.o, C.i } // bc
  { B[1].i, A.o, B[2].i }
`, `
cluster class G(N : Integer)
ports o, i
instances
  // About B.
  B[k : N] : V(X := k) // b
  @X C : V(X := N /* n */ +
    1)
channels
  { o, C.o }
  // Inside.
  { B.o, C.i } // bc
  { B[1].i, B[2].i, i }

// About K.
cluster class K(M, N : Integer)
ports a
instances
  A : V(X := M)
  G : G(N := N)
channels
  { a, G.o } // out
  { G.i, A.o }
`},
		{"a heading stays over the rest", group("", "G", "A"),
			"system\ninstances\n\t// All.\n\tA : P\n\tB : P\nchannels",
			"cluster class G()\nports\ninstances\n\tA : P\nchannels\n\nsystem\ninstances\n\t// All.\n\tG : G()\n\tB : P\nchannels"},
		{"ungroup", ungroup("Top", "K"), inlined + `
cluster class Top(k : Integer)
ports
instances
	A : P
	K : K(N := k + 1, M := 2 abs) // k
channels
	{ A.o, K.a } // in
	{ A.i, K.c }
`, inlined + `
cluster class Top(k : Integer)
ports
instances
	A : P
	// k
	// About A.
	A2[k2 : k + 1] : V(X := k2 * (k + 1) - (k + 1)) // a
	B : V(X := k + 1 + 2 abs max(k + 1) * -(2 abs))
channels
	// first
	{ A.o, A2[1].i } // in
	{ A2.o, B.i }
`},
	})
}

const inlined = `cluster class K(N, M : Integer)
ports a, b, c
instances
	// About A.
	A[k : N] : V(X := k * N - N) // a
	B : V(X := N + M max(N) * -M)
channels
	{ a, A[1].i } // first
	{ A.o, b, B.i }
`

func TestGroupingKeepsTheBoxes(t *testing.T) {
	d := open(t, parts+"system instances A : P B : P C : P channels")
	all, note := boxes{"A": {X: 10, Y: 10}, "B": {X: 200, Y: 90, Width: 70}, "C": {X: 300, Y: 50}}, document.Note{Box: document.Box{X: 250, Y: 300}, Text: "n"}
	c, selection := in(t, d, ""), instances("B", "C")
	must(t, c.Arrange("Move", document.Sheet{Boxes: all, Notes: []document.Note{note}}))
	selection.Notes = []int{0}
	must(t, errorOf(c.Group(selection, "G")))
	wantBoxes(t, d, "system", boxes{"A": all["A"], "G": {X: 200, Y: 50}})
	wantBoxes(t, d, "G", boxes{"B": all["B"], "C": all["C"]})
	back, err := c.Ungroup("G")
	must(t, err)
	wantBoxes(t, d, "system", all)
	if notes := d.Layout()["system"].Notes; !slices.Equal(notes, []document.Note{note}) || !slices.Equal(back.Instances, selection.Instances) {
		t.Errorf("got back %v and the notes %v", back, notes)
	}
}

// pipeline sends 1 through stages that each double it and add their number, in both kinds of channel that multiples have.
const pipeline = `process class Stage(Add : Integer) ports In, Out, Log messages In?v(Integer), Out!v(Integer), Log!v(Integer)
variables init r()() methods r()() | n : Integer | In?v(n); delay 1; Log!v(Add); Out!v(2 * n + Add)
process class Ends() ports In, Out, Log messages In?v(Integer), Out!v(Integer), Log?v(Integer)
variables init r()() methods r()() | n, m : Integer |
	par Out!v(1); In?v(n); delay 1; new(Console) write("= " + n printString) and while true do Log?v(m); new(Console) write(m printString + " ") od rap
cluster class Chain(N, Base : Integer) ports In, Out, Log
instances
	First : Stage(Add := Base * 2)
	Rest[i : N] : Stage(Add := i - Base)
channels
	{ In, First.In } { First.Out, Rest[1].In } [i : N - 1] { Rest[i].Out, Rest[i + 1].In } { Rest[N].Out, Out } { Log, First.Log, Rest.Log }
cluster class Line(i : Integer) ports In, Out, Log
instances
	First : Chain(N := i, Base := i + 1)
	Last : Stage(Add := i)
channels
	{ In, First.In } { First.Out, Last.In } { Last.Out, Out } { First.Log, Last.Log, Log }
system instances E : Ends() L : Line(i := 3 - 1) channels { E.Out, L.In } { L.Out, E.In } { E.Log, L.Log }`

func output(t *testing.T, d *document.Document) string {
	t.Helper()
	var out strings.Builder
	run, err := d.Model().Start(engine.Options{Stdout: &out})
	must(t, err)
	run.Advance(10_000)
	must(t, run.Close())
	return out.String()
}

func TestGroupingKeepsBehaviour(t *testing.T) {
	// The stages add 6, -2, -1 and 2: 1, 8, 14, 27, 56.
	const want = "6 -2 -1 2 = 56"
	d := open(t, pipeline)
	for i, do := range []action{
		func(*document.Document) error { return nil },
		group("Chain", "Tail", "Rest"), group("Line", "Both", "First", "Last"), group("", "All", "E", "L"),
		ungroup("Both", "First"), ungroup("Both", "Tail"), ungroup("Line", "Both"), ungroup("", "All"), ungroup("", "L"),
		group("", "Mixed", "E", "Rest"), ungroup("", "Mixed"),
	} {
		must(t, do(d))
		if got := output(t, d); got != want {
			t.Fatalf("after step %d the model writes %q, want %q\n%s", i, got, want, d.Text(d.Path()))
		}
	}
	if n := len(d.Model().System().Instances); n != 4 {
		t.Errorf("the flattened system has %d instances, want 4", n)
	}
}

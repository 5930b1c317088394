package engine_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine"
)

// parts are for models with multiples. A Sayer says its number once, and a Hearer prints all that it hears.
const parts = imports + `
process class Sayer(Id : Integer) ports Out messages Out!Say(Integer) variables init Say()() methods
	Say()() delay Id; Out!Say(Id)
process class Hearer ports In messages In?Say(Integer) variables init Hear()() methods
	Hear()() | N : Integer | In?Say(N); new(Console) write(N printString + " "); Hear()()
process class Gambler(Time : Distribution) ports Out messages Out!Say(Integer) variables init Say()() methods
	Say()() delay Time sample; Out!Say((currentTime * 1000.0) asInteger); Say()()
cluster class Choir(N, Base : Integer) ports Out
instances
	// The singers
	S[i : N] : Sayer(Id := Base+i)
channels
	{ S.Out, Out }
`

var modelsWithMultiples = []struct {
	name, system, console string
	set                   string
}{
	{"every copy", "system instances S[i : 3] : Sayer(Id := 4 - i) H : Hearer() channels { S.Out, H.In }", "1 2 3", ""},
	{"a grid", "system instances S[r : 2, c : 3] : Sayer(Id := 10 * r + c) H : Hearer() channels { S.Out, H.In }", "11 12 13 21 22 23", ""},
	{"one of a grid", "system instances S[r : 2, c : 3] : Sayer(Id := 10 * r + c) H : Hearer() channels { S[2, 1].Out, S[1, 3].Out, H.In }", "13 21", ""},
	{"a channel each", "system instances S[i : 5] : Sayer(Id := i) H[i : 2] : Hearer() channels [k : 2] { S[2 * k].Out, H[k].In }", "2 4", ""},
	{"none", "system instances S[i : 0] : Sayer(Id := i) H : Hearer() channels { S.Out, H.In } [i : -1] { S[i].Out }", "", ""},
	{"of several sizes", "system instances C[i : 3] : Choir(N := i, Base := 10 * i) H : Hearer() channels { C.Out, H.In }", "11 21 22 31 32 33", ""},
	{"a sign before the index", "system instances S[i : 2] : Sayer(Id := 5-i + -i abs) H : Hearer() channels { S.Out, H.In }", "5 5", ""},
	{
		"a parameter of the system", "system(N : Integer) instances S[i : N] : Sayer(Id := N * i) H : Hearer() channels { S.Out, H.In }",
		"3 6 9", "N=3",
	},
	{
		"a constant", "system instances S[i : ${COUNT}] : Sayer(Id := i-${SHIFT}) H : Hearer() channels { S.Out, H.In }",
		"6 7", "COUNT=2 SHIFT=-5",
	},
	{
		"settings", "system instances C[i : 3] : Choir(N := 1, Base := 10 * i) H : Hearer() channels { C.Out, H.In }",
		"7 11 12 31", "C[3].N=1 C.N=2 C[2].N=1 C[2].S[1].Id=7",
	},
	{
		"a setting in a plain cluster", "cluster class One ports Out instances S : Sayer(Id := 1) channels { S.Out, Out }\n" +
			"system instances A : One() B : One() H : Hearer() channels { A.Out, B.Out, H.In }",
		"1 9", "A.S.Id=9",
	},
}

func TestMultiples(t *testing.T) {
	for _, c := range modelsWithMultiples {
		t.Run(c.name, func(t *testing.T) {
			model := load(t, parts+c.system)
			direct := runModel(t, model, engine.Options{Set: settings(c.set)})
			direct.expect(t, engine.Finished, c.console)

			text, err := model.Plain(settings(c.set))
			if err != nil {
				t.Fatal(err)
			}
			if strings.Contains(text, "[") || strings.Contains(text, "${") {
				t.Errorf("this is not plain:\n%s", text)
			}
			exported := run(t, text, engine.Options{})
			exported.expect(t, engine.Finished, c.console)
			if exported.Fingerprint != direct.Fingerprint {
				t.Errorf("the export runs differently:\n%s", text)
			}
		})
	}
}

func TestCopiesDrawFromTheirOwnStreamsAlsoWhenExported(t *testing.T) {
	model := load(t, parts+"system instances G[r : 2, c : 2] : Gambler(Time := new(Exponential) withParameter(0.01)) H : Hearer() channels { G.Out, H.In }")
	o := engine.Options{Seed: 5, Until: 1000}
	direct := runModel(t, model, o)
	seen := make(map[string]bool)
	for _, time := range strings.Fields(direct.console) {
		if seen[time] {
			t.Errorf("two copies drew %s", time)
		}
		seen[time] = true
	}
	text, err := model.Plain(nil)
	if err != nil || len(seen) < 20 {
		t.Fatalf("%d draws, error %v", len(seen), err)
	}
	run(t, text, o).expect(t, engine.TimeLimit, direct.console)
}

func TestFaultyMultiples(t *testing.T) {
	const two = "S[i : 2] : Sayer(Id := i) H : Hearer() channels "
	for _, c := range []struct{ system, set, at, message string }{
		{two + "[i : 2] { S[i + 1].Out }", "", "i + 1", "this index is 3, and must be from 1 to 2: the last copy is S[2]"},
		{two + "{ S[0].Out }", "", "0", "this index is 0"},
		{two + "[i : 2] { S[i].Out, H.In }", "", "H.In", "H.In is already in another channel"},
		{two + "{ S.Out } { S[2].Out }", "", "S[2].Out", "S[2].Out is already in another channel"},
		{two + "{ S[1].Out, S[2 - 1].Out }", "", "S[2 - 1].Out", "S[1].Out is in this channel twice"},
		{two + "{ S[1.0].Out }", "", "1.0", "an index must be an Integer"},
		{two, "S[3].Id=1", "S", "cannot set S[3].Id: the system has no such copy"},
		{"S[i : nil] : Sayer(Id := i) channels", "", "nil", "a count must be an Integer, and this is nil"},
		{"S[i : 0] : Sayer(Id := i) channels { S[1].Out }", "", "1", "S has no copies"},
		{"S[i : 2000, j : 1001] : Sayer(Id := i) channels", "", "1001", "over the limit of 2000000 copies"},
		{"S[i : 1e30] : Sayer(Id := i) channels", "", "1e30", "far out of range"},
		{"S[i : 1500000] : Sayer(Id := i) T[i : 1500000] : Sayer(Id := i) channels", "", "T", "over the limit of 2000000 instances"},
	} {
		model, set := load(t, parts+"system instances "+c.system), settings(c.set)
		got := runModel(t, model, engine.Options{Set: set}).Error
		if got == nil || !strings.Contains(got.Message, c.message) || got.Place.Source.Slice(got.Place.Span) != c.at {
			t.Errorf("%s: got %v, want %q at %q", c.system, got, c.message, c.at)
		}
		if _, err := model.Plain(set); !strings.Contains(fmt.Sprint(err), c.message) {
			t.Errorf("%s: the export gives %v", c.system, err)
		}
	}
}

func TestPlainKeepsCommentsAndMakesAClassForEachShape(t *testing.T) {
	text, err := load(t, parts+"system instances\n  C[i : 3] : Choir(N := 1 + i / 3, Base := 0) // three\nchannels").Plain(nil)
	want := `cluster class Choir(N, Base : Integer) ports Out
instances
	// The singers
	S_1 : Sayer(Id := Base+(1))
channels
	{ S_1.Out, Out }

cluster class Choir_2(N, Base : Integer) ports Out
instances
	// The singers
	S_1 : Sayer(Id := Base+(1))
	S_2 : Sayer(Id := Base+(2))
channels
	{ S_1.Out, S_2.Out, Out }
system instances
  C_1 : Choir(N := 1 + 1 / 3, Base := 0)
  C_2 : Choir(N := 1 + 2 / 3, Base := 0)
  C_3 : Choir_2(N := 1 + 3 / 3, Base := 0) // three
channels
`
	if err != nil || !strings.HasSuffix(text, want) {
		t.Errorf("error %v, text:\n%s", err, text)
	}
}

func TestPlainJoinsTheFilesOfAModel(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"parts.poosl": strings.ReplaceAll(parts, "\n", "\r\n") + "system instances H : Hearer() channels // for trying it out",
		"top.poosl":   "import \"parts.poosl\"\nsystem instances S : Sayer(Id := ${ID}) H : Hearer() channels { S.Out, H.In }",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	model, err := engine.Load(filepath.Join(dir, "top.poosl"), engine.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	text, err := model.Plain(nil)
	if err != nil || !strings.HasPrefix(text, "importlib \"distributions.poosl\"\n") || strings.Contains(text, "Choir") {
		t.Fatalf("error %v, text:\n%s", err, text)
	}
	run(t, text, engine.Options{Set: settings("ID=8")}).expect(t, engine.Finished, "8")
}

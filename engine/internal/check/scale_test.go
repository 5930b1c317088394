package check

import (
	"strconv"
	"strings"
	"testing"
	"time"
)

// numbered repeats a pattern, with # as a number from 1 and ~ as the one before.
func numbered(n int, pattern string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.ReplaceAll(strings.ReplaceAll(pattern, "#", strconv.Itoa(i+1)), "~", strconv.Itoa(i)))
	}
	return text.String()
}

func TestHugeModelsAreHandledOrRefusedQuickly(t *testing.T) {
	const (
		many     = 100_000
		million  = 1_000_000
		inData   = "data class D variables methods m : Object return "
		process  = "process class P ports messages variables init m0()() methods "
		talker   = "process class T ports p messages p!m, p?m variables init m()() methods m()() p!m; p?m "
		tooDeep  = "nested deeper than the limit"
		patience = 20 * time.Second // linear time takes a fraction of a second, and quadratic time minutes
	)
	repeat := strings.Repeat
	for _, test := range []struct{ name, text, want string }{
		{"brackets", inData + repeat("(", million) + "1" + repeat(")", million), tooDeep},
		{"open brackets", process + "m0()() " + repeat("(", million), tooDeep},
		{"closing brackets", inData + "1" + repeat(")", million), "closes nothing"},
		{"ifs", process + "m0()() " + repeat("if true then ", many) + "skip" + repeat(" fi", many), tooDeep},
		{"guards", process + "m0()() " + repeat("[true]", many) + "skip", tooDeep},
		{"signs", inData + repeat("!", million) + "true", tooDeep},
		{"a chain", inData + "1" + repeat(" abs", many), tooDeep},
		{"sums inside sums", inData + repeat("(", 100) + "1" + repeat(repeat("+1", 5000)+")", 100), tooDeep},
		{"depth within the limit", inData + repeat("(1+", 3000) + "1" + repeat(")", 3000), ""},
		{"comments", repeat("/*", million), "no closing */"},
		{"annotations", inData + ") " + repeat("@A ", many), "expected an expression"},
		{"an Integer", inData + repeat("9", million), "limit of 100000 digits"},
		{"syntax errors", "data class D variables methods\n" + numbered(many, "m# : T )\n"), "too many errors"},
		{"unknown names", "data class D variables " + numbered(many, "v# : T ") + "methods m : T " + numbered(many, "w#; ") + "1", "only 100 errors"},
		{"warnings", numbered(many, "data class C# variables v : Unknown# methods\n"), "only 1000 warnings"},
		{"data classes", numbered(many, "data class C# variables methods m(c : C#) : C# return c m(self)\n"), ""},
		{"process classes", numbered(many, "process class P# ports messages variables init m()() methods m()() skip\n"), ""},
		{"methods", process + numbered(many, "m~()() m#()() ") + "m100000()() skip", ""},
		{"locals", inData + "1 n : Object | " + numbered(many, "v#, ") + "v : Object | " + numbered(many, "v#; ") + "return v " + numbered(many, "m# : D return self "), ""},
		{"inheritance", "data class C0 variables methods " + numbered(many, "data class C# extends C~ variables v# : T methods\n"), "levels of inheritance"},
		{"inherited members", process + numbered(10_000, "m~()() skip ") + numbered(10_000, "process class Q# extends P ports messages variables init methods\n"), "inherit more than the limit"},
		{"nested clusters", talker + "cluster class C0 ports p instances t : T channels {t.p, p}\n" + numbered(many, "cluster class C# ports p instances a : C~ b : C~ channels {a.p, b.p, p}\n"), ""},
		{"one channel", talker + "system instances t0 : T " + numbered(many, "t# : T ") + "channels {t0.p" + numbered(many, ", t#.p") + "}", ""},
		{"many messages of many instances", "process class T ports p messages " + numbered(5000, "p!m# p?m# ") + "variables init m()() methods m()() " + numbered(5000, "p!m#; p?m#; ") +
			"skip system instances t0 : T " + numbered(5000, "t# : T ") + "channels {t0.p" + numbered(5000, ", t#.p") + "}", "too intricate"},
	} {
		t.Run(test.name, func(t *testing.T) {
			start := time.Now()
			problems := allProblemsOf(fromText(test.text))
			if took := time.Since(start); took > patience {
				t.Errorf("it took %v", took)
			}
			var messages strings.Builder
			for _, problem := range problems {
				messages.WriteString(problem.Message + "\n")
			}
			if got := messages.String(); !strings.Contains(got, test.want) || test.want == "" && got != "" {
				t.Errorf("got %.300q, want %q", got, test.want)
			}
		})
	}
}

// station is 50 lines of a typical model.
const station = `// A job on its way through station #.
data class Job# extends Object
variables
	Size, Hops : Integer,
	Born : Real
methods
	@Init
	withSize(s : Integer, now : Real) : Job#
		Size := s; Hops := 0; Born := now;
		return self
	work(rate : Real) : Real | i : Integer, total : Real |
		i := 1; total := 0.0;
		while i <= Size do
			total := total + (i modulo(3) + Hops) asReal / rate;
			i := i + 1
		od;
		return total
	printString : String
		return "Job " + Size printString + " of " + Born printString

process class Station#(Rate : Real, Capacity : Integer)
ports In, Out
messages In?Job(Integer), Out!Job(Integer)
variables Waiting : Queue, Served : Integer
init start()()
methods
	start()()
		{Waiting := new(Queue); Served := 0};
		par accept()() and serve()() rap
	accept()() | size : Integer |
		[Waiting occupation < Capacity] In?Job(size | size > 0);
		Waiting add(new(Job#) withSize(size, currentTime));
		accept()()
	serve()() | job : Job# |
		[Waiting isEmpty not] job := Waiting remove;
		abort
			delay job work(Rate);
			if (Served < 10) | (Rate > 1.0) then Out!Job(Served) {Served := Served + 1} fi
		with (delay 100; new(Console) writeLine(job printString + " is late"));
		serve()()

cluster class Line#(Rate : Real)
ports In, Out
instances
	First : Station#(Rate := Rate, Capacity := 4)
	Second : Station#(Rate := Rate * 2.0, Capacity := 8)
channels
	{ In, First.In }
	{ First.Out, Second.In }
	{ Second.Out, Out }
`

func BenchmarkLoad25000Lines(b *testing.B) {
	const stations = 500
	text := numbered(stations, station) + "system instances " + numbered(stations, "L~ : Line#(Rate := 1.0) ") +
		"channels {L499.Out, L0.In} " + numbered(stations-1, "{L~.Out, L#.In} ")
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if problems := allProblemsOf(fromText(text)); len(problems) > 0 {
			b.Fatal(problems[0])
		}
	}
}

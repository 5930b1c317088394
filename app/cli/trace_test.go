package cli_test

import (
	"strings"
	"testing"
)

const tracedModel = `data class Job variables N : Integer methods
	init : Job N := 0; return self
	printString : String N := N + 1; return "Job " + N printString
process class A ports o messages variables j : Job init run()() methods
	run()() j := new(Job) init; delay 2.5; o!m(nil, true, 7, 2.0, 'c', "a\"\n", j); o!m(nil, false, 0, 0.1, 'd', "", j); delay 1; j error("stop")
process class B ports i messages variables a, b, c, d, e, f, g : Object init run()() methods
	run()() while true do i?m(a, b, c, d, e, f, g) od
system instances a : A() b : B() channels {a.o, b.i}`

func TestATraceIsCompleteAfterAnErrorAndLeavesTheRunAlone(t *testing.T) {
	inScratch(t, "m.poosl", tracedModel, "t.jsonl", strings.Repeat("an older and longer trace\n", 100))
	sojourn("run", "m.poosl", "--json", "plain.json").expect(t, 1)
	sojourn("run", "m.poosl", "--json", "traced.json", "--trace", "t.jsonl").expect(t, 1)
	if plain, traced := readFile(t, "plain.json"), readFile(t, "traced.json"); plain != traced {
		t.Errorf("the trace changed the report from %s to %s", plain, traced)
	}
	const message = `"time":2.5,"kind":"message","from":"a","fromPort":"o","to":"b","toPort":"i","name":"m","arguments":`
	want := []string{
		`"time":2.5,"kind":"time"}`,
		message + `[null,true,7,2.0,"c","a\"\u000a","Job 1"]}`,
		message + `[null,false,0,0.1,"d","","Job 1"]}`,
		`"time":3.5,"kind":"time"}`,
	}
	lines, last := strings.Split(strings.TrimSpace(readFile(t, "t.jsonl")), "\n"), int64(0)
	if len(lines) != len(want) {
		t.Fatalf("the trace is %q", lines)
	}
	for i, line := range lines {
		step := decode[struct{ Step int64 }](t, line).Step
		if !strings.HasSuffix(line, want[i]) || step <= last {
			t.Errorf("line %d is %s, want a step after %d and %s", i+1, line, last, want[i])
		}
		last = step
	}
}

func TestATraceOverwritesNothingOfValue(t *testing.T) {
	model := `import "lib.txt" ` + oneProcess("skip")
	inScratch(t, "m.poosl", model, "lib.txt", "// a library", "m.sojourn.toml", "format = 1", "old.jsonl", "kept")
	for _, path := range []string{"m.poosl", "./lib.txt", "m.sojourn.toml"} {
		before := readFile(t, path)
		sojourn("run", "m.poosl", "--trace", path).expect(t, 1, "would overwrite")
		if readFile(t, path) != before {
			t.Errorf("%s has changed", path)
		}
	}
	sojourn("run", "m.poosl", "--trace", "x.json", "--json", "./x.json").expect(t, 1, "different files")
	sojourn("run", "m.poosl", "--trace", "nowhere/t.jsonl").expect(t, 1, "cannot write the trace")
	sojourn("run", "m.poosl", "--trace", "old.jsonl", "--set", "main.Missing=1").expect(t, 1)
	if got := readFile(t, "old.jsonl"); got != "kept" {
		t.Errorf("a run that did not start left %q", got)
	}
}

package cli_test

import (
	"bufio"
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"testing"
	"time"
)

const linkMachine = `kind = "pefsm" # a link
parameters = { slow = 0.05 }
transitions = [
  { name = "open", from = "Idle", to = "Up", input = "con", output = "ack", probability = 1, service = 0.02 },
  { name = "store", from = "Up", to = "Full", input = "data", probability = 1, service = "slow" }, # invisible
  { name = "close", from = "Full", to = "Idle", input = "dis", output = "bye", probability = 1, service = 0.03 },
]
`

type measureReport struct {
	Stop        string
	Written     bool
	Sequences   []struct{ Timed []int }
	Transitions []struct {
		Name, Class      string
		Model            float64
		Value, Low, High *float64
	}
	Problems []struct{ Message string }
}

func TestMeasureRecoversTheSimulatedTimes(t *testing.T) {
	inScratch(t, "m.toml", linkMachine)
	for _, noise := range []string{"0", "0.0001"} {
		o := sojourn("measure", "m.toml", "--set", "slow=0.08", "--noise", noise, "--json", "-")
		o.expect(t, 0)
		report := decode[measureReport](t, o.stdout)
		for i, want := range []float64{0.02, 0.08, 0.03} {
			if got := report.Transitions[i]; got.Value == nil || math.Abs(*got.Value-want) > 0.05*want || got.Model != want {
				t.Errorf("%s is not %v:\n%s", got.Name, want, o.stdout)
			}
		}
	}
	sojourn("measure", "m.toml").expect(t, 0, "Service (s)", "data/-", "±", "Measured 3 of 3 transitions of the simulated machine")
	sojourn("measure", "m.toml", "--plan", "--", "no-such-program").expect(t, 0, "Preamble", "Postamble", "testable", "con/ack")
	sojourn("measure", "m.toml", "--noise", "0.05", "--samples", "16", "--write").expect(t, 0, "is not written", "Wrote 0 service times")
	if readFile(t, "m.toml") != linkMachine {
		t.Error("the model changed without --write, or got a vague time")
	}
	sojourn("measure", "m.toml", "--set", "slow=0.085", "--write").expect(t, 0, "its parameter slow is now 0.08", "Wrote 3 service times")
}

func TestMeasureRefusesWhatItCannotDo(t *testing.T) {
	inScratch(t, "m.toml", linkMachine, "m.poosl", oneProcess("skip"),
		"mute.toml", "kind = \"pefsm\"\ntransitions = [{ from = \"A\", to = \"A\", probability = 1, service = 1 }]\n")
	sojourn("measure", "m.poosl").expect(t, 1, `cannot measure m.poosl`, `kind = "pefsm"`)
	sojourn("measure", "mute.toml").expect(t, 1, "no transition of mute.toml can be tested")
	sojourn("measure", "mute.toml", "--plan").expect(t, 0, "untestable")
	sojourn("measure", "m.toml", "--set", "slwo=1").expect(t, 1, "slwo")
	sojourn("measure", "m.toml", "prog").expect(t, 2, "put -- before a program")
	sojourn("measure", "m.toml", "--").expect(t, 2, "name the program")
	sojourn("measure", "m.toml", "--epsilon", "5").expect(t, 2, "between 0 and 1")
	sojourn("measure", "m.toml", "--unit", "days").expect(t, 2, "--unit must be")
	sojourn("measure", "m.toml", "--noise", "1", "--", "prog").expect(t, 2, "cannot go with a program")
	sojourn("measure", "m.toml", "--json", "m.toml").expect(t, 1, "would overwrite")
	sojourn("measure", "m.toml", "--json", "-", "--", "./no-such-program").expect(t, 1, "cannot start ./no-such-program", `"stop": "error"`)
}

func TestMeasuredProgramInAChild(t *testing.T) {
	if flag.Arg(0) != "measured" {
		t.Skip("other tests start this one as a process")
	}
	for in := bufio.NewScanner(os.Stdin); in.Scan(); {
		if flag.Arg(1) == "crash" {
			fmt.Fprintln(os.Stderr, "out of buffers")
			os.Exit(3)
		}
		time.Sleep(2 * time.Millisecond)
		fmt.Print("pong\r\n")
	}
	os.Exit(0)
}

func TestMeasureWritesARealProgramsTimesBack(t *testing.T) {
	const model = "\uFEFFkind = \"pefsm\" # é\r\n\r\n[[transitions]]\r\nfrom = \"A\"\r\nto = \"A\"\r\ninput = \"ping\"\r\noutput = \"pong\"\r\n" +
		"probability = 1\r\nservice   = \"erlang(3, 777777)\" # a guess\r\n"
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	inScratch(t, "m.toml", model)
	measure := func(how string) outcome {
		return sojourn("measure", "m.toml", "--write", "--unit", "us", "--epsilon", "0.5", "--samples", "16", "--timeout", "60", "--json", "-",
			"--", self, "-test.run=^TestMeasuredProgramInAChild$", "measured", how)
	}
	measure("crash").expect(t, 1, "exit status 3", "out of buffers", "is left as it was")
	if readFile(t, "m.toml") != model {
		t.Fatal("a failed measurement changed the model")
	}
	o := measure("serve")
	if o.expect(t, 0); !decode[measureReport](t, o.stdout).Written { // a busy machine may leave the time too vague
		if o.expect(t, 0, "is not written"); readFile(t, "m.toml") != model {
			t.Error("a vague time changed the model")
		}
		return
	}
	text, mean := readFile(t, "m.toml"), regexp.MustCompile(`erlang\(3, [^)]+\)`)
	if text == model || mean.ReplaceAllString(text, "") != mean.ReplaceAllString(model, "") {
		t.Errorf("the model is now %q", text)
	}
	measured := decode[measureReport](t, o.stdout).Transitions[0].Value
	written := decode[measureReport](t, sojourn("measure", "m.toml", "--plan", "--json", "-").stdout).Transitions[0].Model
	if measured == nil || math.Abs(written-*measured) > 0.01*written {
		t.Errorf("the model has %v after:\n%s", written, o.stdout)
	}
}

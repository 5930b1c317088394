package desktop

import (
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/engine/pefsm/timing"
)

// handshake has a transition of each class.
const handshake = `kind = "pefsm"
transitions = [
  { name = "Ping", from = "Idle", to = "Idle", input = "ping", output = "pong", rate = 1, service = 0.02 },
  { name = "Open", from = "Idle", to = "Busy", input = "open", rate = 1, service = 0.05 },
  { name = "Shut", from = "Busy", to = "Idle", input = "shut", output = "done", rate = 4, service = 0.03 },
  { name = "Drop", from = "Idle", to = "Gone", input = "drop", rate = 1, service = 0.07 },
  { name = "Tidy", from = "Gone", to = "Idle", probability = 1, service = 0.01 },
]
`

func (u *user) opensTimingTests() {
	u.Helper()
	u.choose("Timing Tests…")
	u.await("the tests", func() bool { return len(u.timing.dialog.tests.Transitions) > 0 })
}

func (u *user) measuresTimes() {
	u.Helper()
	u.press("Measure")
	u.await("the measurement", func() bool { return !u.timing.dialog.isMeasuring() })
}

func TestTimingTestsAreForProtocolMachines(t *testing.T) {
	u := newUser(t)
	u.openDrawn(repairable)
	if slices.ContainsFunc(u.commands.all, func(c *command) bool { return c.item.Label == "Timing Tests…" && !c.item.Disabled }) {
		t.Error("a Markov chain is offered timing tests")
	}
	u.openDrawn(strings.Replace(handshake, "0.02", "-1", 1))
	u.choose("Timing Tests…")
	u.sees("The model has errors")
}

func TestMeasuredTimesAreWrittenAsOneStep(t *testing.T) {
	u := newUser(t)
	u.openDrawn(handshake)
	u.opensTimingTests()
	u.sees("2 visible, 1 testable and 2 untestable", "Idle to Busy")
	u.timing.dialog.view.Select(1)
	u.sees("Open: open/-, from Idle to Busy", "It is testable", "Preamble", "Postamble")

	u.fillsDialog("150%")
	u.measuresTimes()
	u.sees("Cannot measure: epsilon must lie between")
	u.fillsDialog("5%")
	u.measuresTimes()
	u.press("Write Times into the Model")
	u.sees("The model has these times already")
	u.fillsDialog("2%", "3e-4")
	u.measuresTimes()
	u.sees("Measured 3 of 5 transitions on the simulated machine", "Its service time is", "± ")

	u.press("Write Times into the Model")
	u.sees("Wrote 3 service times")
	machine, err := timing.MachineOf(u.doc.Model().Drawn())
	if err != nil || u.text() == handshake {
		t.Fatalf("no times were written: %v", err)
	}
	for i, want := range []float64{0.02, 0.05, 0.03, 0.07, 0.01} {
		if got := machine.Transitions[i].Service.Mean; math.Abs(got/want-1) > 0.05 {
			t.Errorf("transition %d now takes %v, want %v", i, got, want)
		}
	}
	u.press("Close")
	if u.doc.Undo(); u.text() != handshake {
		t.Errorf("one undo leaves\n%s", u.text())
	}
}

func TestAnEditOutdatesMeasuredTimes(t *testing.T) {
	u := newUser(t)
	u.openDrawn(handshake)
	u.opensTimingTests()
	u.measuresTimes()
	u.key(fyne.KeyEscape)
	u.choose("Automatic Layout")
	if u.opensTimingTests(); u.timing.dialog.write.Disabled() {
		t.Error("a new layout has outdated the times")
	}
	u.press("Close")

	u.replaceText(`"ping"`, `"hello"`)
	u.opensTimingTests()
	u.sees("Outdated")
	d := u.timing.dialog
	if _, kept := u.timing.last.estimatesFor(d.tests.Machine)[0]; kept || !d.write.Disabled() {
		t.Error("the time of ping is offered as that of hello")
	}
}

func TestAMeasuredProgramIsEnded(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the program is a shell script")
	}
	for name, end := range map[string]func(*user){
		"Stop":   func(u *user) { u.press("Stop"); u.sees("Stopped. Measured 0 of 5") },
		"Close":  func(u *user) { u.press("Close") },
		"window": (*user).shutDown,
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			pidFile := filepath.Join(filepath.Dir(u.openDrawn(handshake)), "its pid")
			u.opensTimingTests()
			u.pick(simulatedMachine, realProgram)
			u.fillsDialog("5%", "./absent")
			u.measuresTimes()
			u.sees("Cannot measure: ", "absent")

			u.fillsDialog("5%", `sh -c 'echo $$ > "$0"; exec sleep 600' "`+pidFile+`"`, "600")
			u.press("Measure")
			var pid int
			u.await("the program", func() bool {
				text, _ := os.ReadFile(pidFile)
				pid, _ = strconv.Atoi(strings.TrimSpace(string(text)))
				return pid > 0
			})
			end(u)
			u.timing.workers.Wait()
			if p, err := os.FindProcess(pid); err == nil && p.Signal(syscall.Signal(0)) == nil {
				t.Error("the program still runs")
			}
		})
	}
}

func TestCommandWords(t *testing.T) {
	for line, want := range map[string][]string{
		` python3  "my stack.py" --name='a "b"' "" `: {"python3", "my stack.py", `--name=a "b"`, ""},
		`C:\bin\stack.exe $HOME;x`:                   {`C:\bin\stack.exe`, "$HOME;x"},
		`stack "open`:                                nil,
		`"" x`:                                       nil,
		" ":                                          nil,
	} {
		if got, err := commandWords(line); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%s gives %q, %v; want %q", line, got, err, want)
		}
	}
}

func TestRoughTimesAreNotWritten(t *testing.T) {
	m := measurement{epsilon: 0.05, estimates: []timing.Estimate{{Value: 1, Low: 0.8, High: 1}, {Transition: 1, Value: 2, Low: 1.9, High: 2.1}}}
	if times, rough := m.times(); len(times) != 1 || times[0].Transition != 1 || rough != 1 {
		t.Errorf("the times are %v, with %d too rough", times, rough)
	}
}

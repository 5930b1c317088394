package main

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"sojourn/app/cli"
)

const childVariable = "SOJOURN_LIMITS_CHILD"

func noWindow(string) error { return errors.New("no window here") }

// TestMain lets a test start this program as Sojourn, since the limit on memory is that of a process.
func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr, noWindow))
	}
	os.Exit(m.Run())
}

func prepare(t *testing.T, files []file, command string) []string {
	t.Helper()
	arguments, err := write(t.TempDir(), files, command)
	if err != nil {
		t.Fatal(err)
	}
	return arguments
}

func sojourn(t *testing.T, files []file, command string) (status int, stderr string) {
	t.Helper()
	var messages strings.Builder
	status = cli.Main(prepare(t, files, command), io.Discard, &messages, noWindow)
	return status, messages.String()
}

func inLittleMemory(t *testing.T, files []file, command string) (status int, stdout, stderr string) {
	t.Helper()
	var out, messages strings.Builder
	child := exec.Command(os.Args[0], prepare(t, files, command)...)
	child.Env, child.Stdout, child.Stderr = append(os.Environ(), childVariable+"=1", "GOMEMLIMIT=40MiB"), &out, &messages
	if err := child.Run(); child.ProcessState == nil {
		t.Fatal(err)
	}
	return child.ProcessState.ExitCode(), out.String(), messages.String()
}

func TestRefusals(t *testing.T) {
	for _, r := range refusals() {
		if r.cost != slight {
			continue
		}
		files := r.files()
		for _, command := range r.commands {
			status, stderr := sojourn(t, files, command)
			if err := r.judge(command, status, stderr); err != nil {
				t.Errorf("%s, %.20s: %v", r.name, command, err)
			}
		}
	}
}

// The benchmark must measure models that work.
func TestGrowingModels(t *testing.T) {
	for _, g := range growths() {
		if err := g.judge(sojourn(t, g.files(20), g.commands[len(g.commands)-1])); err != nil {
			t.Errorf("%s: %v", g.name, err)
		}
	}
}

func TestFullMemoryIsAnError(t *testing.T) {
	for _, r := range ofMemory() {
		r.want = "more memory than the limit of 2[78] MiB"
		status, _, stderr := inLittleMemory(t, r.files(), "run")
		if err := r.judge("run", status, stderr); err != nil {
			t.Errorf("%s: %v", r.name, err)
		}
	}
}

func TestFullMemoryKeepsTheResults(t *testing.T) {
	files := doing("{A := new(Queue); N := 7}; while true do A add(new(Array) resize(10)); delay 1 od")
	status, stdout, stderr := inLittleMemory(t, files, "run --probe Seven=maximum(I.N)")
	if status != 1 || !strings.Contains(stderr, "I.A holds ") || !slices.Contains(strings.Fields(stdout), "Seven") {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
}

func TestGarbageDoesNotCount(t *testing.T) {
	files := doing("N := 0; while N < 40 do A := new(Array) resize(400000); N := N + 1 od")
	if status, _, stderr := inLittleMemory(t, files, "run"); status != 0 {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestStatesBeyondMemory(t *testing.T) {
	const want = "more memory than the limit"
	for _, files := range [][]file{
		doing("N := 0; while N >= 0 do delay 1; N := N + 1 od"),
		toml("network", `stations = [{name = "A", service = "erlang(2, 1)", capacity = 10000000}]`, "\n", `arrivals = [{at = "A", rate = 1}]`),
	} {
		status, _, stderr := inLittleMemory(t, files, "solve --method chain --max-states 100000000")
		if err := (refusal{want: want}).judge("solve", status, stderr); err != nil {
			t.Errorf("%s: %v", files[0].name, err)
		}
	}
}

// Looking ahead must tell a model without an end from one that is merely large.
func TestGrowthInTwoDirections(t *testing.T) {
	counters := func(bound string) []file {
		return doing("{N := 0; A := 0}; while N + A >= 0 do delay 1; sel {N := (N + 1)" + bound + "; A := 0} or A := (A + 1)" + bound + " les od")
	}
	if status, stderr := sojourn(t, counters(""), "solve"); status != 1 || !strings.Contains(stderr, "no end of states: I.N") {
		t.Errorf("unbounded: status %d: %s", status, stderr)
	}
	if status, stderr := sojourn(t, counters(" modulo(150)"), "solve"); status != 0 {
		t.Errorf("22,500 states: status %d: %s", status, stderr)
	}
}

// The low limit on a recursion that nothing ends must spare those that something does.
func TestLargeRecursionsThatEnd(t *testing.T) {
	for _, body := range []string{
		"Split(17)()\nSplit(Left : Integer)() if Left > 0 then par Split(Left - 1)() and Split(Left - 1)() rap else delay 1 fi",
		"Split(17)()\nSplit(Left : Integer)() sel [Left > 0] skip; par Split(Left - 1)() and Split(Left - 1)() rap or [Left = 0] delay 1 les",
		"abort Split()() with delay 17.5\nSplit()() delay 1; par Split()() and Split()() rap",
	} {
		if status, stderr := sojourn(t, doing(body), "run"); status != 0 {
			t.Errorf("%s: status %d: %s", body, status, stderr)
		}
	}
	if status, stderr := sojourn(t, poosl(idleClass, "system instances I[i : 140000] : P() channels"), "run"); status != 0 {
		t.Errorf("many processes: status %d: %s", status, stderr)
	}
}

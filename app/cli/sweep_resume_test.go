//go:build unix

package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"sojourn/app/cli"
	"sojourn/engine/study"
)

const childArguments = "SOJOURN_TEST_ARGUMENTS"

// TestMainInAChild is the program, for the tests that send it a signal.
func TestMainInAChild(t *testing.T) {
	args, isChild := os.LookupEnv(childArguments)
	if !isChild {
		t.Skip("other tests start this one as a process")
	}
	os.Exit(cli.Main(strings.Split(args, "\n"), os.Stdout, os.Stderr, noWindow))
}

// gatedBuffer is the finite buffer, whose points above K = 4 stay in one step for as long as the file "gate" says so.
// That holds a sweep half-way on any machine, and changes no result.
func gatedBuffer(t *testing.T) string {
	return strings.NewReplacer("N : Integer,", "N : Integer, Gate : FileIn, Says : String,", "{N := 0;",
		`{if K > 4 then while (Gate := new(FileIn) source("gate") open; Says := Gate readLine; Gate close; Says = "shut") do nil od fi; N := 0;`).Replace(finiteBuffer(t))
}

var gatedFlags = []string{"--vary", "Server.K=1:8:1", "--until", "2000", "--jobs", "2", "--require", "Loss < 0.1", "--minimise", "Server.K"}

// signalHalfWay starts a sweep of the gated buffer in a process of its own, sends it a signal at the gate, and opens that.
func signalHalfWay(t *testing.T, name string, signal syscall.Signal) outcome {
	t.Helper()
	program, err := os.Executable()
	var stdout, stderr strings.Builder
	child := exec.Command(program, "-test.run=^TestMainInAChild$")
	child.Env = append(os.Environ(), childArguments+"="+strings.Join(into(name, gatedFlags...), "\n"))
	child.Stdout, child.Stderr = &stdout, &stderr
	if err := errors.Join(err, os.WriteFile("gate", []byte("shut\n"), 0o666), child.Start()); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- child.Wait() }()
	for storedPoints(name) < 4 {
		select {
		case err := <-ended:
			t.Fatalf("the sweep ended early: %v\n%s%s", err, &stdout, &stderr)
		case <-time.After(5 * time.Millisecond):
		}
	}
	err = child.Process.Signal(signal)
	if ending := <-ended; !errors.As(ending, new(*exec.ExitError)) {
		err = errors.Join(err, ending)
	}
	if err := errors.Join(err, os.WriteFile("gate", []byte("open\n"), 0o666)); err != nil {
		t.Fatal(err)
	}
	return outcome{child.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func storedPoints(folder string) int {
	st, err := study.Stored(folder)
	if err != nil {
		return 0
	}
	defer func() { _ = st.Close() }() // it was only read
	return st.Done()
}

func TestASweepKilledHalfWayResumesToTheSameBytes(t *testing.T) {
	inScratch(t, "m.poosl", gatedBuffer(t))
	signalHalfWay(t, "killed", syscall.SIGKILL).expect(t, -1)
	sojourn(into("killed", gatedFlags...)...).expect(t, 0, "Going on after 4 of 8 points")
	sojourn(into("whole", gatedFlags...)...).expect(t, 0)
	expectSameFiles(t, "killed", "whole")
}

func TestCtrlCWritesThePointsSoFar(t *testing.T) {
	inScratch(t, "m.poosl", gatedBuffer(t))
	signalHalfWay(t, "out", syscall.SIGINT).expect(t, 0, "Interrupted with 4 points to go. The same command goes on")
	report := decode[sweepReport](t, readFile(t, "out.json"))
	if rows := strings.Count(readFile(t, "out.csv"), "\n"); report.Stop != "interrupted" || len(report.Points) != 4 || report.Counts.Missing != 4 || rows != 1+4*3 {
		t.Errorf("%s with %+v, and %d rows", report.Stop, report.Counts, rows)
	}
}

func TestASweepDoesNotGoOnWithAChangedModel(t *testing.T) {
	model := gatedBuffer(t)
	inScratch(t, "m.poosl", model)
	signalHalfWay(t, "out", syscall.SIGKILL)
	if err := os.WriteFile("m.poosl", []byte(strings.Replace(model, "Mu := 4.0", "Mu := 5.0", 1)), 0o666); err != nil {
		t.Fatal(err)
	}
	sojourn(into("out", gatedFlags...)...).expect(t, 1, "m.poosl", "--fresh")
	if stored := storedPoints("out"); stored != 4 {
		t.Errorf("the refusal left %d points of 4", stored)
	}
	sojourn(into("out", append(gatedFlags, "--fresh")...)...).expect(t, 0)
	sojourn(into("whole", gatedFlags...)...).expect(t, 0)
	expectSameFiles(t, "out", "whole")
}

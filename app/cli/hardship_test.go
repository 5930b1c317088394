//go:build unix

package cli_test

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"sojourn/app/cli"
)

const hardshipVariable = "SOJOURN_TEST_HARDSHIP"

func TestChildInHardship(t *testing.T) {
	hardship, args, isChild := strings.Cut(os.Getenv(hardshipVariable), ": ")
	var err error
	switch {
	case !isChild:
		t.Skip("other tests start this one as a process")
	case hardship == "file too large":
		err = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 8, Max: 8})
	case os.Getuid() == 0:
		err = syscall.Setuid(65534)
	}
	if err != nil {
		t.Fatal(err)
	}
	os.Exit(cli.Main(strings.Fields(args), os.Stdout, os.Stderr, noWindow))
}

const (
	twoStates = `kind = "markov"
initial = "Up"
states = [{ name = "Up" }, { name = "Down" }]
transitions = [{ from = "Up", to = "Down", rate = "Fail" }, { from = "Down", to = "Up", rate = 2 }]
[parameters]
Fail = 1
`
	unformatted = "process class P() ports messages variables init Go()() methods Go()() skip system instances A:P() channels"
)

func visibleFiles() map[string]string {
	paths, _ := filepath.Glob("*")
	files := map[string]string{}
	for _, path := range paths {
		if data, err := os.ReadFile(path); err == nil {
			files[path] = string(data)
		}
	}
	return files
}

func TestNoCommandLosesAFileThatItCannotWrite(t *testing.T) {
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for _, hardship := range []string{"file too large", "read-only"} {
		for _, args := range []string{
			"fmt -w m.poosl", "check m.poosl --json old.json", "run m.poosl --json old.json", "solve m.toml --json old.json",
			"export m.poosl -o old.svg", "export m.toml -o old.tra", "report m.poosl -o old.html", "examples mm1 .",
			"sweep m.toml --solve --vary Fail=1,2 --csv old.csv",
		} {
			t.Run(hardship+"/"+args, func(t *testing.T) {
				inScratch(t, "m.poosl", unformatted, "m.toml", twoStates, "old.json", "old", "old.svg", "old", "old.tra", "old", "old.html", "old", "old.csv", "old")
				before := visibleFiles()
				if folder, _ := os.Getwd(); hardship == "read-only" {
					if os.Chmod(filepath.Dir(folder), 0o755) != nil || os.Chmod(folder, 0o555) != nil {
						t.Fatal("cannot make the folder read-only")
					}
					defer func() { _ = os.Chmod(folder, 0o755) }()
					for name := range before {
						_ = os.Chmod(name, 0o644)
					}
				}
				child := exec.CommandContext(t.Context(), program, "-test.run=^TestChildInHardship$")
				child.Env = append(os.Environ(), hardshipVariable+"="+hardship+": "+args)
				output, _ := child.CombinedOutput()
				if status := child.ProcessState.ExitCode(); status != 1 || !strings.Contains(string(output), hardship) {
					t.Errorf("the status is %d, after:\n%s", status, output)
				}
				if after := visibleFiles(); !maps.Equal(before, after) {
					t.Errorf("the folder now holds %q", after)
				}
			})
		}
	}
}

type failingWriter struct{ error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.error }

func TestAFullStandardOutputIsAFailure(t *testing.T) {
	inScratch(t, "m.poosl", unformatted, "m.toml", twoStates)
	for _, args := range []string{"version", "--help", "examples", "fmt m.poosl", "run m.poosl", "solve m.toml", "solve m.toml --json -"} {
		var stderr strings.Builder
		status := cli.Main(strings.Fields(args), failingWriter{syscall.ENOSPC}, &stderr, noWindow)
		if status != 1 || !strings.Contains(stderr.String(), "no space left") {
			t.Errorf("%s: the status is %d, after %q", args, status, stderr.String())
		}
	}
	if status := cli.Main([]string{"solve", "m.toml"}, failingWriter{syscall.EPIPE}, &strings.Builder{}, noWindow); status != 0 {
		t.Errorf("a closed pipe gives the status %d", status)
	}
}

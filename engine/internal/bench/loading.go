//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const loadLines = 25_000

// loading compares a large model with gofmt on as many lines of Go's own net/http.
func (b bench) loading() error {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return err
	}
	goRoot := strings.TrimSpace(string(root))
	sources, err := filepath.Glob(filepath.Join(goRoot, "src", "net", "http", "*.go"))
	if err != nil {
		return err
	}
	gofmt, goLines := []string{filepath.Join(goRoot, "bin", "gofmt"), "-l"}, 0
	for _, source := range sources {
		text, err := os.ReadFile(source)
		if err != nil {
			return err
		}
		if lines := bytes.Count(text, []byte("\n")); goLines+lines <= loadLines {
			gofmt, goLines = append(gofmt, source), goLines+lines
		}
	}
	model, text := filepath.Join(b.scratch, "large.poosl"), largeModel()
	if err := os.WriteFile(model, []byte(text), 0o666); err != nil {
		return err
	}
	runs, err := b.inTurn(gofmt, b.simulate(model, "--steps", "1"), []string{b.sojourn, "check", model})
	if err != nil {
		return err
	}
	fmt.Printf("gofmt -l on %d lines: %.0f ms\n", goLines, 1e3*runs[0].seconds)
	for i, job := range []string{"to the first step", "with all warnings"} {
		fmt.Printf("%d lines of POOSL %s: %.0f ms, %.2fx\n", strings.Count(text, "\n"), job, 1e3*runs[i+1].seconds, runs[i+1].seconds/runs[0].seconds)
	}
	return nil
}

const stage = `data class Job# extends Object
variables Born, Size : Real
methods
	born#(Time, Work : Real) : Job#
		Born := Time;
		Size := Work max(0.1) * 2.0;
		return self
	age#(Time : Real) : Real
		return if Time > Born then Time - Born + Size else 0.0 fi

process class Stage#(Rate : Real)
ports In, Out
messages In?Job(Real), Out!Job(Real)
variables Waiting : Queue, Work : Exponential, Count : Integer
init Start()()
methods
	Start()()
		{Waiting := new(Queue); Work := new(Exponential) withParameter(Rate); Count := 0};
		par Accept()() and Serve()() rap
	Accept()() | Size : Real |
		In?Job(Size | Size > 0.0) {Waiting add(new(Job#) born#(currentTime, Size))};
		Accept()()
	Serve()()
		[Waiting isEmpty not] delay Work sample;
		sel
			Out!Job(Waiting inspect age#(currentTime)) {Waiting remove; Count := Count + 1}
		or
			delay 10; Waiting remove
		les;
		Serve()()

`

// largeModel is a ring of stages, each of a class of its own, so that all of the text is compiled.
func largeModel() string {
	var classes, instances, channels strings.Builder
	count := loadLines/(strings.Count(stage, "\n")+2) + 1
	for i := range count {
		classes.WriteString(strings.ReplaceAll(stage, "#", fmt.Sprint(i)))
		fmt.Fprintf(&instances, "\tS%d : Stage%[1]d(Rate := 1.0)\n", i)
		fmt.Fprintf(&channels, "\t{ S%d.Out, S%d.In }\n", i, (i+1)%count)
	}
	return "importlib \"distributions.poosl\"\n" + classes.String() + "system\ninstances\n" + instances.String() + "channels\n" + channels.String()
}

package timing_test

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"sojourn/engine/pefsm/timing"
)

func TestProgramInAChild(t *testing.T) {
	if flag.Arg(0) != "child" {
		t.Skip("other tests start this one as a process")
	}
	fmt.Fprintln(os.Stderr, "last words")
	for in := bufio.NewScanner(os.Stdin); in.Scan(); {
		switch in.Text() {
		case "ping":
			fmt.Print("\uFEFF\r\n pong\r\n")
		case "exit":
			fmt.Println("pong")
			os.Exit(3)
		case "chat":
			fmt.Println("hello there")
		case "flood":
			fmt.Print(strings.Repeat("pong\n", 30_000))
		case "ramble":
			fmt.Print(strings.Repeat("x", 100_000))
		case "hang":
			fmt.Println("pong")
			time.Sleep(time.Hour)
		}
	}
	os.Exit(0)
}

func startPingPong(ctx context.Context, t *testing.T, timeout time.Duration) *timing.Process {
	t.Helper()
	machine := timing.Machine{Transitions: []timing.Transition{{Input: "ping", Output: "pong"}}}
	p, err := timing.Program(ctx, []string{os.Args[0], "-test.run=^TestProgramInAChild$", "child"},
		timing.ProgramOptions{Machine: machine, Timeout: timeout, Startup: time.Millisecond})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func askProgram(t *testing.T, p *timing.Process, message string) {
	t.Helper()
	at := p.Now() + 0.005
	sent, err := p.Send(t.Context(), message, at)
	if err != nil || sent < at {
		t.Fatalf("sent at %v for %v: %v", sent, at, err)
	}
	if out, ok, err := p.Receive(t.Context(), sent+60); !ok || out.Message != "pong" || out.At < sent || out.At > p.Now() {
		t.Fatalf("sent at %v, and received %v: %v", sent, out, err)
	}
}

func TestProgramExchangesLinesAndStartsAgain(t *testing.T) {
	p := startPingPong(t.Context(), t, time.Minute)
	askProgram(t, p, "ping")
	if out, ok, err := p.Receive(t.Context(), p.Now()); ok || err != nil {
		t.Errorf("a second output %v: %v", out, err)
	}
	askProgram(t, p, "hang")
	if err := p.Reset(t.Context()); err != nil {
		t.Fatal(err)
	}
	askProgram(t, p, "ping")
}

func TestProgramFailuresAreExplained(t *testing.T) {
	for input, want := range map[string]string{
		"exit":   `ended too early (exit status 3) after the input "exit"`,
		"chat":   `wrote "hello there", which is no output`,
		"flood":  "more than 10000 lines",
		"ramble": "a line of more than",
	} {
		p := startPingPong(t.Context(), t, time.Minute)
		_, err := p.Send(t.Context(), input, 0)
		for err == nil {
			_, _, err = p.Receive(t.Context(), p.Now()+60)
		}
		if text := p.Explain(err).Error(); !strings.Contains(text, want) || !strings.HasSuffix(text, "\n  last words") {
			t.Errorf("%s: %s", input, text)
		}
	}
	p := startPingPong(t.Context(), t, time.Nanosecond)
	if _, _, err := p.Receive(t.Context(), p.Now()+0.25); err == nil || !strings.Contains(err.Error(), "must flush") {
		t.Errorf("silence: %v", err)
	}
	if _, err := p.Send(t.Context(), strings.Repeat("x", 4<<20), 0); err == nil {
		t.Error("a program that does not read is sent 4 MB")
	}
	if _, err := timing.Program(t.Context(), []string{"no such program"}, timing.ProgramOptions{}); err == nil || !strings.Contains(err.Error(), "there is no shell") {
		t.Errorf("a missing program: %v", err)
	}
}

func TestProgramEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p := startPingPong(ctx, t, time.Minute)
	askProgram(t, p, "hang")
	cancel()
	// Under another context, only the program's end cuts this wait short.
	if _, _, err := p.Receive(t.Context(), p.Now()+60); !errors.Is(err, context.Canceled) {
		t.Errorf("after the cancellation: %v", err)
	}
}

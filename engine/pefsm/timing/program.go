package timing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"
)

// ProgramOptions describe a real program.
type ProgramOptions struct {
	Machine Machine       // a line that is none of its outputs is an error
	Timeout time.Duration // how long the program may leave its input unread, or take for its first output; 0 is DefaultTimeout
	Startup time.Duration // how long it gets to start before the first message; 0 is DefaultStartup
}

// DefaultStartup is enough for the interpreter of a script.
const DefaultStartup = 300 * time.Millisecond

// A Process is an [Implementation] that reads one message a line on its standard input, and writes one a line on its
// standard output. Its clock is the machine's monotonic one.
type Process struct {
	argv     []string
	options  ProgramOptions
	outputs  map[string]bool
	epoch    time.Time
	child    *child
	lastSent string
	isHeard  bool // it has given an output, so it does flush
	excuses  int  // how often it may yet be silent before that
}

// Program starts a program from its name and arguments, without a shell. They must come from the user, and never from
// a model's file. The program is ended, with all that it started, by [Process.Close] or when the context is done.
func Program(ctx context.Context, argv []string, o ProgramOptions) (*Process, error) {
	if len(argv) == 0 || argv[0] == "" {
		return nil, errors.New("name the program to measure")
	}
	o.Timeout, o.Startup = cmp.Or(o.Timeout, DefaultTimeout*time.Second), cmp.Or(o.Startup, DefaultStartup)
	p := &Process{argv: argv, options: o, outputs: map[string]bool{}, epoch: time.Now()}
	for _, t := range o.Machine.Transitions {
		for _, message := range []string{t.Input, t.Output} {
			if strings.ContainsAny(message, "\r\n") || message != strings.TrimSpace(message) {
				return nil, fmt.Errorf("the message %q of %s cannot be a line: it has a line break, or space at an end", message, t.Name)
			}
		}
		if t.Output != "" {
			p.outputs[t.Output] = true
		}
	}
	if hasChoices(o.Machine) {
		p.excuses = 5
	}
	if err := p.Reset(ctx); err != nil {
		p.Close()
		return nil, p.Explain(err)
	}
	return p, nil
}

// hasChoices reports whether the inputs leave open which way a machine goes.
func hasChoices(m Machine) bool {
	inputs := map[int][]string{}
	for _, t := range m.Transitions {
		others := inputs[t.From]
		if len(others) > 0 && (t.Input == "" || others[0] == "" || slices.Contains(others, t.Input)) {
			return true
		}
		inputs[t.From] = append(others, t.Input)
	}
	return false
}

// Now implements [Implementation].
func (p *Process) Now() float64 { return time.Since(p.epoch).Seconds() }

// until returns how long it is to a time on the clock, which may be infinite.
func (p *Process) until(at float64) time.Duration {
	const longest = 1e9
	return time.Duration(max(-1, min(at-p.Now(), longest)) * float64(time.Second))
}

// Reset starts the program again.
func (p *Process) Reset(ctx context.Context) error {
	p.Close()
	c, err := startChild(ctx, p.argv, p.Now, func(line string) bool { return len(p.outputs) == 0 || p.outputs[line] })
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	p.child, p.lastSent = c, ""
	return p.sleep(ctx, p.options.Startup)
}

// Close ends the program. It may be called more than once.
func (p *Process) Close() {
	if p.child != nil {
		p.child.end()
	}
}

func (p *Process) sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-p.child.silenced:
		return p.failure(ctx)
	}
}

// Send implements [Implementation].
func (p *Process) Send(ctx context.Context, message string, at float64) (sent float64, err error) {
	// A timer may be a millisecond late, so the last stretch is spent watching the clock.
	const watched = 1500 * time.Microsecond
	if d := p.until(at) - watched; d > 0 {
		if err := p.sleep(ctx, d); err != nil {
			return 0, err
		}
	}
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	c, line := p.child, []byte(message+"\n")
	watchdog := time.AfterFunc(p.options.Timeout+watched, func() {
		c.stop(fmt.Errorf("has not read its standard input for %v", p.options.Timeout))
	})
	defer watchdog.Stop()
	c.unasked.Store(0)
	for p.Now() < at {
		runtime.Gosched()
	}
	sent = p.Now() // not after the write, which may hand the processor to the program
	if _, err := c.stdin.Write(line); err != nil {
		if err := p.sleep(ctx, exitNotice); err != nil {
			return 0, err
		}
		return 0, fmt.Errorf("%s closed its standard input", p.argv[0])
	}
	p.lastSent = message
	return sent, nil
}

// Receive implements [Implementation].
func (p *Process) Receive(ctx context.Context, deadline float64) (output Output, ok bool, err error) {
	c, wait := p.child, p.until(deadline)
	select {
	case output = <-c.outputs:
	case <-ctx.Done():
		return Output{}, false, ctx.Err()
	case <-c.silenced:
		if len(c.outputs) == 0 || errors.Is(context.Cause(c.ctx), errFlood) {
			return Output{}, false, p.failure(ctx)
		}
		output = <-c.outputs
	case <-time.After(wait):
		if len(c.outputs) == 0 {
			return Output{}, false, p.silence(wait)
		}
		output = <-c.outputs
	}
	p.isHeard = true
	return output, true, nil
}

// silence is an error only for a program that has never said anything. Another may just have taken a quiet way.
func (p *Process) silence(waited time.Duration) error {
	switch {
	case waited < p.options.Timeout/2:
		return nil
	case p.child.isMidLine.Load():
		return fmt.Errorf("%s wrote a part of a line%s, and did not end it within %v: each output needs a line end", p.argv[0], p.after(), p.options.Timeout)
	case p.isHeard || p.excuses > 0:
		p.excuses--
		return nil
	}
	return fmt.Errorf("%s gave no output within %v%s. It must flush its standard output after each line, as with "+
		"fflush(stdout) in C or print(…, flush=True) in Python; if it is only slow, allow a longer time-out", p.argv[0], p.options.Timeout, p.after())
}

func (p *Process) after() string {
	if p.lastSent == "" {
		return " before any input"
	}
	return fmt.Sprintf(" after the input %q", p.lastSent)
}

func (p *Process) failure(ctx context.Context) error {
	return cmp.Or(ctx.Err(), fmt.Errorf("%s %w%s", p.argv[0], context.Cause(p.child.ctx), p.after()))
}

// Explain ends the program, and adds the last lines of its standard error to an error of a measurement.
// It returns nil and a cancellation as they are.
func (p *Process) Explain(err error) error {
	if err == nil || errors.Is(err, context.Canceled) || p.child == nil {
		return err
	}
	p.Close()
	if lines := p.child.stderr.lines(); len(lines) > 0 {
		return fmt.Errorf("%w\nIts standard error ends with:\n  %s", err, strings.Join(lines, "\n  "))
	}
	return err
}

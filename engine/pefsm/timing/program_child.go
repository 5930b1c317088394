package timing

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"time"
	"unicode"
)

const (
	mostUnasked = 10_000   // lines after one input, and outputs that wait to be received
	longestLine = 64 << 10 // bytes
	// exitNotice is how long a closed pipe and the program's exit may be apart.
	exitNotice = time.Second
	// exitGrace is how long a program has to exit by itself at the end of its input.
	exitGrace = 200 * time.Millisecond
)

var errFlood = fmt.Errorf("flooded its standard output with more than %d lines", mostUnasked)

// A child is one run of a program.
type child struct {
	ctx  context.Context         // its cause says what the program did wrong
	stop context.CancelCauseFunc // kills it

	stdin  io.WriteCloser
	stderr tail // may be read once exited is closed

	outputs   chan Output
	unasked   atomic.Int64 // lines since the last input
	isMidLine atomic.Bool

	silenced chan struct{} // closed when no more outputs will come, and ctx has its cause
	exited   chan struct{}
	status   string // may be read once exited is closed
}

func startChild(ctx context.Context, argv []string, now func() float64, isOutput func(string) bool) (*child, error) {
	c := &child{outputs: make(chan Output, mostUnasked), silenced: make(chan struct{}), exited: make(chan struct{})}
	// The pipe is our own, as Wait would close one of the command's before its last lines are read.
	stdout, theirs, err := os.Pipe()
	if err != nil {
		return nil, cannotStart(argv[0], err)
	}
	c.ctx, c.stop = context.WithCancelCause(ctx)
	cmd := exec.CommandContext(c.ctx, argv[0], argv[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = theirs, &c.stderr, exitGrace
	var killGroup func()
	if c.stdin, err = cmd.StdinPipe(); err == nil {
		killGroup, err = startGroup(cmd)
	}
	_ = theirs.Close() // nothing was written on this side
	if err != nil {
		c.stop(err)
		_ = stdout.Close()
		return nil, cannotStart(argv[0], err)
	}
	go func() {
		_ = cmd.Wait() // the state says it all
		killGroup()
		c.status = cmd.ProcessState.String()
		close(c.exited)
		select {
		case <-c.silenced:
		case <-time.After(exitNotice): // something that left the group still holds the pipe
		}
		_ = stdout.Close()
	}()
	go func() {
		c.stop(c.listen(stdout, now, isOutput))
		close(c.silenced)
	}()
	return c, nil
}

func cannotStart(name string, err error) error {
	if failure, ok := errors.AsType[*exec.Error](err); ok {
		err = failure.Err
	} else if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	hint := ""
	if _, statErr := os.Stat(name); statErr == nil && (errors.Is(err, exec.ErrNotFound) || errors.Is(err, exec.ErrDot)) {
		hint = fmt.Sprintf("; for the one in this folder, write .%c%s", os.PathSeparator, name)
	} else if statErr == nil {
		hint = "; if it is a script, put its interpreter before it"
	} else if strings.Contains(name, " ") {
		hint = "; there is no shell, so give the program and each argument separately"
	}
	return fmt.Errorf("cannot start %s: %w%s", name, err, hint)
}

// listen stamps each line with the time of the read that completed it, and returns why there are no more.
func (c *child) listen(stdout io.Reader, now func() float64, isOutput func(string) bool) error {
	buffer, held := make([]byte, longestLine), 0
	for {
		n, err := stdout.Read(buffer[held:])
		at, rest := now(), buffer[:held+n]
		for {
			line, after, isWhole := bytes.Cut(rest, []byte("\n"))
			if !isWhole {
				break
			}
			rest = after
			message := strings.TrimSpace(strings.TrimPrefix(string(line), "\uFEFF"))
			switch {
			case c.unasked.Add(1) > mostUnasked || len(c.outputs) == cap(c.outputs):
				return errFlood
			case message == "":
			case !isOutput(message):
				return fmt.Errorf("wrote %.80q, which is no output of the machine (other text belongs on standard error),", message)
			default:
				c.outputs <- Output{Message: message, At: at}
			}
		}
		held = copy(buffer, rest)
		c.isMidLine.Store(len(bytes.TrimSpace(buffer[:held])) > 0)
		if held == len(buffer) {
			return fmt.Errorf("flooded its standard output with a line of more than %d bytes", longestLine)
		} else if err == nil {
			continue
		}
		select {
		case <-c.exited:
			return fmt.Errorf("ended too early (%s)", cmp.Or(c.status, "cause unknown"))
		case <-time.After(exitNotice):
			return errors.New("closed its standard output")
		}
	}
}

// end returns once the program is gone.
func (c *child) end() {
	_ = c.stdin.Close() // it may be closed already
	select {
	case <-c.exited:
	case <-time.After(exitGrace):
	}
	c.stop(errors.New("was ended"))
	<-c.exited
}

// A tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	const kept = 2000
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-kept):]
	return len(p), nil
}

// lines returns the last few that are not empty, without what would steer a terminal.
func (t *tail) lines() (lines []string) {
	const shown = 10
	for line := range strings.Lines(strings.ToValidUTF8(string(t.text), "?")) {
		if line = strings.Join(strings.FieldsFunc(line, unicode.IsControl), " "); strings.TrimSpace(line) != "" {
			lines = append(lines, line)
		}
	}
	return lines[max(0, len(lines)-shown):]
}

package host

import (
	"fmt"
	"io"
)

const (
	standardOutput = iota
	standardError
)

const consoleBufferSize = 32 << 10

// A console has one buffer for both streams, so that their text keeps its order on a shared terminal.
type console struct {
	targets [2]io.Writer
	current int // the stream whose text is pending
	pending []byte
	err     error
}

// Stdout returns the model's standard output. Its failures are reported by Flush.
func (h *Host) Stdout() io.Writer { return (*outputStream)(h) }

// Stderr returns the model's standard error. Its failures are reported by Flush.
func (h *Host) Stderr() io.Writer { return (*errorStream)(h) }

// Flush writes out the console, and returns the first failure to do so in this run.
func (h *Host) Flush() error {
	h.console.flush()
	return h.console.err
}

type (
	outputStream Host
	errorStream  Host
)

func (s *outputStream) Write(p []byte) (int, error) {
	return (*Host)(s).print(standardOutput, p), nil
}

func (s *errorStream) Write(p []byte) (int, error) { return (*Host)(s).print(standardError, p), nil }

func (h *Host) print(stream int, p []byte) int {
	if !h.isNew() {
		return len(p)
	}
	h.lastPrint = h.effects
	return h.console.write(stream, p)
}

func (c *console) write(stream int, p []byte) int {
	if c.targets[stream] == nil {
		return len(p)
	}
	if stream != c.current || len(c.pending) >= consoleBufferSize {
		c.flush()
		c.current = stream
	}
	c.pending = append(c.pending, p...)
	return len(p)
}

func (c *console) flush() {
	if len(c.pending) == 0 {
		return
	}
	if _, err := c.targets[c.current].Write(c.pending); err != nil && c.err == nil {
		c.err = fmt.Errorf("cannot write to the console: %w", reason(err))
	}
	c.pending = c.pending[:0]
}

package record

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// A Trace writes a line of JSON for each message and each advance of time.
type Trace struct {
	out     *bufio.Writer
	line    []byte
	written int64 // the step of the last line, so that a replayed one is not written twice
}

// NewTrace returns a trace that buffers what it writes to w.
func NewTrace(w io.Writer) *Trace { return &Trace{out: bufio.NewWriterSize(w, 1<<16)} }

// Flush writes out the lines so far, and returns the first error that writing has met. The trace may be nil.
func (t *Trace) Flush() error {
	if t == nil {
		return nil
	}
	if err := t.out.Flush(); err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	return nil
}

// Rewind makes the steps after one new again, and reports whether it has lines of those. The trace may be nil.
func (t *Trace) Rewind(step int64) (hasLater bool) {
	if hasLater = t != nil && t.written > step; hasLater {
		t.written = step
	}
	return hasLater
}

// Tap returns the hooks for a run. A failure to write interrupts that run.
func (t *Trace) Tap(run *sim.Run) *sim.Tap {
	glass := peek.NewGlass(&run.Machine)
	return &sim.Tap{
		Message: func(m *sim.Message) {
			if t.begin(run, run.Now) {
				t.message(glass, m)
				t.end(run)
			}
		},
		Time: func(to float64) {
			if to > run.Now && t.begin(run, to) {
				t.line = append(t.line, `,"kind":"time"`...)
				t.end(run)
			}
		},
	}
}

func (t *Trace) begin(run *sim.Run, time float64) bool {
	if run.Steps < t.written {
		return false
	}
	t.written = run.Steps + 1
	t.line = strconv.AppendInt(append(t.line[:0], `{"step":`...), t.written, 10)
	t.line = appendReal(append(t.line, `,"time":`...), time)
	return true
}

func (t *Trace) end(run *sim.Run) {
	t.line = append(t.line, "}\n"...)
	if _, err := t.out.Write(t.line); err != nil {
		run.Interrupted.Store(true)
	}
}

func (t *Trace) message(glass *peek.Glass, m *sim.Message) {
	line := append(t.line, `,"kind":"message"`...)
	for _, field := range [...][2]string{
		{`,"from":`, m.From.Path}, {`,"fromPort":`, m.From.Port}, {`,"to":`, m.To.Path}, {`,"toPort":`, m.To.Port}, {`,"name":`, m.Name},
	} {
		line = appendString(append(line, field[0]...), field[1])
	}
	line = append(line, `,"arguments":[`...)
	for i, v := range m.Arguments {
		if i > 0 {
			line = append(line, ',')
		}
		line = appendValue(line, glass, v)
	}
	t.line = append(line, ']')
}

func appendValue(line []byte, glass *peek.Glass, v vm.Value) []byte {
	switch text, isText := v.Payload().(*vm.Text); {
	case v.IsNil():
		return append(line, "null"...)
	case v.IsBool(), v.Class() == vm.IntegerID:
		return append(line, glass.Print(v)...)
	case (v.IsReal() || v.IsFloat()) && numeric.IsFinite(v.Number()):
		return appendReal(line, v.Number())
	case v.IsChar():
		return appendString(line, string([]byte{v.Char()}))
	case isText:
		return appendString(line, text.String())
	}
	return appendString(line, glass.Print(v))
}

// appendReal writes every digit that is needed to read the number back, and a point that tells it from an Integer.
func appendReal(line []byte, x float64) []byte {
	format, start := byte('f'), len(line)
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'e'
	}
	if line = strconv.AppendFloat(line, x, format, -1, 64); !strings.ContainsAny(string(line[start:]), ".e") {
		line = append(line, ".0"...)
	}
	return line
}

// appendString takes a byte that is not part of UTF-8 as Latin-1, since a POOSL String holds any bytes.
func appendString(line []byte, text string) []byte {
	line = append(line, '"')
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		switch {
		case r == '"', r == '\\':
			line = append(line, '\\', text[i])
		case r < ' ', r == utf8.RuneError && size == 1:
			line = fmt.Appendf(line, `\u%04x`, text[i])
		default:
			line = append(line, text[i:i+size]...)
		}
		i += size
	}
	return append(line, '"')
}

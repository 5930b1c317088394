// Package transcript keeps the last lines that a model printed, in bounded memory.
package transcript

import (
	"bytes"
	"io"
	"slices"
	"sync"
	"unicode/utf8"
)

const (
	// MaxLines is the number of finished lines kept.
	MaxLines = 10_000
	// maxLineBytes is where a long line is broken.
	maxLineBytes = 1000
)

// A Line has no line end.
type Line struct {
	Text  string
	Error bool // it was written to standard error
}

// A Transcript is safe for concurrent use. The zero value is empty.
type Transcript struct {
	mu        sync.Mutex
	ring      []Line
	finished  int64 // lines so far; the next goes to ring[finished%MaxLines]
	open      []byte
	openError bool
	written   int64
}

// Stdout returns the writer for the model's console.
func (t *Transcript) Stdout() io.Writer { return stream{t, false} }

// Stderr returns the writer for the model's error output.
func (t *Transcript) Stderr() io.Writer { return stream{t, true} }

type stream struct {
	*Transcript
	isError bool
}

func (s stream) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.openError != s.isError && len(s.open) > 0 {
		s.finishLine()
	}
	s.openError = s.isError
	s.written += int64(len(p))
	for piece := range bytes.Lines(p) {
		text, ended := bytes.CutSuffix(piece, []byte{'\n'})
		for len(s.open)+len(text) > maxLineBytes {
			cut := maxLineBytes - len(s.open)
			for least := max(0, cut-utf8.UTFMax); cut > least && !utf8.RuneStart(text[cut]); {
				cut--
			}
			s.open, text = append(s.open, text[:cut]...), text[cut:]
			s.finishLine()
		}
		s.open = append(s.open, text...)
		if ended {
			s.finishLine()
		}
	}
	return len(p), nil
}

func (t *Transcript) finishLine() {
	line := Line{string(bytes.TrimSuffix(t.open, []byte{'\r'})), t.openError}
	if len(t.ring) < MaxLines {
		t.ring = append(t.ring, line)
	} else {
		t.ring[t.finished%MaxLines] = line
	}
	t.finished++
	t.open = t.open[:0]
}

// Written returns the number of bytes so far. It changes whenever the lines do.
func (t *Transcript) Written() int64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.written
}

// Lines returns a copy of the lines kept, an unfinished one included, and the number dropped before them.
func (t *Transcript) Lines() (lines []Line, dropped int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	dropped = t.finished - int64(len(t.ring))
	oldest := dropped % MaxLines
	lines = slices.Concat(t.ring[oldest:], t.ring[:oldest])
	if len(t.open) > 0 {
		lines = append(lines, Line{string(t.open), t.openError})
	}
	return lines, dropped
}

package study

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"sojourn/engine"
)

const (
	consoleName = "sojourn-console.txt"
	longestLine = 1 << 20  // a longer line is matched by its end
	mostConsole = 16 << 20 // bytes that are kept of one run
)

// A console keeps what a run prints, and looks for the captures in it.
type console struct {
	folder   string // made on the first write; "" keeps nothing
	file     *os.File
	written  int
	switches []int // where standard error takes over in the file, and where standard output does again
	err      error
	matchers []matcher
	found    [][]byte
	streams  [2]stream
}

// A stream is standard output or standard error, each of which has its own unfinished line.
type stream struct {
	*console
	line []byte
}

func newConsole(folder string, matchers []matcher) *console {
	c := &console{folder: folder, matchers: matchers, found: make([][]byte, len(matchers))}
	c.streams = [2]stream{{console: c}, {console: c}}
	return c
}

func (s *stream) Write(p []byte) (int, error) {
	if isError := s == &s.streams[1]; isError == (len(s.switches)%2 == 0) && s.written < mostConsole {
		s.switches = append(s.switches, s.written)
	}
	s.keep(p)
	for rest := p; len(s.matchers) > 0 && len(rest) > 0; {
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			if s.line = append(s.line, rest...); len(s.line) > 2*longestLine {
				s.line = append(s.line[:0], s.line[len(s.line)-longestLine:]...)
			}
			break
		}
		s.line, rest = append(s.line, rest[:end]...), rest[end+1:]
		s.endLine()
	}
	return len(p), nil
}

func (s *stream) endLine() {
	for i := 0; len(s.line) > 0 && i < len(s.matchers); i++ {
		if text := s.matchers[i].find(s.line); text != nil {
			s.found[i] = text
		}
	}
	s.line = s.line[:0]
}

func (c *console) keep(p []byte) {
	if c.folder == "" || c.err != nil || c.written > mostConsole {
		return
	}
	if c.file == nil {
		if c.err = os.MkdirAll(c.folder, 0o777); c.err == nil {
			c.file, c.err = os.Create(filepath.Join(c.folder, consoleName))
		}
	}
	room := mostConsole - c.written
	if c.written += len(p); len(p) > room {
		p = fmt.Appendf(nil, "%s\n[the console is cut off here, at %d MiB]\n", p[:room], mostConsole>>20)
	}
	if c.err == nil {
		_, c.err = c.file.Write(p)
	}
}

// close returns the captures.
func (c *console) close() ([]engine.Result, error) {
	c.streams[0].endLine()
	c.streams[1].endLine()
	results := make([]engine.Result, len(c.matchers))
	for i, m := range c.matchers {
		results[i] = m.result(c.found[i])
	}
	if c.file != nil {
		c.err = errors.Join(c.err, c.file.Close())
	}
	return results, c.err
}

// replay copies what a closed console has kept to standard output and standard error, of which nil takes nothing.
func (c *console) replay(targets [2]io.Writer) error {
	if c == nil || c.file == nil || targets[0] == nil && targets[1] == nil {
		return nil
	}
	text, err := os.ReadFile(c.file.Name())
	start := 0
	for i, end := range append(c.switches, len(text)) {
		if end = min(end, len(text)); err == nil && targets[i%2] != nil {
			_, err = targets[i%2].Write(text[start:end])
		}
		start = end
	}
	return err
}

package report

import "strings"

const consoleBytes = 16 << 10

// A Console keeps the end of what a run prints, for the page.
type Console struct {
	tail  []byte
	total int
}

func (c *Console) Write(p []byte) (int, error) {
	c.total += len(p)
	if c.tail = append(c.tail, p[max(0, len(p)-consoleBytes):]...); len(c.tail) > 2*consoleBytes {
		c.tail = append(c.tail[:0], c.tail[len(c.tail)-consoleBytes:]...)
	}
	return len(p), nil
}

func (v *view) addConsole(c *Console) {
	const mostLines = 100
	if c == nil {
		return
	}
	lines := strings.SplitAfter(string(c.tail[max(0, len(c.tail)-consoleBytes):]), "\n")
	if c.total > consoleBytes && len(lines) > 2 {
		lines = lines[1:] // it is cut
	}
	shown := strings.Join(lines[max(0, len(lines)-1-mostLines):], "")
	if v.Console = legible(strings.TrimRight(shown, "\r\n")); len(shown) < c.total {
		v.omit("The console shows the last %s of %s bytes.", grouped(len(shown)), grouped(c.total))
	}
}

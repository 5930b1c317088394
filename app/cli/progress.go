package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
)

// A progressLine is rewritten in place on a terminal, and gets out of the way of the model's own output.
type progressLine struct {
	console
	width       int // of the terminal; 0 if there is no line
	began, last time.Time
	shown       int // the length of what is on the screen
	output      [2]modelStream
}

// A modelStream passes on what the model writes to one stream.
type modelStream struct {
	line           *progressLine
	to             io.Writer
	wrote, midLine bool
}

func (s *modelStream) Write(p []byte) (int, error) {
	if len(p) > 0 {
		s.line.erase()
		s.wrote, s.midLine = true, p[len(p)-1] != '\n'
	}
	return s.to.Write(p)
}

func newProgressLine(c console, quiet bool) *progressLine {
	now := time.Now()
	line := &progressLine{console: c, began: now, last: now}
	line.output = [2]modelStream{{line: line, to: c.out}, {line: line, to: c.err}}
	if file, ok := c.err.(*os.File); ok && !quiet && term.IsTerminal(int(file.Fd())) {
		const usualWidth = 80
		if line.width, _, _ = term.GetSize(int(file.Fd())); line.width <= 0 {
			line.width = usualWidth
		}
	}
	return line
}

func (l *progressLine) modelConsole() (stdout, stderr io.Writer) { return &l.output[0], &l.output[1] }

// wroteOutput reports whether the model wrote to standard output, and whether it left a line open.
func (l *progressLine) wroteOutput() modelStream { return l.output[0] }

func (l *progressLine) update(run *engine.Run) {
	if l.isDue() {
		l.show(progressText(run.Report(), time.Since(l.began)))
	}
}

func (l *progressLine) isDue() bool {
	const interval = 250 * time.Millisecond
	return l.width > 0 && time.Since(l.last) >= interval && !l.output[0].midLine && !l.output[1].midLine
}

func (l *progressLine) show(text string) {
	l.last = time.Now()
	text = text[:min(len(text), l.width-1)]
	l.warnf("\r%-*s", l.shown, text)
	l.shown = max(l.shown, len(text))
}

func (l *progressLine) erase() {
	if l.shown > 0 {
		l.warnf("\r%s\r", strings.Repeat(" ", l.shown))
		l.shown = 0
	}
}

func (l *progressLine) finish() {
	if l.erase(); l.output[1].midLine {
		l.warnf("\n")
	}
}

func progressText(report engine.Report, elapsed time.Duration) string {
	text := fmt.Sprintf("time %.6g  %s steps  %s", report.Time, numeral.Grouped(report.Steps), rate(report.Steps, elapsed))
	watched, accurate, least := 0, 0, 1.0
	for _, result := range report.Results {
		if result.Watched {
			watched, least = watched+1, min(least, result.Progress)
			if result.Accurate {
				accurate++
			}
		}
	}
	if watched > 0 {
		text += fmt.Sprintf("  %d of %d accurate", accurate, watched)
	}
	const tooEarlyToTell = 1e-4
	if least > tooEarlyToTell && least < 1 {
		toGo := time.Duration(float64(elapsed) * (1/least - 1)).Round(time.Second)
		text += fmt.Sprintf(", about %v to go", max(toGo, time.Second))
	}
	return text
}

// A stallWarning says once, while the run goes on, that its time stands still.
type stallWarning struct {
	line    *progressLine
	last    time.Time
	isGiven bool
}

func (w *stallWarning) update(run *engine.Run) {
	if w.isGiven || time.Since(w.last) < time.Second {
		return
	}
	w.last = time.Now()
	if text := run.Stalled(); text != "" {
		w.line.finish()
		w.line.warnf("%s\n", text)
		w.isGiven = true
	}
}

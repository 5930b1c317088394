package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"sojourn/app/internal/numeral"
)

// A tally tells how many of a study's runs are done: in place on a terminal, and elsewhere in a line now and then, for a log.
type tally struct {
	line        *progressLine
	unit        string
	detail      string // follows the count
	isLogged    bool
	began, next time.Time
}

const leastLogInterval = 10 * time.Second

func newTally(c console, quiet bool, unit string) *tally {
	line, now := newProgressLine(c, quiet), time.Now()
	return &tally{line: line, unit: unit, isLogged: !quiet && line.width == 0, began: now, next: now.Add(leastLogInterval)}
}

func (t *tally) update(done, resumed, total int) {
	t.tell(func() string { return tallyText(done, resumed, total, t.unit, time.Since(t.began)) + t.detail })
}

// tell shows a text, if it is time for one.
func (t *tally) tell(text func() string) {
	switch now := time.Now(); {
	case t.line.isDue():
		t.line.show(text())
	case t.isLogged && now.After(t.next):
		t.next = now.Add(max(leastLogInterval, now.Sub(t.began)/4))
		t.line.warnf("%s\n", text())
	}
}

func tallyText(done, resumed, total int, unit string, elapsed time.Duration) string {
	text := fmt.Sprintf("%s of %s %s", numeral.Grouped(int64(done)), numeral.Grouped(int64(total)), unit)
	if done > resumed && done < total {
		toGo := time.Duration(float64(elapsed) / float64(done-resumed) * float64(total-done)).Round(time.Second)
		text += fmt.Sprintf(", about %v to go", max(toGo, time.Second))
	}
	return text
}

// untilSignal returns a context that the first Ctrl-C cancels. A second one ends the program as usual.
func untilSignal() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

package desktop

import (
	"sojourn/app/desktop/internal/runner"
)

func (w *window) followPause(before, now runner.Frame) {}

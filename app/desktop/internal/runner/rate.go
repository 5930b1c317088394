package runner

import "time"

const rateWindow = time.Second

// A rateMeter holds the rate of the last full window, which is steadier to read than that of one report.
type rateMeter struct {
	steps   int64
	elapsed time.Duration
	last    float64
}

func (m *rateMeter) measure(steps int64, elapsed time.Duration) float64 {
	if elapsed < rateWindow {
		return rate(steps, elapsed)
	}
	if elapsed-m.elapsed >= rateWindow {
		*m = rateMeter{steps, elapsed, rate(steps-m.steps, elapsed-m.elapsed)}
	}
	return m.last
}

func rate(steps int64, elapsed time.Duration) float64 {
	return float64(steps) / max(elapsed, time.Microsecond).Seconds()
}

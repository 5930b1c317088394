package desktop

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"sojourn/app/internal/timeunit"
	"sojourn/engine/pefsm/timing"
)

const (
	simulatedMachine = "The simulated machine"
	realProgram      = "A program"
)

var unitNames = timeunit.Names()

// timingForm is the Timing Tests dialog as it was typed. It is never saved, so no file can name a program to start.
type timingForm struct {
	implementation, epsilon string
	noise                   string
	program, unit, timeout  string
}

// A timingPlan is a form that has been read.
type timingPlan struct {
	epsilon float64
	noise   timing.Noise
	seed    uint64
	argv    []string      // nil for the simulated machine
	unit    time.Duration // of the model's times
	timeout time.Duration
}

// plan reads the form. A program's relative path starts at a folder.
func (f timingForm) plan(folder string) (p timingPlan, _ error) {
	digits, isPercent := strings.CutSuffix(strings.TrimSpace(f.epsilon), "%")
	if p.epsilon = typedNumber(digits); isPercent {
		p.epsilon /= 100
	}
	if !(p.epsilon > 0 && p.epsilon < 1) {
		return p, fmt.Errorf("epsilon must lie between 0 and 100%%, such as 5%% or 0.05, and not be %q", f.epsilon)
	}
	if f.implementation == simulatedMachine {
		if p.noise.Clock = typedNumber(f.noise); !(p.noise.Clock >= 0) {
			return p, fmt.Errorf("the clock noise must be a time from 0 up, not %q", f.noise)
		}
		return p, nil
	}
	const longestTimeout = 24 * 60 * 60
	seconds := typedNumber(f.timeout)
	if !(seconds >= 0.001 && seconds <= longestTimeout) {
		return p, fmt.Errorf("the timeout must be a number of seconds from 0.001 to %d, not %q", longestTimeout, f.timeout)
	}
	p.unit, p.timeout = timeunit.ByName(f.unit), time.Duration(seconds*float64(time.Second))
	var err error
	if p.argv, err = commandWords(f.program); err != nil {
		return p, err
	}
	if name := p.argv[0]; filepath.Base(name) != name && !filepath.IsAbs(name) {
		p.argv[0] = filepath.Join(folder, name)
	}
	return p, nil
}

// typedNumber returns 0 for no text, and NaN for one that is no finite number.
func typedNumber(text string) float64 {
	if text = strings.TrimSpace(text); text == "" {
		return 0
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && !math.IsInf(x, 0) {
		return x
	}
	return math.NaN()
}

// commandWords cuts a line at the spaces outside quotes. Nothing else is special, so a Windows path keeps its backslashes.
func commandWords(line string) (words []string, _ error) {
	var word strings.Builder
	var quote rune
	inWord := false
	for _, r := range line + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, inWord = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	switch {
	case quote != 0:
		return nil, fmt.Errorf("the program's line lacks a closing %c", quote)
	case len(words) == 0 || words[0] == "":
		return nil, errors.New("type the program to measure, with its arguments")
	}
	return words, nil
}

// run measures, in the unit of the model. A program has ended by the time it returns.
func (p timingPlan) run(ctx context.Context, tests timing.Tests, progress func(timing.Progress)) ([]timing.Estimate, error) {
	options := timing.Options{Epsilon: p.epsilon, Progress: progress}
	if p.argv == nil {
		return timing.Measure(ctx, tests, timing.Simulated(tests.Machine, p.noise, p.seed), options)
	}
	program, err := timing.Program(ctx, p.argv, timing.ProgramOptions{Machine: tests.Machine, Timeout: p.timeout})
	if err != nil {
		return nil, err
	}
	defer program.Close()
	options.Timeout = p.timeout.Seconds()
	options.Progress = func(now timing.Progress) {
		now.Estimates = p.inUnit(now.Estimates)
		progress(now)
	}
	estimates, err := timing.Measure(ctx, tests, program, options)
	return p.inUnit(estimates), program.Explain(err)
}

func (p timingPlan) inUnit(inSeconds []timing.Estimate) []timing.Estimate {
	estimates := slices.Clone(inSeconds)
	for i, e := range estimates {
		estimates[i] = e.In(p.unit.Seconds())
	}
	return estimates
}

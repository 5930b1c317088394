package solutionview

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A State is how solving stands. In the zero State it has not been asked for.
type State struct {
	Solving  bool
	Progress kind.Progress
	Solution *kind.Solution
	Failure  *Failure
	Settings string // the values that replace the model's, or ""
	Outdated bool   // it is not of the model as that is now
}

// A Failure is why there is no solution.
type Failure struct{ Err error }

func (s State) cancelled() bool {
	return s.Failure != nil && errors.Is(s.Failure.Err, context.Canceled)
}

func (s State) refusal() (r *kind.Refusal) {
	if s.Failure != nil {
		errors.As(s.Failure.Err, &r)
	}
	return r
}

// place returns the cause of a failure. It may be nowhere.
func (s State) place() syntax.Place {
	var inModel *engine.RunError
	if r := s.refusal(); r != nil {
		return r.Place
	} else if s.Failure != nil && errors.As(s.Failure.Err, &inModel) {
		return inModel.Place
	}
	return syntax.Place{}
}

// Cause returns where the model is at fault or outside the method's class: a place in its text, and marks on its drawing.
func (s State) Cause() (syntax.Place, []kind.Mark) {
	if r := s.refusal(); r != nil {
		return r.Place, r.Marks
	}
	return s.place(), nil
}

// Status returns the state for the status bar.
func (s State) Status() panel.SolveState {
	_, sentence, _ := s.headline()
	return panel.SolveState{
		Sentence: sentence, Solving: s.Solving, Solved: s.Solution != nil, Cancelled: s.cancelled(),
		Approximate: s.Solution != nil && !s.Solution.Exact,
	}
}

func (s State) headline() (icon fyne.Resource, text string, color fyne.ThemeColorName) {
	color = theme.ColorNameForeground
	switch {
	case s.Solving:
		return icons.Busy, progressText(s.Progress), color
	case s.cancelled():
		return icons.Stopped, "Solving was cancelled.", color
	case s.Outdated && s.Failure != nil:
		return icons.Warning, "Outdated: the model has changed since it could not be solved.", theme.ColorNameWarning
	case s.Outdated:
		return icons.Warning, "Outdated: the model, its probes or its values have changed since it was solved.", theme.ColorNameWarning
	case s.refusal() != nil:
		return icons.Warning, "Not solved: " + panel.OneLine(s.refusal().Reason), color
	case s.Failure != nil:
		return icons.Bad, "Not solved: there is an error.", color
	}
	if icon, text = icons.Good, solved.Summary(s.Solution); !s.Solution.Exact {
		icon = icons.Approximate
	}
	if s.Settings != "" {
		text += " With " + s.Settings + "."
	}
	return icon, text, color
}

func progressText(p kind.Progress) string {
	text := "Solving"
	if p.Stage != "" {
		text = capital(p.Stage)
	}
	if p.States > 0 {
		text += ": " + numeral.Counted(p.States, "state")
	}
	if p.Residual > 0 {
		text += fmt.Sprintf(", residual %.1e", p.Residual)
	}
	return text + "…"
}

func capital(text string) string {
	for _, first := range text {
		return strings.ToUpper(string(first)) + text[len(string(first)):]
	}
	return text
}

// sentence leaves the first letter alone if the first word may be a name.
func sentence(text string) string {
	text = strings.TrimSuffix(panel.OneLine(text), ".") + "."
	if first, _, _ := strings.Cut(text, " "); strings.Trim(first, "abcdefghijklmnopqrstuvwxyz,") != "" {
		return text
	}
	return capital(text)
}

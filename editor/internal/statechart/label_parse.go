package statechart

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

// parseLabel reads [abort | interrupt] ["[" guard "]"] [trigger | "probability" number] ["/" action].
func parseLabel(text string) (l label, err error) {
	text = strings.TrimSpace(text)
	for _, exit := range []exitKind{aborting, suspending} {
		rest, ok := cutWord(text, string(exit))
		if _, err := parseSteps("", text); ok && err != nil { // or else it is a whole abort statement
			l.exit, text = exit, rest
		}
	}
	if strings.HasPrefix(text, "[") {
		if l.guard, text, err = cutGuard(text); err != nil {
			return l, err
		}
	}
	rest, byChance := cutWord(text, "probability")
	if byChance = byChance && !strings.HasPrefix(rest, ":="); byChance {
		text = "delay " + rest // it has the same form
	} else if rest, ok := cutWord(text, "delay"); ok {
		text = "delay " + rest
	}
	if err = l.split(text); err != nil {
		if byChance {
			err = errors.New(strings.ReplaceAll(err.Error(), `"delay`, `"probability`))
		}
		return l, err
	}
	if byChance {
		if l.probability, l.trigger = l.delay(), nil; l.probability == "" {
			return l, errors.New("write a probability as in: probability 0.3 / action")
		}
	}
	return l, nil
}

// cutWord takes a keyword off the front, which may be written as a stereotype.
func cutWord(text, word string) (rest string, found bool) {
	for _, form := range []string{"«" + word + "»", "<<" + word + ">>", word} {
		if rest, ok := strings.CutPrefix(text, form); ok && (form != word || rest == "" || !syntax.IsNamePart(rest[0])) {
			return strings.TrimSpace(rest), true
		}
	}
	return text, false
}

func cutGuard(text string) (guard, rest string, err error) {
	for _, t := range tokens(text) {
		if text[t.Start:t.End] == "]" {
			if guard = strings.TrimSpace(text[1:t.Start]); guard != otherwise {
				_, err = draft.ParseValue(guard)
			}
			return guard, strings.TrimSpace(text[t.End:]), err
		}
	}
	return "", "", fmt.Errorf("the guard in %q lacks its ]", text)
}

const aTrigger = "a trigger, such as In?Ack(n), Out!Done or delay 2.0"

// split finds the slash between trigger and action among those that divide.
func (l *label) split(text string) error {
	var failure error
	for _, at := range slashes(text) {
		tried := *l
		if tried.setTrigger(text[:at]) != nil || len(tried.action) > 0 {
			continue
		}
		action, err := parseSteps("an action", text[at+1:])
		if err != nil {
			failure = err
			continue
		}
		if len(action) > 0 && tried.endsInNumber() && couldDivide(action[0].node) {
			if x, ok := action[0].node.(*syntax.ExprStmt); ok && is[*syntax.Call](x.Expr) && !x.Expr.(*syntax.Call).Operator {
				return fmt.Errorf("%q may be a divisor or an action: put the division in ( ), or the action in { }", action[0].text)
			}
			continue
		}
		*l = tried
		l.action = action
		return nil
	}
	if err := l.setTrigger(text); err == nil || failure == nil {
		return err
	}
	return failure
}

// setTrigger takes steps up to the one that decides for the trigger, and any others for the action.
func (l *label) setTrigger(text string) error {
	text, l.open = strings.TrimSpace(text), false
	for _, mark := range []string{openMark, "..."} {
		if rest, ok := strings.CutSuffix(text, mark); ok {
			text, l.open = rest, true
		}
	}
	steps, err := parseSteps(aTrigger, text)
	if err != nil {
		return err
	}
	n := 0
	for ; n < len(steps) && !isImmediate(steps[n].node) && (n == 0 || !decides(steps[n-1].node)); n++ {
		if d, ok := steps[n].node.(*syntax.Delay); ok && is[*syntax.Sequence](d.Length) && len(d.Length.(*syntax.Sequence).List) == 1 {
			inner := steps[n].text[strings.Index(steps[n].text, "(")+1 : len(steps[n].text)-1]
			if len(slashes(inner)) > 0 {
				steps[n].text, steps[n].code = "delay "+inner, "delay "+inner
			}
		}
	}
	if i := slices.IndexFunc(steps[n:], func(s step) bool { return hasNoEffect(s.node) }); i >= 0 {
		return fmt.Errorf("%q does nothing: write %s, a guard in [ ], or / and an action", steps[n+i].text, aTrigger)
	}
	if l.trigger = steps[:n]; n < len(steps) {
		l.action = steps[n:]
	}
	return nil
}

// hasNoEffect catches a bare event name or comparison, typed where a trigger or a guard was meant.
func hasNoEffect(s syntax.Stmt) bool {
	x, ok := s.(*syntax.ExprStmt)
	if !ok {
		return false
	}
	call, isCall := x.Expr.(*syntax.Call)
	return is[*syntax.Name](x.Expr) || is[*syntax.Literal](x.Expr) || isCall && call.Operator
}

package statechart

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// forever is the body of a state that has no transitions. A skip would end the region that it is in.
const forever = "[false] skip"

// A branch is the text of an arm of a fork.
type branch struct{ test, body string }

func deeper(text string) string { return "\n\t" + strings.ReplaceAll(text, "\n", "\n\t") }

func writeList(opener, divider, closer string, bodies []string) string {
	text := opener
	for i, body := range bodies {
		if i > 0 {
			text += "\n" + divider
		}
		text += deeper(body)
	}
	return text + "\n" + closer
}

// writeFork writes a fork of any kind but composite. An else without a body is left out.
func writeFork(kind forkKind, subject string, arms []branch) string {
	var bodies []string
	text, last := "", ""
	for i, arm := range arms {
		switch bodies = append(bodies, arm.body); {
		case kind == single, kind == selection:
		case arm.test == otherwise:
			last = arm.body
		case kind == choice && text == "":
			text = "if " + arm.test + " then" + deeper(arm.body)
		case kind == choice:
			text += "\nelse if " + arm.test + " then" + deeper(arm.body)
		case kind == chance:
			subject += " " + chanceMethod + "(" + arm.test + ")"
			text += deeper(fmt.Sprintf("case %d then", i+1) + deeper(arm.body))
		default:
			text += deeper("case " + arm.test + " then" + deeper(arm.body))
		}
	}
	switch {
	case len(arms) == 0:
		return forever
	case kind == single:
		return bodies[0]
	case kind == selection:
		return writeList("sel", "or", "les", bodies)
	case kind == chance:
		return "switch " + subject + " " + outcomeMethod + " do" + text + "\nod"
	case kind == cases && last != "":
		return "switch " + subject + " do" + text + deeper("default"+deeper(last)) + "\nod"
	case kind == cases:
		return "switch " + subject + " do" + text + "\nod"
	case last != "":
		text += "\nelse" + deeper(last)
	}
	tests := slices.DeleteFunc(slices.Clone(arms), func(b branch) bool { return b.test == otherwise })
	return text + "\nfi" + strings.Repeat(" fi", len(tests)-1)
}

// A frame is the text of a composite state.
type frame struct {
	regions  []string
	activity string
	exits    []exit // with at most one completion
	variable string // in which a handler notes its exit, if it has to
	marks    bool   // it has to, or did so before
}

// An exit is a transition from a composite state.
type exit struct {
	label
	tail     string // what follows its steps
	follower follower
	whole    string // its text with its comments, while it is unchanged and has its tail in it
}

func (x exit) code(in setting, tail ...string) string {
	return sequence(x.statements(in, slices.DeleteFunc(tail, func(s string) bool { return s == "" })...)...)
}

func (x exit) direct() string {
	if x.whole != "" {
		return x.whole
	}
	if x.exit == completion {
		return sequence(append(codes(x.action), x.tail)...)
	}
	return x.code(setting{contested: true, follower: x.follower}, x.tail)
}

func (f frame) only(kind exitKind) []exit {
	return slices.DeleteFunc(slices.Clone(f.exits), func(x exit) bool { return x.exit != kind })
}

// completion is what follows when the regions have ended.
func (f frame) completion() string {
	for _, x := range f.only(completion) {
		return x.direct()
	}
	return ""
}

// needsMarks reports whether a handler has to note its exit. What follows an abort statement follows both its body
// and its handler, and a call from within the body would stay in it for ever.
func (f frame) needsMarks() bool {
	done := f.completion()
	return done != "" && len(f.only(aborting)) > 0 && (f.marks || slices.ContainsFunc(f.only(aborting), func(x exit) bool { return x.tail != done }))
}

func (f frame) String() string {
	text := f.activity
	switch line := "par " + strings.Join(f.regions, " and ") + " rap"; {
	case text != "":
	case len(f.regions) == 1 && len(f.exits) > len(f.only(completion)):
		text = f.regions[0]
	case len(line) <= 80:
		text = line
	default:
		text = writeList("par", "and", "rap", f.regions)
	}
	var interrupts, aborts []string
	var marked []branch
	for _, x := range f.only(suspending) {
		interrupts = append(interrupts, x.direct())
	}
	after := f.completion()
	for i, x := range f.only(aborting) {
		switch number := fmt.Sprint(i + 1); {
		case f.needsMarks():
			x.open = false
			aborts = append(aborts, x.code(setting{contested: true, follower: aTest}, f.variable+" := "+number))
			marked = append(marked, branch{number, cmp.Or(x.tail, "skip")})
		case after != "":
			x.open = false
			aborts = append(aborts, x.code(setting{contested: true}))
		default:
			aborts = append(aborts, x.direct())
		}
	}
	if f.needsMarks() {
		after = writeFork(cases, f.variable, append(marked, branch{otherwise, after}))
	}
	return sequence(withHandler(aborting, withHandler(suspending, text, interrupts), aborts), after)
}

func withHandler(kind exitKind, body string, arms []string) string {
	head := string(kind) + deeper(body) + "\nwith"
	switch {
	case len(arms) == 0:
		return body
	case len(arms) > 1:
		return head + " " + writeList("sel", "or", "les", arms)
	case strings.ContainsAny(arms[0], ";\n/"):
		return head + " (" + deeper(arms[0]) + "\n)"
	}
	return head + " " + arms[0]
}

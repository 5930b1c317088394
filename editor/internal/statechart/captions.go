package statechart

import (
	"image"
	"slices"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
	"sojourn/engine/syntax"
)

var (
	nameFont = scene.Font{Size: 13, Bold: true}
	textFont = scene.Font{Size: 11}
	noteFont = scene.Font{Size: 11, Italic: true}
)

const (
	lineHeight = 15
	textWidth  = 230
	mostLines  = 6 // of one trigger or action; the tip has the rest
)

// A line is one of the text of a state or a transition.
type line struct {
	text   string
	font   scene.Font
	color  colors.Name
	indent int
}

// A caption is some lines.
type caption []line

func (c *caption) add(text string, font scene.Font, color colors.Name) {
	if text == "" {
		return
	}
	for i, part := range font.Wrap(text, textWidth) {
		*c = append(*c, line{part, font, color, min(i, 1) * padding})
	}
}

// addSteps adds statements on one line if they fit, and otherwise one under the other, as far as there is room.
func (c *caption) addSteps(prefix string, steps []step) {
	if len(steps) == 0 {
		return
	}
	if whole := prefix + joined(steps); textFont.Width(whole) <= textWidth {
		c.add(whole, textFont, colors.Text)
		return
	}
	var all caption
	for i, s := range steps {
		if i < len(steps)-1 {
			s.text += ";"
		}
		all.add(prefix+s.text, textFont, colors.Text)
		prefix = ""
	}
	*c = append(*c, all.cut()...)
}

// addCode adds one piece of code, as far as there is room.
func (c *caption) addCode(text string) {
	var all caption
	all.add(text, textFont, colors.Text)
	*c = append(*c, all.cut()...)
}

func (c caption) cut() caption {
	if len(c) > mostLines {
		return append(c[:mostLines-1], line{"and more", noteFont, colors.Muted, 0})
	}
	return c
}

func (c caption) size() (size image.Point) {
	for _, l := range c {
		size = image.Pt(max(size.X, l.indent+l.font.Width(l.text)), size.Y+lineHeight)
	}
	return size
}

func (c caption) shapes(item scene.Item, in image.Rectangle, align scene.Align) (shapes []scene.Shape) {
	for i, l := range c {
		top := in.Min.Y + i*lineHeight
		shapes = append(shapes, scene.Label{Item: item, Rect: image.Rect(in.Min.X+l.indent, top, in.Max.X, top+lineHeight), Text: l.text, Font: l.font, Color: l.color, Align: align})
	}
	return shapes
}

func stereotype(name string) string { return "«" + name + "»" }

// heading is a state's name, with its parameters.
func (s *state) heading() (c caption) {
	var inputs []string
	for _, input := range s.method.Inputs {
		inputs = append(inputs, input.Name.Name)
	}
	c = caption{{s.name(), nameFont, colors.Text, 0}}
	if list := "(" + strings.Join(inputs, ", ") + ")"; len(inputs) > 0 && nameFont.Width(s.name()+list) <= textWidth {
		c[0].text += list
	} else if len(inputs) > 0 {
		c.add(list, textFont, colors.Text)
	}
	return c
}

// details is what a vertex says besides its name.
func (c *chart) details(v *vertex) (text caption) {
	s := v.state
	switch v.kind {
	case missingVertex:
		text.add(v.title(), nameFont, colors.Error)
		text.add("no such method", noteFont, colors.Error)
	case choiceVertex:
		kind := "choice"
		if v.fork.kind == selection {
			kind = "selection"
		}
		text.add(stereotype(kind), textFont, colors.Muted)
		if v.fork.kind == cases {
			text.add(flat(s.file, v.fork.subject), textFont, colors.Text)
		}
	case stateVertex:
		if s.class != c.class {
			text.add("inherited from "+s.class, noteFont, colors.Muted)
		}
		if c.isCalledAsStep(v) {
			text.add("called as a step", noteFont, colors.Muted)
		}
		if suspended := c.vertex(v.scope); s.final && suspended != nil && suspended.kind == stateVertex {
			text.add("resumes "+suspended.title(), noteFont, colors.Muted)
		}
		text.addSteps("entry / ", stepsOf(s.file, s.entry()...))
		if s.fork == nil && !s.final {
			text.add(stereotype("activity"), textFont, colors.Primary)
		} else if s.isComposite() && s.fork.activity != nil {
			text.addSteps("do / ", stepsOf(s.file, runOf(s.fork.activity).list...))
		}
	}
	text.add(chanceProblem(v.fork), scene.Font{Size: textFont.Size, Bold: true}, colors.Error)
	return text
}

// isCalledAsStep reports whether a state is reached only by calls that return.
func (c *chart) isCalledAsStep(v *vertex) bool {
	return c.calls[signatureOf(v.state.method)] > 0 && len(c.into(v)) == 0
}

// caption is a transition's label in the profile's notation, with what its reader should be warned of.
func (c *chart) caption(t *transition) (text caption) {
	l := t.label()
	head := l.head()
	if l.exit != completion {
		head = stereotype(string(l.exit)) + strings.TrimPrefix(head, string(l.exit))
	}
	if l.probability != "" {
		head = stereotype("probability") + " " + l.probability
	}
	condition := ""
	for _, s := range l.trigger {
		if length := (label{trigger: []step{s}}).delay(); length != "" {
			head = strings.Replace(head, "delay "+undivided(length), stereotype("delay")+" "+undivided(length), 1)
		} else if is[*syntax.Receive](s.node) {
			if before, test, after := splitReceive(s.text); test != "" {
				head, condition = strings.Replace(head, s.text, before+after, 1), stereotype("condition")+" "+test
			}
		}
	}
	if head == "" && joined(l.action) == "skip" || head == "" && len(l.action) == 0 && t.path != nil && t.path.contested && len(t.from.out) > 1 {
		head, l.action = stereotype("skip"), nil
	}
	if whole := head + " / " + joined(l.action); head != "" && condition == "" && len(l.action) > 0 && textFont.Width(whole) <= textWidth*2/3 {
		head, l.action = whole, nil
	}
	text.addCode(head)
	text.addCode(condition)
	text.addSteps("/ ", l.action)
	if arguments := c.arguments(t); arguments != "" {
		text.add("with ("+arguments+")", textFont, colors.Muted)
	}
	text.add(t.warning(), noteFont, colors.Warning)
	return text
}

// warning says where a transition does not do what a reader might think.
func (t *transition) warning() string {
	l := t.label()
	waitsToo := func(other *transition) bool {
		return other != t && other.path.contested && len(other.label().trigger) > 0
	}
	switch {
	case t.crosses() && t.from.kind == initialVertex:
		return "runs inside " + t.state.name()
	case t.crosses():
		return "the call stays inside"
	case l.open && t.path.contested && len(t.from.out) > 1 || l.open && l.exit != completion:
		return "decided by the next step"
	case l.open && l.guard != "":
		return "the guard holds for the next step"
	case t.path != nil && t.path.contested && !l.hasEvent() && (l.exit != completion || slices.ContainsFunc(t.from.out, waitsToo)):
		return "fires at once"
	}
	return ""
}

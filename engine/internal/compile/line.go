package compile

import (
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Line is where a run enters a line of a model, so that it comes by once for each pass.
type Line struct {
	Actions []vm.SiteID // of statements that are steps
	Points  []int
	scopes  []*scope
}

// Line finds the code that starts on a line. A scope takes no step, so it stands for the first actions of its branches.
func (t *Traced) Line(inFile func(*syntax.Source) bool, number int) (line Line) {
	isOnIt := func(p syntax.Place) bool {
		at, _ := p.Position()
		return at == number && inFile(p.Source)
	}
	for i, point := range t.Points {
		if point.leads && isOnIt(point.Place) {
			line.Points, line.scopes = append(line.Points, i), append(line.scopes, point.scope)
		}
	}
	var found []*Instr
	for i, in := range t.statements {
		if s := t.scopes[i]; isOnIt(s.source.At(in.Stmt.Extent())) {
			found, line.scopes = append(found, in), append(line.scopes, s)
		}
	}
	for _, in := range found {
		if !slices.ContainsFunc(found, func(earlier *Instr) bool { return earlier.leadsTo(in) }) {
			line.addFirstActions(in)
		}
	}
	return line
}

// leadsTo reports whether a later statement is the next after this one, or the first of one of its branches.
func (in *Instr) leadsTo(later *Instr) bool {
	next := in.Next
	for next.Op == Leave {
		next = next.Next
	}
	return in.Stmt.Extent().Start < later.Stmt.Extent().Start && (next == later || slices.Contains(in.Branches, later))
}

func (l *Line) addFirstActions(in *Instr) {
	switch {
	case in.Op < Guard:
		l.Actions = append(l.Actions, in.Site)
	case in.Op == Abort || in.Op == Interrupt:
		l.addFirstActions(in.Branches[0])
		if in.Branches[1].Op < Leave && l.scopes[0].sameLine(in, in.Branches[1]) {
			l.addFirstActions(in.Branches[1])
		}
	case in.Op < Leave:
		for _, branch := range in.Branches {
			l.addFirstActions(branch)
		}
	}
}

func (c *compiler) sameLine(a, b *Instr) bool {
	first, _ := c.Sites[a.Site].Place.Position()
	second, _ := c.Sites[b.Site].Place.Position()
	return first == second
}

// Sees reports whether code on the line can see a variable, or self.
func (l Line) Sees(name string) bool {
	return slices.ContainsFunc(l.scopes, func(s *scope) bool {
		_, isLocal := s.locals[name]
		_, isField := s.fields[name]
		return isLocal || isField || name == "self" && s.class != nil
	})
}

// AtMessages returns the scopes of the sends and receives of a message, or of all if its name is "".
func (t *Traced) AtMessages(name string) (line Line) {
	for i, in := range t.statements {
		var message syntax.Ident
		switch s := in.Stmt.(type) {
		case *syntax.Send:
			message = s.Message
		case *syntax.Receive:
			message = s.Message
		default:
			continue
		}
		if name == "" || name == message.Name {
			line.scopes = append(line.scopes, t.scopes[i])
		}
	}
	return line
}

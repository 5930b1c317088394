package statechart

import (
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A state is a method, read as an entry action and then a fork.
type state struct {
	id     diagram.ID
	class  string // that defines it
	file   *rewrite.File
	method *syntax.ProcessMethod
	fork   *fork // nil if it is final, or fits no shape
	final  bool
}

func (s *state) name() string { return s.method.Name.Name }

func (s *state) entry() []syntax.Stmt {
	if s.fork == nil {
		return nil
	}
	return s.fork.run.list[:s.fork.from]
}

func (s *state) isComposite() bool { return s.fork != nil && s.fork.kind == composite }

// A run is a list of statements in the text.
type run struct {
	span     syntax.Span
	list     []syntax.Stmt
	alone    bool          // the grammar has room for one statement, so more need parentheses
	enclosed *syntax.Guard // it is written [guard] (list)
}

func runOf(s syntax.Stmt) *run {
	s = bare(s)
	if block, ok := s.(*syntax.Block); ok {
		return &run{span: spanOf(block.List), list: block.List}
	}
	return &run{span: s.Extent(), list: []syntax.Stmt{s}}
}

// A path is a transition in the text: some steps, and then a call, a fork or neither.
type path struct {
	run   *run // nil if it is implied, as a missing else is
	from  int  // where in the run it starts
	steps []syntax.Stmt
	call  *syntax.ProcessCall
	fork  *fork
	next  *path // with neither, what it falls through to; nil if the method ends

	contested, tested bool
	test              syntax.Expr // its condition, case or probability; nil for else
	exit              exitKind
	marked            bool // after its steps, it notes which exit it is
}

// A forkKind is how the way on is chosen.
type forkKind uint8

const (
	single    forkKind = iota // there is one way
	selection                 // sel; with no arms, a wait for ever
	choice                    // if
	cases                     // switch
	chance                    // a switch on a throw of the dice
	composite                 // par, abort or interrupt
)

// A fork is where transitions start.
type fork struct {
	kind     forkKind
	run      *run
	from, to int // its statements in the run
	arms     []*path
	rest     *path       // what follows it in the run, or nil
	subject  syntax.Expr // of cases

	regions  []*syntax.ProcessCall // of a composite
	activity syntax.Stmt           // of one without regions
}

func (f *fork) span() syntax.Span { return spanOf(f.run.list[f.from:f.to]) }

func (p *path) setting() setting {
	in := setting{contested: p.contested, tested: p.tested}
	switch {
	case p.marked, p.fork != nil && p.fork.kind != selection:
		in.follower = aTest
	case p.call != nil, p.fork != nil:
		in.follower = undecided
	}
	return in
}

// guardsItsCall reports whether the path is [guard] Method()().
func (p *path) guardsItsCall() bool {
	return p.call != nil && len(p.steps) == 0 && is[*syntax.Guard](p.run.list[p.from])
}

func (p *path) label(f *rewrite.File, of forkKind) label {
	var guard syntax.Expr
	if p.guardsItsCall() {
		guard = p.run.list[p.from].(*syntax.Guard).Test
	} else if p.run != nil && p.run.enclosed != nil {
		guard = p.run.enclosed.Test
	}
	l := labelOf(f, guard, p.steps, p.setting())
	l.exit = p.exit
	switch {
	case of == chance:
		l.probability, l.trigger, l.action = flat(f, p.test), nil, slices.Concat(l.trigger, l.action)
	case of == composite && p.exit == completion:
		l.trigger, l.action = nil, slices.Concat(l.trigger, l.action)
	case p.tested && p.test == nil:
		l.guard = otherwise
	case p.tested:
		l.guard = flat(f, p.test)
	}
	return l
}

// isJump reports whether the path is a call and no more.
func (p *path) isJump() bool { return p.call != nil && len(p.steps) == 0 && !p.guardsItsCall() }

// A reader reads one method, and notes if part of it fits no shape.
type reader struct{ shapeless bool }

func readState(f *rewrite.File, class string, m *syntax.ProcessMethod) *state {
	s := &state{class: class, file: f, method: m}
	if len(m.Outputs) > 0 {
		return s
	}
	if s.final = is[*syntax.Skip](m.Body); s.final {
		return s
	}
	var r reader
	if s.fork = r.body(runOf(m.Body)); r.shapeless || slices.ContainsFunc(s.entry(), isActivity) {
		s.fork = nil
	}
	return s
}

// isActivity reports whether a statement has states of its own, which a label would hide.
func isActivity(s syntax.Stmt) bool {
	return (is[*syntax.WhileStmt](s) || is[*syntax.Par](s)) && waits(s)
}

func (r *reader) body(in *run) *fork {
	last := len(in.list) - 1
	if isForever(in.list[last]) {
		return &fork{kind: selection, run: in, from: last, to: last + 1}
	}
	for i, s := range in.list {
		if f := r.composite(in, i); f != nil {
			return f
		}
		if is[*syntax.Sel](s) || odds(s) != nil && leadingExpressions(in.list) == i {
			return r.fork(in, i)
		}
	}
	from := entryLength(in.list)
	return &fork{kind: single, run: in, from: from, to: len(in.list), arms: []*path{r.path(&path{run: in, from: from}, true)}}
}

func leadingExpressions(list []syntax.Stmt) (n int) {
	for n < len(list) && is[*syntax.ExprStmt](list[n]) {
		n++
	}
	return n
}

// entryLength says how much of a body without a sel is the entry action: the expressions before a trigger.
func entryLength(list []syntax.Stmt) int {
	if n := leadingExpressions(list); n < len(list) && isTrigger(list[n]) {
		return n
	}
	return 0
}

// path reads the rest of a run. Unless it is the last thing to do, all of it is steps.
func (r *reader) path(p *path, isLast bool) *path {
	list := p.run.list[p.from:]
	p.steps = list
	for i, s := range list {
		if !isLast {
			break
		}
		atEnd := i == len(list)-1
		if g, ok := s.(*syntax.Guard); ok && len(list) == 1 && !p.tested && is[*syntax.ProcessCall](g.Body) {
			s = g.Body
		}
		leads := atEnd && len(tailCalls(s)) > 0
		switch {
		case leads && is[*syntax.ProcessCall](s):
			p.steps, p.call = list[:i], s.(*syntax.ProcessCall)
		case is[*syntax.Sel](s), odds(s) != nil, leads && (is[*syntax.IfStmt](s) || is[*syntax.SwitchStmt](s)):
			p.steps, p.fork, isLast = list[:i], r.fork(p.run, p.from+i), false
		case leads:
			r.shapeless = true
		}
	}
	r.shapeless = r.shapeless || slices.ContainsFunc(p.steps, isActivity)
	return p
}

// contender reads a branch of a sel.
func contender(s syntax.Stmt) *path {
	in := runOf(s)
	if g, ok := in.list[0].(*syntax.Guard); ok && len(in.list) == 1 {
		if inner := runOf(g.Body); len(inner.list) > 1 && (isMessage(inner.list[0]) || isImmediate(inner.list[0])) {
			in.list, in.enclosed = inner.list, g
		}
	}
	return &path{run: in, contested: true}
}

func (r *reader) fork(in *run, at int) *fork {
	f := &fork{run: in, from: at, to: at + 1}
	if f.to < len(in.list) {
		f.rest = r.path(&path{run: in, from: f.to}, true)
	}
	add := func(p *path) {
		if p.next = f.rest; p.run != nil {
			r.path(p, f.rest == nil)
		}
		f.arms = append(f.arms, p)
	}
	arm := func(test syntax.Expr, body syntax.Stmt) {
		p := &path{tested: true, test: test}
		if body != nil {
			p.run = runOf(body)
		}
		add(p)
	}
	switch s := in.list[at].(type) {
	case *syntax.Sel:
		f.kind = selection
		for _, branch := range s.Branches {
			add(contender(branch))
		}
	case *syntax.IfStmt:
		f.kind = choice
		for arm(s.Test, s.Then); is[*syntax.IfStmt](s.Else) && len(tailCalls(s.Else)) > 0; arm(s.Test, s.Then) {
			s = s.Else.(*syntax.IfStmt)
		}
		arm(nil, s.Else)
	case *syntax.SwitchStmt:
		if probabilities := odds(s); probabilities != nil {
			f.kind = chance
			for i, c := range s.Cases {
				arm(probabilities[i], c.Body)
			}
			break
		}
		f.kind, f.subject = cases, s.Subject
		for _, c := range s.Cases {
			arm(c.Value, c.Body)
		}
		arm(nil, s.Default)
	}
	return f
}

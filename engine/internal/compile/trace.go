package compile

import (
	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// Traced holds twins of a program's code, which tell the machine's [vm.Tracer] where they are.
// A twin has the same sites, slots and effects as its original, so a run can change over at any call.
type Traced struct {
	Methods map[*vm.Method]*vm.Method
	Instrs  map[*Instr]*Instr // of actions and braces; a twin leads back into the original graph
	Points  []Point

	statements []*Instr // the originals
	scopes     []*scope // of each of those
}

// A Point is an expression before which a run can rest: one of a sequence, or the body of a method, an arm or a loop.
type Point struct {
	Place   syntax.Place
	Library bool
	leads   bool // it is not reached by way of an earlier point or statement on its line
	scope   *scope
}

// Traced compiles the twins when they are first needed.
func (p *Program) Traced() *Traced { return p.traced() }

// trace compiles a model again. Both passes go in the same order, so their methods and statements pair up.
func (p *Program) trace(set *load.Set, model *check.Model) *Traced {
	t := &Traced{Methods: make(map[*vm.Method]*vm.Method), Instrs: make(map[*Instr]*Instr), statements: p.Statements}
	c := newCompiler(p.Shortcuts&^(InlineAccessors|FuseCalls), set, model)
	c.twins = t
	c.compile()
	for signature, selector := range p.Selectors {
		for i, method := range selector.Methods {
			if method != nil && !method.Native {
				t.Methods[method] = c.Selectors[signature].Methods[i]
			}
		}
	}
	for i, in := range p.Statements {
		if code := c.Statements[i].Code; code != nil && in.Op != Delay { // a delay stays at its instruction
			twin := *in
			twin.Code, t.Instrs[in] = code, &twin
		}
	}
	return t
}

func (s *scope) noteStatement(in *Instr) {
	if s.Statements = append(s.Statements, in); s.twins != nil {
		s.twins.scopes, s.line = append(s.twins.scopes, s), s.lineOf(in.Stmt)
	}
}

// point is operand for an expression before which a run can rest.
func (s *scope) point(x syntax.Expr) vm.Operand {
	if _, isSequence := bare(x).(*syntax.Sequence); s.twins == nil || bare(x) == nil || isSequence {
		return s.operand(x)
	}
	outer := s.line
	s.line = s.lineOf(x)
	point := s.addPoint(x, s.line != outer)
	value := s.operand(x)
	s.line = outer
	return vm.Computed(func(f *vm.Frame) vm.Value {
		reach(f, point)
		return value.Get(f)
	})
}

// inner compiles the expression of a statement, which is a point of its own only if it starts on another line.
func (s *scope) inner(x syntax.Expr) vm.Expr {
	if s.lineOf(x) == s.line {
		return s.expr(x)
	}
	return s.point(x).Expr()
}

// points compiles the expressions of a sequence.
func (s *scope) points(list []syntax.Expr) []vm.Operand {
	outer, operands := s.line, make([]vm.Operand, len(list))
	for i, x := range list {
		operands[i] = s.point(x)
		s.line = s.lineOf(x)
	}
	s.line = outer
	return operands
}

// loopBody compiles the body of a loop, whose twin comes by the loop's line again before each further test.
func (s *scope) loopBody(x *syntax.WhileExpr) vm.Expr {
	body := s.point(x.Body).Expr()
	if s.twins == nil {
		return body
	}
	point := s.addPoint(x.Test, true)
	return func(f *vm.Frame) vm.Value {
		body(f)
		reach(f, point)
		return vm.Value{}
	}
}

// methodBody compiles the body of a data method.
func (s *scope) methodBody(x syntax.Expr) vm.Expr {
	body := s.point(x).Expr()
	if s.twins == nil {
		return body
	}
	return func(f *vm.Frame) vm.Value {
		v := body(f)
		if t := f.Tracer(); t != nil {
			t.Return()
		}
		return v
	}
}

func reach(f *vm.Frame, point int) {
	if t := f.Tracer(); t != nil {
		t.Reach(point)
	}
}

func (s *scope) addPoint(x syntax.Expr, leads bool) int {
	s.twins.Points = append(s.twins.Points, Point{s.source.At(x.Extent()), s.library[s.source], leads, s})
	return len(s.twins.Points) - 1
}

// lineOf returns the line on which a node starts. Only twins need it.
func (s *scope) lineOf(n syntax.Node) (line int) {
	if s.twins != nil {
		line, _ = s.source.At(n.Extent()).Position()
	}
	return line
}

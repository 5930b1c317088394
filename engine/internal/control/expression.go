package control

import (
	"strings"

	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/vm"
)

// An expression is that of a breakpoint.
type expression struct {
	peek.Expr
	reads processes  // whose steps may change it
	home  peek.Scope // the variables of the breakpoint's instance in the present state, once they are needed
}

// prepare reads the expression of a breakpoint, if it has one. Sees, which may be nil, knows the names where it stands.
func (c *Controller) prepare(b *breakpoint, sees func(name string) bool) error {
	if strings.TrimSpace(b.Expression) == "" {
		return nil
	}
	x, err := peek.Parse(b.Expression)
	if err != nil {
		return err
	}
	b.expression = &expression{Expr: x, reads: processes{}}
	for _, name := range x.Names() {
		if first, _, _ := strings.Cut(name, "."); sees != nil && sees(first) {
			continue
		}
		holder, err := c.look.HolderOf(b.Process, name)
		if err != nil {
			return err
		}
		if holder >= 0 {
			b.expression.reads = append(b.expression.reads, span{holder, holder + 1})
		}
	}
	return nil
}

// sight evaluates the expression of a breakpoint. It looks for a name in the given scopes, or else in the breakpoint's instance.
func (c *Controller) sight(b *breakpoint, scopes ...peek.Scope) (s sighting) {
	if len(scopes) == 0 {
		if b.expression.home == nil {
			b.expression.home = c.look.LastingScope(b.Process, b.expression.Names())
		}
		s.value, s.err = c.look.Glance(b.expression.Expr, b.expression.home)
		return s
	}
	s.value, s.err = c.look.Glance(b.expression.Expr, func(name string) (vm.Value, bool) {
		for _, scope := range scopes {
			if v, ok := scope(name); ok {
				return v, true
			}
		}
		return vm.Value{}, false
	})
	return s
}

package check

import "sojourn/engine/syntax"

// indicesOf returns the indices of a multiple as variables.
func indicesOf(m syntax.Multiple) []syntax.Variable {
	indices := make([]syntax.Variable, len(m.Ranges))
	for i, r := range m.Ranges {
		indices[i] = syntax.Variable{Name: r.Name, Type: syntax.Ident{Span: r.Name.Span, Name: "Integer"}}
	}
	return indices
}

// withIndices checks the counts of a multiple, which see only the cluster's parameters, and then runs check with the indices in sight.
func (c *checker) withIndices(m syntax.Multiple, check func()) {
	for _, r := range m.Ranges {
		(&body{checker: c}).method(r.Count)
	}
	mark := c.scope.mark()
	c.declareVariables(indicesOf(m), 0, 0)
	check()
	c.scope.leave(mark)
}

// checkIndices checks the indices of an end that exists, and reports whether the end has none.
func (c *checker) checkIndices(cluster *ClusterClass, end syntax.End) (isPlain bool) {
	if len(end.Indices) == 0 {
		return true
	}
	for _, index := range end.Indices {
		(&body{checker: c}).method(index)
	}
	switch in := cluster.Instances[cluster.instanceIndex[end.Instance.Name]]; len(in.Ranges) {
	case len(end.Indices):
	case 0:
		c.errorf(end, "%s is a single instance, so it takes no index", in.Name.Name)
	default:
		c.errorf(end, "%s needs as many indices as its declaration has: %s%s", in.Name.Name, in.Name.Name, c.source.Slice(in.RangesSpan))
	}
	return false
}

// lintMultiple checks that counts and indices are Integers, and runs lint with the indices in sight.
func (l *linter) lintMultiple(m syntax.Multiple, ends []syntax.End, lint func()) {
	c, integer := code{linter: l}, l.typeNamed(syntax.Ident{Name: "Integer"})
	for _, r := range m.Ranges {
		l.expect(r.Count, c.infer(r.Count, used), integer, "the count of ", r.Name.Name)
	}
	mark := l.scope.mark()
	l.scope.pushAll(indicesOf(m))
	for _, end := range ends {
		for _, index := range end.Indices {
			l.expect(index, c.infer(index, used), integer, "an index of ", end.Instance.Name)
		}
	}
	c.finish()
	lint()
	l.scope.leave(mark)
}

package check

import (
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// IndicesOf returns the indices of a multiple as variables.
func IndicesOf(m syntax.Multiple) []syntax.Variable {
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
	c.declareVariables(IndicesOf(m), 0, 0)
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

// checkCopyNames keeps Stage_2 free beside Stage[i : N]. It is the name of a copy in an export, and names its random streams.
func (c *checker) checkCopyNames(cluster *ClusterClass) {
	for _, in := range cluster.Instances {
		for name := in.Name.Name; ; {
			stem, numbered := strings.CutSuffix(strings.TrimRight(name, "0123456789"), "_")
			if !numbered || len(stem)+1 == len(name) {
				break
			}
			if i, ok := cluster.instanceIndex[stem]; ok && len(cluster.Instances[i].Ranges) > 0 {
				c.errorf(in.Name, "the name %s is kept for the copies of %s: choose another", in.Name.Name, stem)
				break
			}
			name = stem
		}
	}
}

// noteMultiples sets HasMultiples, which the clusters within have already.
func (c *ClusterClass) noteMultiples() {
	c.HasMultiples = slices.ContainsFunc(c.Decl.Channels, func(channel *syntax.Channel) bool { return len(channel.Ranges) > 0 }) ||
		slices.ContainsFunc(c.Instances, func(in *Instance) bool { return len(in.Ranges) > 0 || in.Cluster != nil && in.Cluster.HasMultiples })
}

// lintMultiple checks that counts and indices are Integers, and runs lint with the indices in sight.
func (l *linter) lintMultiple(m syntax.Multiple, ends []syntax.End, lint func()) {
	c, integer := code{linter: l}, l.typeNamed(syntax.Ident{Name: "Integer"})
	for _, r := range m.Ranges {
		l.expect(r.Count, c.infer(r.Count, used), integer, "the count of ", r.Name.Name)
	}
	mark := l.scope.mark()
	l.scope.pushAll(IndicesOf(m))
	for _, end := range ends {
		for _, index := range end.Indices {
			l.expect(index, c.infer(index, used), integer, "an index of ", end.Instance.Name)
		}
	}
	c.finish()
	lint()
	l.scope.leave(mark)
}

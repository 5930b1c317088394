package sequence

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A step is an instance within a cluster. Without an index, a multiple stands for all its copies.
type step struct{ name, index string }

// A path leads from the system to an instance. The empty one is the system.
type path []step

var stepForm = regexp.MustCompile(`^(\w+)\s*(?:\[\s*([1-9]\d*(?:\s*,\s*[1-9]\d*)*)\s*\])?$`)

func parsePath(text string) (p path, err error) {
	for part := range strings.SplitSeq(text, ".") {
		found := stepForm.FindStringSubmatch(strings.TrimSpace(part))
		if found == nil || !syntax.IsName(found[1]) {
			return nil, fmt.Errorf("%q is no name for an instance: write it like Server, Router.Input or Stage[2]", strings.TrimSpace(text))
		}
		p = append(p, step{found[1], strings.Join(strings.Fields(found[2]), "")})
	}
	return p, nil
}

func (s step) String() string {
	if s.index == "" {
		return s.name
	}
	return s.name + "[" + s.index + "]"
}

func (s step) overlaps(t step) bool {
	return s.name == t.name && (s.index == t.index || s.index == "" || t.index == "")
}

func (p path) String() string {
	texts := make([]string, len(p))
	for i, s := range p {
		texts[i] = s.String()
	}
	return strings.Join(texts, ".")
}

func (p path) last() step           { return p[len(p)-1] }
func (p path) parent() path         { return p[:len(p)-1] }
func (p path) child(s step) path    { return append(slices.Clip(p), s) }
func (p path) overlaps(q path) bool { return slices.EqualFunc(p, q, step.overlaps) }

// holds reports whether q is p or lies inside it.
func (p path) holds(q path) bool { return len(q) >= len(p) && p.overlaps(q[:len(p)]) }

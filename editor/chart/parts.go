package chart

import (
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/debug"
)

// A part is a process, or what can be folded: a cluster, or all the copies of a multiple.
type part struct {
	path, class string
	parent      *part
	children    []*part
	depth       int // 0 for the parts of the system
	copy        int // the number in its brackets

	folded, hidden bool
	lane           int // the lifeline that stands for it, or noLane
	first, last    int // the lifelines inside it
}

const noLane = -1

// name is the last piece of its path.
func (p *part) name() string { return p.path[strings.LastIndexByte(p.path, '.')+1:] }

func (p *part) holds(other *part) bool {
	for other != nil && other != p {
		other = other.parent
	}
	return other != nil
}

// A hierarchy is the parts of a system, in the order of their declaration.
type hierarchy struct {
	root   *part
	byPath map[string]*part
	grown  bool // since the lifelines were last placed
}

func newHierarchy() hierarchy {
	root := &part{depth: -1}
	return hierarchy{root: root, byPath: map[string]*part{"": root}}
}

func (h *hierarchy) declare(instances []debug.Instance) {
	for _, instance := range instances {
		h.part(instance.Path).class = instance.Class
	}
}

// part finds a part, or adds it with all that it lies in.
func (h *hierarchy) part(path string) *part {
	if p := h.byPath[path]; p != nil {
		return p
	}
	cut := max(strings.LastIndexAny(path, ".["), 0)
	parent := h.part(path[:cut])
	p := &part{path: path, parent: parent, depth: parent.depth + 1, lane: noLane}
	at := len(parent.children)
	if path[cut] == '[' {
		p.class = parent.class
		p.copy, _ = strconv.Atoi(strings.Trim(path[cut:], "[]")) // without a number it comes first
		at, _ = slices.BinarySearchFunc(parent.children, p, func(a, b *part) int { return a.copy - b.copy })
	}
	parent.children = slices.Insert(parent.children, at, p)
	h.byPath[path], h.grown = p, true
	return p
}

// foldFrom folds all that lies at a depth or deeper, and unfolds the rest. It returns how many lifelines that makes.
func (h *hierarchy) foldFrom(depth int) (lifelines int) {
	for _, p := range h.byPath {
		p.folded = p.depth >= depth
		if p.depth == depth || p.depth < depth && len(p.children) == 0 {
			lifelines++
		}
	}
	return lifelines
}

// foldToFit unfolds level by level while the lifelines are few, and until there are two.
func (h *hierarchy) foldToFit(most int) {
	deepest := 0
	for _, p := range h.byPath {
		deepest = max(deepest, p.depth)
	}
	depth := 0
	for depth <= deepest && (h.foldFrom(depth) < 2 || h.foldFrom(depth+1) <= most) {
		depth++
	}
	h.foldFrom(depth)
}

// place gives each part its lifeline. It returns the parts that have one of their own, and the open ones around them.
func (h *hierarchy) place() (lanes, open []*part) {
	var visit func(p *part, hidden bool, lane int)
	visit = func(p *part, hidden bool, lane int) {
		hidden, p.first = hidden || p.hidden, len(lanes)
		if !hidden && lane == noLane && p != h.root && (p.folded || len(p.children) == 0) {
			lane, lanes = len(lanes), append(lanes, p)
		}
		if p.lane = lane; hidden {
			p.lane = noLane
		}
		for _, child := range p.children {
			visit(child, hidden, lane)
		}
		if p.last = len(lanes) - 1; lane == noLane && p != h.root && p.last >= p.first {
			open = append(open, p)
		}
	}
	visit(h.root, false, noLane)
	h.grown = false
	return lanes, open
}

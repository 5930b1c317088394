package desktop

import (
	"slices"
	"strings"

	"sojourn/engine"
)

// A locator finds the instance in a run that a diagram of a class stands for.
// Where it has a choice, it takes the way to the process in focus, or else the first.
type locator struct {
	model *engine.Model
	focus string
}

// A site is a cluster in a run.
type site struct {
	path    string
	cluster *engine.Cluster
}

// enter returns a part of a site, and one copy if that is a multiple. The part of a process has no cluster.
func (l locator) enter(s site, index int) site {
	in := s.cluster.Instances[index]
	path := strings.TrimPrefix(s.path+"."+in.Name, ".")
	if in.Copies == "" {
		return site{path, in.Inside}
	}
	if rest, ok := strings.CutPrefix(l.focus, path+"["); ok {
		indices, _, _ := strings.Cut(rest, "]")
		return site{path + "[" + indices + "]", in.Inside}
	}
	return site{path + "[1" + strings.Repeat(",1", len(s.cluster.Decl.Instances[index].Ranges)-1) + "]", in.Inside}
}

func (l locator) part(s site, name string) (site, bool) {
	if s.cluster != nil {
		if i := slices.IndexFunc(s.cluster.Instances, func(in engine.Instance) bool { return in.Name == name }); i >= 0 {
			return l.enter(s, i), true
		}
	}
	return site{}, false
}

// follow returns the cluster that a breadcrumb names.
func (l locator) follow(class string, instances []string) (s site, ok bool) {
	if s, ok = (site{cluster: l.model.System()}), l.model.System() != nil; class != "" {
		s, ok = l.instanceOf(class)
	}
	for _, name := range instances {
		s, ok = l.part(s, name)
	}
	return s, ok
}

// instanceOf returns an instance of a class, or of one that extends it.
func (l locator) instanceOf(class string) (site, bool) {
	system := site{cluster: l.model.System()}
	at := system
	for step := range strings.SplitSeq(l.focus, ".") {
		name, _, _ := strings.Cut(step, "[")
		next, ok := l.part(at, name)
		if !ok {
			break
		}
		if slices.ContainsFunc(at.cluster.Instances, func(in engine.Instance) bool { return in.Name == name && l.extends(in.Class, class) }) {
			return next, true
		}
		at = next
	}
	if s, ok := l.search(system, func(c string) bool { return c == class }, map[*engine.Cluster]bool{}); ok {
		return s, true
	}
	return l.search(system, func(c string) bool { return l.extends(c, class) }, map[*engine.Cluster]bool{})
}

func (l locator) search(s site, fits func(class string) bool, seen map[*engine.Cluster]bool) (site, bool) {
	if s.cluster == nil || seen[s.cluster] {
		return site{}, false
	}
	seen[s.cluster] = true
	for i, in := range s.cluster.Instances {
		if fits(in.Class) {
			return l.enter(s, i), true
		}
		if found, ok := l.search(l.enter(s, i), fits, seen); ok {
			return found, true
		}
	}
	return site{}, false
}

// extends is for a model that runs, in which no class is its own ancestor.
func (l locator) extends(class, ancestor string) bool {
	for class != ancestor {
		c := l.model.Class(class)
		if c == nil || c.Process == nil {
			return false
		}
		class = c.Process.Super.Name
	}
	return true
}

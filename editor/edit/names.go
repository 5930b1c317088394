package edit

import (
	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

// freeNames maps each of some names to itself, or if that is taken to one that neither is taken nor is another of them.
func freeNames(names []string, taken func(string) bool) map[string]string {
	free, used := make(map[string]string, len(names)), make(map[string]bool, len(names))
	for _, name := range names {
		used[name] = true
	}
	for _, name := range names {
		if free[name] = name; taken(name) {
			free[name] = draft.Unique(name, func(n string) bool { return used[n] || taken(n) })
			used[free[name]] = true
		}
	}
	return free
}

func instanceNames(c *syntax.ClusterClass) []string {
	names := make([]string, len(c.Instances))
	for i, in := range c.Instances {
		names[i] = in.Name.Name
	}
	return names
}

package drawn

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/kind"
)

// Names says where the names of one sort of thing stand in the file, by the patterns of [tomledit.File.Match].
type Names struct {
	What     string // such as "state"
	Prefix   string // of the IDs of their nodes
	Declared string // "" if using a name is all that it takes
	Used     []string
	// Where limits the names to the entries that pass, as an agent's states are its own. It may be nil.
	Where func(Entry) bool
	// Check says why a text cannot be such a name. If it is nil, the rule for all names applies.
	Check func(name string) error
}

// Apart returns the names with a check that keeps them from those of another sort, whose results are named alike.
func (d *Diagram) Apart(names, other Names) Names {
	names.Check = func(name string) error {
		if slices.Contains(d.Declared(other), name) {
			return fmt.Errorf("a %s is already named %s, and their results would have the same names", other.What, name)
		}
		return d.Read(tomledit.String(name), func(f kind.Field) { f.Name() })
	}
	return names
}

// ID returns that of the node with a name.
func (n Names) ID(name string) diagram.ID { return diagram.ID(n.Prefix + name) }

// places returns where the patterns match in a diagram's file.
func (n Names) places(d *Diagram, patterns ...string) []tomledit.Path {
	return slices.DeleteFunc(d.file.Match(patterns...), func(p tomledit.Path) bool {
		return n.Where != nil && !n.Where(Entry{d, p[:min(len(p)-1, 2)]})
	})
}

func (n Names) all(d *Diagram) []tomledit.Path {
	return n.places(d, append([]string{n.Declared}, n.Used...)...)
}

// Declared returns the names of a sort, in the order of the file. The caller must not change them.
func (d *Diagram) Declared(n Names) []string {
	key := n.Declared + " " + strings.Join(n.Used, " ")
	if names, ok := d.declared[key]; ok && n.Where == nil {
		return names
	}
	patterns := []string{n.Declared}
	if n.Declared == "" {
		patterns = n.Used
	}
	var names []string
	seen := map[string]bool{"": true}
	for _, p := range n.places(d, patterns...) {
		if name := d.file.Scalar(p); !seen[name] {
			seen[name], names = true, append(names, name)
		}
	}
	if names = slices.Clip(names); n.Where == nil {
		d.declared[key] = names
	}
	return names
}

// taken includes names that are only referred to, which a new thing must not capture by chance.
func (n Names) taken(d *Diagram) map[string]bool {
	taken := map[string]bool{}
	for _, p := range n.all(d) {
		taken[d.file.Scalar(p)] = true
	}
	return taken
}

// Fresh returns the first of stem1, stem2 and so on that is free.
func (d *Diagram) Fresh(n Names, stem string) string { return fresh(n.taken(d), stem) }

func fresh(taken map[string]bool, stem string) string {
	for i := 1; ; i++ {
		if name := stem + strconv.Itoa(i); !taken[name] {
			return name
		}
	}
}

// Name returns the field of the entry's name. Changing it changes all that refers to it.
func (e Entry) Name(label, key string, n Names) diagram.Field {
	old := e.Text(key)
	return e.field(label, old, func(c *Change, name string) {
		twins := slices.DeleteFunc(n.places(e.d, n.Declared), func(p tomledit.Path) bool { return e.d.file.Scalar(p) != old })
		if old != "" && len(twins) <= 1 {
			c.Rename(n, old, name)
		} else if c.admits(n, name) { // what refers to a name that is there twice stays with the other
			c.Set(e.to(key), tomledit.String(name))
		}
	})
}

// Name is [Entry.Name] for a node that has no entry of its own.
func (d *Diagram) Name(label, old string, n Names) diagram.Field {
	return d.field(n.ID(old), nil, label, old, func(c *Change, name string) { c.Rename(n, old, name) })
}

// Rename changes a name wherever it stands, or fails if the new one cannot be had.
func (c *Change) Rename(n Names, old, name string) {
	if c.admits(n, name) {
		c.File.Rename(n.all(c.d), old, name)
		c.renamed[n.ID(old)] = n.ID(name)
	}
}

func (c *Change) admits(n Names, name string) bool {
	check, what := n.Check, cmp.Or(n.What, "element")
	if check == nil {
		check = checkName
	}
	switch {
	case name == "":
		c.Fail(fmt.Errorf("the %s needs a name", what))
	case slices.Contains(c.d.Declared(n), name):
		c.Fail(fmt.Errorf("another %s is already named %s", what, name))
	default:
		c.Fail(check(name))
	}
	return c.Err() == nil
}

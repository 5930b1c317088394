package inspector

import (
	"regexp"
	"strings"

	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

var indices = regexp.MustCompile(`\[[^\]]*\]`)

// Bare returns a path without the indices of copies, as the diagrams know it.
func Bare(path string) string { return indices.ReplaceAllString(path, "") }

// Beside gives a bare path the indices of another, as far as the two go together.
// So from Stage[3].Buffer, the Stage.Server that is selected next is that of the same stage.
func Beside(other, bare string) string {
	names, others := strings.Split(bare, "."), strings.Split(other, ".")
	for i := 0; i < min(len(names), len(others)) && Bare(others[i]) == names[i]; i++ {
		names[i] = others[i]
	}
	return strings.Join(names, ".")
}

// firstCopies takes the first copy of each multiple that a path leads through without naming one.
func firstCopies(run *engine.Run, path string) string {
	found := ""
	for name := range strings.SplitSeq(path, ".") {
		if _, ok := run.Instance(joined(".", found, name)); !ok {
			if parts, _ := run.Variables(debug.InstanceRef(found), 0, 1); len(parts) > 0 && Bare(string(parts[0].Ref)) == Bare(found) {
				found = string(parts[0].Ref)
			}
		}
		found = joined(".", found, name)
	}
	return found
}

// expressionOf returns how to write a variable of a row, or "" if no name leads to it.
func expressionOf(parent row, v debug.Variable) string {
	switch {
	case !syntax.IsName(v.Name):
		return ""
	case !parent.isValue() && parent.instance != "":
		return v.Name
	case dottedName.MatchString(parent.expression):
		return parent.expression + "." + v.Name
	}
	return ""
}

var dottedName = regexp.MustCompile(`^[\pL_][\pL\d_.\[\],]*$`)

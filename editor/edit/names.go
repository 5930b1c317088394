package edit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/syntax"
)

func checkName(name string) error {
	switch {
	case name == "":
		return errors.New("a name cannot be empty")
	case syntax.IsReserved(name):
		return fmt.Errorf("'%s' is a reserved word of POOSL, so it cannot be a name", name)
	case !syntax.IsName(name):
		return fmt.Errorf("%q is not a name: a name is a letter from A to Z, then such letters, digits and _", name)
	}
	return nil
}

// unique returns a name if it is free, and else the first free one after it: Server, Server2, Server3.
func unique(name string, taken func(string) bool) string {
	for taken(name) {
		name = successor(name)
	}
	return name
}

func successor(name string) string {
	stem := strings.TrimRight(name, "0123456789")
	digits := name[len(stem):]
	n, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		return name + "2"
	}
	return fmt.Sprintf("%s%0*d", stem, len(digits), n+1)
}

// freeNames maps each of some names to itself, or if that is taken to one that neither is taken nor is another of them.
func freeNames(names []string, taken func(string) bool) map[string]string {
	free, used := make(map[string]string, len(names)), make(map[string]bool, len(names))
	for _, name := range names {
		used[name] = true
	}
	for _, name := range names {
		if free[name] = name; taken(name) {
			free[name] = unique(name, func(n string) bool { return used[n] || taken(n) })
			used[free[name]] = true
		}
	}
	return free
}

func indexOfName(names []syntax.Ident, name string) int {
	return slices.IndexFunc(names, func(n syntax.Ident) bool { return n.Name == name })
}

func indexOfVariable(variables []syntax.Variable, name string) int {
	return slices.IndexFunc(variables, func(v syntax.Variable) bool { return v.Name.Name == name })
}

func indexOfArgument(in *syntax.Instance, name string) int {
	return slices.IndexFunc(in.Arguments, func(a syntax.Argument) bool { return a.Name.Name == name })
}

func hasIndex(m syntax.Multiple, name string) bool {
	return slices.ContainsFunc(m.Ranges, func(r syntax.Range) bool { return r.Name.Name == name })
}

func instanceNames(c *syntax.ClusterClass) []string {
	names := make([]string, len(c.Instances))
	for i, in := range c.Instances {
		names[i] = in.Name.Name
	}
	return names
}

// indexes returns those of the items of a list that pass a test.
func indexes[T any](list []T, test func(T) bool) (found []int) {
	for i, item := range list {
		if test(item) {
			found = append(found, i)
		}
	}
	return found
}

package draft

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/syntax"
)

// CheckName says why a text cannot be a name.
func CheckName(name string) error {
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

// Unique returns a name if it is free, and else the first free one after it: Server, Server2, Server3.
func Unique(name string, taken func(string) bool) string {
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

// IndexOfName returns where a name is in a list, or -1.
func IndexOfName(names []syntax.Ident, name string) int {
	return slices.IndexFunc(names, func(n syntax.Ident) bool { return n.Name == name })
}

// IndexOfVariable returns where a variable is in a list, or -1.
func IndexOfVariable(variables []syntax.Variable, name string) int {
	return slices.IndexFunc(variables, func(v syntax.Variable) bool { return v.Name.Name == name })
}

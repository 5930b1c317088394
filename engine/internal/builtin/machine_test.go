package builtin_test

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/vm"
)

const userClasses = `
data class Pair extends Object variables Left, Right : Object methods
data class Word extends String variables Note : Object methods
data class Row extends Array variables Note : Object methods`

// A machine calls methods by name, as a model would.
type machine struct{ *vm.Machine }

// newMachine also fixes rapid's seed, unless one was asked for.
func newMachine(t testing.TB) machine {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "classes.poosl")
	if err := os.WriteFile(path, []byte(userClasses), 0o600); err != nil {
		t.Fatal(err)
	}
	set, err := load.Load(path, load.Options{})
	if err != nil {
		t.Fatal(err)
	}
	classes, problems := check.Check(set)
	if len(set.Problems)+len(problems) > 0 {
		t.Fatal(set.Problems, problems)
	}
	return machine{&vm.Machine{Program: compile.Compile(set, classes).Program}}
}

func (m machine) create(class string) vm.Value { return m.New(m.Named[class]) }

func (m machine) selector(name string, arity int) *vm.Selector {
	return m.Selectors[vm.Signature{Name: name, Arity: arity}]
}

func (m machine) call(self vm.Value, name string, arguments ...vm.Value) vm.Value {
	return m.Send(m.selector(name, len(arguments)), self, arguments...)
}

func (m machine) elements(collection vm.Value) []vm.Value {
	return m.call(collection, "toArray").Payload().Parts()
}

func integer(i int) vm.Value { return vm.Int(int64(i)) }

package builtin

import (
	"io/fs"
	"testing"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
	"sojourn/library"
)

func TestNativeDeclarationsMatchTheTables(t *testing.T) {
	type method struct {
		class string
		vm.Signature
	}
	undeclared := make(map[method]bool)
	for name, c := range classes {
		for signature := range c.methods {
			undeclared[method{name, signature}] = true
		}
	}
	names, err := fs.Glob(library.Libraries(), "*.poosl")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		text, err := fs.ReadFile(library.Libraries(), name)
		file, problems := syntax.Parse(syntax.NewSource(name, string(text)))
		if err != nil || len(problems) > 0 {
			t.Fatal(err, problems)
		}
		for _, class := range file.Data {
			for _, declared := range class.Methods {
				key := method{class.Name.Name, vm.Signature{Name: declared.Name.Name, Arity: len(declared.Parameters)}}
				if declared.Native != undeclared[key] {
					t.Errorf("%s: %v is declared native: %v, but is in a table: %v", name, key, declared.Native, undeclared[key])
				}
				delete(undeclared, key)
			}
		}
	}
	for key := range undeclared {
		t.Errorf("%v is in a table, but no library declares it", key)
	}
}

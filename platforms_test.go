//go:build platforms

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// A listed is a package as go list describes it. It is also the importer of what it needs.
type listed struct {
	ImportPath, Dir   string
	GoFiles, CgoFiles []string
	ImportMap         map[string]string
	Module            struct{ Main bool }
	checked           map[string]*types.Package
}

func (p listed) Import(path string) (*types.Package, error) {
	if vendored, ok := p.ImportMap[path]; ok {
		path = vendored
	}
	if found, ok := p.checked[path]; ok {
		return found, nil
	}
	return nil, fmt.Errorf("go list has no %s", path)
}

// Compiling for another system takes minutes. Checking our types against the declarations of the rest takes seconds,
// and finds what usually breaks there: a call that only Linux has.
func TestTypesHoldOnOtherSystems(t *testing.T) {
	positions, parsed := token.NewFileSet(), map[string]*ast.File{}
	for _, system := range []string{"windows", "darwin"} {
		list := exec.Command("go", "list", "-pgo=off", "-buildvcs=false", "-deps", "-json=ImportPath,Dir,GoFiles,CgoFiles,ImportMap,Module", ".")
		list.Env, list.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH=amd64", "CGO_ENABLED=1"), os.Stderr
		out, err := list.Output()
		if err != nil {
			t.Fatal(err)
		}
		checked := map[string]*types.Package{}
		for packages := json.NewDecoder(bytes.NewReader(out)); packages.More(); {
			p := listed{checked: checked}
			if err := packages.Decode(&p); err != nil {
				t.Fatal(err)
			}
			var files []*ast.File
			for _, name := range slices.Concat(p.GoFiles, p.CgoFiles) {
				path := filepath.Join(p.Dir, name)
				if parsed[path] == nil {
					if parsed[path], err = parser.ParseFile(positions, path, nil, parser.SkipObjectResolution); err != nil {
						t.Fatal(err)
					}
				}
				files = append(files, parsed[path])
			}
			config := types.Config{Importer: p, FakeImportC: true, IgnoreFuncBodies: !p.Module.Main, Error: func(err error) {
				if p.Module.Main {
					t.Errorf("on %s: %v", system, err)
				}
			}}
			checked[p.ImportPath], _ = config.Check(p.ImportPath, positions, files, nil)
			checked["unsafe"] = types.Unsafe
		}
		if main := checked["sojourn"]; main == nil || main.Scope().Lookup("leaveConsole") == nil {
			t.Errorf("on %s the window was not checked", system)
		}
	}
}

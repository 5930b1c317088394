// Package library holds what ships inside the program: the POOSL libraries and the examples.
package library

import (
	"embed"
	"io/fs"
)

//go:embed lib/*.poosl examples/*.*
var files embed.FS

// Libraries returns the files that importlib finds without an include directory.
// Among them is builtin.poosl, which declares the classes that need no import.
func Libraries() fs.FS {
	libraries, err := fs.Sub(files, "lib")
	if err != nil {
		panic(err) // the name is a valid constant
	}
	return libraries
}

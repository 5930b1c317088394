// Package library holds what ships inside the program: the POOSL libraries and the examples.
//
// Both are plain files that are embedded, as are the components of the palette. The Go code lists the examples in the
// order of the gallery, and reads what the palette shows from the comments of its components.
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

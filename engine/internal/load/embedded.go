package load

import (
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"sojourn/engine/syntax"
	"sojourn/library"
)

const (
	builtinName    = "builtin.poosl"
	embeddedFolder = "<library>/"
	// retiredLibrary is still imported by older models, though what it offered now needs no import.
	retiredLibrary = "json.poosl"
)

// embeddedFiles gives, by name, a function that parses an embedded file the first time it is called.
var embeddedFiles = indexLibraries(library.Libraries())

func indexLibraries(libraries fs.FS) map[string]func() File {
	files := make(map[string]func() File)
	names, err := fs.Glob(libraries, "*.poosl")
	if err != nil {
		panic(err) // the pattern is a valid constant
	}
	for _, name := range names {
		files[name] = sync.OnceValue(func() File {
			text, err := fs.ReadFile(libraries, name)
			if err != nil {
				panic(err) // it was just listed, and is part of the program
			}
			tree, problems := syntax.Parse(syntax.NewSource(embeddedFolder+name, string(text)))
			return File{File: tree, Embedded: true, Library: true, SyntaxErrors: problems}
		})
	}
	return files
}

// LibraryNames returns the names of the embedded files that are worth importing.
func LibraryNames() []string {
	names := slices.Sorted(maps.Keys(embeddedFiles))
	return slices.DeleteFunc(names, func(name string) bool { return name == builtinName })
}

// embeddedName returns the proper spelling of an embedded file's name, or "" if there is no such file.
func embeddedName(name string) string {
	for known := range embeddedFiles {
		if strings.EqualFold(known, name) {
			return known
		}
	}
	return ""
}

// addEmbedded loads an embedded file if it is new, and reports whether it exists.
func (l *loader) addEmbedded(name string) bool {
	name = embeddedName(name)
	if name != "" && l.embedded[name] == nil {
		f := embeddedFiles[name]()
		l.embedded[name] = &f
		l.addWithImports(&f)
	}
	return name != ""
}

// IsLibraryClass reports whether a class of that name is built in or in an embedded library.
func IsLibraryClass(name string) bool { return libraryClasses()[name] }

var libraryClasses = sync.OnceValue(func() map[string]bool {
	names := make(map[string]bool)
	for _, parse := range embeddedFiles {
		f := parse()
		for _, class := range f.Data {
			names[class.Name.Name] = true
		}
		for _, class := range f.Processes {
			names[class.Name.Name] = true
		}
	}
	return names
})

// LibraryDeclaring returns the name of the embedded library that declares a class, or "".
func LibraryDeclaring(class string) string {
	for _, name := range LibraryNames() {
		f := embeddedFiles[name]()
		if slices.ContainsFunc(f.Data, func(c *syntax.DataClass) bool { return c.Name.Name == class }) ||
			slices.ContainsFunc(f.Processes, func(c *syntax.ProcessClass) bool { return c.Name.Name == class }) {
			return name
		}
	}
	return ""
}

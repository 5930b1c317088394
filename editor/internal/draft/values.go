package draft

import (
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
	"sojourn/library"
)

var plainValues = map[string]string{
	"Integer": "1", "Real": "1.0", "Float": "1.0f", "Boolean": "false", "String": `""`, "Char": "'a'", "Object": "nil", "Nil": "nil",
}

// ValueFor returns an expression that suits a declared class.
func (d *Draft) ValueFor(class string) string {
	if text, ok := plainValues[class]; ok {
		return text
	}
	def, known := d.Definitions()[ClassName{true, class}]
	if known && !d.BuiltIn(def.File) && class != "Distribution" {
		return "new(" + class + ")"
	}
	if class == "Distribution" {
		class = "Exponential"
	}
	for _, distribution := range library.Distributions() {
		var values []string
		for _, p := range distribution.Parameters {
			values = append(values, p.Default)
		}
		if text := distribution.Expression(values); strings.HasPrefix(text, "new("+class+")") {
			return text
		}
	}
	if known || LibraryOf(class) != "" {
		return "new(" + class + ")"
	}
	return "nil"
}

// libraryClasses holds the data classes of the built-in libraries, whether a model imports them or not.
var libraryClasses = sync.OnceValue(func() Definitions {
	all := make(Definitions)
	names, _ := fs.Glob(library.Libraries(), "*.poosl") // the pattern is valid
	for _, name := range names {
		text, _ := fs.ReadFile(library.Libraries(), name) // it is part of the program
		tree, _ := syntax.Parse(syntax.NewSource(name, string(text)))
		for _, def := range DefinitionsIn(rewrite.New(tree)) {
			if def.Data {
				all[def.ClassName] = def
			}
		}
	}
	return all
})

// WithLibraries returns the classes together with those that an importlib of a built-in library would add.
func (all Definitions) WithLibraries() Definitions {
	more := maps.Clone(libraryClasses())
	maps.Copy(more, all)
	return more
}

// LibraryOf returns the built-in library that declares a data class, or "".
func LibraryOf(class string) string {
	if def, ok := libraryClasses()[ClassName{true, class}]; ok {
		return def.File.Source.Path
	}
	return ""
}

// ImportFor imports the built-in libraries of the unknown classes that an expression makes objects of.
func (d *Draft) ImportFor(f *rewrite.File, x syntax.Expr) {
	for _, class := range MadeIn(x) {
		d.ImportClass(f, class.Name)
	}
}

// ImportClass imports the built-in library of a data class if need be, and reports whether the class is known now.
func (d *Draft) ImportClass(f *rewrite.File, class string) bool {
	if d.Model.HasDataClass(class) || slices.ContainsFunc(f.Data, func(c *syntax.DataClass) bool { return c.Name.Name == class }) {
		return true
	}
	name := LibraryOf(class)
	if name != "" {
		d.ImportLibrary(f, name)
	}
	return name != ""
}

// ImportLibrary adds an importlib, unless the file has the library already or the model has its own copy.
// The top file has all that the model has; any other gets its own import, so that it still serves other models.
func (d *Draft) ImportLibrary(f *rewrite.File, name string) {
	isIt := func(file string) bool {
		return strings.EqualFold(path.Base(strings.ReplaceAll(filepath.ToSlash(file), `\`, "/")), path.Base(name))
	}
	if slices.ContainsFunc(f.Imports, func(imp *syntax.Import) bool { return isIt(imp.Path) }) ||
		slices.ContainsFunc(d.Files[:len(d.Files)-1], func(other *rewrite.File) bool {
			return isIt(other.Source.Path) && (f == d.Top() || !d.BuiltIn(other))
		}) {
		return
	}
	f.Import("importlib", name)
}

package edit

import (
	"io/fs"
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

// valueFor returns an expression that suits a declared class.
func (d *draft) valueFor(class string) string {
	if text, ok := plainValues[class]; ok {
		return text
	}
	def, known := d.definitions()[className{true, class}]
	if known && !d.builtIn(def.file) && class != "Distribution" {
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
	if known || libraryOfClass()[class] != "" {
		return "new(" + class + ")"
	}
	return "nil"
}

// libraryOfClass gives the built-in library that declares each data class.
var libraryOfClass = sync.OnceValue(func() map[string]string {
	libraries := make(map[string]string)
	names, _ := fs.Glob(library.Libraries(), "*.poosl") // the pattern is valid
	for _, name := range names {
		text, _ := fs.ReadFile(library.Libraries(), name) // it is part of the program
		tree, _ := syntax.Parse(syntax.NewSource(name, string(text)))
		for _, class := range tree.Data {
			libraries[class.Name.Name] = name
		}
	}
	return libraries
})

// importFor imports the built-in libraries of the unknown classes that an expression makes objects of.
func (d *draft) importFor(f *rewrite.File, x syntax.Expr) {
	for _, class := range madeIn(x) {
		d.importClass(f, class.Name)
	}
}

// importClass imports the built-in library of a data class if need be, and reports whether the class is known now.
func (d *draft) importClass(f *rewrite.File, class string) bool {
	if d.model.HasDataClass(class) {
		return true
	}
	name := libraryOfClass()[class]
	if name != "" {
		d.importLibrary(f, name)
	}
	return name != ""
}

// importLibrary adds an importlib, unless the file has the library already or the model has its own copy.
// The top file has all that the model has; any other gets its own import, so that it still serves other models.
func (d *draft) importLibrary(f *rewrite.File, name string) {
	isIt := func(file string) bool {
		return strings.EqualFold(path.Base(strings.ReplaceAll(filepath.ToSlash(file), `\`, "/")), path.Base(name))
	}
	if slices.ContainsFunc(f.Imports, func(imp *syntax.Import) bool { return isIt(imp.Path) }) ||
		slices.ContainsFunc(d.files[:len(d.files)-1], func(other *rewrite.File) bool {
			return isIt(other.Source.Path) && (f == d.top() || !d.builtIn(other))
		}) {
		return
	}
	f.Import("importlib", name)
}

package draft

import (
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
	"sojourn/library"
)

// importNewlyUsed lets each imported file import the classes that the draft has made it use.
// Sojourn looks for a class in the whole model, but Eclipse POOSL only in what the file itself imports.
func (d *Draft) importNewlyUsed() {
	for i, before := range d.Model.Files()[:len(d.Files)-1] {
		f := d.Files[i]
		if f.Source == before.Source {
			continue
		}
		all, old := d.Definitions(), classesUsedBy(rewrite.New(before.File))
		for _, class := range classesUsedBy(f) {
			def, known := all[class]
			switch {
			case !known || slices.Contains(old, class) || class.Data && slices.Contains(extensible, class.Name) || d.sees(f, def.File):
			case d.BuiltIn(def.File):
				f.Import("importlib", path.Base(def.File.Source.Path))
			default:
				if relative, err := filepath.Rel(filepath.Dir(f.Source.Path), def.File.Source.Path); err == nil {
					f.Import("import", filepath.ToSlash(relative))
				}
			}
		}
	}
}

func classesUsedBy(f *rewrite.File) (classes []ClassName) {
	for _, def := range DefinitionsIn(f) {
		for _, m := range MentionsIn(def.Node) {
			if !slices.Contains(classes, m.ClassName) {
				classes = append(classes, m.ClassName)
			}
		}
	}
	return classes
}

// sees reports whether a chain of imports leads from one file to another. Every file sees the first, which holds the basic classes.
func (d *Draft) sees(from, target *rewrite.File) bool {
	seen := []*rewrite.File{d.Files[0], from}
	for i := 1; i < len(seen); i++ {
		for _, other := range d.Files {
			if !slices.Contains(seen, other) && slices.ContainsFunc(seen[i].Imports, func(imp *syntax.Import) bool { return leadsTo(imp, seen[i], other) }) {
				seen = append(seen, other)
			}
		}
	}
	return slices.Contains(seen, d.FileOf(target.Source))
}

// leadsTo reports whether an import in a file leads to another. Like loading, it forgives Windows's slashes and case.
func leadsTo(imp *syntax.Import, in, other *rewrite.File) bool {
	wanted := strings.ReplaceAll(imp.Path, `\`, "/")
	if !imp.Library && !filepath.IsAbs(wanted) {
		wanted = filepath.ToSlash(filepath.Join(filepath.Dir(in.Source.Path), wanted))
	}
	found := "/" + filepath.ToSlash(other.Source.Path)
	return strings.HasSuffix(strings.ToLower(found), strings.ToLower("/"+path.Clean(wanted)))
}

// Libraries returns the files that are built in, that only an importlib leads to, or that are a model's own copy of a built-in library.
func (d *Draft) Libraries() []*rewrite.File {
	own := []*rewrite.File{d.Top()}
	for i := 0; i < len(own); i++ {
		for _, other := range d.Files {
			_, err := fs.Stat(library.Libraries(), filepath.Base(other.Source.Path))
			if err != nil && !slices.Contains(own, other) && !d.BuiltIn(other) &&
				slices.ContainsFunc(own[i].Imports, func(imp *syntax.Import) bool { return !imp.Library && leadsTo(imp, own[i], other) }) {
				own = append(own, other)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(d.Files), func(f *rewrite.File) bool { return slices.Contains(own, f) })
}

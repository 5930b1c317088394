package edit

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// importNewlyUsed lets each imported file import the classes that the draft has made it use.
// Sojourn looks for a class in the whole model, but Eclipse POOSL only in what the file itself imports.
func (d *draft) importNewlyUsed() {
	for i, before := range d.model.Files()[:len(d.files)-1] {
		f := d.files[i]
		if f.Source == before.Source {
			continue
		}
		all, old := d.definitions(), classesUsedBy(rewrite.New(before.File))
		for _, class := range classesUsedBy(f) {
			def, known := all[class]
			switch {
			case !known || slices.Contains(old, class) || class.data && slices.Contains(extensible, class.name) || d.sees(f, def.file):
			case d.builtIn(def.file):
				f.Import("importlib", path.Base(def.file.Source.Path))
			default:
				if relative, err := filepath.Rel(filepath.Dir(f.Source.Path), def.file.Source.Path); err == nil {
					f.Import("import", filepath.ToSlash(relative))
				}
			}
		}
	}
}

func classesUsedBy(f *rewrite.File) (classes []className) {
	for _, def := range definitionsIn(f) {
		for _, m := range mentionsIn(def.node) {
			if !slices.Contains(classes, m.className) {
				classes = append(classes, m.className)
			}
		}
	}
	return classes
}

// sees reports whether a chain of imports leads from one file to another. Every file sees the first, which holds the basic classes.
func (d *draft) sees(from, target *rewrite.File) bool {
	seen := []*rewrite.File{d.files[0], from}
	for i := 1; i < len(seen); i++ {
		for _, other := range d.files {
			if !slices.Contains(seen, other) && slices.ContainsFunc(seen[i].Imports, func(imp *syntax.Import) bool { return leadsTo(imp, seen[i], other) }) {
				seen = append(seen, other)
			}
		}
	}
	return slices.Contains(seen, d.fileOf(target.Source))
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

package tomledit

import (
	"slices"
	"strings"

	"sojourn/engine/kind"
)

// Rename changes, of the values and keys at some paths, those that are a name.
func (f *File) Rename(paths []Path, old, name string) {
	p := f.patch()
	for _, path := range paths {
		switch n := f.node(path); {
		case f.Scalar(path) != old:
		case n == nil:
			p.renameKey(path.parent(), name)
		default:
			p.replace(n.Span, f.quotedLike(n, name))
		}
	}
	p.apply()
}

// RenameKey changes the last key of a path, wherever that is spelled.
func (f *File) RenameKey(path Path, name string) {
	p := f.patch()
	p.renameKey(path, name)
	p.apply()
}

func (p *patch) renameKey(path Path, name string) {
	if e := p.entry(path); e != nil {
		for _, s := range append(slices.Clip(e.Mentions), e.KeySpan) {
			p.replace(s, kind.Key(name))
		}
	}
}

// quotedLike keeps single quotes where they will do.
func (f *File) quotedLike(n *kind.Node, text string) string {
	quoted := kind.Quote(text)
	if f.text[n.Start] == '\'' && !strings.ContainsAny(quoted, `'\`) {
		return "'" + text + "'"
	}
	return quoted
}

// Uses reports whether the arithmetic at any of the paths has a parameter in it.
func (f *File) Uses(paths []Path, parameter string) bool {
	return slices.ContainsFunc(paths, func(path Path) bool { return len(mentions(f.node(path), parameter)) > 0 })
}

func mentions(n *kind.Node, parameter string) []kind.Mention {
	if n == nil || n.Type != kind.String {
		return nil
	}
	return slices.DeleteFunc(kind.Mentions(n.Text), func(m kind.Mention) bool { return m.Name != parameter })
}

// RenameInArithmetic changes a parameter's name within the strings at some paths.
func (f *File) RenameInArithmetic(paths []Path, old, name string) {
	p := f.patch()
	for _, path := range paths {
		n := f.node(path)
		if found := mentions(n, old); len(found) > 0 {
			text := n.Text
			for _, m := range slices.Backward(found) {
				text = text[:m.Start] + name + text[m.End:]
			}
			p.replace(n.Span, f.quotedLike(n, text))
		}
	}
	p.apply()
}

// Package load finds, decodes and parses the files of a model.
//
// It follows imports depth first and reads each file once, however it is spelt or linked.
// Models are often written on Windows and inside an Eclipse project, so a path may have
// backslashes and the wrong case, and importlib also searches the project's include directories.
// A fault in an import is a problem at that import, and loading goes on.
package load

import (
	"os"
	"path/filepath"
	"strings"

	"sojourn/engine/syntax"
)

// A File is a parsed file of a model. Its tree is read-only: those of embedded files are shared.
type File struct {
	*syntax.File
	Embedded bool // it ships inside the program
	Library  bool // it is embedded, or was reached only through importlib

	SyntaxErrors []syntax.Problem // in order of position; they are in the Set's Problems too
	BuiltIn      []string         // what its importlibs name that is not on disk

	imported []*File // by import, not by importlib
}

// A Set is a model's top file with everything that it imports.
type Set struct {
	Files    []*File // builtin.poosl first, then imports before their importers
	Top      *File
	Problems []syntax.Problem
}

// Options says where a model's other files are.
type Options struct {
	IncludeDirs  []string          // searched by importlib before all else
	BasicClasses string            // a file that is loaded as one more import, or ""
	Texts        map[string]string // by absolute path; used instead of what is on disk
	OnlyEmbedded bool              // importlib takes no file from disk, as generated text needs
}

// Load reads the model whose top file is at path. It fails only if that file cannot be read.
func Load(path string, o Options) (*Set, error) {
	text, err := o.Read(path)
	if err != nil {
		return nil, err
	}
	return FromText(path, text, o), nil
}

// Read returns the text of a file, from Texts or else from disk.
func (o Options) Read(path string) (string, error) {
	if absolute, err := filepath.Abs(path); err == nil {
		if text, ok := o.Texts[absolute]; ok {
			return text, nil
		}
	}
	return ReadText(path)
}

// FromText is [Load] for a top file whose text is given. The path need not exist.
func FromText(path, text string, o Options) *Set {
	l := loader{
		options:  o,
		topDir:   filepath.Dir(path),
		onDisk:   make(map[string][]diskFile),
		embedded: make(map[string]*File),
		projects: make(map[string][]string),
	}
	l.addEmbedded(builtinName)
	top := l.parse(path, strings.TrimPrefix(text, byteOrderMark))
	l.remember(identify(path), top)
	if o.BasicClasses != "" {
		l.addFromDisk(o.BasicClasses, syntax.Place{})
	}
	l.addWithImports(top)
	markAsOwn(top)
	l.set.Top = top
	return &l.set
}

// maxFailedImports bounds the failures that are explained, since each explanation reads folders.
const maxFailedImports = 100

type loader struct {
	set      Set
	options  Options
	topDir   string
	onDisk   map[string][]diskFile // by identity key
	embedded map[string]*File
	projects map[string][]string // the include directories of the project around each folder
	failures int
}

// An identity tells whether two paths lead to one file.
type identity struct {
	key  string      // the real path in lower case, since some file systems ignore case
	info os.FileInfo // nil if there is no such file
}

type diskFile struct {
	info os.FileInfo
	file *File
}

func identify(path string) identity {
	info, err := os.Stat(path)
	if err != nil {
		return identity{}
	}
	return identity{strings.ToLower(realPath(path)), info}
}

// realPath returns the absolute path without symbolic links, as far as that can be found out.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

func (l *loader) remember(id identity, f *File) {
	if id.info != nil {
		l.onDisk[id.key] = append(l.onDisk[id.key], diskFile{id.info, f})
	}
}

func (l *loader) fail(place syntax.Place, message string) {
	l.failures++
	l.set.Problems = append(l.set.Problems, syntax.Problem{Place: place, Message: message})
}

// addFromDisk returns the file at path, loading it if it is new, or nil if it cannot be read.
func (l *loader) addFromDisk(path string, importedAt syntax.Place) *File {
	id := identify(path)
	for _, known := range l.onDisk[id.key] {
		if os.SameFile(known.info, id.info) {
			return known.file
		}
	}
	text, err := l.options.Read(path)
	if err != nil {
		l.fail(importedAt, err.Error())
		return nil
	}
	f := l.parse(path, text)
	l.remember(id, f)
	l.addWithImports(f)
	return f
}

func (l *loader) parse(path, text string) *File {
	// Decoding may have tripled a file that was within the limit.
	if len(text) > 3*MaxFileSize {
		return refused(path, "", "cannot read this text: "+errTooLarge.Error())
	}
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		return refused(path, text, "this is XML, and Sojourn reads only POOSL text: if it is a model for Rotalumis, give the .poosl file that it was made from")
	}
	tree, problems := syntax.Parse(syntax.NewSource(path, text))
	return &File{File: tree, Library: true, SyntaxErrors: problems}
}

func refused(path, text, reason string) *File {
	source := syntax.NewSource(path, text)
	problem := syntax.Problem{Place: source.At(syntax.Span{}), Message: reason}
	return &File{File: &syntax.File{Source: source}, Library: true, SyntaxErrors: []syntax.Problem{problem}}
}

func (l *loader) addWithImports(f *File) {
	for _, imp := range f.Imports {
		switch {
		case l.failures >= maxFailedImports:
		case f.Embedded: // it is written against the other embedded files, not against a user's copies
			if !l.addEmbedded(imp.Path) {
				l.fail(f.Source.At(imp.Span), "there is no built-in library "+imp.Path)
			}
		case imp.Library:
			l.importLibrary(f, imp)
		default:
			l.importFile(f, imp)
		}
	}
	l.set.Files = append(l.set.Files, f)
	l.set.Problems = append(l.set.Problems, f.SyntaxErrors...)
}

// markAsOwn clears Library on the files that a chain of plain imports reaches.
func markAsOwn(f *File) {
	if !f.Library {
		return
	}
	f.Library = false
	for _, imported := range f.imported {
		markAsOwn(imported)
	}
}

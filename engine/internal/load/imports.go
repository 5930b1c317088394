package load

import (
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

// importFile follows import "path".
func (l *loader) importFile(from *File, imp *syntax.Import) {
	place, wanted := from.Source.At(imp.Span), slashed(imp.Path)
	if wanted == "" {
		l.fail(place, "this import names no file")
		return
	}
	candidates := candidatePaths(from.Source.Path, wanted)
	for _, candidate := range candidates {
		if found, ok := locate(candidate); ok {
			if f := l.addFromDisk(found, place); f != nil {
				from.imported = append(from.imported, f)
			}
			return
		}
	}
	dir, name := filepath.Dir(candidates[0]), filepath.Base(candidates[0])
	message := fmt.Sprintf("cannot find %s in %s", name, describeFolder(dir))
	if builtIn := embeddedName(name); builtIn != "" {
		message += fmt.Sprintf("; for the built-in library, write importlib %q", builtIn)
	} else {
		message += spell.Suggest(name, slices.Values(namesIn(dir)))
	}
	l.fail(place, message)
}

// candidatePaths returns what an import may mean, the likeliest first.
func candidatePaths(importer, wanted string) []string {
	spellings := []string{wanted}
	if rest, isURI := strings.CutPrefix(wanted, "file:"); isURI {
		rest = strings.TrimPrefix(rest, "//localhost")
		if strings.HasPrefix(rest, "///") {
			rest = rest[2:]
		}
		if hasDrive(strings.TrimPrefix(rest, "/")) {
			rest = strings.TrimPrefix(rest, "/")
		}
		spellings[0] = rest
	}
	if unescaped, err := url.PathUnescape(spellings[0]); err == nil && unescaped != spellings[0] {
		spellings = []string{unescaped, spellings[0]}
	}
	var paths []string
	for _, spelling := range spellings {
		if isAbsolute(spelling) {
			paths = append(paths, filepath.Clean(spelling))
			continue
		}
		// An importer that is reached through a link has its neighbours beside its target.
		paths = append(paths, filepath.Join(filepath.Dir(importer), spelling), filepath.Join(filepath.Dir(realPath(importer)), spelling))
	}
	return paths
}

// importLibrary follows importlib "path".
func (l *loader) importLibrary(from *File, imp *syntax.Import) {
	place, wanted := from.Source.At(imp.Span), slashed(imp.Path)
	switch {
	case wanted == "":
		l.fail(place, "this importlib names no file")
		return
	case isAbsolute(wanted) || slices.Contains(strings.Split(wanted, "/"), ".."):
		l.fail(place, "importlib takes a path inside an include directory, not an absolute one or one with '..': use import for this file")
		return
	}
	fromDir := filepath.Dir(from.Source.Path)
	dirs := l.includeDirs(fromDir)
	for _, dir := range dirs {
		if found, ok := locate(filepath.Join(dir, wanted)); ok {
			l.addFromDisk(found, place)
			return
		}
	}
	from.BuiltIn = append(from.BuiltIn, wanted)
	if !l.addEmbedded(path.Clean(wanted)) && !strings.EqualFold(wanted, retiredLibrary) {
		l.fail(place, missingLibrary(wanted, dirs, fromDir))
	}
}

func (l *loader) includeDirs(fromDir string) []string {
	if l.options.OnlyEmbedded {
		return nil
	}
	dirs := slices.Concat(l.options.IncludeDirs, l.projectIncludes(l.topDir))
	for _, dir := range l.projectIncludes(fromDir) {
		if !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

func missingLibrary(wanted string, dirs []string, fromDir string) string {
	message, near := "cannot find "+wanted, LibraryNames()
	for _, dir := range dirs {
		message += " in " + describeFolder(dir) + " or"
		near = append(near, namesIn(filepath.Dir(filepath.Join(dir, wanted)))...)
	}
	message += " among the built-in libraries"
	if _, beside := locate(filepath.Join(fromDir, wanted)); beside {
		return message + fmt.Sprintf("; it is beside this file, so write import %q", wanted)
	}
	if suggestion := spell.Suggest(path.Base(wanted), slices.Values(near)); suggestion != "" {
		return message + suggestion
	}
	return message + "; name its folder with -I"
}

func slashed(path string) string { return strings.ReplaceAll(path, `\`, "/") }

func hasDrive(path string) bool { return len(path) > 2 && path[1:3] == ":/" }

func isAbsolute(slashedPath string) bool {
	return strings.HasPrefix(slashedPath, "/") || hasDrive(slashedPath)
}

// locate returns the existing path that equals the given one, if need be apart from letter case and
// the way in which accents are stored, which differs between macOS and other systems.
func locate(path string) (string, bool) {
	const longestPath = 4096
	if _, err := os.Stat(path); err == nil {
		return path, true
	}
	parent, name := filepath.Dir(path), filepath.Base(path)
	if parent == path || len(path) > longestPath {
		return "", false
	}
	parent, ok := locate(parent)
	if !ok {
		return "", false
	}
	names := namesIn(parent)
	i := slices.Index(names, name)
	if i < 0 {
		name = norm.NFC.String(name)
		i = slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(norm.NFC.String(other), name) })
	}
	if i < 0 {
		return "", false
	}
	return filepath.Join(parent, names[i]), true
}

// namesIn returns the sorted names in a folder, or none if it cannot be read.
func namesIn(dir string) []string {
	entries, _ := os.ReadDir(dir)
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

func describeFolder(dir string) string {
	if _, ok := locate(dir); !ok {
		return dir + " (there is no such folder)"
	}
	if absolute, err := filepath.Abs(dir); err == nil {
		return absolute
	}
	return dir
}

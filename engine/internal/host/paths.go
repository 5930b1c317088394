package host

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const maxLinks = 64

// permit returns the real location of a path from a model, or the reason why the model may not use it.
func (h *Host) permit(verb, path string) (string, error) {
	if path == "" {
		return "", fmt.Errorf("cannot %s a file whose name is empty", verb)
	}
	location, err := h.locate(path)
	if err != nil {
		return "", fmt.Errorf("cannot %s %s: %w", verb, path, err)
	}
	if slices.ContainsFunc(h.allowed, func(folder string) bool { return within(folder, location) }) {
		return location, nil
	}
	folder := filepath.Dir(location)
	if h.ask(fmt.Sprintf("The model wants to %s %s. Let it read and write under %s?", verb, location, folder)) {
		h.allowed = append(h.allowed, folder)
		return location, nil
	}
	if location != path {
		path += ", which is " + location
	}
	return "", fmt.Errorf("the model may not %s %s: that is outside its own folders; to allow it, run with --allow-files %s",
		verb, path, folder)
}

func (h *Host) locate(path string) (string, error) {
	if h.allowed == nil {
		current, err := os.Getwd()
		if err == nil {
			current, err = filepath.EvalSymlinks(current)
		}
		if err != nil {
			return "", reason(err)
		}
		var allowed []string
		for _, folder := range slices.Concat([]string{h.options.WorkDir}, h.options.Folders) {
			if folder, err = resolve(current, folder); err != nil {
				return "", err
			}
			allowed = append(allowed, folder)
		}
		h.allowed = allowed
	}
	return resolve(h.workDir(), strings.ReplaceAll(path, `\`, "/"))
}

func (h *Host) workDir() string { return h.allowed[0] }

// besideModel returns the file under the model's folder that stands in for one which the working folder lacks,
// so that a model finds its data from wherever it is run. It never leads outside that folder.
func (h *Host) besideModel(path, location string) (string, bool) {
	if _, err := os.Lstat(location); h.options.ModelDir == "" || !errors.Is(err, fs.ErrNotExist) {
		return "", false
	}
	folder, err := filepath.Abs(h.options.ModelDir)
	if err == nil {
		folder, err = filepath.EvalSymlinks(folder)
	}
	if err == nil {
		location, err = resolve(folder, strings.ReplaceAll(path, `\`, "/"))
	}
	if err == nil {
		_, err = os.Stat(location)
	}
	return location, err == nil && within(folder, location)
}

// divert returns the stand-in in OutputDir for a file that the model writes, or has written.
// Files from outside the working folder get a prefix, which keeps those of one name apart.
func (h *Host) divert(location string, writing bool) string {
	if h.options.OutputDir == "" {
		return location
	}
	folder := sha256.Sum256([]byte(filepath.Dir(location)))
	standIn := filepath.Join(h.options.OutputDir, fmt.Sprintf("%x-%s", folder[:4], filepath.Base(location)))
	if filepath.Dir(location) == h.workDir() {
		standIn = filepath.Join(h.options.OutputDir, filepath.Base(location))
	}
	if _, err := os.Stat(standIn); err == nil || writing {
		return standIn
	}
	return location
}

// resolve follows a path from a folder through every link and "..".
// Unlike filepath.EvalSymlinks it accepts parts that do not exist yet, even behind a link.
func resolve(location, path string) (string, error) {
	var parts []string
	follow := func(path string) {
		path = filepath.FromSlash(path)
		volume := filepath.VolumeName(path)
		if filepath.IsAbs(path) {
			location = volume + string(filepath.Separator)
		}
		parts = append(strings.Split(path[len(volume):], string(filepath.Separator)), parts...)
	}
	follow(path)
	for links := 0; len(parts) > 0; {
		next := filepath.Join(location, asStored(location, parts[0]))
		parts = parts[1:]
		target, err := os.Readlink(next)
		if err != nil {
			location = next
			continue
		}
		if links++; links > maxLinks {
			return "", errors.New("its symbolic links form a loop")
		}
		follow(target)
	}
	return location, nil
}

// asStored returns the spelling that a name has in a folder. An accent may be part of its letter or follow it,
// and a file that has come from macOS can have the one where the model has the other.
func asStored(folder, name string) string {
	composed, decomposed := norm.NFC.String(name), norm.NFD.String(name)
	if composed == decomposed {
		return name
	}
	for _, spelling := range []string{name, composed, decomposed} {
		if _, err := os.Lstat(filepath.Join(folder, spelling)); err == nil {
			return spelling
		}
	}
	return name
}

func within(folder, location string) bool {
	relative, err := filepath.Rel(folder, location)
	return err == nil && filepath.IsLocal(relative)
}

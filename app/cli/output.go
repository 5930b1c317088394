package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"sojourn/editor/document"
)

// A watchedOutput remembers its first failure, so that a command whose results went to a full disk does not end well.
type watchedOutput struct {
	io.Writer
	mu  sync.Mutex
	err error
}

func (w *watchedOutput) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	n, err := w.Writer.Write(p)
	if w.err == nil && !errors.Is(err, syscall.EPIPE) { // a reader that has seen enough is no failure
		w.err = err
	}
	return n, err
}

func (w *watchedOutput) failure() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.err
}

// isStream reports whether a path is a pipe, a device or an open descriptor, which cannot be replaced, and must be opened only once.
func isStream(path string) bool {
	info, err := os.Stat(path)
	isDescriptor := path == "/dev/stdout" || path == "/dev/stderr" || filepath.Dir(path) == "/dev/fd"
	return err == nil && (isDescriptor || !info.Mode().IsRegular() && !info.IsDir())
}

// stream sends content to where a flag says: nowhere, standard output, a pipe or a file.
func (c console) stream(path string, content func(io.Writer) error) error {
	switch {
	case path == "":
		return nil
	case path == toStdout:
		return content(c.out)
	case !isStream(path):
		return document.StreamFile(path, content)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(content(file), file.Close())
}

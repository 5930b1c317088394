package host

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A Writer is a buffered file. After a failure to write, every later call reports that failure.
type Writer struct {
	host     *Host
	location string
	file     io.WriteCloser
	buffer   *bufio.Writer
}

// Create opens a file for writing. It empties an existing one unless appendTo is set.
func (h *Host) Create(path string, appendTo bool) (*Writer, error) {
	flags := os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	if appendTo {
		flags = os.O_WRONLY | os.O_CREATE | os.O_APPEND
	}
	file, err := h.openFile("write", path, flags)
	if err != nil {
		return nil, err
	}
	return h.newWriter(file.Name(), file), nil
}

func (h *Host) newWriter(location string, file io.WriteCloser) *Writer {
	w := &Writer{h, location, file, bufio.NewWriter(file)}
	h.open = append(h.open, w)
	return w
}

func (w *Writer) Write(p []byte) (int, error) {
	n, err := w.buffer.Write(p)
	return n, w.explain(err)
}

// Flush writes out the buffer.
func (w *Writer) Flush() error { return w.explain(w.buffer.Flush()) }

// Close flushes and closes the file. Closing it again does nothing.
func (w *Writer) Close() error {
	if !w.host.forget(w) {
		return nil
	}
	err := w.buffer.Flush()
	if closing := w.file.Close(); err == nil {
		err = closing
	}
	return w.explain(err)
}

func (w *Writer) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", w.location, reason(err))
}

// A File is a file that is being read.
type File struct {
	Reader
	host *Host
	file *os.File
}

// Open opens a file for reading. A byte order mark is dropped, and UTF-16 that has one is read as UTF-8.
func (h *Host) Open(path string) (*File, error) {
	file, err := h.openFile("read", path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	f := &File{host: h, file: file}
	text := transform.NewReader(file, unicode.BOMOverride(transform.Nop))
	f.Reader = Reader{endCompletes: true, supply: func(buffer []byte) ([]byte, error) {
		buffer = slices.Grow(buffer, chunkSize)
		n, err := io.ReadAtLeast(text, buffer[len(buffer):cap(buffer)], 1)
		if err != nil && !errors.Is(err, io.EOF) {
			err = fmt.Errorf("cannot read %s: %w", file.Name(), reason(err))
		}
		return buffer[:len(buffer)+n], err
	}}
	h.open = append(h.open, f)
	return f, nil
}

// Close closes the file and drops what was not read. Closing it again does nothing.
func (f *File) Close() error {
	if !f.host.forget(f) {
		return nil
	}
	f.Reader = Reader{}
	return f.file.Close()
}

func (h *Host) openFile(verb, path string, flags int) (*os.File, error) {
	location, err := h.permit(verb, path)
	if err != nil {
		return nil, err
	}
	var file *os.File
	if err = h.prepare(location, flags&os.O_CREATE != 0); err == nil {
		file, err = os.OpenFile(location, flags, 0o666)
	}
	switch {
	case err == nil:
		return file, nil
	case !errors.Is(err, fs.ErrNotExist):
		err = reason(err)
	case flags&os.O_CREATE != 0:
		err = fmt.Errorf("there is no folder %s", filepath.Dir(location))
	default:
		err = fmt.Errorf("there is no file %s", location)
	}
	return nil, fmt.Errorf("cannot %s %s: %w", verb, path, err)
}

func (h *Host) prepare(location string, creating bool) error {
	if err := h.checkRoom(); err != nil {
		return err
	}
	// What the model has written to this file comes before whatever it does with it next.
	for _, resource := range h.open {
		if w, ok := resource.(*Writer); ok && w.location == location {
			if err := w.buffer.Flush(); err != nil {
				return err
			}
		}
	}
	// Opening a pipe can block for ever, so look first.
	switch info, err := os.Stat(location); {
	case err != nil && creating && within(h.workDir(), location):
		return os.MkdirAll(h.workDir(), 0o777)
	case err != nil:
		return nil // opening gives the reason, or creates it
	case info.IsDir():
		return errors.New("it is a folder, not a file")
	case !info.Mode().IsRegular():
		return errors.New("it is a device, pipe or socket, not a file")
	}
	return nil
}

// reason strips the name of the system call and of its subject from an error.
func reason(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	if failure, ok := errors.AsType[*os.SyscallError](err); ok {
		return failure.Err
	}
	return err
}

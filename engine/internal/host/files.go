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
	host    *Host
	path    string
	opening int64 // the effect that opened it
	closed  bool
	sink    *sink // nil until a copy comes to something new
}

// A sink is the open file behind a Writer and its clones.
type sink struct {
	outside   *outside
	opening   int64
	location  string
	file      io.WriteCloser // nil once it is closed
	buffer    *bufio.Writer
	lastWrite *int64
}

const appendFlags = os.O_WRONLY | os.O_CREATE | os.O_APPEND

// Create opens a file for writing. It empties an existing one unless appendTo is set.
func (h *Host) Create(path string, appendTo bool) (*Writer, error) {
	flags := os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	if appendTo {
		flags = appendFlags
	}
	w := &Writer{host: h, path: path, opening: h.effects + 1}
	if err := h.once(func() error { return w.open(flags) }); err != nil {
		return nil, err
	}
	return w, nil
}

func (w *Writer) open(flags int) error {
	file, err := w.host.openFile("write", w.path, flags)
	if err == nil {
		w.writeTo(file.Name(), file)
	}
	return err
}

func (w *Writer) writeTo(location string, file io.WriteCloser) {
	h := w.host
	w.sink = &sink{h.outside, w.opening, location, file, bufio.NewWriter(file), h.lastWrite(location)}
	*w.sink.lastWrite = h.effects
	h.open = append(h.open, w.sink)
}

// findSink reports whether the file is still open.
func (w *Writer) findSink() bool {
	for i := 0; w.sink == nil && i < len(w.host.open); i++ {
		if s, ok := w.host.open[i].(*sink); ok && s.opening == w.opening {
			w.sink = s
		}
	}
	return w.sink != nil && w.sink.file != nil
}

func (w *Writer) Write(p []byte) (int, error) {
	err := w.host.once(func() error {
		if w.closed {
			return fmt.Errorf("cannot write %s: it is closed", w.path)
		}
		if !w.findSink() { // it was closed in a future that has been dropped
			if err := w.open(appendFlags); err != nil {
				return err
			}
		}
		*w.sink.lastWrite = w.host.effects
		_, err := w.sink.buffer.Write(p)
		return w.sink.explain(err)
	})
	if err != nil {
		return 0, err
	}
	return len(p), nil
}

// Flush writes out the buffer.
func (w *Writer) Flush() error {
	return w.host.once(func() error {
		if !w.findSink() {
			return nil
		}
		return w.sink.explain(w.sink.buffer.Flush())
	})
}

// Close flushes and closes the file. Closing it again does nothing.
func (w *Writer) Close() error {
	if w.closed {
		return nil
	}
	w.closed = true
	return w.host.once(func() error {
		if !w.findSink() {
			return nil
		}
		return w.sink.Close()
	})
}

func (s *sink) Close() error {
	s.outside.forget(s)
	err := s.buffer.Flush()
	if closing := s.file.Close(); err == nil {
		err = closing
	}
	s.file = nil
	return s.explain(err)
}

func (s *sink) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", s.location, reason(err))
}

// A File is a file that is being read.
type File struct {
	Reader
	host     *Host
	path     string
	stamp    string // its size and time when it was opened
	supplied int64  // bytes so far
	opening  int64  // the effect that opened it
	closed   bool
	source   *source // nil until a copy comes to something new
}

// A source is the open file behind a File and its clones.
type source struct {
	outside *outside
	opening int64
	file    *os.File // nil once it is closed
	text    io.Reader
}

// Open opens a file for reading. A byte order mark is dropped, and UTF-16 that has one is read as UTF-8.
func (h *Host) Open(path string) (*File, error) {
	f := &File{host: h, path: path, opening: h.effects + 1}
	f.Reader = Reader{endCompletes: true, supply: f.more}
	var stamp []byte
	var err error
	if h.isNew() {
		stamp, err = f.open()
		h.tape(stamp, err)
	} else if stamp, err = h.recall(); stamp == nil && err == nil {
		err = errOnlyLooking
	}
	if err != nil {
		return nil, err
	}
	f.stamp = string(stamp)
	return f, nil
}

func (f *File) open() (stamp []byte, err error) {
	file, err := f.host.openFile("read", f.path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	f.source = &source{f.host.outside, f.opening, file, transform.NewReader(file, unicode.BOMOverride(transform.Nop))}
	f.host.open = append(f.host.open, f.source)
	info, err := file.Stat()
	if err != nil {
		return nil, f.explain(err)
	}
	return fmt.Append(nil, info.Size(), info.ModTime().UnixNano()), nil
}

// findSource reports whether the file is still open.
func (f *File) findSource() bool {
	for i := 0; f.source == nil && i < len(f.host.open); i++ {
		if s, ok := f.host.open[i].(*source); ok && s.opening == f.opening {
			f.source = s
		}
	}
	return f.source != nil && f.source.file != nil
}

// reopen goes back to where this copy had come to, after a future that read further has been dropped.
func (f *File) reopen() error {
	stamp, err := f.open()
	if err != nil {
		return err
	}
	if string(stamp) != f.stamp {
		return fmt.Errorf("cannot read on in %s after stepping back: the file has changed since the model opened it", f.path)
	}
	_, err = io.CopyN(io.Discard, f.source.text, f.supplied)
	return f.explain(err)
}

func (f *File) more(buffer []byte) (longer []byte, err error) {
	if f.host.isNew() {
		longer, err = f.read(buffer)
		f.host.tape(longer[len(buffer):], err)
	} else {
		var data []byte
		if data, err = f.host.recall(); data == nil && err == nil {
			err = errOnlyLooking
		}
		longer = append(buffer, data...)
	}
	f.supplied += int64(len(longer) - len(buffer))
	return longer, err
}

func (f *File) read(buffer []byte) ([]byte, error) {
	if !f.findSource() {
		if err := f.reopen(); err != nil {
			return buffer, err
		}
	}
	buffer = slices.Grow(buffer, chunkSize)
	n, err := io.ReadAtLeast(f.source.text, buffer[len(buffer):cap(buffer)], 1)
	return buffer[:len(buffer)+n], f.explain(err)
}

func (f *File) explain(err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("cannot read %s: %w", f.source.file.Name(), reason(err))
}

// Close closes the file and drops what was not read. Closing it again does nothing.
func (f *File) Close() error {
	if f.closed {
		return nil
	}
	f.Reader, f.closed = Reader{}, true
	return f.host.once(func() error {
		if !f.findSource() {
			return nil
		}
		return f.source.Close()
	})
}

func (s *source) Close() error {
	file := s.file
	s.outside.forget(s)
	s.file = nil
	return file.Close()
}

func (h *Host) openFile(verb, path string, flags int) (*os.File, error) {
	location, err := h.permit(verb, path)
	if err != nil {
		return nil, err
	}
	if standIn := h.divert(location, flags&os.O_CREATE != 0); standIn != location {
		location = standIn
	} else if flags == os.O_RDONLY {
		h.noteRead(location) // even if it is missing, since it would be read if it came to be there
		if beside, ok := h.besideModel(path, location); ok {
			location = beside
			h.noteRead(location)
		}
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

func (h *Host) noteRead(location string) {
	if h.options.OnRead != nil {
		h.options.OnRead(location)
	}
}

func (h *Host) prepare(location string, creating bool) error {
	if err := h.checkRoom(); err != nil {
		return err
	}
	// What the model has written to this file comes before whatever it does with it next.
	for _, resource := range h.open {
		if s, ok := resource.(*sink); ok && s.location == location {
			if err := s.buffer.Flush(); err != nil {
				return err
			}
		}
	}
	// Opening a pipe can block for ever, so look first.
	switch info, err := os.Stat(location); {
	case err != nil && creating && h.options.OutputDir != "":
		return os.MkdirAll(h.options.OutputDir, 0o777)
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

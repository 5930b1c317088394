package load

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// MaxFileSize is the size in bytes of the largest file that is read: about a million lines.
const MaxFileSize = 32 << 20

var (
	errTooLarge = fmt.Errorf("it is over the limit of %d MiB for a file", MaxFileSize>>20)
	errBinary   = errors.New("it is a binary file, not text")
)

// ReadText returns the text of a file as UTF-8, without a byte order mark.
// The file may be in UTF-8, UTF-16 or Windows-1252. The error names the path and gives the reason in plain words.
func ReadText(path string) (string, error) {
	data, err := readRegular(path)
	if err == nil {
		data, err = decode(data)
	}
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", path, plainReason(err))
	}
	return string(data), nil
}

// missingError is fs.ErrNotExist in a modeller's words.
type missingError struct{}

func (missingError) Error() string { return "there is no such file" }
func (missingError) Unwrap() error { return fs.ErrNotExist }

func plainReason(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return missingError{}
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

func readRegular(path string) ([]byte, error) {
	// Opening a pipe can block for ever, so look first.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder, not a file")
	case !info.Mode().IsRegular():
		return nil, errors.New("it is a device, pipe or socket, not a file")
	case info.Size() > MaxFileSize:
		return nil, errTooLarge
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, MaxFileSize+1)); err != nil {
		return nil, err
	}
	if data.Len() > MaxFileSize { // it grew, or its size is not known in advance
		return nil, errTooLarge
	}
	return data.Bytes(), nil
}

const byteOrderMark = "\ufeff"

// sampleSize is how much of a file's start decides whether it is UTF-16, or binary.
const sampleSize = 4096

func decode(data []byte) ([]byte, error) {
	if wide := utf16Of(data); wide != nil {
		narrow, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return nil, err
		}
		data = narrow
	}
	data = bytes.TrimPrefix(data, []byte(byteOrderMark))
	switch {
	case isBinary(data):
		return nil, errBinary
	case utf8.Valid(data):
		return data, nil
	}
	return charmap.Windows1252.NewDecoder().Bytes(data)
}

// utf16Of returns the UTF-16 encoding that data is in, or nil.
// Without a byte order mark it shows in the zeros, since most of a model is ASCII.
func utf16Of(data []byte) encoding.Encoding {
	sample := data[:min(len(data), sampleSize)]
	var zeros [2]int // at even and at odd offsets
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(parity int) bool { return zeros[parity] > len(sample)/8 && zeros[1-parity] <= zeros[parity]/8 }
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}) || mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}) || mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func isBinary(data []byte) bool {
	sample, controls := data[:min(len(data), sampleSize)], 0
	for _, b := range sample {
		if b < '\t' || '\r' < b && b < ' ' {
			controls++
		}
	}
	return controls > 4+len(sample)/20 || bytes.IndexByte(data, 0) >= 0
}

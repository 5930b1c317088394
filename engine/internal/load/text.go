package load

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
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
	text, _, err := ReadEncoded(path)
	return text, err
}

// ReadEncoded is [ReadText] that also says how the file is encoded.
func ReadEncoded(path string) (string, Encoding, error) {
	var e Encoding
	data, err := readRegular(path)
	if err == nil {
		data, e, err = decode(data)
	}
	if err != nil {
		return "", e, fmt.Errorf("cannot read %s: %w", path, plainReason(err))
	}
	return string(data), e, nil
}

// An Encoding is how a file stores its text. The zero Encoding is plain UTF-8.
type Encoding struct {
	wide     encoding.Encoding // a UTF-16, or nil
	isLegacy bool              // Windows-1252
	hasMark  bool
}

// Encode returns the bytes of a text. It fails, with the line, on a character that the encoding lacks.
func (e Encoding) Encode(text string) ([]byte, error) {
	if e.hasMark && !e.isLegacy {
		text = byteOrderMark + text
	}
	if e.wide != nil {
		return e.wide.NewEncoder().Bytes([]byte(text))
	}
	if !e.isLegacy {
		return []byte(text), nil
	}
	var data []byte
	if e.hasMark {
		data = []byte(byteOrderMark)
	}
	for i, r := range text {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok && !isUnassigned(r) {
			return nil, fmt.Errorf("line %d has %c, which the file's encoding, Windows-1252, lacks", 1+strings.Count(text[:i], "\n"), r)
		}
		if !ok {
			b = byte(r)
		}
		data = append(data, b)
	}
	return data, nil
}

// isUnassigned reports whether r is one of the five bytes that Windows-1252 leaves out. They stand for themselves, as on Windows.
func isUnassigned(r rune) bool {
	return r < 256 && charmap.Windows1252.DecodeByte(byte(r)) == utf8.RuneError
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

func decode(data []byte) (text []byte, e Encoding, err error) {
	if e.wide = utf16Of(data); e.wide != nil {
		if data, err = e.wide.NewDecoder().Bytes(data); err != nil {
			return nil, e, err
		}
	}
	data, e.hasMark = bytes.CutPrefix(data, []byte(byteOrderMark))
	switch {
	case isBinary(data):
		return nil, e, errBinary
	case utf8.Valid(data):
		return data, e, nil
	}
	e.isLegacy = !isMostlyUTF8(data)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if e.isLegacy || size == 1 {
			if r, size = rune(data[0]), 1; !isUnassigned(r) {
				r = charmap.Windows1252.DecodeByte(data[0])
			}
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text, e, nil
}

// isMostlyUTF8 tells UTF-8 with stray bytes, as from a line that another editor has added, from Windows-1252,
// whose letters seldom form a valid sequence.
func isMostlyUTF8(data []byte) bool {
	lead := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if data = data[size:]; size > 1 {
			lead++
		} else if r == utf8.RuneError {
			lead--
		}
	}
	return lead >= 0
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

package load

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"
)

func wide(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestReadTextDecodes(t *testing.T) {
	const text = "// café “€”\r\nsystem instances channels\r"
	files := tree{
		"utf8":         text,
		"utf8 bom":     byteOrderMark + text,
		"utf16le":      wide(text, binary.LittleEndian),
		"utf16be":      wide(text, binary.BigEndian),
		"utf16le bom":  wide(byteOrderMark+text, binary.LittleEndian),
		"utf16be bom":  wide(byteOrderMark+text, binary.BigEndian),
		"windows-1252": "// caf\xe9 \x93\x80\x94\r\nsystem instances channels\r",
	}
	dir := files.write(t)
	for name := range files {
		if got, err := ReadText(filepath.Join(dir, name)); got != text || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestReadTextRefuses(t *testing.T) {
	dir := tree{
		"image":    "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00",
		"controls": strings.Repeat("\x01\x02a", 50),
		"zeros":    strings.Repeat("\x00", 100),
		"huge":     "",
	}.write(t)
	if err := os.Truncate(filepath.Join(dir, "huge"), MaxFileSize+1); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		filepath.Join(dir, "image"):    "binary",
		filepath.Join(dir, "controls"): "binary",
		filepath.Join(dir, "zeros"):    "binary",
		filepath.Join(dir, "huge"):     "limit of 32 MiB",
		filepath.Join(dir, "absent"):   "no such file",
		dir:                            "folder",
		os.DevNull:                     "device",
	} {
		_, err := Load(path, Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v, want an error with the path and %q", path, err, want)
		}
		if missing := errors.Is(err, fs.ErrNotExist); missing != (want == "no such file") {
			t.Errorf("%s: errors.Is(err, fs.ErrNotExist) is %v", path, missing)
		}
	}
}

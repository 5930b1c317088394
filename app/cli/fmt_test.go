package cli_test

import (
	"os"
	"path/filepath"
	"testing"
)

func fileToFormat(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.poosl")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("the file holds %q, want %q (error: %v)", got, want, err)
	}
}

const untidy, tidy = "system instances a:A( ) channels", "system\ninstances\n\ta : A()\nchannels\n"

func TestFmtPrintsWithoutWriting(t *testing.T) {
	path := fileToFormat(t, untidy)
	if o := sojourn("fmt", path); o != (outcome{0, tidy, ""}) {
		t.Errorf("got %+v", o)
	}
	expectContent(t, path, untidy)
}

func TestFmtKeepsEncodingAndLineEnds(t *testing.T) {
	utf16 := func(ascii string) string {
		data := []byte{0xff, 0xfe}
		for _, c := range []byte(ascii) {
			data = append(data, c, 0)
		}
		return string(data)
	}
	for before, after := range map[string]string{
		"  // caf\xe9\r\n" + untidy: "// caf\xe9\r\nsystem\r\ninstances\r\n\ta : A()\r\nchannels\r\n",
		"\xef\xbb\xbf" + untidy:     "\xef\xbb\xbf" + tidy,
		utf16(untidy):               utf16(tidy),
	} {
		path := fileToFormat(t, before)
		if o := sojourn("fmt", "-w", path); o != (outcome{}) {
			t.Errorf("got %+v", o)
		}
		expectContent(t, path, after)
	}
}

func TestFmtLeavesFaultyFilesAndGoesOn(t *testing.T) {
	const faulty = "system instances a:A(\nchannels"
	bad, good := fileToFormat(t, faulty), fileToFormat(t, untidy)
	sojourn("fmt", "-w", bad, "absent.poosl", good).expect(t, 1, bad+":2:", "absent.poosl")
	expectContent(t, bad, faulty)
	expectContent(t, good, tidy)
	sojourn("fmt").expect(t, 2, "at least one file")
}

package host

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func realTempDir(t *testing.T) string {
	t.Helper()
	folder, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	return folder
}

func put(t *testing.T, h *Host, path, text string, appendTo bool) *Writer {
	t.Helper()
	w, err := h.Create(path, appendTo)
	must(t, err)
	_, err = io.WriteString(w, text)
	must(t, err)
	return w
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestConsoleKeepsTheOrderOfItsStreams(t *testing.T) {
	var terminal strings.Builder
	h := New(Options{Stdout: &terminal, Stderr: &terminal})
	for i, w := range []io.Writer{h.Stdout(), h.Stderr(), h.Stdout(), h.Stdout()} {
		_, err := w.Write([]byte{'a' + byte(i)})
		must(t, err)
	}
	if got := terminal.String(); got != "ab" {
		t.Errorf("before Flush the terminal shows %q, want only what a change of stream forced out", got)
	}
	must(t, h.Flush())
	if got := terminal.String(); got != "abcd" {
		t.Errorf("the terminal shows %q", got)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }
func (fullDisk) Close() error              { return nil }

func TestCloseReportsAFullDisk(t *testing.T) {
	h := New(Options{Stdout: fullDisk{}})
	file := &Writer{host: h}
	file.writeTo("results.log", fullDisk{})
	for _, w := range []io.Writer{h.Stdout(), file} {
		_, err := io.WriteString(w, "x")
		must(t, err)
	}
	err := h.Close()
	wantError(t, err, "cannot write to the console", "cannot write results.log")
	if !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("%v does not give the cause", err)
	}
}

func TestWorkDirIsMadeOnTheFirstWrite(t *testing.T) {
	model := realTempDir(t)
	work := filepath.Join(model, "simulator")
	must(t, os.WriteFile(filepath.Join(model, "in.txt"), []byte("x"), 0o600))
	h := New(Options{WorkDir: work, Folders: []string{model}})
	_, err := h.Open(`..\in.txt`)
	must(t, err)
	if _, err := os.Stat(work); err == nil {
		t.Error("reading made the working folder")
	}
	put(t, h, "out.txt", "unflushed", false)
	must(t, h.Close())
	wantContent(t, filepath.Join(work, "out.txt"), "unflushed")
}

func TestDataIsFoundBesideTheModel(t *testing.T) {
	root := realTempDir(t)
	model, work := filepath.Join(root, "project", "model"), filepath.Join(root, "work")
	must(t, os.MkdirAll(model, 0o700))
	must(t, os.Mkdir(work, 0o700))
	for _, name := range []string{"project/model/trace", "project/model/both", "work/both", "project/private"} {
		must(t, os.WriteFile(filepath.Join(root, name), nil, 0o600))
	}
	must(t, os.Symlink("../private", filepath.Join(model, "link")))
	var read []string
	h := New(Options{WorkDir: work, ModelDir: model, Folders: []string{model}, OnRead: func(path string) { read = append(read, path) }})
	defer h.Close()
	for name, folder := range map[string]string{"trace": model, "both": work} {
		f, err := h.Open(name)
		must(t, err)
		if want := filepath.Join(folder, name); f.source.file.Name() != want || !slices.Contains(read, want) {
			t.Errorf("read %s and told of %q, want %s", f.source.file.Name(), read, want)
		}
	}
	for _, name := range []string{"missing", "link"} {
		_, err := h.Open(name)
		wantError(t, err, "there is no file "+filepath.Join(work, name))
	}
	must(t, put(t, h, "trace", "new", true).Close())
	wantContent(t, filepath.Join(work, "trace"), "new")
	wantContent(t, filepath.Join(model, "trace"), "")
}

func TestWritersOfOneFileKeepTheirOrder(t *testing.T) {
	work := t.TempDir()
	h := New(Options{WorkDir: work})
	put(t, h, "log", "old", false)
	put(t, h, "log", "a", false)
	put(t, h, "log", "b", true)
	must(t, put(t, h, "log", "c", true).Close())
	must(t, h.Close())
	wantContent(t, filepath.Join(work, "log"), "abc")
}

func TestFilesStayInsideTheAllowedFolders(t *testing.T) {
	root := realTempDir(t)
	model, outside := filepath.Join(root, "model"), filepath.Join(root, "model2")
	for _, folder := range []string{model, outside} {
		must(t, os.Mkdir(folder, 0o700))
	}
	must(t, os.Symlink(outside, filepath.Join(model, "folderLink")))
	must(t, os.Symlink("../model2/new.txt", filepath.Join(model, "danglingLink")))
	must(t, os.Symlink(model, filepath.Join(root, "alias")))
	h := New(Options{WorkDir: filepath.Join(root, "alias")})
	defer h.Close()
	for _, path := range []string{
		"../model2/new.txt", `..\model2\new.txt`, filepath.Join(outside, "new.txt"),
		"folderLink/new.txt", "danglingLink", "missing/../../model2/new.txt", "folderLink/../model2/new.txt",
	} {
		_, err := h.Create(path, false)
		wantError(t, err, path, "--allow-files "+outside)
		_, err = h.Open(path)
		wantError(t, err, "may not read", "--allow-files "+outside)
	}
	if left, _ := os.ReadDir(outside); len(left) > 0 {
		t.Errorf("a refused write left %v", left)
	}
	must(t, put(t, h, "folderLink/../model/..name", "in", false).Close())
	wantContent(t, filepath.Join(model, "..name"), "in")
}

func TestAskAllowsAFolderForTheRestOfTheRun(t *testing.T) {
	outside := realTempDir(t)
	var questions []string
	h := New(Options{WorkDir: t.TempDir(), Ask: func(question string) bool {
		questions = append(questions, question)
		return true
	}})
	put(t, h, filepath.Join(outside, "a"), "", false)
	put(t, h, filepath.Join(outside, "b"), "", false)
	must(t, h.Close())
	if len(questions) != 1 || !strings.Contains(questions[0], outside) {
		t.Errorf("asked %q", questions)
	}
}

func TestWhatIsNotAFileIsRefusedInPlainWords(t *testing.T) {
	work := realTempDir(t)
	must(t, os.Symlink("loop", filepath.Join(work, "loop")))
	h := New(Options{WorkDir: work})
	for path, want := range map[string]string{"": "name is empty", ".": "a folder", "loop": "loop", "none": "there is no file"} {
		_, err := h.Open(path)
		wantError(t, err, want)
	}
	_, err := h.Create("none/out.txt", false)
	wantError(t, err, "there is no folder "+filepath.Join(work, "none"))
}

func TestFilesAreReadAsPeopleSaveThem(t *testing.T) {
	for name, content := range map[string]string{
		"plain":    "é\nb",
		"BOM":      "\ufeffé\r\nb\r\n",
		"old Mac":  "é\rb\r",
		"UTF-16LE": "\xff\xfe\xe9\x00\r\x00\n\x00b\x00",
		"UTF-16BE": "\xfe\xff\x00\xe9\x00\n\x00b",
	} {
		work := t.TempDir()
		must(t, os.WriteFile(filepath.Join(work, "in"), []byte(content), 0o600))
		file, err := New(Options{WorkDir: work}).Open("in")
		must(t, err)
		if got := takeAll(t, &file.Reader, file.Line); !slices.Equal(got, []string{"é", "b"}) || !file.AtEnd() {
			t.Errorf("%s: read %q, at the end: %v", name, got, file.AtEnd())
		}
		must(t, file.Close())
	}
}

func TestOtherFilesAreReadByteForByte(t *testing.T) {
	for _, content := range []string{"", "a", "\xe9\x00\xff\xfe\x80", strings.Repeat("0123456\xe9", chunkSize)} {
		work := t.TempDir()
		must(t, os.WriteFile(filepath.Join(work, "in"), []byte(content), 0o600))
		file, err := New(Options{WorkDir: work}).Open("in")
		must(t, err)
		if got, err := file.UpTo(len(content) + 1).Text(); err != nil || string(got) != content {
			t.Errorf("read %.20q, %v; want %.20q", got, err, content)
		}
		must(t, file.Close())
	}
}

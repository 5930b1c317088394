package docs_test

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sojourn/app/cli"
	"sojourn/library"
)

var inFull = flag.Bool("full", false, "run the manual's commands without the flags that shorten them")

// quickFlags is the variable that gives the program the flags of the mark quick.
const quickFlags = "SOJOURN_MANUAL_QUICK"

// TestMain lets the test program stand in for sojourn, so that a real shell can run the blocks without a second build.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) != "sojourn" {
		os.Exit(m.Run())
	}
	args := os.Args[1:]
	if len(args) > 0 && slices.Contains([]string{"run", "sweep", "report"}, args[0]) {
		args = append(args, strings.Fields(os.Getenv(quickFlags))...)
	}
	os.Exit(cli.Main(args, os.Stdout, os.Stderr, findWithoutWindow))
}

func findWithoutWindow(path string) (err error) {
	if path != "" {
		_, err = os.Stat(path)
	}
	return err
}

// sojourn runs a command in this process, and returns what it printed.
func sojourn(args ...string) (string, error) {
	var printed strings.Builder
	if status := cli.Main(args, &printed, &printed, findWithoutWindow); status != 0 {
		return printed.String(), fmt.Errorf("sojourn %s exits with %d:\n%s", strings.Join(args, " "), status, &printed)
	}
	return printed.String(), nil
}

// The marks of a block say how it is tested.
type marks struct {
	language                            string
	skip, quick, file, from, in, beside string
	status                              int
	output                              bool
}

func parseMarks(info string) (m marks, err error) {
	words := shellWords(info)
	if len(words) == 0 {
		return m, errors.New("the block needs a fence with a language")
	}
	m.language = words[0]
	texts := map[string]*string{"skip": &m.skip, "quick": &m.quick, "file": &m.file, "from": &m.from, "in": &m.in, "beside": &m.beside}
	for _, word := range words[1:] {
		switch name, value, _ := strings.Cut(word, "="); {
		case word == "output":
			m.output = true
		case name == "status":
			if m.status, err = strconv.Atoi(value); err != nil {
				return m, err
			}
		case texts[name] != nil && value != "":
			*texts[name] = value
		default:
			return m, fmt.Errorf("%s is no mark, or lacks its value", word)
		}
	}
	return m, nil
}

// A reader follows one page from top to bottom, in a folder that starts empty.
type reader struct {
	t              *testing.T
	folder, bin    string
	stdout, stderr string   // of the latest block of commands
	hasRun         bool     // the block before was one of commands
	wasShortened   bool     // so what it printed is not what the page shows
	unread         []string // files that no command has run after
}

func newReader(t *testing.T) *reader {
	r := &reader{t: t, folder: t.TempDir(), bin: t.TempDir()}
	self, err := os.Executable()
	if err == nil {
		err = os.Symlink(self, filepath.Join(r.bin, "sojourn"))
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *reader) follow(p page) (faults []error) {
	for _, b := range p.blocks {
		if err := r.try(b); err != nil {
			faults = append(faults, fmt.Errorf("%s:%d: %w", p.name(), b.line, err))
		}
	}
	if len(r.unread) > 0 {
		faults = append(faults, fmt.Errorf("%s: no command runs after %v", p.name(), r.unread))
	}
	return faults
}

func (r *reader) try(b block) error {
	m, err := parseMarks(b.info)
	followsCommands := r.hasRun
	r.hasRun = false
	if err == nil && m.file != "" {
		err = writeFile(filepath.Join(r.folder, m.file), b.text)
	}
	isModel := m.language == "poosl" || m.language == "toml"
	switch {
	case err != nil:
		return err
	case m.language == "sh" && m.skip != "":
		return checkCommands(b.text)
	case m.skip != "":
		return nil
	case m.language == "sh":
		return r.run(b.text, m)
	case m.output && !followsCommands:
		return errors.New("an output must follow a block of commands that runs")
	case m.output && r.wasShortened:
		return nil
	case m.output && m.language == "json":
		return compareJSON(b.text, r.stdout)
	case m.output:
		return compareText(b.text, r.stdout+r.stderr)
	case m.from != "":
		return r.checkExcerpt(b.text, m.from)
	case m.in != "":
		return r.checkInFrame(b.text, m.in+"."+m.language)
	case m.beside != "":
		return r.checkSidecar(b.text, m.beside)
	case isModel && m.file != "":
		return checkModel(filepath.Join(r.folder, m.file), false)
	case isModel:
		return r.checkText(b.text, "model."+m.language, false)
	case m.file != "":
		r.unread = append(r.unread, m.file)
		return nil
	}
	return errors.New("nothing tests this block: give it one of the marks in docs/testing.md")
}

func writeFile(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(content), 0o666)
}

func (r *reader) run(script string, m marks) error {
	if m.status != 0 {
		// Only the last command may fail: an earlier one that does gives a status that sojourn never has.
		lines := commandLines(script)
		script = "trap 'exit 99' EXIT\n" + strings.Join(slices.Insert(lines, len(lines)-1, "trap - EXIT"), "\n")
	}
	if *inFull {
		m.quick = ""
	}
	var stdout, stderr strings.Builder
	shell := exec.CommandContext(r.t.Context(), "sh", "-ec", script)
	shell.Dir, shell.Stdout, shell.Stderr = r.folder, &stdout, &stderr
	shell.Env = append(shell.Environ(), "PATH="+r.bin+string(os.PathListSeparator)+os.Getenv("PATH"), quickFlags+"="+m.quick)
	if err := shell.Run(); shell.ProcessState == nil {
		return err
	}
	r.stdout, r.stderr, r.hasRun, r.wasShortened, r.unread = stdout.String(), stderr.String(), true, m.quick != "", nil
	r.t.Logf("%.1f s of processor time:\n%s", (shell.ProcessState.UserTime() + shell.ProcessState.SystemTime()).Seconds(), script)
	if status := shell.ProcessState.ExitCode(); status != m.status {
		return fmt.Errorf("the exit status is %d, not %d:\n%s%s", status, m.status, r.stdout, r.stderr)
	}
	return nil
}

// checkExcerpt looks for whole lines, at any one indentation, in an example, a file that the page has made, or one of the repository.
func (r *reader) checkExcerpt(excerpt, source string) error {
	whole := library.Example{Name: source}.Text()
	for _, folder := range []string{repository, r.folder} {
		if content, err := os.ReadFile(filepath.Join(folder, source)); err == nil {
			whole = string(content)
		}
	}
	starts := regexp.MustCompile(`(?m)^(.)`)
	for depth := range 8 {
		if strings.Contains("\n"+whole, "\n"+starts.ReplaceAllString(excerpt, strings.Repeat("\t", depth)+"$1")) {
			return nil
		}
	}
	return fmt.Errorf("%s does not have these lines", source)
}

func (r *reader) checkInFrame(piece, name string) error {
	frame, err := os.ReadFile(filepath.Join("testdata", "frames", name))
	if err != nil {
		return err
	}
	before, after, found := strings.Cut(string(frame), "// The block goes here.\n")
	if !found {
		return fmt.Errorf("the frame %s has no place for the block", name)
	}
	return r.checkText(before+piece+after, name, true)
}

func (r *reader) checkSidecar(sidecar, example string) error {
	model, err := library.WriteExample(example, r.t.TempDir())
	if err == nil {
		err = writeFile(strings.TrimSuffix(model, ".poosl")+".sojourn.toml", sidecar)
	}
	if err != nil {
		return err
	}
	if _, err := sojourn("test", model); err != nil { // this fails on a fault in the sidecar, and on a scenario that is not seen
		return err
	}
	_, err = sojourn("run", model, "--steps", "1") // and this on a probe or a requirement that does not fit
	return err
}

func (r *reader) checkText(model, name string, mayWarn bool) error {
	path := filepath.Join(r.t.TempDir(), name)
	if err := writeFile(path, model); err != nil {
		return err
	}
	return checkModel(path, mayWarn)
}

func checkModel(path string, mayWarn bool) error {
	printed, err := sojourn("check", path)
	if err == nil && !mayWarn && strings.Contains(printed, ": warning: ") {
		return errors.New(printed)
	}
	return err
}

// compareText ignores blank lines and the widths of spaces. An ellipsis stands for any text, and one on a line of its own for any lines.
func compareText(shown, printed string) error {
	var pattern strings.Builder
	for line := range strings.Lines(squeezed(shown)) {
		if line == "…\n" {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*"))
		}
	}
	if !regexp.MustCompile("^" + pattern.String() + "$").MatchString(squeezed(printed)) {
		return fmt.Errorf("the commands print:\n%s", printed)
	}
	return nil
}

func squeezed(lines string) string {
	var kept strings.Builder
	for line := range strings.Lines(lines) {
		if words := strings.Fields(line); len(words) > 0 {
			kept.WriteString(strings.Join(words, " ") + "\n")
		}
	}
	return kept.String()
}

// compareJSON compares fields and types, since the numbers of a run may change with a release or a processor.
func compareJSON(shown, printed string) error {
	samples, err := jsonValues(shown)
	if err != nil {
		return err
	}
	if values, err := jsonValues(printed); err != nil || !hasShape(values, samples) {
		return fmt.Errorf("the fields differ from those of:\n%s", printed)
	}
	return nil
}

func jsonValues(stream string) (values []any, err error) {
	for decoder := json.NewDecoder(strings.NewReader(stream)); err == nil && decoder.More(); {
		var value any
		err = decoder.Decode(&value)
		values = append(values, value)
	}
	return values, err
}

// hasShape reports whether a value has each field of a sample, with the same type, and an element like each of the sample's.
func hasShape(value, sample any) bool {
	switch sample := sample.(type) {
	case map[string]any:
		object, fits := value.(map[string]any)
		for name, wanted := range sample {
			field, present := object[name]
			fits = fits && present && hasShape(field, wanted)
		}
		return fits
	case []any:
		list, fits := value.([]any)
		for _, wanted := range sample {
			fits = fits && slices.ContainsFunc(list, func(element any) bool { return hasShape(element, wanted) })
		}
		return fits
	}
	return fmt.Sprintf("%T", value) == fmt.Sprintf("%T", sample)
}

func TestEveryBlockHolds(t *testing.T) {
	for _, p := range readPages(t) {
		t.Run(strings.TrimPrefix(p.name(), "docs/"), func(t *testing.T) {
			t.Parallel()
			for _, fault := range newReader(t).follow(p) {
				t.Error(fault)
			}
		})
	}
}

func TestAWrongBlockIsFound(t *testing.T) {
	for _, c := range []struct{ page, fault string }{
		{"~~~\nanything\n~~~", "needs a fence with a language"},
		{"    indented", "needs a fence with a language"},
		{"- item\n\n  ~~~go\n  x := 1\n  ~~~", "nothing tests"},
		{"~~~sh skip\ntrue\n~~~", "lacks its value"},
		{"~~~sh\nfalse\ntrue\n~~~", "status is 1, not 0"},
		{"~~~sh status=1\nfalse\nfalse\n~~~", "not 1"},
		{"~~~sh\nsojourn absent.poosl\n~~~", "status is 1"},
		{"~~~sh\necho 1.5; echo 2\n~~~\n~~~text output\n1.…\n~~~", "the commands print"},
		{"~~~text output\n…\n~~~", "must follow"},
		{"~~~sh\necho '{\"a\": [{\"b\": 1}]}'\n~~~\n~~~json output\n{\"a\": [{\"c\": 1}]}\n~~~", "fields differ"},
		{"~~~sh\necho '{\"a\": 1}'\n~~~\n~~~json output\n{\"a\": \"1\"}\n~~~", "fields differ"},
		{"~~~sh skip=slow\nsojourn run m.poosl --upto 3\n~~~", "--upto"},
		{"~~~sh skip=slow\nsojourn runn m.poosl\n~~~", "no command runn"},
		{"~~~sh skip=slow\nmake tests\n~~~", "no target tests"},
		{"~~~sh skip=slow\ngo test ./engine/absent\n~~~", "engine/absent"},
		{"~~~sh skip=slow\ngo test -bench Absent ./library\n~~~", "no test or benchmark"},
		{"~~~poosl\nsystem instances A : Absent() channels\n~~~", "Absent"},
		{"~~~poosl in=monitor\nWait := Absent\n~~~", "Absent"},
		{"~~~poosl from=mm1\ndelay Gap\n~~~", "does not have"},
		{"~~~toml\nkind = 'markov'\nstate = []\n~~~", "state"},
		{"~~~toml beside=mm1\nprobes = 1\n~~~", "probes"},
		{"~~~ini file=a.ini\n[A]\n~~~", "no command runs after"},
	} {
		err := errors.Join(newReader(t).follow(parsePage("wrong.md", []byte(c.page+"\n")))...)
		if err == nil || !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%q gives %v, want %q", c.page, err, c.fault)
		}
	}
}

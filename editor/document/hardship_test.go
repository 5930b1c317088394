//go:build unix

package document

import (
	"bufio"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"sojourn/engine/syntax"
)

const (
	hardshipVariable = "SOJOURN_TEST_HARDSHIP"
	partPadding      = 20_000
)

// The three files of the model in these tests each name the version that they are of.
func topText(version int) string {
	return fmt.Sprintf("// %d\nimport \"part.poosl\"\n%s", version, emptyModel)
}

func partText(version int) string {
	return fmt.Sprintf("// %d\n// %s\n", version, strings.Repeat("x", partPadding))
}

func layoutOf(version int) Layout {
	return Layout{"system": {Boxes: map[string]Box{"A": {X: version, Y: 1}}}}
}

func partOf(d *Document) string { return filepath.Join(filepath.Dir(d.Path()), "part.poosl") }

func advance(t *testing.T, d *Document, version int) {
	t.Helper()
	edits := []syntax.Edit{difference(d.Path(), d.Text(d.Path()), topText(version)), difference(partOf(d), d.Text(partOf(d)), partText(version))}
	must(t, d.Apply(Change{Edits: edits, Layout: layoutOf(version)}))
}

// versionsOf returns those of the top file, the import and the layout. It fails on a file that is not whole.
func versionsOf(t *testing.T, d *Document) (versions [3]int) {
	t.Helper()
	for i, path := range []string{d.Path(), partOf(d)} {
		line, _, _ := strings.Cut(strings.TrimPrefix(d.Text(path), "// "), "\n")
		versions[i], _ = strconv.Atoi(line)
	}
	versions[2] = d.Layout()["system"].Boxes["A"].X
	if d.Text(d.Path()) != topText(versions[0]) || d.Text(partOf(d)) != partText(versions[1]) || !d.Layout().equal(layoutOf(versions[2])) {
		t.Fatalf("a file is not whole; the versions are %v", versions)
	}
	return versions
}

// inHardship saves version 1 in a new working folder, and prepares a process that works there.
func inHardship(t *testing.T, hardship string) *exec.Cmd {
	program, err := os.Executable()
	must(t, err)
	folder := t.TempDir()
	t.Chdir(folder)
	must(t, os.Chmod(filepath.Dir(folder), 0o755))
	put(t, "part.poosl", partText(0))
	d := open(t, put(t, "m.poosl", topText(0)))
	advance(t, d, 1)
	must(t, d.Save())
	must(t, os.Mkdir("cache", 0o777))
	child := exec.CommandContext(t.Context(), program, "-test.run=^TestChildInHardship$")
	child.Env = append(os.Environ(), hardshipVariable+"="+hardship)
	return child
}

func TestChildInHardship(t *testing.T) {
	hardship := os.Getenv(hardshipVariable)
	if hardship == "" {
		t.Skip("other tests start this one as a process")
	}
	d := open(t, "m.poosl")
	for version := 2; hardship == "kill"; version++ { // as the window does it
		advance(t, d, version)
		must(t, d.WriteRecovery("cache"))
		fmt.Println(version)
		must(t, d.Save())
		d.DropRecovery("cache")
	}
	advance(t, d, 2)
	must(t, d.WriteRecovery("cache"))
	advance(t, d, 3)
	switch hardship {
	case "file too large": // the layout and the top file still fit
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: partPadding / 2, Max: partPadding / 2}))
	case "read-only":
		for _, name := range []string{"m.poosl", "part.poosl", "m.sojourn.toml"} {
			must(t, os.Chmod(name, 0o666))
		}
		must(t, os.Chmod("cache", 0o555))
		must(t, os.Chmod(".", 0o555))
		if os.Getuid() == 0 {
			must(t, syscall.Setuid(65534))
		}
	}
	path := d.Path()
	for what, err := range map[string]error{"Save": d.Save(), "Save As": d.SaveAs("n.poosl"), "the recovery copy": d.WriteRecovery("cache")} {
		if err == nil || !strings.Contains(err.Error(), hardship) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("%s gave %v", what, err)
		}
	}
	if versionsOf(t, d) != [3]int{3, 3, 3} || d.Path() != path || !d.FileModified(path) || !d.FileModified(partOf(d)) || len(d.ChangedOnDisk()) > 0 {
		t.Errorf("the document is %s, of %v, and changed on disk are %v", d.Path(), versionsOf(t, d), d.ChangedOnDisk())
	}
}

func TestAFullDiskOrAReadOnlyFolderLosesNothing(t *testing.T) {
	for _, hardship := range []string{"file too large", "read-only"} {
		t.Run(hardship, func(t *testing.T) {
			output, err := inHardship(t, hardship).CombinedOutput()
			must(t, os.Chmod(".", 0o755))
			must(t, os.Chmod("cache", 0o755))
			if err != nil {
				t.Fatalf("%v: %s", err, output)
			}
			if entries, _ := os.ReadDir("."); len(entries) != 4 || versionsOf(t, open(t, "m.poosl")) != [3]int{1, 1, 1} {
				t.Errorf("the folder holds %v, of %v", entries, versionsOf(t, open(t, "m.poosl")))
			}
			if got := latestWork(t); got != [3]int{2, 2, 2} {
				t.Errorf("the earlier recovery copy gives %v", got)
			}
		})
	}
}

// latestWork returns the versions that the next start has, if the user takes what it offers.
func latestWork(t *testing.T) [3]int {
	t.Helper()
	d := open(t, "m.poosl")
	versionsOf(t, d)
	for _, r := range Recoverable("cache") {
		var err error
		d, err = r.Restore()
		must(t, err)
	}
	return versionsOf(t, d)
}

func TestAKillDuringASaveLosesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	for range 20 {
		pause := time.Duration(random.IntN(4000)) * time.Microsecond
		t.Run(pause.String(), func(t *testing.T) {
			child := inHardship(t, "kill")
			output, err := child.StdoutPipe()
			must(t, err)
			must(t, child.Start())
			begun := 0
			for lines := bufio.NewScanner(output); lines.Scan(); {
				if begun == 0 {
					time.AfterFunc(pause, func() { _ = child.Process.Kill() })
				}
				begun, err = strconv.Atoi(lines.Text())
				must(t, err)
			}
			_ = child.Wait()
			if got := latestWork(t); begun == 0 || got[0] < begun || got != [3]int{got[0], got[0], got[0]} {
				t.Errorf("the save of version %d had begun, and the next start has %v", begun, got)
			}
		})
	}
}

func TestACopyOpensAsItIs(t *testing.T) {
	folder, elsewhere := t.TempDir(), t.TempDir()
	must(t, os.Mkdir(filepath.Join(folder, "top"), 0o777))
	part := put(t, filepath.Join(folder, "part.poosl"), "// \xE9\n")
	d := open(t, put(t, filepath.Join(folder, "top", "m.poosl"), "import \"../part.poosl\"\nimportlib \"distributions.poosl\"\n"+emptyModel))
	must(t, d.Apply(Change{Edits: []syntax.Edit{{Path: part, Text: "// λ\n"}}, Layout: someLayout}))
	path, err := d.WriteCopy(elsewhere)
	must(t, err)
	again, got := open(t, path), map[string]string{}
	for _, file := range again.Model().Files() {
		if !file.Embedded {
			got[strings.TrimPrefix(file.Source.Path, elsewhere)] = file.Source.Text
		}
	}
	want := map[string]string{"/part.poosl": "// λ\n// é\n", "/top/m.poosl": d.Text(d.Path())}
	if !maps.Equal(got, want) || !again.Layout().equal(someLayout) || !d.Modified() {
		t.Errorf("the copy has %q and %v, and Modified is %v", got, again.Layout(), d.Modified())
	}
}

package study

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"sojourn/engine"
)

const drawing = `new(FileOut) destination("log") append open write("x") close;
	new(Console) writeLine((new(Exponential) withParameter(X asReal)) sample printString)`

func drawingSweep(t *testing.T) Sweep {
	t.Helper()
	s := scriptSweep(t, drawing, "1:6")
	s.Jobs, s.Folder, s.Plan.Captures = 1, filepath.Join(t.TempDir(), "store"), []Capture{{"V", `.+`}}
	return s
}

// tear does what a kill in the middle of the last record does.
func tear(t *testing.T, folder string, change func([]byte) []byte) {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(folder, recordsName, "*"))
	text, err := os.ReadFile(files[0])
	must(t, err)
	must(t, os.WriteFile(files[0], change(text[:len(text)-20]), 0o666))
}

func done(t *testing.T, s Sweep) int {
	t.Helper()
	st, err := s.Prepare()
	must(t, err)
	defer st.Close()
	return st.Done()
}

func TestTornAndDamagedRecordsAreComputedAgain(t *testing.T) {
	s := drawingSweep(t)
	want, _ := runSweep(t, s)
	tear(t, s.Folder, func(text []byte) []byte { return bytes.Replace(text, []byte(`"seed":1`), []byte(`"seed":7`), 1) })
	if n := done(t, s); n != 4 {
		t.Errorf("%d points are left", n)
	}
	got, _ := runSweep(t, s)
	if log, _ := os.ReadFile(filepath.Join(got[5].Folder, "log")); printed(got) != printed(want) || string(log) != "x" {
		t.Errorf("resumed to %s with the log %q", printed(got), log)
	}
	s.Plan.Requirements = []engine.Requirement{{Name: "p.X", Op: "<", Bound: 3}}
	if n := done(t, s); n != 6 {
		t.Errorf("a new requirement leaves %d points", n)
	}
}

func TestAChangedModelIsNeverMixedIn(t *testing.T) {
	s := drawingSweep(t)
	runSweep(t, s)
	s.Model = loadFile(t, s.Model.Path(), script(drawing+"; skip"))
	runSweep(t, s)
	aside, err := Stored(s.Folder + ".1")
	if must(t, err); aside.Done() != 6 {
		t.Errorf("%d points were moved aside", aside.Done())
	}
	tear(t, s.Folder, bytes.Clone)
	s.Model, s.Plan.Seed = loadFile(t, s.Model.Path(), script(drawing)), 2
	_, err = s.Prepare()
	wantError(t, err, "began: the seed, m.poosl. ")
	wantError(t, Work(t.Context(), s.Folder, []int{5}, 1), "began: m.poosl. ")
	if s.Fresh = true; done(t, s) != 0 {
		t.Error("a fresh sweep has points")
	}
}

func TestDataFilesAndConstantsCount(t *testing.T) {
	t.Setenv("SOJOURN_TEST_C", "1")
	s := scriptSweep(t, `B := ${SOJOURN_TEST_C}; A := new(FileIn) source("data.txt") open readLine`, "1:3")
	s.Folder = t.TempDir()
	data := filepath.Join(s.Options.WorkDir, "data.txt")
	must(t, os.WriteFile(data, []byte("1\n"), 0o666))
	if _, summary := runSweep(t, s); summary.Failed > 0 {
		t.Fatal(summary.Conclusion())
	}
	tear(t, s.Folder, bytes.Clone)
	must(t, os.WriteFile(data, []byte("22\n"), 0o666))
	t.Setenv("SOJOURN_TEST_C", "2")
	_, err := s.Prepare()
	wantError(t, err, "began: ${SOJOURN_TEST_C}, data.txt. ")
}

func TestAFolderIsForOneSweep(t *testing.T) {
	s := drawingSweep(t)
	st, err := s.Prepare()
	must(t, err)
	defer st.Close()
	_, err = s.Prepare()
	wantError(t, err, "another sweep is at work")
	s.Folder, s.Fresh = s.Options.WorkDir, true
	_, err = s.Prepare()
	wantError(t, err, "holds other files")
}

func TestCancellingKeepsWhatIsFinished(t *testing.T) {
	s := scriptSweep(t, `while X = 2 do delay 1 od`, "1:4")
	s.Jobs, s.Plan.Until = 2, 1e300
	st, err := s.Prepare()
	must(t, err)
	defer st.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var points []Point
	summary, err := st.Run(ctx, func(p Point) error { points = append(points, p); return nil }, func(p Progress) {
		if p.Done == 3 {
			cancel()
		}
	})
	missing, _ := Missing(st.Folder(), []int{0, 1, 2, 3})
	if !errors.Is(err, context.Canceled) || labels(points) != "(p.X=1)(p.X=3)(p.X=4)" || summary.Missing != 1 || len(missing) != 1 {
		t.Error(err, labels(points), missing)
	}
}

// oneByOne is a cluster that has a task for each point, and loses some.
type oneByOne struct{ lost int }

func (e oneByOne) Execute(ctx context.Context, folder string, missing []int) (err error) {
	for _, i := range missing[e.lost:] {
		err = errors.Join(err, Work(ctx, folder, []int{i}, 1))
	}
	return err
}

func TestAnExecutorGivesTheSamePoints(t *testing.T) {
	s := drawingSweep(t)
	s.Plan.Vary[0].Spec, s.Plan.Replications = "-1:3", 2
	want, _ := runSweep(t, s)
	s.Fresh, s.Executor = true, oneByOne{lost: 2}
	_, _, err := trySweep(t.Context(), s)
	wantError(t, err, "2 points never reached")
	s.Fresh, s.Executor = false, oneByOne{}
	if got, _ := runSweep(t, s); printed(got) != printed(want) || got[0].Failure == "" {
		t.Errorf("got %s, want %s", printed(got), printed(want))
	}
}

func TestAFailedWriteIsAnError(t *testing.T) {
	j, err := newJournal(t.TempDir(), "id")
	must(t, err)
	must(t, j.file.Close())
	_, err = j.add(record{})
	wantError(t, err, "cannot store a point")
}

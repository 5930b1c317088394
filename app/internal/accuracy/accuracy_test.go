package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/study"
)

func TestClosedFormsAgreeWithTheTextbook(t *testing.T) {
	skewed := balanced(0.5, 10)
	for name, c := range map[string]struct{ got, want moments }{
		"M/M/1":          {mm1(4, 5), moments{4, 20, 1, 1}},
		"M/M/1 as M/G/1": {mg1(4, 0.2, 2*0.04, 6*0.008), moments{4, 20, 1, 1}},
		"M/D/1":          {mg1(1, 0.5, 0.25, 0.125), moments{0.75, 43.0 / 48, 0.75, 7.0 / 48}},
		"moments":        {moments{skewed.moment(0), skewed.moment(1), skewed.moment(2), lossOfMM1K(0.5, 2)}, moments{1, 0.5, 2.75, 1.0 / 7}},
	} {
		if !slices.EqualFunc(c.got.all(), c.want.all(), func(a, b study.Truth) bool { return math.Abs(a.Value-b.Value) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestEachCaseEstimatesItsTrueValue(t *testing.T) {
	for _, p := range newPlan().further {
		p.options.Accuracy, p.truths = 0.8, p.truths[:2]
		scores, err := p.run(1, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range scores {
			if s.Runs != 1 {
				t.Fatalf("%s of %s was not scored", s.Name, p.name)
			}
			if i := s.Intervals[0]; math.Abs(i.Value-s.Truth) > i.High-i.Low {
				t.Errorf("%s of %s is %+v, far from %v", s.Name, p.name, i, s.Truth)
			}
		}
	}
}

// This is the experiment in small. With 0.95 to expect, 60 runs put a cell under 0.83 about once in 5,000 times.
func TestCoverageAtALightLoad(t *testing.T) {
	scores, err := queueAt(3, 10).run(60, nil)
	if err != nil {
		t.Fatal(err)
	}
	mean := 0.0
	for _, s := range scores {
		if mean += s.Share / float64(len(scores)); s.Runs != 60 || s.Share < 0.83 {
			t.Errorf("%s holds its true value in %v of %d runs", s.Name, s.Share, s.Runs)
		}
	}
	if mean < 0.91 {
		t.Errorf("the coverage over all is %v", mean)
	}
}

func TestAKeptPieceIsMeasuredAgainOnlyIfItIsStale(t *testing.T) {
	s, p := store(t.TempDir()), queueAt(1, 10)
	p.runs = 2
	measure := func() []study.Score {
		scores, err := s.measure(p)
		if err != nil {
			t.Fatal(err)
		}
		return scores
	}
	// Only the first run is repeated, so a mark on the second shows that the piece was kept.
	for run, wantKept := range []bool{false, true} {
		marked := measure()
		marked[0].Intervals[run].Value = -1
		if err := s.write(p, marked); err != nil {
			t.Fatal(err)
		}
		if kept := measure()[0].Intervals[run].Value == -1; kept != wantKept {
			t.Errorf("with run %d changed, kept is %v", run, kept)
		}
	}
}

// invented returns findings that meet every target.
func invented() findings {
	f := findings{newPlan(), make(map[cellKey]study.Score)}
	for samples, pieces := range map[int64][]piece{1000: f.judged(), 2000: f.classic} {
		for _, p := range pieces {
			for _, truth := range p.truths {
				f.scores[cellKey{p.name, truth.Name}] = study.Score{Name: truth.Name, Share: 0.94, Runs: p.runs, MedianSamples: samples}
			}
		}
	}
	return f
}

func TestEachTargetCanBeMissed(t *testing.T) {
	type cells map[cellKey]study.Score
	low, again := cellKey{"loss", "Loss_BM"}, cellKey{"loss-again", "Loss_BM"}
	for want, changes := range map[string][]cells{
		"met met met met met met":          {{}, {low: {Share: 0.9}, again: {Share: 0.92}}},
		"met met met met met unfinished":   {{low: {Share: 0.9}}},
		"met met met met met missed":       {{low: {Share: 0.9}, again: {Share: 0.919}}, {low: {Share: 1, Unscored: 1}}},
		"met missed met met met met":       {{{"mm1-0.1", "VarN_RC"}: {Share: 0.93, Runs: 500}}},
		"met met missed met met met":       {{{"mm1-0.9", "MeanW_BM"}: {Share: 1, Runs: 500, MedianSamples: 1_250_001}}},
		"met met met missed met met":       {{{"mm1-0.8", "VarW_BM"}: {Share: 1, Runs: 500, MedianSamples: 1001}}},
		"missed missed met met missed met": {{{"mm1-0.9", "VarN_BM"}: {Share: 1, Runs: 1, Unscored: 499, MedianSamples: 1001}}},
	} {
		for _, change := range changes {
			f := invented()
			for key, score := range change {
				f.scores[key] = score
			}
			var got []string
			for _, target := range f.targets() {
				got = append(got, string(target.status))
			}
			if strings.Join(got, " ") != want {
				t.Errorf("with %v: got %v, want %s", change, got, want)
			}
		}
	}
}

func TestThePageKeepsItsProse(t *testing.T) {
	original, err := os.ReadFile("../../../docs/accuracy.md")
	path := filepath.Join(t.TempDir(), "accuracy.md")
	if err != nil || os.WriteFile(path, original, 0o666) != nil {
		t.Fatal("cannot copy the page", err)
	}
	if err := invented().writePage(filepath.Dir(path)); err != nil {
		t.Fatal(err)
	}
	written, err := os.ReadFile(path)
	prose := func(page []byte) []string {
		return slices.DeleteFunc(strings.Split(string(page), "\n"), func(line string) bool { return strings.HasPrefix(line, "|") })
	}
	if err != nil || !slices.Equal(prose(written), prose(original)) || !strings.Contains(string(written), "| 0.9400 of 36,000 intervals | met |") {
		t.Errorf("%v:\n%s", err, written)
	}
}

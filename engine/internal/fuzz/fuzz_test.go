//go:build unix

package fuzz

import (
	"flag"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	survey = flag.Duration("survey", 0, "the CPU time for which TestTargets tries each target")
	first  = flag.Uint64("survey.seed", 1, "the first seed of a survey")
	keep   = flag.String("survey.keep", "", "a folder for the files that show a fault")
)

// A target is one sort of file.
type target struct {
	name, ending string
	quick        int                       // the seeds that an ordinary test run takes
	corpus       func() []string           // nil if make needs no text
	make         func(dice, string) string // from a text of the corpus
	examine      func(*trial)
}

var (
	parserTarget  = target{"parser", ".poosl", 40, pooslCorpus, mutateTokens, (*trial).checkPOOSL}
	mutantTarget  = target{"mutants", ".poosl", 40, pooslCorpus, mutateTree, (*trial).examinePOOSL}
	programTarget = target{"programs", ".poosl", 10, nil, writeProgram, (*trial).examinePOOSL}
	libraryTarget = target{"library", ".poosl", 4, nil, writeCalls, (*trial).examineCalls}
	monitorTarget = target{"monitors", ".poosl", 30, nil, writeRewards, (*trial).examineRewards}
	specTarget    = target{"specs", ".spec", 100, specCorpus, mutateSpec, (*trial).examineSpec}
	tomlTarget    = target{"toml", ".toml", 60, tomlCorpus, mutateTOML, (*trial).examineDrawn}
	xmlTarget     = target{"xml", ".xml", 60, xmlCorpus, mutateXML, (*trial).examineDrawn}

	targets = []target{parserTarget, mutantTarget, programTarget, libraryTarget, monitorTarget, specTarget, tomlTarget, xmlTarget}
)

func FuzzParser(f *testing.F)   { parserTarget.fuzz(f) }
func FuzzMutants(f *testing.F)  { mutantTarget.fuzz(f) }
func FuzzPrograms(f *testing.F) { programTarget.fuzz(f) }
func FuzzLibrary(f *testing.F)  { libraryTarget.fuzz(f) }
func FuzzMonitors(f *testing.F) { monitorTarget.fuzz(f) }
func FuzzSpecs(f *testing.F)    { specTarget.fuzz(f) }
func FuzzTOML(f *testing.F)     { tomlTarget.fuzz(f) }
func FuzzXML(f *testing.F)      { xmlTarget.fuzz(f) }

// fuzz lets Go change both a text and the seed with which the target changes it further. Seed 0 leaves it as it is.
func (g target) fuzz(f *testing.F) {
	texts := []string{""}
	if g.corpus != nil && flag.Lookup("test.fuzz").Value.String() != "" {
		texts = g.corpus()
	}
	for _, text := range texts {
		f.Add(text, uint64(0))
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		if seed != 0 || g.corpus == nil {
			sum := fnv.New64()
			sum.Write([]byte(text))
			text = g.make(dice{rand.New(rand.NewPCG(seed, sum.Sum64()))}, text)
		}
		if faults := g.try(folder, text, shortPatience).faults; len(faults) > 0 {
			t.Fatalf("%s\nin\n%s", strings.Join(faults, "\n"), text)
		}
	})
}

func TestTargets(t *testing.T) {
	for _, g := range targets {
		t.Run(g.name, g.survey)
	}
}

func (g target) survey(t *testing.T) {
	folder, smallest, start := t.TempDir(), make(map[string]int), cpuTime()
	tried, accepted := 0, 0
	for ; tried < g.quick && *survey == 0 || cpuTime()-start < *survey; tried++ {
		seed := *first + uint64(tried)
		d, text := dice{rand.New(rand.NewPCG(seed, 0))}, ""
		if g.corpus != nil {
			text = pick(d, g.corpus()...)
		}
		text = g.make(d, text)
		save(t, g.name+"-latest"+g.ending, text) // a crash of the runtime leaves no other trace
		tr := g.try(folder, text, shortPatience)
		if tr.isAccepted {
			accepted++
		}
		for _, fault := range tr.faults {
			kind := kindOf(fault)
			size, isKnown := smallest[kind]
			name := g.name + "-" + kind + g.ending
			if !isKnown && *keep != "" {
				t.Errorf("%s, from seed %d: %.400s", name, seed, fault)
			} else if !isKnown {
				t.Errorf("seed %d: %s\nin\n%s", seed, fault, text)
			}
			if !isKnown || len(text) < size {
				smallest[kind] = len(text)
				save(t, name, text)
				save(t, name+".txt", fault+"\n")
			}
		}
	}
	t.Logf("%d files, %d of them without errors, in %.1f s of CPU time", tried, accepted, (cpuTime() - start).Seconds())
}

var particulars = regexp.MustCompile(`(?s)\n.*|«.*?»|[-+]?\d[\d.e+-]*`)

// kindOf names a fault by its first line, without the numbers and what stands in «».
func kindOf(fault string) string {
	sum := fnv.New32()
	sum.Write([]byte(particulars.ReplaceAllString(fault, "")))
	return fmt.Sprintf("%08x", sum.Sum32())
}

func save(t *testing.T, name, text string) {
	if *keep == "" {
		return
	}
	if err := os.WriteFile(filepath.Join(*keep, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

var saysLine = regexp.MustCompile(`(?m)^(?://|#|<!--)> says (.*?)(?: -->)?$`)

// Each file meets the oracles, and its lines "> says TEXT" are among what the engine says of it.
func TestFound(t *testing.T) {
	byEnding := map[string]target{".poosl": mutantTarget, ".toml": tomlTarget, ".xml": xmlTarget}
	paths, _ := filepath.Glob("testdata/found/*")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, g := readAll(path)[0], byEnding[filepath.Ext(path)]
			if strings.Contains(text, "@Test") {
				g = libraryTarget
			}
			patience := hang / 2
			if strings.Contains(text, "> endless") {
				patience = shortPatience
			}
			tr := g.try(t.TempDir(), text, patience)
			for _, fault := range tr.faults {
				t.Error(fault)
			}
			said := strings.Join(tr.said, "\n")
			for _, want := range saysLine.FindAllStringSubmatch(text, -1) {
				if !strings.Contains(said, want[1]) {
					t.Errorf("%q is not among\n%.3000s", want[1], said)
				}
			}
		})
	}
}

// readAll returns the texts of the files that some patterns match.
func readAll(patterns ...string) (texts []string) {
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			panic("no file matches " + pattern)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				panic(err)
			}
			texts = append(texts, string(text))
		}
	}
	return texts
}

const (
	examples = "../../../library/examples/"
	cases    = "../../../app/cli/testdata/cases/"
)

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// several joins from least to most pieces.
func (d dice) several(least, most int, separator string, piece func() string) string {
	pieces := make([]string, least+d.IntN(most-least+1))
	for i := range pieces {
		pieces[i] = piece()
	}
	return strings.Join(pieces, separator)
}

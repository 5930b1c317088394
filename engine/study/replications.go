package study

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"sojourn/engine"
)

// Replications are independent runs of one model, with intervals across them.
//
// Runs that end by themselves or at a limit count whole, warm-up included. Runs that would stop on accuracy must not:
// each would stop when its own estimate looks good, which biases the mean of them all. So a pilot run that does not
// count stops on accuracy, and the replications take as many steps as it did.
type Replications struct {
	Model *engine.Model
	// Options are those of each run, but for the seed: see [ReplicationSeed]. The requirements are judged on the
	// combined intervals, and may name captures. The runs have no trace or history, and ask no questions.
	// Stdout and Stderr get the console of one run after the other, up to 16 MiB of each.
	Options  engine.Options
	N        int
	Jobs     int // runs at once; 0 is one for each core
	Captures []Capture
	// Folder gets replication-1 and so on, for the runs that print or write; those of an earlier time are removed.
	// If it is "", consoles and files are thrown away.
	Folder string
	// Progress is called after each run, in order, on the goroutine of [Replications.Run]. It may be nil.
	Progress func(done int)

	patience int64
}

// ReplicationSeed returns the seed of replication i, from 0. It is a hash, so that neighbouring seeds
// share no runs, and has 53 bits, so that JSON and spreadsheets of doubles keep it.
func ReplicationSeed(seed int64, i int) int64 {
	digest := sha256.Sum256(fmt.Appendf(nil, "replication %d of seed %d", i, seed))
	return int64(binary.LittleEndian.Uint64(digest[:]) >> 11)
}

const replicationPrefix = "replication-"

// Run returns a report whose time and steps are the sums over the runs. If one fails, the error is a [*RunFailure],
// since the others alone would be a biased sample. If ctx is done, the report is of the runs so far.
func (r Replications) Run(ctx context.Context) (engine.Report, error) {
	if r.N < 1 || r.N > MaxPoints {
		return engine.Report{}, fmt.Errorf("the number of replications must be from 1 to %d, not %d", MaxPoints, r.N)
	} else if err := checkJobs(r.Jobs); err != nil {
		return engine.Report{}, err
	}
	matchers, err := compileCaptures(r.Captures, r.Options.Probes)
	if err != nil {
		return engine.Report{}, err
	}
	plan := Plan{Requirements: r.Options.Requirements, Probes: r.Options.Probes, Captures: r.Captures}
	r.Options.Requirements = nil
	if _, err := r.Model.Inputs(r.Options); err != nil {
		return engine.Report{}, err
	} else if err := plan.checkNames(r.Model, nil); err != nil {
		return engine.Report{}, err
	}
	if r.Folder == "" && (r.Options.Stdout != nil || r.Options.Stderr != nil) { // a console waits on disk for its turn
		if r.Folder, err = os.MkdirTemp("", "sojourn-runs-"); err != nil {
			return engine.Report{}, err
		}
		defer os.RemoveAll(r.Folder)
	}
	out, err := r.combine(ctx, runner{r.Model, matchers, r.patience})
	p := Point{Report: out.Report}
	p.judge(plan.Requirements)
	for _, name := range plan.judged() {
		if _, exists := p.measure(name); !exists && err == nil {
			p.Report.Faults = append(p.Report.Faults, unknownName(name, p.names()))
		}
	}
	return p.Report, err
}

func checkJobs(jobs int) error {
	if jobs < 0 {
		return fmt.Errorf("the number of jobs must be positive, not %d", jobs)
	}
	return nil
}

func (r Replications) combine(ctx context.Context, runs runner) (outcome, error) {
	if err := r.clearFolder(); err != nil {
		return outcome{}, err
	}
	o, sum := r.Options, newCombination(r.Options)
	o.Transient, sum.hasFixedSeed = true, slices.ContainsFunc(r.Model.Files(), fixesASeed)
	if o.Until == 0 && o.Steps == 0 && !o.KeepGoing && (len(o.Probes) > 0 || hasMonitors(r.Model)) {
		pilot, err := runs.run(ctx, r.Options, r.folderOf("pilot"))
		switch {
		case err != nil:
			return sum.outcome(err), err
		case pilot.gaveUp != "":
			pilot.Notes = append(pilot.Notes, "these are the results of one pilot run, which was to fix the length of the replications")
			return pilot, nil
		case pilot.Stop == engine.Accurate:
			o.Transient, o.KeepGoing, o.Steps, sum.length = false, true, max(1, pilot.Steps), pilot.Steps
		}
	}
	var printing error
	err := inOrder(ctx, r.N, r.Jobs, func(ctx context.Context, i int) (outcome, error) {
		o := o
		o.Seed = ReplicationSeed(o.Seed, i)
		out, err := runs.run(ctx, o, r.folderOf(fmt.Sprint(i+1)))
		if err == nil && out.gaveUp != "" { // it is no run of the kind that the others are
			err = &RunFailure{o.Seed, errors.New(out.gaveUp)}
		}
		return out, err
	}, func(out outcome) {
		printing = cmp.Or(printing, out.console.replay([2]io.Writer{o.Stdout, o.Stderr}))
		if sum.add(out.Report); r.Progress != nil {
			r.Progress(sum.runs)
		}
	})
	return sum.outcome(err), cmp.Or(err, printing)
}

var newGenerator = regexp.MustCompile(`new\s*\(\s*RandomGenerator\s*\)`)

// fixesASeed goes by the text, so it can only raise a doubt. Without randomiseSeed, a generator starts the same in every run.
func fixesASeed(f engine.File) bool {
	text := f.Source.Text
	return !f.Embedded && (strings.Contains(text, " seed(") || newGenerator.MatchString(text) && !strings.Contains(text, "randomiseSeed"))
}

func hasMonitors(m *engine.Model) bool { return m.Kind() != "" || m.HasDataClass("PerformanceMonitor") }

func (r Replications) folderOf(name string) string {
	if r.Folder == "" {
		return ""
	}
	return filepath.Join(r.Folder, replicationPrefix+name)
}

func (r Replications) clearFolder() error {
	entries, _ := os.ReadDir(r.Folder) // there may be none yet
	for _, entry := range entries {
		name, isOurs := strings.CutPrefix(entry.Name(), replicationPrefix)
		if isOurs && entry.IsDir() && (name == "pilot" || decimalSyntax.MatchString(name)) {
			if err := os.RemoveAll(r.folderOf(name)); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkNames refuses a requirement or objective that names nothing, as far as that shows without a run:
// monitors get their names as the model runs.
func (p Plan) checkNames(model *engine.Model, varied []string) error {
	names := slices.Clone(varied)
	for _, probe := range p.Probes {
		names = append(names, probe.Name)
	}
	for _, c := range p.Captures {
		if slices.Contains(varied, c.Name) {
			return fmt.Errorf("capture %s: a varied parameter has that name", c.Name)
		}
		names = append(names, c.Name)
	}
	for _, q := range p.Requirements {
		if err := q.Validate(); err != nil {
			return err
		}
	}
	for _, name := range p.judged() {
		if slices.Contains(names, name) {
			continue
		}
		if _, err := model.SettingClass(name); !hasMonitors(model) || err == nil && strings.Contains(name, ".") {
			return unknownName(name, names)
		}
	}
	return nil
}

func unknownName(name string, names []string) error {
	return fmt.Errorf("there is no monitor, probe, capture or varied parameter named %s%s", name, engine.Suggest(name, names))
}

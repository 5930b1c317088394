package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"sojourn/engine"
	"sojourn/engine/guard"
)

// A worker computes the points of a sweep and stores them.
type worker struct {
	Sweep
	manifest    manifest
	grid        *grid
	matchers    []matcher
	environment []engine.Setting
	data        *dataFiles
}

func (w *worker) options(parameters []engine.Setting) engine.Options {
	base := w.Options
	base = engine.Options{WorkDir: base.WorkDir, PortsFile: base.PortsFile, AllowFiles: base.AllowFiles, AllowNetwork: base.AllowNetwork}
	o := w.Plan.Options(base, parameters)
	o.Set = append(o.Set, w.environment...)
	return o
}

// checkValues tries every value of the lists. Of a range, the first two and the last vouch for the rest.
func (w *worker) checkValues() error {
	for i, axis := range w.grid.axes {
		for _, s := range axis.spans {
			for _, at := range []int{0, min(1, s.count-1), s.count - 1} {
				if err := w.Model.CheckSetting(engine.Setting{Name: w.Plan.Vary[i].Name, Value: s.at(at)}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// compute runs some points, and calls stored for each on one of its goroutines. Since the store keeps the order,
// a slow point holds up no others. It ends at the first error that is not a point's own.
func (w *worker) compute(ctx context.Context, indices []int, stored func(receipt)) error {
	journal, err := newJournal(absolute(w.Folder), w.manifest.Identity)
	if err != nil {
		return err
	}
	jobs := cmp.Or(w.Jobs, runtime.GOMAXPROCS(0))
	workers := min(jobs, len(indices))
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var taken atomic.Int64
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(indices) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				rec, err := guard.Get(func() (record, error) { return w.runPoint(ctx, indices[i], (jobs+workers-1)/workers) })
				var r receipt
				if err == nil {
					r, err = journal.add(rec)
				}
				if err != nil {
					cancel(err)
					return
				}
				stored(r)
			}
		})
	}
	group.Wait()
	return cmp.Or(context.Cause(ctx), journal.close())
}

func (w *worker) runPoint(ctx context.Context, index, jobs int) (rec record, err error) {
	parameters, folder := w.grid.parameters(index), pointFolder(absolute(w.Folder), index)
	o, runs := w.options(parameters), runner{w.Model, w.matchers, w.patience}
	var reads []input
	var lock sync.Mutex // replications read side by side
	o.OnRead = func(path string) {
		in := w.data.now(path)
		lock.Lock()
		defer lock.Unlock()
		if !slices.Contains(reads, in) {
			reads = append(reads, in)
		}
	}
	var out outcome
	switch {
	case w.Plan.Solve == SolveOnly:
		out.Seed = o.Seed
	case w.Plan.Replications == 0:
		out, err = runs.run(ctx, o, folder)
	default:
		out, err = Replications{Model: w.Model, Options: o, N: w.Plan.Replications, Jobs: jobs, Folder: folder}.combine(ctx, runs)
	}
	failure, hasFailed := errors.AsType[*RunFailure](err)
	if err != nil && !hasFailed {
		return rec, err
	}
	if rec = newRecord(index, parameters, out); hasFailed { // what it had measured by then is no result
		rec.Stop, rec.Results, rec.Notes, rec.Remarks, rec.Failure = engine.Failed, nil, nil, nil, w.explain(failure)
		rec.Failure = strings.ReplaceAll(rec.Failure, folder+string(filepath.Separator), "")
	}
	if w.Plan.Solve != "" {
		if err := w.solvePoint(ctx, o, &rec); err != nil {
			return rec, err
		}
	}
	_, err = os.Stat(folder)
	slices.SortFunc(reads, func(a, b input) int { return cmp.Compare(a.Name, b.Name) })
	rec.HasFolder, rec.Reads = err == nil, reads
	return rec, nil
}

// explain words a failure the same wherever the model was loaded from, so that all workers store the same.
func (w *worker) explain(failure *RunFailure) string {
	text := failure.Err.Error()
	if w.Plan.Replications > 0 {
		text = failure.Error()
	}
	if e, ok := errors.AsType[*engine.RunError](failure); ok && e.Place.Source != nil {
		path := e.Place.Source.Path
		if slices.ContainsFunc(w.Model.Files(), func(f engine.File) bool { return !f.Embedded && f.Source.Path == path }) {
			text = strings.Replace(text, path, relativeTo(w.manifest.Model, absolute(path)), 1)
		}
		if e.Process != "" {
			text += fmt.Sprintf(" (in %s at time %.15g)", e.Process, e.Time)
		}
	}
	return text
}

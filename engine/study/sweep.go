package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"sojourn/engine"
)

// A Sweep runs a model at every point of a plan.
type Sweep struct {
	Model    *engine.Model
	Plan     Plan
	Options  engine.Options // of these, only WorkDir, PortsFile, AllowFiles and AllowNetwork count
	Folder   string         // the store; "" is the [DefaultFolder]
	Fresh    bool           // throw away the points that it holds
	Jobs     int            // runs at once; 0 is one for each core
	Executor Executor       // nil runs the points here

	patience int64
}

// An Executor has points computed elsewhere, by [Work].
type Executor interface {
	// Execute returns when the points are in the store, when it has failed, or soon after ctx is done. The folder is absolute.
	Execute(ctx context.Context, folder string, missing []int) error
}

// A Study is a sweep with its store open. It is for one goroutine at a time.
type Study struct {
	manifest manifest
	folder   string // as it was given
	store    *store
	aside    string

	// These are nil if it is only read.
	lock   io.Closer
	worker *worker
}

// Prepare checks the plan against the model, and opens and locks the store. It runs nothing.
//
// Stored points of the same model and plan are kept. If anything that they depend on has changed, those of a
// finished sweep are moved aside, and those of an unfinished one give a [*ChangedError].
func (s Sweep) Prepare() (*Study, error) {
	w, err := s.newWorker()
	if err != nil {
		return nil, err
	}
	st := &Study{manifest: w.manifest, folder: w.Folder, worker: w}
	if st.lock, err = claim(st.folder); err != nil {
		return nil, err
	}
	if err := st.openStore(s.Fresh); err != nil {
		return nil, errors.Join(err, st.Close())
	}
	return st, nil
}

func (st *Study) openStore(fresh bool) error {
	folder := absolute(st.folder)
	st.store = newStore(folder, st.manifest)
	old, err := readManifest(folder)
	switch {
	case fresh:
		err = discard(folder)
	case errors.Is(err, fs.ErrNotExist):
		err = st.store.scan(nil)
	case err == nil:
		err = st.resume(old)
	}
	if err != nil {
		return err
	}
	return st.manifest.write(folder)
}

func (st *Study) resume(old manifest) error {
	stored, changes, err := st.worker.compareWith(old)
	if err != nil {
		return err
	}
	switch {
	case len(changes) == 0:
		st.store = stored
	case stored.count == 0:
		err = discard(st.folder)
	case stored.count < old.Points:
		err = &ChangedError{st.folder, changes}
	default:
		st.aside, err = moveAside(stored.folder, old)
	}
	return err
}

// compareWith opens the store of a manifest, and lists what has changed since its points were computed.
func (w *worker) compareWith(old manifest) (stored *store, changes []string, err error) {
	stored, changes = newStore(absolute(w.Folder), old), w.manifest.changesSince(old)
	err = stored.scan(func(rec record) { changes = w.data.changed(changes, rec.Reads) })
	return stored, changes, err
}

// Stored is like the function [Stored], but judges by this plan's requirements and objectives. If there is no store
// it gives a study without points; if that has points of another model or plan, a [*ChangedError].
func (s Sweep) Stored() (*Study, error) {
	w, err := s.newWorker()
	if err != nil {
		return nil, err
	}
	st := &Study{manifest: w.manifest, folder: w.Folder, store: newStore(absolute(w.Folder), w.manifest)}
	old, err := readManifest(w.Folder)
	if errors.Is(err, fs.ErrNotExist) {
		return st, nil
	} else if err != nil {
		return nil, err
	}
	switch stored, changes, err := w.compareWith(old); {
	case err != nil:
		return nil, err
	case len(changes) == 0:
		st.store = stored
	case stored.count > 0:
		return nil, &ChangedError{w.Folder, changes}
	}
	return st, nil
}

// Stored opens a store only to read it, which it may while a sweep is at work there. Its [Study.Run] computes nothing.
func Stored(folder string) (*Study, error) {
	m, err := readManifest(folder)
	if err != nil {
		return nil, err
	}
	st := &Study{manifest: m, folder: folder, store: newStore(absolute(folder), m)}
	if err := st.store.scan(nil); err != nil {
		return nil, err
	}
	return st, nil
}

// Missing returns those of some points that are not in a store.
func Missing(folder string, among []int) ([]int, error) {
	st, err := Stored(folder)
	if err != nil {
		return nil, err
	}
	return st.missingAmong(among)
}

func (st *Study) missingAmong(indices []int) (missing []int, err error) {
	for _, i := range indices {
		if i < 0 || i >= st.Len() {
			return nil, fmt.Errorf("the sweep in %s has points 0 to %d, and no point %d", st.folder, st.Len()-1, i)
		} else if !st.store.has(i) {
			missing = append(missing, i)
		}
	}
	return missing, nil
}

// Work computes those of some points that a store lacks, from its manifest. It takes no lock, and any number
// of processes may do so at once. If the model on disk is no longer that of the store, it gives a [*ChangedError].
func Work(ctx context.Context, folder string, indices []int, jobs int) error {
	st, err := Stored(folder)
	if err != nil {
		return err
	}
	if indices, err = st.missingAmong(indices); err != nil {
		return err
	}
	m := st.manifest
	model, err := engine.Load(m.Model, engine.LoadOptions{IncludeDirs: m.IncludeDirs, BasicClasses: m.BasicClasses})
	if err != nil {
		return err
	}
	// The environment is that of the sweep, whatever a batch system passes on.
	w, err := Sweep{Model: model, Plan: m.Plan, Folder: folder, Jobs: jobs, Options: engine.Options{
		WorkDir: m.WorkDir, PortsFile: m.PortsFile, AllowFiles: m.AllowFiles, AllowNetwork: m.AllowNetwork,
	}}.newWorker(m.Environment...)
	if err != nil {
		return err
	} else if changes := w.manifest.changesSince(m); len(changes) > 0 {
		return &ChangedError{folder, changes}
	} else if len(indices) == 0 {
		return nil
	}
	return w.compute(ctx, indices, func(receipt) {})
}

// Len returns the number of points.
func (st *Study) Len() int { return st.manifest.Points }

// Done returns the number of points that are stored.
func (st *Study) Done() int { return st.store.count }

// Parameters returns the varied names: the columns of the rows, and then the axes.
func (st *Study) Parameters() []string { return slices.Clone(st.manifest.Parameters) }

// Plan returns the plan, with the absolute path of its rows. It is read-only.
func (st *Study) Plan() Plan { return st.manifest.Plan }

// Folder returns that of the store.
func (st *Study) Folder() string { return st.folder }

// MovedAside returns the folder to which [Sweep.Prepare] has moved a finished sweep of an earlier model, or "".
func (st *Study) MovedAside() string { return st.aside }

// Close gives up the store and its lock. Closing it again does nothing.
func (st *Study) Close() (err error) {
	if st.store.close(); st.lock != nil {
		err = st.lock.Close()
	}
	st.lock, st.worker = nil, nil
	return err
}

// newWorker checks the plan, with the values of its first point. The environment overrides that of the process.
func (s Sweep) newWorker(environment ...engine.Setting) (*worker, error) {
	if err := cmp.Or(s.Plan.Validate(), checkJobs(s.Jobs)); err != nil {
		return nil, err
	}
	s.Folder = cmp.Or(s.Folder, DefaultFolder(s.Model.Path(), s.Plan))
	var rows *table
	var err error
	if s.Plan.Rows != "" {
		if rows, err = readRows(s.Plan.Rows, s.Model); err != nil {
			return nil, err
		}
	}
	w := &worker{Sweep: s, environment: environment}
	if w.grid, err = newGrid(rows, s.Plan.Vary); err != nil {
		return nil, err
	}
	if w.matchers, err = compileCaptures(s.Plan.Captures, s.Plan.Probes); err != nil {
		return nil, err
	}
	in, err := s.Model.Inputs(w.options(w.grid.parameters(0)))
	if err != nil {
		return nil, err
	}
	in.Environment = append(in.Environment, environment...)
	w.manifest = newManifest(s, rows, w.grid, in)
	w.data = newDataFiles(w.manifest.WorkDir)
	return w, cmp.Or(w.checkValues(), s.Model.CheckMethod(s.Plan.Method), s.Plan.checkNames(s.Model, w.grid.names))
}

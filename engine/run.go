package engine

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/control"
	"sojourn/engine/internal/history"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/ports"
	"sojourn/engine/internal/record"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/stats"
)

// Options configures a run. A limit or override of 0 is none.
type Options struct {
	Seed       int64
	Until      float64 // model time
	Steps      int64
	Accuracy   float64 // overrides that of every monitor
	Confidence float64 // likewise
	Precision  float64 // likewise; see [Goal]
	Estimator  Estimator
	// Transient makes each value that of the whole run, with no warm-up cut off, as replications of a run that ends
	// need. Such a run gives no intervals and does not stop on accuracy.
	Transient bool
	Sketches  bool // keep a sample of each monitor's rewards, for [Run.Detail]
	// OnAccurate is called within the step in which a monitor first turns accurate. It must not use the run.
	OnAccurate   func(Result)
	KeepGoing    bool // accuracy does not end the run
	Set          []Setting
	Scenarios    []Scenario // to look for in the run, which they do not change
	Probes       []Probe
	Requirements []Requirement
	History      bool // keep checkpoints, in bounded memory, so that [Run.SeekStep] can go back

	WorkDir      string   // where relative paths start; "" is the current folder. It is made on the first write.
	PortsFile    string   // the INI file for the system's ports; "" looks for one beside the model
	AllowFiles   []string // folders that the model may use besides its own, its imports' and WorkDir
	AllowNetwork bool     // sockets may leave loopback
	// OutputDir, if set, is a folder, made on the first write, that takes every file that the model writes or appends to, so
	// that runs side by side do not collide. The model reads such a file back from there, and all others from where they are.
	OutputDir string
	// OnRead is told the absolute path of each file outside OutputDir that the model tries to read. It may be nil.
	OnRead func(path string)
	// Ask is called, on the run's goroutine, when the model wants a file or host beyond those. Nil refuses.
	Ask            func(question string) bool
	Stdout, Stderr io.Writer // the model's console; nil discards
	// Trace gets a line of JSON for each message and advance of time. A failure to write interrupts the run,
	// and [Run.Close] reports it.
	Trace io.Writer
}

// Validate reports an option that is out of range.
func (o Options) Validate() error {
	switch {
	case !(o.Until >= 0) || math.IsInf(o.Until, 0):
		return fmt.Errorf("the time limit must be a positive number, not %v", o.Until)
	case o.Steps < 0:
		return fmt.Errorf("the step limit must be positive, not %d", o.Steps)
	case o.Estimator != "" && o.Estimator != Adaptive && o.Estimator != Classic:
		return fmt.Errorf("the estimator must be %s or %s, not %s", Adaptive, Classic, o.Estimator)
	}
	return o.goal().Validate()
}

func (o Options) goal() Goal { return Goal{o.Accuracy, o.Confidence, o.Precision} }

// A Run is one simulation. Only [Run.Interrupt] may be called from another goroutine.
type Run struct {
	sim      *sim.Run
	seed     int64
	timeline *history.Timeline
	unbuilt  *compile.Cluster // the system, until the first Advance makes its instances
	final    *Report
	lookouts []lookout
	measures measures
	looks    looks
	control  *control.Controller
	origin   *origin // nil for a model that is written in POOSL
}

// Start prepares a run and opens its external ports. None of the model's code runs until [Run.Advance].
func (m *Model) Start(o Options) (*Run, error) {
	if m.drawn != nil {
		return m.startDrawn(o)
	}
	if err := m.checkRunnable(); err != nil {
		return nil, err
	}
	measures, err := m.measuresOf(o)
	if err != nil {
		return nil, err
	}
	options, err := m.simOptions(o, true)
	if err != nil {
		return nil, err
	}
	if o.History {
		options.Host.KeepTape()
	}
	if options.Adapters, err = m.openPorts(o.PortsFile, options.Host); err != nil {
		return nil, errors.Join(err, options.Host.Close())
	}
	r := &Run{seed: o.Seed, measures: measures, sim: sim.New(m.program(), options)}
	r.timeline = newTimeline(r.sim, o.History)
	r.unbuilt, r.control = m.program().System, control.New(m.program())
	if o.OnAccurate != nil {
		r.tellWhenAccurate(o.OnAccurate)
	}
	if o.Trace != nil {
		r.looks.trace = record.NewTrace(o.Trace)
	}
	for _, s := range o.Scenarios {
		r.lookouts = append(r.lookouts, lookout{Scenario: s.Clone()})
	}
	return r, nil
}

func (m *Model) simOptions(o Options, forSystem bool) (sim.Options, error) {
	options := sim.Options{
		Seed: o.Seed, Until: o.Until, Steps: o.Steps, KeepGoing: o.KeepGoing,
		Goal: builtin.Goal(o.goal()), Method: o.Estimator.method(), Sketches: o.Sketches,
	}
	if o.Transient {
		options.Method, options.KeepGoing = stats.Transient, true
	}
	if m.HasErrors() {
		return options, m.errors[0]
	}
	if err := o.Validate(); err != nil {
		return options, err
	}
	if err := m.applySettings(o.Set, forSystem, &options); err != nil {
		return options, err
	}
	folders := append([]string(nil), o.AllowFiles...)
	for _, file := range m.set.Files {
		if !file.Embedded {
			folders = append(folders, filepath.Dir(file.Source.Path))
		}
	}
	options.Host = host.New(host.Options{
		Stdout: o.Stdout, Stderr: o.Stderr, WorkDir: o.WorkDir, Folders: folders, AllowNetwork: o.AllowNetwork, Ask: o.Ask,
		ModelDir: filepath.Dir(m.Path()), OutputDir: o.OutputDir, OnRead: o.OnRead,
	})
	return options, nil
}

func (m *Model) openPorts(iniPath string, h *host.Host) ([]ports.Adapter, error) {
	iniPath, err := m.portsFile(iniPath)
	if iniPath == "" {
		return nil, err
	}
	var names []string
	for _, port := range m.classes.System.Decl.Ports {
		names = append(names, port.Name)
	}
	return ports.Open(iniPath, names, h)
}

func withoutExtension(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// iniBeside returns the INI file that has the model's name, else the only one in its folder, else "".
func iniBeside(model string) string {
	entries, _ := os.ReadDir(filepath.Dir(model)) // an unreadable folder has none
	var found []string
	for _, entry := range entries {
		if !strings.EqualFold(filepath.Ext(entry.Name()), ".ini") || strings.EqualFold(entry.Name(), "desktop.ini") {
			continue
		}
		path := filepath.Join(filepath.Dir(model), entry.Name())
		if strings.EqualFold(withoutExtension(entry.Name()), withoutExtension(filepath.Base(model))) {
			return path
		}
		found = append(found, path)
	}
	if len(found) == 1 {
		return found[0]
	}
	return ""
}

// Advance takes up to the given number of steps, and returns [Running] if the run can go on.
// While the model only waits for a socket, it returns after a moment.
func (r *Run) Advance(steps int64) Stop {
	r.build()
	if steps -= r.control.FinishStep(steps); !r.control.WithinStep() {
		r.advance(steps)
	}
	r.sim.World.Flush()
	_ = r.looks.trace.Flush() // a failure comes up again in Close
	return stops[r.sim.Stop]
}

// build makes the instances, unless that has been done.
func (r *Run) build() {
	if r.unbuilt == nil {
		return
	}
	r.sim.Build(r.unbuilt)
	r.unbuilt = nil
	r.attachProbes()
	if len(r.lookouts) > 0 && r.sim.Stop != sim.Failed {
		glass := peek.NewGlass(&r.sim.Machine)
		for i := range r.lookouts {
			r.lookouts[i].start(r.sim, glass)
		}
	}
	r.control.Attach(r.sim)
	r.beginHistory()
	r.attachLooks()
}

var stops = [...]Stop{
	sim.Running: Running, sim.Accurate: Accurate, sim.Finished: Finished, sim.Halted: Halted,
	sim.TimeLimit: TimeLimit, sim.StepLimit: StepLimit, sim.Interrupted: Interrupted, sim.Failed: Failed,
}

// Interrupt ends the run, even in an endless loop within one step. It also cuts a [Run.SeekStep] short.
func (r *Run) Interrupt() { r.timeline.Interrupt() }

// interruptWhen polls stop, unless that is nil, until the function that it returns is called.
func (r *Run) interruptWhen(stop func() bool) (release func()) {
	if stop == nil {
		return func() {}
	}
	ticker, released := time.NewTicker(20*time.Millisecond), make(chan struct{})
	go func() {
		for !stop() {
			select {
			case <-ticker.C:
			case <-released:
				return
			}
		}
		r.Interrupt()
	}()
	return func() {
		ticker.Stop()
		close(released)
	}
}

// Flush writes out the model's files and leaves them open, for a run that may go on after [Run.SetGoal].
func (r *Run) Flush() error { return errors.Join(r.looks.trace.Flush(), r.sim.Host().FlushFiles()) }

// Close flushes and closes the model's files and sockets. The run can still be reported on.
func (r *Run) Close() error {
	r.control.Abandon()
	return errors.Join(r.looks.trace.Flush(), r.timeline.Close())
}

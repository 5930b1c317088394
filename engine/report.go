package engine

// Stop says why a run ended.
type Stop string

// The reasons for a run to end. They are also the values of "stop" in the JSON report.
const (
	Running     Stop = ""            // it has not ended
	Accurate    Stop = "accurate"    // every monitor reached its accuracy
	Finished    Stop = "finished"    // nothing is enabled
	Halted      Stop = "halted"      // an Observer halted, or all completed
	TimeLimit   Stop = "time"        // model time reached Options.Until
	StepLimit   Stop = "steps"       // the run took Options.Steps steps
	Interrupted Stop = "interrupted" // Run.Interrupt was called
	Failed      Stop = "error"       // the model made a run-time error
)

// A Report is a snapshot of a run. It shares nothing that the run goes on to change.
type Report struct {
	Stop        Stop
	Seed        int64
	Time        float64
	Steps       int64
	Fingerprint string
	Results     []Result // in order of creation, so an index names the same monitor in every snapshot
	Notes       []string // once the run has ended: who is blocked on what, and why a value is missing
	Remarks     []Remark // once the run has ended: the registered observers that are not monitors
	Altered     bool     // a value was edited, so the results are not those of the model
	Stalled     string   // a warning, while steps have long gone on and time has not
	Error       *RunError
	Scenarios   []Sighting // one for each of Options.Scenarios

	Requirements []Judgement // one for each of Options.Requirements
	Faults       []error     // of probes that met a value which they cannot measure, and of requirements that name nothing
}

// Unawaited counts the results that are not accurate, and that the run does not wait for.
// It leaves out maxima and what is fixed by structure, which have no accuracy to reach.
func (r Report) Unawaited() (count int) {
	for _, result := range r.Results {
		if !result.Watched && !result.Accurate && !result.IsMaximum() && !result.IsFixed() {
			count++
		}
	}
	return count
}

// A Remark is what the result method of an Observer says.
type Remark struct{ Name, Text string }

// A Result is what one monitor knows. A value that is unknown is NaN.
type Result struct {
	Name          string
	Kind          string // "sample average", "time variance", ...
	Value         float64
	Low, High     float64 // infinite while there is no interval
	RelativeError float64 // a bound; infinite while the interval is unbounded or holds zero
	Target        float64 // the largest relative error that counts as accurate
	Confidence    float64
	Precision     float64 // an absolute half-width that counts as accurate too, or 0
	Accurate      bool
	Trusted       bool    // the interval has passed every test, though it may be too wide
	Drifting      bool    // the system looks unstable, so there is no interval
	Stuck         bool    // more steps may not cure what Waiting says: no rewards or cycle, a drift, a mean near zero
	WarmUp        int64   // the first rewards, which are left out
	Watched       bool    // whether the run waits for this monitor
	Samples       int64   // rewards so far
	Progress      float64 // the estimated share, from 0 to 1, of the rewards that accuracy needs
	Waiting       string  // why it is not accurate yet, as in "12 of 30 batches"
	History       []Point // the estimate at growing distances, oldest first; read-only
}

// A Point is a monitor's estimate at one moment.
type Point struct {
	Samples          int64
	Time             float64
	Value, Low, High float64
}

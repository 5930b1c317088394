package panel

import (
	"sojourn/app/desktop/internal/runner"
	"sojourn/editor/chart"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const (
	// How many steps a chart recalls: few while the run is to go on, and many once it rests.
	glanceSteps, recallSteps = 5_000, 500_000
	mostInstances            = 5_000
)

// A fed chart is one that a feed keeps up to date.
type fed interface {
	Add(chart.News)
	Adjoins(step int64) bool
	Forget()
}

// A feed gives a chart the records of a run, and recalls what the chart has missed.
type feed struct {
	chart   fed
	refresh func()      // asks for a frame
	filled  func(error) // a recall has come

	step      int64
	time      float64
	sound     bool // the chart has heard of every step since its last recall
	deep      bool // and a recall would not reach further back
	recalling bool
	meanwhile []chart.News
	spoiled   int // counts the changes after which a recall under way is of no use
}

// spoil says that what the chart holds is no longer all there is to show.
func (f *feed) spoil() {
	f.sound, f.deep, f.recalling, f.meanwhile = false, false, false, nil
	f.spoiled++
}

// miss is for the frames of a hidden chart.
func (f *feed) miss(frame runner.Frame) {
	if r := frame.Record; r.From != f.step || r.To != f.step || !frame.Resting {
		f.spoil()
	}
}

func (f *feed) look(frame runner.Frame, what debug.Recording) (read func(*engine.Run) func()) {
	news := f.newsOf(frame)
	switch {
	case f.recalling:
		f.meanwhile = append(f.meanwhile, news)
		return nil
	case f.sound && (frame.Pace == 0 || f.chart.Adjoins(news.From)):
		f.add(news)
		if f.deep || !frame.Resting {
			return nil
		}
	}
	steps, spoiled := int64(glanceSteps), f.spoiled
	if f.recalling = true; frame.Resting {
		steps = recallSteps
	}
	return func(run *engine.Run) func() {
		record, err := run.Recall(what, steps)
		recalled := chart.News{Record: record, Time: run.Report().Time, Furthest: run.Past().Furthest}
		return func() {
			if spoiled == f.spoiled {
				f.recalled(recalled, steps == recallSteps, err)
			}
		}
	}
}

// newsOf dates a record, which can lag behind the report of its frame.
func (f *feed) newsOf(frame runner.Frame) chart.News {
	r := frame.Record
	if r.To == frame.Report.Steps {
		f.time = frame.Report.Time
	} else if n := len(r.Phases); n > 0 {
		f.time = r.Phases[n-1].Time
		for _, s := range r.Samples {
			f.time = max(f.time, s.Time)
		}
	}
	f.step = r.To
	return chart.News{Record: r, Time: f.time, Furthest: frame.Past.Furthest}
}

func (f *feed) add(news chart.News) {
	f.deep = f.deep && f.chart.Adjoins(news.From)
	f.chart.Add(news)
}

// recalled starts the chart anew. If the steps could not be replayed, it keeps what it has seen itself.
func (f *feed) recalled(news chart.News, deep bool, err error) {
	if err == nil || !f.sound {
		f.chart.Forget()
	}
	if err == nil {
		f.chart.Add(news)
		f.step, f.time = news.To, news.Time
	}
	f.sound, f.deep, f.recalling = true, deep || err == nil && news.From == 0, false
	for _, later := range f.meanwhile {
		if later.To > news.To {
			f.add(later)
		}
	}
	f.meanwhile = nil
	f.filled(err)
	f.refresh()
}

// instancesOf lists a system's parts, each cluster before what it holds, up to a bound.
func instancesOf(run *engine.Run) []debug.Instance {
	all := run.Instances("")
	for i := 0; i < len(all) && len(all) < mostInstances; i++ {
		all = append(all, run.Instances(all[i].Path)...)
	}
	return all
}

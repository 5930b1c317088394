package cli

import (
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/engine"
	"sojourn/engine/study"
)

// A coverageReport is how an experiment ended.
type coverageReport struct {
	stop    engine.Stop
	failure error
	seed    int64
	planned int
	scores  []study.Score
}

func (r coverageReport) runs() int { return r.scores[0].Runs + r.scores[0].Unscored }

func (r coverageReport) ending(elapsed time.Duration) string {
	runs := numeral.Counted(r.runs(), "run")
	if r.stop != engine.Finished {
		runs = fmt.Sprintf("Stopped after %d of %s", r.runs(), numeral.Counted(r.planned, "run"))
	}
	return fmt.Sprintf("%s (from seed %d, %.2f s).", runs, r.seed, elapsed.Seconds())
}

func (r coverageReport) notes() []string {
	notes := []string{}
	for _, s := range r.scores {
		switch {
		case s.Unscored > 0 && s.Runs == 0:
			notes = append(notes, fmt.Sprintf("%s has no coverage: every run ended before it was accurate (%s)", s.Name, s.Waiting))
		case s.Unscored > 0:
			notes = append(notes, fmt.Sprintf("%s: %d of %d runs ended before it was accurate, so its coverage is that of the quicker runs only",
				s.Name, s.Unscored, r.runs()))
		}
		if s.Runs > 1 && allAlike(s.Intervals) {
			notes = append(notes, fmt.Sprintf("%s had the same interval in every run, so its coverage says nothing: "+
				"a plain RandomGenerator ignores the seed until randomiseSeed is called", s.Name))
		}
	}
	if failure := new(study.RunFailure); errors.As(r.failure, &failure) {
		notes = append(notes, fmt.Sprintf("the run with seed %d failed", failure.Seed))
	}
	return notes
}

func allAlike(intervals []study.Scored) bool {
	for _, i := range intervals {
		if i.Low != intervals[0].Low || i.High != intervals[0].High {
			return false
		}
	}
	return true
}

func coverageTable(scores []study.Score) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	row := func(cells ...string) { _, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) } // a Builder cannot fail
	row("Monitor", "True value", "Coverage", "Interval", "Nominal", "Runs", "Unscored", "Median rewards")
	for _, s := range scores {
		share, interval, nominal, rewards := "-", "-", "-", "-"
		if s.Runs > 0 {
			share, interval = fmt.Sprintf("%.3f", s.Share), fmt.Sprintf("[%.3f, %.3f]", s.Low, s.High)
			nominal, rewards = fmt.Sprint(s.Nominal), numeral.Grouped(s.MedianSamples)
		}
		row(strings.Join(strings.Fields(s.Name), " "), solved.Number(s.Truth), share, interval, nominal, fmt.Sprint(s.Runs), fmt.Sprint(s.Unscored), rewards)
	}
	_ = table.Flush()
	return text.String()
}

func coverageProgress(done, planned int, sofar []study.Score, elapsed time.Duration) string {
	toGo := time.Duration(float64(elapsed) * float64(planned-done) / float64(done)).Round(time.Second)
	text := fmt.Sprintf("%d of %d runs, about %v to go", done, planned, max(toGo, time.Second))
	for _, s := range sofar {
		if s.Runs > 0 {
			text += fmt.Sprintf("  %s %.3f", strings.Join(strings.Fields(s.Name), " "), s.Share)
		}
	}
	return text
}

type coverageJSON struct {
	Format   int                  `json:"format"`
	Stop     engine.Stop          `json:"stop"`
	Seed     int64                `json:"seed"`
	Runs     int                  `json:"runs"`
	Results  map[string]scoreJSON `json:"results"`
	Notes    []string             `json:"notes"`
	Problems []jsonout.Problem    `json:"problems,omitempty"`
}

func (coverageJSON) isReport() {}

type scoreJSON struct {
	Value      jsonout.Number `json:"value"`
	Low        float64        `json:"low"`
	High       float64        `json:"high"`
	Samples    int64          `json:"samples"`
	Confidence float64        `json:"confidence"`
	Truth      float64        `json:"truth"`
	Nominal    float64        `json:"nominal"`
	Runs       int            `json:"runs"`
	Unscored   int            `json:"unscored"`
}

func (r coverageReport) json() coverageJSON {
	j := coverageJSON{jsonout.Format, r.stop, r.seed, r.runs(), make(map[string]scoreJSON), r.notes(), jsonout.Problems(jsonout.ProblemsOf(r.failure))}
	for _, s := range r.scores {
		j.Results[s.Name] = scoreJSON{jsonout.Number(s.Share), s.Low, s.High, s.MedianSamples, study.ShareConfidence, s.Truth, s.Nominal, s.Runs, s.Unscored}
	}
	return j
}

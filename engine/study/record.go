package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
)

// A record is a point as it is stored: one line of JSON, within a wrapper that has its checksum.
type record struct {
	Index       int            `json:"index"`
	Parameters  []pair         `json:"parameters"`
	Stop        engine.Stop    `json:"stop"`
	Seed        int64          `json:"seed"`
	Time        number         `json:"time"`
	Steps       int64          `json:"steps"`
	Fingerprint string         `json:"fingerprint"`
	Results     []storedResult `json:"results,omitempty"`
	Notes       []string       `json:"notes,omitempty"`
	Remarks     []pair         `json:"remarks,omitempty"`
	Failure     string         `json:"failure,omitempty"`
	GaveUp      string         `json:"gaveUp,omitempty"`
	HasFolder   bool           `json:"hasFolder,omitempty"`
	Reads       []input        `json:"reads,omitempty"`

	Solution     *storedSolution `json:"solution,omitempty"`
	Refusal      string          `json:"refusal,omitempty"`
	IsOnlySolved bool            `json:"onlySolved,omitempty"`
}

// A pair is a name and a text.
type pair [2]string

type storedResult struct {
	Name          string `json:"name"`
	Kind          string `json:"kind"`
	Value         number `json:"value"`
	Low           number `json:"low"`
	High          number `json:"high"`
	RelativeError number `json:"relativeError"`
	Target        number `json:"target"`
	Confidence    number `json:"confidence"`
	Precision     number `json:"precision,omitempty"`
	Progress      number `json:"progress"`
	Accurate      bool   `json:"accurate,omitempty"`
	Trusted       bool   `json:"trusted,omitempty"`
	Drifting      bool   `json:"drifting,omitempty"`
	Stuck         bool   `json:"stuck,omitempty"`
	Watched       bool   `json:"watched,omitempty"`
	WarmUp        int64  `json:"warmUp,omitempty"`
	Samples       int64  `json:"samples"`
	Waiting       string `json:"waiting,omitempty"`
}

// A number is written as a string where JSON has none for it: "NaN", "+Inf" and "-Inf".
type number float64

func (x number) MarshalJSON() ([]byte, error) {
	if !numeric.IsFinite(float64(x)) {
		return fmt.Appendf(nil, `"%v"`, float64(x)), nil
	}
	return strconv.AppendFloat(nil, float64(x), 'g', -1, 64), nil
}

func (x *number) UnmarshalJSON(text []byte) error {
	value, err := strconv.ParseFloat(string(bytes.Trim(text, `"`)), 64)
	*x = number(value)
	return err
}

func newRecord(index int, parameters []engine.Setting, out outcome) record {
	rec := record{
		Index: index, Stop: out.Stop, Seed: out.Seed, Time: number(out.Time), Steps: out.Steps,
		Fingerprint: out.Fingerprint, Notes: out.Notes, GaveUp: out.gaveUp,
	}
	for _, s := range parameters {
		rec.Parameters = append(rec.Parameters, pair{s.Name, s.Value})
	}
	for _, r := range out.Remarks {
		rec.Remarks = append(rec.Remarks, pair{r.Name, r.Text})
	}
	for _, r := range out.Results {
		rec.Results = append(rec.Results, storedResult{
			r.Name, r.Kind, number(r.Value), number(r.Low), number(r.High), number(r.RelativeError), number(r.Target), number(r.Confidence),
			number(r.Precision), number(r.Progress), r.Accurate, r.Trusted, r.Drifting, r.Stuck, r.Watched, r.WarmUp, r.Samples, r.Waiting,
		})
	}
	return rec
}

func (rec record) point() Point {
	p := Point{Index: rec.Index, Failure: rec.Failure, GaveUp: rec.GaveUp, Report: engine.Report{
		Stop: rec.Stop, Seed: rec.Seed, Time: float64(rec.Time), Steps: rec.Steps, Fingerprint: rec.Fingerprint, Notes: rec.Notes,
	}}
	for _, s := range rec.Parameters {
		p.Parameters = append(p.Parameters, engine.Setting{Name: s[0], Value: s[1]})
	}
	for _, r := range rec.Remarks {
		p.Report.Remarks = append(p.Report.Remarks, engine.Remark{Name: r[0], Text: r[1]})
	}
	for _, r := range rec.Results {
		p.Report.Results = append(p.Report.Results, engine.Result{
			Name: r.Name, Kind: r.Kind, Value: float64(r.Value), Low: float64(r.Low), High: float64(r.High),
			RelativeError: float64(r.RelativeError), Target: float64(r.Target), Confidence: float64(r.Confidence),
			Precision: float64(r.Precision), Progress: float64(r.Progress), Accurate: r.Accurate, Trusted: r.Trusted,
			Drifting: r.Drifting, Stuck: r.Stuck, Watched: r.Watched, WarmUp: r.WarmUp, Samples: r.Samples, Waiting: r.Waiting,
		})
	}
	if p.Refusal, p.isOnlySolved = rec.Refusal, rec.IsOnlySolved; rec.Solution != nil {
		if p.Solution = rec.Solution.solution(); rec.IsOnlySolved {
			p.Report = asReport(p.Solution, rec.Seed)
		}
		p.disagreements = p.Disagreements()
	}
	return p
}

func lineStart(body []byte) []byte {
	return fmt.Appendf(nil, `{"format":%d,"crc":"%08x","point":`, format, crc32.ChecksumIEEE(body))
}

const lineEnd = "}\n"

func (rec record) line() ([]byte, error) {
	body, err := json.Marshal(rec)
	return append(append(lineStart(body), body...), lineEnd...), err
}

var errDamaged = errors.New("the record is damaged")

func parseRecord(line []byte) (rec record, err error) {
	start, end := len(lineStart(nil)), len(line)-len(lineEnd)
	if end < start || !bytes.HasPrefix(line, lineStart(line[start:end])) {
		return rec, errDamaged
	}
	return rec, json.Unmarshal(line[start:end], &rec)
}

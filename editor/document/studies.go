package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine"
	"sojourn/engine/study"
)

// A studyTable is a [[study]] of the sidecar. Its keys are the flags of `sojourn sweep`, and take what those take.
type studyTable struct {
	Name         string  `toml:"name"`
	Vary         texts   `toml:"vary"`
	Rows         string  `toml:"rows"`
	Set          texts   `toml:"set"`
	Seed         *int64  `toml:"seed"`
	Until        float64 `toml:"until"`
	Steps        int64   `toml:"steps"`
	Accuracy     float64 `toml:"accuracy"`
	Confidence   float64 `toml:"confidence"`
	Precision    float64 `toml:"precision"`
	Estimator    string  `toml:"estimator"`
	Replications int     `toml:"replications"`
	Solve        bool    `toml:"solve"`
	SolveOnly    bool    `toml:"solve-only"`
	Method       string  `toml:"method"`
	MaxStates    int     `toml:"max-states"`
	Probe        texts   `toml:"probe"`
	Require      texts   `toml:"require"`
	Capture      texts   `toml:"capture"`
	Minimise     texts   `toml:"minimise"`
	Maximise     texts   `toml:"maximise"`
}

var studyKeys = []string{
	"name", "vary", "rows", "set", "seed", "until", "steps", "accuracy", "confidence", "precision", "estimator",
	"replications", "solve", "solve-only", "method", "max-states", "probe", "require", "capture", "minimise", "maximise",
}

const defaultSeed = 1

// texts is a list of strings, for which a single one may stand.
type texts []string

func (t *texts) UnmarshalTOML(value any) error {
	list, isList := value.([]any)
	if !isList {
		list = []any{value}
	}
	for _, item := range list {
		text, ok := item.(string)
		if !ok {
			return fmt.Errorf("expected a text in quotes, or a list of them, and found %v", item)
		}
		*t = append(*t, text)
	}
	return nil
}

// A studyFault is an error with the text to point at.
type studyFault struct {
	culprit string
	error
}

func parseEach[T any](list texts, parse func(string) (T, error), faults *[]studyFault) (values []T) {
	for _, text := range list {
		value, err := parse(text)
		if err != nil {
			*faults = append(*faults, studyFault{text, err})
		}
		values = append(values, value)
	}
	return values
}

// plan returns the study, which is of use only if there are no faults.
func (t studyTable) plan(earlier []study.Plan) (p study.Plan, faults []studyFault) {
	p = study.Plan{
		Name: t.Name, Rows: t.Rows, Seed: *cmp.Or(t.Seed, new(int64(defaultSeed))), Until: t.Until, Steps: t.Steps,
		Accuracy: t.Accuracy, Confidence: t.Confidence, Precision: t.Precision, Estimator: engine.Estimator(t.Estimator), Replications: t.Replications,
		Method: t.Method, MaxStates: t.MaxStates,
	}
	if t.SolveOnly {
		p.Solve = study.SolveOnly
	} else if t.Solve {
		p.Solve = study.SolveToo
	}
	p.Vary = parseEach(t.Vary, study.ParseAxis, &faults)
	p.Set = parseEach(t.Set, engine.ParseSetting, &faults)
	p.Probes = parseEach(t.Probe, engine.ParseProbe, &faults)
	p.Requirements = parseEach(t.Require, engine.ParseRequirement, &faults)
	p.Captures = parseEach(t.Capture, study.ParseCapture, &faults)
	for i, name := range slices.Concat(t.Minimise, t.Maximise) {
		p.Objectives = append(p.Objectives, study.Objective{Name: name, Maximise: i >= len(t.Minimise)})
	}
	goals := engine.Options{Until: p.Until, Steps: p.Steps, Accuracy: p.Accuracy, Confidence: p.Confidence, Precision: p.Precision, Estimator: p.Estimator}
	err := goals.Validate()
	switch {
	case strings.TrimSpace(p.Name) == "":
		err = errors.New("it needs a name")
	case slices.ContainsFunc(earlier, func(q study.Plan) bool { return q.Name == p.Name }):
		err = errors.New("there is already a study of that name")
	case p.Replications < 0:
		err = fmt.Errorf("the number of replications must be positive, not %d", p.Replications)
	}
	if err != nil {
		faults = append(faults, studyFault{cmp.Or(p.Name, "[[study]]"), err})
	}
	return p, faults
}

func textsOf[T any](values []T, text func(T) string) (list texts) {
	for _, value := range values {
		list = append(list, text(value))
	}
	return list
}

func tableOf(p study.Plan) studyTable {
	t := studyTable{
		Name: p.Name, Rows: p.Rows, Seed: &p.Seed, Until: p.Until, Steps: p.Steps,
		Accuracy: p.Accuracy, Confidence: p.Confidence, Precision: p.Precision, Estimator: string(p.Estimator), Replications: p.Replications,
		Solve: p.Solve == study.SolveToo, SolveOnly: p.Solve == study.SolveOnly, Method: p.Method, MaxStates: p.MaxStates,
		Vary:    textsOf(p.Vary, func(a study.Axis) string { return a.Name + "=" + a.Spec }),
		Set:     textsOf(p.Set, func(s engine.Setting) string { return s.Name + "=" + s.Value }),
		Probe:   textsOf(p.Probes, func(q engine.Probe) string { return q.Name + "=" + q.Spec }),
		Require: textsOf(p.Requirements, engine.Requirement.String),
		Capture: textsOf(p.Captures, func(c study.Capture) string { return c.Name + "=" + c.Pattern }),
	}
	for _, o := range p.Objectives {
		if o.Maximise {
			t.Maximise = append(t.Maximise, o.Name)
		} else {
			t.Minimise = append(t.Minimise, o.Name)
		}
	}
	return t
}

// studyText leaves out what is as by default.
func studyText(p study.Plan) string {
	t, seed := tableOf(p), ""
	if p.Seed != defaultSeed {
		seed = fmt.Sprint("seed = ", p.Seed)
	}
	return "\n[[study]]\n" + pairs("\n",
		textPair("name", t.Name), listPair("vary", t.Vary), textPair("rows", t.Rows), listPair("set", t.Set), seed,
		realPair("until", t.Until), countPair("steps", t.Steps), realPair("accuracy", t.Accuracy), realPair("confidence", t.Confidence),
		realPair("precision", t.Precision), textPair("estimator", t.Estimator), countPair("replications", int64(t.Replications)),
		switchPair("solve", t.Solve), switchPair("solve-only", t.SolveOnly), textPair("method", t.Method), countPair("max-states", int64(t.MaxStates)),
		listPair("probe", t.Probe), listPair("require", t.Require), listPair("capture", t.Capture),
		listPair("minimise", t.Minimise), listPair("maximise", t.Maximise)) + "\n"
}

func countPair(key string, n int64) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(key, " = ", n)
}

func realPair(key string, x float64) string {
	if x == 0 {
		return ""
	}
	return key + " = " + strconv.FormatFloat(x, 'g', -1, 64)
}

// readStudies takes the studies that are sound, and complains of the rest. A study is never taken in part, which would be another study.
func (x *extras) readStudies(tables []studyTable, complain func(culprit string, err error)) {
	for i, table := range tables {
		p, faults := table.plan(x.studies)
		for _, f := range faults {
			complain(f.culprit, fmt.Errorf("study %s: %w", cmp.Or(p.Name, strconv.Itoa(i+1)), f.error))
		}
		if len(faults) == 0 {
			x.studies = append(x.studies, p)
		}
	}
}

// checkStudies refuses a change that could not be read back.
func checkStudies(c Change) error {
	for i := 0; c.Studies != nil && i < len(*c.Studies); i++ {
		if p, faults := tableOf((*c.Studies)[i]).plan((*c.Studies)[:i]); len(faults) > 0 {
			return fmt.Errorf("study %s: %w", cmp.Or(p.Name, strconv.Itoa(i+1)), faults[0].error)
		}
	}
	return nil
}

func cloneStudies(plans []study.Plan) []study.Plan {
	plans = slices.Clone(plans)
	for i := range plans {
		p := &plans[i]
		p.Vary, p.Set, p.Probes = slices.Clone(p.Vary), slices.Clone(p.Set), slices.Clone(p.Probes)
		p.Requirements, p.Captures, p.Objectives = slices.Clone(p.Requirements), slices.Clone(p.Captures), slices.Clone(p.Objectives)
	}
	return plans
}

func isSameStudy(p, q study.Plan) bool { return studyText(p) == studyText(q) }

// Studies returns a copy of the saved studies. A relative [study.Plan.Rows] starts at the model's folder.
func (d *Document) Studies() []study.Plan { return cloneStudies(d.extras.studies) }

func switchPair(key string, isOn bool) string {
	if !isOn {
		return ""
	}
	return key + " = true"
}

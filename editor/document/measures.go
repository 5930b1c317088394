package document

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sojourn/engine"
)

// A probeTable is a [[probe]] of the sidecar.
type probeTable struct {
	Name string `toml:"name"`
	Spec string `toml:"spec"`
}

// A requirementTable is a [[requirement]] of the sidecar.
type requirementTable struct {
	Condition string `toml:"condition"`
}

var requirementHeader = regexp.MustCompile(`\[\s*requirements?\s*\]`)

func checkProbe(p engine.Probe, earlier []engine.Probe) error {
	if slices.ContainsFunc(earlier, func(q engine.Probe) bool { return q.Name == p.Name }) {
		return fmt.Errorf("there is already a probe named %s", p.Name)
	}
	return p.Validate()
}

// readMeasures takes the probes and requirements that are sound, and complains of the rest.
func (x *extras) readMeasures(file sidecarFile, complain func(culprit string, err error)) {
	for _, table := range file.Probe {
		if err := checkProbe(engine.Probe(table), x.probes); err != nil {
			complain(cmp.Or(table.Spec, "[[probe]]"), err)
		} else {
			x.probes = append(x.probes, engine.Probe(table))
		}
	}
	for _, table := range file.Requirement {
		if q, err := engine.ParseRequirement(table.Condition); err != nil {
			complain(cmp.Or(table.Condition, "[[requirement]]"), err)
		} else {
			x.requirements = append(x.requirements, q)
		}
	}
}

// checkMeasures refuses a change that could not be read back.
func (x extras) checkMeasures(c Change) error {
	after := x.after(c)
	for i := 0; i < len(after.probes) && c.Probes != nil; i++ {
		if err := checkProbe(after.probes[i], after.probes[:i]); err != nil {
			return err
		}
	}
	for i := 0; i < len(after.requirements) && c.Requirements != nil; i++ {
		if err := after.requirements[i].Validate(); err != nil {
			return err
		}
	}
	return nil
}

func (x extras) writeMeasures(text *strings.Builder) {
	for _, p := range x.probes {
		fmt.Fprintf(text, "\n[[probe]]\nname = %s\nspec = %s\n", quoted(p.Name), quoted(p.Spec))
	}
	for _, q := range x.requirements {
		fmt.Fprintf(text, "\n[[requirement]]\ncondition = %s\n", quoted(q.String()))
	}
}

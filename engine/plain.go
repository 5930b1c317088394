package engine

import (
	"errors"
	"fmt"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/plain"
	"sojourn/engine/internal/sim"
	"sojourn/engine/syntax"
)

// Plain returns the model as one file of POOSL without multiples, which needs only the standard libraries.
// With the same seed it gives the same run, except that Stage[2] is called Stage_2.
//
// If the system has multiples or there are settings, the file is for one set of values: the settings,
// the system's parameters and the ${NAME} constants are written in. To find the multiples' sizes,
// Plain evaluates the parameters of the clusters that hold them, and no other code of the model.
func (m *Model) Plain(set []Setting) (string, error) {
	if m.drawn != nil {
		return m.plainDrawn(set)
	} else if m.HasErrors() {
		return "", m.errors[0]
	}
	var values plain.Values
	switch system := m.classes.System; {
	case system == nil:
		for _, class := range m.classes.Clusters {
			if class.HasMultiples {
				return "", syntax.Problem{
					Place:   class.Source.At(class.Decl.Name.Span),
					Message: "the size of the multiples in " + class.Decl.Name.Name + " is not known without a system: export a model that uses it",
				}
			}
		}
		if len(set) > 0 {
			return "", fmt.Errorf("cannot set %s: %s has no system", set[0].Name, m.path)
		}
	case system.HasMultiples || len(set)+len(m.preset) > 0:
		var err error
		if values, err = m.fix(set); err != nil {
			return "", err
		}
	}
	text := plain.Text(m.set, m.classes, values)
	written := load.FromText("the export", text, load.Options{})
	if _, problems := check.Check(written); len(written.Problems)+len(problems) > 0 {
		return "", fmt.Errorf("%s cannot be written as one plain file: %w", m.path, append(written.Problems, problems...)[0])
	}
	return text, nil
}

func (m *Model) fix(set []Setting) (plain.Values, error) {
	options, err := m.simOptions(Options{Seed: 1, Set: set}, true)
	if err != nil {
		return plain.Values{}, err
	}
	run := sim.New(m.program(), options)
	values := plain.Values{System: run.Shape(m.program().System), Parameters: options.Parameters, Constants: make(map[syntax.Place]syntax.Constant)}
	for i, constant := range m.program().Constants {
		for _, place := range constant.Uses {
			values.Constants[place] = options.Constants[i]
		}
	}
	if values.System == nil {
		err = runError(run)
	}
	return values, errors.Join(err, options.Host.Close())
}

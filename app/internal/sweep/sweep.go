// Package sweep is what the command line, the window and the report do alike with a study:
// complete its plan from the file beside the model, read its points back, and say it as a command.
package sweep

import (
	"context"
	"errors"
	"iter"
	"path/filepath"
	"slices"

	"sojourn/engine"
	"sojourn/engine/study"
)

// WithSaved returns a saved study as it is run: with the probes and requirements that are saved beside the model,
// apart from those whose name it has itself, and with its file of rows found from the model's folder.
func WithSaved(plan study.Plan, modelPath string, probes []engine.Probe, requirements []engine.Requirement) study.Plan {
	plan.Probes = Overridden(probes, plan.Probes, func(p engine.Probe) string { return p.Name })
	plan.Requirements = Overridden(requirements, plan.Requirements, func(q engine.Requirement) string { return q.Name })
	if plan.Rows != "" && !filepath.IsAbs(plan.Rows) {
		plan.Rows = filepath.Join(filepath.Dir(modelPath), plan.Rows)
	}
	return plan
}

// Overridden returns what is saved, without the names that are given, and then what is given.
func Overridden[T any](saved, given []T, name func(T) string) []T {
	kept := slices.DeleteFunc(slices.Clone(saved), func(s T) bool {
		return slices.ContainsFunc(given, func(g T) bool { return name(g) == name(s) })
	})
	return append(kept, given...)
}

// Points streams the points that a study has on disk, in order, as often as it is ranged over. It computes none.
func Points(st *study.Study) iter.Seq2[study.Point, error] {
	return func(yield func(study.Point, error) bool) {
		stored, err := study.Stored(st.Folder())
		if err != nil {
			yield(study.Point{}, err)
			return
		}
		defer func() { _ = stored.Close() }() // it was only read
		left, enough := stored.Done(), errors.New("enough points")
		_, err = stored.Run(context.Background(), func(p study.Point) error {
			if left--; !yield(p, nil) || left == 0 {
				return enough
			}
			return nil
		}, nil)
		if left > 0 && err != nil && !errors.Is(err, enough) {
			yield(study.Point{}, err)
		}
	}
}

package sweep

import (
	"slices"

	"sojourn/engine/study"
)

// ResultNames lists the results that some points have. The leading ones are what a user came for: those that the
// plan's objectives, requirements and captures name, and then the headline results. Apart from the named ones, both
// lists are in the model's own order.
func ResultNames(plan study.Plan, points []study.Point) (leading, others []string) {
	var all []string
	isHeadline := map[string]bool{} // it has a key for each result that is still to be placed
	for i := range points {
		for j := range points[i].Report.Results {
			r := &points[i].Report.Results[j]
			was, seen := isHeadline[r.Name]
			if !seen {
				all = append(all, r.Name)
			}
			isHeadline[r.Name] = was || r.Watched
		}
	}
	lead := func(name string) {
		if _, exists := isHeadline[name]; exists {
			leading = append(leading, name)
			delete(isHeadline, name)
		}
	}
	for _, o := range plan.Objectives {
		lead(o.Name)
	}
	for _, q := range plan.Requirements {
		lead(q.Name)
	}
	for _, c := range plan.Captures {
		lead(c.Name)
	}
	for _, name := range all {
		if isHeadline[name] {
			lead(name)
		}
	}
	return leading, slices.DeleteFunc(all, func(name string) bool {
		_, left := isHeadline[name]
		return !left
	})
}

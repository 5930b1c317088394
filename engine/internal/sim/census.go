package sim

import (
	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// countAhead refuses multiples within multiples before the first of their millions of instances is made.
// It evaluates only arithmetic, which has no effect on the run. What depends on more is counted as it is built.
func (r *Run) countAhead(cluster *compile.Cluster, parameters []vm.Value, set overrides) {
	if !cluster.HasPlainCounts {
		return
	}
	a, self := r.assemble(cluster, parameters), r.building
	for i := range cluster.Parts {
		switch part := &cluster.Parts[i]; {
		case part.Cluster == nil:
		case !part.Cluster.HasMultiples:
			r.countInstances(part, a.grids[i].cells()*int(min(part.Cluster.LeastSize, MaxInstances+1)))
		case part.HasPlainArguments:
			for _, indices := range a.copies(a.grids[i]) {
				r.building = &builtin.Owner{Path: pathInside(self, copyName(part.Name, indices))}
				inner := set.into(i, indices)
				r.countAhead(part.Cluster, a.arguments(part, inner), inner)
			}
			r.building = self
		}
	}
}

func (r *Run) countInstances(part *compile.Part, more int) {
	if r.instances += more; r.instances > MaxInstances {
		r.FailAt(part.Site, "this takes the system over the limit of %d instances", MaxInstances)
	}
}

package sim

import (
	"maps"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Shape is what the multiples and overrides of one instance of a cluster come to.
type Shape struct {
	*compile.Cluster
	Copies [][]Copy       // by part
	Joins  [][][]Terminal // by channel, and then by copy of that
}

// A Copy is one instance.
type Copy struct {
	Indices    []int
	Overridden map[string]syntax.Constant          // by parameter
	Numbers    map[*syntax.Literal]syntax.Constant // those that are replaced inside arguments
	Inside     *Shape                              // nil for a process, and for a cluster that is just as its class says
}

// A Terminal is an end of a channel, with the indices of the one copy that it is on.
type Terminal struct {
	Decl    *syntax.End
	Indices []int
}

// Shape works out the multiples of a system, and makes no process. Of the model's code it runs only the counts,
// the indices and the parameters of clusters that have multiples. It returns nil if that leaves the run Failed.
func (r *Run) Shape(system *compile.Cluster) (shape *Shape) {
	r.withinMemory(func() {
		whole := r.shapeOf(system, r.systemParameters(system), overrides{list: r.options.Overrides})
		r.refuseUnused()
		shape = whole
	})
	if r.Stop == Failed {
		return nil
	}
	return shape
}

func (r *Run) shapeOf(cluster *compile.Cluster, parameters []vm.Value, set overrides) *Shape {
	a, self := r.assemble(cluster, parameters), r.building
	shape := &Shape{Cluster: cluster, Copies: make([][]Copy, len(cluster.Parts)), Joins: make([][][]Terminal, len(cluster.Channels))}
	a.wire(func(channel int, terminals []terminal) {
		ends := make([]Terminal, len(terminals))
		for i, t := range terminals {
			ends[i] = Terminal{t.Decl, a.gridOf(t).indices(t.cell)}
		}
		shape.Joins[channel] = append(shape.Joins[channel], ends)
	})
	for i := range cluster.Parts {
		for _, indices := range a.copies(a.grids[i]) {
			r.building = &builtin.Owner{Path: pathInside(self, copyName(cluster.Parts[i].Name, indices))}
			shape.Copies[i] = append(shape.Copies[i], a.copyOf(&cluster.Parts[i], indices, set.into(i, indices)))
		}
	}
	r.building = self
	return shape
}

func (a *assembly) copyOf(part *compile.Part, indices []int, set overrides) Copy {
	made := Copy{Indices: indices}
	for i, parameter := range part.Parameters() {
		override, numbers := a.run.replacements(part, i, set)
		if made.Numbers == nil {
			made.Numbers = numbers
		} else {
			maps.Copy(made.Numbers, numbers)
		}
		if override != nil {
			if made.Overridden == nil {
				made.Overridden = make(map[string]syntax.Constant)
			}
			made.Overridden[parameter.Name.Name] = override.Value
		}
	}
	switch {
	case part.Cluster == nil:
	case part.Cluster.HasMultiples:
		made.Inside = a.run.shapeOf(part.Cluster, a.arguments(part, set), set)
	case set.leadDeeper():
		made.Inside = a.run.shapeOf(part.Cluster, make([]vm.Value, len(part.Arguments)), set)
	}
	return made
}

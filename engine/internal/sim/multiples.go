package sim

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// A grid holds the counts of a multiple. That of a plain instance or channel is empty, and has one cell.
type grid []int

func (g grid) cells() int {
	cells := 1
	for _, count := range g {
		cells *= count
	}
	return cells
}

// indices returns those of a cell, from 1. The last one runs fastest.
func (g grid) indices(cell int) []int {
	indices := make([]int, len(g))
	for i := len(g) - 1; i >= 0; i-- {
		indices[i], cell = cell%g[i]+1, cell/g[i]
	}
	return indices
}

// copyName returns Stage[2], or just the name if there are no indices.
func copyName(name string, indices []int) string {
	if len(indices) == 0 {
		return name
	}
	texts := make([]string, len(indices))
	for i, index := range indices {
		texts[i] = strconv.Itoa(index)
	}
	return name + "[" + strings.Join(texts, ",") + "]"
}

// An assembly is one instance of a cluster while its parts are made.
type assembly struct {
	*compile.Cluster
	run   *Run
	scope *vm.Frame
	grids []grid // by part
}

func (r *Run) assemble(cluster *compile.Cluster, parameters []vm.Value) *assembly {
	r.Poll()
	slots := append(slices.Clip(parameters), make([]vm.Value, cluster.MostIndices+cluster.MostNumbers)...)
	a := &assembly{Cluster: cluster, run: r, scope: &vm.Frame{Cells: vm.Cells{Slots: slots}, Machine: &r.Machine}}
	a.grids = make([]grid, len(cluster.Parts))
	for i := range cluster.Parts {
		a.grids[i] = a.measure(cluster.Parts[i].Counts)
		r.countInstances(&cluster.Parts[i], a.grids[i].cells())
	}
	return a
}

// measure evaluates the counts of a multiple. One below 1 gives no copies.
func (a *assembly) measure(counts []compile.Whole) (g grid) {
	cells := int64(1)
	for _, count := range counts {
		n := max(0, a.integer(count, "a count"))
		if cells *= min(n, MaxInstances+1); cells > MaxInstances {
			a.run.FailAt(count.Site, "a count of %d takes this multiple over the limit of %d copies", n, MaxInstances)
		}
		g = append(g, int(min(n, MaxInstances)))
	}
	return g
}

func (a *assembly) integer(x compile.Whole, what string) int64 {
	v := x.Value(a.scope)
	switch {
	case v.IsInt():
	case v.Class() == vm.IntegerID:
		a.run.FailAt(x.Site, "%s of %s is far out of range", what, v.Big())
	default:
		a.run.FailAt(x.Site, "%s must be an Integer, and this is %s", what, a.run.Describe(v))
	}
	return v.Int()
}

// copies visits the cells of a grid, each with its indices, which the cluster's expressions then see.
func (a *assembly) copies(g grid) iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		for cell := range g.cells() {
			a.run.Poll()
			indices := g.indices(cell)
			for i, index := range indices {
				a.scope.Slots[len(a.Decl.Parameters)+i] = vm.Int(int64(index))
			}
			if !yield(cell, indices) {
				return
			}
		}
	}
}

// reach returns the range of cells that an end names: one, or all of them.
func (a *assembly) reach(end *compile.ChannelEnd) (first, past int) {
	if end.Part == compile.Outer {
		return 0, 1
	}
	g := a.grids[end.Part]
	if len(end.Indices) == 0 {
		return 0, g.cells()
	}
	for i, x := range end.Indices {
		index := a.integer(x, "an index")
		switch name := a.Parts[end.Part].Name; {
		case g.cells() == 0:
			a.run.FailAt(x.Site, "this index is %d, and %s has no copies", index, name)
		case index < 1 || index > int64(g[i]):
			a.run.FailAt(x.Site, "this index is %d, and must be from 1 to %d: the last copy is %s", index, g[i], copyName(name, g))
		}
		first = first*g[i] + int(index) - 1
	}
	return first, first + 1
}

// A terminal is a port of one copy of a part, or of the cluster itself.
type terminal struct {
	*compile.ChannelEnd
	cell int
}

// wire calls join with the terminals of each copy of each channel. The slice is valid only during the call.
func (a *assembly) wire(join func(channel int, terminals []terminal)) {
	type port struct{ part, port int }
	takenBy := make(map[port][]int32) // by cell: the number of the channel that it is in, from 1
	var terminals []terminal
	number := int32(0)
	for c, channel := range a.Channels {
		for range a.copies(a.measure(channel.Counts)) {
			terminals, number = terminals[:0], number+1
			for i := range channel.Ends {
				end := &channel.Ends[i]
				for cell, past := a.reach(end); cell < past; cell++ {
					terminals = append(terminals, terminal{end, cell})
				}
			}
			for i := 0; a.HasMultiples && i < len(terminals); i++ { // else the checker has seen to it
				t := terminals[i]
				key := port{t.Part, t.Port}
				if takenBy[key] == nil {
					takenBy[key] = make([]int32, a.gridOf(t).cells())
				}
				if earlier := takenBy[key][t.cell]; earlier != 0 {
					a.failTaken(t, earlier == number)
				}
				takenBy[key][t.cell] = number
			}
			join(c, terminals)
		}
	}
}

func (a *assembly) gridOf(t terminal) grid {
	if t.Part == compile.Outer {
		return nil
	}
	return a.grids[t.Part]
}

func (a *assembly) failTaken(t terminal, bySameChannel bool) {
	name := t.Decl.Port.Name
	if t.Part != compile.Outer {
		name = copyName(t.Decl.Instance.Name, a.gridOf(t).indices(t.cell)) + "." + name
	}
	if bySameChannel {
		a.run.FailAt(t.Site, "%s is in this channel twice", name)
	}
	a.run.FailAt(t.Site, "%s is already in another channel, and a port can be in only one; for one channel to every copy, write no range and no index", name)
}

package sim

import (
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// A cluster is an instance of a cluster class, or the system. It does not change once it is built,
// and names processes and channels by number, so the copies of a run share it.
type cluster struct {
	*compile.Cluster
	parameters []vm.Value
	channels   []int32 // by port; 0 for none
	parts      []placement
}

// A placement says where the copies of a part are.
type placement struct {
	grid
	processes span
	clusters  []placedCluster // by cell
}

type placedCluster struct {
	*cluster
	processes span
}

// A span is a range of Run.processes.
type span struct{ first, past int }

func (r *Run) newCluster(class *compile.Cluster, parameters []vm.Value, outside []*channel) *cluster {
	c := &cluster{Cluster: class, parameters: parameters, parts: make([]placement, len(class.Parts)), channels: make([]int32, len(outside))}
	for i, outer := range outside {
		if outer != nil {
			if outer.number == 0 {
				r.numberedChannels++
				outer.number = r.numberedChannels
			}
			c.channels[i] = outer.number
		}
	}
	return c
}

// An instance is a process, a cluster, or all the copies of a multiple.
type instance struct {
	path, class string
	processes   span
	process     *process
	cluster     *cluster
	multiple    *placement
	part        *compile.Part // of a multiple
}

func (r *Run) systemInstance() instance {
	return instance{class: "system", cluster: r.system, processes: span{0, len(r.processes) - len(r.external)}}
}

func (r *Run) partOf(outer instance, index int) instance {
	part, placed := &outer.cluster.Parts[index], &outer.cluster.parts[index]
	all := instance{path: qualify(outer.path, part.Name), processes: placed.processes, multiple: placed, part: part}
	if part.Process != nil {
		all.class = part.Process.Decl.Name.Name
	} else {
		all.class = part.Cluster.Decl.Name.Name
	}
	if len(placed.grid) == 0 {
		return r.copyAt(all, 0)
	}
	return all
}

func (r *Run) copyAt(all instance, cell int) instance {
	one := instance{path: copyName(all.path, all.multiple.indices(cell)), class: all.class}
	if all.part.Process != nil {
		index := all.processes.first + cell
		one.process, one.processes = r.processes[index], span{index, index + 1}
	} else {
		placed := all.multiple.clusters[cell]
		one.cluster, one.processes = placed.cluster, placed.processes
	}
	return one
}

// inside finds a part, such as Stage or Stage[2].
func (r *Run) inside(outer instance, name string) (instance, bool) {
	if outer.cluster == nil {
		return instance{}, false
	}
	name, indices, isCopy := strings.Cut(name, "[")
	index := slices.IndexFunc(outer.cluster.Parts, func(p compile.Part) bool { return p.Name == name })
	if index < 0 {
		return instance{}, false
	}
	all := r.partOf(outer, index)
	if !isCopy {
		return all, true
	}
	texts, cell := strings.Split(strings.TrimSuffix(indices, "]"), ","), 0
	if all.multiple == nil || len(texts) != len(all.multiple.grid) {
		return instance{}, false
	}
	for i, count := range all.multiple.grid {
		n, err := strconv.Atoi(strings.TrimSpace(texts[i]))
		if err != nil || n < 1 || n > count {
			return instance{}, false
		}
		cell = cell*count + n - 1
	}
	return r.copyAt(all, cell), true
}

func (r *Run) instanceAt(path string) (at instance, ok bool) {
	if at, ok = r.systemInstance(), r.system != nil; path == "" {
		return at, ok
	}
	for name := range strings.SplitSeq(path, ".") {
		if at, ok = r.inside(at, name); !ok {
			break
		}
	}
	return at, ok
}

package asd

import (
	"slices"
	"strings"

	"sojourn/engine/kind"
)

// A reader builds a model from its file.
type reader struct {
	*model
	blockNames *kind.Names
	tree       map[string]string // nil if the blocks are no tree, so that paths cannot be judged
}

func read(file *kind.Reader) kind.Model {
	r := reader{model: &model{root: none}, blockNames: kind.NewNames("block")}
	root := file.Root()
	r.readProcessor(root)
	r.readQuantiles(root.Get("quantiles"))
	r.readBlocks(root.Get("blocks"))
	taskNames := kind.NewNames("task")
	for _, f := range someOf(root.Get("tasks"), "the architecture has no tasks") {
		r.readTask(f, taskNames)
	}
	if !file.Failed() {
		r.linkTasks()
	}
	r.extreme = file.Extreme()
	return r.model
}

// someOf returns the items of a list that must not be empty.
func someOf(list kind.Field, complaint string) []kind.Field {
	items := list.List()
	if len(items) == 0 && (list.IsList() || !list.Present()) {
		list.Errorf("%s", complaint)
	}
	return items
}

func (r *reader) readProcessor(root kind.Field) {
	cpu, quantum, switchCost := root.Get("cpu"), root.Get("quantum"), root.Get("switchCost")
	if cpu.Present() {
		choices := []string{ownCPU: "own", sharedCPU: "shared", roundRobin: "round-robin"}
		choice := slices.Index(choices, cpu.OneOf(choices...))
		if choice < 0 {
			return
		}
		r.cpu, r.cpuPlace = scheduling(choice), cpu.Place()
	}
	if quantum.Present() {
		r.quantum = quantum.Positive()
	} else if r.cpu == roundRobin {
		cpu.Errorf("round robin needs a quantum, as in quantum = 0.1")
	}
	if switchCost.Present() {
		r.switchCost = switchCost.NonNegative()
	}
	if r.cpu != roundRobin {
		r.quantum, r.switchCost = 0, 0
		for _, f := range []kind.Field{quantum, switchCost} {
			if f.Present() {
				f.Warnf(`%s has no effect unless cpu = "round-robin"`, f.Key())
			}
		}
	}
}

func (r *reader) readQuantiles(list kind.Field) {
	for _, f := range list.List() {
		switch p := f.Number(); {
		case p <= 0 || p >= 1:
			f.Errorf("a quantile lies between 0 and 1, as in 0.95, but this is %g", p)
		case slices.ContainsFunc(r.quantiles, func(q float64) bool { return percentile(q) == percentile(p) }):
			f.Errorf("the quantile %g is listed twice", p)
		case p > 0:
			r.quantiles = append(r.quantiles, p)
		}
	}
}

func (r *reader) readBlocks(list kind.Field) {
	var parents []kind.Field
	for _, f := range someOf(list, "the architecture has no blocks") {
		parent := f.Get("parent")
		if _, isNew := r.blockNames.Declare(f.Get("name")); isNew {
			r.blocks = append(r.blocks, block{name: f.Get("name").Name(), place: f.Place(), parent: none})
			parents = append(parents, parent)
		}
	}
	isTree := true
	for b, f := range parents {
		switch {
		case f.Present():
			if p, ok := r.blockNames.Find(f); ok {
				r.blocks[b].parent, r.blocks[p].children = p, append(r.blocks[p].children, b)
			} else {
				isTree = false
			}
		case r.root == none:
			r.root = b
		default:
			isTree = false
			f.Errorf("%s has no parent, and neither has %s: the blocks must form one tree, with one root", r.blocks[b].name, r.blocks[r.root].name)
		}
	}
	if hasCycle := r.reportCycles(parents); hasCycle || !isTree {
		return
	}
	r.tree = map[string]string{}
	for _, b := range r.blocks {
		if r.tree[b.name] = ""; b.parent != none {
			r.tree[b.name] = r.blocks[b.parent].name
		}
	}
}

func (r *reader) reportCycles(parents []kind.Field) (found bool) {
	const mostNamed = 10
	climb := make([]int, len(r.blocks)) // that first reached each block, from 1
	for start := range r.blocks {
		b := start
		for ; b != none && climb[b] == 0; b = r.blocks[b].parent {
			climb[b] = start + 1
		}
		if b == none || climb[b] != start+1 {
			continue
		}
		names := []string{r.blocks[b].name}
		for p := r.blocks[b].parent; p != b; p = r.blocks[p].parent {
			names = append(names, r.blocks[p].name)
		}
		if len(names) > mostNamed {
			names = append(names[:mostNamed], "…")
		}
		found = true
		parents[b].Errorf("the parents form a cycle, %s → %s: the blocks must form a tree", strings.Join(names, " → "), names[0])
	}
	return found
}

func (r *reader) readTask(f kind.Field, names *kind.Names) {
	names.Declare(f.Get("name"))
	mode := f.Get("mode").OneOf("sync", "async")
	t := task{name: f.Get("name").Name(), place: f.Place(), isSync: mode == "sync", rate: f.Get("rate").Positive()}
	w := walk{tree: r.tree, isSyncTask: t.isSync}
	isLegal := r.tree != nil && mode != "" // so far; what follows a fault cannot be judged
	for _, item := range someOf(f.Get("calls"), "the task has no calls") {
		c, ok := r.readCall(item, t.isSync)
		t.calls = append(t.calls, c)
		if isLegal = isLegal && ok; !isLegal {
			continue
		}
		if err := w.take(r.blocks[c.block].name, c.isSync); err != nil {
			isLegal = false
			item.Errorf("%v", err)
		}
	}
	r.tasks = append(r.tasks, t)
}

// readCall reports whether the call's block and mode are known.
func (r *reader) readCall(f kind.Field, isSync bool) (c call, ok bool) {
	c = call{block: none, place: f.Place(), isSync: isSync}
	var items []kind.Field
	if f.IsList() {
		items = f.List()
	}
	if len(items) < 2 || len(items) > 3 {
		f.Errorf(`a call is a block and a time, as in ["A", 2.5], and may have "sync" or "async" as a third item`)
		return c, false
	}
	c.block, ok = r.blockNames.Find(items[0])
	if c.time = items[1].TimeOr(kind.Exponential); c.time.Mean == 0 {
		items[1].Errorf("the time of a call must be above 0")
	}
	if len(items) == 3 {
		mode := items[2].OneOf("sync", "async")
		c.isSync, ok = mode == "sync", ok && mode != ""
	}
	return c, ok
}

func (m *model) linkTasks() {
	for i := range m.tasks {
		t := &m.tasks[i]
		m.link(t)
		for j, c := range t.calls {
			switch b := &m.blocks[c.block]; {
			case !c.isSync:
				b.asyncCalls = append(b.asyncCalls, callID{i, j})
			case !c.continues:
				b.syncCalls = append(b.syncCalls, callID{i, j})
			}
		}
	}
}

package sim

import (
	"cmp"
	"fmt"
	"time"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/vm"
)

// A NamedObserver is an observer or monitor with a name that is unique in its run.
type NamedObserver struct {
	*builtin.Observer
	Name string
}

// Observers returns the observers in order of creation. Each is named by identifyWith,
// else by logTo, else by the path of the variable that holds it.
func (r *Run) Observers() []NamedObserver {
	all := r.world.Observers.List
	r.findPaths(all)
	named := make([]NamedObserver, len(all))
	for i, o := range all {
		named[i] = NamedObserver{o, cmp.Or(o.Identity, o.LogName(), r.names[o], qualify(o.Owner, "Observer"))}
	}
	return TellApart(named)
}

// TellApart makes names unique, since instances of one class often use the same.
func TellApart(named []NamedObserver) []NamedObserver {
	uses, taken := make(map[string]int, len(named)), make(map[string]bool, len(named))
	for _, o := range named {
		uses[o.Name]++
	}
	for i, o := range named {
		base := o.Name
		if uses[base] > 1 && (o.Identity != "" || o.LogName() != "") {
			base = qualify(o.Owner, base)
		}
		name := base
		for n := max(2, uses["#"+base]); taken[name]; n++ {
			name, uses["#"+base] = fmt.Sprintf("%s#%d", base, n), n
		}
		named[i].Name, taken[name] = name, true
	}
	return named
}

// OnAccurate has a function called, within the step, when a monitor first turns accurate. A clone does not call it.
func (r *Run) OnAccurate(tell func(*builtin.Observer)) { r.world.Observers.OnAccurate = tell }

// AllObservers is the index of them all, and of those to come.
const AllObservers = -1

// SetGoal changes the goal of a monitor between two steps. Whether the run is Accurate is then decided anew.
func (r *Run) SetGoal(observer int, goal builtin.Goal) {
	all := &r.world.Observers
	if observer == AllObservers {
		all.Goal = goal.Over(all.Goal)
	}
	for i, o := range all.List {
		if o.Monitor != nil && (i == observer || observer == AllObservers) {
			o.SetGoal(&r.Machine, goal)
		}
	}
	r.Stop = Running
	r.endIfObserved(all.Decide(&r.Machine))
}

func (r *Run) endIfObserved(ending builtin.Ending) {
	switch ending {
	case builtin.Accurate:
		if !r.probesDoubt() {
			r.end(Accurate)
		}
	case builtin.Halted:
		r.end(Halted)
	}
}

func qualify(owner, name string) string {
	if owner == "" {
		return name
	}
	return owner + "." + name
}

// findPaths searches the processes that own an observer without a name.
func (r *Run) findPaths(all []*builtin.Observer) {
	owners := make(map[string]bool)
	for _, o := range all {
		if o.Identity == "" && o.LogName() == "" && r.names[o] == "" {
			owners[o.Owner] = true
		}
	}
	if len(owners) == 0 {
		return
	}
	if r.names == nil {
		r.names = make(map[*builtin.Observer]string)
	}
	for _, p := range r.processes {
		if !owners[p.Path] {
			continue
		}
		r.searchProcess(p, func(found []holding, i int) {
			if o, ok := found[i].object.Payload.(*builtin.Observer); ok && r.names[o] == "" {
				r.names[o] = p.Path + pathOf(found, i)
			}
		})
	}
}

// A holding is an object and the way to it.
type holding struct {
	object *vm.Object
	holder int // the index of the holding that refers to it, or -1
	step   string
	index  int // from 1, for an element; else 0
}

// searchProcess goes breadth first, so that an observer gets its shortest path.
func (r *Run) searchProcess(p *process, visit func(found []holding, i int)) {
	const mostObjects = 200_000 // a report must stay cheap, whatever the model holds
	var found []holding
	seen := make(map[*vm.Object]bool)
	add := func(v vm.Value, holder int, step string, index int) {
		if !v.IsPrimitive() && !seen[v.Object()] && len(found) < mostObjects {
			seen[v.Object()] = true
			found = append(found, holding{v.Object(), holder, step, index})
		}
	}
	// After half a step the tree may be torn.
	p.eachVariable(r.Fault == nil, func(name string, v vm.Value) { add(v, -1, name, 0) })
	for i := 0; i < len(found); i++ {
		object := found[i].object
		visit(found, i)
		for slot, v := range object.Slots {
			add(v, i, r.Classes[object.Class].Fields[slot], 0)
		}
		if object.Payload != nil {
			for index, v := range object.Payload.Parts() {
				add(v, i, "", index+1)
			}
		}
	}
}

func pathOf(found []holding, i int) (path string) {
	for ; i >= 0; i = found[i].holder {
		if h := found[i]; h.index > 0 {
			path = fmt.Sprintf("[%d]%s", h.index, path)
		} else {
			path = "." + h.step + path
		}
	}
	return path
}

// eachVariable visits the variables of a process, and then the locals of its running methods.
func (p *process) eachVariable(withLocals bool, visit func(name string, v vm.Value)) {
	for i, parameter := range p.class.Parameters {
		visit(parameter.Name.Name, p.variables.Slots[i])
	}
	for i, variable := range p.class.Variables {
		visit(variable.Name.Name, p.variables.Slots[len(p.class.Parameters)+i])
	}
	if p.root == nil || !withLocals {
		return
	}
	walk(p.root, func(a *activity) *activity {
		for f, method := a.frame, a.at.Method; f.call != nil && a.owns(f); f, method = f.caller, f.call.Method {
			for i, variable := range method.Variables {
				visit(variable.Name.Name, f.Slots[i])
			}
		}
		return a.first
	})
}

// ResultOf returns what an observer's result method says. It runs the model's code, so it is for a run that has ended.
func (r *Run) ResultOf(o *builtin.Observer) (text string) {
	const patience = time.Second
	r.Interrupted.Store(false)
	defer time.AfterFunc(patience, func() { r.Interrupted.Store(true) }).Stop()
	err := r.Try(func() {
		result := r.Send(r.Selectors[vm.Signature{Name: "result"}], o.Object)
		if content, ok := result.Payload().(*vm.Text); ok {
			text = content.String()
		} else {
			text = r.Print(result)
		}
	})
	if err != nil {
		return "its result method failed: " + err.Message
	}
	return text
}

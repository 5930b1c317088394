package sim

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/debug"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/vm"
)

// MethodRef names the variables of the actor's process method, or of a caller so many calls up.
func (a Actor) MethodRef(up int) debug.Ref { return frameRef(a.activity, up) }

// DataCallRef names the variables of one of [Run.DataCalls], which runs in an instance.
func DataCallRef(instance string, index int) debug.Ref {
	return debug.Ref(instance + "/^" + strconv.Itoa(index))
}

func (in *Inspector) dataCallOf(at instance, index int) (node, error) {
	calls := in.run.DataCalls()
	if index < 0 || index >= len(calls) {
		return node{}, errors.New("that method has returned")
	}
	return node{kind: dataCallNode, instance: at, call: &calls[index], readOnly: "a data method is running"}, nil
}

func namesInDataCall(call *vm.DataCall) []string { return append([]string{"self"}, call.Variables...) }

// ScopeAt returns the variables that the actor's statement sees.
func (in *Inspector) ScopeAt(a Actor) peek.Scope {
	n := node{instance: instance{path: a.process.Path, process: a.process}}
	if a.At.Method != nil {
		n.kind, n.frame, n.method = frameNode, a.activity.frame, a.At.Method
	}
	return in.scopeOf(n)
}

// ScopeWithin returns the variables that the code sees which is running for an actor.
func (in *Inspector) ScopeWithin(a Actor) peek.Scope {
	if n, err := in.dataCallOf(instance{path: a.process.Path, process: a.process}, 0); err == nil {
		return in.scopeOf(n)
	}
	return in.ScopeAt(a)
}

// ProcessesIn returns the range of the indices of the processes in an instance, or of an external port.
func (in *Inspector) ProcessesIn(path string) (first, past int, err error) {
	for _, port := range in.run.external {
		if p := port.process; p.Path == path {
			return p.index, p.index + 1, nil
		}
	}
	n, err := in.resolve(debug.InstanceRef(path))
	return n.instance.processes.first, n.instance.processes.past, err
}

// HolderOf returns the index of the process that holds a variable, which is seen from an instance; -1 stands for a cluster.
func (in *Inspector) HolderOf(path, name string) (int, error) {
	from, err := in.resolve(debug.InstanceRef(path))
	if err != nil {
		return 0, err
	}
	if !in.mayExist(from, name) {
		return 0, in.noVariable(from, name)
	}
	for parts := strings.Split(name, "."); len(parts) > 0; parts = slices.Delete(parts, len(parts)-1, len(parts)) {
		if found, ok := in.lookUp(from, strings.Join(parts, "."), nil); ok && found.instance.process != nil {
			return found.instance.process.index, nil
		}
	}
	return -1, nil
}

// LastingScope is [Inspector.Scope] for an instance, and holds for as long as the state does.
// It finds those of the names that are variables of processes beforehand.
func (in *Inspector) LastingScope(path string, names []string) peek.Scope {
	from, err := in.resolve(debug.InstanceRef(path))
	if err != nil {
		return func(string) (vm.Value, bool) { return vm.Value{}, false }
	}
	cells, others := make([]*vm.Value, len(names)), in.scopeOf(from)
	for i, name := range names {
		if found, ok := in.lookUp(from, name, nil); ok && found.holder == nil {
			cells[i] = found.cell
		}
	}
	return func(name string) (vm.Value, bool) {
		if i := slices.Index(names, name); i >= 0 && cells[i] != nil {
			return *cells[i], true
		}
		return others(name)
	}
}

// HasFinished reports whether the actor's process has.
func (a Actor) HasFinished() bool { return a.process.root == nil }

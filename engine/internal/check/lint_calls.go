package check

import (
	"slices"

	"sojourn/engine/syntax"
)

// Calls of process methods are virtual, so each class has a call graph of its own.

// markReachable marks the methods that a process of a class can come to.
func (l *linter) markReachable(class *ProcessClass) {
	facts := l.processes[class]
	if class.InitFrom == nil {
		if !facts.hasHeirs { // any of them may be meant for a subclass in another model
			facts.methods = slices.Repeat([]bool{true}, len(class.Methods))
		}
		return
	}
	reached := make([]bool, len(class.Methods))
	for pending := []*syntax.ProcessCall{class.InitFrom.Decl.Init}; len(pending) > 0 && l.spend(1); {
		call := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if i, ok := class.methodIndex[callSelector(call)]; ok && !reached[i] {
			reached[i] = true
			pending = append(pending, l.methods[class.Methods[i].ProcessMethod].calls...)
		}
	}
	mergeUses(facts.methods, reached)
}

// findRecursion warns of each cycle of leading calls, unless another class has it too and it is reported.
func (l *linter) findRecursion(class *ProcessClass, reported map[*syntax.ProcessCall]bool) {
	depth := make([]int, len(class.Methods)) // the place in path, from 1; or finished
	var path []*ProcessMethod
	var visit func(int)
	visit = func(i int) {
		method := class.Methods[i]
		path = append(path, method)
		depth[i] = len(path)
		for _, call := range l.methods[method.ProcessMethod].leading {
			if !l.spend(1) {
				break
			}
			switch callee, ok := class.methodIndex[callSelector(call)]; {
			case !ok:
			case depth[callee] == 0:
				visit(callee)
			case depth[callee] != finished && !reported[call]:
				reported[call] = true
				l.warnRecursion(call, path[depth[callee]-1:])
			}
		}
		path, depth[i] = path[:len(path)-1], finished
	}
	for i := range class.Methods {
		if depth[i] == 0 {
			visit(i)
		}
	}
}

func (l *linter) warnRecursion(call *syntax.ProcessCall, cycle []*ProcessMethod) {
	caller := cycle[len(cycle)-1]
	l.enter(caller.Class.file)
	l.warn(always, call, "unguarded recursion: %s calls %s before it does anything else, so time can never pass; put a message, a delay or a test first",
		caller.Name.Name, abridged(len(cycle), func(i int) string { return cycle[i].Name.Name }, ", which calls "))
}

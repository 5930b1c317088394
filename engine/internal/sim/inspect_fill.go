package sim

import (
	"regexp"
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

var (
	capacityName = regexp.MustCompile(`(?i)^(((buffer|queue|fifo)_?)?capacity|(buffer|queue|fifo)_?(size|depth))$`)
	counterName  = regexp.MustCompile(`(?i)^(held|occupation|occupancy|queue_?length)$`)
	queueName    = regexp.MustCompile(`(?i)queue|buffer|fifo`)
)

// fieldsOf returns the names of the slots of a process.
func (in *Inspector) fieldsOf(class *compile.Process) []string {
	names, ok := in.fields[class]
	if !ok {
		names = namesOf(slices.Concat(class.Parameters, class.Variables))
		in.fields[class] = names
	}
	return names
}

func namesOf(variables []syntax.Variable) []string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name.Name
	}
	return names
}

// fillOf gives a multiple the sum of its copies, unless they are very many.
func (in *Inspector) fillOf(at instance) *debug.Fill {
	const mostSummed = 1000
	if at.process == nil && (at.part == nil || at.part.Process == nil || at.parts() > mostSummed) {
		return nil
	}
	var sum *debug.Fill
	for _, p := range in.run.processes[at.processes.first:at.processes.past] {
		switch fill := in.fillOfProcess(p); {
		case fill == nil:
			return nil
		case sum == nil:
			sum = fill
		case sum.Capacity == 0 || fill.Capacity == 0:
			sum.Size, sum.Capacity = sum.Size+fill.Size, 0
		default:
			sum.Size, sum.Capacity = sum.Size+fill.Size, sum.Capacity+fill.Capacity
		}
	}
	return sum
}

// fillOfProcess takes a counter of what the process holds, else the first of its likeliest queues.
// A capacity parameter counts only if there is no doubt which queue it bounds.
func (in *Inspector) fillOfProcess(p *process) *debug.Fill {
	r := in.run
	var best *debug.Fill
	bestRank, rivals, capacities := 0, 0, []int(nil)
	for i, name := range in.fieldsOf(p.class) {
		v, isParameter := p.variables.Slots[i], i < len(p.class.Parameters)
		contents, isCollection := r.queueIn(v)
		rank := 0
		switch {
		case v.IsInt() && isParameter && capacityName.MatchString(name):
			capacities = append(capacities, int(max(0, v.Int())))
		case v.IsInt() && !isParameter && v.Int() >= 0 && counterName.MatchString(name):
			rank, contents.Size = 3, int(v.Int())
		case !isCollection || isParameter && contents.Layout != builtin.Queued:
		case contents.Layout == builtin.Queued || queueName.MatchString(name+" "+r.ClassOf(v).Name):
			rank = 2
		case contents.Layout != builtin.Keyed:
			rank = 1
		}
		if rank > bestRank {
			best, bestRank, rivals = &debug.Fill{Variable: name, Size: contents.Size, Capacity: contents.Capacity}, rank, 0
		} else if rank == bestRank {
			rivals++
		}
	}
	if best != nil && best.Capacity == 0 && rivals == 0 && len(capacities) == 1 {
		best.Capacity = capacities[0]
	}
	return best
}

// queueIn returns the collection that v is, or the one that it wraps if its class is named as a queue.
// The size of an Array says nothing of how full it is.
func (r *Run) queueIn(v vm.Value) (builtin.Contents, bool) {
	if contents, ok := builtin.ContentsOf(v); ok || v.IsPrimitive() {
		return contents, ok && contents.Layout != builtin.Indexed
	}
	for class := r.ClassOf(v); class != nil; class = class.Super {
		if !queueName.MatchString(class.Name) {
			continue
		}
		var found []builtin.Contents
		for _, field := range v.Object().Slots[:len(class.Fields)] {
			if contents, ok := builtin.ContentsOf(field); ok {
				found = append(found, contents)
			}
		}
		if len(found) == 1 {
			return found[0], found[0].Layout != builtin.Indexed
		}
	}
	return builtin.Contents{}, false
}

// Number returns what a chart shows of a value: a collection counts as its length, and true as 1.
func (in *Inspector) Number(v vm.Value) (float64, bool) {
	if v.IsBool() {
		return float64(v.Bits()), true
	}
	if x, ok := v.AsNumber(); ok {
		return x, true
	}
	contents, ok := builtin.ContentsOf(v)
	if !ok {
		contents, ok = in.run.queueIn(v)
	}
	return float64(contents.Size), ok
}

package sim

import (
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// MaxCalls bounds the process methods that are running at once, in all processes together.
const MaxCalls = 10_000_000

// MaxNestedCalls bounds those that one activity is within. It ends an endless recursion long before MaxCalls would.
const MaxNestedCalls = 1_000_000

const keepsCaller = "a recursive call keeps its caller unless it comes last and has no outputs"

// A frame is a running process method. The branches of a scope share the scope's frame;
// an activity owns the frames above that one.
type frame struct {
	vm.Frame
	caller *frame
	call   *compile.Instr // in the caller; nil for the frame that a process starts in
}

// A framePool recycles frames by their capacity.
type framePool struct {
	free []*frame // each linked through caller
	made int
}

type frameWith[Slots any] struct {
	frame
	slots Slots
}

func (r *Run) newFrame(in *compile.Instr) *frame {
	slots, pool := in.Callee.Slots, &r.frames
	if slots < len(pool.free) && pool.free[slots] != nil {
		f := pool.free[slots]
		pool.free[slots] = f.caller
		return f
	}
	if pool.made++; pool.made > MaxCalls {
		r.FailAt(in.Site, "more process methods are running than the limit of %d; %s", MaxCalls, keepsCaller)
	}
	// Frames keep no depth, so it is counted now and then, and only while their number grows.
	const between = 1 << 17
	if pool.made > MaxNestedCalls && pool.made%between == 0 && r.current.frame.depth() > MaxNestedCalls {
		r.FailAt(in.Site, "process methods are nested deeper than the limit of %d; %s", MaxNestedCalls, keepsCaller)
	}
	r.Reserve(int64(slots) * vm.ValueSize)
	pool.allow(slots)
	f := allocateFrame(slots)
	f.Machine = &r.Machine
	return f
}

// allow makes room for the release of a frame with so many slots.
func (p *framePool) allow(slots int) {
	if missing := slots + 1 - len(p.free); missing > 0 {
		p.free = append(p.free, make([]*frame, missing)...)
	}
}

func (f *frame) depth() (calls int) {
	for ; f.call != nil; f = f.caller {
		calls++
	}
	return calls
}

// allocateFrame keeps a few slots in the frame's own block, where they cost no second cache miss.
func allocateFrame(slots int) *frame {
	switch slots {
	case 1:
		block := new(frameWith[[1]vm.Value])
		block.Slots = block.slots[:]
		return &block.frame
	case 2, 3:
		block := new(frameWith[[3]vm.Value])
		block.Slots = block.slots[:slots]
		return &block.frame
	}
	f := new(frame)
	f.Slots = make([]vm.Value, slots)
	return f
}

func (p *framePool) release(f *frame) {
	for i := 0; i < len(f.Slots); i++ { // faster than clear for the usual one or two
		f.Slots[i] = vm.Value{}
	}
	f.caller, p.free[len(f.Slots)] = p.free[len(f.Slots)], f
}

// owns reports whether no open scope runs in f, which is a frame of this activity.
func (a *activity) owns(f *frame) bool { return a.parent == nil || a.parent.frame != f }

// returnsAtOnce reports whether the caller has nothing left to do after this frame's method.
func (f *frame) returnsAtOnce() bool { return f.call != nil && f.call.Tail }

// restart makes a tail call in the frame of its caller.
func (f *frame) restart(in *compile.Instr) {
	if len(f.Slots) > 0 {
		f.refill(in)
	}
}

func (f *frame) refill(in *compile.Instr) {
	kept := len(in.Arguments)
	if kept > 0 {
		f.Slots[0] = in.Arguments[0].Get(&f.Frame)
	}
	for i := kept; i < len(f.Slots); i++ {
		f.Slots[i] = vm.Value{}
	}
}

// call enters a method.
func (r *Run) call(a *activity, in *compile.Instr) {
	caller := a.frame
	callee := r.newFrame(in)
	for i := range in.Arguments {
		callee.Slots[i] = in.Arguments[i].Get(&caller.Frame)
	}
	callee.Self, callee.caller, callee.call = caller.Self, caller, in
	a.frame = callee
	r.dropDeadCallers(a)
}

// dropDeadCallers removes the callers that would only return. That is a tail call; but a call from
// an undecided branch becomes one only later, so this is tried again whenever a scope opens or a par thins out.
func (r *Run) dropDeadCallers(a *activity) {
	f := a.frame
	for f.returnsAtOnce() && a.owns(f) && a.owns(f.caller) {
		dead := f.caller
		f.caller, f.call = dead.caller, dead.call
		r.frames.release(dead)
	}
}

// popFrame leaves a method, and returns the instruction after its call.
func (r *Run) popFrame(a *activity) *compile.Instr {
	f := a.frame
	a.frame = f.caller
	r.frames.release(f)
	return f.call.Next
}

// exit leaves a method that has outputs.
func (r *Run) exit(a *activity) *compile.Instr {
	f := a.frame
	outputs := f.Slots[a.at.Method.Inputs:]
	for i, target := range f.call.Targets {
		target.In(&f.caller.Frame).Set(&r.Machine, int(target.Index), outputs[i])
	}
	return r.popFrame(a)
}

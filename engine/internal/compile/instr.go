package compile

import (
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// An Op is the kind of an instruction.
type Op uint8

// The operations, with the fields of [Instr] that each uses besides Next.
const (
	// Local actions: each is one step of one activity.
	Evaluate Op = iota // Code, which is nil for skip
	Branch             // Test; to Next if it holds, else to Branches[0]
	Switch             // Choose picks one of Branches
	Exit               // leaves Method, and copies its outputs to the caller
	Call               // Callee, Arguments, and Targets for the outputs
	Delay              // Code

	Meet // stands for the matches of a mailbox in the scheduler; no method holds one

	// Halves of a joint action.
	Send    // Use, Arguments, Reads, and Code for the braces
	Receive // Use, Targets, Test and Reads for the condition, and Code for the braces

	// Scopes: the activity waits here while a child runs each of Branches. They take no step.
	Guard // Test, Reads
	Sel
	Par
	Abort     // the body and the handler
	Interrupt // likewise

	// Control, which takes no step either.
	Leave  // the end of a branch of Scope
	Return // the end of a method without outputs
	End    // the end of a process
)

// IsLocal reports whether op is a local action.
func (op Op) IsLocal() bool { return op <= Delay }

// An Instr is an instruction of a process method.
type Instr struct {
	Op Op
	// Tail says that nothing is left to do in the method but this instruction's own work,
	// apart from leaving scopes. It is set only on a Call without outputs, a Leave and a Return.
	Tail bool
	// Reuse says that a tail call can keep its frame: the sizes agree, and no argument could overwrite what another reads.
	Reuse bool
	// Pure says of a Guard, a reception condition or the arguments of a Send that it has no side effects,
	// and of a local action that no such guard can notice it.
	Pure bool
	Use  int32
	Site vm.SiteID
	Next *Instr

	Code      vm.Expr
	Test      vm.Test
	Choose    func(*vm.Frame) int
	Callee    *Method
	Scope     *Instr
	Arguments []Argument
	Targets   []Slot
	Branches  []*Instr
	Reads     *Reads

	Method *Method     // the one that it is part of
	Stmt   syntax.Stmt // nil for the end of a method or branch
}

// An Argument is one of a call or a send.
type Argument struct {
	vm.Operand
	Fresh bool // its value is a new object that nothing else refers to
}

// A Method is a process method. Its slots are its inputs, outputs and locals.
type Method struct {
	Name            string // Class.method
	Inputs, Outputs int
	Slots           int
	First           *Instr
	Variables       []syntax.Variable // by slot
}

package check

import "sojourn/engine/syntax"

// An Inference tells the class of an expression as [Lint] sees it, also in a model with errors.
// Any number of goroutines may share one.
type Inference struct {
	model *Model
	types types
}

// NewInference prepares to infer classes in a model.
func NewInference(m *Model) *Inference { return &Inference{m, newTypes(m)} }

// ReceiverOf returns the class in which a call looks for its method, or nil if it could be any.
// Self is nil outside a data class. Later variables shadow earlier ones.
func (in *Inference) ReceiverOf(call *syntax.Call, source *syntax.Source, self *DataClass, variables []syntax.Variable) *DataClass {
	silent := &linter{model: in.model, types: in.types, library: true, called: make(map[selector]bool), bitwise: make(map[*syntax.Call]bool)}
	silent.source = source
	silent.scope.pushAll(variables)
	c := code{linter: silent, data: self}
	return c.inferReceiver(call, &family{})
}

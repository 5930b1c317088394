package vm

// A CallSite is a call of a data method in a model's text.
//
// A function that makes a closure for one must not be inlined: the compiler would then copy
// the closure without inlining the calls inside it, which costs a third of the speed.
// So each is reached through a func value, or is marked noinline.
type CallSite struct {
	Receiver  Operand
	Arguments [3]Operand // the first three
	Site      SiteID
	// The classes whose method was fused into this call: Count of them, from Expected on.
	Expected, Count ClassID
	Selector        // a copy, to save a load
}

// Find returns the method for a receiver, or nil if the call needs Send.
func (c *CallSite) Find(m *Machine, self Value) *Method {
	if m.Site = c.Site; m.Observes(self) {
		return nil
	}
	return c.Selector.Find(self.Class())
}

// Expects reports whether the receiver is one for the fused code, and no guard must hear of the call.
func (c *CallSite) Expects(f *Frame, self Value) bool {
	o := self.object
	return o != nil && o.Class-c.Expected < c.Count && o.watches == nil && !f.observing
}

// Send makes the call in the general way, which is right for every receiver.
func (c *CallSite) Send(f *Frame, self Value, arguments ...Value) Value {
	f.Site = c.Site
	return f.Call(f.Method(&c.Selector, self), self, arguments...)
}

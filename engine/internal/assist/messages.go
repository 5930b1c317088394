package assist

import "slices"

// A message has no single declaration. It is the same message wherever channels join ports that carry it,
// and since all instances of a class share its text, a port joins the channels of all of them.

// A portSet holds families of ports.
type portSet map[*declaration]bool

func (set portSet) holdsAny(list []*declaration) bool {
	return slices.ContainsFunc(list, func(port *declaration) bool { return set[port] })
}

func (c channel) ends() []*declaration {
	if c.outer == nil {
		return c.inner
	}
	return append(slices.Clip(c.inner), c.outer)
}

// carriers returns the ports of processes that mention a message, and those of clusters that lead to them.
func (ix *Index) carriers(message key) portSet {
	set := make(portSet)
	for m := range ix.mentionsIn(messages) {
		if m.key == message && m.port != nil {
			set[m.port] = true
		}
	}
	for grown := true; grown; {
		grown = false
		for _, c := range ix.channels {
			if c.outer != nil && !set[c.outer] && set.holdsAny(c.inner) {
				set[c.outer], grown = true, true
			}
		}
	}
	return set
}

// joined returns the ports that channels join to a port, going only through those that pass.
func (ix *Index) joined(port *declaration, passes func(*declaration) bool) portSet {
	channelsAt := make(map[*declaration][]int)
	for i, c := range ix.channels {
		for _, end := range c.ends() {
			channelsAt[end] = append(channelsAt[end], i)
		}
	}
	set, crossed := portSet{port: true}, make([]bool, len(ix.channels))
	for pending := []*declaration{port}; len(pending) > 0; pending = pending[1:] {
		for _, i := range channelsAt[pending[0]] {
			if crossed[i] {
				continue
			}
			crossed[i] = true
			for _, end := range ix.channels[i].ends() {
				if !set[end] && passes(end) {
					set[end], pending = true, append(pending, end)
				}
			}
		}
	}
	return set
}

// conversation returns all the mentions of the message that m mentions, and the ports that it passes.
func (ix *Index) conversation(m *mention) (list []*mention, passed portSet) {
	if m.port == nil {
		return []*mention{m}, nil
	}
	carriers := ix.carriers(m.key)
	passed = ix.joined(m.port, func(port *declaration) bool { return carriers[port] })
	for other := range ix.mentionsIn(messages) {
		if other.key == m.key && passed[other.port] {
			list = append(list, other)
		}
	}
	return list, passed
}

// partner returns a signature at the other end of a message, or nil.
func (ix *Index) partner(m *mention) *declaration {
	list, _ := ix.conversation(m)
	for _, other := range list {
		if other.declares && other.sends != m.sends {
			return other.target
		}
	}
	return nil
}

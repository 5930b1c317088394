package control

import (
	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
)

// Choices returns the first transitions that are enabled, and how many there are. Within a step there are none.
func (c *Controller) Choices(most int) ([]sim.Choice, int) {
	if c.WithinStep() {
		return nil, 0
	}
	return c.look.Choices(most)
}

// Describe puts a choice into words.
func (c *Controller) Describe(choice sim.Choice) debug.Transition { return c.look.Transition(choice) }

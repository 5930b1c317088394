package control

import "sojourn/engine/internal/sim"

// processes is a set of them, in which nil stands for all.
type processes []span

// A span is a range of indices.
type span struct{ first, past int }

func (p processes) has(a sim.Actor) bool { return a.At != nil && p.hasIndex(a.Process) }

func (p processes) hasIndex(process int) bool {
	for _, s := range p {
		if s.first <= process && process < s.past {
			return true
		}
	}
	return p == nil
}

// processesIn returns those of an instance. The path "" stands for all, and one that is unknown for none.
func (c *Controller) processesIn(path string) (processes, error) {
	if path == "" {
		return nil, nil
	}
	first, past, err := c.look.ProcessesIn(path)
	return processes{{first, past}}, err
}

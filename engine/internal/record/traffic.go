package record

import (
	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
)

// traffic counts messages by route. Most mailboxes have one route, which is found without hashing.
type traffic struct {
	tallies []tally
	index   map[sim.Route]int32 // into tallies
	latest  []int32             // by mailbox
}

type tally struct {
	route sim.Route
	count int64
}

func (t *traffic) count(route sim.Route) {
	if int(route.Mailbox) < len(t.latest) {
		if i := t.latest[route.Mailbox]; int(i) < len(t.tallies) && t.tallies[i].route == route {
			t.tallies[i].count++
			return
		}
	} else {
		t.latest = append(t.latest, make([]int32, int(route.Mailbox)+1-len(t.latest))...)
	}
	i, ok := t.index[route]
	if !ok {
		if t.index == nil {
			t.index = make(map[sim.Route]int32)
		}
		i = int32(len(t.tallies))
		t.index[route], t.tallies = i, append(t.tallies, tally{route: route})
	}
	t.latest[route.Mailbox] = i
	t.tallies[i].count++
}

func (t *traffic) take(run *sim.Run) (list []debug.Traffic) {
	for _, tally := range t.tallies {
		from, to, name := run.Ends(tally.route)
		list = append(list, debug.Traffic{From: from, To: to, Name: name, Count: tally.count})
	}
	t.tallies = t.tallies[:0]
	clear(t.index)
	return list
}

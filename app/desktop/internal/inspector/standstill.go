package inspector

import (
	"fmt"
	"strings"

	"sojourn/app/desktop/internal/panel"
	"sojourn/engine/debug"
)

// standstillRows lists the waits, root causes first: those in a cycle, the other likely causes, their effects, and idle servers.
func standstillRows(s debug.Standstill) (rows []row) {
	listed := make([]bool, len(s.Waits))
	group := func(title string, waits []int) {
		if len(waits) == 0 {
			return
		}
		key := fmt.Sprint("group/", len(rows))
		rows = append(rows, row{key: key, style: heading, name: title})
		for _, i := range waits {
			listed[i] = true
			rows = append(rows, waitRow(fmt.Sprint(key, "/", i), s.Waits[i]))
		}
	}
	unlisted := func(belongs func(debug.Wait) bool) (waits []int) {
		for i, wait := range s.Waits {
			if !listed[i] && belongs(wait) {
				waits = append(waits, i)
			}
		}
		return waits
	}
	for _, cycle := range s.Cycles {
		const mostNamed = 8
		var names []string
		for _, i := range cycle[:min(len(cycle), mostNamed)] {
			names = append(names, s.Waits[i].Process)
		}
		if len(cycle) > mostNamed {
			names = append(names, "…")
		}
		group("A cycle of waits: "+strings.Join(append(names, names[0]), " › "), cycle)
	}
	group("Likely causes", unlisted(func(w debug.Wait) bool { return w.Root }))
	group("Other waits", unlisted(func(w debug.Wait) bool { return !w.Idle }))
	group("Idle, for lack of work", unlisted(func(debug.Wait) bool { return true }))
	rows = appendOmitted(rows, s.Omitted)
	return rows
}

func waitRow(key string, wait debug.Wait) row {
	r := row{
		key: key, icon: panel.StatusIcon(debug.Blocked), instance: wait.Process, name: wait.Process,
		text: "waits " + wait.What, detail: wait.Cause, note: lineOf(wait.Place), place: wait.Place,
	}
	const mostNamed = 4
	if on := wait.On; len(on) > mostNamed {
		r.text += fmt.Sprintf("; needs %s or %d others", strings.Join(on[:mostNamed-1], ", "), len(on)-mostNamed+1)
	} else if len(on) > 0 {
		r.text += "; needs " + strings.Join(on, " or ")
	}
	return r
}

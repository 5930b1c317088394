package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

// maxBlocked keeps the account of a large model readable.
const maxBlocked = 30

// A wait is one way of being blocked, with everyone who is blocked in that way.
type wait struct {
	at   *compile.Instr
	what string

	first                 *process
	processes, activities int
}

func (w *wait) who() string {
	switch {
	case w.processes > 1:
		return fmt.Sprintf("%s (and %d more like it)", w.first.Path, w.processes-1)
	case w.activities > 1:
		return fmt.Sprintf("%s (in %d activities)", w.first.Path, w.activities)
	}
	return w.first.Path
}

// Blocked says who waits for what in a run that has Finished, with the likely cause where one shows.
func (r *Run) Blocked() (lines []string) {
	waits := r.waits()
	for _, w := range waits[:min(len(waits), maxBlocked)] {
		lines = append(lines, fmt.Sprintf("%s: %s %s", r.Sites[w.at.Site].Place, w.who(), w.what))
	}
	if len(waits) > maxBlocked {
		lines = append(lines, fmt.Sprintf("and processes are blocked in %d more ways", len(waits)-maxBlocked))
	}
	return lines
}

func (r *Run) waits() (waits []*wait) {
	// A few instances of one class are each worth their name; the rest of a large family are counted.
	const namedAlike = 5
	type way struct {
		at   *compile.Instr
		what string
	}
	alike := make(map[way][]*wait)
	for _, p := range r.processes {
		if p.root == nil || p.isAdapter {
			continue
		}
		own := make(map[*compile.Instr]*wait)
		eachBlocked(p, func(a *activity) {
			if own[a.at] == nil {
				key := way{a.at, r.describeWait(a)}
				if len(alike[key]) < namedAlike {
					waits = append(waits, &wait{at: a.at, what: key.what, first: p})
					alike[key] = append(alike[key], waits[len(waits)-1])
				}
				own[a.at] = alike[key][len(alike[key])-1]
				own[a.at].processes++
			}
			own[a.at].activities++
		})
	}
	return waits
}

func eachBlocked(p *process, visit func(*activity)) {
	walk(p.root, func(a *activity) *activity {
		switch a.state {
		case open, guardHolds:
			return a.first
		case interrupted:
			return a.first.next
		}
		visit(a)
		return nil
	})
}

func (r *Run) describeWait(a *activity) string {
	if guard, ok := a.at.Stmt.(*syntax.Guard); ok {
		text := r.Sites[a.at.Site].Place.Source.Slice(guard.Test.Extent())
		return fmt.Sprintf("is blocked on the false guard [%s]", strings.Join(strings.Fields(text), " "))
	}
	use, box := a.process.class.Uses[a.at.Use], a.box
	verb, mark, opposite, waiting := "send", "!", "receives", box.receivers
	if a.state == receiving {
		verb, mark, opposite, waiting = "receive", "?", "sends", box.senders
	}
	waits := fmt.Sprintf("is blocked waiting to %s %s%s%s", verb, use.Port, mark, use.Name)
	other := func(b *activity) bool { return b.process != a.process }
	switch partners := box.partnersOf(a); {
	case box.channel.ends < 2:
		return fmt.Sprintf("%s; port %s is connected to nothing", waits, use.Port)
	case slices.ContainsFunc(waiting, other):
		return waits + "; a reception condition refuses it"
	case len(partners) == 0:
		return fmt.Sprintf("%s; no other process on that channel %s %s with %s%s",
			waits, opposite, use.Name, countParameters(use.Arity), nearMessage(a, use))
	case len(partners) == 1 && partners[0].root == nil:
		return fmt.Sprintf("%s; %s has finished", waits, partners[0].Path)
	}
	return waits
}

// partnersOf returns some of the other processes that could ever match a send or receive.
func (box *mailbox) partnersOf(a *activity) []*process {
	users := box.users.receivers
	if a.state == receiving {
		users = box.users.senders
	}
	return slices.DeleteFunc(slices.Clone(users), func(p *process) bool { return p == a.process })
}

func countParameters(n int) string {
	if n == 1 {
		return "1 parameter"
	}
	return fmt.Sprintf("%d parameters", n)
}

// nearMessage names what the other side of the channel offers instead.
func nearMessage(a *activity, use compile.Use) string {
	arities := make(map[string]int)
	for key, box := range a.box.channel.mailboxes {
		if len(box.partnersOf(a)) > 0 {
			arities[key.name] = max(arities[key.name], key.arity)
		}
	}
	if arity, ok := arities[use.Name]; ok {
		return ", only with " + countParameters(arity)
	}
	return spell.Suggest(use.Name, maps.Keys(arities))
}

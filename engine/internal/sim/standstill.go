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

// Blocked says who waits for what in a run that has Finished, with the likely cause where one shows.
func (r *Run) Blocked() []string {
	var lines []string
	unlisted := 0
	for _, p := range r.processes {
		if p.root == nil || p.isAdapter {
			continue
		}
		for _, group := range waitingIn(p) {
			if len(lines) == maxBlocked {
				unlisted += group.count
				continue
			}
			who := p.Path
			if group.count > 1 {
				who = fmt.Sprintf("%s (%d activities)", p.Path, group.count)
			}
			lines = append(lines, fmt.Sprintf("%s: %s %s", r.Sites[group.at.Site].Place, who, r.describeWait(group.activity)))
		}
	}
	if unlisted > 0 {
		lines = append(lines, fmt.Sprintf("%d more activities are blocked", unlisted))
	}
	return lines
}

// A waitingGroup is the activities of a process that wait at one statement.
type waitingGroup struct {
	*activity
	count int
}

func waitingIn(p *process) (groups []waitingGroup) {
	indexOf := make(map[*compile.Instr]int)
	walk(p.root, func(a *activity) *activity {
		switch a.state {
		case open, guardHolds:
			return a.first
		case interrupted:
			return a.first.next
		}
		if _, seen := indexOf[a.at]; !seen {
			indexOf[a.at] = len(groups)
			groups = append(groups, waitingGroup{activity: a})
		}
		groups[indexOf[a.at]].count++
		return nil
	})
	return groups
}

func (r *Run) describeWait(a *activity) string {
	if guard, ok := a.at.Stmt.(*syntax.Guard); ok {
		text := r.Sites[a.at.Site].Place.Source.Slice(guard.Test.Extent())
		return fmt.Sprintf("is blocked on the false guard [%s]", strings.Join(strings.Fields(text), " "))
	}
	use, box := a.process.class.Uses[a.at.Use], a.mailbox()
	verb, mark, opposite, waiting := "send", "!", "receives", box.receivers
	if a.state == receiving {
		verb, mark, opposite, waiting = "receive", "?", "sends", box.senders
	}
	wait := fmt.Sprintf("is blocked waiting to %s %s%s%s", verb, use.Port, mark, use.Name)
	other := func(b *activity) bool { return b.process != a.process }
	switch partners := box.partnersOf(a); {
	case box.channel.ends < 2:
		return fmt.Sprintf("%s; port %s is connected to nothing", wait, use.Port)
	case slices.ContainsFunc(waiting, other):
		return wait + "; a reception condition refuses it"
	case len(partners) == 0:
		return fmt.Sprintf("%s; no other process on that channel %s %s with %s%s",
			wait, opposite, use.Name, countParameters(use.Arity), nearMessage(a, use))
	case len(partners) == 1 && partners[0].root == nil:
		return fmt.Sprintf("%s; %s has finished", wait, partners[0].Path)
	}
	return wait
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
	for key, box := range a.mailbox().channel.mailboxes {
		if len(box.partnersOf(a)) > 0 {
			arities[key.name] = max(arities[key.name], key.arity)
		}
	}
	if arity, ok := arities[use.Name]; ok {
		return ", only with " + countParameters(arity)
	}
	return spell.Suggest(use.Name, maps.Keys(arities))
}

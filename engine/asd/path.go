package asd

import (
	"errors"
	"fmt"
	"slices"
)

// A walk follows a task's path, and knows which calls may come next.
type walk struct {
	tree       map[string]string // the parent of each block; "" for the root
	isSyncTask bool
	held       []string // from the root or the handler's block down to that of the last call; empty at the start
	chainEnd   string   // the block of the last call if that was spawned, or ""
}

// take makes a call, or says why it may not come next.
func (w *walk) take(block string, isSync bool) error {
	switch parent := w.tree[block]; {
	case len(w.held) == 0:
		return w.enter(block, parent, isSync)
	case isSync:
		return w.callDown(block, parent)
	case w.isSyncTask:
		return w.spawn(block)
	}
	if err := w.checkUp(w.held[0], block); err != nil {
		return err
	}
	w.held = []string{block}
	return nil
}

func (w *walk) enter(block, parent string, isSync bool) error {
	switch {
	case isSync && !w.isSyncTask:
		return errors.New("an async task starts with an async call")
	case !isSync && w.isSyncTask:
		return errors.New("a sync task starts with a sync call")
	case isSync && parent != "":
		return fmt.Errorf("a sync task enters at the root, but %s is a child of %s", block, parent)
	}
	w.held = []string{block}
	return nil
}

func (w *walk) callDown(block, parent string) error {
	if i := slices.Index(w.held, block); i >= 0 {
		w.held = w.held[:i+1]
	} else if i := slices.Index(w.held, parent); i >= 0 {
		w.held = append(w.held[:i+1], block)
	} else if parent == "" || block == w.tree[w.held[0]] {
		return fmt.Errorf("a sync call goes down from parent to child, but %s is above %s; a call upwards is async", block, w.held[0])
	} else {
		return fmt.Errorf("a sync call goes down from parent to child, so only %s can call %s, and the task does not hold %[1]s here", parent, block)
	}
	w.chainEnd = ""
	return nil
}

func (w *walk) spawn(block string) error {
	from := w.held[len(w.held)-1]
	if w.chainEnd != "" {
		if err := w.checkUp(w.chainEnd, block); err != nil {
			return err
		}
	} else if block != from && block != w.tree[from] {
		return fmt.Errorf("a sync call on %s can spawn an async call only on %[1]s itself or on its parent, and %s is neither", from, block)
	}
	w.chainEnd = block
	return nil
}

func (w *walk) checkUp(from, to string) error {
	const rule = "an async call goes up from child to parent"
	switch parent := w.tree[from]; {
	case to == parent:
		return nil
	case w.tree[to] == from:
		return fmt.Errorf("%s, but %s is a child of %s; a call downwards is sync", rule, to, from)
	case parent == "":
		return fmt.Errorf("%s, but %s is the root and has none", rule, from)
	default:
		return fmt.Errorf("%s, so from %s it goes to %s, not to %s", rule, from, parent, to)
	}
}

// link works out how the calls of a legal path follow each other and hold their blocks.
func (m *model) link(t *task) {
	var holders []int // the calls whose blocks are held, from the top down
	last := none      // call that was not spawned
	release := func(keep int) {
		for _, h := range slices.Backward(holders[keep:]) {
			t.calls[h].heldUntil = last
			if !t.calls[h].continues {
				t.calls[last].releases = append(t.calls[last].releases, t.calls[h].block)
			}
		}
		holders = holders[:keep]
	}
	// past returns the number of holders up to the last one on a block.
	past := func(b int) int {
		n := len(holders)
		for n > 0 && t.calls[holders[n-1]].block != b {
			n--
		}
		return n
	}
	for i := range t.calls {
		c := &t.calls[i]
		c.next, c.spawn, c.heldUntil, c.isSpawned = none, none, i, t.isSync && !c.isSync
		if c.isSpawned {
			c.releases = []int{c.block}
			if before := &t.calls[i-1]; before.isSpawned {
				before.next = i
			} else {
				before.spawn = i
			}
			continue
		}
		keep := 0
		if c.isSync {
			keep = past(c.block)
			if c.continues = keep > 0; !c.continues {
				keep = past(m.blocks[c.block].parent)
			}
		}
		if last != none {
			release(keep)
			t.calls[last].next = i
		}
		holders, last = append(holders, i), i
	}
	release(0)
}

package asd

import (
	"errors"
	"fmt"
	"slices"
)

// A Tree gives the parent of each block, by name. That of the root is "".
type Tree map[string]string

// A Call is a step on a task's path.
type Call struct {
	Block string
	Sync  bool
}

// CheckCall returns nil if a call may come next in a sync or an async task, and else the reason why it may not.
func (t Tree) CheckCall(isSyncTask bool, path []Call, next Call) error {
	w := walk{tree: t, isSyncTask: isSyncTask}
	for i, c := range path {
		if err := w.take(c); err != nil {
			return fmt.Errorf("call %d is illegal: %w", i+1, err)
		}
	}
	return w.take(next)
}

// A walk follows a task's path, and knows which calls may come next.
type walk struct {
	tree       Tree
	isSyncTask bool
	held       []string // from the root or the handler's block down to that of the last call; empty at the start
	chainEnd   string   // the block of the last call if that was spawned, or ""
}

func (w *walk) take(c Call) error {
	parent, exists := w.tree[c.Block]
	switch {
	case !exists:
		return fmt.Errorf("there is no block %s", c.Block)
	case len(w.held) == 0:
		return w.enter(c, parent)
	case c.Sync:
		return w.callDown(c.Block, parent)
	case w.isSyncTask:
		return w.spawn(c.Block)
	}
	if err := w.checkUp(w.held[0], c.Block); err != nil {
		return err
	}
	w.held = []string{c.Block}
	return nil
}

func (w *walk) enter(c Call, parent string) error {
	switch {
	case c.Sync && !w.isSyncTask:
		return errors.New("an async task starts with an async call")
	case !c.Sync && w.isSyncTask:
		return errors.New("a sync task starts with a sync call")
	case c.Sync && parent != "":
		return fmt.Errorf("a sync task enters at the root, but %s is a child of %s", c.Block, parent)
	}
	w.held = []string{c.Block}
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

package sequence

import (
	"cmp"
	"errors"
	"image"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/engine"
)

// Move puts lifelines and messages in the order in which they were left.
func (c *chart) Move(boxes map[diagram.ID]image.Rectangle, _ diagram.Spot) (diagram.Outcome, error) {
	r := c.revise()
	columns := orderBy(len(c.heads), func(i int) int {
		return middle(cmp.Or(boxes[lifelineID(c.scenario.Lifelines[i].Instance)], c.heads[i]))
	})
	r.Lifelines = pick(r.Lifelines, columns)
	r.keep(orderBy(len(c.rows), func(i int) int { return cmp.Or(boxes[messageID(i)], c.rows[i].call.rect).Max.Y }))
	var moved []diagram.ID
	for _, l := range r.Lifelines {
		if _, ok := boxes[lifelineID(l.Instance)]; ok {
			moved = append(moved, lifelineID(l.Instance))
		}
	}
	for is, was := range r.origins {
		if _, ok := boxes[messageID(was)]; ok {
			moved = append(moved, messageID(is))
		}
	}
	return c.save("Reorder", r, moved...)
}

func orderBy(n int, position func(int) int) []int {
	order := upTo(n)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(position(a), position(b)) })
	return order
}

// target returns the lifeline at which a link ends: the one under the pointer, or else one that is near. It is -1 for none.
func (c *chart) target(to diagram.Spot) int {
	if i := c.lifelineOf(to.On); i >= 0 {
		return i
	}
	return slices.IndexFunc(c.heads, func(head image.Rectangle) bool { return head.Min.X <= to.At.X && to.At.X <= head.Max.X })
}

// Offer names what a link would make.
func (c *chart) Offer(from diagram.ID, to diagram.Spot) string {
	if a, b := c.lifelineOf(from), c.target(to); a < 0 || b < 0 || a == b {
		return ""
	}
	return "Message"
}

// Link inserts a message at the height where the link ends.
func (c *chart) Link(from diagram.ID, to diagram.Spot) (diagram.Outcome, error) {
	if c.Offer(from, to) == "" {
		return diagram.Outcome{}, errors.New("a message goes from one lifeline to another")
	}
	return c.addMessage(c.lifelineOf(from), c.target(to), c.slot(to.At))
}

// addMessage starts from a message that the model can pass, if there is one.
func (c *chart) addMessage(from, to, slot int) (diagram.Outcome, error) {
	e := engine.Exchange{From: c.scenario.Lifelines[from].Instance, To: c.scenario.Lifelines[to].Instance, Message: "Message"}
	if carried, _ := c.suggestions(e.From, e.To); len(carried) > 0 {
		e = carried[0]
	}
	r := c.revise()
	outcome, err := c.save("Add Message", r, r.insert(slot, e)...)
	outcome.Type = true
	return outcome, err
}

// selected returns which lifelines and messages are among some parts.
func (c *chart) selected(ids []diagram.ID) (lifelines map[string]bool, messages map[int]bool) {
	lifelines, messages = make(map[string]bool), make(map[int]bool)
	for _, id := range ids {
		if i := c.lifelineOf(id); i >= 0 {
			lifelines[c.scenario.Lifelines[i].Instance] = true
		} else if i := c.messageOf(id); i >= 0 {
			messages[i] = true
		}
	}
	return lifelines, messages
}

// Delete removes messages, and lifelines with theirs. The model stays as it is.
func (c *chart) Delete(ids []diagram.ID) error {
	lifelines, messages := c.selected(ids)
	if len(lifelines)+len(messages) == 0 {
		return nil
	}
	r := c.revise()
	r.Lifelines = slices.DeleteFunc(r.Lifelines, func(l engine.Lifeline) bool { return lifelines[l.Instance] })
	r.keep(slices.DeleteFunc(upTo(len(r.Messages)), func(i int) bool {
		return messages[i] || lifelines[r.Messages[i].From] || lifelines[r.Messages[i].To]
	}))
	_, err := c.save("Delete", r)
	return err
}

// Copy lists messages with their lifelines. Lifelines alone take along the messages among them.
func (c *chart) Copy(ids []diagram.ID) string {
	lifelines, messages := c.selected(ids)
	var clip engine.Scenario
	for i, e := range c.scenario.Messages {
		if messages[i] || len(messages) == 0 && lifelines[e.From] && lifelines[e.To] {
			clip.Messages = append(clip.Messages, e)
			lifelines[e.From], lifelines[e.To] = true, true
		}
	}
	for i, l := range c.scenario.Lifelines {
		if lifelines[l.Instance] {
			clip.Lifelines = append(clip.Lifelines, engine.Lifeline{Instance: l.Instance, Class: c.className(i)})
		}
	}
	return clipText(clip.Lifelines, clip.Messages)
}

// Paste inserts messages after the one at the spot, or else at the end, and adds the lifelines that they need.
// Lifelines alone that are here already are added under new names.
func (c *chart) Paste(text string, at diagram.Spot) (diagram.Outcome, error) {
	clip, err := readClip(text)
	if err != nil {
		return diagram.Outcome{}, err
	} else if len(clip.Lifelines) == 0 {
		return diagram.Outcome{}, errors.New("the clipboard has no lifelines or messages")
	}
	r := c.revise()
	var pasted []diagram.ID
	for _, l := range clip.Lifelines {
		if indexOfLifeline(r.Scenario, l.Instance) >= 0 {
			if len(clip.Messages) > 0 {
				continue
			}
			l.Instance = c.freeInstance(r.Scenario, l.Instance)
		}
		r.Lifelines = append(r.Lifelines, c.settled(l))
		pasted = append(pasted, lifelineID(l.Instance))
	}
	slot := len(c.rows)
	if i := c.messageOf(at.On); i >= 0 {
		slot = i + 1
	}
	return c.save("Paste", r, append(pasted, r.insert(slot, clip.Messages...)...)...)
}

package sequence

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A generator adds to a draft what a scenario needs: instances, then ports and channels, then signatures and behaviour.
// Signatures come last, so that while it wires, every offer that it sees is one that the model had.
type generator struct {
	*cast // of the draft as it is now
	draft *draft.Draft

	fresh     map[string]bool    // the process classes that it has made
	madePorts map[[2]string]bool // by class and port
	made      tally
	remarks   []string // what is left for the user to do
}

// A tally counts what has been made.
type tally struct {
	classes                              []string
	instances, ports, messages, channels int
}

// A hop is a message with the ports that it passes through.
type hop struct {
	engine.Exchange
	sender, receiver stand
}

// generate makes what the model lacks, as one undo step.
func (c *chart) generate() (diagram.Outcome, error) {
	d, err := draft.New(c.doc)
	if err != nil {
		return diagram.Outcome{}, err
	}
	g := &generator{cast: c.cast, draft: d, fresh: make(map[string]bool), madePorts: make(map[[2]string]bool)}
	if err := g.run(); err != nil {
		return diagram.Outcome{}, fmt.Errorf("nothing was generated: %w", err)
	}
	made := g.made.String()
	if made == "" {
		return diagram.Outcome{Message: strings.Join(append([]string{"There is nothing to generate."}, g.remarks...), " ")}, nil
	}
	return diagram.Outcome{Message: strings.Join(append([]string{"Made " + made + "."}, g.remarks...), " ")}, d.Commit("Generate " + c.scenario.Name)
}

func (g *generator) run() error {
	if len(g.scenario.Lifelines) == 0 {
		return errors.New("the scenario has no lifelines")
	}
	if err := g.scenario.Validate(); err != nil {
		return err
	}
	moments, late := schedule(g.scenario.Messages)
	if late >= 0 {
		return fmt.Errorf("message %d: %s", late+1, lateness(g.scenario.Messages[late]))
	}
	if err := g.addInstances(); err != nil {
		return err
	}
	hops := make([]hop, len(g.scenario.Messages))
	for i, e := range g.scenario.Messages {
		var err error
		if hops[i], err = g.route(e); err != nil {
			return fmt.Errorf("message %d, %s: %w", i+1, e.Message, err)
		}
	}
	values := g.chooseValues(hops, moments)
	for i, h := range hops {
		if err := g.declare(h, values.signature(h)); err != nil {
			return fmt.Errorf("message %d, %s: %w", i+1, h.Message, err)
		}
	}
	return g.addBehaviour(hops, moments, values)
}

// refresh reads the draft again after a step.
func (g *generator) refresh() {
	files := make([]*syntax.File, len(g.draft.Files))
	for i, f := range g.draft.Files {
		files[i] = f.File
	}
	g.cast = newCast(newOutline(files), g.scenario)
}

func (g *generator) isFresh(p path) bool { return g.fresh[g.classAt(p).name] }

func (g *generator) remark(format string, arguments ...any) {
	if text := fmt.Sprintf(format, arguments...); !slices.Contains(g.remarks, text) {
		g.remarks = append(g.remarks, text)
	}
}

// declare gives both ends the signature of a message, unless they have it or use it.
func (g *generator) declare(h hop, types []string) error {
	for _, s := range []stand{h.sender, h.receiver} {
		class := g.classAt(s.at)
		if !g.fresh[class.name] && !s.isUsed() {
			g.remark("The methods of %s do not use %s yet.", class.name, s.signature())
		}
		if slices.ContainsFunc(g.offersOf(class), func(f offer) bool { return f.port == s.port && f.is(s.offer) }) {
			continue
		}
		process, err := g.draft.Process(class.name)
		if err != nil {
			return err
		}
		process.EnsureMessage(s.port, s.send, s.message, types)
		g.made.messages++
		g.refresh()
	}
	return nil
}

// String returns a list such as "the class Server, 1 instance and 2 ports", or "" for nothing.
func (t tally) String() string {
	var parts []string
	if len(t.classes) == 1 {
		parts = append(parts, "the class "+t.classes[0])
	} else if len(t.classes) > 1 {
		parts = append(parts, fmt.Sprintf("%d classes (%s)", len(t.classes), strings.Join(t.classes, ", ")))
	}
	add := func(n int, noun string) {
		if n > 0 {
			parts = append(parts, counted(n, noun, noun+"s"))
		}
	}
	add(t.instances, "instance")
	add(t.ports, "port")
	add(t.messages, "signature")
	add(t.channels, "connection")
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + " and " + parts[last]
	}
	return strings.Join(parts, "")
}

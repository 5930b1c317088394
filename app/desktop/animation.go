package desktop

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"
	"time"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/internal/numeral"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/structure"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const (
	fastestTokens  = 50 * time.Millisecond  // for a step; any faster, and the channels show their traffic
	shortestTravel = 350 * time.Millisecond // the eye cannot follow a faster token
	recalledSteps  = 100                    // in which the last message is looked for
)

// An animation shows a run on the diagram in front.
type animation struct {
	w          *window
	step       int64 // of the frame before
	traffic    traffic
	recalled   recollection
	standstill debug.Standstill
	drawn      *drawnAnimation // nil until it is needed
}

// A recollection is the latest messages at one point of a run.
type recollection struct {
	step        int64
	fingerprint string // tells apart the runs that a choice by hand gives
	events      []debug.Event
}

func (w *window) addAnimation() {
	w.animation = &animation{w: w}
	w.addViewer(w.animation)
	w.browser.Filter.OnChosen = w.requestFrame
}

// markStandstill shows who waits for whom on the structure. One without waits takes that off.
func (w *window) markStandstill(s debug.Standstill) {
	changed := len(s.Waits)+len(w.animation.standstill.Waits) > 0 && !reflect.DeepEqual(s, w.animation.standstill)
	if w.animation.standstill = s; changed {
		w.requestFrame()
	}
}

// Wants nothing for a Run or a step, which may be long; the last message is recalled instead.
func (a *animation) Wants() debug.Recording {
	r := a.w.run
	switch {
	case r == nil || r.outdated || !r.animated:
		return debug.Recording{}
	case a.w.browser.InDrawing():
		return a.wantedForDrawing()
	case !a.w.browser.InStructure():
		return debug.Recording{}
	}
	tokens := a.w.stepPace() >= fastestTokens
	return debug.Recording{Events: tokens, Traffic: !tokens}
}

func (a *animation) Clear() {
	*a = animation{w: a.w}
	a.w.browser.Filter.Offer(nil)
	a.blank()
}

func (a *animation) blank() {
	a.w.browser.Diagram.ShowLive(structure.Live{})
	a.w.browser.Board.SetOverlay(a.w.marks())
}

func (a *animation) Look(f runner.Frame) func(*engine.Run) func() {
	b, since := a.w.browser, a.step
	a.step = f.Report.Steps
	a.traffic.follow(f, since)
	if a.w.run.outdated {
		a.Clear()
		return nil
	}
	b.Filter.Offer(a.w.doc.Scenarios())
	l := locator{a.w.doc.LastGood(), a.w.process()}
	switch kind := b.Board.Subject().Kind; {
	case f.Plain && !f.Resting:
		a.blank()
	case b.InDrawing():
		return a.lookAtDrawing(f)
	case b.InStructure():
		return a.lookAtStructure(f, since, l)
	case b.OnBoard() && (kind == diagram.Statechart || kind == diagram.Activity):
		return a.lookAtBoard(l)
	}
	return nil
}

func (a *animation) lookAtBoard(l locator) func(*engine.Run) func() {
	board := a.w.browser.Board
	subject := board.Subject()
	class, _, _ := strings.Cut(subject.Name, ".")
	at, exists := l.instanceOf(class)
	if !exists {
		board.SetOverlay(diagram.Overlay{Caption: "The run has no instance of " + class})
		return nil
	}
	return func(run *engine.Run) func() {
		process, found := run.Instance(at.path)
		return func() {
			if board.Subject() != subject || a.w.run.outdated {
				return
			}
			var o diagram.Overlay
			if found {
				o = diagram.Overlay{Parts: board.Lights(process), Caption: structure.Describe(process)}
			}
			board.SetOverlay(o)
		}
	}
}

func (a *animation) lookAtStructure(f runner.Frame, since int64, l locator) func(*engine.Run) func() {
	b := a.w.browser
	at, exists := l.follow(b.Trail())
	if !exists {
		b.Diagram.ShowLive(structure.Live{Caption: "The run has no instance of " + b.Class()})
		return nil
	}
	live := structure.Live{Path: at.path, Filter: b.Filter.Filter(), Since: since, Travel: max(f.Pace*9/10, shortestTravel), Stay: f.Resting}
	var captions []string
	if at.path != "" {
		captions = append(captions, "In "+at.path)
	}
	if live.Traffic = a.traffic.list(); len(live.Traffic) > 0 {
		captions = append(captions, fmt.Sprintf("Messages in steps %s to %s", numeral.Grouped(a.traffic.from+1), numeral.Grouped(a.traffic.to)))
	} else if f.Pace >= fastestTokens {
		live.Messages, live.Since = f.Record.Events, f.Record.From
	}
	if live.Caption = strings.Join(captions, ". "); f.Resting {
		live.Standstill = a.standstill
	}
	pins := l.pins(at, a.w.doc.Layout()[cmp.Or(b.Class(), document.SystemSheet)].Pinned)
	recalled, recalls := a.recalled, f.Resting && len(live.Traffic) == 0
	return func(run *engine.Run) func() {
		live.Instances, live.Pinned = run.Instances(at.path), readPins(run, pins)
		if recalls {
			recalled = recalled.renewed(run)
			live.Messages = recalled.events
		}
		return func() {
			a.recalled = recalled
			if now, _ := l.follow(b.Trail()); now == at && !a.w.run.outdated {
				b.Diagram.ShowLive(live)
			}
		}
	}
}

// renewed replays only if the run has moved. One that cannot be replayed has no last message to show.
func (r recollection) renewed(run *engine.Run) recollection {
	report := run.Report()
	if report.Steps == r.step && report.Fingerprint == r.fingerprint {
		return r
	}
	record, _ := run.Recall(debug.Recording{Events: true}, recalledSteps)
	return recollection{report.Steps, report.Fingerprint, record.Events}
}

// A pin is an expression whose value shows on a box.
type pin struct {
	box, path, expression string
}

func (l locator) pins(at site, pinned map[string][]string) (pins []pin) {
	for box, expressions := range pinned {
		if part, ok := l.part(at, box); ok {
			for _, expression := range expressions {
				pins = append(pins, pin{box, part.path, expression})
			}
		}
	}
	return pins
}

func readPins(run *engine.Run, pins []pin) map[string][]string {
	lines := map[string][]string{}
	for _, p := range pins {
		value, err := run.Evaluate(debug.InstanceRef(p.path), p.expression)
		line := p.expression + " = " + value.Text
		if err != nil {
			line = p.expression + ": " + err.Error()
		}
		if strings.HasSuffix(p.path, "]") {
			line = p.path[strings.LastIndex(p.path, "["):] + " " + line
		}
		lines[p.box] = append(lines[p.box], line)
	}
	return lines
}

// traffic adds up the records of an unbroken stretch of steps.
type traffic struct {
	from, to int64
	paused   bool
	counts   map[debug.Traffic]int64 // by its ends and name
}

// follow keeps the sums through a pause, and drops them once the run moves without being counted.
func (t *traffic) follow(f runner.Frame, since int64) {
	r := f.Record
	switch {
	case f.Plain || f.Pace >= fastestTokens || f.Report.Steps < since || f.Resting && t.paused && f.Report.Steps != since:
		*t = traffic{}
	case len(r.Traffic) > 0 && (t.counts == nil || r.From != t.to):
		*t = traffic{from: r.From, to: r.From, counts: map[debug.Traffic]int64{}}
	}
	if t.paused = f.Resting; t.counts == nil || r.From != t.to {
		return
	}
	t.to = r.To
	for _, counted := range r.Traffic {
		t.counts[debug.Traffic{From: counted.From, To: counted.To, Name: counted.Name}] += counted.Count
	}
}

func (t *traffic) list() (all []debug.Traffic) {
	for counted, count := range t.counts {
		counted.Count = count
		all = append(all, counted)
	}
	return all
}

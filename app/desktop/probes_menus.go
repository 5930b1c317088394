package desktop

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/inspector"
	"sojourn/app/desktop/internal/measure"
	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/debug"
)

// mostOffers keeps a menu on the screen. The dialog has the rest.
const mostOffers = 20

// measureMenu returns a Measure submenu and a separator, or nothing if there is nothing to offer.
func (w *window) measureMenu(items []*fyne.MenuItem) []*fyne.MenuItem {
	if len(items) == 0 {
		return nil
	}
	other := fyne.NewMenuItem("Something Else…", func() { w.editProbe(engine.Probe{}) })
	return []*fyne.MenuItem{submenu("Measure", slices.Concat(items, []*fyne.MenuItem{separator(), other})...), separator()}
}

func (w *window) offerItems(offers []measure.Offer) (items []*fyne.MenuItem) {
	for _, o := range offers {
		if len(items) < mostOffers && w.doc.Model().CheckProbe(o.Probe) == nil {
			items = append(items, fyne.NewMenuItem(o.Label, func() { w.measure(o.Probe) }))
		}
	}
	return items
}

// probeItems has a submenu for each variable and message, or the probes themselves if there is only one.
func (w *window) probeItems(variables []measure.Variable, messages []measure.Message) (items []*fyne.MenuItem) {
	add := func(label string, probes []*fyne.MenuItem) {
		if len(probes) > 0 {
			items = append(items, submenu(label, probes...))
		}
	}
	for _, v := range variables[:min(len(variables), mostOffers/2)] {
		add(string(v), w.offerItems(v.Offers()))
	}
	for _, m := range messages[:min(len(messages), mostOffers/2)] {
		add(m.String(), append(w.offerItems(m.Offers()), w.latencyItems(m)...))
	}
	if len(items) == 1 {
		return items[0].ChildMenu.Items
	}
	return items
}

// latencyItems offers the messages at which a latency can end, those of the same name first.
func (w *window) latencyItems(start measure.Message) []*fyne.MenuItem {
	var namesakes, others []measure.Offer
	for _, in := range measure.Instances(w.doc.Model()) {
		for _, end := range in.Messages() {
			switch {
			case !start.CanLeadTo(end):
			case end.Name == start.Name:
				namesakes = append(namesakes, start.LatencyTo(end))
			default:
				others = append(others, start.LatencyTo(end))
			}
		}
	}
	ends := w.offerItems(append(namesakes, others...))
	if len(ends) == 0 {
		return nil
	}
	return []*fyne.MenuItem{submenu("Latency To", append(ends, separator(), fyne.NewMenuItem("Another Message…", func() {
		w.editProbe(engine.Probe{Spec: "latency(" + start.String() + ", "})
	}))...)}
}

// instanceAt finds an instance by its path.
func (w *window) instanceAt(path string) (measure.Instance, bool) {
	for _, in := range measure.Instances(w.doc.Model()) {
		if in.Path == inspector.Bare(path) {
			if strings.Contains(path, "[") {
				in.Path, in.Copy = path, path
			}
			return in, true
		}
	}
	return measure.Instance{}, false
}

func (w *window) messagesAt(end debug.End, name string) []measure.Message {
	in, ok := w.instanceAt(end.Process)
	if !ok {
		return nil
	}
	return slices.DeleteFunc(in.Messages(), func(m measure.Message) bool { return m.Port != end.Port || m.Name != name })
}

// selectionProbeItems is for what is selected in the structure or the class diagram.
func (w *window) selectionProbeItems() []*fyne.MenuItem {
	switch {
	case !w.runnable() || !w.inDiagram():
		return nil
	case !w.inStructure() && w.browser.Board.Subject().Kind == diagram.Classes:
		return w.probeItems(measure.Declared(w.doc.Model(), w.browser.Board.Element().Place), nil)
	case !w.inStructure():
		return nil
	}
	var variables []measure.Variable
	if path, _, ok := w.browser.SelectedPath(); ok && w.browser.Selected() != nil {
		if in, ok := w.instanceAt(path); ok {
			variables = in.Variables(w.doc.Model())
		}
	}
	var messages []measure.Message
	for _, b := range w.browser.SelectedMessages() {
		messages = append(messages, w.messagesAt(debug.End{Process: b.Process, Port: b.Port}, b.Message)...)
	}
	return w.probeItems(variables, messages)
}

func (w *window) variableMenu(instance, expression string) []*fyne.MenuItem {
	return w.measureMenu(w.probeItems([]measure.Variable{measure.Variable(strings.TrimPrefix(instance+"."+expression, "."))}, nil))
}

// messageMenu is for a message that was sent in the run.
func (w *window) messageMenu(e debug.Event) []*fyne.MenuItem {
	sent := slices.DeleteFunc(w.messagesAt(e.From, e.Name), func(m measure.Message) bool { return !m.Send })
	return w.measureMenu(w.probeItems(nil, sent[:min(len(sent), 1)]))
}

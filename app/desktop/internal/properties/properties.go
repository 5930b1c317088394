// Package properties is the panel that edits the diagram's selection. It describes the selection
// as the rows of a form, each of which makes its change through package edit.
package properties

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/form"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/library"
)

// maxListed bounds each list, since a generated model can have thousands of ports.
const maxListed = 40

// A Host is the diagram whose selection the panel edits.
type Host interface {
	Editor() (*edit.Cluster, error)
	// Changing makes a change, and then has the panel shown again.
	Changing(change func() error) error
	InstanceRenamed(name string)
	ClassRenamed(old, name string)
	OpenClass(name string)

	// SetField gives a value to the field that find picks, of an element of the diagram on the board.
	SetField(id diagram.ID, value string, find func(diagram.Element) int) error
	// Do does an action of the selected element.
	Do(label string)
}

// A Panel edits a selection, or with none the cluster on show.
type Panel struct {
	View fyne.CanvasObject
	Form *form.Form

	host    Host
	hint    *ui.Hint
	palette []library.Component // for the help on parameters
	subject string
	written map[string]bool // the parameters that the user wants to see as expressions

	doc   *document.Document
	model *engine.Model
	in    *engine.Cluster
	rows  []form.Row
}

// New returns an empty panel.
func New(host Host) *Panel {
	p := &Panel{Form: form.New(), host: host, palette: library.Palette()}
	p.Form.Around = host.Changing
	p.hint = ui.NewHint("", container.NewStack(ui.NewFill(theme.ColorNameBackground), p.Form.View)) // on paper, fields would not stand out
	p.View = p.hint.View
	return p
}

// Show describes a selection in a cluster of a model. Both may be nil.
func (p *Panel) Show(doc *document.Document, model *engine.Model, in *engine.Cluster, s edit.Selection) {
	p.doc, p.model, p.in, p.rows = doc, model, in, nil
	if in == nil {
		p.ShowHint("The name, parameters and ports of what you select in the diagram will appear here.")
		return
	}
	if subject := fmt.Sprint(doc.Path(), in.Class, s); subject != p.subject {
		p.subject, p.written = subject, map[string]bool{}
	}
	switch count := len(s.Instances) + len(s.Channels) + len(s.Notes) + len(s.Ports); {
	case count > 1:
		p.note("many", "", fmt.Sprintf("%d things are selected.", count))
		p.note("many/help", "Drag them together, or align or group them from the Model menu. Select one to see its properties.", "")
	case len(s.Instances) == 1 && p.find(s.Instances[0]) != nil:
		p.instance(p.find(s.Instances[0]))
	case len(s.Channels) == 1 && s.Channels[0] < len(in.Channels):
		p.channel(s.Channels[0])
	case len(s.Notes) == 1:
		p.note("note", "", "A note")
		p.note("note/help", "Double-click it to change its text. Notes have no effect on a run.", "")
	default:
		p.cluster()
	}
	p.hint.Set("")
	p.Form.Show(p.subject, p.rows)
}

func (p *Panel) add(row form.Row) { p.rows = append(p.rows, row) }

func (p *Panel) heading(text string) { p.add(form.Row{Key: text, Kind: form.Heading, Label: text}) }

func (p *Panel) note(key, lead, text string) {
	p.add(form.Row{Key: key, Kind: form.Note, Label: lead, Value: text})
}

// listed returns the start of a list. The function that it returns tells of the rest.
func listed[T any](p *Panel, key string, all []T) (start []T, rest func()) {
	return all[:min(len(all), maxListed)], func() {
		if len(all) > maxListed {
			p.note(key+"/more", fmt.Sprintf("and %d more, in the code", len(all)-maxListed), "")
		}
	}
}

func remover(do func() error) form.Extra { return form.Extra{Icon: theme.ContentClearIcon(), Do: do} }

// inCluster makes a change in the cluster on show.
func (p *Panel) inCluster(change func(*edit.Cluster) error) error {
	cluster, err := p.host.Editor()
	if err != nil {
		return err
	}
	return change(cluster)
}

func (p *Panel) find(instance string) *engine.Instance {
	if i := slices.IndexFunc(p.in.Instances, func(in engine.Instance) bool { return in.Name == instance }); i >= 0 {
		return &p.in.Instances[i]
	}
	return nil
}

func (p *Panel) instance(in *engine.Instance) {
	p.add(form.Row{Key: "name", Kind: form.Text, Label: "Name", Value: in.Name, Apply: func(name string) error {
		name = strings.TrimSpace(name)
		err := p.inCluster(func(c *edit.Cluster) error { return c.Name(in.Name, name) })
		if err == nil {
			p.host.InstanceRenamed(name)
		}
		return err
	}})
	p.add(form.Row{Key: "copies", Kind: form.Text, Label: "Copies", Value: in.Copies, Placeholder: "1 (or 4, or i : N)", Apply: func(text string) error {
		return p.inCluster(func(c *edit.Cluster) error { return c.SetCopies(in.Name, ranges(text)) })
	}})
	if in.Of == nil {
		p.note("unknown", "There is no class "+in.Class+". Declare or import it in the code.", "")
		return
	}
	p.arguments(in)
	p.class(in.Of)
}

// ranges gives a bare number of copies an index.
func ranges(text string) string {
	switch text = strings.TrimSpace(text); {
	case text == "" || text == "1":
		return ""
	case strings.Contains(text, ":"):
		return text
	}
	return "i : " + text
}

func (p *Panel) channel(index int) {
	channel := p.in.Channels[index]
	p.add(form.Row{
		Key: "channel", Kind: form.Text, Label: "Channel", Value: strings.Join(strings.Fields(p.in.Source.Slice(p.in.Decl.Channels[index].Span)), " "),
		Apply: func(text string) error {
			return p.inCluster(func(c *edit.Cluster) error { return c.SetChannel(index, text) })
		},
		Help: "A message goes from one port that sends it to one that receives it.",
	})
	p.heading("Ends")
	ends, rest := listed(p, "end", channel.Ends)
	for i, end := range ends {
		name, help := end.Port, "leads out of this cluster"
		if end.Instance != "" {
			name, help = end.Instance+"."+end.Port, p.trafficAt(end)
			if end.Index != "" {
				name = end.Instance + "[" + end.Index + "]." + end.Port
			}
		}
		p.add(form.Row{Key: fmt.Sprint("end/", i), Kind: form.Note, Value: name, Help: help, Extra: remover(func() error {
			return p.inCluster(func(c *edit.Cluster) error { return c.Disconnect(end) })
		})})
	}
	rest()
}

func (p *Panel) trafficAt(end engine.End) string {
	if in := p.find(end.Instance); in != nil {
		if i := slices.IndexFunc(in.Ports, func(port engine.Port) bool { return port.Name == end.Port }); i >= 0 {
			return traffic(in.Ports[i])
		}
	}
	return "there is no such port"
}

func traffic(port engine.Port) string {
	var parts []string
	if len(port.Sends) > 0 {
		parts = append(parts, "sends "+strings.Join(port.Sends, ", "))
	}
	if len(port.Receives) > 0 {
		parts = append(parts, "receives "+strings.Join(port.Receives, ", "))
	}
	if len(parts) == 0 {
		return "no messages"
	}
	return strings.Join(parts, "; ")
}

func (p *Panel) cluster() {
	if class := p.model.Class(p.in.Class); p.in.Class != "" && class != nil {
		p.note("cluster/help", "Select a box or a channel to edit it. Below is the cluster on show.", "")
		p.class(class)
		return
	}
	if len(p.in.Instances) == 0 {
		p.note("system/help", "The system is empty. Drag a component from the palette onto the diagram, and its parameters will appear here.", "")
	} else {
		p.note("system/help", "Click a box or a channel to edit it, or go to it with Tab. To connect two boxes, drag from port to port, or choose Model > Connect.", "")
	}
	var parameters []engine.Parameter
	for _, v := range p.in.Decl.Parameters {
		parameters = append(parameters, engine.Parameter{Name: v.Name.Name, Type: v.Type.Name})
	}
	if len(parameters) > 0 {
		p.heading("Parameters of the system")
		p.parameters("", parameters)
	}
}

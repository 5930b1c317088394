package panel

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/structure"
	"sojourn/engine"
)

const (
	propertiesHint = "Select an instance or a channel to see its parameters, ports and messages."
	maxListed      = 100 // a generated model can have thousands of ports
	maxValueLength = 300
	indent         = 12
	itemGap        = 3
)

// properties describes the selection.
type properties struct {
	hint   *ui.Hint
	text   *ui.Prose
	scroll *container.Scroll
}

func newProperties() *properties {
	p := &properties{text: ui.NewProse()}
	p.scroll = container.NewVScroll(ui.Inset(ui.Margin, ui.Margin, p.text))
	p.hint = ui.NewHint(propertiesHint, p.scroll)
	return p
}

func (p *properties) set(in *engine.Cluster, s structure.Selection) {
	var d description
	switch {
	case s.Instance != nil:
		d.instance(s.Instance)
	case s.Channel != nil:
		d.channel(in, s.Channel)
	default:
		p.hint.Set(propertiesHint)
		return
	}
	p.text.Set(d...)
	p.scroll.Offset = fyne.Position{}
	p.hint.Set("")
	p.scroll.Refresh()
}

type description []ui.Paragraph

var bold = fyne.TextStyle{Bold: true}

func (d *description) add(p ui.Paragraph) { *d = append(*d, p) }

func (d *description) title(text string) {
	d.add(ui.Paragraph{Text: text, Font: theme.SizeNameSubHeadingText, Style: bold})
}

// section lists the first of n things under a caption.
func (d *description) section(caption string, n int, describe func(i int)) {
	d.add(ui.Paragraph{Lead: caption, Font: theme.SizeNameCaptionText, Style: bold, Above: 14})
	for i := range min(n, maxListed) {
		describe(i)
	}
	if n == 0 {
		d.add(ui.Paragraph{Lead: "none", Above: itemGap})
	} else if n > maxListed {
		d.add(ui.Paragraph{Lead: fmt.Sprintf("and %d more", n-maxListed), Above: itemGap})
	}
}

func (d *description) instance(instance *engine.Instance) {
	d.title(instance.Name)
	if instance.Inside == nil {
		d.add(ui.Paragraph{Lead: "process class ", Text: instance.Class})
	} else {
		d.add(ui.Paragraph{Lead: "cluster class ", Text: instance.Class})
		d.add(ui.Paragraph{Lead: "Double-click its box to see its " + counted(int64(len(instance.Inside.Instances)), "instance") + "."})
	}
	d.section("Parameters", len(instance.Arguments), func(i int) {
		value := []rune(oneLine(instance.Arguments[i].Text))
		if len(value) > maxValueLength {
			value = append(value[:maxValueLength], '…')
		}
		d.add(ui.Paragraph{Lead: instance.Arguments[i].Name + " := ", Text: string(value), Above: itemGap})
	})
	d.section("Ports", len(instance.Ports), func(i int) { d.port(instance.Ports[i].Name, instance.Ports[i]) })
}

func (d *description) channel(in *engine.Cluster, channel *engine.Channel) {
	d.title("Channel")
	d.section("Ports", len(channel.Ends), func(i int) {
		end := channel.Ends[i]
		if end.Instance == "" {
			d.add(ui.Paragraph{Text: end.Port, Above: itemGap})
			d.add(ui.Paragraph{Lead: "leads out of " + cmp.Or(in.Class, "the system"), Indent: indent})
			return
		}
		d.port(end.Instance+"."+end.Port, portAt(in, end))
	})
}

func portAt(in *engine.Cluster, end engine.End) engine.Port {
	if i := instanceIndex(in, end.Instance); i >= 0 {
		ports := in.Instances[i].Ports
		if j := slices.IndexFunc(ports, func(p engine.Port) bool { return p.Name == end.Port }); j >= 0 {
			return ports[j]
		}
	}
	return engine.Port{}
}

func (d *description) port(name string, port engine.Port) {
	d.add(ui.Paragraph{Text: name, Above: itemGap})
	messages := func(verb string, names []string) {
		if len(names) > 0 {
			d.add(ui.Paragraph{Lead: verb, Text: strings.Join(names, ", "), Indent: indent})
		}
	}
	messages("sends ", port.Sends)
	messages("receives ", port.Receives)
	if len(port.Sends)+len(port.Receives) == 0 {
		d.add(ui.Paragraph{Lead: "no messages", Indent: indent})
	}
}

package properties

import (
	"errors"
	"fmt"
	"strings"

	"sojourn/app/desktop/internal/form"
	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
)

// ofClass makes a change to a class.
func (p *Panel) ofClass(class string, change func(*edit.Class) error) error {
	c, err := edit.OfClass(p.doc, class)
	if err != nil {
		return err
	}
	return change(c)
}

// classField returns a row whose text, trimmed, changes a class.
func (p *Panel) classField(key, class, value string, change func(c *edit.Class, text string) error) form.Row {
	return form.Row{Key: key, Kind: form.Text, Value: value, Apply: func(text string) error {
		if text = strings.TrimSpace(text); text == value {
			return nil
		}
		return p.ofClass(class, func(c *edit.Class) error { return change(c, text) })
	}}
}

// adder adds an empty field, whose text adds something to a class.
func (p *Panel) adder(key, class, placeholder string, add func(c *edit.Class, text string) error) {
	row := p.classField(key+"/new", class, "", add)
	row.Placeholder = placeholder
	p.add(row)
}

func (p *Panel) class(class *engine.Class) {
	kind, verb := "Process class", "Show Its Statechart"
	if class.Inside != nil {
		kind, verb = "Cluster class", "Show Its Inside"
	}
	p.heading(kind)
	readOnly := p.doc.ReadOnly(class.Place.Path())
	if readOnly {
		p.note("class/fixed", class.Name+" belongs to a library, and cannot be changed.", "")
	} else {
		row := p.classField("class", class.Name, class.Name, func(c *edit.Class, name string) error {
			err := c.Rename(name)
			if err == nil {
				p.host.ClassRenamed(class.Name, name)
			}
			return err
		})
		row.Label, row.Help = "Class", "What follows holds for every instance of it."
		p.add(row)
	}
	if class.Name != p.in.Class {
		p.add(form.Row{Key: "class/open", Kind: form.Button, Label: verb, Apply: func(string) error {
			p.host.OpenClass(class.Name)
			return nil
		}})
	}

	p.heading("Ports and messages")
	ports, rest := listed(p, "port", class.Ports)
	for i, port := range ports {
		if key := fmt.Sprint("port/", i); readOnly {
			p.add(form.Row{Key: key, Kind: form.Note, Value: port.Name, Help: traffic(port)})
		} else {
			p.port(key, class, port)
		}
	}
	rest()
	if readOnly {
		return
	}
	p.adder("port", class.Name, "Add a port, as in: In", (*edit.Class).AddPort)
	if class.Process != nil {
		p.adder("message", class.Name, "Add a message, as in: In?Job(Integer)", (*edit.Class).AddMessage)
	}
	p.heading("Parameters of the class")
	p.parameters(class.Name, class.Parameters)
}

func (p *Panel) port(key string, class *engine.Class, port engine.Port) {
	row := p.classField(key, class.Name, port.Name, func(c *edit.Class, name string) error { return c.RenamePort(port.Name, name) })
	row.Label = "Port"
	row.Extra = remover(func() error {
		return p.ofClass(class.Name, func(c *edit.Class) error { return c.RemovePort(port.Name) })
	})
	if class.Process == nil {
		row.Help = traffic(port)
		p.add(row)
		return
	}
	p.add(row)
	messages, rest := listed(p, key, port.Messages)
	for i, message := range messages {
		row := p.classField(fmt.Sprint(key, "/", i), class.Name, message.Name, func(_ *edit.Class, name string) error {
			return p.renameMessage(class.Name, port.Name, message, name)
		})
		row.Label, row.Indented = "receives", true
		if message.Send {
			row.Label = "sends"
		}
		if len(message.Types) > 0 {
			row.Help = "with " + strings.Join(message.Types, ", ")
		}
		row.Extra = remover(func() error {
			return p.ofClass(class.Name, func(c *edit.Class) error { return c.RemoveMessage(port.Name, message) })
		})
		p.add(row)
	}
	rest()
}

func (p *Panel) renameMessage(className, port string, message engine.Message, name string) error {
	model := p.doc.Model()
	class := model.Class(className)
	if class == nil || class.Process == nil {
		return fmt.Errorf("there is no process class %s any more", className)
	}
	for _, s := range class.Process.Messages {
		if s.Port.Name == port && s.Message.Name == message.Name && s.Send == message.Send && len(s.Types) == len(message.Types) {
			edits, err := model.Rename(class.Place.Path(), int(s.Message.Start), name)
			if err != nil {
				return err
			}
			return p.doc.Apply(document.Change{Name: "Rename " + message.Name, Edits: edits})
		}
	}
	return fmt.Errorf("%s inherits %s; rename it in the class that declares it", className, message.Name)
}

func (p *Panel) parameters(class string, all []engine.Parameter) {
	parameters, rest := listed(p, "parameter", all)
	for i, parameter := range parameters {
		row := p.classField(fmt.Sprint("parameter/", i), class, parameter.Name, func(c *edit.Class, name string) error {
			return c.RenameParameter(parameter.Name, name)
		})
		row.Label = parameter.Type
		row.Extra = remover(func() error {
			return p.ofClass(class, func(c *edit.Class) error { return c.RemoveParameter(parameter.Name) })
		})
		p.add(row)
	}
	rest()
	p.adder("parameter", class, "Add one, as in: Rate : Real := 1.0", addParameter)
}

var plainValues = map[string]string{"Real": "0.0", "Integer": "0", "Boolean": "false", "String": `""`}

// addParameter reads "Name : Class := Value". The value is what the class's instances get.
func addParameter(c *edit.Class, text string) error {
	declaration, value, _ := strings.Cut(text, ":=")
	name, class, ok := strings.Cut(declaration, ":")
	if !ok {
		return errors.New("write a name and a class, as in Rate : Real, and if you like a value, as in Rate : Real := 1.0")
	}
	name, class, value = strings.TrimSpace(name), strings.TrimSpace(class), strings.TrimSpace(value)
	if value == "" {
		if value, ok = plainValues[class]; !ok {
			value = "nil"
		}
	} else if class == "Real" {
		value = asReal(value)
	}
	return c.AddParameter(name, class, value)
}

package edit

import (
	"fmt"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

func (c class) checkNewPort(name string) error {
	if c.process == nil && draft.IndexOfName(c.decl().Ports, name) >= 0 {
		return fmt.Errorf("%s already has a port named %s", c.title(), name)
	}
	for _, process := range c.kin() {
		if draft.IndexOfName(process.Ports, name) >= 0 {
			return fmt.Errorf("%s already has a port named %s", process.Name.Name, name)
		}
	}
	return draft.CheckName(name)
}

// ownPort returns the declaration of a port that is not inherited.
func (c class) ownPort(name string) (syntax.Ident, error) {
	var ports []syntax.Ident
	if c.process != nil {
		ports = c.process.Ports
	} else {
		ports = c.decl().Ports
	}
	if i := draft.IndexOfName(ports, name); i >= 0 {
		return ports[i], nil
	}
	return syntax.Ident{}, c.missing("port", name, func(p *syntax.ProcessClass) bool { return draft.IndexOfName(p.Ports, name) >= 0 })
}

// AddPort adds a port.
func (c *Class) AddPort(name string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	if err := k.checkNewPort(name); err != nil {
		return err
	}
	if k.process != nil {
		k.file.Apply(k.file.ProcessPorts(k.process).Append(name)...)
	} else {
		k.file.Apply(k.file.ClusterPorts(k.decl()).Append(name)...)
	}
	return k.Commit("Add port " + name)
}

// RenamePort renames a port in the class's messages and code, and on every channel.
func (c *Class) RenamePort(old, name string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	declared, err := k.ownPort(old)
	if err != nil || name == old {
		return err
	}
	if err := k.checkNewPort(name); err != nil {
		return err
	}
	if err := k.Rename(k.file, declared, name); err != nil {
		return err
	}
	k.FollowPort(c.name, old, name)
	return k.Commit("Rename port " + old)
}

// RemovePort removes a port with its messages, and takes it off every channel.
func (c *Class) RemovePort(name string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	if _, err := k.ownPort(name); err != nil {
		return err
	}
	if err := k.checkUnused("the port "+name, func(m draft.Message) bool { return m.Port == name }); err != nil {
		return err
	}
	k.RemovePort(k.file, k.name, name)
	return k.Commit("Remove port " + name)
}

// checkUnused refuses if the code sends or receives a message that is about to go.
func (c class) checkUnused(what string, goes func(draft.Message) bool) error {
	return c.eachBody(func(f *rewrite.File, b draft.Body) (err error) {
		syntax.Walk(b.Code, func(n syntax.Node) bool {
			if m, ok := draft.MessageIn(n); err == nil && ok && goes(m) {
				err = draft.StillUsed(what, f, n.Extent())
			}
			return err == nil
		})
		return err
	})
}

func (c *Class) openProcess() (class, error) {
	k, err := c.open()
	if err == nil && k.process == nil {
		err = fmt.Errorf("%s has no messages of its own: they are those of the processes inside it", k.title())
	}
	return k, err
}

// AddMessage declares a message of a process class, such as "In?Job(Integer)".
func (c *Class) AddMessage(signature string) error {
	k, err := c.openProcess()
	if err != nil {
		return err
	}
	signature = strings.TrimSpace(signature)
	s, err := draft.ParseSignature(signature)
	if err != nil {
		return err
	}
	m := draft.MessageOf(s)
	if !hasPort(k.Model.Class(k.name), m.Port) {
		return fmt.Errorf("%s has no port %s: add that first", k.name, m.Port)
	}
	for _, process := range k.kin() {
		if m.IndexIn(process) >= 0 {
			return fmt.Errorf("%s already has a message %s with as many parameters", process.Name.Name, m)
		}
	}
	k.file.Apply(k.file.Messages(k.process).Append(signature)...)
	for _, t := range s.Types {
		if !k.ImportClass(k.file, t.Name) {
			return fmt.Errorf("there is no data class %s", t.Name)
		}
	}
	return k.Commit("Add message " + m.String())
}

// RemoveMessage removes the declaration of a message from a process class.
func (c *Class) RemoveMessage(port string, m engine.Message) error {
	k, err := c.openProcess()
	if err != nil {
		return err
	}
	gone := draft.Message{Port: port, Name: m.Name, Send: m.Send, Arity: len(m.Types)}
	i := gone.IndexIn(k.process)
	if i < 0 {
		return k.missing("message", gone.String(), func(p *syntax.ProcessClass) bool { return gone.IndexIn(p) >= 0 })
	}
	if err := k.checkUnused("the message "+gone.String(), func(used draft.Message) bool { return used == gone }); err != nil {
		return err
	}
	k.file.Apply(k.file.Messages(k.process).Remove(i)...)
	return k.Commit("Remove message " + gone.String())
}

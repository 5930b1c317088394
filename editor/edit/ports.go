package edit

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

func (c class) checkNewPort(name string) error {
	if c.process == nil && indexOfName(c.decl().Ports, name) >= 0 {
		return fmt.Errorf("%s already has a port named %s", c.title(), name)
	}
	for _, process := range c.kin() {
		if indexOfName(process.Ports, name) >= 0 {
			return fmt.Errorf("%s already has a port named %s", process.Name.Name, name)
		}
	}
	return checkName(name)
}

// ownPort returns the declaration of a port that is not inherited.
func (c class) ownPort(name string) (syntax.Ident, error) {
	var ports []syntax.Ident
	if c.process != nil {
		ports = c.process.Ports
	} else {
		ports = c.decl().Ports
	}
	if i := indexOfName(ports, name); i >= 0 {
		return ports[i], nil
	}
	return syntax.Ident{}, c.missing("port", name, func(p *syntax.ProcessClass) bool { return indexOfName(p.Ports, name) >= 0 })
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
	return k.commit("Add port " + name)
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
	if err := k.rename(k.file, declared, name); err != nil {
		return err
	}
	moveKey(k.sheet().Ports, old, name)
	return k.commit("Rename port " + old)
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
	if k.process == nil {
		k.removePort(name)
		return k.commit("Remove port " + name)
	}
	if err := k.checkUnused("the port "+name, func(m message) bool { return m.port == name }); err != nil {
		return err
	}
	k.file.Apply(k.file.ProcessPorts(k.process).Remove(indexOfName(k.process.Ports, name))...)
	for _, member := range k.family(k.name) {
		f := k.fileOf(member.file.Source)
		for _, i := range indexes(f.Processes, func(p *syntax.ProcessClass) bool { return p.Name.Name == member.name }) {
			process := f.Processes[i]
			f.Apply(f.Messages(process).Remove(indexes(process.Messages, func(s *syntax.Signature) bool { return s.Port.Name == name })...)...)
		}
	}
	k.disconnectUsers(k.name, name)
	return k.commit("Remove port " + name)
}

// removePort removes one of the cluster's own ports, inside and outside.
func (c cluster) removePort(name string) {
	c.removeEnds(func(end syntax.End) bool { return isBare(end) && end.Port.Name == name })
	ports := c.decl().Ports
	c.file.Apply(c.file.ClusterPorts(c.decl()).Remove(indexes(ports, func(p syntax.Ident) bool { return p.Name == name })...)...)
	delete(c.sheet().Ports, name)
	c.disconnectUsers(c.name, name)
}

func (d *draft) disconnectUsers(class, port string) {
	d.eachUser(class, func(user cluster, instances []string) {
		user.removeEnds(func(end syntax.End) bool {
			return end.Port.Name == port && slices.Contains(instances, end.Instance.Name)
		})
	})
}

// A message is what tells signatures apart.
type message struct {
	port, name string
	send       bool
	arity      int
}

func messageOf(s *syntax.Signature) message {
	return message{s.Port.Name, s.Message.Name, s.Send, len(s.Types)}
}

func (m message) String() string {
	if m.send {
		return m.port + "!" + m.name
	}
	return m.port + "?" + m.name
}

func (m message) indexIn(c *syntax.ProcessClass) int {
	return slices.IndexFunc(c.Messages, func(s *syntax.Signature) bool { return messageOf(s) == m })
}

// checkUnused refuses if the code sends or receives a message that is about to go.
func (c class) checkUnused(what string, goes func(message) bool) error {
	return c.eachBody(func(f *rewrite.File, b body) (err error) {
		syntax.Walk(b.code, func(n syntax.Node) bool {
			var m message
			switch n := n.(type) {
			case *syntax.Send:
				m = message{n.Port.Name, n.Message.Name, true, len(n.Arguments)}
			case *syntax.Receive:
				m = message{n.Port.Name, n.Message.Name, false, len(n.Targets)}
			}
			if err == nil && m.port != "" && goes(m) {
				err = stillUsed(what, f, n.Extent())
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
	s, err := parseSignature(signature)
	if err != nil {
		return err
	}
	m := messageOf(s)
	if !hasPort(k.model.Class(k.name), m.port) {
		return fmt.Errorf("%s has no port %s: add that first", k.name, m.port)
	}
	for _, process := range k.kin() {
		if m.indexIn(process) >= 0 {
			return fmt.Errorf("%s already has a message %s with as many parameters", process.Name.Name, m)
		}
	}
	k.file.Apply(k.file.Messages(k.process).Append(signature)...)
	for _, t := range s.Types {
		if !k.importClass(k.file, t.Name) {
			return fmt.Errorf("there is no data class %s", t.Name)
		}
	}
	return k.commit("Add message " + m.String())
}

// RemoveMessage removes the declaration of a message from a process class.
func (c *Class) RemoveMessage(port string, m engine.Message) error {
	k, err := c.openProcess()
	if err != nil {
		return err
	}
	gone := message{port, m.Name, m.Send, len(m.Types)}
	i := gone.indexIn(k.process)
	if i < 0 {
		return k.missing("message", gone.String(), func(p *syntax.ProcessClass) bool { return gone.indexIn(p) >= 0 })
	}
	if err := k.checkUnused("the message "+gone.String(), func(used message) bool { return used == gone }); err != nil {
		return err
	}
	k.file.Apply(k.file.Messages(k.process).Remove(i)...)
	return k.commit("Remove message " + gone.String())
}

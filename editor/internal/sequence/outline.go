package sequence

import (
	"slices"

	"sojourn/editor/internal/draft"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// mostInstances bounds a listing of the instances at all depths, which can be exponential in the size of the text.
const mostInstances = 5000

// An outline is the classes of a model. It is read from trees, so it also serves a draft that has not been loaded.
type outline struct {
	classes map[string]*class   // the system has the name ""
	nets    map[string][]socket // those that have been followed, by their first socket
}

// A class is a process class or a cluster class.
type class struct {
	name    string
	file    *syntax.File
	process *syntax.ProcessClass
	cluster *syntax.ClusterClass
	offers  []offer // nil until they are asked for
}

// An offer is a message that a process class declares, or that its methods send or receive.
type offer struct {
	port    string
	send    bool
	message string
	arity   int
	types   []string     // if it is declared
	use     syntax.Place // the first statement, if there is one
}

func newOutline(files []*syntax.File) *outline {
	o := &outline{classes: make(map[string]*class), nets: make(map[string][]socket)}
	for _, f := range files {
		for _, c := range f.Processes {
			o.classes[c.Name.Name] = &class{name: c.Name.Name, file: f, process: c}
		}
		for _, c := range f.Clusters {
			o.classes[c.Name.Name] = &class{name: c.Name.Name, file: f, cluster: c}
		}
	}
	if top := files[len(files)-1]; top.System != nil {
		o.classes[""] = &class{file: top, cluster: top.System}
	}
	return o
}

func outlineOf(model *engine.Model) *outline {
	var files []*syntax.File
	for _, f := range model.Files() {
		files = append(files, f.File)
	}
	return newOutline(files)
}

func (c *class) isCluster() bool { return c != nil && c.cluster != nil }
func (c *class) isProcess() bool { return c != nil && c.process != nil }

// instance returns a part of a cluster, or nil.
func (c *class) instance(name string) *syntax.Instance {
	if c.isCluster() {
		for _, in := range c.cluster.Instances {
			if in.Name.Name == name {
				return in
			}
		}
	}
	return nil
}

// instance returns the declaration of what a path leads to, or nil.
func (o *outline) instance(p path) *syntax.Instance {
	if len(p) == 0 {
		return nil
	}
	return o.classAt(p.parent()).instance(p.last().name)
}

// classAt returns the class of what a path leads to, or nil.
func (o *outline) classAt(p path) *class {
	if len(p) == 0 {
		return o.classes[""]
	}
	if in := o.instance(p); in != nil {
		return o.classes[in.Class.Name]
	}
	return nil
}

// inside lists the instances within a cluster at all depths, the outer ones first.
func (o *outline) inside(root path) []path {
	found := []path{root}
	for i := 0; i < len(found) && len(found) <= mostInstances; i++ {
		if p, c := found[i], o.classAt(found[i]); c.isCluster() && (len(p) == 0 || !o.liesIn(p.parent(), c)) {
			for _, in := range c.cluster.Instances {
				found = append(found, p.child(step{name: in.Name.Name}))
			}
		}
	}
	return found[1:]
}

// liesIn reports whether an instance is of a class, or inside one that is.
func (o *outline) liesIn(p path, c *class) bool {
	for depth := range p {
		if o.classAt(p[:depth+1]) == c {
			return true
		}
	}
	return false
}

// lineage returns a process class and then its superclasses.
func (o *outline) lineage(c *class) (all []*class) {
	for ; c.isProcess() && !slices.Contains(all, c); c = o.classes[c.process.Super.Name] {
		all = append(all, c)
	}
	return all
}

func (o *outline) ports(c *class) (names []string) {
	var ports []syntax.Ident
	if c.isCluster() {
		ports = c.cluster.Ports
	}
	for _, k := range o.lineage(c) {
		ports = slices.Concat(k.process.Ports, ports)
	}
	for _, port := range ports {
		names = append(names, port.Name)
	}
	return names
}

func (o *outline) offersOf(c *class) []offer {
	if c == nil {
		return nil
	}
	if c.offers != nil {
		return c.offers
	}
	c.offers = []offer{}
	for _, k := range o.lineage(c) {
		for _, s := range k.process.Messages {
			declared := c.offer(s.Port, s.Send, s.Message, len(s.Types))
			declared.types = nil
			for _, t := range s.Types {
				declared.types = append(declared.types, t.Name)
			}
		}
		for _, m := range k.process.Methods {
			syntax.Walk(m.Body, func(n syntax.Node) bool {
				var used *offer
				switch n := n.(type) {
				case *syntax.Send:
					used = c.offer(n.Port, true, n.Message, len(n.Arguments))
				case *syntax.Receive:
					used = c.offer(n.Port, false, n.Message, len(n.Targets))
				}
				if used != nil && !used.isUsed() {
					used.use = k.file.Source.At(n.Extent())
				}
				return true
			})
		}
	}
	return c.offers
}

// offer finds or adds one.
func (c *class) offer(port syntax.Ident, send bool, message syntax.Ident, arity int) *offer {
	wanted := offer{port: port.Name, send: send, message: message.Name, arity: arity}
	i := slices.IndexFunc(c.offers, func(f offer) bool { return f.port == wanted.port && f.is(wanted) })
	if i < 0 {
		i, c.offers = len(c.offers), append(c.offers, wanted)
	}
	return &c.offers[i]
}

func offerOf(e engine.Exchange, send bool) offer {
	return offer{send: send, message: e.Message, arity: len(e.Arguments)}
}

// is compares all but the ports.
func (f offer) is(g offer) bool {
	return f.send == g.send && f.message == g.message && f.arity == g.arity
}

// meets reports whether one sends what the other receives.
func (f offer) meets(g offer) bool {
	g.send = !g.send
	return f.is(g)
}

func (f offer) signature() draft.Message {
	return draft.Message{Port: f.port, Name: f.message, Send: f.send, Arity: f.arity}
}

func (f offer) isUsed() bool { return f.use.Source != nil }

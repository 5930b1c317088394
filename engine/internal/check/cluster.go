package check

import (
	"maps"
	"slices"

	"sojourn/engine/syntax"
)

func (c *checker) resolveClusters() {
	clusters := slices.Clip(c.model.Clusters)
	if c.model.System != nil {
		clusters = append(clusters, c.model.System)
	}
	for _, cluster := range clusters {
		c.source = cluster.Source
		reported := len(c.problems)
		c.declareParts(cluster)
		if cluster.partial {
			c.retract(reported)
		}
	}
	concrete := make(map[*ProcessClass]bool)
	for _, cluster := range clusters {
		if c.source = cluster.Source; cluster.partial {
			continue
		}
		c.declareVariables(cluster.Decl.Parameters, 0, 0)
		for _, in := range cluster.Instances {
			c.withIndices(in.Multiple, func() { c.checkArguments(in) })
			if in.Process != nil && in.complete() && !concrete[in.Process] {
				concrete[in.Process] = true
				c.checkConcrete(in)
			}
		}
		c.checkCopyNames(cluster)
		c.checkChannels(cluster)
		c.scope.leave(0)
	}
	walk := containment{checker: c, depth: make(map[*ClusterClass]int, len(clusters))}
	for _, cluster := range clusters {
		walk.visit(cluster)
	}
}

func (c *checker) declareParts(cluster *ClusterClass) {
	decl := cluster.Decl
	cluster.portIndex = c.indexPorts(decl.Ports)
	cluster.instanceIndex = make(map[string]int, len(decl.Instances))
	cluster.Instances = make([]*Instance, len(decl.Instances))
	for i, in := range decl.Instances {
		class := c.component(in.Class)
		cluster.Instances[i] = &Instance{in, class.process, class.cluster}
		if earlier, taken := cluster.instanceIndex[in.Name.Name]; taken {
			c.errorf(in.Name, "instance %s is already declared %s", in.Name.Name, c.where(c.source.At(decl.Instances[earlier].Name.Span)))
		} else {
			cluster.instanceIndex[in.Name.Name] = i
		}
	}
}

func (c *checker) checkArguments(in *Instance) {
	b := body{checker: c}
	for _, argument := range in.Arguments {
		b.method(argument.Value)
	}
	// Past the limit, many bare instances of a class with many parameters would take quadratic time.
	if !in.complete() || c.overflow {
		return
	}
	given := make(map[string]bool, len(in.parameters()))
	for _, parameter := range in.parameters() {
		given[parameter.Name.Name] = false
	}
	misspelt := false
	for _, argument := range in.Arguments {
		name := argument.Name.Name
		switch again, known := given[name]; {
		case !known:
			c.errorf(argument.Name, "%s has no parameter %s%s", in.Class.Name, name, c.suggest(name, maps.Keys(given)))
			misspelt = true
		case again:
			c.errorf(argument.Name, "parameter %s is given twice", name)
		default:
			given[name] = true
		}
	}
	var missing []string
	for _, parameter := range in.parameters() {
		if !given[parameter.Name.Name] {
			missing = append(missing, parameter.Name.Name)
		}
	}
	if len(missing) > 0 && !misspelt {
		list := abridged(len(missing), func(i int) string { return missing[i] + " := ..." }, ", ")
		c.errorf(in.Class, "%s needs a value for every parameter of %s: add %s", in.Name.Name, in.Class.Name, list)
	}
}

// An endName is a port of an instance, or of the cluster itself if the instance is "".
type endName struct{ instance, port string }

func nameOfEnd(end syntax.End) endName { return endName{end.Instance.Name, end.Port.Name} }

func (e endName) String() string {
	if e.instance == "" {
		return e.port
	}
	return e.instance + "." + e.port
}

func (c *checker) checkChannels(cluster *ClusterClass) {
	joined := make(map[endName]*syntax.Channel, 2*len(cluster.Decl.Channels))
	for _, channel := range cluster.Decl.Channels {
		c.withIndices(channel.Multiple, func() { c.checkEnds(cluster, channel, joined) })
	}
}

func (c *checker) checkEnds(cluster *ClusterClass, channel *syntax.Channel, joined map[endName]*syntax.Channel) {
	outer := ""
	for _, end := range channel.Ends {
		name := nameOfEnd(end)
		switch earlier := joined[name]; {
		case !c.endExists(cluster, end):
			continue
		case !c.checkIndices(cluster, end):
			continue // which copies it joins is known only when the system is built
		case earlier == channel:
			c.errorf(end, "%s is in this channel twice", name)
		case earlier != nil:
			c.errorf(end, "%s is already in the channel %s, and a port can be in only one: join the two channels, or add a port",
				name, c.where(c.source.At(earlier.Span)))
		case name.instance == "" && outer != "":
			c.errorf(end, "a channel can lead to only one port of its cluster, and this one has %s already", outer)
		case name.instance == "":
			outer = name.port
		}
		joined[name] = channel
	}
}

func (c *checker) endExists(cluster *ClusterClass, end syntax.End) bool {
	port := end.Port.Name
	if end.Instance.Name == "" {
		_, ok := cluster.portIndex[port]
		if _, isInstance := cluster.instanceIndex[port]; !ok && isInstance {
			c.errorf(end, "%s is an instance: name one of its ports, as in %s.Port", port, port)
		} else if !ok {
			c.errorf(end, "%s has no port %s%s", cluster.title(), port, c.suggest(port, maps.Keys(cluster.portIndex)))
		}
		return ok
	}
	i, ok := cluster.instanceIndex[end.Instance.Name]
	if !ok {
		c.errorf(end.Instance, "%s has no instance %s%s", cluster.title(), end.Instance.Name, c.suggest(end.Instance.Name, maps.Keys(cluster.instanceIndex)))
		return false
	}
	in := cluster.Instances[i]
	if !in.complete() {
		return true
	}
	if _, ok = in.portIndex()[port]; !ok {
		c.errorf(end.Port, "%s, the class of %s, has no port %s%s", in.Class.Name, in.Name.Name, port, c.suggest(port, maps.Keys(in.portIndex())))
	}
	return ok
}

func (c *ClusterClass) title() string {
	if c.Decl == c.file.System {
		return "the system"
	}
	return c.Decl.Name.Name
}

// containment is the depth-first search that cuts the cycles among clusters, and orders them.
type containment struct {
	*checker
	path  []*ClusterClass
	depth map[*ClusterClass]int // its place in path, from 1; or finished
}

const finished = -1

func (w *containment) visit(cluster *ClusterClass) {
	if w.depth[cluster] != 0 {
		return
	}
	w.path = append(w.path, cluster)
	w.depth[cluster] = len(w.path)
	for _, in := range cluster.Instances {
		if in.Cluster == nil {
			continue
		}
		if depth := w.depth[in.Cluster]; depth > 0 {
			cycle := w.path[depth-1:]
			w.source = cluster.Source
			w.errorf(in.Class, "a cluster cannot contain itself: %s contains %s", cluster.title(),
				abridged(len(cycle), func(i int) string { return cycle[i].title() }, ", which contains "))
			in.Cluster = nil
		} else {
			w.visit(in.Cluster)
		}
	}
	cluster.noteMultiples()
	w.path, w.depth[cluster] = w.path[:len(w.path)-1], finished
	w.model.clusterOrder = append(w.model.clusterOrder, cluster)
}

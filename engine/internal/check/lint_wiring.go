package check

import (
	"slices"

	"sojourn/engine/syntax"
)

// Wiring is checked from the innermost clusters outwards, once for each class and not for each instance.
// What a port offers sums up all the processes behind it. A channel that leads to no port of its
// cluster is complete, so an offer that has found no partner by then never will.

// An offer is a message that some process behind a port sends or receives.
type offer struct {
	message
	signature *syntax.Signature // nil if it is not declared
	by        *ProcessClass
	matched   bool // every process that makes it has a partner
}

// wanting reports whether a missing partner is worth a warning. A library offers more than most models need.
func (o offer) wanting() bool { return !o.matched && !o.by.file.Library }

type wiring struct {
	*linter
	clusterOffers map[*ClusterClass][][]offer // by port
}

func (l *linter) lintClusters() {
	w := wiring{l, make(map[*ClusterClass][][]offer, len(l.model.clusterOrder))}
	for _, cluster := range l.model.clusterOrder {
		l.enter(cluster.file, cluster.Decl.Annotations)
		l.lintAnnotations(cluster.Decl.Annotations, nil)
		l.lintInstances(cluster)
		w.lintChannels(cluster)
	}
}

func (l *linter) lintInstances(cluster *ClusterClass) {
	inClass, parameters := l.muted, cluster.Decl.Parameters
	l.lintTypeNames(parameters)
	l.scope.pushAll(parameters)
	for _, in := range cluster.Instances {
		l.muted = inClass | mutedBy(in.Annotations)
		l.lintAnnotations(in.Annotations, nil)
		if in.Process != nil && in.Process.InitFrom == nil {
			l.warn(topicUnused, in.Class, "%s does nothing, since %s has no init call", in.Name.Name, in.Class.Name)
		}
		declared := make(map[string]syntax.Ident, len(in.Arguments))
		for _, parameter := range in.parameters() {
			declared[parameter.Name.Name] = parameter.Type
		}
		l.lintMultiple(in.Multiple, nil, func() {
			c := code{linter: l}
			for _, argument := range in.Arguments {
				name := argument.Name.Name
				l.expect(argument.Value, c.infer(argument.Value, used), l.typeNamed(declared[name]), "parameter ", name)
			}
			c.finish()
		})
	}
	for _, channel := range cluster.Decl.Channels {
		l.muted = inClass | mutedBy(channel.Annotations)
		l.lintMultiple(channel.Multiple, channel.Ends, func() {})
	}
	l.muted = inClass
	l.warnUnused("parameter", parameters, l.usesSince(0))
	l.scope.leave(0)
}

// offersOf returns what an instance offers on each of its ports.
func (w *wiring) offersOf(in *Instance) [][]offer {
	if in.Cluster != nil {
		return w.clusterOffers[in.Cluster]
	}
	class, facts := in.Process, w.processes[in.Process]
	if facts.offers != nil {
		return facts.offers
	}
	facts.offers = make([][]offer, len(class.Ports))
	seen := make(map[portMessage]bool)
	for _, method := range class.Methods {
		messages := w.methods[method.ProcessMethod].messages
		if !w.spend(len(messages)) {
			break
		}
		for _, m := range messages {
			if seen[m] {
				continue
			}
			seen[m] = true
			o, port := offer{message: m.message, by: class}, class.portIndex[m.port]
			if i, declared := facts.signatures[m]; declared {
				o.signature = class.Messages[i]
			}
			facts.offers[port] = append(facts.offers[port], o)
		}
	}
	return facts.offers
}

func (w *wiring) lintChannels(cluster *ClusterClass) {
	decl, inClass := cluster.Decl, w.muted
	w.clusterOffers[cluster] = make([][]offer, len(decl.Ports))
	joined := make(map[endName]bool, 2*len(decl.Channels))
	for _, channel := range decl.Channels {
		w.muted = inClass | mutedBy(channel.Annotations)
		w.lintAnnotations(channel.Annotations, nil)
		w.lintChannel(cluster, channel)
		for _, end := range channel.Ends {
			joined[nameOfEnd(end)] = true
		}
	}
	w.muted = inClass
	for _, port := range decl.Ports {
		if !joined[endName{port: port.Name}] {
			w.warn(topicUnconnected|topicUnused, port, "port %s is in no channel of %s, so nothing passes through it", port.Name, cluster.title())
		}
	}
	for _, in := range cluster.Instances {
		w.muted = inClass | mutedBy(in.Annotations)
		w.lintLoosePorts(in, joined)
	}
}

// lintLoosePorts warns of an instance's ports that are in no channel, and have a message that needs one.
func (w *wiring) lintLoosePorts(in *Instance, joined map[endName]bool) {
	var loose []endName
	for i, offers := range w.offersOf(in) {
		if !w.spend(1 + len(offers)) {
			return
		}
		if end := (endName{in.Name.Name, in.portName(i)}); !joined[end] && slices.ContainsFunc(offers, func(o offer) bool { return !o.matched }) {
			loose = append(loose, end)
		}
	}
	if len(loose) > 0 {
		w.warn(topicUnconnected, in.Name, "no channel has %s, so no message can pass there", abridged(len(loose), func(i int) string { return loose[i].String() }, ", "))
	}
}

func (in *Instance) portName(i int) string {
	if in.Process != nil {
		return in.Process.Ports[i]
	}
	return in.Cluster.Decl.Ports[i].Name
}

// A party is an end of a channel at an instance.
type party struct {
	syntax.End
	instance *Instance
	offers   []offer
}

// sameProcess reports whether two ends are sure to belong to one process, or are one end.
func (p *party) sameProcess(other *party) bool {
	if len(p.instance.Ranges) > 0 {
		return p == other && len(p.Indices) > 0
	}
	return p == other || p.instance == other.instance && p.instance.Process != nil
}

// A supply is who makes one offer on a channel: the first party, and one other process if there is any.
type supply struct {
	offer
	first, other *party
	position     int // in the channel's own list of offers
}

func (w *wiring) lintChannel(cluster *ClusterClass, channel *syntax.Channel) {
	parties, outer := make([]party, 0, len(channel.Ends)), -1
	for _, end := range channel.Ends {
		if end.Instance.Name == "" {
			outer = cluster.portIndex[end.Port.Name]
			continue
		}
		in := cluster.Instances[cluster.instanceIndex[end.Instance.Name]]
		offers := w.offersOf(in)[in.portIndex()[end.Port.Name]]
		if !w.spend(len(offers)) {
			return
		}
		parties = append(parties, party{end, in, offers})
	}
	complete := outer < 0
	switch {
	case len(channel.Ends) < 2 && (len(parties) == 0 || parties[0].sameProcess(&parties[0])):
		w.warn(topicUnconnected|topicUnused, channel, "this channel joins nothing: it needs at least two ports")
		return
	case complete && !slices.ContainsFunc(parties, func(p party) bool { return !p.sameProcess(&parties[0]) }):
		w.warn(topicUnconnected|topicUnused, channel, "this channel joins only ports of %s, and a process never talks to itself", parties[0].Instance.Name)
		return
	}
	if offers := w.match(parties, complete); !complete {
		w.clusterOffers[cluster][outer] = offers
	}
}

// match finds partners for the offers on a channel, and returns each different offer once.
func (w *wiring) match(parties []party, complete bool) (offers []offer) {
	supplies := make(map[message]supply)
	for i := range parties {
		p := &parties[i]
		for _, o := range p.offers {
			if s, ok := supplies[o.message]; !ok {
				supplies[o.message] = supply{offer: o, first: p, position: len(offers)}
				o.matched = true
				offers = append(offers, o)
			} else if s.other == nil && !s.first.sameProcess(p) {
				s.other = p
				supplies[o.message] = s
			}
		}
	}
	for i := range parties {
		p := &parties[i]
		for _, o := range p.offers {
			partner, summary := supplies[o.opposite()], &offers[supplies[o.message].position]
			switch {
			case partner.first != nil && !partner.first.sameProcess(p):
				w.lintPartners(p, o, partner)
			case partner.other != nil || o.matched || !summary.matched:
			default:
				if *summary = o; complete && o.wanting() {
					w.warnUnmatched(p, o, offers)
				}
			}
		}
	}
	return offers
}

// lintPartners compares the declaration of a send with that of a receive that it meets.
func (w *wiring) lintPartners(sender *party, sent offer, received supply) {
	if !sent.send || sent.signature == nil || received.signature == nil || !w.spend(sent.arity) {
		return
	}
	for i, name := range sent.signature.Types {
		got, wanted := w.model.typeIn(sent.by.Source, name), w.model.typeIn(received.by.Source, received.signature.Types[i])
		if !w.types.fits(got, wanted) {
			w.warn(topicTypes, sender.End, "%s sends %s with %s as parameter %d, but %s expects %s",
				nameOfEnd(sender.End), sent.name, withArticle(got), i+1, nameOfEnd(received.first.End), withArticle(wanted))
			return
		}
	}
}

func (w *wiring) warnUnmatched(p *party, o offer, offers []offer) {
	if !w.wants(topicUnconnected) || mutedBy(p.instance.Annotations)&topicUnconnected != 0 {
		return
	}
	hint := w.suggestMethod(selector{name: o.name, inputs: o.arity}, func(yield func(selector) bool) {
		for _, other := range offers {
			if other.send != o.send && !yield(selector{name: other.name, inputs: other.arity}) {
				return
			}
		}
	}, func(s selector) string { return count(s.inputs, "parameter") })
	verb, partnerVerb := "waits for", "sends"
	if o.send {
		verb, partnerVerb = "sends", "receives"
	}
	w.warn(topicUnconnected, p.End, "%s %s %s with %s, but no other process on this channel %s that%s",
		nameOfEnd(p.End), verb, o.name, count(o.arity, "parameter"), partnerVerb, hint)
}

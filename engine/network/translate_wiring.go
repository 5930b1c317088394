package network

import (
	"slices"
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// wiring is the system of a run: its instances, and who sends to whom.
type wiring struct {
	ids     kind.Identifiers
	inlets  []*inlet // by station; nil for one that no job gets to
	routers []*router
	sources []jobSource
	sink    *inlet
	census  string
}

// An inlet is an instance that takes jobs, with the ports that share its channel.
type inlet struct {
	id      string
	senders []string
}

func (in *inlet) isJoined() bool { return len(in.senders) > 0 }

// A jobSource makes the jobs or signals of an arrival, or the population of a closed class.
type jobSource struct {
	id             string
	arrival, class int // none for a population; none for signals
	mayPass        bool
	span           syntax.Span
}

type router struct {
	inlet
	station    int // that it stands behind, or none
	span       syntax.Span
	outlets    []outlet
	numbers    map[outlet]int
	ways       []routerWay
	references []int // the classes whose cycles end here
}

type outlet struct {
	to      *inlet
	element kind.Element // "" if it is not drawn
	span    syntax.Span
}

type routerWay struct {
	outlet         int
	class, becomes int // it may become none, which is a signal
	probability    float64
	isTrigger      bool
}

func outletPort(index int) string { return "Out" + strconv.Itoa(index+1) }

func (r *router) add(o outlet, w routerWay) {
	number, ok := r.numbers[o]
	if !ok {
		number = len(r.outlets)
		r.numbers[o], r.outlets = number, append(r.outlets, o)
		o.to.senders = append(o.to.senders, r.id+"."+outletPort(number))
	}
	w.outlet = number
	r.ways = append(r.ways, w)
}

func (r *router) keep(o outlet, class int, probability float64) {
	r.add(o, routerWay{class: class, becomes: class, probability: probability})
}

func (w *wiring) newRouter(name string, station int, span syntax.Span) *router {
	r := &router{inlet: inlet{id: w.ids.New(name)}, station: station, span: span, numbers: map[outlet]int{}}
	w.routers = append(w.routers, r)
	return r
}

func (m *model) isVisited(station int) bool {
	return slices.ContainsFunc(m.nodesAt(station), func(n node) bool { return n.isVisited })
}

// A wirer joins the instances. The stations of a class with visits share one router, or each would need an outlet to all.
type wirer struct {
	*model
	*wiring
	dispatchers []*router // by class
}

func (m *model) wire() *wiring {
	w := wirer{m, &wiring{inlets: make([]*inlet, len(m.stations))}, make([]*router, len(m.classes))}
	w.ids.Reserve("instances", "channels", "ports")
	for s := range m.stations {
		if m.isVisited(s) {
			w.inlets[s] = &inlet{id: w.ids.New(m.stations[s].name)}
		}
	}
	w.sink, w.census = &inlet{id: w.ids.New("Sink")}, w.ids.New("Census")
	for s, in := range w.inlets {
		if in != nil {
			w.wireStation(s)
		}
	}
	for i := range m.arrivals {
		w.wireArrival(i)
	}
	for i, c := range m.classes {
		if c.population > 0 {
			w.addSource(jobSource{id: w.ids.New(c.name + "Jobs"), arrival: none, class: i, span: c.span}, w.inlets[c.reference])
		}
	}
	return w.wiring
}

func (w *wirer) addSource(s jobSource, to *inlet) {
	w.sources, to.senders = append(w.sources, s), append(to.senders, s.id+".Out")
}

func (w *wirer) wireStation(index int) {
	s, in := &w.stations[index], w.inlets[index]
	r := w.newRouter("After"+in.id, index, s.span)
	r.senders = []string{in.id + ".Out"}
	for c, n := range w.nodesAt(index) {
		if !n.isVisited {
			continue
		}
		if w.classes[c].reference == index {
			r.references = append(r.references, c)
		}
		if !w.classes[c].byVisits {
			w.wireHops(r, c, n.hops)
		} else if len(n.hops) > 0 {
			r.keep(outlet{to: w.dispatcher(c), span: s.span}, c, 1-n.exit)
		}
		if n.exit > 0 {
			r.keep(outlet{w.sink, ExitElement(s.name), s.span}, c, n.exit)
		}
	}
	for _, i := range s.triggers {
		if t := w.triggers[i]; s.isSignalled {
			r.add(outlet{w.inlets[t.to], TriggerElement(i), t.span}, routerWay{probability: t.probability, isTrigger: true})
		}
	}
}

func (w *wirer) wireHops(r *router, class int, hops []hop) {
	for _, h := range hops {
		o := outlet{w.inlets[h.station], RouteElement(h.route), w.routes[h.route].span}
		way := routerWay{class: class, becomes: h.class, probability: h.probability}
		if o.to == nil { // a signal would vanish there, so the job just leaves
			o.to, way.becomes = w.sink, class
		} else if h.isSignal {
			way.becomes = none
		}
		r.add(o, way)
	}
}

func (w *wirer) dispatcher(class int) *inlet {
	if w.dispatchers[class] == nil {
		total := 0.0
		for s := range w.stations {
			total += w.node(s, class).visits
		}
		r := w.newRouter(w.classes[class].name+"Visits", none, w.classes[class].span)
		for s := range w.stations {
			if n := w.node(s, class); n.isVisited && n.visits > 0 {
				r.keep(outlet{to: w.inlets[s], span: w.stations[s].span}, class, n.visits/total)
			}
		}
		w.dispatchers[class] = r
	}
	return &w.dispatchers[class].inlet
}

func (w *wirer) wireArrival(index int) {
	a := w.arrivals[index]
	if a.rate == 0 || a.isSignal && w.inlets[a.at] == nil {
		return
	}
	s := jobSource{arrival: index, class: a.class, span: a.span}
	switch {
	case a.isSignal:
		s.id = w.ids.New("SignalsAt" + w.inlets[a.at].id)
		w.addSource(s, w.inlets[a.at])
	case !w.classes[a.class].byVisits:
		s.id = w.ids.New(w.classes[a.class].name + "ArrivalsAt" + w.inlets[a.at].id)
		w.addSource(s, w.inlets[a.at])
	default:
		s.id = w.ids.New(w.classes[a.class].name + "Arrivals")
		to, enters := w.dispatcher(a.class), enteringShare(a)
		if s.mayPass = enters < 1; s.mayPass {
			r := w.newRouter("After"+s.id, none, a.span)
			r.keep(outlet{to: to, span: a.span}, a.class, enters)
			r.keep(outlet{to: w.sink, span: a.span}, a.class, 1-enters)
			to = &r.inlet
		}
		w.addSource(s, to)
	}
}

// enteringShare returns the share of an arrival's jobs that visit any station.
func enteringShare(a arrival) (share float64) {
	for _, h := range a.hops {
		share += h.probability
	}
	if share > 1-sumTolerance {
		return 1
	}
	return share
}

package network

import (
	"math"
	"slices"

	"sojourn/engine/internal/spell"
	"sojourn/engine/kind"
)

const (
	maxNodes   = 1_000_000 // stations times classes
	maxServers = 1_000_000
)

// A reader builds a model from its file.
type reader struct {
	*model
	file                     *kind.Reader
	stationNames, classNames *kind.Names
	stationFields            []kind.Field // by station
	classFields              []kind.Field // by class; nil if the file declares none
	arrivalFields            []kind.Field
}

func read(file *kind.Reader) kind.Model {
	r := reader{model: &model{source: file.Source()}, file: file, stationNames: kind.NewNames("station"), classNames: kind.NewNames("class")}
	root := file.Root()
	stations := root.Get("stations")
	r.declareStations(stations)
	r.readClasses(root.Get("classes").List())
	if len(r.stations)*len(r.classes) > maxNodes {
		stations.Errorf("%d stations times %d classes is over the limit of %d", len(r.stations), len(r.classes), maxNodes)
		r.classes = r.classes[:1]
	}
	r.nodes = make([]node, len(r.stations)*len(r.classes))
	for i := range r.nodes {
		r.nodes[i].chain = none
	}
	for s, f := range r.stationFields {
		r.readStation(s, f)
	}
	r.arrivalFields = root.Get("arrivals").List()
	for _, f := range r.arrivalFields {
		r.readArrival(f)
	}
	routes := root.Get("routes").List()
	r.routes = make([]route, 0, len(routes))
	for _, f := range routes {
		r.readRoute(f)
	}
	for _, f := range root.Get("triggers").List() {
		from, _ := r.stationNames.Find(f.Get("from"))
		to, _ := r.stationNames.Find(f.Get("to"))
		r.triggers = append(r.triggers, trigger{from, to, probabilityOf(f), f.Span()})
	}
	if r.hasLooseEnds() {
		return r.model
	}
	// Each step relies on those before it, and would only add false errors to theirs.
	for _, step := range []func(){r.connect, r.findChains, r.followArrivals, r.checkStations} {
		if !file.Failed() {
			step()
		}
	}
	r.extreme = file.Extreme()
	return r.model
}

// hasLooseEnds reports a name that could not be found. After a syntax error, that is no error of its own.
func (r *reader) hasLooseEnds() bool {
	return len(r.stations) == 0 ||
		slices.ContainsFunc(r.routes, func(way route) bool { return way.from == none || way.to == none }) ||
		slices.ContainsFunc(r.triggers, func(t trigger) bool { return t.from == none || t.to == none }) ||
		slices.ContainsFunc(r.arrivals, func(a arrival) bool {
			if a.isSignal {
				return a.at == none
			}
			return a.class == none || a.at == none && !r.classes[a.class].byVisits
		})
}

func (r *reader) declareStations(list kind.Field) {
	fields := list.List()
	if len(fields) == 0 && (list.IsList() || !list.Present()) {
		list.Errorf("the network has no stations")
	}
	r.stations = make([]station, 0, len(fields))
	for _, f := range fields {
		name := f.Get("name")
		if _, isNew := r.stationNames.Declare(name); isNew {
			r.stations, r.stationFields = append(r.stations, station{name: name.Name(), span: f.Span(), servers: 1}), append(r.stationFields, f)
			continue
		}
		for _, key := range []string{"policy", "servers", "speeds", "capacity", "service", "visits"} {
			f.Get(key)
		}
	}
}

func (r *reader) readClasses(fields []kind.Field) {
	for _, f := range fields {
		name, population, reference := f.Get("name"), f.Get("population"), f.Get("reference")
		if _, isNew := r.classNames.Declare(name); !isNew {
			continue
		}
		c := class{name: name.Name(), span: f.Span(), isClosed: population.Present(), reference: none, cycleVisits: 1}
		if _, isTaken := r.stationNames.Index(c.name); isTaken {
			name.Errorf("%s names both a class and a station, so their results would have the same names", c.name)
		}
		if c.isClosed {
			c.population = population.Count(0)
		} else if reference.Present() {
			reference.Errorf("only a closed class has a reference: give %s a population", c.name)
		}
		c.reference = optional(r.stationNames, reference)
		r.classes, r.classFields = append(r.classes, c), append(r.classFields, f)
	}
	if len(r.classes) == 0 {
		r.classes = []class{{reference: none, cycleVisits: 1}}
	}
}

func optional(names *kind.Names, f kind.Field) int {
	if !f.Present() {
		return none
	}
	i, _ := names.Find(f)
	return i
}

func isSet(f kind.Field) bool { return f.Present() && f.Bool() }

// probabilityOf reads that of a route or a trigger, which is 1 unless it is given.
func probabilityOf(f kind.Field) float64 {
	if p := f.Get("probability"); p.Present() {
		return p.Probability()
	}
	return 1
}

func (r *reader) readStation(index int, f kind.Field) {
	s := &r.stations[index]
	r.checkResultNames(index)
	if p := f.Get("policy"); p.Present() {
		s.policy = policy(max(0, slices.Index(Policies(), p.OneOf(Policies()...))))
	}
	servers, speeds := f.Get("servers"), f.Get("speeds")
	if servers.Present() {
		s.servers = servers.Count(1)
	}
	for _, speed := range speeds.List() {
		s.speeds = append(s.speeds, speed.Positive())
	}
	switch {
	case s.policy == delay && s.servers > 1:
		servers.Errorf("a delay has a server for every job: leave out servers, or choose another policy")
	case s.policy == delay && speeds.Present():
		speeds.Errorf("a delay has no speeds: leave them out, or choose another policy")
	case s.servers > maxServers:
		servers.Errorf("servers must be at most %d; a delay has a server for every job", maxServers)
	case s.servers > 1 && speeds.Present():
		speeds.Errorf("a station has servers or speeds, not both: the speeds are those of the whole station")
	case speeds.IsList() && s.speeds == nil:
		speeds.Errorf("speeds needs at least one number")
	}
	if capacity := f.Get("capacity"); capacity.Present() {
		if s.capacity = capacity.Count(1); s.capacity < s.servers {
			capacity.Warnf("the capacity includes the jobs in service, so only %d of the %d servers of %s can be busy", s.capacity, s.servers, s.name)
		}
	}
	nodes := r.nodesAt(index)
	byClass(r, f.Get("service"), serviceTime, func(c int, d kind.Distribution) { nodes[c].service, nodes[c].hasService = d, true })
	byClass(r, f.Get("visits"), kind.Field.NonNegative, func(c int, visits float64) {
		nodes[c].visits, r.classes[c].byVisits = visits, true
	})
}

// checkResultNames reports a station whose name spells a class at another station.
func (r *reader) checkResultNames(index int) {
	name := r.stations[index].name
	for dot, char := range name {
		if char != '.' || len(r.classes) == 1 {
			continue
		}
		_, isStation := r.stationNames.Index(name[:dot])
		if _, isClass := r.classNames.Index(name[dot+1:]); isStation && isClass {
			r.nameField(index).Errorf("%s also names the results of %s at %s: choose another name", name, name[dot+1:], name[:dot])
		}
	}
}

func serviceTime(f kind.Field) kind.Distribution {
	d := f.TimeOr(kind.Exponential)
	if d.Mean > 0 && math.IsInf(d.Mean+1/d.Mean, 0) {
		f.Errorf("a mean service time of %g is out of range", d.Mean)
	}
	return d
}

// byClass reads a field that has one value for all classes, or a table of values.
func byClass[T any](r *reader, f kind.Field, value func(kind.Field) T, set func(class int, value T)) {
	if f.Present() && !f.IsTable() {
		v := value(f)
		for c := range r.classes {
			set(c, v)
		}
		return
	}
	for _, pair := range f.Pairs() {
		if c, ok := r.classNames.Index(pair.Key()); !ok {
			r.file.Errorf(pair.KeySpan(), "there is no class %s%s", pair.Key(), spell.Suggest(pair.Key(), slices.Values(r.classNames.List())))
		} else if c < len(r.classes) {
			set(c, value(pair))
		}
	}
}

func (r *reader) readArrival(f kind.Field) {
	at, class := f.Get("at"), f.Get("class")
	a := arrival{at: none, rate: f.Get("rate").NonNegative(), class: optional(r.classNames, class), isSignal: isSet(f.Get("signal")), span: f.Span()}
	switch {
	case a.isSignal && class.Present():
		class.Errorf("a signal has no class: it takes whichever job it finds")
	case a.isSignal:
	case !class.Present():
		a.class = r.onlyOpenClass(f)
	case a.class >= len(r.classes):
		a.class = none
	case a.class != none && r.classes[a.class].isClosed:
		class.Errorf("%s is closed, so none of its jobs arrive from outside", r.classes[a.class].name)
	}
	if at.Present() || a.isSignal || a.class != none && !r.classes[a.class].byVisits {
		a.at, _ = r.stationNames.Find(at)
	}
	r.arrivals = append(r.arrivals, a)
}

func (r *reader) onlyOpenClass(arrival kind.Field) int {
	found := none
	for i, c := range r.classes {
		if c.isClosed {
			continue
		} else if found != none {
			arrival.Errorf("this arrival needs the key class, since both %s and %s are open", r.classes[found].name, c.name)
			return none
		}
		found = i
	}
	if found == none {
		arrival.Errorf("every class is closed, so no jobs arrive from outside: add a class without a population")
	}
	return found
}

func (r *reader) readRoute(f kind.Field) {
	from, _ := r.stationNames.Find(f.Get("from"))
	to, _ := r.stationNames.Find(f.Get("to"))
	becomes := f.Get("becomes")
	way := route{from: from, to: to, probability: probabilityOf(f), class: optional(r.classNames, f.Get("class")),
		becomes: optional(r.classNames, becomes), isSignal: isSet(f.Get("signal")), span: f.Span()}
	if way.isSignal && becomes.Present() {
		becomes.Errorf("a signal has no class: it takes whichever job it finds")
	}
	r.routes = append(r.routes, way)
}

package interchange

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A jmva is a model of JMT's analytical solver that is being read.
type jmva struct {
	*converter
	classes       []*jobClass
	classByName   map[string]*jobClass
	stations      []*center
	stationByName map[string]*center
	variables     []*quantity
	axes          []axis
}

// A quantity is a number that a what-if can replace by arithmetic over a parameter.
type quantity struct {
	x        float64
	formula  string
	variable value // the $NAME that stands in place of the number, as in the files of LQNS's qnsolver
}

func (q *quantity) String() string {
	if q.formula != "" {
		return kind.Quote(q.formula)
	}
	return numeral(q.x)
}

type jobClass struct {
	name      string
	span      syntax.Span
	isClosed  bool
	load      *quantity // the population or the arrival rate
	reference *center
}

type center struct {
	name    string
	span    syntax.Span
	isDelay bool
	servers *quantity
	speeds  []float64
	times   map[*jobClass]*quantity
	visits  map[*jobClass]float64
}

func (c *converter) convertJMVA(root *element) {
	j := jmva{converter: c, classByName: map[string]*jobClass{}, stationByName: map[string]*center{}}
	for _, e := range root.all("description") {
		c.description = append(c.description, e.content().text)
	}
	root.allow("jaba")
	root.skip("solutions")
	j.readAlgorithm(root)
	parameters := root.all("parameters")
	if len(parameters) != 1 {
		c.errorf(root.span, "a JMVA model has one <parameters>, with its classes and stations, and this <model> has %d", len(parameters))
		root.skip("parameters", "whatIf")
		return
	}
	j.readClasses(j.members(parameters[0], "classes", "closedclass", "openclass"))
	taken := map[string]bool{}
	for _, e := range j.members(parameters[0], "stations", "delaystation", "listation", "ldstation") {
		j.readStation(e, taken)
	}
	j.readReferences(parameters[0])
	for _, e := range root.all("whatIf") {
		j.readWhatIf(e)
	}
	for _, q := range j.variables {
		if q.formula == "" {
			c.errorf(q.variable.span, "%s is the variable %s, and no whatIf gives its values", q.variable.name, q.variable.text)
		}
	}
	if !c.failed() {
		j.write(root)
	}
}

// members returns the classes or the stations.
func (j *jmva) members(parameters *element, group string, names ...string) []*element {
	list := parameters.within(group, names...)
	for _, g := range parameters.all(group) {
		if number, ok := g.optional("number"); ok && j.count(number, 0) != len(g.children) {
			j.warnf(number.span, "number is %s, but there are %d %s", number.text, len(g.children), group)
		}
	}
	if len(list) == 0 {
		j.errorf(parameters.span, "the model has no %s", group)
	}
	return list
}

func (j *jmva) readAlgorithm(root *element) {
	for _, e := range root.all("algParams") {
		e.skip("compareAlgs", "whatIfAlgs")
		for _, algorithm := range e.all("algType") {
			algorithm.allow("maxSamples", "tolerance")
			if name, _ := algorithm.optional("name"); name.text != "" && name.text != "MVA" {
				j.warnf(name.span, "the algorithm %s is passed over: the model is solved by Sojourn's own methods, exactly where it can be", name.text)
			}
		}
	}
}

func (j *jmva) quantity(v value, read func(value) float64) *quantity {
	if !strings.HasPrefix(v.text, "$") {
		return &quantity{x: read(v)}
	}
	q := &quantity{x: math.NaN(), variable: v}
	j.variables = append(j.variables, q)
	return q
}

func (j *jmva) countFrom(least int) func(value) float64 {
	return func(v value) float64 { return float64(j.count(v, least)) }
}

func (j *jmva) readClasses(list []*element) {
	taken, first := map[string]bool{}, 0.0
	for i, e := range list {
		name := j.required(e, "name")
		class := &jobClass{name: name.text, span: e.span, isClosed: e.name == "closedclass"}
		if class.isClosed {
			class.load = j.quantity(j.required(e, "population"), j.countFrom(0))
		} else {
			class.load = j.quantity(j.required(e, "rate"), j.number)
		}
		stated, _ := e.optional("priority")
		stated.text = cmp.Or(stated.text, "0")
		if priority := j.number(stated); i == 0 {
			first = priority
		} else if priority != first {
			j.errorf(stated.span, "%s has priority %s and %s has priority %g, but priorities are not supported; with equal ones, all classes are served alike",
				class.name, stated.text, j.classes[0].name, first)
		}
		j.declare(taken, name)
		j.classes, j.classByName[name.text] = append(j.classes, class), class
	}
}

func (j *jmva) readStation(e *element, taken map[string]bool) {
	name := j.required(e, "name")
	s := &center{name: name.text, span: e.span, isDelay: e.name == "delaystation", servers: &quantity{x: 1}, times: map[*jobClass]*quantity{}, visits: map[*jobClass]float64{}}
	servers, hasServers := e.optional("servers")
	if hasServers && !s.isDelay {
		s.servers = j.quantity(servers, j.countFrom(1))
	}
	classOf := func(entry *element) *jobClass {
		return find(j.converter, j.required(entry, "customerclass"), "class", j.classByName)
	}
	for _, entry := range e.within("visits", "visit") {
		class := classOf(entry)
		if _, isGiven := s.visits[class]; isGiven {
			j.errorf(entry.span, "%s already has visits at %s", class.name, s.name)
		}
		s.visits[class] = j.number(entry.content())
	}
	var first *element // the one that has set the speeds
	for _, entry := range e.within("servicetimes", "servicetime", "servicetimes") {
		class, times := classOf(entry), []value{entry.content()}
		if list := entry.items(";"); e.name == "ldstation" && len(list) > 0 {
			times = list
		}
		if s.times[class] != nil {
			j.errorf(entry.span, "%s already has a service time at %s", class.name, s.name)
		}
		s.times[class] = j.quantity(times[0], j.number)
		speeds, takesTime := j.speedsOf(times)
		switch {
		case s.visits[class] == 0 || !takesTime:
		case first == nil:
			first, s.speeds = entry, speeds
		case !slices.EqualFunc(s.speeds, speeds, isClose):
			j.errorf(entry.span, "at %s, the service times of %s depend on the load in another way than those of %s; that is not supported, and has no product form",
				s.name, class.name, classOf(first).name)
		}
	}
	if s.speeds != nil && s.servers.x != 1 {
		j.warnf(servers.span, "servers is passed over, since the service times of %s already say how fast it works with each number of jobs", s.name)
		s.servers = &quantity{x: 1}
	}
	for _, class := range j.classes {
		if visits, isGiven := s.visits[class]; !isGiven && (s.times[class] == nil || s.times[class].x != 0) {
			j.errorf(e.span, "%s has no <visit> for %s", s.name, class.name)
		} else if visits > 0 && s.times[class] == nil {
			j.errorf(e.span, "%s has no service time for %s", s.name, class.name)
		}
	}
	j.declare(taken, name)
	j.stations, j.stationByName[name.text] = append(j.stations, s), s
}

// speedsOf takes the times with 1, 2, … jobs. It leaves out the speeds that repeat the last, and gives nil if all are 1.
func (j *jmva) speedsOf(times []value) (speeds []float64, takesTime bool) {
	if len(times) == 1 {
		return nil, strings.HasPrefix(times[0].text, "$") || j.number(times[0]) > 0
	}
	first := j.number(times[0])
	for _, v := range times {
		if t := j.number(v); (t == 0) != (first == 0) {
			j.errorf(v.span, "the service times must all be 0, or all be above 0")
		} else if t > 0 {
			speeds = append(speeds, first/t)
		}
	}
	for len(speeds) > 1 && speeds[len(speeds)-1] == speeds[len(speeds)-2] {
		speeds = speeds[:len(speeds)-1]
	}
	if len(speeds) <= 1 {
		speeds = nil
	}
	return speeds, first > 0
}

// readReferences gives a closed class for which the file names none the first delay that it visits.
func (j *jmva) readReferences(parameters *element) {
	for _, group := range parameters.all("ReferenceStation") {
		group.allow("number")
		for _, e := range group.all("Class") {
			name, station := j.required(e, "name"), j.required(e, "refStation")
			switch class, s := j.classByName[name.text], j.stationByName[station.text]; {
			case class == nil:
				j.warnf(name.span, "there is no class %s, so this reference station is passed over", name.text)
			case !class.isClosed:
			case s == nil || s.visits[class] == 0:
				j.warnf(station.span, "%s visits no station %s, so that cannot be its reference station", class.name, station.text)
			default:
				class.reference = s
			}
		}
	}
	for _, class := range j.classes {
		if !slices.ContainsFunc(j.stations, func(s *center) bool { return s.visits[class] != 0 }) && !j.failed() {
			j.errorf(class.span, "%s visits no station", class.name)
		}
		if i := slices.IndexFunc(j.stations, func(s *center) bool { return s.isDelay && s.visits[class] > 0 }); i >= 0 && class.isClosed && class.reference == nil {
			class.reference = j.stations[i]
		}
	}
}

func (j *jmva) write(root *element) {
	var classes, stations, arrivals []row
	for _, class := range j.classes {
		if original := class.name; j.stationByName[original] != nil {
			for j.stationByName[class.name] != nil || j.classByName[class.name] != nil {
				class.name += "Class"
			}
			j.classByName[class.name] = class
			j.warnf(class.span, "%s is also the name of a station, so the class is called %s in the results", original, class.name)
		}
		pairs := []string{textPair("name", class.name)}
		if class.isClosed {
			pairs = append(pairs, pair("population", class.load.String()))
		} else {
			arrivals = append(arrivals, row{class.span, []string{textPair("class", class.name), pair("rate", class.load.String())}})
		}
		if class.reference != nil {
			pairs = append(pairs, textPair("reference", class.reference.name))
		}
		classes = append(classes, row{class.span, pairs})
	}
	for _, s := range j.stations {
		stations = append(stations, j.stationRow(s))
	}
	j.begin(root, "network")
	j.writeParameters()
	j.list("classes", classes)
	j.list("stations", stations)
	j.list("arrivals", arrivals)
	j.writeStudy()
}

func (j *jmva) stationRow(s *center) row {
	var times, visits []classValue
	for _, class := range j.classes {
		if s.visits[class] > 0 {
			times, visits = append(times, classValue{class.name, s.times[class].String()}), append(visits, classValue{class.name, numeral(s.visits[class])})
		}
	}
	// The file has no policies. Its solver's equations are those of sharing, which hold for a line too if all classes take as long.
	policy := "ps"
	if s.isDelay {
		policy = delay
	} else if isUniform(times) {
		policy = "fcfs"
	}
	pairs := []string{textPair("name", s.name), textPair("policy", policy)}
	if s.servers.x != 1 || s.servers.formula != "" {
		pairs = append(pairs, pair("servers", s.servers.String()))
	}
	if s.speeds != nil {
		speeds := make([]string, len(s.speeds))
		for i, speed := range s.speeds {
			speeds[i] = numeral(speed)
		}
		pairs = append(pairs, pair("speeds", bracketed(speeds)))
	}
	if times != nil {
		pairs = append(pairs, pair("service", byClass(times, true)), pair("visits", byClass(visits, len(visits) == len(j.classes))))
	}
	return row{s.span, pairs}
}

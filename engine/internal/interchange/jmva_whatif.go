package interchange

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// An axis is a whatIf as a parameter, whose own value gives the model that the file describes.
type axis struct {
	name   string
	span   syntax.Span
	base   float64
	values []float64
}

// A whatIf is an axis that is being tied to the model.
type whatIf struct {
	axis
	*jmva
	sort    string
	class   *jobClass // nil for all, whose numbers the values then multiply
	station *center
}

func (j *jmva) readWhatIf(e *element) {
	sort, values := j.required(e, "type"), j.required(e, "values")
	w := whatIf{axis: axis{span: e.span, base: 1}, jmva: j, sort: sort.text}
	for _, v := range values.items(";") {
		w.values = append(w.values, j.number(v))
	}
	if len(w.values) == 0 {
		j.errorf(values.span, "values is empty")
	}
	if name, _ := e.optional("className"); name.text != "" {
		w.class = find(j.converter, name, "class", j.classByName)
	}
	if name, _ := e.optional("stationName"); name.text != "" {
		w.station = find(j.converter, name, "station", j.stationByName)
	}
	if j.failed() {
		j.variables = nil // this one may have been meant for them
		return
	}
	switch strings.ToLower(sort.text) {
	case "customer numbers", "number of customers":
		w.varyLoad("population", true)
	case "arrival rates", "arrival rate":
		w.varyLoad("rate", false)
	case "population mix":
		w.varyMix()
	case "service demands", "service demand":
		w.varyService("demand", true)
	case "service time", "service times":
		w.varyService("service", false)
	case "think time":
		if w.needs(w.class != nil && w.class.reference != nil && w.class.reference.isDelay, "the className of a closed class whose reference station is a delay") {
			w.station = w.class.reference
			w.varyService("think", false)
		}
	case "number of servers":
		if w.needs(w.station != nil && !w.station.isDelay && w.station.speeds == nil, "the stationName of a queue with one service time for each class") {
			w.call("servers")
			w.keepWhole(1)
			w.replace(w.station.servers, 1)
		}
	default:
		j.errorf(sort.span, "a whatIf of the type %q is not supported: it can be Customer Numbers, Arrival Rates, Population Mix, Service Demands, Service Time, Think Time or Number of Servers", sort.text)
	}
	j.axes = append(j.axes, w.axis)
}

func (w *whatIf) needs(holds bool, what string) bool {
	if !holds {
		w.errorf(w.span, "a whatIf of the type %s needs %s", w.sort, what)
	}
	return holds
}

func (w *whatIf) call(stem string) {
	w.name = stem
	for n := 2; slices.ContainsFunc(w.axes, func(a axis) bool { return a.name == w.name }); n++ {
		w.name = stem + strconv.Itoa(n)
	}
}

func (w *whatIf) bind(q *quantity, formula string) {
	if q.formula != "" {
		w.errorf(w.span, "this whatIf changes a number that an earlier one changes too")
	}
	q.formula = formula
}

// replace makes the parameter stand for a quantity times a factor.
func (w *whatIf) replace(q *quantity, factor float64) {
	if w.base = q.x * factor; math.IsNaN(q.x) && len(w.values) > 0 {
		w.base = w.values[0]
	}
	if factor == 1 {
		w.bind(q, w.name)
	} else {
		w.bind(q, w.name+"/"+numeral(factor))
	}
}

// scaled returns a quantity times the parameter.
func (w *whatIf) scaled(q *quantity) string {
	w.needs(!math.IsNaN(q.x), "a className where the model has a variable")
	return numeral(q.x) + "*" + w.name
}

// keepWhole leaves out the values that make a fraction of any of some counts. Rounding such a point would solve
// another model than its label says.
func (w *whatIf) keepWhole(counts ...float64) {
	const rounding = 1e-8
	isFractional := func(value float64) bool {
		return slices.ContainsFunc(counts, func(n float64) bool { return math.Abs(n*value-math.Round(n*value)) > rounding })
	}
	if i, all := slices.IndexFunc(w.values, isFractional), len(w.values); i >= 0 {
		first := w.values[i]
		w.values = slices.DeleteFunc(w.values, isFractional)
		w.warnf(w.span, "%d of the %d values of this whatIf, such as %g, give a fraction where a whole number is needed, and are left out", all-len(w.values), all, first)
	}
}

func (w *whatIf) classesThatAre(closed bool) []*jobClass {
	return slices.DeleteFunc(slices.Clone(w.classes), func(c *jobClass) bool { return c.isClosed != closed })
}

func (w *whatIf) varyLoad(stem string, isClosed bool) {
	classes, wanted := w.classesThatAre(isClosed), "an open class"
	if isClosed {
		wanted = "a closed class"
	}
	switch {
	case !w.needs(len(classes) > 0 && (w.class == nil || w.class.isClosed == isClosed), wanted):
	case w.class != nil:
		if w.call(stem); isClosed {
			w.keepWhole(1)
			for i, value := range w.values {
				w.values[i] = math.Round(value)
			}
		}
		w.replace(w.class.load, 1)
	default:
		w.call(stem + "Factor")
		var counts []float64
		for _, c := range classes {
			formula := w.scaled(c.load)
			if isClosed {
				formula, counts = "round("+formula+")", append(counts, c.load.x)
			}
			w.bind(c.load, formula)
		}
		w.keepWhole(counts...)
	}
}

func (w *whatIf) varyMix() {
	closed := w.classesThatAre(true)
	if !w.needs(len(closed) == 2 && slices.Contains(closed, w.class), "two closed classes, and the className of one") {
		return
	}
	total := closed[0].load.x + closed[1].load.x
	if !w.needs(total > 0 && slices.Max(w.values) <= 1, "a population above 0, and values from 0 to 1") {
		return
	}
	w.call("mix")
	w.base = w.class.load.x / total
	w.keepWhole(total)
	share := "round(" + numeral(total) + "*" + w.name + ")"
	w.bind(w.class.load, share)
	w.bind(closed[1-slices.Index(closed, w.class)].load, numeral(total)+" - "+share)
}

func (w *whatIf) varyService(stem string, isDemand bool) {
	switch s := w.station; {
	case !w.needs(s != nil && s.speeds == nil, "the stationName of a station whose service times do not depend on its load"):
	case w.class == nil:
		w.call(stem + "Factor")
		for _, c := range w.classes {
			if q := s.times[c]; q != nil {
				w.bind(q, w.scaled(q))
			}
		}
	case !w.needs(s.visits[w.class] > 0, "a class that visits the station"):
	case isDemand:
		w.call(stem)
		w.replace(s.times[w.class], s.visits[w.class])
	default:
		w.call(stem)
		w.replace(s.times[w.class], 1)
	}
}

func (j *jmva) writeParameters() {
	var pairs []string
	for _, a := range j.axes {
		pairs = append(pairs, pair(a.name, numeral(a.base)))
	}
	if pairs != nil {
		j.line(j.axes[0].span, pair("parameters", inline(pairs)))
	}
}

func (j *jmva) writeStudy() {
	var vary []string
	for _, a := range j.axes {
		var values []string
		isListed := map[float64]bool{}
		for _, x := range a.values {
			if !isListed[x] {
				values, isListed[x] = append(values, numeral(x)), true
			}
		}
		if values != nil {
			vary = append(vary, kind.Quote(a.name+"="+strings.Join(values, ",")))
		}
	}
	if vary != nil {
		j.line(j.axes[0].span, "\n[[study]]\nname = \"whatIf\"\n"+pair("vary", bracketed(vary))+"\nsolve-only = true")
	}
}

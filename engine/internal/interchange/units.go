package interchange

import (
	"slices"
	"strconv"
	"strings"
)

// A unit of time is so many seconds divided by so many, which keeps 50 ms exactly the 0.05 that a user would type.
type unit struct {
	name          string
	seconds, part float64
}

var timeUnits = []unit{{"day", 86400, 1}, {"hr", 3600, 1}, {"min", 60, 1}, {"sec", 1, 1}, {"ms", 1, 1e3}, {"ns", 1, 1e9}}

func unitNamed(name string) (unit, bool) {
	i := slices.IndexFunc(timeUnits, func(u unit) bool { return strings.EqualFold(u.name, name) })
	return timeUnits[max(i, 0)], i >= 0
}

// statedUnits adds the different units within an element to a list.
func statedUnits(e *element, list []unit) []unit {
	for _, a := range e.attributes {
		if a.name != "TimeUnits" {
			continue
		} else if u, ok := unitNamed(a.text); ok && !slices.Contains(list, u) {
			list = append(list, u)
		}
	}
	for _, child := range e.children {
		list = statedUnits(child, list)
	}
	return list
}

// unitOf returns the unit of a value in an element. Without any in the file, the numbers stay as they are.
func (p *pmif) unitOf(e *element, v value) unit {
	stated, isStated := e.optional("TimeUnits")
	u, isKnown := unitNamed(stated.text)
	x, err := strconv.ParseFloat(v.text, 64)
	switch {
	case isKnown:
		return u
	case isStated:
		p.errorf(stated.span, "TimeUnits must be day, hr, min, sec, ms or ns, not %q", stated.text)
	case len(p.units) == 0 || err == nil && x == 0:
	case len(p.units) == 1:
		p.warnf(v.span, "%s has no TimeUnits, so it is taken to be in %s like the rest of the file", v.name, p.units[0].name)
		return p.units[0]
	default:
		p.errorf(v.span, "%s needs TimeUnits, since the file uses both %s and %s", v.name, p.units[0].name, p.units[1].name)
	}
	return unit{seconds: 1, part: 1}
}

func (u unit) rate(x float64) float64 { return x * u.part / u.seconds }

func (p *pmif) time(e *element, attribute string) float64 {
	v := p.required(e, attribute)
	x, u := p.number(v), p.unitOf(e, v)
	return x * u.seconds / u.part
}

func (p *pmif) arrivalRate(e *element) float64 {
	v := p.required(e, "ArrivalRate")
	x := p.number(v)
	return p.unitOf(e, v).rate(x)
}

package agents

import (
	"fmt"
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// StepElement names the arrow out of a phase of a ring in the drawing, by the number of that phase from 1.
func StepElement(ring string, from int) kind.Element {
	return kind.Element("step:" + ring + "." + strconv.Itoa(from))
}

func (t *translator) writeRing(index int) {
	r := &t.rings[index]
	var rates []float64
	for _, p := range r.phases {
		rates = append(rates, 1/p.mean)
	}
	t.Blank()
	t.From(r.span)
	t.Comment("Ring " + r.name + ". If it may not move on when its time is up, it waits until it may, and takes a whole new time.")
	t.Line("process class %s()\nports Ask\nmessages Ask!Step(Integer), Ask!Await(Integer)", t.ringNames[index].class)
	t.writeStart("Phase", r.start, rates, fmt.Sprintf("In_%d", r.start+1))
	for p, rate := range rates {
		t.Line(`
	In_%d()()
		delay %s sample;
		sel Ask!Step(%d) {Phase := %d}; In_%[4]d()() or delay 0; skip; Ask!Await(%[3]d); In_%[1]d()() les`, p+1, t.clocks[rate], t.firstStep[index]+p, r.next(p)+1)
	}
	t.From(syntax.Span{})
}

func (t *translator) writeArbiter() {
	var declared, starts, cases string
	t.counters = map[int]string{}
	for i, r := range t.rings {
		if r.copies == 1 || t.moves > maxAnimated {
			continue
		}
		for p := range r.phases {
			t.counters[t.firstStep[i]+p] = t.locals.New(fmt.Sprintf("%s_%d", r.name, p+1))
		}
		for p := range r.phases {
			from, to := t.counters[t.firstStep[i]+p], t.counters[t.firstStep[i]+r.next(p)]
			declared += ", " + from + " : Integer"
			starts += fmt.Sprintf("\t\t%s := %d;\n", from, r.copiesAtStart(p))
			cases += fmt.Sprintf("\t\t\t\tcase %d then %s := %[2]s - 1; %s := %[3]s + 1\n", t.firstStep[i]+p, from, to)
		}
	}
	if cases != "" {
		cases = "\t\t\t{switch From do // the copies in each phase\n" + cases + "\t\t\tod};\n"
	}
	t.Line(`
// Lets a ring take a step only if the critical sections allow it.
process class Arbiter()
ports In, Log
messages In?Step(Integer), In?Await(Integer), Log!Move(Integer)
variables Sections : Sections%s
init Start()()
methods
	Start()()
		Sections := new(Sections) build;
%s		Serve()()

	Serve()() | From : Integer |
		sel
			In?Step(From | Sections allow(From)) {Sections step(From)};
%s			Log!Move(From)
		or
			In?Await(From | Sections allow(From))
		les;
		Serve()()`, declared, starts, cases)
}

func (r *ring) copiesAtStart(p int) int {
	if p == r.start {
		return r.copies
	}
	return 0
}

func (t *translator) writeSections() {
	t.Line(`
// Who is in which critical section. A phase has the number of the move that leaves it.
data class Sections extends Object
variables
	Next, Freezes, Holds, Enters : Array, // by phase: the next; 1 if it freezes the others; its sections; those that its move enters
	Inside : Array,                       // by section: the copies that are in it
	Freezing : Integer                    // the copies that are in a section that blocks all
methods
	allow(From : Integer) : Boolean | Free : Boolean, I : Integer |
		Free := Freezing = Freezes at(From);
		I := Enters at(From) size;
		while Free & (I > 0) do Free := Inside at(Enters at(From) at(I)) = 0; I := I - 1 od;
		return Free

	step(From : Integer) : Sections
		return self add(From, -1) add(Next at(From), 1)

	add(Phase, Copies : Integer) : Sections | Section, I : Integer |
		Freezing := Freezing + Copies * Freezes at(Phase);
		I := Holds at(Phase) size;
		while I > 0 do
			Section := Holds at(Phase) at(I);
			Inside putAt(Section, Inside at(Section) + Copies);
			I := I - 1
		od;
		return self

	phase(Phase, Following : Integer) : Sections
		Next putAt(Phase, Following);
		Freezes putAt(Phase, 0);
		Holds putAt(Phase, new(Array));
		Enters putAt(Phase, new(Array));
		return self

	freezes(Phase : Integer) : Sections
		Freezes putAt(Phase, 1);
		return self

	holds(Phase, Section : Integer) : Sections
		Holds at(Phase) resize(Holds at(Phase) size + 1) putAt(Holds at(Phase) size, Section);
		return self

	enters(Phase, Section : Integer) : Sections
		Enters at(Phase) resize(Enters at(Phase) size + 1) putAt(Enters at(Phase) size, Section);
		return self

	build : Sections
		Next := new(Array) resize(%d);
		Freezes := new(Array) resize(%[1]d);
		Holds := new(Array) resize(%[1]d);
		Enters := new(Array) resize(%[1]d);
		Inside := new(Array) resize(%d) putAll(0);
		Freezing := 0;`, t.moves, len(t.sections))
	for s, section := range t.sections {
		t.Line("\t\t// Section %d is %s.", s+1, kind.StringLiteral(section.name))
	}
	for i := range t.rings {
		r, first := &t.rings[i], t.firstStep[i]
		t.From(r.span)
		for p, phase := range r.phases {
			calls := ""
			if phase.freezes {
				calls += fmt.Sprintf(" freezes(%d)", first+p)
			}
			for _, s := range phase.sections {
				calls += fmt.Sprintf(" holds(%d, %d)", first+p, s+1)
			}
			for _, s := range r.enters(p) {
				calls += fmt.Sprintf(" enters(%d, %d)", first+p, s+1)
			}
			t.Line("\t\tself phase(%d, %d)%s; // %s, phase %d", first+p, first+r.next(p), calls, t.ringNames[i].instance, p+1)
		}
		t.Line("\t\tself add(%d, %d);", first+r.start, r.copies)
	}
	t.From(syntax.Span{})
	t.Line("\t\treturn self")
}

func (t *translator) animateRings(out *kind.Translation) {
	for i, r := range t.rings {
		for p := range r.phases {
			move := t.firstStep[i] + p
			show := kind.Show{Element: PhaseElement(r.name, p+1), Look: kind.Light, Instance: t.ringNames[i].instance, Variable: "Phase", Equals: strconv.Itoa(p + 1)}
			if r.copies > 1 {
				show = kind.Show{Element: show.Element, Look: kind.Fill, Instance: "Arbiter", Variable: t.counters[move], Capacity: r.copies}
			}
			out.Shows, out.Flows = append(out.Shows, show), append(out.Flows, moveFlow(StepElement(r.name, p+1), "Arbiter", move))
		}
	}
}

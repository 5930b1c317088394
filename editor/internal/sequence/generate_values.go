package sequence

import (
	"cmp"
	"slices"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

const anyClass = "Object"

// A datum is a value for generated code.
type datum struct{ text, class string }

// A slot is an argument of all messages of one name and arity.
type slot struct {
	message      string
	arity, index int
}

func (h hop) slot(index int) slot { return slot{h.Message, len(h.Arguments), index} }

// declared returns the class of an argument in a signature that the model has, or "".
func (h hop) declared(index int) string {
	for _, s := range []stand{h.sender, h.receiver} {
		if index < len(s.types) {
			return s.types[index]
		}
	}
	return ""
}

// values holds what the generated processes send and test.
type values struct {
	named      map[unknown]datum
	anything   map[slot]datum  // what is sent for _
	classes    map[slot]string // for new signatures
	conditions map[int]condition
}

func constantDatum(text string) (datum, bool) {
	c, ok := syntax.ParseConstant(text)
	return datum{text, classOf(c.Kind)}, ok
}

func classOf(kind syntax.ConstantKind) string {
	if kind == syntax.NilConstant {
		return anyClass
	}
	return kind.String()
}

// argument returns the value of an argument of a message.
func (v *values) argument(h hop, index int) datum {
	text := h.Arguments[index]
	if d, ok := constantDatum(text); ok {
		return d
	} else if text == engine.AnyArgument {
		return v.anything[h.slot(index)]
	}
	return v.named[unknown{text, throughout}]
}

func (v *values) signature(h hop) []string {
	types := make([]string, len(h.Arguments))
	for i := range types {
		types[i] = cmp.Or(h.declared(i), v.classes[h.slot(i)])
	}
	return types
}

// chooseValues gives every name a value that makes the conditions true and suits the signatures.
func (g *generator) chooseValues(hops []hop, moments []moment) *values {
	v := &values{make(map[unknown]datum), make(map[slot]datum), make(map[slot]string), conditionsOf(hops, moments)}
	required, usual := make(map[unknown]string), make(map[slot]string)
	for _, h := range hops {
		for i, text := range h.Arguments {
			name, declared := unknown{text, throughout}, h.declared(i)
			if declared == anyClass {
				declared = ""
			}
			required[name] = cmp.Or(required[name], declared)
			if d, ok := constantDatum(text); ok && d.class != anyClass {
				declared = cmp.Or(declared, d.class)
			}
			usual[h.slot(i)] = cmp.Or(usual[h.slot(i)], declared)
		}
	}
	g.satisfy(v, hops, required)
	plain := func(class string) datum {
		class = cmp.Or(class, "Integer")
		return datum{g.draft.ValueFor(class), class}
	}
	for _, h := range hops {
		for i, text := range h.Arguments {
			if name := (unknown{text, throughout}); syntax.IsName(text) && v.named[name].text == "" {
				v.named[name] = plain(cmp.Or(required[name], usual[h.slot(i)]))
			}
			v.anything[h.slot(i)] = plain(usual[h.slot(i)])
			v.classes[h.slot(i)] = widen(v.classes[h.slot(i)], v.argument(h, i).class)
		}
	}
	for _, c := range v.conditions {
		for _, u := range c.unknowns {
			v.named[u] = cmp.Or(v.named[u], datum{"nil", anyClass})
		}
	}
	return v
}

// widen returns a class that covers two, of which the first may be "".
func widen(a, b string) string {
	if a == "" || a == b {
		return b
	}
	return anyClass
}

// conditionsOf takes messages that are valid.
func conditionsOf(hops []hop, moments []moment) map[int]condition {
	conditions, bound := make(map[int]condition), make(map[string]bool)
	for _, h := range hops {
		for _, text := range h.Arguments {
			bound[text] = true // also for the messages above it, which may pass later if they are on other lifelines
		}
	}
	for i, h := range hops {
		tree, err := syntax.ParseExpr(syntax.NewSource("", h.Condition))
		if err != nil {
			continue
		}
		c := condition{tree: tree}
		c.now, _ = moments[i].time.Float64()
		syntax.Walk(tree, func(n syntax.Node) bool {
			if name, ok := n.(*syntax.Name); ok {
				u := unknown{name.Name, i}
				if bound[name.Name] {
					u.message = throughout
				}
				if !slices.Contains(c.unknowns, u) {
					c.unknowns = append(c.unknowns, u)
				}
			}
			return true
		})
		conditions[i] = c
	}
	return conditions
}

// satisfy solves the conditions, and remarks on those that it cannot where the new code depends on them.
func (g *generator) satisfy(v *values, hops []hop, required map[unknown]string) {
	var messages []int
	var conditions []condition
	for i := range hops {
		if c, ok := v.conditions[i]; ok {
			messages, conditions = append(messages, i), append(conditions, c)
		}
	}
	solved := make(map[unknown]value)
	allowed := func(u unknown, x value) bool { return required[u] == "" || required[u] == classOf(x.kind) }
	for _, group := range groups(conditions) {
		if solve(pick(conditions, group), allowed, solved) {
			continue
		}
		for _, i := range pick(messages, group) {
			if h := hops[i]; g.isFresh(h.sender.at) || g.isFresh(h.receiver.at) {
				g.remark("No values were found that make %s true in message %d: write them in the code.", h.Condition, i+1)
			}
		}
	}
	for u, x := range solved {
		v.named[u] = datum{x.String(), classOf(x.kind)}
	}
}

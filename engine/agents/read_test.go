package agents_test

import (
	"testing"

	"sojourn/engine/agents"
)

func TestFaults(t *testing.T) {
	const section = "\nsections = [{ name = \"C\" }]"
	for _, c := range []struct{ text, at, says string }{
		{agents.Kind.Empty, "[]", "no agents and no rings"},
		{shorthand("A 0 1 1 a"), `"a"`, "active in A but passive in no agent"},
		{shorthand("A 0 1 - a"), `"a"`, "passive in A but active in no agent"},
		{shorthand("A 0 1 1 a", "A 1 0 - a"), `"a"`, "both active and passive in A"},
		{shorthand("A 0 1 1 a", "B 1 0 - a", "C 1 0 - a"), `"a"`, "passive in both B and C"},
		{shorthand("A 0 1 1 a", "B 1 0 1 a"), `"a"`, "active in both A and B"},
		{shorthand("A 0 1 -"), "agent", "needs a rate, or a label"},
		{shorthand("A 0 1 1e300"), "1e300", "out of range"},
		{shorthand("A.b c c 1", "A b.c b.c 1"), `"b.c"`, "two results would be called A.b.c.probability"},
		{`agents = [{ name = "A" }]`, "name", "has no states"},
		{`agents = [{ name = "A", states = ["idle"], initial = "idel" }]`, "idel", "has no state idel"},
		{`rings = [{ name = "P" }]`, "name", `needs "means" or "rates"`},
		{`rings = [{ name = "P", means = [] }]`, "[]", "at least one phase"},
		{`rings = [{ name = "P", means = [1], rates = [2] }]`, "[2]", "not both"},
		{`rings = [{ name = "P", means = [1], copies = 2000000 }]`, "2000000", "at most"},
		{`rings = [{ name = "P", means = [1, 2], critical = { D = [1] } }]` + section, "D", "no section D"},
		{`rings = [{ name = "P", means = [1, 2], critical = { C = [3] } }]` + section, "3", "from 1 to 2"},
		{`rings = [{ name = "P", means = [1], copies = 2, critical = { C = [1] } }]` + section, "copies", "every phase of P is critical"},
		{shorthand("P 0 0 1") + `rings = [{ name = "P", means = [1] }]`, `"P"`, "also the name of an agent"},
	} {
		file := load(c.text)
		if len(file.Problems) != 1 || !file.HasErrors() {
			t.Errorf("%s\nhas the problems %v", c.text, file.Problems)
			continue
		}
		says(t, file.Problems[0].Detail(), c.says)
		says(t, file.Source.Slice(file.Problems[0].Place.Span), c.at)
	}
}

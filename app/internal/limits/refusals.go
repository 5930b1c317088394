package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A refusal is a model beyond a limit, with the commands that must refuse it.
type refusal struct {
	name     string
	cost     cost
	commands []string
	want     string // a pattern for the message, which must also have a file and a line unless the fault is in a flag
	files    func() []file
}

// A cost says how much work it takes to reach a limit.
type cost int

const (
	slight  cost = iota // so the tests try it too
	quick               // within mostSeconds
	filling             // the model first has to fill the memory, or make millions of states
)

const million = 1_000_000

var (
	reading    = []string{"check", "run", "solve", "export -o out.poosl"}
	parsing    = append([]string{"fmt"}, reading...)
	building   = []string{"run", "solve", "export -o out.poosl"}
	running    = []string{"run", "solve"}
	onlyRun    = []string{"run"}
	onlySolve  = []string{"solve", "export -o out.mtx"}
	placedLine = regexp.MustCompile(`\.(poosl|toml|xml):\d+|cannot read .*m\.poosl`)
)

// judge returns what is wrong with the way in which a command has ended.
func (r refusal) judge(command string, status int, stderr string) error {
	const longestMessage = 200_000
	isAboutFlag := strings.Contains(command, " --")
	switch {
	case status != 1 && (status != 2 || !isAboutFlag) || strings.Contains(stderr, "goroutine ") || strings.Contains(stderr, "internal error"):
		return fmt.Errorf("it ends with status %d: %.200s", status, stderr)
	case !regexp.MustCompile(r.want).MatchString(stderr):
		return fmt.Errorf("the message lacks %q: %.300s", r.want, stderr)
	case !isAboutFlag && !placedLine.MatchString(stderr):
		return fmt.Errorf("the message has no place: %.300s", stderr)
	case len(stderr) > longestMessage:
		return fmt.Errorf("the message has %d bytes", len(stderr))
	}
	return nil
}

func refusals() []refusal { return slices.Concat(ofText(), ofRuns(), ofMemory(), ofKinds()) }

func ofText() []refusal {
	deep := func(name, opening, inside, closing string) refusal {
		return refusal{name, quick, parsing, "limit of 10000", func() []file { return doing(nested(million, opening, inside, closing)) }}
	}
	brackets := nested(50_000, "(", "1", ")") // an argument of a program has at most 128 KiB
	flag := func(name, command, want string, files []file) refusal {
		return refusal{name, slight, []string{command}, want, func() []file { return files }}
	}
	return []refusal{
		{"file size", quick, parsing, "limit of 32 MiB", func() []file { return poosl(times(33*million, " "), times(million, "\n")) }},
		{"brackets", slight, parsing, "limit of 10000", func() []file { return doing("A := " + nested(20_000, "(", "1", ")")) }},
		deep("a million brackets", "(", "A := 1", ")"),
		deep("unclosed brackets", "(", "", ""),
		{"braces, which do not nest", quick, parsing, "expected an expression", func() []file { return doing(nested(million, "{", "A := 1", "}")) }},
		deep("guards", "[true] ", "skip", ""),
		deep("ifs", "if true then ", "skip", " fi"),
		deep("pars", "par skip and ", "skip", " rap"),
		deep("aborts", "abort skip with ", "skip", ""),
		deep("assignments", "A := ", "1", ""),
		deep("minus signs", "- ", "N", ""),
		deep("arguments", "N max(", "1", ")"),
		deep("a chain of calls", "", "N", " abs"),
		deep("a chain of operators", "", "N", " + 1"),
		{"unclosed comments", quick, parsing, "no closing", func() []file { return poosl(times(million, "/* ")) }},
		{"stray characters", quick, parsing, "too many errors", func() []file { return poosl(times(million, "“\n§")) }},
		{"digits", slight, parsing, "digits", func() []file { return doing("N := " + times(million, "7")) }},
		{"an exponent", slight, parsing, "exponent", func() []file { return doing("N := 1e10000000000") }},
		{"a cluster in itself", slight, reading, "itself", func() []file {
			return poosl("cluster class P() ports instances I : Q() channels\ncluster class Q() ports instances I : P() channels", oneInstance)
		}},
		{"a long cycle of clusters", quick, reading, "itself", func() []file {
			return poosl(times(50_000, "cluster class C#() ports instances I : C#+() channels\n"), "cluster class C50000() ports instances I : C0() channels\nsystem instances I : C0() channels")
		}},
		{"cyclic inheritance", slight, reading, "itself", func() []file {
			return poosl("data class A extends B variables methods\ndata class B extends A variables methods\n", idleClass, oneInstance)
		}},
		{"deep inheritance", slight, reading, "200", func() []file {
			return poosl(times(1000, "data class D# extends D#+ variables methods\n"), "data class D1000 extends Object variables methods\n", idleClass, oneInstance)
		}},
		flag("brackets in --set", "run --set r="+brackets, "limit of 64", toml("markov", "parameters = {r = 1}\n", twoStates)),
		flag("brackets in --set of POOSL", "run --set X="+brackets, "literal", doing("A := ${X}")),
		flag("brackets in --probe", "run --probe X=maximum"+brackets, "probe", doing("skip")),
		flag("an exponent in --set", "run --set X=1e1000000000", "not one", poosl(idleClass, "system(X : Integer) instances I : P() channels")),
		flag("points", "sweep --vary X=1:1e100", "limit of 1000000", doing("A := ${X}")),
		{"brackets in a saved probe", quick, []string{"run"}, "m.sojourn.toml.*limit", func() []file {
			return append(doing("skip"), file{"m.sojourn.toml", "[[requirement]]\ncondition = \"X < 1\"\n[[probe]]\nname = \"X\"\nspec = \"maximum" + nested(million, "(", "I.N", ")") + "\"\n"})
		}},
		{"brackets beside the model", slight, onlyRun, "m.sojourn.toml:3.*limit of 64", func() []file {
			return append(doing("skip"), file{"m.sojourn.toml", "[[requirement]]\ncondition = \"X < 1\"\nx = " + nested(million, "{a=", "1", "}")})
		}},
		{"nested elements", quick, reading, "limit of 64", func() []file { return pmif(nested(million, "<a>", "", "</a>")) }},
		{"elements", quick, reading, "limit of 1000000", func() []file { return pmif("<a>", times(2*million, "<b/>"), "</a>") }},
		{"attributes", quick, reading, "limit of 256", func() []file { return pmif("<a", times(million, ` b#=""`), "/>") }},
		{"entities", slight, reading, "ENTITY", func() []file { return pmif(`<!DOCTYPE a [`, times(30, `<!ENTITY e# "&e#+;&e#+;">`), `]><a>&e0;</a>`) }},
	}
}

func ofRuns() []refusal {
	fails := func(name string, c cost, want, body string) refusal {
		return refusal{name, c, onlyRun, want, func() []file { return doing(body) }}
	}
	both := func(name string, c cost, want, body string) refusal {
		return refusal{name, c, running, want, func() []file { return doing(body) }}
	}
	system := func(name, text string) refusal {
		return refusal{name, slight, building, "limit of 2000000", func() []file { return poosl(idleClass, text) }}
	}
	const calls, activities = "limit of 1000000|unfinished calls", "limit of|concurrent activities"
	const untested = "limit of 100000 for such|reached [0-9]+ concurrent activities"
	const chain = `A := new(Array) resize(1); N := 0; while N < 200000 do {A := new(Array) resize(1) putAt(1, A); N := N + 1} od; `
	return []refusal{
		both("data recursion", slight, "limit of 200000", "delay new(Node) down"),
		{"recursion in deep expressions", quick, running, "limit of 200000", func() []file {
			return poosl("data class D extends Object variables methods down : Integer return ", nested(3000, "1 + (", "self down", ")"), "\n", process("delay new(D) down"), oneInstance)
		}},
		{"recursion with many variables", quick, running, "limit of", func() []file {
			return poosl("data class D extends Object variables methods down : Integer | ", times(5000, "V#, "), "V : Integer | return self down\n", process("delay new(D) down"), oneInstance)
		}},
		{"recursion through printString", slight, running, "limit of|too deeply", func() []file {
			return poosl("data class D extends Object variables methods printString : String return new(Array) resize(1) putAt(1, self) printString\n", process("delay new(D) printString size"), oneInstance)
		}},
		both("process recursion", quick, calls, "skip; Go()(); skip"),
		both("recursion through par", quick, activities, "if N = nil then par delay 1 and Go()() rap fi"),
		both("recursion through abort", quick, activities, "if N = nil then abort Go()() with delay 1 fi"),
		both("recursion through interrupt", quick, activities, "if N = nil then interrupt Go()() with delay 1 fi"),
		{"branches in any order", slight, []string{"solve"}, "concurrent activities", func() []file { return doing("skip; par delay 1 and Go()() rap") }},
		both("branching through par", slight, untested, "par Go()() and Go()() rap"),
		both("branching through sel", slight, untested, "sel Go()() or Go()() les"),
		fails("branching through other methods", slight, untested, "sel One()() or Two()() or delay 1 les\nOne()() Go()()\nTwo()() par skip; Go()() and Go()() rap"),
		both("branching behind a test", filling, activities, "if N = nil then par Go()() and Go()() rap fi"),
		both("an Array", slight, "limit of 50000000", "delay new(Array) resize(100000000000) size"),
		both("a power", slight, "limit of 4194304", "delay 10 power(10000000000)"),
		both("a factorial", slight, "limit of 4194304", "delay 10000000000 fac"),
		fails("squaring", quick, "limit of 4194304", "N := 3; while true do N := N * N od"),
		fails("a doubling String", quick, "limit of 250000000", `A := "x"; while true do A := A + A od`),
		fails("a doubling Array", filling, "limit of", "A := new(Array) resize(1); while true do A concat(A) od"),
		fails("printing a long chain", quick, "too deeply", chain+"A printString"),
		fails("JSON of a long chain", quick, "too deeply", chain+"A asJSON"),
		fails("JSON of a cycle", slight, "too deeply|itself", "A := new(Array) resize(1); A putAt(1, A); A asJSON"),
		fails("printing what is shared", filling, "limit of", `A := "`+times(100, "x")+`"; N := 0; while N < 60 do {A := new(Array) resize(2) putAll(A); N := N + 1} od; A printString`),
		system("a billion copies", "system instances I[i : 1000000000] : P() channels"),
		system("a grid of copies", "system instances I[i : 100000, j : 100000, k : 100000, l : 100000] : P() channels"),
		system("a billion channels", "system instances I : P() channels [i : 1000000000] { I.In }"),
		system("nested multiples", "cluster class C(N : Integer) ports instances I[i : N] : P() channels\n"+
			"cluster class D(N : Integer) ports instances I[i : N] : C(N := N) channels\nsystem instances I[i : 1000] : D(N := 1000) channels"),
		{"doubling clusters", slight, running, "limit of 2000000", func() []file {
			return poosl(idleClass, times(60, "cluster class C#() ports instances A : C#+() B : C#+() channels\n"),
				"cluster class C60() ports instances I : P() channels\nsystem instances I : C0() channels")
		}},
		{"a counter", quick, onlySolve, "no end of states", func() []file { return doing("N := 0; while N >= 0 do delay 1; N := N + 1 od") }},
		{"two counters", quick, onlySolve, "no end of states", func() []file {
			return doing("{N := 0; A := 0}; while N + A >= 0 do delay 1; sel {N := N + 1; A := 0} or A := A + 1 les od")
		}},
		{"states", filling, onlySolve, "states", func() []file {
			return poosl(process("while true do sel A := 1 or A := 2 or A := 3 les; delay 1; delay A od"), "system instances I[i : 9] : P() channels")
		}},
	}
}

func ofMemory() []refusal {
	fills := func(name, body string) refusal {
		return refusal{name, filling, onlyRun, "limit of", func() []file { return doing(body) }}
	}
	const queue = "A := new(Queue); "
	return []refusal{
		fills("a queue of jobs", queue+"while true do A add(new(Node)); delay 1 od"),
		fills("a queue of numbers", queue+"{while true do A add(1) od}"),
		fills("a Map", "{A := new(Map); N := 0; while true do A putAt(N, N); N := N + 1 od}"),
		fills("a linked list", "{while true do A := new(Node) link(A, nil) od}"),
		fills("a tree", "A := new(Node) grow(60)"),
		fills("small Arrays", queue+"while true do A add(new(Array) resize(10000)) od"),
		fills("large Arrays", queue+"while true do A add(new(Array) resize(50000000)) od"),
		fills("copies of an Array", queue+"B := new(Array) resize(40000000); while true do A add(B deepCopy) od"),
		fills("doubling copies", "while true do A := new(Node) link(A, A deepCopy) od"),
		fills("large Strings", queue+`{B := "x"; while B size < 100000000 do B := B + B od}; while true do A add(B + "y") od`),
		fills("large Integers", queue+"N := 2 power(4000000); while true do A add(N + 1) od"),
		{"instances with Arrays", filling, running, "limit of", func() []file {
			return poosl("process class P(A : Array) ports messages variables init Go()() methods Go()() delay A size\n",
				"system instances I[i : 1000000] : P(A := new(Array) resize(10000)) channels")
		}},
		{"calls with many variables", filling, onlyRun, "limit of", func() []file { return doing("| " + times(1000, "V#, ") + "V : Integer | skip; Go()(); skip") }},
	}
}

func ofKinds() []refusal {
	chain := func(name string, c cost, want string, text func() string) refusal {
		return refusal{name, c, reading, want, func() []file { return toml("markov", text(), "\n", twoStates) }}
	}
	model := func(name string, c cost, commands []string, want, kind string, parts ...string) refusal {
		return refusal{name, c, commands, want, func() []file { return toml(kind, parts...) }}
	}
	closed := func(population, station string) string {
		return `classes = [{name = "C", population = ` + population + `, reference = "A"}]` + "\n" +
			`stations = [{name = "A", visits = 1, ` + station + `}, {name = "B", visits = 1, service = 1}]`
	}
	return []refusal{
		chain("lists", slight, "limit of 64", func() string { return "x = " + nested(million, "[", "", "]") }),
		chain("tables", slight, "limit of 64", func() string { return "x = " + nested(million, "{a=", "1", "}") }),
		chain("keys", slight, "limit of 64", func() string { return times(million, "a.") + "a = 1" }),
		chain("arithmetic", slight, "limit of 64", func() string { return `parameters.r = "` + nested(million, "(", "1", ")") + `"` }),
		chain("powers", slight, "limit of 64", func() string { return `parameters.r = "` + times(million, "1^") + `1"` }),
		chain("a huge number", slight, "too large", func() string { return `parameters.r = "10^10000000000"` }),
		chain("a chain of parameters", quick, "limit of 1000", func() string {
			return "[parameters]\nr = \"p0\"\n" + times(100_000, "p# = \"p#+\"\n") + "p100000 = 1\n[x]"
		}),
		chain("cyclic parameters", slight, "depends on itself", func() string { return `parameters = {r = "s", s = "r"}` }),
		model("servers", slight, reading, "1000000|1,000,000", "network", closed("2", "service = 1, servers = 1000000000")),
		model("phases", slight, reading, "1000000|1,000,000", "network", closed("2", `service = "erlang(1000000000, 1)"`)),
		model("a population", quick, []string{"run", "solve --method mva", "solve --method chain"}, "limit|too large|more than", "network", closed("1000000000000", "service = 1")),
		model("a capacity", filling, []string{"solve --method chain"}, "states", "network",
			`stations = [{name = "A", service = "erlang(2, 1)", capacity = 1000000000}]`, "\n", `arrivals = [{at = "A", rate = 1}]`),
		model("copies of a ring", slight, reading, "1000000|1,000,000", "agents", `rings = [{name = "R", means = [1, 2], copies = 1000000000}]`),
		model("many large rings", quick, onlyRun, "limit of", "agents", "rings = [", times(100, `{name = "R#", means = [1, 2], copies = 1000000},`), "]"),
		model("states of rings", filling, []string{"solve --method chain"}, "states", "agents",
			"rings = [", times(40, `{name = "R#", means = [1, 2, 3], critical = {C = [1]}},`), "]\n", `sections = [{name = "C", blocks = "entry"}]`),
		model("phases of a call", filling, []string{"solve --method chain"}, "states|phases", "asd", `blocks = [{name = "A"}]`, "\n",
			`tasks = [{name = "T", mode = "async", rate = 0.1, calls = [["A", "erlang(1000000, 1)"]]}]`),
	}
}

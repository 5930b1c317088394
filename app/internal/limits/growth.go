package main

import "fmt"

// A growth is a model within the limits, in any size.
type growth struct {
	name     string
	size     int // the smaller one that is measured
	commands []string
	isFaulty bool
	files    func(n int) []file
}

var (
	onText = []string{"check", "fmt", "run --steps 1000", "export -o out.poosl"}
	onKind = []string{"check", "run --steps 1000", "export -o out.poosl"}
)

func growths() []growth {
	text := func(name string, size int, files func(n int) []file) growth {
		return growth{name, size, onText, false, files}
	}
	body := func(name string, size int, body func(n int) string) growth {
		return text(name, size, func(n int) []file { return doing("N := 0; " + body(n)) })
	}
	run := func(name string, size int, body string) growth {
		return growth{name, size, onlyRun, false, func(n int) []file { return doing(at(n, body)) }}
	}
	faulty := func(name string, size int, files func(n int) []file) growth {
		return growth{name, size, []string{"check"}, true, files}
	}
	kind := func(name string, size int, files func(n int) []file) growth {
		return growth{name, size, onKind, false, files}
	}
	const (
		relay = "process class P() ports In, Out messages In?M(), Out!M() variables init Go()() methods Go()() sel In?M or Out!M les; delay 1\n"
		chain = "{N := 0; while N < # do A := new(Node) link(A, nil); N := N + 1 od}; "
	)
	return []growth{
		text("data classes", 5000, func(n int) []file {
			return poosl(times(n, "data class D# extends Object variables X : Integer methods get# : Integer return X\n"), idleClass, oneInstance)
		}),
		text("process classes", 5000, func(n int) []file {
			return poosl(times(n, "process class P#() ports messages variables init Go()() methods Go()() delay 1\n"), "system instances\n", times(n, "I# : P#()\n"), "channels")
		}),
		text("data methods", 5000, func(n int) []file {
			return poosl("data class D extends Object variables methods\n", times(n, "m# : Integer return self m#+\n"), at(n, "m# : Integer return 1\n"), process("A := new(D) m0"), oneInstance)
		}),
		body("process methods", 5000, func(n int) string { return "M0()()\n" + times(n, "M#()() skip; M#+()()\n") + at(n, "M#()() skip") }),
		body("calls before a step", 5000, func(n int) string { return "M0()()\n" + times(n, "M#()() M#+()()\n") + at(n, "M#()() skip") }),
		body("statements", 10_000, func(n int) string { return times(n, "N := N + #;\n") + "skip" }),
		body("a long line", 10_000, func(n int) string { return times(n, `A := "é#"; `) + "skip" }),
		body("comments", 10_000, func(n int) string { return times(n, "skip; // #\n/* # */") + "skip" }),
		body("branches", 5000, func(n int) string { return "sel " + times(n, "[N = #] skip or\n") + "skip les" }),
		body("cases", 5000, func(n int) string { return "switch N do " + times(n, "case # then skip\n") + "od" }),
		body("a long String", million, func(n int) string { return `A := "` + times(n, "x") + `"` }),
		body("nested brackets", 400, func(n int) string { return times(20, "N := "+nested(n, "(1 + ", "1", ")")+";\n") + "skip" }),
		body("nested statements", 300, func(n int) string { return times(20, nested(n, "if N = 0 then ", "skip", " fi")+";\n") + "skip" }),
		body("nested groups", 300, func(n int) string { return times(20, nested(n, "(skip; ", "skip", ")")+";\n") + "skip" }),
		text("variables", 5000, func(n int) []file {
			return poosl("process class P() ports messages variables\n", times(n, "V# : Integer,\n"), "V : Integer init Go()() methods Go()()\n", times(n, "V# := 1; V := V#;\n"), "skip", oneInstance)
		}),
		text("local variables", 5000, func(n int) []file {
			return doing("| " + times(n, "V#, ") + "V : Integer |\n" + times(n, "V# := 1; V := V#;\n") + "skip")
		}),
		text("parameters", 5000, func(n int) []file {
			return poosl("process class P(", times(n, "V#, "), "V : Integer) ports messages variables init Go()() methods Go()() skip\nsystem instances I : P(", times(n, "V# := 1,\n"), "V := 1) channels")
		}),
		text("instances and channels", 5000, func(n int) []file {
			return poosl(relay, "system instances\n", times(n+1, "I# : P()\n"), "channels\n", times(n, "{ I#.Out, I#+.In }\n"))
		}),
		text("one wide channel", 5000, func(n int) []file {
			return poosl(relay, "system instances\n", times(n+1, "I# : P()\n"), "channels {\n", times(n, "I#+.Out,\n"), "I0.In }")
		}),
		text("copies", 20_000, func(n int) []file {
			return poosl(relay, at(n, "system instances I[i : #] : P() channels [i : # - 1] { I[i].Out, I[i + 1].In }"))
		}),
		text("ports", 3000, func(n int) []file {
			return poosl("process class P() ports ", times(n, "P#, "), "Q messages ", times(n, "P#!M(), P#?M(),\n"), "Q!M() variables init Go()() methods Go()()\n",
				times(n, "sel P#!M or P#?M les;\n"), "Q!M\nsystem instances A : P() B : P() channels\n", times(n, "{ A.P#, B.P# }\n"))
		}),
		text("messages", 3000, func(n int) []file {
			return poosl("process class P() ports Q messages ", times(n, "Q!M#(), Q?M#(),\n"), "Q!M() variables init Go()() methods Go()()\n",
				times(n, "sel Q!M# or Q?M# les;\n"), "Q!M\nsystem instances A : P() B : P() channels { A.Q, B.Q }")
		}),
		text("nested clusters", 900, func(n int) []file {
			return poosl(idleClass, times(n, "cluster class C#() ports In instances I : C#+() channels { In, I.In }\n"),
				at(n, "cluster class C#() ports In instances I : P() channels { In, I.In }\n"), "system instances I : C0() channels")
		}),
		text("imports in a cycle", 500, func(n int) []file {
			files := poosl("import \"f0.poosl\"\n", idleClass, oneInstance)
			for i := range n {
				files = append(files, file{at(i, "f#.poosl"), at((i+1)%n, "import \"f#.poosl\"\nimport \"f0.poosl\"\n") + at(i, "data class D# extends Object variables methods\n")})
			}
			return files
		}),
		run("activities", 100_000, "N := 0; Fork()()\nFork()() if N < # then N := N + 1; par delay 1 and Fork()() rap fi"),
		run("unfinished calls", 100_000, "N := 0; Down()()\nDown()() if N < # then N := N + 1; Down()(); skip fi"),
		run("nested aborts", 100_000, "N := 0; Down()()\nDown()() if N < # then N := N + 1; abort Down()() with delay 1 fi"),
		run("copying and comparing a chain", 100_000, chain+"B := A deepCopy = A"),
		run("copying and comparing a cycle", 100_000, "{A := new(Node); B := A}; "+chain+"B link(A, A); B := A deepCopy = A"),
		run("printing a chain", 5000, chain+"B := A printString"),
		run("printing an Array", 100_000, "B := new(Array) resize(#) putAll(new(Array) resize(2)) printString"),
		run("a Map", 100_000, "{A := new(Map); N := 0; while N < # do A putAt(N printString, N); N := N + 1 od}"),
		faulty("unknown names", 5000, func(n int) []file {
			return doing("| " + times(n, "V#, ") + "V : Integer |\n" + times(n, "W# := 1; ") + "skip")
		}),
		faulty("syntax errors", 10_000, func(n int) []file { return doing(times(n, "N := (N + ;\n")) }),
		faulty("twins", 5000, func(n int) []file { return poosl(times(n, idleClass), oneInstance) }),
		faulty("unknown keys", 10_000, func(n int) []file { return toml("markov", times(n, "key# = 1\n"), twoStates) }),
		faulty("unknown states", 5000, func(n int) []file {
			return toml("markov", "states = [", times(n, `{name = "S#"},`), "]\ntransitions = [", times(n, `{from = "T#", to = "U#", rate = 1},`), "]")
		}),
		kind("TOML parameters", 5000, func(n int) []file {
			return toml("markov", twoStates, "[parameters]\np0 = 1\n", times(n, "p#+ = \"p#\"\n"), at(n, "r = \"p#\"\n"))
		}),
		kind("states", 2000, func(n int) []file {
			return toml("markov", "states = [", times(n+1, "{name = \"S#\", rewards = {x = #}},\n"), "]\ntransitions = [",
				times(n, "{from = \"S#\", to = \"S#+\", rate = 1}, {from = \"S#+\", to = \"S0\", rate = 1},\n"), "]\n", `measures = [{name = "X", type = "time-average", reward = "x"}]`)
		}),
		kind("stations", 500, func(n int) []file {
			return toml("network", "stations = [", times(n+1, "{name = \"S#\", service = 0.5},\n"), "]\narrivals = [{at = \"S0\", rate = 1}]\nroutes = [", times(n, "{from = \"S#\", to = \"S#+\"},\n"), "]")
		}),
		kind("rings", 500, func(n int) []file {
			return toml("agents", "sections = [{name = \"C\"}]\nrings = [", times(n, "{name = \"R#\", means = [1, 2], critical = {C = [1]}},\n"), "]")
		}),
		kind("blocks", 500, func(n int) []file {
			return toml("asd", "blocks = [{name = \"Root\"},", times(n, "{name = \"B#\", parent = \"Root\"},\n"), "]\ntasks = [", times(n, "{name = \"T#\", mode = \"async\", rate = 0.1, calls = [[\"B#\", 1]]},\n"), "]")
		}),
		kind("transitions", 1000, func(n int) []file {
			return toml("pefsm", "transitions = [", times(n, "{from = \"S#\", to = \"S#+\", service = 1},\n"), at(n, "{from = \"S#\", to = \"S0\", service = 1}]"))
		}),
	}
}

// judge returns what is wrong with the way in which a command has ended.
func (g growth) judge(status int, stderr string) error {
	if status == 0 && !g.isFaulty || status == 1 && g.isFaulty {
		return nil
	}
	return fmt.Errorf("it ends with status %d: %.300s", status, stderr)
}

package live

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// frame takes more methods for Job, the body of Main, and more methods for P.
const frame = `importlib "performance.poosl" importlib "distributions.poosl"
data class Job extends Object variables Id, Size : Object methods
	make(I, S : Object) : Job Id := I; Size := S; return self
	id : Object return Id
	size : Object return Size
	%s
process class P(On, Off : Boolean) ports In, Out messages In?M(Object, Object), Out!M(Object, Object)
variables A, B, C, M : Object init Main()() methods
	Main()() | x, y : Object | %s
	%s
system instances P : P(On := true, Off := false) channels`

type example struct {
	name, job, main, methods, probe string
	want                            string // what is live at the skip, and then the live fields of Job
}

func (e example) analyse(t *testing.T) (*compile.Program, *Facts) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.poosl")
	set, err := load.Load(path, load.Options{Texts: map[string]string{path: fmt.Sprintf(frame, e.job, e.main, e.methods)}})
	if err != nil {
		t.Fatal(err)
	}
	model, problems := check.Check(set)
	for _, problem := range slices.Concat(set.Problems, problems) {
		t.Fatal(problem.Detail())
	}
	program := compile.Compile(set, model)
	var plans []*probe.Plan
	if e.probe != "" {
		spec, err := probe.Parse(e.probe)
		if err != nil {
			t.Fatal(err)
		}
		plan, err := probe.NewPlan("probe", spec, model, program.System)
		if err != nil {
			t.Fatal(err)
		}
		plans = append(plans, plan)
	}
	built := Process{"P", program.System.Parts[0].Process, []vm.Value{vm.Bool(true), vm.Bool(false)}}
	return program, Analyse(program, []Process{built}, plans)
}

func namesIn(set Set, variables []syntax.Variable) (names []string) {
	for slot, v := range variables {
		if set.Has(slot) {
			names = append(names, v.Name.Name)
		}
	}
	return names
}

func describe(program *compile.Program, f *Facts, in *compile.Instr, need Need) string {
	class, job := program.System.Parts[0].Process, program.Named["Job"]
	names := namesIn(need.Variables.Union(f.Probed(class)), slices.Concat(class.Parameters, class.Variables))
	names = append(names, namesIn(need.Locals, in.Method.Variables)...)
	for slot, name := range job.Fields {
		if f.Field(job.ID, slot) {
			names = append(names, "."+name)
		}
	}
	return strings.Join(names, " ")
}

func find[S syntax.Stmt](program *compile.Program) *compile.Instr {
	return program.Statements[slices.IndexFunc(program.Statements, func(in *compile.Instr) bool {
		_, ok := in.Stmt.(S)
		return ok
	})]
}

const (
	newJob     = "x := new(Job) make(A, B); "
	newMonitor = "M := new(LongRunTimeAverage) withParameters(0.9, 0.9); "
)

var examples = []example{
	{name: "written before it is read", main: "skip; A := 1; delay A + B", want: "B"},
	{name: "written in one arm", main: "skip; {if C then A := 1; B := 1 else A := 2 fi}; delay A + B", want: "B C"},
	{name: "written in a loop that may not run", main: "skip; {while C do A := 1 od}; delay A", want: "A C"},
	{name: "a counter that is only printed", main: `while true do skip; A := A + 1; new(Console) writeLine("n" concat(A printString)) od`},
	{name: "a counter that decides what is printed", main: `while true do skip; {A := A + 1; if A > 9 then new(Console) write("!") fi} od`},
	{name: "a counter that decides on a step", main: `skip; if A > 9 then x := 1 fi`, want: "A"},
	{name: "a counter that decides on an error", main: `skip; {if A > 9 then "" error(B printString) fi}`, want: "A"},
	{name: "an assertion", main: `skip; {"" assert(A > 9, B printString)}`, want: "A"},
	{name: "control of an assignment", main: "skip; {if A then y := 1 else y := 2 fi}; delay y", want: "A"},
	{name: "control of a call", main: "x := new(Job); skip; {if C then x make(1, 2) fi}; delay x size", want: "C x .Size"},
	{name: "an alias", main: "x := new(Job); y := x; skip; y make(A, B); delay x id", want: "A x y .Id"},
	{name: "after a par", main: "par skip and A := 1 rap; delay A", want: "A"},
	{name: "a handler is offered again", main: "interrupt delay 1 with (delay A; delay x; skip)", want: "A x"},
	{name: "a handler of an abort is not", main: "abort delay 1 with (delay A; skip)"},
	{name: "a guard that comes later", main: "skip; [A > x] delay 1", want: "A x"},
	{name: "after the return", main: "Other()(); delay A + B", methods: "Other()() skip; B := 1", want: "A"},
	{name: "inputs and outputs", main: "skip; Other(A, B)(x, C); delay x + C", methods: "Other(i, j : Object)(k, l : Object) k := i; l := 1", want: "A"},
	{name: "an output that nobody uses", main: "Other()(x, y); delay x", methods: "Other()(k, l : Object) k := 1; l := 1; skip", want: "k"},
	{name: "messages", main: "par skip; Out!M(A, B) and In?M(x, y); delay y rap", want: "B"},
	{name: "a reception condition", main: "par skip; Out!M(A, B) and In?M(x, y | x > 0) rap", want: "A"},
	{name: "a field through a queue", main: "skip; " + newJob + "C := new(Queue); C add(x); delay C remove size", want: "B .Size"},
	{name: "only the length of a queue", main: "C := new(Queue); skip; C add(A); C remove; delay C occupation", want: "C"},
	{name: "the elements of a queue", main: "C := new(Queue); skip; C add(A); delay C remove", want: "A C"},
	{name: "a log beside a queue", main: "C := new(Sequence); M := new(Sequence); skip; C append(A); M append(B); delay C first", want: "A C"},
	{name: "an iterator", main: "C := new(Sequence); y := C iterator; skip; y addAfter(A); delay C toArray at(1)", want: "A C y"},
	{name: "a deep copy", main: "skip; " + newJob + "delay x deepCopy size", want: "B .Size"},
	{name: "equality", main: "skip; " + newJob + "[x = new(Job)] delay 1", want: "A B .Id .Size"},
	{name: "a test for nil", main: "skip; " + newJob + "[x != nil] delay 1"},
	{name: "a switch", main: "skip; " + newJob + "switch x do case new(Job) then delay 1 od", want: "A B .Id .Size"},
	{name: "marshal", main: "skip; " + newJob + "delay x marshal size", want: "A B .Id .Size"},
	{name: "unmarshal", main: `skip; delay "" unmarshal id`, want: ".Id"},
	{name: "a set", main: "skip; " + newJob + "delay new(Set) add(x) size", want: "A B .Id .Size"},
	{name: "a search", main: "skip; " + newJob + "delay new(Sequence) append(x) count(new(Job))", want: "A B .Id .Size"},
	{name: "the keys of a map", main: "skip; " + newJob + "delay new(Map) putAt(x, C) size", want: "A B .Id .Size"},
	{name: "the values of a map", main: "skip; " + newJob + "delay new(Map) putAt(C, x) at(1) size", want: "B C .Size"},
	{
		name: "printString of an element", job: "printString : String return Id printString",
		main: "skip; " + newJob + "delay new(Sequence) append(x) printString size", want: "A .Id",
	},
	{name: "a string that is changed", main: `x := "a"; y := x; skip; y concat(A printString); delay x size`, want: "A x y"},
	{name: "the outcomes of a Discrete", main: "skip; " + newJob + "delay new(Discrete) withParameters(x, C) sample size", want: "B C .Size"},
	{name: "a rate", main: "x := new(Exponential); skip; x withParameter(A); delay x sample", want: "A x"},
	{name: "a reward", main: newMonitor + "skip; M rewardRC(A, B, C)", want: "A B M"},
	{name: "a monitor that is on", main: newMonitor + "skip; {if On & Off not then M rewardBM(A, 1.0) fi}", want: "On Off A M"},
	{name: "a monitor that is off", main: newMonitor + "skip; {if Off then M rewardBM(A, 1.0) fi}", want: "Off"},
	{name: "a parameter that is assigned", main: "Off := true; skip; if Off then delay A fi", want: "Off A"},
	{name: "a probed variable", main: "skip; A := B", probe: "time-average(P.A)", want: "A B"},
	{name: "a probed field", main: "skip; C := new(Job) make(A, B)", probe: "time-average(P.C.Size)", want: "B C .Size"},
	{name: "a probed message", main: "skip; Out!M(A, B)", probe: "sample-average(P.Out!M.2)", want: "B"},
}

func TestWhatIsLive(t *testing.T) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			program, f := e.analyse(t)
			in := find[*syntax.Skip](program)
			if got := describe(program, f, in, f.At(in)); got != e.want {
				t.Errorf("live: %q, want %q", got, e.want)
			}
		})
	}
}

func TestWhatWaitingNeeds(t *testing.T) {
	program, f := example{main: "[C] delay A + x; Other()(y); delay y + B", methods: "Other()(k : Object) k := 1"}.analyse(t)
	guard := find[*syntax.Guard](program)
	delay, call := guard.Branches[0], guard.Next
	for want, need := range map[string]Need{"A B C x": f.At(guard), "A B x": f.At(delay), "B": f.Past(delay), "": f.Past(call)} {
		if got := describe(program, f, guard, need); got != want {
			t.Errorf("live: %q, want %q", got, want)
		}
	}
}

func TestClocksAndEstimates(t *testing.T) {
	for main, want := range map[string][2]bool{
		"M rewardBM(1, currentTime)":                         {false, false},
		"A := currentTime; M rewardBM(1, A); M accurate":     {false, false},
		"A := currentTime; M rewardBM(currentTime - A, 0.0)": {true, false},
		"if currentTime > 5.0 then skip fi":                  {true, false},
		"[M accurate] skip":                                  {false, true},
	} {
		_, f := example{main: newMonitor + main}.analyse(t)
		_, clock := f.Clock()
		_, statistic := f.Statistic()
		if got := [2]bool{clock, statistic}; got != want {
			t.Errorf("%s: the clock and an estimate matter: %v, want %v", main, got, want)
		}
	}
}

func TestIgnoredDraws(t *testing.T) {
	program, f := example{main: "M := new(RandomGenerator); A := M random; delay M randomInt(3)"}.analyse(t)
	for name, want := range map[string]bool{"random": true, "randomInt": false} {
		i := slices.IndexFunc(program.Sites, func(s vm.Site) bool { return s.Name == name && !s.Library })
		if got := f.Ignores(program.Sites[i].Place); got != want {
			t.Errorf("%s is ignored: %v, want %v", name, got, want)
		}
	}
}

func TestLargeSets(t *testing.T) {
	s := Set{}.with(200).with(3).with(64).with(200).without(Set{}.with(64))
	for slot := range 300 {
		if want := slot == 3 || slot == 200; s.Has(slot) != want {
			t.Errorf("has %d: %v, want %v", slot, !want, want)
		}
	}
}

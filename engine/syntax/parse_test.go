package syntax_test

import (
	"slices"
	"testing"

	"sojourn/engine/syntax"
)

const (
	dataHead    = "data class D variables methods "
	processHead = "process class P ports messages variables init methods "
)

func parse(text string) (*syntax.File, []syntax.Problem) {
	return syntax.Parse(syntax.NewSource("test.poosl", text))
}

func mustParse(t *testing.T, text string) *syntax.File {
	t.Helper()
	file, problems := parse(text)
	if len(problems) > 0 {
		t.Fatalf("%s\n%v", text, problems)
	}
	return file
}

func TestExpressions(t *testing.T) {
	for _, test := range [][2]string{
		{"a - b - c", "(- (- a b) c)"},
		{"a + b * c / d", "(+ a (/ (* b c) d))"},
		{"a < b & c", "(< a (& b c))"},
		{"true | false & false", "(& (| true false) false)"},
		{"a = b != c == d !== e", "(!== (== (!= (= a b) c) d) e)"},
		{"a <= b >= c > d", "(> (>= (<= a b) c) d)"},
		{"-x abs", "(abs (- x))"},
		{"!q isEmpty", "(isEmpty (! q))"},
		{"!!b", "(! (! b))"},
		{"5 -1", "(- 5 1)"},
		{"5 - -1", "(- 5 -1)"},
		{"-7 modulo(+2)", "(modulo -7 2)"},
		{"-(1)", "(- 1)"},
		{"q at(1) size + r size()", "(+ (size (at q 1)) (size r))"},
		{"self^m(1) n", "(n (^m self 1))"},
		{"a put(b; c, d)", "(put a (exprs b c) d)"},
		{"x := y := 1; return x + 1", "(exprs (x:= (y:= 1)) (return (+ x 1)))"},
		{"new(Array) resize(${N})", "(resize new:Array $N)"},
		{"if a; b then c else d; e fi size", "(size (if (exprs a b) c (exprs d e)))"},
		{"1 + if a then b fi", "(+ 1 (if a b _))"},
		{"while a do b od", "(while a b)"},
		{"switch a do case 1 then b case 2 then c; d default e od", "(switch a 1 b 2 (exprs c d) e)"},
		{"switch a do default e od", "(switch a e)"},
		{"class extends(variables) methods + init ports", "(+ (methods (extends class variables)) (ports init))"},
		{"a /* x /* y */ z */ + // b\n c", "(+ a c)"},
		{"a f(2., .5, 1.5f, nil, 'c', \"s\")", `(f a 2r 0.5r 1.5f nil 'c' "s")`},
	} {
		if got := sketch(mustParse(t, dataHead+"m : T "+test[0]).Data[0].Methods[0].Body); got != test[1] {
			t.Errorf("%s\n got %s\nwant %s", test[0], got, test[1])
		}
	}
}

func TestStatements(t *testing.T) {
	for _, test := range [][2]string{
		{"abort a; b with c; d", "(STMTS (ABORT (STMTS {a} {b}) {c}) {d})"},
		{"interrupt a with (b; c)", "(INTERRUPT {a} (STMTS {b} {c}))"},
		{"abort abort a with b with c", "(ABORT (ABORT {a} {b}) {c})"},
		{"[a; b] [c] skip; d", "(STMTS (GUARD (exprs a b) (GUARD c SKIP)) {d})"},
		{"(a; b)", "(STMTS {a} {b})"},
		{"{a; b}", "{(exprs a b)}"},
		{"(a; b) size", "{(size (exprs a b))}"},
		{"(a) + 1", "{(+ a 1)}"},
		{"if a then skip else b fi", "(IF a SKIP {b})"},
		{"if a then b else c fi size", "{(size (if a b c))}"},
		{"while a do delay 1 od", "(WHILE a (DELAY 1))"},
		{"switch a do case 1 then skip default b od", "(SWITCH a 1 SKIP {b})"},
		{"delay d sample + currentTime; skip", "(STMTS (DELAY (+ (sample d) now)) SKIP)"},
		{"sel a; b or c les", "(SEL (STMTS {a} {b}) {c})"},
		{"par a and b and c rap", "(PAR {a} {b} {c})"},
		{"f(1, a b)(x, y)", "(CALL f[x y] 1 (b a))"},
		{"p!m", "((p!m) _)"},
		{"p!m(1, !b) {x := 1}", "((p!m 1 (! b)) (x:= 1))"},
		{"p?m(x, y | x | y) {z}", "(p?m[x y] (| x y) z)"},
		{"p?m(| a)", "(p?m[] a _)"},
		{"p != m", "{(!= p m)}"},
		{"init()(); ports!messages; methods := variables", "(STMTS (CALL init[]) ((ports!messages) _) {(methods:= variables)})"},
	} {
		if got := sketch(mustParse(t, processHead+"m()() "+test[0]).Processes[0].Methods[0].Body); got != test[1] {
			t.Errorf("%s\n got %s\nwant %s", test[0], got, test[1])
		}
	}
}

func TestDeclarations(t *testing.T) {
	const d, p = "data D< [] / ", "process P< [] [] [] / "
	for _, test := range [][2]string{
		{"", ""},
		{`import "..\lib\new.poosl" importlib "a\\b.poosl"`, `import ..\lib\new.poosl false / import a\b.poosl true`},

		// A body ends where the next header starts.
		{dataHead + "a : T x b : T y c(p : U) : T z", d + "a[]T[] x / b[]T[] y / c[p:U]T[] z"},
		{dataHead + "a : T x - : T y -(o : U) : T z - w ! : T v", d + "a[]T[] x / -[]T[] y / -[o:U]T[] (- z w) / ![]T[] v"},
		{dataHead + "a : T x =(o : U) : T y |(o : U) : T | v : V | v | v", d + "a[]T[] x / =[o:U]T[] y / |[o:U]T[v:V] (| v v)"},
		{dataHead + "native a : T native |(o : U) : T b() : T || x c", d + "a[]T[] _ / |[o:U]T[] _ / b[]T[] (c x)"},
		{dataHead + "a : T x @Test @Error(\"e\") b : T y", d + "a[]T[] x / b[]T[] y"},
		{processHead + "a()() x y b()() (z) c(i : T)(o : U) | l, m : V | skip", p + "a[][][] {(y x)} / b[][][] {z} / c[i:T][o:U][l:V m:V] SKIP"},
		{processHead + "a()() x; b()() b()() c()() c()() skip", p + "a[][][] (STMTS {x} (CALL b[])) / b[][][] (CALL c[]) / c[][][] SKIP"},
		{processHead + "a()() p?m b()() if x then y fi c()() delay d e()() {1}", p + "a[][][] (p?m[] _ _) / b[][][] (IF x {y} _) / c[][][] (DELAY d) / e[][][] {1}"},
		{processHead + "\n\ta()() skip\n\t\tb()()\nskip;\nb()()", p + "a[][][] SKIP / b[][][] (STMTS SKIP (CALL b[]))"},

		// Commas between declarations are optional.
		{"data class D extends E variables a, b : T c : U, d : V, methods", "data D<E [a:T b:T c:U d:V]"},
		{"process class P(n : T) extends Q ports a b, c, messages a!m b?n(T, U), variables init methods", "process P<Q [n:T] [a b c] [] / a!m / b?n(T, U)"},

		// Section keywords are names too.
		{"data class class extends extends variables methods : variables, variables, init : class methods methods : methods methods",
			"data class<extends [methods:variables variables:class init:class] / methods[]methods[] methods"},
		{"process class ports ports ports messages variables messages messages!variables variables?init variables init : T init init()() methods init()() skip methods()() skip",
			"process ports< [] [ports messages variables] [init:T] / messages!variables / variables?init / (CALL init[]) / init[][][] SKIP / methods[][][] SKIP"},
		{"process class P ports messages variables init methods()() methods methods()() skip", p + "(CALL methods[]) / methods[][][] SKIP"},
		{"cluster class C ports instances, channels instances channels : instances instances : C channels {channels.ports, instances}",
			"cluster C [] [instances channels] / channels:instances / instances:C / channel channels.ports .instances"},

		{"system instances channels", "cluster system [] []"},
		{"@A system (n : T) ports p instances @B(1, -2) a : P(x := n; 2, y := 3) b : Q() channels @C {a.p, p} {} @D data class D variables methods",
			"data D< [] / cluster system [n:T] [p] / a:P x=(exprs n 2) y=3 / b:Q / channel a.p .p / channel"},
		{processHead + "a()() skip system ports p instances channels", p + "a[][][] SKIP / cluster system [] [p]"},
	} {
		file, problems := parse(test[0])
		if got := sketchFile(file); got != test[1] || len(problems) > 0 {
			t.Errorf("%s\n got %s %v\nwant %s", test[0], got, problems, test[1])
		}
	}
}

func TestTreeKeepsCommentsAndSpans(t *testing.T) {
	file := mustParse(t, "// one\r\n"+processHead+"m()() /* two /* nested */ */ [a < 1] p!m(f g(2)) // three")
	var got []string
	for _, comment := range file.Comments {
		got = append(got, file.Source.Slice(comment))
	}
	syntax.Walk(file.Processes[0].Methods[0].Body, func(n syntax.Node) bool {
		got = append(got, file.Source.Slice(n.Extent()))
		return true
	})
	want := []string{"// one", "/* two /* nested */ */", "// three", "[a < 1] p!m(f g(2))", "a < 1", "a", "1", "p!m(f g(2))", "f g(2)", "f", "2"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProblemShowsLineAndCaret(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		_, problems := parse(dataHead + end + "m : T" + end + "\tx := \"é\" +  then" + end)
		const want = "test.poosl:3:14: expected an expression, found 'then'\n    x := \"é\" +  then\n                ^~~~"
		if len(problems) != 1 || problems[0].Detail() != want {
			t.Errorf("with line end %q: got %v, want\n%s", end, problems, want)
		}
	}
}

package draft_test

import (
	"fmt"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// surroundings has a class at the other end of a channel from the port Out of P, which is inside a cluster.
const surroundings = `
data class Job extends Object variables methods sized(N : Integer) : Object return self
data class Big extends Job variables methods
process class Far ports A messages A?Put(Job), A!Got(Real, String) variables init methods
process class Other ports A messages A!Got(Char, Char), A!Tick(Float) variables init methods
cluster class Shell ports Gate instances P : P channels {P.Out, Gate}
system instances S : Shell F : Far channels {S.Gate, F.A}
`

const template = "process class P()\nports %s\nmessages%s\nvariables%s\ninit Run()()\nmethods\n\tRun()()\n\t\t%s\n\n\tAsk(A : Char)(B : String)\n\t\tB := A asString\n"

// redraw gives the method Run another body, and returns the document.
func redraw(t *testing.T, text, body string) *document.Document {
	t.Helper()
	doc := document.NewFrom("m.poosl", text+surroundings)
	d, err := draft.New(doc)
	if err != nil {
		t.Fatal(err)
	}
	p, err := d.Process("P")
	if err != nil {
		t.Fatal(err)
	}
	p.File.Apply(rewrite.Replace(p.Decl().Methods[0].Body.Extent(), body))
	p.DeclareUsed()
	if err := d.Commit("Draw"); err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestDeclareUsed(t *testing.T) {
	for _, c := range []struct{ body, ports, messages, variables, library string }{
		{body: "N := N + 1; T := currentTime; S := N printString", variables: " N : Integer, T : Real, S : String"},
		{body: "[Ready & (Tries < 3)] delay Wait", variables: " Ready : Boolean, Tries : Integer, Wait : Real"},
		{body: "delay Wait; Wait := 2", variables: " Wait : Integer"},
		{body: "A := B; B := C; C := 'c'; D := nil", variables: " A : Char, B : Char, C : Char, D : Object"},
		{body: "A := 1; A := 1.5; J := new(Big); J := new(Job)", variables: " A : Object, J : Job"},
		{body: "J := new(Big) sized(N); E := Q isEmpty", variables: " J : Big, N : Integer, E : Boolean, Q : Object"},
		{body: "Ask(Letter)(Word)", variables: " Word : String, Letter : Char"},
		{body: "G := new(Exponential) withParameter(R); delay G sample", variables: " G : Exponential, R : Object", library: "distributions"},
		{body: "delay new(Exponential) withParameter(1.0) sample", library: "distributions"},
		{body: "Out!Put(new(Big)); Out?Got(X, Y)", messages: " Out!Put(Job), Out?Got(Real, String)", variables: " X : Real, Y : String"},
		{body: "Out!Put(J)", messages: " Out!Put(Job)", variables: " J : Job"},
		{body: "Clock?Tick(F); Clock!Done", ports: ", Clock", messages: " Clock?Tick(Float), Clock!Done", variables: " F : Float"},
		{body: "In?Seq(N | N = 0); In!Ack(N)", ports: ", In", messages: " In?Seq(Integer), In!Ack(Integer)", variables: " N : Integer"},
	} {
		doc := redraw(t, fmt.Sprintf(template, "Out", "", "", "skip"), c.body)
		want := fmt.Sprintf(template, "Out"+c.ports, c.messages, c.variables, c.body) + surroundings
		if c.library != "" {
			want = "importlib \"" + c.library + ".poosl\"\n\n" + want
		}
		if got := doc.Text(doc.Path()); got != want {
			t.Errorf("got\n%s\nwant\n%s", strings.TrimSuffix(got, surroundings), strings.TrimSuffix(want, surroundings))
		}
		for _, problem := range doc.Model().Problems() {
			if problem.Severity == syntax.Error || strings.Contains(problem.Message, ", but gets") {
				t.Errorf("%s: %v", c.body, problem)
			}
		}
	}
}

func TestDeclarationsFollowTheCode(t *testing.T) {
	type class [4]string // ports, messages, variables and body
	for _, c := range [][2]class{
		{{"Out, Lg", " Lg!Line(Integer)", " Cont, Kept : Integer", "Lg!Line(Cont := 1)"}, {"Out, Log", " Log!Line(Integer)", " Kept : Integer, Count : Integer", "Log!Line(Count := 1)"}},
		{{"Out", " Out!Size(Integer)", " N : Integer", "N := 1; Out!Size(2)"}, {"Out", " Out!Size(Real)", " N : String", `N := "a"; Out!Size(2.5)`}},
		// A declared class is not overruled by a first value, a channel keeps its port, and a comment its variable.
		{{"Out", " Out!Go", " Sum : Real", "Out!Go"}, {"Out", "", " Sum : Real", "Sum := 0"}},
		{{"Out", "", "\n\tN : Integer // so far", "N := 1"}, {"Out", "", "\n\tN : Integer // so far", "skip"}},
	} {
		text := func(c class) string { return fmt.Sprintf(template, c[0], c[1], c[2], c[3]) }
		doc := redraw(t, text(c[0]), c[1][3])
		if got := strings.TrimSuffix(doc.Text(doc.Path()), surroundings); got != text(c[1]) {
			t.Errorf("got\n%s\nwant\n%s", got, text(c[1]))
		}
	}
}

func TestWhatIsInheritedIsNotDeclaredAgain(t *testing.T) {
	const text = "process class B(N : Integer) ports Out messages Out!Go variables V : Real init methods\n" +
		"process class P extends B ports messages variables init Run()() methods Run()() "
	const body = "Out!Go; V := N asReal"
	if doc := redraw(t, text+"skip", body); doc.Text(doc.Path()) != text+body+surroundings {
		t.Errorf("got\n%s", doc.Text(doc.Path()))
	}
}

func TestAVariableOfASubclassMovesUp(t *testing.T) {
	const text = "process class P ports Out messages variables%s init Run()() methods Run()() %s\n" +
		"process class Q extends P ports messages variables%s init methods\n"
	doc := redraw(t, fmt.Sprintf(text, "", "skip", " V : Job"), "V := nil")
	if doc.Text(doc.Path()) != fmt.Sprintf(text, " V : Job", "V := nil", "")+surroundings {
		t.Errorf("got\n%s", doc.Text(doc.Path()))
	}
}

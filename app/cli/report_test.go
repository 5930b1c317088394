package cli_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A parsedPage is what a reader of the HTML finds.
type parsedPage struct {
	text, pictured, command string // pictured is the text inside SVG
	pictures                []string
}

// parsePage fails on any element or attribute that the page is not meant to have, such as one that a user's text has made.
func parsePage(t *testing.T, path string) (p parsedPage) {
	t.Helper()
	elements := strings.Fields(`html head meta title style body header main nav section h1 h2 h3 p dl dt dd div a ul li pre code samp small
		table thead tbody tr th td figure figcaption svg g path text rect line polyline polygon`)
	decoder := xml.NewDecoder(strings.NewReader(readFile(t, path)))
	decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
	ids, inSVG, id := make(map[string]bool), false, ""
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return p
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains(elements, token.Name.Local) {
				t.Errorf("the page has a <%s>", token.Name.Local)
			}
			inSVG, id = inSVG || token.Name.Local == "svg", ""
			for _, a := range token.Attr {
				switch name := a.Name.Local; {
				case strings.HasPrefix(name, "on"), name == "src", name == "href" && a.Value[0] != '#', name == "id" && ids[a.Value]:
					t.Errorf("the page has %s=%q", name, a.Value)
				case name == "id":
					id, ids[a.Value] = a.Value, true
				case name == "aria-label" && inSVG:
					p.pictures = append(p.pictures, a.Value)
				}
			}
		case xml.EndElement:
			inSVG, id = inSVG && token.Name.Local != "svg", ""
		case xml.CharData:
			if id == "command" {
				p.command += string(token)
			} else if inSVG {
				p.pictured += string(token)
			} else {
				p.text += string(token) + "|"
			}
		}
	}
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing", want)
		}
	}
}

// repeat has a real shell split the page's command, and runs it.
func (p parsedPage) repeat(t *testing.T, more ...string) outcome {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no POSIX shell")
	}
	words, err := exec.Command("sh", "-c", `sojourn() { printf '%s\0' "$@"; }; `+p.command).Output()
	if err != nil {
		t.Fatalf("%s: %v", p.command, err)
	}
	return sojourn(append(strings.Split(strings.TrimSuffix(string(words), "\x00"), "\x00"), more...)...)
}

const (
	markup      = `<i>&amp;</text><b onx='1'>`
	markupModel = "-it's <u>&.poosl"
)

// dice has markup in the name of its monitor, on its console and in its diagram. It fails if Sides is 0.
func dice(t *testing.T) {
	inScratch(t, markupModel, `importlib "performance.poosl"
process class Die(Sides : Integer, Label : String) ports messages variables R : RandomGenerator, M : LongRunSampleAverage, N : Integer
init Roll()() methods Roll()()
	{R := new(RandomGenerator) randomiseSeed; M := new(LongRunSampleAverage) withParameters(0.9, 0.95); M identifyWith("`+markup+`");
	N := ${EXTRA} + 60 / Sides; new(Console) writeLine(Label + " got " + N printString)};
	while true do delay 1; M rewardBM(1.0 + R random * Sides asReal) od
system instances Die : Die(Sides := 6, Label := "<s>") channels`,
		strings.TrimSuffix(markupModel, "poosl")+"sojourn.toml",
		"[[diagram.system.notes]]\nx = 0\ny = 200\ntext = \"</svg><script>\"\n[[study]]\nname = \"<em>\"\nvary = [\"Die.Sides=2,4\"]\n")
	t.Setenv("EXTRA", "7")
}

func TestPageKeepsTextAndItsCommandRepeatsIt(t *testing.T) {
	for name, c := range map[string]struct{ flags, text, pictures []string }{
		"run": {
			[]string{"--seed", "5", "--set", "Die.Label=a 'b' $(echo c) <q>", "--require", markup + " < 9"},
			[]string{"a 'b' $(echo c) <q> got 17", "The requirement " + markup + " < 9 is met."}, []string{"The convergence of " + markup, "The system"},
		},
		"replications": {[]string{"--replications", "3", "--until", "50", "--capture", `N=got (\d+)`}, []string{"3 replications", "|17|"}, nil},
		"sweep": {
			[]string{"--vary", "Die.Sides=0,2,4", "--vary", "Die.Label=<q>,`echo`", "--minimise", markup, "--maximise", "Die.Sides"},
			[]string{"|<q>|", "|failed|", "It failed"}, []string{"The Pareto front", markup + " against Die.Sides", markup + " by Die.Sides and Die.Label"},
		},
		"study": {[]string{"--study", "<em>"}, []string{"The study <em>"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			dice(t)
			first := sojourn(append([]string{"report", "./" + markupModel, "--json", "first.json"}, c.flags...)...)
			path := strings.TrimSuffix(markupModel, "poosl") + "html"
			if _, err := os.Stat(path); err != nil {
				t.Fatalf("%v\n%s", err, first.stderr)
			}
			page := parsePage(t, path)
			contains(t, page.text, append(c.text, markupModel, markup)...)
			contains(t, page.pictured, "</svg><script>")
			contains(t, strings.Join(page.pictures, "|"), c.pictures...)

			sojourn(append([]string{"report", "./" + markupModel, "-o", "again.html", "--jobs", "1"}, c.flags...)...).expect(t, first.status)
			if readFile(t, path) != readFile(t, "again.html") {
				t.Error("a second page has other bytes")
			}

			t.Setenv("EXTRA", "8") // the command holds the value that counted
			more := []string{"--json", "second.json"}
			if strings.HasPrefix(page.command, "sojourn sweep") {
				more = append(more, "--fresh")
			}
			page.repeat(t, more...).expect(t, first.status)
			type results struct {
				runReport
				Points []runReport
			}
			a, b := decode[results](t, readFile(t, "first.json")), decode[results](t, readFile(t, "second.json"))
			if len(a.Results)+len(a.Points) == 0 || !reflect.DeepEqual(a, b) {
				t.Errorf("%s gives\n%+v, not\n%+v", page.command, b, a)
			}
		})
	}
}

func TestPageIsWrittenOnlyForAModelThatRuns(t *testing.T) {
	dice(t)
	for name, text := range map[string]string{"page.html": "earlier", "wrong.poosl": "system instances a : A() channels"} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	model := "./" + markupModel
	for _, c := range []struct {
		status int
		says   string
		args   []string
	}{
		{1, "wrong.poosl:1:", []string{"wrong.poosl"}},
		{1, "absent.poosl", []string{"absent.poosl"}},
		{1, "zero", []string{model, "--set", "Die.Sides=0"}},
		{1, "zero", []string{model, "--set", "Die.Sides=0", "--replications", "2"}},
		{1, "zero", []string{model, "--vary", "Die.Sides=0"}},
		{2, "--minimise", []string{model, "--minimise", "Die.Sides"}},
		{2, "same file", []string{model, "--json", "page.html"}},
		{2, ".html", []string{model, "-o", model}},
		{1, "nowhere", []string{model, "-o", "nowhere/page.html"}},
	} {
		sojourn(append([]string{"report", "-o", "page.html"}, c.args...)...).expect(t, c.status, c.says)
		if readFile(t, "page.html") != "earlier" {
			t.Fatalf("%v has replaced the page", c.args)
		}
	}
	sojourn("report", model, "-o", "page.html", "--require", markup+" < 1").expect(t, 1)
	contains(t, parsePage(t, "page.html").text, "< 1 is violated.")
}

func TestPageOfALargeModelSaysWhatItLeavesOut(t *testing.T) {
	model := `process class P(A : Integer) ports messages variables init run()() methods run()()
		new(Console) writeLine("line " + A printString) system instances `
	for i := range 400 {
		model += fmt.Sprintf("p%d : P(A := %[1]d) ", i)
	}
	inScratch(t, "large.poosl", model+"channels")
	sojourn("report", "large.poosl").expect(t, 0)
	contains(t, parsePage(t, "large.html").text, "the first 300 of 400 parameters", "no room for 1 of the diagrams", "The console shows the last")
}

package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	pastedModel = "process class P(K : Integer, S : String) ports messages variables N : Integer init Go()() methods\n" +
		"Go()() BODY\nsystem instances I : P(K := 1, S := \"\") channels\n"
	pastedChain = "kind = \"markov\"\nstates = [{ name = \"A B\" }]\ntransitions = [{ from = \"A B\", to = \"A B\", rate = 1 }]\n"
)

func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		} else if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPastedCharactersInPOOSL(t *testing.T) {
	for body, want := range map[string]string{
		"S := “it’s”":          "a curly quote (“)",
		"S := \"a”":            "a curly quote (”)",
		"N\u00a0:= 1":          "a no-break space (U+00A0)",
		"N :=\u20091":          "a typographic space",
		"N := K − 1":           "a Unicode minus sign (−)",
		"N := K ‑ 1":           "a typographic dash",
		"sk\u200bip":           "a zero-width character (U+200B)",
		"N := 1； skip":         "a full-width character (；): replace it with a plain ;",
		"N ：= 1":               "a full-width character",
		"[K ≤ 1] skip":         "replace it with a plain <=",
		"N := 1; \ufeffN := 2": "a byte order mark",
	} {
		inFolderWith(t, map[string]string{"m.poosl": strings.Replace(pastedModel, "BODY", body, 1)})
		sojourn("check", "m.poosl").expect(t, 1, "m.poosl:2:", want, ": 1 error")
	}
}

func TestPastedCharactersInTOML(t *testing.T) {
	for _, c := range []struct{ plain, pasted, want string }{
		{`"markov"`, `“markov”`, "a curly quote (“)"},
		{`"markov"`, `"markov”`, "a curly quote (”)"},
		{`from = "A B"`, `from = "A B”`, "a curly quote (”)"},
		{`from = "A B"`, "from = \"A\u00a0B\"", "a no-break space"},
		{`name = "A B"`, "name = \"A\u200b B\"", "a zero-width character"},
		{"kind =", "kind\u00a0=", "a no-break space"},
		{"kind =", "kind ＝", "a full-width character"},
		{"rate = 1", "rate = 1e−3", "a Unicode minus sign"},
		{"rate = 1", "rate = 1\u202f000", "a no-break space"},
		{"rate = 1", `rate = "2 – 1"`, "a typographic dash"},
		{"rate = 1", `rate = "2 × 1"`, "replace it with a plain *"},
		{"rate = 1", "rate = \"1\u00a0000\"", "a no-break space"},
		{"1 }]", "1 }，]", "a full-width character"},
	} {
		inFolderWith(t, map[string]string{"m.toml": strings.Replace(pastedChain, c.plain, c.pasted, 1)})
		sojourn("check", "m.toml").expect(t, 1, "m.toml:", c.want)
	}
}

func TestPastedCharactersInXML(t *testing.T) {
	shop, err := os.ReadFile("../../engine/internal/interchange/testdata/shop.xml")
	if err != nil {
		t.Fatal(err)
	}
	for pasted, want := range map[string]string{
		` Quantity=“1” x="`:      "a curly quote",
		"\u00a0Quantity=\"":      "a no-break space",
		" Quantity=\"1\u00a000":  "a no-break space",
		` Quantity="−`:           "a Unicode minus sign",
		" Quan\u200btity=\"":     "a zero-width character",
		` Quantity="1” Speed="1`: "a curly quote",
	} {
		inFolderWith(t, map[string]string{"m.xml": strings.Replace(string(shop), ` Quantity="`, pasted, 1)})
		sojourn("check", "m.xml").expect(t, 1, "m.xml:", want)
	}
}

func TestPastedCharactersInFlags(t *testing.T) {
	inFolderWith(t, map[string]string{"m.poosl": strings.Replace(pastedModel, "BODY", "N := K", 1), "m.toml": "parameters.r = 1\n" + pastedChain})
	for command, want := range map[string]string{
		"run m.poosl --set I.K=−1":                  "a Unicode minus sign",
		"run m.poosl --set I.K=1\u00a0000":          "a no-break space",
		"run m.poosl --set I.S=“a”":                 "a curly quote",
		"run m.poosl --set I.K\u200b=1":             "a zero-width character",
		"run m.poosl --set I.K＝1":                   "a full-width character",
		"run m.toml --set r=2–1":                    "a typographic dash",
		"run m.poosl --probe X=time–average(I.N)":   "a typographic dash",
		"run m.poosl --probe ‘X=time-average(I.N)’": "a curly quote",
		"run m.poosl --require X≤1":                 "a typographic sign",
		"run m.poosl --require “X<1”":               "a curly quote",
		"sweep m.poosl --vary I.K=1，2":              "a full-width character",
		"sweep m.poosl --vary I.K=−1:2":             "a Unicode minus sign",
		"run m.poosl –set I.K=1":                    "a typographic dash",
		"run m.poosl --set\u00a0I.K=1":              "a no-break space",
		"run m.poosl --until 1\u202f000":            "a no-break space",
	} {
		if o := sojourn(strings.Split(command, " ")...); o.status == 0 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: status %d, and %q is missing from:\n%s", command, o.status, want, o.stderr)
		}
	}
}

func TestPastedCharactersBesideTheModel(t *testing.T) {
	inFolderWith(t, map[string]string{"m.poosl": strings.Replace(pastedModel, "BODY", "N := K", 1), "m.sojourn.toml": "[[probe]]\nname = “X”\n"})
	sojourn("run", "m.poosl").expect(t, 0, "m.sojourn.toml:2:8", "a curly quote")
}

func TestAStrayByteSpoilsNoOtherLetter(t *testing.T) {
	inFolderWith(t, map[string]string{"m.poosl": strings.Replace(pastedModel, "BODY", "new(Console) writeLine(\"No\xeb déjà\")", 1)})
	sojourn("run", "m.poosl").expect(t, 0, "Noë déjà")
}

func TestCommentsAfterValuesOfPorts(t *testing.T) {
	inFolderWith(t, map[string]string{
		"m.poosl": "process class P() ports O messages O!write(String) variables init Go()() methods Go()() O!write(\"hi\")\n" +
			"system ports Out instances I : P() channels { Out, I.O }",
		"m.ini": "[Out]\ntype = FileOut ; the log\nfilename = run #1.txt  # where it goes\n",
	})
	sojourn("run", "m.poosl").expect(t, 0)
	if text, err := os.ReadFile("run #1.txt"); string(text) != "hi" {
		t.Errorf("the file has %q: %v", text, err)
	}
}

func TestRowsWithAnExponent(t *testing.T) {
	inFolderWith(t, map[string]string{"m.poosl": strings.Replace(pastedModel, "BODY", "new(Console) writeLine(K printString)", 1), "rows.csv": "I.K\n2.000E+03\n"})
	sojourn("sweep", "m.poosl", "--rows", "rows.csv", "--probe", "X=maximum(I.K)").expect(t, 0, "2000")
}

func TestAccentsInPathsMatchEitherWay(t *testing.T) {
	const composed, decomposed = "caf\u00e9 x", "cafe\u0301 x"
	for stored, written := range map[string]string{composed: decomposed, decomposed: composed} {
		body := `new(Console) writeLine(new(L) name + new(FileIn) source("` + written + `/data.txt") open readLine)`
		inFolderWith(t, map[string]string{
			"m.poosl":                        `import "` + written + `\` + written + ".poosl\"\n" + strings.Replace(pastedModel, "BODY", body, 1),
			stored + "/" + stored + ".poosl": `data class L extends Object variables methods name : String return "lib+"`,
			stored + "/data.txt":             "data\n",
		})
		sojourn("run", "m.poosl").expect(t, 0, "lib+data")
	}
}

package syntax_test

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine/syntax"
)

const methodsHead = "process class P()\nports\nmessages\nvariables\ninit\nmethods\n"

func TestFormat(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"nothing", " \n\n", ""},
		{"sections and members start lines",
			`importlib"a" import "b" @Doc( "x" )data class A extends B variables a,b:T c:U methods native -:A +( o:A ):A return self ! :A ! a system instances x:X( p:=1 ) y:Y channels{x.p,y . p}{}`,
			"importlib \"a\"\nimport \"b\"\n\n@Doc(\"x\") data class A extends B\nvariables a, b : T c : U\nmethods\n\tnative - : A\n\t+(o : A) : A return self\n\t! : A !a\n\nsystem\ninstances\n\tx : X(p := 1)\n\ty : Y\nchannels\n\t{ x.p, y.p }\n\t{ }\n"},
		{"keywords as names",
			"process class methods ports init messages init!ports variables variables:ports init init()() methods init()() skip",
			"process class methods\nports init\nmessages init!ports\nvariables variables : ports\ninit init()()\nmethods\n\tinit()() skip\n"},
		{"multiples",
			"system instances S [ r:R,c:C ]:S(Id:=r*-c) channels [i:N -1]{S [i,1].Out,S[ i+1 , 1 ] .In}",
			"system\ninstances\n\tS[r : R, c : C] : S(Id := r * -c)\nchannels\n\t[i : N - 1] { S[i, 1].Out, S[i + 1, 1].In }\n"},
		{"spacing",
			methodsHead + "m (a:T) ( ) |x:T| ( [ ! a ]p ! m( - 1,5 -1 ){ x:=new (T) f (1) } ;p ? m(x|x>${N}) ; m (self ^ g) ( x ))",
			methodsHead + "\tm(a : T)() | x : T | ([!a] p!m(-1, 5 - 1) {x := new(T) f(1)}; p?m(x | x > ${N}); m(self^g)(x))\n"},
		{"nesting",
			methodsHead + "m()()\n|a:T,\nb:U|\nabort\nswitch a do\ncase 1 then\nskip\ncase 2 then skip\ndefault\n[a]\nskip\nod\nwith (\nskip\n);\nif a &\nb\nthen\nx := f g(1,\n2) +\n3\nelse if b then\nskip\nfi fi\nn()()\nskip",
			methodsHead + "\tm()()\n\t\t| a : T,\n\t\t\tb : U |\n\t\tabort\n\t\t\tswitch a do\n\t\t\t\tcase 1 then\n\t\t\t\t\tskip\n\t\t\t\tcase 2 then skip\n\t\t\t\tdefault\n\t\t\t\t\t[a]\n\t\t\t\t\t\tskip\n\t\t\tod\n\t\twith (\n\t\t\tskip\n\t\t);\n" +
				"\t\tif a &\n\t\t\t\tb\n\t\tthen\n\t\t\tx := f g(1,\n\t\t\t\t2) +\n\t\t\t\t3\n\t\telse if b then\n\t\t\tskip\n\t\tfi fi\n\n\tn()()\n\t\tskip\n"},
		{"long test", methodsHead + "m()()\nwhile (a +\nb) < c do\nskip\nod", methodsHead + "\tm()()\n\t\twhile (a +\n\t\t\t\tb) < c do\n\t\t\tskip\n\t\tod\n"},
		{"comments",
			methodsHead + "  /* of m\n   * more */\n  m()()\n    sel // first  \n\n\n      skip;// a\n      delay(/*b*/1)  // c\n      // ends the branch\n    // of the next\n    or skip\n// last\n    les\n    // ends m\n  // of n\n  n()() skip\n// of the system\nsystem instances channels\n  // none yet",
			methodsHead + "\t/* of m\n\t * more */\n\tm()()\n\t\tsel // first\n\n\t\t\tskip;           // a\n\t\t\tdelay (/*b*/ 1) // c\n\t\t\t// ends the branch\n\t\t// of the next\n\t\tor skip\n\t\t\t// last\n\t\tles\n\t\t// ends m\n\n\t// of n\n\tn()() skip\n\n// of the system\nsystem\ninstances\nchannels\n\t// none yet\n"},
		{"line ends", "/* a\r\n b */\r\nsystem instances\nchannels", "/* a\r\n b */\r\nsystem\r\ninstances\r\nchannels\r\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := formatFaithfully(t, c.text); got != c.want {
				t.Errorf("got\n%s\nwant\n%s", got, c.want)
			}
		})
	}
}

func TestFormatRefusesSyntaxErrors(t *testing.T) {
	_, err := syntax.Format(syntax.NewSource("m.poosl", "system\ninstances a : 1"))
	if !errors.As(err, new(syntax.Problem)) || !strings.HasPrefix(err.Error(), "m.poosl:2:15: ") {
		t.Errorf("got %v", err)
	}
}

// content returns the tokens and comments of a text in order, without the white space around the lines of a comment.
func content(text string) (parts []string) {
	file, _ := parse(text)
	spans := append(syntax.Tokens(file.Source), file.Comments...)
	slices.SortFunc(spans, func(a, b syntax.Span) int { return int(a.Start - b.Start) })
	for _, span := range spans {
		lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(file.Source.Slice(span)), "\n")
		for i := range lines {
			lines[i] = strings.Trim(lines[i], " \t")
		}
		parts = append(parts, strings.Join(lines, "\n"))
	}
	return parts
}

// formatFaithfully formats a text, and checks that this keeps its content and that a second time changes nothing.
func formatFaithfully(t rapid.TB, text string) string {
	t.Helper()
	once, err := syntax.Format(syntax.NewSource("m.poosl", text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	if !slices.Equal(content(text), content(once)) {
		t.Fatalf("the tokens or comments changed from\n%s\nto\n%s", text, once)
	}
	twice, err := syntax.Format(syntax.NewSource("m.poosl", once))
	if twice != once {
		same := 0
		for same < min(len(once), len(twice)) && once[same] == twice[same] {
			same++
		}
		from := max(0, same-200)
		t.Fatalf("formatting again changed\n%.400s\nto\n%.400s\n(error: %v)", once[from:], twice[from:], err)
	}
	return once
}

// projectModels returns, by path, the texts of the project's files that parse.
func projectModels(t *testing.T) map[string]string {
	texts := make(map[string]string)
	for _, folder := range []string{"app", "editor", "engine", "library"} {
		err := filepath.WalkDir(filepath.Join("..", "..", folder), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".poosl" {
				return err
			}
			data, err := os.ReadFile(path)
			if _, problems := parse(string(data)); len(problems) == 0 {
				texts[path] = string(data)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(texts) < 20 {
		t.Fatalf("found only %d models", len(texts))
	}
	return texts
}

func TestFormatProjectModels(t *testing.T) {
	for path, text := range projectModels(t) {
		got := formatFaithfully(t, text)
		if filepath.Base(filepath.Dir(path)) != "examples" {
			continue
		}
		if got != text {
			t.Errorf("%s is not formatted; it would be\n%s", path, got)
		}
		if got := formatFaithfully(t, strings.NewReplacer("\t", "", " := ", ":=", " : ", ":").Replace(text)); got != text {
			t.Errorf("%s without its indentation became\n%s", path, got)
		}
	}
}

func TestFormatScatteredText(t *testing.T) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, text := range projectModels(t) {
		if len(text) < 6000 {
			texts = append(texts, text)
		}
	}
	slices.Sort(texts)
	gap := rapid.SliceOfN(rapid.SampledFrom([]string{
		" ", "\t", "\n", "\n\n\n", "\r\n", "\n  ", "\n\t\t\t", " // a \n", " /* b */", " /* c\n\t /* d */\n\n e */", "\n\t/* f\n\t * g */", "\n\t\t// h\n",
	}), 1, 4)
	rapid.Check(t, func(t *rapid.T) {
		source := syntax.NewSource("", texts[rapid.IntRange(0, len(texts)-1).Draw(t, "model")])
		var text strings.Builder
		for _, token := range syntax.Tokens(source) {
			text.WriteString(strings.Join(gap.Draw(t, "gap"), "") + source.Slice(token))
		}
		formatFaithfully(t, text.String()+strings.Join(gap.Draw(t, "end"), ""))
	})
}

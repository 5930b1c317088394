//go:build unix

package fuzz

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// examineDrawn takes a model in TOML or XML through its translation, its methods and its other forms.
func (t *trial) examineDrawn() {
	m := t.load(t.path, t.text)
	if t.isAccepted = !m.HasErrors(); !t.isAccepted {
		return
	}
	if report, ok := t.run(m); ok && report.Error != nil && !overflow.MatchString(report.Error.Message) {
		t.failf("the translation of a %s model fails: %.30s\n%s", m.Kind(), report.Error.Message, report.Error.Detail())
	}
	var exact *engine.Solution
	for _, method := range m.Methods() {
		if s := t.solve(m, method.Name); s != nil && s.Exact && s.Truncation < 1e-9 {
			t.checkAgree(m.Kind(), exact, s)
			exact = s
		}
	}
	if text, err := m.POOSL(); err == nil && exact != nil && exact.Classes == nil && len(t.text)%4 == 0 { // this takes long
		if s := t.solve(t.load(filepath.Join(t.folder, "m.poosl"), text), ""); s != nil {
			s.Method = "its POOSL"
			t.checkAgree(m.Kind(), exact, s)
		}
	}
	if text := m.Converted(); text != "" && t.load(filepath.Join(t.folder, "converted.toml"), text).HasErrors() {
		t.failf("the converted text has errors\n%s", text)
	}
	if !m.FitsPMIF() {
		return
	}
	if text, _, err := m.PMIF(nil); err != nil {
		t.hearError(err)
	} else if back := t.load(filepath.Join(t.folder, "back.xml"), text); back.HasErrors() {
		t.failf("the exported PMIF has errors: %.20s\n%v\n%s", back.Problems()[0].Message, back.Problems()[0], text)
	}
}

// overflow matches the faults that times near the end of the floating-point numbers must give in a run.
var overflow = regexp.MustCompile(`not finite|finite (?:time|result)`)

// checkAgree holds two exact methods against each other. A value with a note may be an approximation.
func (t *trial) checkAgree(kind string, a, b *engine.Solution) {
	if a == nil || a.Method == b.Method {
		return
	}
	for _, v := range a.Values {
		w, ok := b.Value(v.Name)
		slack := 1e-5*math.Abs(v.Value) + 1e-9
		if station, isWait := strings.CutSuffix(v.Name, ".wait"); isWait { // it may be what is left of a far longer response
			response, _ := a.Value(station + ".response")
			slack += 1e-14 * response.Value
		}
		if ok && v.Note+w.Note == "" && numeric.IsFinite(v.Value) && numeric.IsFinite(w.Value) && math.Abs(v.Value-w.Value) > slack {
			t.failf("%s %s and %s disagree on «%s»: %v and %v", kind, a.Method, b.Method, v.Name, v.Value, w.Value)
			return
		}
	}
}

var annotations = regexp.MustCompile(`(?m)^#.*\n|^\[(?:diagram|\[study)(?s:.*)`)

var tomlCorpus = sync.OnceValue(func() (texts []string) {
	for _, text := range readAll(cases+"*/*.toml", examples+"*.toml", "testdata/seeds/*.toml") {
		if text = annotations.ReplaceAllString(text, ""); strings.Contains(text, "kind = ") && len(text) < 2000 {
			texts = append(texts, text)
		}
	}
	return texts
})

var (
	oddNumbers = []string{
		"0", "0", "1", "1", "2", "3", "0.5", "-1", "-0.0", "1e308", "1e-308", "5e-324", "1e200", "1e-200", "1e100", "1e-100", "1e30", "1e-30", "1e16", "1e-17", "1e9", "1e-9",
		"0.9999999999999999", "1.0000000001", "1000", "2147483647", "9223372036854775807", "nan", "inf",
	}
	oddNames = []string{
		"if", "nil", "self", "delay", "system", "currentTime", "Object", "Queue", "Exponential", "Source", "Sink", "Station", "Router", "Census", "Always", "Job", "Start", "In", "Out", "init",
		"N", "inf", "e", "A", "a", "1", "01", "-", "_", ".", "A.B", "a b", "é", "名", `q\"`, `b\\`, "*/", "%s", "${X}", "<&>", "throughput", "output", "cpu", "critical", "jobs", "",
	}
	oddValues = []string{"[]", "{}", "[[]]", "[{}]", "true", "false", `""`, "[1, 2]", `["A"]`, "{ A = 1 }", "1979-05-27", `"1/0"`, `"x"`}
	// moreKeys holds entries that a table may lack. A # stands for a number, a ~ for a time and a @ for a name in the file.
	moreKeys = []string{
		"servers = #", "speeds = [#, #]", "capacity = #", "visits = #", `policy = "ps"`, `policy = "lcfs"`, `policy = "delay"`, "service = ~", "wait = ~", "population = #", "reference = @", "class = @",
		"becomes = @", "signal = true", "probability = #", "rate = #", "label = @", "copies = #", "initial = @", "parent = @", "when = @", "while = @", "input = @", "output = @", "synchronous = #",
		"arrivalRate = #", `cpu = "shared"`, "quantiles = [#]", "duration = @", `time = "continuous"`, "format = #",
	}
	quotedName = regexp.MustCompile(`"[A-Za-z0-9]+"`)
)

func oddTime(d dice) string {
	form := pick(d, `"exp(#)"`, `"constant(#)"`, `"uniform(0, #)"`, `"uniform(#, #)"`, `"erlang(2, #)"`, `"erlang(#, 1)"`, `"hyperexp(0.5, #, #)"`, `"hyperexp(#, 1, 2)"`, "#")
	return fillIn(d, form, "")
}

func fillIn(d dice, form, text string) string {
	var filled strings.Builder
	for _, r := range form {
		switch r {
		case '#':
			filled.WriteString(pick(d, oddNumbers...))
		case '~':
			filled.WriteString(oddTime(d))
		case '@':
			filled.WriteString(pick(d, append(quotedName.FindAllString(text, -1), `"A"`)...))
		default:
			filled.WriteRune(r)
		}
	}
	return filled.String()
}

// A spot is a value of a TOML file.
type spot struct {
	key   string
	node  *kind.Node
	whole syntax.Span // with its key, if it has one of its own
}

func spotsOf(s spot) []spot {
	spots := []spot{s}
	for _, item := range s.node.Items {
		spots = append(spots, spotsOf(spot{s.key, item, item.Span})...)
	}
	if s.node.Table != nil {
		for _, entry := range s.node.Table.Entries {
			spots = append(spots, spotsOf(spot{entry.Key, entry.Value, entry.Span})...)
		}
	}
	return spots
}

func mutateTOML(d dice, text string) string {
	for range pick(d, 1, 1, 2, 2, 3) {
		root, _ := kind.Parse(syntax.NewSource("", text))
		spots := spotsOf(spot{node: &kind.Node{Table: root}})[1:]
		// Most changes are refused, so a few are tried for one that is not.
		changed := text
		for try := 0; try < 4 && len(spots) > 0; try++ {
			changed = mutateSpot(d, text, pick(d, spots...), spots)
			if !kind.Load(syntax.NewSource("", changed), engine.Kinds(), nil).HasErrors() {
				break
			}
		}
		text = changed
	}
	return text
}

func mutateSpot(d dice, text string, s spot, spots []spot) string {
	old := text[s.node.Start:s.node.End]
	switch n := d.IntN(12); {
	case n == 0:
		return splice(text, s.node.Span, pick(d, oddValues...))
	case n == 1:
		return text[:s.whole.Start] + strings.TrimPrefix(text[s.whole.End:], ",")
	case n == 2:
		return text[:s.whole.End] + ", " + text[s.whole.Start:]
	case n == 3:
		return fillIn(d, pick(d, moreKeys...), text) + "\n" + text
	case s.node.Type == kind.Tabular:
		return splice(text, s.node.Span, strings.Replace(old, "{", "{ "+fillIn(d, pick(d, moreKeys...), text)+",", 1))
	case n < 7 && quotedName.MatchString(old) && s.node.Type == kind.String:
		name := pick(d, `"`+pick(d, oddNames...)+`"`, `"`+pick(d, oddNames...)+`"`, fillIn(d, "@", text))
		return strings.NewReplacer(old, name, " "+s.node.Text+" =", " "+name+" =").Replace(text)
	case quotedName.MatchString(old):
		other := pick(d, slices.DeleteFunc(slices.Clone(spots), func(other spot) bool { return other.key != s.key })...)
		return splice(text, s.node.Span, text[other.node.Start:other.node.End])
	case n < 7 && (s.key == "service" || s.key == "wait" || s.key == "calls"):
		return splice(text, s.node.Span, oddTime(d))
	}
	return splice(text, s.node.Span, pick(d, oddNumbers...))
}

// xmlCorpus has the PMIF of the networks and rings too.
var xmlCorpus = sync.OnceValue(func() []string {
	texts := readAll("../interchange/testdata/*", "testdata/seeds/*.jmva")
	for _, whatIf := range []string{`"Customer Numbers"`, `"Customer Numbers" className="A"`, `"Population Mix" className="A"`, `"Service Demands" stationName="Bench" className="A"`,
		`"Service Time" stationName="Bench"`, `"Think Time" className="A"`, `"Number of Servers" stationName="Bench"`} {
		texts = append(texts, strings.Replace(texts[0], "<!-- whatIf -->", fmt.Sprintf(`<whatIf type=%s values="0.5;1;2"/>`, whatIf), 1))
	}
	for _, text := range tomlCorpus() {
		m := new(trial).load("/m.toml", text)
		if pmif, _, err := m.PMIF(nil); err == nil {
			texts = append(texts, pmif)
		}
	}
	return texts
})

var (
	xmlValue   = regexp.MustCompile(`\w="([^"]*)"|>([^<>\s][^<>]*)<`)
	xmlElement = regexp.MustCompile(`<\w[^<>]*/>|<\w[^<>]*>[^<>]*</\w+>|\s\w+="[^"]*"`)
	xmlEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", `\"`, "&quot;")
)

func mutateXML(d dice, text string) string {
	for range pick(d, 1, 1, 2, 3) {
		values, elements := xmlValue.FindAllStringSubmatchIndex(text, -1), xmlElement.FindAllStringIndex(text, -1)
		if len(values) == 0 || len(elements) == 0 {
			break
		}
		spanOf := func(match []int) syntax.Span {
			return syntax.Span{Start: int32(max(match[2], match[4])), End: int32(max(match[3], match[5]))}
		}
		span, other, element := spanOf(pick(d, values...)), spanOf(pick(d, values...)), pick(d, elements...)
		old := text[span.Start:span.End]
		switch n := d.IntN(10); {
		case n == 0:
			text = text[:element[0]] + text[element[1]:]
		case n == 1:
			text = text[:element[1]] + text[element[0]:]
		case n == 2:
			text = splice(text, span, fillIn(d, pick(d, "", "$N", "#;#", "# #", ";", "1,5", "0x10", "1_0", "ns", "day", "IS", "PS"), ""))
		case strings.ContainsAny(old[:min(1, len(old))], "0123456789"):
			text = splice(text, span, pick(d, oddNumbers...))
		case n < 6:
			text = splice(text, span, text[other.Start:other.End])
		default:
			text = strings.ReplaceAll(text, `"`+old+`"`, `"`+xmlEscapes.Replace(pick(d, oddNames...))+`"`)
		}
	}
	return text
}

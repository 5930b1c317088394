package interchange_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sojourn/engine"
	"sojourn/engine/internal/translate/translatetest"
	"sojourn/engine/syntax"
)

// sample returns a file of testdata after some replacements: old, new, old, new...
func sample(t *testing.T, name string, changes ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	text := string(data)
	for change := range slices.Chunk(changes, 2) {
		if !strings.Contains(text, change[0]) {
			t.Fatalf("%s lacks %q", name, change[0])
		}
		text = strings.ReplaceAll(text, change[0], change[1])
	}
	return text
}

func expect(t *testing.T, model *engine.Model, want map[string]float64, set ...engine.Setting) *engine.Solution {
	t.Helper()
	solution, err := model.Solve(context.Background(), engine.SolveOptions{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	for name, x := range want {
		if v, ok := solution.Value(name); !ok || !(math.Abs(v.Value-x) <= 1e-10*x) {
			t.Errorf("%s is %v, want %v\n%s", name, v.Value, x, model.Converted())
		}
	}
	return solution
}

// One guest a second makes demands of 0.5 s and 0.3 s, and a queue at a load of u holds u/(1-u) jobs.
func TestOpenPMIFInMixedUnits(t *testing.T) {
	model := translatetest.LoadFile(t, "shop.pmif", sample(t, "shop.xml"))
	s := expect(t, model, map[string]float64{"Café.jobs": 1, "Café.throughput": 4, "Till.jobs": 3.0 / 7, "Guests.response": 10.0 / 7})
	if len(model.Problems()) > 0 || !strings.Contains(strings.Join(s.Notes, " "), "in seconds") {
		t.Errorf("problems %v, notes %v", model.Problems(), s.Notes)
	}
}

func TestTransitsOutrankNumberOfVisits(t *testing.T) {
	s := expect(t, translatetest.LoadFile(t, "shop.xml", sample(t, "shop.xml", `Visits="4"`, `Visits="5"`)), map[string]float64{"Café.utilisation": 0.5})
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "shop.xml:15:") {
		t.Errorf("warnings %v", s.Warnings)
	}
}

// Boucherie's product gives the state (i, j) the probability ij/132.
func TestRings(t *testing.T) {
	expect(t, translatetest.LoadFile(t, "rings.xml", sample(t, "rings.xml")), map[string]float64{"P1.critical": 52.0 / 132, "P2.critical": 48.0 / 132, "blockedPeriod": 25.0 / 6})
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		label, name string
		encoding    encoding.Encoding
	}{
		{"UTF-8", "Café", unicode.UTF8BOM},
		{"UTF-16", "Каса", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-8", "Каса", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-16LE", "Café", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"ISO-8859-1", "Café", charmap.ISO8859_1},
		{"ISO-8859-2", "Łódź", charmap.ISO8859_2},
		{"iso-8859-5", "Каса", charmap.ISO8859_5},
		{"ISO-8859-15", "Œuvre€", charmap.ISO8859_15},
		{"windows-1252", "Œuvre€", charmap.Windows1252},
	} {
		data, err := c.encoding.NewEncoder().String(sample(t, "shop.xml", "UTF-8", c.label, "Café", c.name))
		if err != nil {
			t.Fatal(err)
		}
		expect(t, translatetest.LoadFile(t, "shop.xml", data), map[string]float64{c.name + ".jobs": 1})
	}
	expect(t, translatetest.LoadFile(t, "shop.xml", sample(t, "shop.xml", "Café", "R&amp;D&#233;&#x3c0;")), map[string]float64{"R&Déπ.jobs": 1})
}

func TestProblemsPointIntoTheXML(t *testing.T) {
	const shop, repair, rings, mistake, doubt = "shop.xml", "repair.jmva", "rings.xml", syntax.Error, syntax.Warning
	for _, c := range []struct {
		file, old, new string
		line           int
		severity       syntax.Severity
		says           string
	}{
		{shop, "?>\n", "?>\n<!DOCTYPE m [\n<!ENTITY a \"b\">]>\n", 3, mistake, "expands no entity"},
		{shop, "?>\n", "?>\n<!DOCTYPE m SYSTEM \"missing.dtd\">\n", 2, doubt, "nothing that it names is read"},
		{shop, `"Shop"`, `"&shop;"`, 2, mistake, "&shop; is not expanded"},
		{shop, "UTF-8", "EBCDIC", 1, mistake, `"EBCDIC" is not supported`},
		{shop, "<Node>", "<Node>" + strings.Repeat("<a>", 70), 3, mistake, "limit of 64"},
		{shop, "</Node>", "</Nodes>", 8, mistake, "not well-formed"},
		{shop, "</QueueingNetworkModel>", "", 2, mistake, "ends before"},
		{shop, "QueueingNetworkModel", "svg", 2, mistake, "<svg> starts no model"},
		{shop, "</Node>", "<ForkNode Name=\"F\"/></Node>", 8, mistake, "<ForkNode> in <Node> is not supported"},
		{shop, "</Node>", "<Layout x=\"1\"/></Node>", 8, doubt, "<Layout>"},
		{shop, `ArrivesAt`, `Priority="2" ArrivesAt`, 10, mistake, "attribute Priority"},
		{shop, `"PS"`, `"PS" Quantity="2"`, 6, mistake, "Quantity twice"},
		{shop, `"PS"`, `"PRIO"`, 6, mistake, `"PRIO" is not supported`},
		{shop, `"0.5"`, `"0,5"`, 15, mistake, "decimal point"},
		{shop, `"0.5"`, `"NaN"`, 15, mistake, "finite number"},
		{shop, `"ms"`, `"us"`, 7, mistake, "TimeUnits must be"},
		{shop, ` TimeUnits="ms"`, ``, 7, mistake, "needs TimeUnits"},
		{shop, `To="Till"`, `To="Til"`, 16, mistake, "did you mean Till?"},
		{shop, `"0.75"`, `"0.85"`, 15, mistake, "add up to 1.1"},
		{shop, `To="Out"`, `To="Till"`, 10, mistake, "never finish"},
		{shop, `Visits="3"`, `Visits="2"`, 19, doubt, "give Guests 3 visits to Till"},
		{shop, "</Node>", `<Server Name="Idle" Quantity="1" SchedulingPolicy="PS"/></Node>`, 8, doubt, "no job ever gets to Idle"},
		{repair, `"B" population="1" priority="0"`, `"B" population="1" priority="1"`, 6, mistake, "priorities are not supported"},
		{repair, `"A" population="1"`, `"A" population="1.5"`, 5, mistake, "whole number"},
		{repair, `"A" population="1"`, `"A" population="$N"`, 5, mistake, "no whatIf gives its values"},
		{repair, "listation", "holstation", 13, mistake, "<holstation>"},
		{repair, "<!-- whatIf -->", `<whatIf type="Seed" values="1"/>`, 19, mistake, `"Seed" is not supported`},
		{repair, "<!-- whatIf -->", `<whatIf type="Population Mix" className="A" values="0.3;0.5"/>`, 19, doubt, "1 of the 2 values"},
		{rings, ">6<", ">7<", 8, mistake, "no state 7"},
		{rings, " 12 10", " 12", 23, mistake, "has 5 rates"},
	} {
		problems := translatetest.LoadFile(t, c.file, sample(t, c.file, c.old, c.new)).Problems()
		if !slices.ContainsFunc(problems, func(p syntax.Problem) bool {
			line, _ := p.Place.Position()
			return line == c.line && p.Severity == c.severity && strings.Contains(p.Message, c.says)
		}) {
			t.Errorf("%s with %.40q: want %q on line %d, got %v", c.file, c.new, c.says, c.line, problems)
		}
	}
}

func TestRefusalPointsIntoTheXML(t *testing.T) {
	_, err := translatetest.LoadFile(t, "shop.xml", sample(t, "shop.xml", `"60"`, `"150"`)).Solve(context.Background(), engine.SolveOptions{})
	if err == nil || !strings.Contains(err.Error(), "shop.xml:6:5") {
		t.Errorf("the unstable station is not placed: %v", err)
	}
}

// repairJobs is the mean queue of the machine repair model, from its birth and death chain.
func repairJobs(machines int, think, demand float64, speed func(n int) float64) float64 {
	weight, total, jobs := 1.0, 1.0, 0.0
	for n := 1; n <= machines; n++ {
		weight *= float64(machines-n+1) / think * demand / speed(n)
		total, jobs = total+weight, jobs+float64(n)*weight
	}
	return jobs / total
}

func steady(int) float64 { return 1 }

func TestWhatIf(t *testing.T) {
	for _, c := range []struct {
		attributes, parameter, value, result string
		want                                 float64
	}{
		{`type="Customer Numbers" className="A"`, "population", "4", "Bench.jobs", repairJobs(5, 2, 1, steady)},
		{`type="Customer Numbers"`, "populationFactor", "3", "Bench.jobs", repairJobs(6, 2, 1, steady)},
		{`type="Population Mix" className="B"`, "mix", "1", "Bench.B.jobs", repairJobs(2, 2, 1, steady)},
		{`type="Service Demands" stationName="Bench"`, "demandFactor", "3", "Bench.jobs", repairJobs(2, 2, 3, steady)},
		// With a job in each class the weights are 4 for neither at the bench, 2*3 and 2*1 for one, and 2*3*1 for both.
		{`type="Service Demands" stationName="Bench" className="A"`, "demand", "3", "Bench.A.jobs", 12.0 / 18},
		{`type="Service Time" stationName="Bench" className="A"`, "service", "1.5", "Bench.A.jobs", 12.0 / 18},
		{`type="Think Time" className="A"`, "think", "4", "Bench.A.jobs", 4.0 / 16},
		{`type="Number of Servers" stationName="Bench"`, "servers", "2", "Bench.jobs", 2.0 / 3},
	} {
		model := translatetest.LoadFile(t, "repair.jmva", sample(t, "repair.jmva", "<!-- whatIf -->", fmt.Sprintf(`<whatIf %s values="%s"/>`, c.attributes, c.value)))
		expect(t, model, map[string]float64{"Bench.jobs": repairJobs(2, 2, 1, steady)})
		expect(t, model, map[string]float64{c.result: c.want}, engine.Setting{Name: c.parameter, Value: c.value})
		if !strings.Contains(model.Converted(), fmt.Sprintf(`vary = ["%s=%s"]`, c.parameter, c.value)) {
			t.Errorf("no study in\n%s", model.Converted())
		}
	}
}

func TestWhatIfOnArrivals(t *testing.T) {
	opened := func(class string) *engine.Model {
		return translatetest.LoadFile(t, "open.jmva", sample(t, "repair.jmva", "closedclass", "openclass", `population="1"`, `rate="0.1"`,
			"<!-- whatIf -->", `<whatIf type="Arrival Rates" `+class+` values="0.4"/>`))
	}
	expect(t, opened(`className="A"`), map[string]float64{"Bench.jobs": 1}, engine.Setting{Name: "rate", Value: "0.4"})
	expect(t, opened(""), map[string]float64{"Bench.jobs": 4}, engine.Setting{Name: "rateFactor", Value: "4"})
}

func TestLoadDependentStation(t *testing.T) {
	dependent := func(b string) *engine.Model {
		return translatetest.LoadFile(t, "ld.jmva", sample(t, "repair.jmva", "listation", "ldstation",
			`<servicetime customerclass="A">0.5</servicetime><servicetime customerclass="B">1</servicetime>`,
			`<servicetimes customerclass="A">0.5;0.4</servicetimes><servicetimes customerclass="B">`+b+`</servicetimes>`))
	}
	expect(t, dependent("1;0.8;0.8"), map[string]float64{"Bench.jobs": repairJobs(2, 2, 1, func(n int) float64 { return 0.75 + float64(n)/4 })})
	if problems := fmt.Sprint(dependent("1;0.5").Problems()); !strings.Contains(problems, "in another way") {
		t.Errorf("speeds that differ by class gave %s", problems)
	}
}

func TestNoDamageCausesAPanic(t *testing.T) {
	path := filepath.Join(t.TempDir(), "damaged.xml")
	for _, name := range []string{"shop.xml", "repair.jmva", "rings.xml"} {
		text := strings.Replace(sample(t, name), "<!-- whatIf -->", `<whatIf type="Population Mix" className="A" values="0.5"/>`, 1)
		for _, separator := range []string{"\n", " ", `"`} {
			parts := strings.Split(text, separator)
			for i, part := range parts {
				for _, damage := range []string{"", "0", part + separator + part} {
					damaged := strings.Join(slices.Replace(slices.Clone(parts), i, i+1, damage), separator)
					model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: damaged}})
					if err != nil {
						t.Fatal(err)
					}
					for _, p := range model.Problems() {
						if p.Place.Source.Text != damaged || p.Detail() == "" {
							t.Fatalf("%v is not placed in\n%s", p, damaged)
						}
					}
				}
			}
		}
	}
}

package cli_test

import (
	"encoding/csv"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

type sweepDesign struct {
	Point      int
	Parameters map[string]any
}

func (d sweepDesign) number(name string) float64 {
	x, _ := d.Parameters[name].(float64)
	return x
}

type sweepReport struct {
	Stop   string
	Counts struct{ Points, Missing, Failed, Feasible int }
	Best   []sweepDesign
	Notes  []string
	Points []struct {
		sweepDesign
		runReport
		Feasibility, Failure string
	}
}

func (r sweepReport) column(name string) (values []any) {
	for _, p := range r.Points {
		values = append(values, p.Parameters[name])
	}
	return values
}

func finiteBuffer(t *testing.T) string {
	return readFile(t, "testdata/cases/exact/finite-buffer.poosl")
}

// shop prints a cost that is least at Size 3, and fails at Size 0.
const shop = `process class Shop(Size : Integer, Price : Real, Label : String, Open : Boolean) ports messages variables init run()() methods
run()() new(Console) writeLine("cost: " + ((Size * 12 / Size - 12 + (Size - 3) * (Size - 3)) asReal + Price) printString)
system instances Shop : Shop(Size := 1, Price := 0.0, Label := "", Open := true) channels`

const costCapture = `Cost=cost: (\S+)`

func sweepJSON(t *testing.T, status int, args ...string) sweepReport {
	t.Helper()
	got := sojourn(append([]string{"sweep", "--json", "-"}, args...)...)
	got.expect(t, status)
	return decode[sweepReport](t, got.stdout)
}

func TestASweepOfTheFiniteBufferMatchesTheClosedForm(t *testing.T) {
	inScratch(t, "m.poosl", finiteBuffer(t))
	report := sweepJSON(t, 0, "m.poosl", "--vary", "Server.K=1:5:1", "--vary", "Source.Lambda=3,4,5.5", "--accuracy", "0.95", "--confidence", "0.999")
	if len(report.Points) != 15 || report.Stop != "finished" {
		t.Fatalf("%s with %d points", report.Stop, len(report.Points))
	}
	for i, p := range report.Points {
		k, lambda := 1+i/3, []float64{3, 4, 5.5}[i%3]
		if p.number("Server.K") != float64(k) || p.number("Source.Lambda") != lambda || p.Stop != "accurate" {
			t.Fatalf("point %d is %v, and stopped as %s", i, p.Parameters, p.Stop)
		}
		var total, jobs, squares float64
		for n := range k + 1 {
			weight := math.Pow(lambda/4, float64(n))
			total, jobs, squares = total+weight, jobs+float64(n)*weight, squares+float64(n*n)*weight
		}
		jobs /= total
		for name, want := range map[string]float64{"Jobs": jobs, "JobsVariance": squares/total - jobs*jobs, "Loss": math.Pow(lambda/4, float64(k)) / total} {
			if r := p.Results[name]; !r.Accurate || want < *r.Low || want > *r.High {
				t.Errorf("%v: %s is in [%v, %v], and should be %v", p.Parameters, name, *r.Low, *r.High, want)
			}
		}
	}
}

func expectSameFiles(t *testing.T, a, b string) {
	t.Helper()
	for _, ending := range []string{".csv", ".json"} {
		if first, second := readFile(t, a+ending), readFile(t, b+ending); first != second || !strings.Contains(first, "Loss") {
			t.Errorf("%s and %s differ, or lack the results:\n%s\n%s", a+ending, b+ending, first, second)
		}
	}
}

// into returns the flags that keep a sweep's store and files under one name.
func into(name string, args ...string) []string {
	return slices.Concat([]string{"sweep", "m.poosl", "--folder", name, "--csv", name + ".csv", "--json", name + ".json"}, args)
}

func TestTwoWorkersGiveTheSameBytesAsOne(t *testing.T) {
	model := finiteBuffer(t)
	for _, more := range [][]string{nil, {"--replications", "3"}} {
		inScratch(t, "m.poosl", model)
		flags := append(more, "--vary", "Server.K=6:1:-1", "--vary", "Source.Lambda=3,-1", "--until", "500", "--require", "Loss < 0.2", "--minimise", "Server.K")
		sojourn(into("one", append(flags, "--jobs", "1")...)...).expect(t, 1, "Server.K=6, Source.Lambda=-1 failed: ", "m.poosl:20:27: ")
		sojourn(into("two", append(flags, "--jobs", "2")...)...).expect(t, 1)
		expectSameFiles(t, "one", "two")
	}
}

func TestASweepTypesItsParametersAndGoesOnAfterAFailure(t *testing.T) {
	inScratch(t, "m.poosl", shop, "rows.csv", "Shop.Size,Shop.Label,Shop.Open\n0,007,true\n3,=1+1,false\n")
	report := sweepJSON(t, 1, "m.poosl", "--rows", "rows.csv", "--vary", "Shop.Price=-2.5", "--capture", costCapture, "--csv", "out.csv")
	want := map[string]any{"Shop.Size": 0.0, "Shop.Label": "007", "Shop.Open": true, "Shop.Price": -2.5}
	if first := report.Points[0]; !reflect.DeepEqual(first.Parameters, want) || first.Stop != "error" || !strings.Contains(first.Failure, "m.poosl:2:") {
		t.Errorf("the first point is %+v", first)
	}
	records, err := csv.NewReader(strings.NewReader(readFile(t, "out.csv"))).ReadAll()
	if err != nil || len(records) != 3 || !slices.Equal(records[2][:7], []string{"1", "3", "'=1+1", "false", "-2.5", "Cost", "-2.5"}) {
		t.Errorf("read %q, %v", records, err)
	}
}

func TestRequirementsAndObjectivesDecideTheBestAndTheStatus(t *testing.T) {
	inScratch(t, "m.poosl", shop)
	flags := []string{"m.poosl", "--vary", "Shop.Size=1:6:1", "--capture", costCapture}
	for more, want := range map[string]float64{"--minimize Cost": 3, "--maximise Cost": 6, "--require Cost<2 --maximize Shop.Size": 4} {
		if best := sweepJSON(t, 0, append(flags, strings.Fields(more)...)...).Best; len(best) != 1 || best[0].number("Shop.Size") != want {
			t.Errorf("%s: the best is %v, want size %v", more, best, want)
		}
	}
	sojourn(slices.Concat([]string{"sweep", "-q", "--require", "Cost < 0"}, flags)...).expect(t, 1, "no point meets the requirements")
	sojourn(slices.Concat([]string{"sweep", "--minimise", "Costs"}, flags)...).expect(t, 1, "did you mean Cost?")
}

const shopStudies = `[[requirement]]
condition = "Cost < 2"

[[study]]
name = "Sizes"
vary = ["Shop.Size=1:6:1", "Shop.Price=0,10"]
capture = 'Cost=cost: (\S+)'
minimise = "Shop.Size"
`

func TestFlagsOverrideAndExtendASavedStudy(t *testing.T) {
	inScratch(t, "sub/m.poosl", shop, "sub/m.sojourn.toml", shopStudies)
	if report := sweepJSON(t, 0, "sub/m.poosl"); report.Counts.Points != 12 || report.Counts.Feasible != 3 || report.Best[0].number("Shop.Size") != 2 {
		t.Errorf("the only study gave %+v and %v", report.Counts, report.Best)
	}
	report := sweepJSON(t, 0, "sub/m.poosl", "--study", "Sizes", "--vary", "Shop.Open=true,false", "--vary", "Shop.Size=4,5", "--set", "Shop.Price=-3")
	if !slices.Equal(report.column("Shop.Size"), []any{4.0, 4.0, 5.0, 5.0}) || report.Counts.Feasible != 4 || *report.Points[0].Results["Cost"].Value != -2 {
		t.Errorf("with flags it gave %+v", report)
	}

	inScratch(t, "sub/m.poosl", shop, "sub/rows.csv", "Shop.Size\n3\n", "sub/m.sojourn.toml", shopStudies+"[[study]]\nname = 'Rows'\nrows = 'rows.csv'\ncapture = 'Cost=(\\d+)'")
	sojourn("sweep", "sub/m.poosl").expect(t, 2, "choose one with --study: Sizes, Rows")
	sojourn("sweep", "sub/m.poosl", "--study", "Size").expect(t, 2, "did you mean Sizes?")
	if got := sweepJSON(t, 0, "sub/m.poosl", "--study", "Rows").column("Shop.Size"); !slices.Equal(got, []any{3.0}) {
		t.Errorf("the rows beside the model gave %v", got)
	}

	inScratch(t, "m.poosl", shop, "m.sojourn.toml", "[[study]]\nname = 'A'\nvary = 'Shop.Size=1,2'\nrequires = 'Cost < 1'")
	sojourn("sweep", "m.poosl").expect(t, 1, "did you mean require?", "cannot be run until that is mended")
}

func TestASweepRefusesBeforeItRuns(t *testing.T) {
	const rows = "Shop.Size\n1\n"
	inScratch(t, "m.poosl", shop, "rows.csv", rows)
	for flags, want := range map[string]struct {
		status int
		says   string
	}{
		"":                                          {2, "needs something to vary"},
		"--vary Shop.Size":                          {2, "has no values"},
		"--vary Shop.Size=1 --vary Shop.Size=2":     {2, "varied twice"},
		"--rows rows.csv --replications 0":          {2, "--replications must be from 1"},
		"--rows rows.csv --jobs -1":                 {2, "--jobs must be positive"},
		"--rows rows.csv --csv - --json -":          {2, "different files"},
		"--vary Shop.Sise=1":                        {1, "did you mean Shop.Size?"},
		"--rows rows.csv --csv rows.csv":            {1, "would overwrite the rows"},
		"--rows rows.csv --json m.poosl":            {1, "would overwrite a file of a model"},
		"--rows rows.csv --json m.poosl --study No": {2, "there is no study No"},
		"--rows rows.csv --csv nowhere/out.csv":     {1, "nowhere/out.csv"},
	} {
		sojourn(append([]string{"sweep", "m.poosl"}, strings.Fields(flags)...)...).expect(t, want.status, want.says)
	}
	if entries, _ := os.ReadDir("."); len(entries) != 2 || readFile(t, "m.poosl") != shop || readFile(t, "rows.csv") != rows {
		t.Errorf("the folder has changed: %v", entries)
	}
	if report := sweepJSON(t, 1, "lost.poosl", "--rows", "rows.csv"); report.Stop != "error" || len(report.Notes) != 1 {
		t.Errorf("a sweep that cannot start gave %+v", report)
	}
}

func TestTheTableOfALargeSweepIsShortAndHasTheBest(t *testing.T) {
	inScratch(t, "m.poosl", shop)
	got := sojourn("sweep", "m.poosl", "--vary", "Shop.Size=150:1:-1", "--capture", costCapture, "--minimise", "Cost")
	got.expect(t, 0, "\n3          0      best\n", "Not shown: 129 more of the points", "150 points", "Stored in ")
}

func TestReplicationsAreTheSameOnAnyNumberOfWorkers(t *testing.T) {
	// The sum of three draws with mean 1/2 has mean 3/2.
	inScratch(t, "m.poosl", `importlib "distributions.poosl" `+oneProcess(`x := new(Exponential) withParameter(2.0);
		new(Console) writeLine("begin"); delay x sample; delay x sample; delay x sample; new(Console) writeLine("took " + currentTime printString)`))
	var outputs [2]string
	for i, jobs := range []string{"1", "4"} {
		got := sojourn("run", "m.poosl", "--replications", "200", "--jobs", jobs, "--capture", `Took=took (\S+)`, "--confidence", "0.999", "-q", "--json", "out.json")
		got.expect(t, 0)
		if strings.Count(got.stdout, "begin\ntook ") != 200 {
			t.Errorf("the consoles are not whole:\n%s", got.stdout)
		}
		outputs[i] = got.stdout + readFile(t, "out.json")
	}
	report := decode[struct {
		runReport
		Replications int
	}](t, readFile(t, "out.json"))
	if r := report.Results["Took"]; outputs[0] != outputs[1] || report.Replications != 200 || *r.Low > 1.5 || *r.High < 1.5 || *r.High-*r.Low > 0.5 {
		t.Errorf("one worker gave\n%s\nand four\n%s", outputs[0], outputs[1])
	}
	sojourn("run", "m.poosl", "--replications", "50", "--capture", `Took=took (\S+)`, "--require", "Took > 3").expect(t, 1, "violated", "50 replications")
	sojourn("run", "m.poosl", "--capture", `Took=took (\S+)`).expect(t, 2, "--capture needs --replications")
	sojourn("run", "m.poosl", "--replications", "2", "--trace", "t.jsonl").expect(t, 2, "--trace follows one run")
}

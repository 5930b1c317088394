package interchange_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/internal/translate/translatetest"
	"sojourn/engine/kind"
)

// Few of the names are XML IDs, and some are those that an export would invent.
var (
	stationNames = []string{"Web server", "2nd", "R&D <\"x\">", "Source", "_x0041_", "диск", "a:b", "🖥", "Jobs"}
	classNames   = []string{"Gold class", "Sink", "Signals"}
)

// randomNetwork gives a stable network with a product form. Its classes are open or closed, by routes or by visits.
func randomNetwork(r *rand.Rand, hasSignals bool) string {
	var classes, stations, arrivals, routes, triggers []string
	n, count := 1+r.IntN(4), 1+r.IntN(3)
	names := make([]string, n)
	for s, i := range r.Perm(len(stationNames))[:n] {
		names[s] = kind.Quote(stationNames[i])
	}
	if hasSignals {
		count = 1
		arrivals = append(arrivals, fmt.Sprintf("{at=%s,rate=%v,signal=true}", names[0], r.Float64()))
		triggers = append(triggers, fmt.Sprintf("{from=%s,to=%s,probability=%v}", names[0], names[n-1], r.Float64()))
	}
	visits, isDelay := make([][]string, n), make([]bool, n)
	for s := range isDelay {
		isDelay[s] = !hasSignals && r.IntN(3) == 0
	}
	for _, name := range classNames[:count] {
		name = kind.Quote(name)
		isClosed, byVisits, reference, total := !hasSignals && r.IntN(2) == 0, !hasSignals && r.IntN(3) == 0, r.IntN(n), 0.9
		if isClosed {
			classes, total = append(classes, fmt.Sprintf("{name=%s,population=%d,reference=%s}", name, 1+r.IntN(3), names[reference])), 1
		} else {
			classes = append(classes, "{name="+name+"}")
			for range 1 + r.IntN(2) {
				arrivals = append(arrivals, fmt.Sprintf("{class=%s,at=%s,rate=\"load*%v\"}", name, names[r.IntN(n)], 0.1+r.Float64()))
			}
		}
		for s := range n {
			if byVisits {
				v := 0.1 + 3*r.Float64()
				if isClosed && s == reference && (isDelay[s] || n == 1 || v < 1) {
					v = 1
				}
				visits[s] = append(visits[s], fmt.Sprintf("%s=%v", name, v))
				continue
			}
			p := total * (0.1 + 0.9*r.Float64())
			routes = append(routes, fmt.Sprintf("{class=%s,from=%s,to=%s,probability=%v}", name, names[s], names[(s+1)%n], p),
				fmt.Sprintf("{class=%s,from=%s,to=%s,probability=%v,signal=%v}", name, names[s], names[r.IntN(n)], total-p, hasSignals && r.IntN(2) == 0))
		}
	}
	for s, name := range names {
		station := fmt.Sprintf("name=%s,service=%v", name, 0.1+r.Float64())
		if isDelay[s] || !hasSignals && r.IntN(2) == 0 {
			var times []string
			for _, class := range classNames[:count] {
				times = append(times, fmt.Sprintf("%s=%v", kind.Quote(class), 0.1+r.Float64()))
			}
			station = fmt.Sprintf("name=%s,service={%s},policy=%q", name, strings.Join(times, ","), map[bool]string{true: "delay", false: "ps"}[isDelay[s]])
		}
		if !hasSignals && !isDelay[s] {
			station += fmt.Sprint(",servers=", 1+r.IntN(2))
		}
		stations = append(stations, "{"+station+",visits={"+strings.Join(visits[s], ",")+"}}")
	}
	return fmt.Sprintf("kind='network'\nparameters={load=1}\nclasses=[%s]\nstations=[%s]\narrivals=[%s]\nroutes=[%s]\ntriggers=[%s]\n",
		strings.Join(classes, ",\n"), strings.Join(stations, ",\n"), strings.Join(arrivals, ",\n"), strings.Join(routes, ",\n"), strings.Join(triggers, ",\n"))
}

func randomRings(r *rand.Rand) string {
	var rings []string
	for _, name := range stationNames[:1+r.IntN(3)] {
		numbers := make([]string, 2+r.IntN(3))
		for i := range numbers {
			numbers[i] = fmt.Sprint(0.1 + 3*r.Float64())
		}
		// One section has the name of a ring.
		rings = append(rings, fmt.Sprintf(`{name=%s,%s=[%s],copies=%d,critical={%q=[%d]}}`, kind.Quote(name), []string{"means", "rates"}[r.IntN(2)],
			strings.Join(numbers, ","), 1+r.IntN(2), []string{"Web server", "lock"}[r.IntN(2)], 2+r.IntN(len(numbers)-1)))
	}
	modes := []string{"all", "entry"}
	return fmt.Sprintf("kind='agents'\nrings=[%s]\nsections=[{name='Web server',blocks=%q},{name='lock',blocks=%q}]\n", strings.Join(rings, ",\n"), modes[r.IntN(2)], modes[r.IntN(2)])
}

func TestExportThenImportChangesNoResult(t *testing.T) {
	r, folder := rand.New(rand.NewPCG(1, 10)), t.TempDir()
	var files []string
	for i := range 150 {
		sort, text, set := "plain", randomNetwork(r, false), []engine.Setting{{Name: "load", Value: "0.005"}}
		switch i % 5 {
		case 3:
			sort, text = "signals", randomNetwork(r, true)
		case 4:
			sort, text, set = "rings", randomRings(r), nil
		}
		model := translatetest.LoadFile(t, "model.toml", text)
		before, err := model.Solve(context.Background(), engine.SolveOptions{Set: set})
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		exported, notes, err := model.PMIF(set)
		if isExtended := strings.Contains(fmt.Sprint(notes), "extension"); err != nil || isExtended == (sort == "plain") {
			t.Fatalf("%v, %v for\n%s", err, notes, text)
		}
		path := filepath.Join(folder, fmt.Sprint(sort, i, ".xml"))
		if files = append(files, path); os.WriteFile(path, []byte(exported), 0o666) != nil {
			t.Fatal("cannot write", path)
		}
		after, err := translatetest.LoadFile(t, "model.xml", exported).Solve(context.Background(), engine.SolveOptions{})
		if err != nil {
			t.Fatalf("%v in\n%s\nfrom\n%s", err, exported, text)
		}
		for _, want := range before.Values {
			if got, ok := after.Value(want.Name); !ok || math.IsNaN(got.Value) != math.IsNaN(want.Value) || math.Abs(got.Value-want.Value) > 1e-9*math.Abs(want.Value)+1e-13 {
				t.Fatalf("%s was %v, and is %v in\n%s\nfrom\n%s", want.Name, want.Value, got.Value, exported, text)
			}
		}
	}
	t.Run("schema", func(t *testing.T) {
		if _, err := exec.LookPath("xmllint"); err != nil {
			t.Skip("xmllint is not installed")
		}
		arguments := append([]string{"--noout", "--nonet", "--schema", "../../../docs/pmif-extended.xsd", "testdata/shop.xml", "testdata/rings.xml"}, files...)
		if out, err := exec.CommandContext(t.Context(), "xmllint", arguments...).CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
	})
}

func TestExportRefusesByName(t *testing.T) {
	const queue = "kind='network'\narrivals=[{at='Q',rate=1}]\nstations=[{name='Q',%s}]"
	for text, says := range map[string]string{
		fmt.Sprintf(queue, "service=0.5,policy='lcfs'"): "the policy lcfs of Q",
		fmt.Sprintf(queue, "service=0.5,capacity=3"):    "the capacity of Q",
		fmt.Sprintf(queue, "service=0.5,speeds=[1,2]"):  "the speeds of Q",
		fmt.Sprintf(queue, "service='erlang(2, 0.5)'"):  "erlang(2, 0.5) of Q",
		"kind='network'\nclasses=[{name='A'},{name='B'}]\narrivals=[{at='Q',rate=1,class='A'}]\nstations=[{name='Q',service=0.1}]\nroutes=[{from='Q',to='Q',class='A',becomes='B'}]": "class switch to B",
		"kind='network'\nclasses=[{name='A',population=1,reference='Q'}]\nstations=[{name='Q',policy='delay',service=1,visits=2}]":                                                   "2 visits of A",
		"kind='agents'\narcs=[{agent='A',from='x',to='y',rate=1},{agent='A',from='y',to='x',rate=1}]":                                                                                "cannot hold arcs",
	} {
		if _, _, err := translatetest.LoadFile(t, "model.toml", text).PMIF(nil); err == nil || !strings.Contains(err.Error(), says) || strings.Contains(err.Error(), "unknown key") {
			t.Errorf("want %q, got %v for\n%s", says, err, text)
		}
	}
}

func TestCycleWithoutADelayComesBackAsItWas(t *testing.T) {
	text, _, err := translatetest.LoadFile(t, "model.toml", "kind='network'\nclasses=[{name='A',population=2,reference='P'}]\n"+
		"stations=[{name='P',service=1},{name='Q',service=1}]\nroutes=[{from='P',to='Q'},{from='Q',to='P'}]").PMIF(nil)
	if err != nil {
		t.Fatal(err)
	}
	model := translatetest.LoadFile(t, "model.xml", text)
	if expect(t, model, map[string]float64{"A.throughput": 2.0 / 3, "A.response": 3}); !strings.Contains(text, "ACycle") || strings.Contains(model.Converted(), "ACycle") {
		t.Errorf("%s\n%s", text, model.Converted())
	}
}

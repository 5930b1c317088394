package pefsm

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

func exampleText(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../library/examples/" + name + ".toml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestExampleAlternatingBit(t *testing.T) {
	for _, method := range []string{corrected, classic} {
		expectValues(t, solveText(t, exampleText(t, "alternating-bit"), method), 5e-6, map[string]float64{
			"Ready.probability": 9.0 / 19, "Ready.recurrence": 0.02, "Ready.holding": 0.0177778, "Waiting.recurrence": 0.018,
			"Waiting.holding": 0.002, "Ready.empty": 0.838889, "Ready.queueWait": 0.00111553, "Ready.queueLength": 0.0557763,
			"utilisation": 0.0555556, "Send.throughput": 50, "Confirm.throughput": 50, "Resend.throughput": 5.555556,
		})
	}
}

func TestExampleInterconnection(t *testing.T) {
	text := exampleText(t, "interconnection")
	expectValues(t, solveText(t, text, corrected), 5e-6, map[string]float64{
		"Idle.empty": 0.445, "Idle.queueWait": 0.0126067, "utilisation": 0.5,
		"Idle.timeShare": 0.445, "Linking.timeShare": 0.05, "Blocked.timeShare": 0.005, "Linked.timeShare": 0.5,
	})
	busier := strings.Replace(text, "arrivals = 50", "arrivals = 80", 1)
	expectValues(t, solveText(t, busier, corrected), 5e-6, map[string]float64{"Idle.queueWait": 0.0801429})
}

// The printed figures come from a simulation, and have four decimals.
func TestExampleFDDI(t *testing.T) {
	text := exampleText(t, "fddi")
	m, s := machineFrom(t, text), solveText(t, text, corrected)
	frequencies := []float64{613, 102, 204, 503, 692, 652} // by source state
	weights := []float64{274, 53, 63, 128, 163, 108, 46, 46, 46, 46, 46, 27, 91, 21, 43, 54, 225, 225, 134, 309, 145, 122, 291, 173}
	for e, weight := range weights {
		for result, printed := range map[string]float64{"frequency": frequencies[m.source(e)], "waitWeight": weight} {
			name := fmt.Sprintf("T%d.%s", e, result)
			if got, _ := s.Value(name); !(math.Abs(got.Value-printed/1e4) <= 1e-4) {
				t.Errorf("%s is %v, and is printed as %v", name, got.Value, printed/1e4)
			}
		}
	}
	expectValues(t, s, 1e-12, map[string]float64{"queueWait": math.Inf(1), "utilisation": 1, "throughput": 40})
	winner := ""
	for _, fact := range s.Facts {
		if fact.Key == "waitBottleneck" {
			winner = fact.Text
		}
	}
	if winner != "T19" {
		t.Errorf("the bottleneck is %q, want T19", winner)
	}
}

// A connection has nine rounds of Store, Send and Report on average.
func TestExampleHiddenTimes(t *testing.T) {
	expectValues(t, solveText(t, exampleText(t, "hidden-times"), corrected), 1e-12, map[string]float64{
		"Closed.recurrence": 0.55 + 9*(0.13+0.18+0.02) + 0.14,
	})
}

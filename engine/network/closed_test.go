package network

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"sojourn/engine/kind"
)

func TestClosedTwoClasses(t *testing.T) {
	for _, method := range []string{"", exactMVA, productForm} {
		wantValues(t, solveNetwork(t, networkCase(t, "closed-two-class"), method), 1e-6, map[string]float64{
			"Withdrawal.throughput": 0.04670711, "Balance.throughput": 0.06189918, "Withdrawal.response": 11.410016,
			"Balance.response": 6.155304, "Disks.utilisation": 0.02796772, "ATM.jobs": 0.885173,
		})
	}
}

// workshop has machines that run for some time, and a station that repairs one in a unit of time.
func workshop(machines int, up float64, repair string) string {
	return fmt.Sprintf(`classes = [{ name = "M", population = %d, reference = "Up" }]
stations = [{ name = "Up", policy = "delay", service = %v }, { name = "Repair", service = 1, %s }]
routes = [{ from = "Up", to = "Repair" }, { from = "Repair", to = "Up" }]`, machines, up, repair)
}

// With 0 to 3 machines down, the weights are 1, 3, 3 and 1.5.
func TestClosedServersAndSpeeds(t *testing.T) {
	wantValues(t, solveNetwork(t, workshop(3, 1, "servers = 2"), ""), 1e-12, map[string]float64{
		"Repair.jobs": 13.5 / 8.5, "Repair.utilisation": 6 / 8.5, "Repair.wait": 1.5 / 12, "M.throughput": 12 / 8.5,
	})
	wantValues(t, solveNetwork(t, workshop(3, 1, "speeds = [1, 2]"), ""), 1e-12, map[string]float64{
		"Repair.jobs": 13.5 / 8.5, "Repair.utilisation": 7.5 / 8.5, "M.throughput": 12 / 8.5,
	})
}

// The open jobs leave the closed one half of the processor, and each of them finds 1 + 2/3 times what it would alone.
func TestMixedNetworkWithClassSwitch(t *testing.T) {
	const text = `classes = [{ name = "A", population = 1, reference = "Think" }, { name = "B", population = 0 }, { name = "Web" }]
stations = [{ name = "Think", policy = "delay", service = 1 }, { name = "CPU", policy = "ps", service = { A = 0.25, B = 0.75, Web = 0.1 } }]
arrivals = [{ at = "CPU", class = "Web", rate = %v }]
routes = [{ class = "A", from = "Think", to = "CPU" }, { class = "A", from = "CPU", to = "CPU", becomes = "B" },
  { class = "B", from = "CPU", to = "Think", becomes = "A" }]`
	for _, method := range []string{"", approximate} {
		wantValues(t, solveNetwork(t, fmt.Sprintf(text, 5), method), 1e-9, map[string]float64{
			"A.throughput": 1.0 / 3, "CPU.A.jobs": 1.0 / 6, "CPU.B.jobs": 0.5, "CPU.Web.jobs": 5.0 / 3, "CPU.utilisation": 5.0 / 6,
		})
		refuseNetwork(t, fmt.Sprintf(text, 10), method, "CPU", "unstable")
	}
}

func TestTooManyJobsAreApproximated(t *testing.T) {
	text := workshop(2e9, 1e9, "servers = 4")
	got := solveNetwork(t, text, "")
	if got.Exact || got.Method != approximate || !strings.Contains(strings.Join(got.Warnings, " "), "not exact") {
		t.Errorf("the method is %s, exact is %v, and the warnings are %q", got.Method, got.Exact, got.Warnings)
	}
	wantValues(t, got, 1e-6, map[string]float64{"M.throughput": 2, "Repair.utilisation": 0.5})
	wantValues(t, got, 1e-4, map[string]float64{"Repair.jobs": 50.0 / 23}) // as M/M/4
	if _, err := loadNetwork(t, text).Solve(context.Background(), kind.Request{Method: exactMVA}); err == nil || !strings.Contains(err.Error(), "too many") {
		t.Errorf("the exact method gives %v", err)
	}
	refuseNetwork(t, workshop(9, 5, "speeds = [2, 1]"), approximate, "Repair", "slows down")
}

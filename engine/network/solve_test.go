package network

import (
	"context"
	"errors"
	"strings"
	"testing"

	"sojourn/engine/kind"
)

func TestCashMachineReference(t *testing.T) {
	for _, method := range []string{"", productForm, exactMVA, byChain} {
		s := solveNetwork(t, networkCase(t, "closed-two-class"), method)
		wantValues(t, s, 1e-6, map[string]float64{
			"Withdrawal.throughput": 0.04670711, "Balance.throughput": 0.06189918, "Withdrawal.response": 11.410016, "Balance.response": 6.155304,
			"Disks.utilisation": 0.02796772, "ATM.jobs": 0.885173, "Balance.jobs": 1,
		})
		if _, ok := s.Value("response"); ok || !s.Exact || method != "" && s.Method != method || s.Facts[0].Text != "Disks" {
			t.Errorf("%q: exact %v by %s, with the facts %v", method, s.Exact, s.Method, s.Facts)
		}
	}
}

func TestClassesThatShareTheirJobs(t *testing.T) {
	// Three jobs in a balanced cycle of two stations, each of which is busy 3/4 of the time.
	wantValues(t, solveNetwork(t, `
classes = [{ name = "Out", population = 1, reference = "A" }, { name = "Back", population = 2, reference = "B" }]
stations = [{ name = "A", service = 2 }, { name = "B", service = 2 }]
routes = [{ from = "A", to = "B", becomes = "Back" }, { from = "B", to = "A", becomes = "Out" }]`, ""), 1e-13,
		map[string]float64{"A.utilisation": 0.75, "Out.jobs": 1.5, "Back.throughput": 0.375, "Back.response": 4})
}

func TestClosedVisits(t *testing.T) {
	wantValues(t, solveNetwork(t, `
classes = [{ name = "Job", population = 3 }]
stations = [{ name = "A", service = 0.5, visits = 4 }, { name = "B", service = 4, visits = 0.5 }]`, ""), 1e-13,
		map[string]float64{"Job.throughput": 0.375, "A.throughput": 1.5, "Job.response": 8})
}

func TestRefusals(t *testing.T) {
	const signal = `{ at = "Q", rate = 1, signal = true }, `
	signalled := func(keys string) string {
		return strings.Replace(oneStation(keys, 1), "arrivals = [", "arrivals = ["+signal, 1)
	}
	twoClasses := func(keys, signal string) string {
		return `classes = [{ name = "A" }, { name = "B" }]
stations = [{ name = "Q", ` + keys + ` }]
arrivals = [` + signal + `{ at = "Q", rate = 1, class = "A" }, { at = "Q", rate = 1, class = "B" }]`
	}
	for _, c := range []struct{ text, method, says string }{
		{oneStation(`service = "erlang(4, 0.5)"`, 1), "", "variation of 1, but the service is erlang(4, 0.5), with 0.25; the chain is infinite, since Q has no capacity, so use run"},
		{twoClasses(`service = { A = 0.1, B = 0.2 }`, ""), "", "it is 0.1 for A and 0.2 for B"},
		{twoClasses(`policy = "lcfs", servers = 2, service = { A = 0.1, B = 0.2 }`, ""), "", "lcfs station Q, which has 2 servers,"},
		{twoClasses(`service = 0.1`, signal), "", "must serve 1 class, but it serves 2"},
		{signalled(`service = 0.1, servers = 3`), "", "must have 1 server, but it has 3"},
		{signalled(`service = 0.1, policy = "delay"`), "", "as a delay"},
		{signalled(`service = 0.1, speeds = [1, 2]`), "", "it is 2 when it holds 2"},
		{signalled(`service = "constant(0.1)", policy = "ps"`), "", "which gets signals, must have exponential service"},
		{oneStation(`service = 1, capacity = 4`, 1), productForm, "its capacity is 4 and not unlimited; use the method chain"},
		{oneStation(`service = 1, capacity = 1000000`, 1), "", "capacity is 1000000 and not unlimited; and "},
		{oneStation(`service = 0.5`, 1), byChain, "the chain is infinite, since open jobs come to Q and it has no capacity; use the method product-form"},
		{oneStation(`service = 0.1`, 10), "", "Q is unstable: its load is 1 "},
		{oneStation(`service = 1, servers = 4`, 5), "", "load is 1.25 and must be below 1, since jobs arrive at rate 5 and it can serve 4"},
		{oneStation(`service = 1, speeds = [9, 2]`, 3), "", "load is 1.5"},
		{oneStation(`service = "constant(2)"`, 1), "", "Q is unstable: its load is 2"},
		{oneStation(`service = 1e300, policy = "delay"`, 1e300), "", "beyond the range"},
	} {
		t.Run(c.says, func(t *testing.T) { refuseNetwork(t, c.text, c.method, "Q", c.says) })
	}
}

func TestLossesUpstreamAreNoOverload(t *testing.T) {
	refuseNetwork(t, `
stations = [{ name = "Gate", service = 1, capacity = 1 }, { name = "Q", service = 0.5 }]
arrivals = [{ at = "Gate", rate = 10 }]
routes = [{ from = "Gate", to = "Q" }]`, "", "Gate", "no product form is established", "use run")
}

func TestFallsBackOnTheChain(t *testing.T) {
	s := solveNetwork(t, oneStation(`service = 1, capacity = 3`, 1), "")
	wantValues(t, s, 1e-13, map[string]float64{"Q.loss": 0.25, "jobs": 1.5})
	if s.Method != byChain || !s.Exact || !strings.Contains(s.Notes[0], "capacity is 3") {
		t.Errorf("exact %v by %s, with the notes %q", s.Exact, s.Method, s.Notes)
	}
}

func TestAServerForEveryJobNeedsNoCondition(t *testing.T) {
	wantValues(t, solveNetwork(t, `
classes = [{ name = "Job", population = 2, reference = "A" }]
stations = [{ name = "A", servers = 2, service = "constant(1)" }, { name = "B", service = 1 }]
routes = [{ from = "A", to = "B" }, { from = "B", to = "A" }]`, productForm), 1e-13, map[string]float64{"Job.throughput": 0.8})
}

func TestLargePopulationsAreApproximated(t *testing.T) {
	text := `
classes = [{ name = "A", population = 900 }, { name = "B", population = 900 }, { name = "C", population = 900 }, { name = "D", population = 900 }]
stations = [{ name = "P", service = 1, visits = 1 }, { name = "Q", service = 1, visits = { A = 0.1, B = 0.2, C = 0.3, D = 0.4 } }]`
	s := solveNetwork(t, text, "")
	wantValues(t, s, 1e-3, map[string]float64{"P.throughput": 1, "A.jobs": 900})
	if s.Exact || s.Method != approximate {
		t.Errorf("exact %v by %s", s.Exact, s.Method)
	}
	_, err := loadNetwork(t, text).Solve(context.Background(), kind.Request{Method: productForm})
	if _, isRefusal := errors.AsType[*kind.Refusal](err); !isRefusal {
		t.Errorf("the product form gives %v", err)
	}
}

func TestSolvingCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for _, name := range []string{"jackson", "triggers", "closed-two-class"} {
		if _, err := loadNetwork(t, networkCase(t, name)).Solve(ctx, kind.Request{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

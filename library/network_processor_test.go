package library_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"sojourn/engine"
)

// A chip works out by hand what the network processor's parts need for a packet, in microseconds.
type chip struct {
	wireRate, opbClock, plbClock, cpuClock, sramAccess, sdramAccess float64
	opbWidth, setupCycles, plbWidth, burst, descriptor              int
	packetCycles, locationCycles, header                            int
}

// shippedChip has the numbers of docs/network-processor.md.
func shippedChip() chip {
	return chip{
		wireRate: 1000, opbClock: 50, plbClock: 133, cpuClock: 400, sramAccess: 0.01, sdramAccess: 0.045,
		opbWidth: 4, setupCycles: 2, plbWidth: 16, burst: 256, descriptor: 16,
		packetCycles: 200, locationCycles: 20, header: 64,
	}
}

func (c chip) settings() string {
	return fmt.Sprintf("Network.WireRate=%v NP.OPB.Clock=%v NP.PLB.Clock=%v NP.PowerPC.Clock=%v NP.SRAM.AccessTime=%v NP.SDRAM.AccessTime=%v "+
		"NP.OPB.Width=%v NP.OPB.SetupCycles=%v NP.PLB.Width=%v NP.Burst=%v NP.Descriptor=%v "+
		"NP.PowerPC.PacketCycles=%v NP.PowerPC.LocationCycles=%v NP.PowerPC.Header=%v ",
		c.wireRate, c.opbClock, c.plbClock, c.cpuClock, c.sramAccess, c.sdramAccess,
		c.opbWidth, c.setupCycles, c.plbWidth, c.burst, c.descriptor, c.packetCycles, c.locationCycles, c.header)
}

func piecesOf(bytes, width int) float64 { return math.Ceil(float64(bytes) / float64(width)) }

// cycles is the number of data cycles in which a bus of some width carries the bytes, burst by burst.
func (c chip) cycles(bytes, width int) float64 {
	return float64(bytes/c.burst)*piecesOf(c.burst, width) + piecesOf(bytes%c.burst, width)
}

func (c chip) bursts(bytes int) float64 { return piecesOf(bytes, c.burst) }
func (c chip) wire(size int) float64    { return 8 * float64(size+20) / c.wireRate }
func (c chip) computing() float64       { return float64(c.packetCycles+2*c.locationCycles) / c.cpuClock }

func (c chip) opb(size int) float64 {
	return 2 * (c.bursts(size)*float64(c.setupCycles) + c.cycles(size, c.opbWidth)) / c.opbClock
}

func (c chip) opbArbitration(size int) float64 { return 2 * c.bursts(size) / c.opbClock }

func (c chip) inSRAM() float64 { return c.sramAccess + piecesOf(c.descriptor, c.plbWidth)/c.plbClock }

func (c chip) inSDRAM(bytes int) float64 {
	return c.bursts(bytes)*c.sdramAccess + c.cycles(bytes, c.plbWidth)/c.plbClock
}

func (c chip) toSRAM() float64           { return c.inSRAM() + 1/c.plbClock }
func (c chip) toSDRAM(bytes int) float64 { return c.inSDRAM(bytes) + c.bursts(bytes)/c.plbClock }
func (c chip) sdram(size int) float64    { return 3*c.inSDRAM(size) + c.inSDRAM(min(size, c.header)) }

func (c chip) plb(size int) float64 {
	return 4*c.toSRAM() + 3*c.toSDRAM(size) + c.toSDRAM(min(size, c.header))
}

// powerPC leaves out its waits for the PLB.
func (c chip) powerPC(size int) float64 {
	return c.computing() + 2*c.toSRAM() + c.toSDRAM(size) + c.toSDRAM(min(size, c.header))
}

// clearing comes after the packet has left, so it is no part of the latency.
func (c chip) clearing() float64 { return float64(c.locationCycles)/c.cpuClock + c.toSRAM() }

func (c chip) latency(size int) float64 {
	return c.opb(size) + c.opbArbitration(size) + c.plb(size) + c.computing() - c.clearing() + c.wire(size)
}

// A chipRun is a run of the network processor, which counts whole.
type chipRun struct {
	set   string // NAME=VALUE, divided by spaces
	trace string // the text of the trace, if any
	until float64
	seed  int64
	dir   string
}

var chipProbes = []engine.Probe{
	{Name: "OPB", Spec: "time-average(NP.OPB.Busy)"},
	{Name: "PLB", Spec: "time-average(NP.PLB.Busy)"},
	{Name: "SRAM", Spec: "time-average(NP.SRAM.Busy)"},
	{Name: "SDRAM", Spec: "time-average(NP.SDRAM.Busy)"},
	{Name: "PowerPC", Spec: "time-average(NP.PowerPC.Busy)"},
	{Name: "Computing", Spec: "time-average(NP.PowerPC.Computing)"},
	{Name: "Output1", Spec: "time-average(Network.Medium[1].Sending)"},
	{Name: "Output1Throughput", Spec: "time-average(Network.Medium[1].Rate)"},
	{Name: "SDRAMMean", Spec: "time-average(NP.SDRAM.Used)"},
	{Name: "SDRAMPeak", Spec: "maximum(NP.SDRAM.Used)"},
	{Name: "RxPeak", Spec: "maximum(NP.EMAC[1].Receiver.Held)"},
	{Name: "TxPeak", Spec: "maximum(NP.EMAC[1].Transmitter.Held)"},
	{Name: "MALPeak", Spec: "maximum(NP.MAL.Buffered)"},
	{Name: "Offered", Spec: "maximum(Network.Tap.Count)"},
	{Name: "Delivered", Spec: "maximum(Network.Sink.Delivered)"},
	{Name: "Lost", Spec: "maximum(Network.Sink.Lost)"},
}

// chipResults are the values of a run by name, with its duration as "Time".
type chipResults map[string]float64

func loadChip(t *testing.T) *engine.Model { return load(t, "examples/network-processor.poosl") }

func (r chipRun) report(t *testing.T, model *engine.Model) engine.Report {
	t.Helper()
	options := engine.Options{Seed: 1 + r.seed, Until: r.until, Steps: 20_000_000, Transient: true, Probes: chipProbes, WorkDir: cmp.Or(r.dir, t.TempDir())}
	if r.trace != "" {
		must(t, os.WriteFile(filepath.Join(options.WorkDir, "my trace.txt"), []byte(r.trace), 0o600))
		options.Set = []engine.Setting{{Name: "Network.Trace", Value: "my trace.txt"}}
	}
	for text := range strings.FieldsSeq(r.set) {
		setting, err := engine.ParseSetting(text)
		must(t, err)
		options.Set = append(options.Set, setting)
	}
	run, err := model.Start(options)
	must(t, err)
	for stop := engine.Running; stop == engine.Running; {
		stop = run.Advance(1_000_000)
	}
	must(t, run.Close())
	return run.Report()
}

func (r chipRun) results(t *testing.T, model *engine.Model) chipResults {
	t.Helper()
	report := r.report(t, model)
	if report.Error != nil {
		t.Fatal(report.Error.Detail())
	}
	if r.until == 0 && report.Stop != engine.Finished {
		t.Fatalf("the run stopped as %q", report.Stop)
	}
	values := chipResults{"Time": report.Time}
	for _, result := range report.Results {
		values[result.Name] = result.Value
	}
	return values
}

func (got chipResults) match(t *testing.T, want chipResults, relativeError float64) {
	t.Helper()
	for name, truth := range want {
		if value, ok := got[name]; !ok || !(math.Abs(value-truth) <= relativeError*math.Abs(truth)) {
			t.Errorf("%s is %.12g, want %.12g", name, value, truth)
		}
	}
}

func TestNetworkProcessorPassesALonePacketInTheSumOfItsTransfers(t *testing.T) {
	model := loadChip(t)
	for _, problem := range model.Problems() {
		t.Error(problem.Detail())
	}
	odd := chip{
		wireRate: 100, opbClock: 33, plbClock: 90, cpuClock: 250, sramAccess: 0.02, sdramAccess: 0.07,
		opbWidth: 8, setupCycles: 5, plbWidth: 12, burst: 100, descriptor: 30, packetCycles: 777, locationCycles: 11, header: 130,
	}
	for settings, c := range map[string]chip{"": shippedChip(), odd.settings(): odd} {
		for _, size := range []int{14, 64, 256, 257, 594, 1518} {
			got := chipRun{set: settings + fmt.Sprintf("Network.Ports=1 Network.Packets=1 Network.Size=%d", size)}.results(t, model)
			bytes, time := float64(size), c.wire(size)+c.latency(size)+c.clearing()
			got.match(t, chipResults{
				"Latency": c.latency(size), "Time": time, "Loss": 0, "OPBWaitStates": 0, "PowerPC": c.powerPC(size) / time,
				"SDRAMMean": bytes * (time - c.wire(size)) / time,
				"SDRAMPeak": bytes, "RxPeak": bytes, "TxPeak": bytes, "MALPeak": float64(min(size, c.burst)),
			}, 1e-9)
		}
	}
	// The manual's worked example.
	chipResults{"Latency": shippedChip().latency(64)}.match(t, chipResults{"Latency": 0.76 + 0.672 + 0.55 + 0.21 + 26.0/133}, 1e-12)
}

func TestNetworkProcessorObeysTheUtilisationLawOnTheShippedTrace(t *testing.T) {
	text, err := os.ReadFile("examples/network-processor.trace.txt")
	must(t, err)
	got := chipRun{set: "Network.Trace=network-processor.trace.txt NP.RxFifo=100000"}.results(t, loadChip(t))
	c, want := shippedChip(), chipResults{"Lost": 0}
	for line := range strings.Lines(string(text)) {
		var time float64
		var input, output, size int
		if _, err := fmt.Sscanf(line, "%g, %d, %d, %d", &time, &input, &output, &size); err != nil {
			continue
		}
		want["Delivered"]++
		bits := 8 * float64(size)
		for name, demand := range (chipResults{
			"Transferring": c.opb(size), "PLB": c.plb(size), "SRAM": 4 * c.inSRAM(), "SDRAM": c.sdram(size),
			"Computing": c.computing(), "Output1": c.wire(size),
			"Throughput": bits, "Output1Throughput": bits, "OPBThroughput": 2 * bits,
			"PLBThroughput": 3*bits + 8*float64(min(size, c.header)+4*c.descriptor),
		}) {
			want[name] += demand / got["Time"]
		}
	}
	if want["Delivered"] != 400 || got["OPBWaitStates"] <= 0 {
		t.Fatalf("the trace has %g packets, and causes %g of wait states", want["Delivered"], got["OPBWaitStates"])
	}
	got["Transferring"] = got["OPB"] - got["OPBWaitStates"]
	got.match(t, want, 1e-9)
}

func TestNetworkProcessorSaturatesAtItsBottlenecksDemand(t *testing.T) {
	model := loadChip(t)
	const size, roomy = 256, " NP.TxFifo=100000"
	with := func(change func(*chip)) chip {
		c := shippedChip()
		change(&c)
		return c
	}
	slowOPB, slowPLB := with(func(c *chip) { c.opbClock = 10 }), with(func(c *chip) { c.plbClock = 3 })
	slowCPU, slowWire := with(func(c *chip) { c.packetCycles = 50000 }), with(func(c *chip) { c.wireRate = 100 })
	for _, test := range []struct {
		name, set         string
		period, tolerance float64
	}{
		{"OPB", slowOPB.settings() + roomy, slowOPB.opb(size), 1e-9},
		{"OPB without overlap", slowOPB.settings() + roomy + " NP.OPB.Overlap=false", slowOPB.opb(size) + slowOPB.opbArbitration(size), 1e-9},
		// The PLB is idle now and then, when both its masters are between accesses.
		{"PLB", slowPLB.settings() + roomy, slowPLB.plb(size), 0.01},
		// The PowerPC waits for the PLB now and then.
		{"PowerPC", slowCPU.settings() + roomy, slowCPU.powerPC(size), 0.01},
		{"wire", slowWire.settings() + roomy, slowWire.wire(size), 1e-9},
		// With room for one frame, the OPB waits while the wire sends, and the wire while the OPB writes.
		{"wire and OPB in turn", slowWire.settings() + " NP.TxFifo=256", slowWire.wire(size) + slowWire.opb(size)/2, 1e-9},
	} {
		t.Run(test.name, func(t *testing.T) {
			// Filling and draining take as long for 80 packets as for 160.
			duration := func(perInput int) float64 {
				set := fmt.Sprintf("%s NP.RxFifo=100000 NP.SDRAM.Capacity=4096 Network.Load=1 Network.Size=%d Network.Packets=%d", test.set, size, perInput)
				got := chipRun{set: set}.results(t, model)
				got.match(t, chipResults{"Delivered": float64(4 * perInput)}, 0)
				return got["Time"]
			}
			chipResults{"Period": (duration(40) - duration(20)) / 80}.match(t, chipResults{"Period": test.period}, test.tolerance)
		})
	}
}

func TestNetworkProcessorDeliversOrLosesEveryPacket(t *testing.T) {
	model := loadChip(t)
	for _, ports := range []int{1, 3, 32} {
		const size, rxFifo, txFifo, sdram = 700, 1500, 1000, 2100
		perInput := 192 / ports
		got := chipRun{set: fmt.Sprintf("Network.Ports=%d NP.Ports=%[1]d Network.Packets=%d Network.Size=%d NP.RxFifo=%d NP.TxFifo=%d NP.SDRAM.Capacity=%d "+
			"Network.Load=0.9 Network.Hotspot=0.5", ports, perInput, size, rxFifo, txFifo, sdram)}.results(t, model)
		bits := 8 * size * got["Delivered"]
		got.match(t, chipResults{
			"Offered": 192, "Lost": 192 - got["Delivered"], "Loss": got["Lost"] / 192,
			"Throughput": bits / got["Time"], "OPBThroughput": 2 * bits / got["Time"],
			"RxPeak": 2 * size, "SDRAMPeak": sdram,
		}, 1e-9)
		if got["Lost"] == 0 || got["TxPeak"] > txFifo || got["MALPeak"] > float64(2*ports*shippedChip().burst) {
			t.Errorf("with %d ports nothing is lost, or a buffer overflows: %v", ports, got)
		}
	}
}

func TestNetworkProcessorIsHeldBackByTheOPBWhenAllGoesToOneOutput(t *testing.T) {
	model := loadChip(t)
	run := func(set string) chipResults { return chipRun{set: set, until: 5000}.results(t, model) }
	shipped := run("")
	for _, other := range []string{"PLB", "SRAM", "SDRAM", "PowerPC", "Output1"} {
		if shipped["OPB"] < 0.95 || shipped[other] > 0.75 {
			t.Errorf("the OPB is busy for %g of the time, and %s for %g", shipped["OPB"], other, shipped[other])
		}
	}
	gain := func(set string) float64 { return run(set)["Throughput"] / shipped["Throughput"] }
	if g := gain("NP.OPB.Clock=100"); g < 1.2 {
		t.Errorf("twice the OPB's clock gives only %g times the throughput", g)
	}
	if g := gain("NP.PLB.Clock=266 NP.PowerPC.Clock=800 NP.SRAM.AccessTime=0.005 NP.SDRAM.AccessTime=0.0225"); g > 1.05 {
		t.Errorf("twice the speed of all else on the chip gives %g times the throughput", g)
	}
	if spread := run("Network.Hotspot=0"); spread["Throughput"] < 1.05*shipped["Throughput"] || spread["OPBWaitStates"] > shipped["OPBWaitStates"]/2 {
		t.Errorf("spread traffic gives %v, and one output %v", spread, shipped)
	}
}

func TestNetworkProcessorsSourcesOfferTheirLoad(t *testing.T) {
	// The chip stands still, which makes the run cheap. The count has a standard deviation of about 1.5%.
	const until, meanSize = 50000, (7*64 + 4*594 + 1518) / 12.0
	dir := t.TempDir()
	got := chipRun{set: "NP.PowerPC.Clock=1.0e-6 Network.Hotspot=0.6 Network.Record=made.txt", until: until, dir: dir}.results(t, loadChip(t))
	text, err := os.ReadFile(filepath.Join(dir, "made.txt"))
	must(t, err)
	got["To1"] = 0
	for line := range strings.Lines(string(text)) {
		if strings.Split(line, ", ")[2] == "1" {
			got["To1"] += 1 / got["Offered"]
		}
	}
	got.match(t, chipResults{"Offered": 4 * 0.3 * until / (8 * (meanSize + 20) / 1000), "To1": 0.6 + 0.4/4}, 0.05)
}

func TestNetworkProcessorTreatsRecordedAndGeneratedPacketsAlike(t *testing.T) {
	model, dir := loadChip(t), t.TempDir()
	// Clocks without a common beat leave the seed no ties to break.
	const clocks = "NP.OPB.Clock=50.123457 NP.PowerPC.Clock=399.87651 "
	made := chipRun{set: clocks + "Network.Packets=150 Network.Load=0.4 Network.Hotspot=0.7 Network.Record=made.txt", dir: dir}.results(t, model)
	if made["Lost"] == 0 || made["OPBWaitStates"] == 0 {
		t.Fatalf("the traffic is too light to prove much: %v", made)
	}
	// A record has its times in picoseconds.
	chipRun{set: clocks + "Network.Trace=made.txt", dir: dir, seed: 7}.results(t, model).match(t, made, 1e-6)
}

func TestNetworkProcessorReadsTracesAsPeopleSaveThem(t *testing.T) {
	model := loadChip(t)
	const plain = "0,1,1,1518\n0.0000015,2,1,64\n0.000004,2,1,594\n"
	want := chipRun{trace: plain}.results(t, model)
	want.match(t, chipResults{"Delivered": 3, "Throughput": 8 * (1518 + 64 + 594) / want["Time"]}, 1e-9)
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(plain)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, trace := range map[string]string{
		"CRLF and BOM":        "\uFEFF" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":                  strings.ReplaceAll(plain, "\n", "\r"),
		"UTF-16":              string(wide),
		"no last line end":    strings.TrimSpace(plain),
		"tabs":                strings.ReplaceAll(plain, ",", "\t"),
		"spaces":              "  0   1 1 1518\n.0000015 2 1 064 \n4E-06 2 1 594.0\n",
		"comments and blanks": "# made, by; hand\n\n0,1,1,1518 # first\n \t\n// more\n,,,\n1.5e-6,2,1,64,\n0.000004,2,1,594\n\n",
		"decimal commas":      "\uFEFFTime_ms;Input;Output;Size\n0;1;1;1518\n0,0015;2;1;64\n0,004;2;1;594\n",
		"quotes, other order": `"SIZE","ignore","time_us","output","input"` + "\n1518,a,10,1,1\n64,,11.5,1,2\n\"594\",c,14,1,2\n",
		"a column more":       "sep=;\nflow;time_us;input;output;size\na;0;1;1;1518\nb;1,5;2;1;64\nb;4;2;1;594\n",
		"seconds since 1970":  "1700000000.999999,1,1,1518\n1700000001.0000005,2,1,64\n1700000001.000003,2,1,594\n",
		"nanoseconds":         "time_ns input size\n1700000000000000000 1 1518\n1700000000000001500 2 64\n1700000000000004000 2 594\n",
	} {
		t.Run(name, func(t *testing.T) { chipRun{trace: trace}.results(t, model).match(t, want, 1e-12) })
	}
}

func TestNetworkProcessorFillsInWhatATraceLeavesOut(t *testing.T) {
	model := loadChip(t)
	// At a load of 1/8 on four inputs, each packet follows the one before by twice that one's time on the wire.
	const set = "Network.Load=0.125"
	want := chipRun{trace: "time_us input output size\n0 1 1 105\n2 2 1 480\n10 3 1 230\n14 4 1 105\n16 1 1 105\n"}.results(t, model)
	chipRun{set: set, trace: "105\n480\n230\n105\n105\n"}.results(t, model).match(t, want, 1e-9)
	chipRun{trace: "0 105\n2e-6 480\n10e-6 230\n14e-6 105\n16e-6 105\n"}.results(t, model).match(t, want, 1e-9)
}

func TestNetworkProcessorSaysWhatIsWrong(t *testing.T) {
	model := loadChip(t)
	for _, test := range []struct{ trace, set, want string }{
		{trace: "# a\r\n\r\n0,1,1,64\r\n1,1,1,6x4\r\n", want: `my trace.txt, line 4: the size must be a whole number from 14 to 65535, not "6x4"`},
		{trace: "0,1,1,64.5", want: "line 1: the size must be a whole number"},
		{trace: "size\n1.000", want: "line 2: the size must be a whole number"},
		{trace: "0,1,,64", want: `line 1: the output must be a whole number from 1 to 4, not ""`},
		{trace: "0,0,1,64", want: "line 1: the input must be a whole number from 1 to 4"},
		{trace: "0,1,5,64", want: "line 1: the output must be a whole number from 1 to 4"},
		{trace: "-1,64", want: "line 1: the time must be a number of 0 or more"},
		{trace: "1e999999999,64", want: "line 1: the time must be a number"},
		{trace: "1e,64", want: "line 1: the time must be a number"},
		{trace: "12:00:01,64", want: "line 1: the time must be a number"},
		{trace: "0,64\n#DIV/0!,64", want: "line 2: a cell holds the error #DIV/0!"},
		{trace: "2,64\n1,64", want: "line 2: the time 1 is before that of the packet above"},
		{trace: "0,64\n64", want: "line 2: the trace has 2 columns, but this line has 1"},
		{trace: "0,1,64", want: "line 1: a trace without headings has 1, 2 or 4 columns, not 3"},
		{trace: "timestamp,size\n0,64", want: `line 1: a heading must be time, time_ms, time_us, time_ns, input, output, size or ignore, not "timestamp"`},
		{trace: "time,time_us,size", want: "line 1: two columns give the time"},
		{trace: "time,input", want: "line 1: no column has the heading size"},
		{trace: "time,size\n# none\n", want: "my trace.txt holds no packets"},
		{trace: "9000", want: "RxFifo is 4096 bytes, too small for a packet of 9000"},
		{trace: "3000", want: "TxFifo is 2048 bytes, too small for a packet of 3000"},
		{trace: "1518", set: "NP.SDRAM.Capacity=1000", want: "Capacity is 1000 bytes, too small for a packet of 1518"},
		{set: "Network.Trace=absent.txt", want: "absent.txt"},
		{trace: "64", set: "Network.Record=a.txt", want: "set either Record or Trace"},
		{set: "Network.Ports=5", want: "link 5 has no EMAC"},
		{set: "NP.Ports=33", want: "Ports must be at most 32, not 33"},
		{set: "Network.Load=0", want: "Load must be above 0"},
		{set: "Network.Load=1.5", want: "Load must be at most 1.0, not 1.5"},
		{set: "Network.Hotspot=2", want: "Hotspot must be at most 1.0"},
		{set: "NP.Burst=0", want: "Burst must be at least 1, not 0"},
		{set: "NP.OPB.Clock=0", want: "Clock must be above 0"},
	} {
		report := chipRun{trace: test.trace, set: test.set, until: 3e6}.report(t, model)
		if report.Error == nil || !strings.Contains(report.Error.Detail(), test.want) {
			t.Errorf("%q with %q gives %v, want %q", test.trace, test.set, report.Error, test.want)
		}
	}
}

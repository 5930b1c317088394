package statechart

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/library"
)

// drawStopAndWait follows the steps in docs/statecharts.md.
func drawStopAndWait(t *testing.T) user {
	u := user{t, document.New(), "Sender"}
	system := func() *edit.Cluster {
		c, err := edit.In(u.doc, "", document.Sheet{})
		u.must(err)
		return c
	}
	for _, name := range []string{"Sender", "Receiver"} {
		instance, err := system().AddProcess(image.Point{})
		u.must(err)
		class, err := edit.OfClass(u.doc, instance)
		u.must(err)
		u.must(class.Rename(name))
		if slices.ContainsFunc(u.doc.Model().System().Instances, func(in engine.Instance) bool { return in.Name == instance }) {
			u.must(system().Rename(instance, name))
		}
	}
	for _, component := range library.Palette() {
		if component.Class == "LossyLink" || component.Class == "Sink" {
			_, err := system().AddComponent(component, image.Point{})
			u.must(err)
		}
	}
	u.must(system().SetArgument("LossyLink", "LossProbability", "0.2"))

	u.add("State", "", "Ready", "Waiting")
	u.set("Waiting", "Entry action", "Out!Job(Frame)")
	u.link("Ready", "Waiting", "/ Frame := new(Job) bornAt(currentTime, 1)")
	u.link("Waiting", "Ready", "In?Ack")
	u.link("Waiting", "Waiting", "delay 3.0")
	u.class = "Receiver"
	u.add("State", "", "Listening")
	u.link("Listening", "Listening", "In?Job(Frame) / Out!Job(Frame); Back!Ack")

	for _, channel := range []string{"Sender Out LossyLink In", "LossyLink Out Receiver In", "Receiver Out Sink In", "Receiver Back Sender In"} {
		ends := strings.Fields(channel)
		u.must(system().Connect(engine.End{Instance: ends[0], Port: ends[1]}, engine.End{Instance: ends[2], Port: ends[3]}))
	}
	return u
}

func TestStopAndWaitIsDrawnAndMeetsItsClosedForm(t *testing.T) {
	u := drawStopAndWait(t)
	if problems := u.doc.Model().Problems(); len(problems) > 0 {
		t.Errorf("%v", problems)
	}
	const latency = 1 + 3*0.2/0.8
	report, _ := u.run(engine.Options{Seed: 1, Accuracy: 0.98, Confidence: 0.999})
	truths := map[string]float64{"Sink.Latency": latency, "Sink.Throughput": 1 / latency}
	for _, r := range report.Results {
		if truth := truths[r.Name]; truth < r.Low || truth > r.High || math.Abs(r.Value/truth-1) > 0.02 {
			t.Errorf("%s is %v in [%v, %v], and should be %v", r.Name, r.Value, r.Low, r.High, truth)
		}
	}
	if len(report.Results) != len(truths) {
		t.Errorf("stopped as %s with %d results: %v", report.Stop, len(report.Results), report.Error)
	}
	examples := library.Examples()
	shipped := examples[slices.IndexFunc(examples, func(e library.Example) bool { return e.Name == "stop-and-wait" })]
	for _, class := range []string{"Sender", "Receiver"} {
		user{t, document.NewFrom(shipped.Name, shipped.Text()), class}.wantTransitions(user{t, u.doc, class}.transitions()...)
	}
}

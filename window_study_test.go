//go:build linux && cgo && !nogui

package main

import (
	"encoding/json"
	"image"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// lossy is M/M/1/K with a load of 3/4.
const lossy = `importlib "distributions.poosl"
importlib "performance.poosl"
process class Server(K : Integer) ports messages variables N : Integer, Gap, Work : Exponential, Loss : LongRunSampleAverage init Start()()
methods
	Start()()
		{N := 0; Gap := new(Exponential) withParameter(3.0); Work := new(Exponential) withParameter(4.0);
		Loss := new(LongRunSampleAverage) withParameters(0.97, 0.95); Loss identifyWith("Loss")};
		par Arrive()() and Serve()() rap
	Arrive()() delay Gap sample; {if N = K then Loss rewardBM(1) else N := N + 1; Loss rewardBM(0) fi}; Arrive()()
	Serve()() [N > 0] delay Work sample; N := N - 1; Serve()()
system instances Only : Server(K := 4) channels
`

var (
	sweepButton        = image.Pt(878, 45)
	addParameterButton = image.Pt(1130, 202)
	startButton        = image.Pt(288, 121)
	exportButton       = image.Pt(921, 121)
)

// sweepBuffer makes a study of K, runs it, and reads the points from its export.
func sweepBuffer(d *desk) {
	model, exported := filepath.Join(d.home, "lossy.poosl"), filepath.Join(d.home, "points.json")
	if err := os.WriteFile(model, []byte(lossy), 0o600); err != nil {
		d.Fatal(err)
	}
	exited := d.launch(model)
	d.awaitTitle("lossy.poosl (ready) - Sojourn", exited)
	d.awaitHeads(1)
	d.click(sweepButton)
	d.awaitHeads(0)
	d.click(addParameterButton)
	d.keys("Down", "Return")
	d.awaitTitle("*lossy.poosl (ready) - Sojourn", exited)
	d.types("1:3:1, 5")
	d.click(startButton)
	d.awaitTitle("*lossy.poosl (study finished) - Sojourn", exited)
	d.click(exportButton)
	d.keys("Down", "Down", "Return")
	d.enter(exported)

	var sweep struct {
		Points []struct {
			Parameters map[string]float64
			Results    map[string]struct{ Value float64 }
		}
	}
	d.await("the export", func() bool {
		text, err := os.ReadFile(exported)
		return err == nil && json.Unmarshal(text, &sweep) == nil
	})
	if len(sweep.Points) != 4 {
		d.Errorf("the points are %+v", sweep.Points)
	}
	for _, p := range sweep.Points {
		const load = 0.75
		k := p.Parameters["Only.K"]
		if got, want := p.Results["Loss"].Value, (1-load)*math.Pow(load, k)/(1-math.Pow(load, k+1)); math.Abs(got/want-1) > 0.06 {
			d.Errorf("with K = %v the loss is %v, want %v", k, got, want)
		}
	}

	d.keys("ctrl+s")
	d.awaitTitle("lossy.poosl (study finished) - Sojourn", exited)
	if saved, err := os.ReadFile(filepath.Join(d.home, "lossy.sojourn.toml")); !strings.Contains(string(saved), "Only.K=1:3:1, 5") {
		d.Errorf("beside the model is (%v):\n%s", err, saved)
	}
	d.keys("ctrl+q")
	d.awaitExit(exited)
}

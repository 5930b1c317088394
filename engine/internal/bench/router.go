//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"

	"sojourn/engine"
	"sojourn/library"
)

const (
	fewestActivities = 1_000_000
	mostMegabytes    = 2000
	packetTime       = 8 // of the example's mean packet on a link; a source takes M times as long
	sourceTimes      = 2 // the length of the run, in those of a source
)

// router runs the example on the command line, for its time and memory. Then it takes the same steps
// in this process, where the activities can be counted.
func (b bench) router(size string) error {
	var n, m int
	if _, err := fmt.Sscanf(size, "%dx%d", &n, &m); err != nil {
		return fmt.Errorf("the size %q is not NxM, such as 1000x1000", size)
	}
	path, err := library.WriteExample("router", b.scratch)
	if err != nil {
		return err
	}
	o := engine.Options{
		Seed: 1, Until: float64(sourceTimes * packetTime * m),
		Set: []engine.Setting{{Name: "Router.N", Value: strconv.Itoa(n)}, {Name: "Router.M", Value: strconv.Itoa(m)}},
	}
	flags := []string{"--until", fmt.Sprint(o.Until)}
	for _, s := range o.Set {
		flags = append(flags, "--set", s.Name+"="+s.Value)
	}
	t, err := b.once(b.simulate(path, flags...))
	if err != nil {
		return err
	}
	var measured struct {
		Fingerprint string
		Results     map[string]struct{ Samples int64 }
	}
	if text, err := os.ReadFile(b.report()); err != nil {
		return err
	} else if err := json.Unmarshal(text, &measured); err != nil {
		return err
	}
	delivered := measured.Results["DirectLatency"].Samples
	fmt.Printf("N = %d, M = %d, until %g: %d packets delivered in %d steps, %.1f s, %.0f MB at the peak\n",
		n, m, o.Until, delivered, t.steps, t.seconds, t.megabytes)

	activities, fingerprint, err := countActivities(path, o)
	if err != nil {
		return err
	}
	fmt.Printf("%d concurrent activities at the end, so %.0f bytes for each\n", activities, 1e6*t.megabytes/float64(activities))
	switch {
	case fingerprint != measured.Fingerprint:
		return errors.New("the run that was counted is not the one that was measured")
	case 4*delivered < int64(n*m):
		return errors.New("the router has delivered less than a packet for every four sources")
	case activities <= fewestActivities:
		return fmt.Errorf("there are not over %d activities", fewestActivities)
	case t.megabytes >= mostMegabytes:
		return fmt.Errorf("the memory is not under %d MB", mostMegabytes)
	}
	return nil
}

func countActivities(path string, o engine.Options) (activities int, fingerprint string, err error) {
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil {
		return 0, "", err
	}
	run, err := model.Start(o)
	if err != nil {
		return 0, "", err
	}
	if stop := run.Advance(math.MaxInt64); stop != engine.TimeLimit {
		return 0, "", fmt.Errorf("the run stopped as %q", stop)
	}
	return run.Activities(), run.Report().Fingerprint, run.Close()
}

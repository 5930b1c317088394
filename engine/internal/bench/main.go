//go:build linux

// Bench measures the figures of docs/performance.md. `make bench` builds what it needs and runs it.
//
//	bench [-rounds N] [-only NAME] SOJOURN PEER
//	bench [-rounds N] -tandem CAPACITIES SOJOURN PYTHON
//	bench [-rounds N] -networks NAMES SOJOURN OCTAVE
//	bench [-rounds N] -only propagation
//	bench -router NxM SOJOURN
package main

import (
	"flag"
	"fmt"
	"os"
	"strings"
)

const (
	models       = "engine/internal/bench/models/"
	monitorModel = "app/cli/testdata/cases/monitors/mm1.poosl"
)

// A bench is the two programs, and a folder for what the measurements write.
type bench struct {
	sojourn, peer, scratch string
	rounds                 int
}

func main() {
	rounds := flag.Int("rounds", 5, "runs of each program; the median counts")
	only := flag.String("only", "", "measure only these, of peer,crowd,memory,blocked,monitors,load,history,sweep,propagation")
	tandem := flag.String("tandem", "", "measure the solver instead, on queues of these capacities, such as 223,707")
	networks := flag.String("networks", "", "measure queueing networks instead, of local,scattered,closed")
	router := flag.String("router", "", "measure the router example instead, at a size such as 1000x1000")
	twin := flag.Bool("stationary", false, "only solve a generator; the arguments are its file and one for the answer")
	flag.Parse()
	if flag.NArg() != 2 && *only != "propagation" && (*router == "" || flag.NArg() != 1) {
		flag.Usage()
		os.Exit(2)
	}
	var err error
	if *twin {
		err = stationary(flag.Arg(0), flag.Arg(1))
	} else {
		err = bench{sojourn: flag.Arg(0), peer: flag.Arg(1), rounds: *rounds}.measure(*only, *tandem, *networks, *router)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b bench) measure(only, tandem, networks, router string) (err error) {
	if b.scratch, err = os.MkdirTemp("", "sojourn-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.scratch) }() // it holds nothing of value
	if tandem != "" {
		return b.againstSciPy(tandem)
	}
	if networks != "" {
		return b.againstOctave(networks)
	}
	if router != "" {
		return b.router(router)
	}
	for _, figure := range []struct {
		name    string
		measure func() error
	}{
		{"peer", b.againstPeer}, {"crowd", b.largeCrowd}, {"memory", b.memoryGrowth},
		{"blocked", b.blocked}, {"monitors", b.monitors}, {"load", b.loading}, {"history", b.steppingBack},
		{"sweep", b.sweeps}, {"propagation", b.propagation},
	} {
		if only == "" || strings.Contains(only, figure.name) {
			if err := figure.measure(); err != nil {
				return fmt.Errorf("%s: %w", figure.name, err)
			}
			fmt.Println()
		}
	}
	return nil
}

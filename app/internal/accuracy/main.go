// Command accuracy is the program behind make coverage. It measures how often the monitors' intervals hold the true
// value in queues with closed forms, writes the tables and figures of docs/accuracy.md, and fails if a target is missed.
//
// The experiment is cut into pieces. Each is kept in a file once it is done, so the program can go on after a kill,
// and draw without measuring.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"strings"
)

func main() {
	folder := flag.String("keep", "build/coverage", "the `folder` for finished pieces")
	docs := flag.String("docs", "docs", "the `folder` that holds accuracy.md and images")
	only := flag.String("only", "", "measure only the pieces whose names hold this `text`")
	drawOnly := flag.Bool("draw", false, "measure nothing, and report on the pieces that are kept")
	flag.Parse()
	log.SetFlags(log.Ltime)
	wanted := func(name string) bool { return !*drawOnly && strings.Contains(name, *only) }
	if err := experiment(store(*folder), *docs, wanted); err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(1)
	}
}

func experiment(s store, docs string, wanted func(name string) bool) error {
	p := newPlan()
	if err := s.measureAll(p, wanted); err != nil {
		return err
	}
	f, err := s.findings(p)
	if err != nil {
		return err
	}
	if err := errors.Join(f.writePage(docs), f.draw(docs)); err != nil {
		return err
	}
	missed := 0
	for _, t := range f.targets() {
		if fmt.Printf("%-10s  %s: %s\n", t.status, t.goal, t.found); t.status != met {
			missed++
		}
	}
	if missed > 0 {
		return fmt.Errorf("%d of the targets are not met", missed)
	}
	return nil
}

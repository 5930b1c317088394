package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/app/internal/numeral"
	"sojourn/engine/study"
)

// findings are the plan with all that has been measured of it.
type findings struct {
	plan
	scores map[cellKey]study.Score
}

type cellKey struct{ piece, monitor string }

func (s store) findings(p plan) (findings, error) {
	f := findings{p, make(map[cellKey]study.Score)}
	add := func(p piece) ([]study.Score, error) {
		scores, err := s.read(p)
		for _, score := range scores {
			f.scores[cellKey{p.name, score.Name}] = score
		}
		return scores, err
	}
	for _, piece := range slices.Concat(p.judged(), p.classic) {
		scores, err := add(piece)
		if err == nil {
			_, err = add(piece.again(lowCells(scores)))
		}
		if err != nil {
			return f, err
		}
	}
	return f, nil
}

func (f findings) score(p piece, monitor string) (study.Score, bool) {
	s, ok := f.scores[cellKey{p.name, monitor}]
	return s, ok
}

// classicScore returns the score of the classic estimator in the cell of the grid at that load.
func (f findings) classicScore(p piece, monitor string) (study.Score, bool) {
	for _, classic := range f.classic {
		if s, ok := f.score(classic, monitor); ok && classic.load == p.load {
			return s, true
		}
	}
	return study.Score{}, false
}

type status string

const (
	met        status = "met"
	missed     status = "missed"
	unfinished status = "unfinished"
)

func statusOf(isMeasured, isMet bool) status {
	switch {
	case !isMeasured:
		return unfinished
	case isMet:
		return met
	}
	return missed
}

// A target is a figure that the estimator has to reach.
type target struct {
	goal, found string
	status      status
}

func (f findings) targets() []target {
	return []target{
		f.everyCell("M/M/1", f.grid), f.overall(), f.meanCost(),
		f.varianceCost(f.grid[len(f.grid)-2]), f.varianceCost(f.grid[len(f.grid)-1]),
		f.everyCell("the other cases", f.further),
	}
}

func (f findings) everyCell(subject string, pieces []piece) target {
	cells, judged, least := 0, 0, math.Inf(1)
	var misses []string
	for _, p := range pieces {
		for _, truth := range p.truths {
			cells++
			s, ok := f.score(p, truth.Name)
			unscored := s.Unscored
			if ok && s.Share < cellFloor {
				s, ok = f.score(p.again(nil), truth.Name)
				unscored += s.Unscored
			}
			if !ok {
				continue
			}
			judged, least = judged+1, min(least, s.Share)
			if !(s.Share >= cellFloor) || unscored > 0 {
				misses = append(misses, fmt.Sprintf("%s of %s", s.Name, p.name))
			}
		}
	}
	t := target{goal: fmt.Sprintf("Coverage of at least %v in all %d cells of %s", cellFloor, cells, subject), found: "-", status: statusOf(judged == cells, true)}
	if judged > 0 {
		t.found = fmt.Sprintf("least %.3f", least)
	}
	if 0 < judged && judged < cells {
		t.found += fmt.Sprintf(" in %d cells", judged)
	}
	if len(misses) > 0 {
		t.found, t.status = t.found+"; short: "+strings.Join(misses, ", "), missed
	}
	return t
}

// overall pools the first judgements only, since the second ones are not a fair sample of the cells.
func (f findings) overall() target {
	const floor = 0.94
	hits, runs, isMeasured := 0.0, 0, true
	for _, p := range f.grid {
		for _, truth := range p.truths {
			s, ok := f.score(p, truth.Name)
			if isMeasured = isMeasured && ok; s.Runs > 0 {
				hits += math.Round(s.Share * float64(s.Runs))
			}
			runs += s.Runs + s.Unscored
		}
	}
	t := target{fmt.Sprintf("Coverage of at least %v over all of M/M/1", floor), "-", statusOf(isMeasured, hits/float64(runs) >= floor)}
	if runs > 0 {
		t.found = fmt.Sprintf("%.4f of %s intervals", hits/float64(runs), numeral.Grouped(int64(runs)))
	}
	return t
}

func (f findings) meanCost() target {
	const most = 1_250_000
	busiest := f.grid[len(f.grid)-1]
	s, ok := f.score(busiest, "MeanW_BM")
	return target{
		fmt.Sprintf("At load %s, MeanW_BM needs a median of at most %s rewards", busiest.title, numeral.Grouped(most)),
		rewards(s, ok), statusOf(ok, s.Runs > 0 && s.MedianSamples <= most),
	}
}

func (f findings) varianceCost(p piece) target {
	t := target{fmt.Sprintf("At load %s, each variance needs at most half the rewards of classic", p.title), "-", unfinished}
	most := 0.0
	for _, truth := range (moments{}).variances() {
		ours, hasOurs := f.score(p, truth.Name)
		classic, hasClassic := f.classicScore(p, truth.Name)
		if !hasOurs || !hasClassic {
			return t
		}
		most = max(most, float64(ours.MedianSamples)/float64(classic.MedianSamples))
	}
	t.found, t.status = fmt.Sprintf("at most %.2f of them", most), statusOf(true, most <= 0.5)
	return t
}

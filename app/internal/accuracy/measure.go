package main

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"time"

	"sojourn/engine"
	"sojourn/engine/study"
)

//go:embed models/*.poosl
var models embed.FS

// loadModel goes by way of the disk, since that is where imports are looked for.
func loadModel(name string) (*engine.Model, error) {
	folder, err := os.MkdirTemp("", "sojourn-accuracy-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	if err := os.CopyFS(folder, models); err != nil {
		return nil, err
	}
	return engine.Load(filepath.Join(folder, "models", name), engine.LoadOptions{})
}

func (p piece) run(runs int, progress func(int, []study.Score)) ([]study.Score, error) {
	model, err := loadModel(p.model)
	if err != nil {
		return nil, err
	}
	scores, err := study.Coverage{Model: model, Options: p.options, Truths: p.truths, Runs: runs, Progress: progress}.Run(context.Background())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	return scores, nil
}

// A store is the folder that keeps the finished pieces.
type store string

func (s store) path(p piece) string { return filepath.Join(string(s), p.name+".gob") }

// read returns the scores of a piece, or nil if it has not been measured as it is now planned.
func (s store) read(p piece) ([]study.Score, error) {
	data, err := os.ReadFile(s.path(p))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var scores []study.Score
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(data)).Decode(&scores)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", s.path(p), err)
	}
	if !slices.EqualFunc(scores, p.truths, func(s study.Score, t study.Truth) bool {
		return s.Name == t.Name && s.Truth == t.Value && s.Runs+s.Unscored == p.runs
	}) {
		return nil, nil
	}
	return scores, nil
}

func (s store) write(p piece, scores []study.Score) error {
	var data bytes.Buffer
	if err := errors.Join(gob.NewEncoder(&data).Encode(scores), os.MkdirAll(string(s), 0o777)); err != nil {
		return err
	}
	draft := s.path(p) + ".part"
	if err := os.WriteFile(draft, data.Bytes(), 0o666); err != nil {
		return err
	}
	return os.Rename(draft, s.path(p))
}

// isCurrent repeats the first runs of a piece, to tell whether its scores are those of today's engine and model.
func (p piece) isCurrent(kept []study.Score) (bool, error) {
	fresh, err := p.run(max(1, p.runs/100), nil)
	return err == nil && slices.EqualFunc(fresh, kept, func(a, b study.Score) bool {
		return a.Runs <= b.Runs && slices.Equal(a.Intervals, b.Intervals[:a.Runs])
	}), err
}

// measure returns the scores of a piece, and runs it unless they are kept.
func (s store) measure(p piece) ([]study.Score, error) {
	scores, err := s.read(p)
	if err != nil {
		return nil, err
	}
	if scores != nil {
		if current, err := p.isCurrent(scores); current || err != nil {
			log.Printf("%s: kept", p.name)
			return scores, err
		}
		log.Printf("%s: the engine or the model has changed", p.name)
	}
	began := time.Now()
	last := began
	scores, err = p.run(p.runs, func(done int, sofar []study.Score) {
		if time.Since(last) > time.Minute {
			last = time.Now()
			log.Printf("%s: %d of %d runs:%s", p.name, done, p.runs, summary(sofar))
		}
	})
	if err != nil {
		return nil, err
	}
	log.Printf("%s: done in %v:%s", p.name, time.Since(began).Round(time.Second), summary(scores))
	return scores, s.write(p, scores)
}

func summary(scores []study.Score) (text string) {
	for _, s := range scores {
		text += fmt.Sprintf("  %s %.3f (%d)", s.Name, s.Share, s.MedianSamples)
		if s.Unscored > 0 {
			text += fmt.Sprintf(" and %d unscored", s.Unscored)
		}
	}
	return text
}

// measureAll measures the pieces that are wanted, and gives the cells that miss their second judgement.
func (s store) measureAll(p plan, wanted func(name string) bool) error {
	pieces := slices.Concat(p.judged(), p.classic)
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(a.turn, b.turn) })
	for _, piece := range pieces {
		if !wanted(piece.name) {
			continue
		}
		scores, err := s.measure(piece)
		if err != nil {
			return err
		}
		if low := lowCells(scores); len(low) > 0 && piece.options.Estimator != engine.Classic {
			log.Printf("%s: LOW, to be judged again: %v", piece.name, low)
			if _, err := s.measure(piece.again(low)); err != nil {
				return err
			}
		}
	}
	return nil
}

// cellFloor is the least coverage of a cell, at a nominal 0.95.
const cellFloor = 0.92

func lowCells(scores []study.Score) (low []study.Truth) {
	for _, s := range scores {
		if !(s.Share >= cellFloor) {
			low = append(low, study.Truth{Name: s.Name, Value: s.Truth})
		}
	}
	return low
}

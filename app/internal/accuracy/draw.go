package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"

	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/plots"
)

const nominal = 0.95 // the confidence level in the models

func (f findings) draw(docs string) error {
	curves := func(truths []study.Truth) plots.Figure {
		var figures []plots.Figure
		for _, truth := range truths {
			figures = append(figures, plots.CoverageCurve("load", nominal, []plots.CoverageSeries{
				f.series(engine.Adaptive, truth.Name, f.score), f.series(engine.Classic, truth.Name, f.classicScore),
			}).Titled(truth.Name))
		}
		return plots.Grid(2, figures...)
	}
	const ladderOf = "MeanW_BM"
	var ladders plots.Figure
	for _, p := range f.grid { // the highest load that has both
		ours, hasOurs := f.score(p, ladderOf)
		classic, hasClassic := f.classicScore(p, ladderOf)
		if hasOurs && hasClassic || p.load == f.grid[0].load {
			title := ladderOf + " at load " + p.title + ", "
			ladders = plots.Grid(1, plots.Ladder(ours).Titled(title+string(engine.Adaptive)), plots.Ladder(classic).Titled(title+string(engine.Classic)))
		}
	}
	save := func(name string, figure plots.Figure) error {
		var picture bytes.Buffer
		if err := figure.Write(&picture, "png", plots.Light(), figure.Size()); err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(docs, "images", name), picture.Bytes(), 0o666)
	}
	return errors.Join(
		save("coverage-means.png", curves(moments{}.means())),
		save("coverage-variances.png", curves(moments{}.variances())),
		save("coverage-ladders.png", ladders),
	)
}

func (f findings) series(estimator engine.Estimator, monitor string, scoreOf func(piece, string) (study.Score, bool)) plots.CoverageSeries {
	series := plots.CoverageSeries{Name: string(estimator)}
	for _, p := range f.grid {
		if s, ok := scoreOf(p, monitor); ok && s.Runs > fewRuns {
			series.Points = append(series.Points, plots.CoveragePoint{X: p.load, Share: s.Share, Low: s.Low, High: s.High})
		}
	}
	return series
}

package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"sojourn/engine"
	"sojourn/engine/study"
)

const (
	cellRuns    = 500
	secondRuns  = 2000 // for a cell that misses
	classicRuns = 200
	fewRuns     = 9 // enough for a median number of rewards, and too few for a share
	// Above this load, the variances of the classic estimator get only a few runs.
	classicVarianceLoad = 0.5
)

// A piece is one coverage experiment, which is kept in a file once it is done.
type piece struct {
	name    string // of the file
	title   string // in a table
	model   string
	options engine.Options
	truths  []study.Truth
	runs    int
	load    float64 // of an M/M/1 piece
	turn    float64 // pieces are measured by this, so that the cheap ones come first
}

// The rates of arrival and service in table 3.3 of the thesis.
var rates = [][2]float64{{1, 10}, {1, 5}, {3, 10}, {2, 5}, {1, 2}, {3, 5}, {7, 10}, {4, 5}, {9, 10}}

type plan struct {
	grid    []piece // M/M/1 at each load
	classic []piece
	further []piece
}

func newPlan() plan {
	var p plan
	for _, rate := range rates {
		cell := queueAt(rate[0], rate[1])
		p.grid = append(p.grid, cell)
		classic := cell
		classic.name, classic.runs, classic.options.Estimator = "classic-"+cell.name, classicRuns, engine.Classic
		classic.turn = 1 + cell.load
		if cell.load > classicVarianceLoad {
			truth, variances := mm1(rate[0], rate[1]), classic
			variances.name, variances.runs, variances.truths = classic.name+"-variances", fewRuns, truth.variances()
			classic.truths = truth.means()
			p.classic = append(p.classic, variances)
		}
		p.classic = append(p.classic, classic)
	}
	p.further = furtherCases()
	// No two pieces share a seed, so that their luck is independent. Classic has the seeds of its load, to compare.
	for i := range p.further {
		p.further[i].options.Seed = int64(10+i)*seedsPerPiece + 1
	}
	return p
}

const seedsPerPiece = 100_000

func set(name string, value float64) engine.Setting {
	return engine.Setting{Name: name, Value: strconv.FormatFloat(value, 'f', -1, 64)}
}

func queueAt(lambda, mu float64) piece {
	load := lambda / mu
	return piece{
		name: fmt.Sprintf("mm1-%.1f", load), title: fmt.Sprintf("%.1f", load), model: "mm1.poosl",
		options: engine.Options{
			Seed: int64(math.Round(10*load))*seedsPerPiece + 1,
			Set:  []engine.Setting{set("Source.Lambda", lambda), set("Server.Mu", mu)},
		},
		truths: mm1(lambda, mu).all(), runs: cellRuns, load: load, turn: load,
	}
}

func furtherCases() []piece {
	further := func(name, title, model string, turn float64, truths []study.Truth, settings ...engine.Setting) piece {
		return piece{name: name, title: title, model: model, options: engine.Options{Set: settings}, truths: truths, runs: cellRuns, turn: turn}
	}
	loose := func(lambda, mu float64) piece {
		p := queueAt(lambda, mu)
		p.name, p.title, p.turn, p.options.Accuracy = "loose-"+p.name, "Accuracy 0.8, load "+p.title, p.load*0.7, 0.8
		if p.load > 0.5 { // its variances take millions of rewards, as at the usual accuracy
			p.truths = mm1(lambda, mu).means()
		}
		return p
	}
	quantile := func(lambda, mu float64) piece {
		load := lambda / mu
		return further(fmt.Sprintf("quantile-%.1f", load), fmt.Sprintf("0.99 quantile of W, load %.1f", load), "quantile.poosl", load/3,
			bothWays("Q99W", math.Log(100)/(mu-lambda)), set("Station.Lambda", lambda), set("Station.Mu", mu))
	}
	skewed := balanced(0.5, 10)
	skewedTruth, skewedTitle := mg1(1, skewed.moment(1), skewed.moment(2), skewed.moment(3)), "Hyperexponential service, c² = 10, load 0.5"
	return []piece{
		further("deterministic", "Deterministic service, load 0.5", "mg1.poosl", 0.15, mg1(1, 0.5, 0.25, 0.125).all(), set("Server.Fixed", 0.5)),
		further("skewed", skewedTitle, "mg1.poosl", 0.52, skewedTruth.means(),
			set("Server.Short", skewed.short), set("Server.Long", skewed.long), set("Server.Rare", skewed.rare)),
		further("skewed-variance", skewedTitle, "waits.poosl", 0.53, bothWays("VarW", skewedTruth.varW),
			set("Station.Short", skewed.short), set("Station.Long", skewed.long), set("Station.Rare", skewed.rare)),
		further("backlog", "A start with 2,000 jobs, load 0.5", "mg1.poosl", 0.35, mm1(1, 2).all(), set("Server.Short", 0.5), set("Server.Backlog", 2000)),
		further("tandem", "Tandem, loads 0.5 and 0.67", "tandem.poosl", 0.55, inTandem(mm1(1, 2), mm1(1, 1.5)).all(), set("Line.Mu1", 2), set("Line.Mu2", 1.5)),
		further("loss", "Loss of 0.00105 in M/M/1/5", "loss.poosl", 0.58, bothWays("Loss", lossOfMM1K(0.27, 5)), set("Buffer.Load", 0.27), set("Buffer.K", 5)),
		quantile(1, 2), quantile(4, 5), loose(1, 2), loose(4, 5), loose(9, 10),
	}
}

// judged returns the pieces whose cells have to reach the floor.
func (p plan) judged() []piece { return slices.Concat(p.grid, p.further) }

// again returns the piece that judges some cells on fresh runs.
func (p piece) again(truths []study.Truth) piece {
	p.name, p.truths, p.runs = p.name+"-again", truths, secondRuns
	p.options.Seed += seedsPerPiece / 2
	return p
}

package main

import (
	"math"

	"sojourn/engine/study"
)

// moments are the means and variances of the number of jobs in a system and of their sojourn time.
type moments struct{ meanN, varN, meanW, varW float64 }

// mm1 gives those of the M/M/1 queue, where N is geometric and W exponential.
func mm1(lambda, mu float64) moments {
	load, w := lambda/mu, 1/(mu-lambda)
	return moments{load / (1 - load), load / ((1 - load) * (1 - load)), w, w * w}
}

// mg1 gives those of the M/G/1 queue from the first three moments of service: the wait by Takács's recurrence,
// and N from E[N] = λ E[W] and E[N(N-1)] = λ² E[W²].
func mg1(lambda, s1, s2, s3 float64) moments {
	idle := 1 - lambda*s1
	wait := lambda * s2 / (2 * idle)
	meanW, varW := wait+s1, wait*wait+lambda*s3/(3*idle)+s2-s1*s1
	return moments{lambda * meanW, lambda*meanW + lambda*lambda*varW, meanW, varW}
}

// inTandem gives those of two M/M/1 queues in a row, whose lengths are independent, as are a job's two stays.
func inTandem(a, b moments) moments {
	return moments{a.meanN + b.meanN, a.varN + b.varN, a.meanW + b.meanW, a.varW + b.varW}
}

// lossOfMM1K is the share of arrivals that find k jobs in an M/M/1/k queue.
func lossOfMM1K(load, k float64) float64 {
	return (1 - load) * math.Pow(load, k) / (1 - math.Pow(load, k+1))
}

// A hyperexponential time has the mean long with probability rare, and else the mean short.
type hyperexponential struct{ short, long, rare float64 }

// balanced returns the one with a mean and squared coefficient of variation to which both branches add equally.
func balanced(mean, scv float64) hyperexponential {
	rare := (1 - math.Sqrt((scv-1)/(scv+1))) / 2
	return hyperexponential{mean / (2 * (1 - rare)), mean / (2 * rare), rare}
}

func (h hyperexponential) moment(k float64) float64 {
	return math.Gamma(k+1) * ((1-h.rare)*math.Pow(h.short, k) + h.rare*math.Pow(h.long, k))
}

// bothWays names the monitors of a measure by regenerative cycles and by batch means.
func bothWays(measure string, value float64) []study.Truth {
	return []study.Truth{{Name: measure + "_RC", Value: value}, {Name: measure + "_BM", Value: value}}
}

func (m moments) means() []study.Truth {
	return append(bothWays("MeanN", m.meanN), bothWays("MeanW", m.meanW)...)
}

func (m moments) variances() []study.Truth {
	return append(bothWays("VarN", m.varN), bothWays("VarW", m.varW)...)
}

func (m moments) all() []study.Truth { return append(m.means(), m.variances()...) }

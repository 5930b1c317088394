package mva

import "math/big"

// The tests' second method sums the product form as it is defined, in 128 bits with an unbounded exponent.

func number(x float64) *big.Float { return new(big.Float).SetPrec(128).SetFloat64(x) }

func times(x *big.Float, y float64) *big.Float { return new(big.Float).Mul(x, number(y)) }

func over(x *big.Float, y float64) *big.Float { return new(big.Float).Quo(x, number(y)) }

func quotient(x, y *big.Float) float64 {
	q, _ := new(big.Float).Quo(x, y).Float64()
	return q
}

func rateOf(s Station, jobs int) (rate, servers float64) {
	switch {
	case s.Delay:
		return float64(jobs), float64(jobs)
	case len(s.Speeds) > 0:
		return s.Speeds[min(jobs, len(s.Speeds))-1], 1
	}
	servers = float64(min(jobs, max(s.Servers, 1)))
	return servers, servers
}

// A term is the weight of some closed jobs at a station, with the means given that they are there.
type term struct {
	weight                         *big.Float
	openJobs, openBusy, busyPerJob float64
}

func termOf(s Station, jobs []int, mostOpen int) term {
	weight, total := number(1), 0
	for c, n := range jobs {
		for i := 1; i <= n; i++ {
			total++
			rate, _ := rateOf(s, total)
			weight.Mul(weight, number(s.Demands[c]*float64(total)/float64(i)/rate))
		}
	}
	all, open, openBusy, perJob, part := number(0), number(0), number(0), number(0), number(1)
	for o := 0; o <= mostOpen && part.Sign() > 0; o++ {
		all.Add(all, part)
		if total+o > 0 {
			_, servers := rateOf(s, total+o)
			share := times(part, servers/float64(total+o))
			open.Add(open, times(part, float64(o)))
			openBusy.Add(openBusy, times(share, float64(o)))
			perJob.Add(perJob, share)
		}
		rate, _ := rateOf(s, total+o+1)
		part = over(times(part, s.OpenLoad*float64(total+o+1)), rate*float64(o+1))
	}
	return term{weight.Mul(weight, all), quotient(open, all), quotient(openBusy, all), quotient(perJob, all)}
}

// direct solves a network in which no station holds more than so many open jobs.
func direct(n Network, mostOpen int) *Result {
	points := [][]int{{}}
	for _, population := range n.Populations {
		var longer [][]int
		for jobs := range population + 1 {
			for _, p := range points {
				longer = append(longer, append(p[:len(p):len(p)], jobs))
			}
		}
		points = longer
	}
	terms := make([][]term, len(n.Stations))
	for k, s := range n.Stations {
		for _, p := range points {
			terms[k] = append(terms[k], termOf(s, p, mostOpen))
		}
	}
	last, product := len(points)-1, number(0)
	constant := func(g []*big.Float, k, at int) *big.Float {
		total := number(0)
	parts:
		for i, p := range points[:at+1] {
			for c := range p {
				if p[c] > points[at][c] {
					continue parts
				}
			}
			total.Add(total, product.Mul(terms[k][i].weight, g[at-i]))
		}
		return total
	}
	result := &Result{Throughputs: make([]float64, len(n.Populations))}
	for k := range n.Stations {
		others := make([]*big.Float, len(points))
		for i := range others {
			others[i] = number(0)
		}
		others[0] = number(1)
		for j := range n.Stations {
			for i := last; i >= 0 && j != k; i-- {
				others[i] = constant(others, j, i)
			}
		}
		whole, step := constant(others, k, last), 1
		for c, population := range n.Populations {
			if population > 0 {
				result.Throughputs[c] = quotient(constant(others, k, last-step), whole)
			}
			step *= population + 1
		}
		m := Means{Jobs: make([]float64, len(n.Populations)), Busy: make([]float64, len(n.Populations))}
		for i, t := range terms[k] {
			p := quotient(product.Mul(t.weight, others[last-i]), whole)
			m.OpenJobs, m.OpenBusy = m.OpenJobs+p*t.openJobs, m.OpenBusy+p*t.openBusy
			for c, jobs := range points[i] {
				m.Jobs[c], m.Busy[c] = m.Jobs[c]+p*float64(jobs), m.Busy[c]+p*float64(jobs)*t.busyPerJob
			}
		}
		result.Stations = append(result.Stations, m)
	}
	return result
}

package mva

// strides numbers the populations from none up to the given one: a job of class r adds strides[r]. The last stride
// is the number of populations.
func strides(populations []int) []int {
	steps := []int{1}
	for r, jobs := range populations {
		steps = append(steps, steps[r]*(jobs+1))
	}
	return steps
}

// advance turns a population into the one with the next number.
func advance(jobs, populations []int) {
	for r := range jobs {
		if jobs[r] < populations[r] {
			jobs[r]++
			return
		}
		jobs[r] = 0
	}
}

// recur solves a network whose queues have one rate each. A job that arrives sees the network without itself, so each
// population needs only those with one job less. They lie at most one stride of the largest class back, and a ring of
// that length holds them.
func (c *closed) recur(w *watch) error {
	classes, queues := len(c.classes), c.visited()
	if classes == 0 {
		return nil
	}
	steps, width := strides(c.populations), len(queues)
	points, length := steps[classes], steps[classes-1]
	demands, times := make([]float64, classes*width), make([]float64, classes*width)
	for k, q := range queues {
		for r, demand := range q.demands {
			demands[r*width+k] = demand / q.top()
		}
	}
	ring, jobs := make([]float64, length*width), make([]int, classes)
	w.expect(float64(points) * float64(len(times)+4))
	for point, slot := 1, 0; point < points; point++ {
		advance(jobs, c.populations)
		if slot++; slot == length {
			slot = 0
		}
		for r, n := range jobs {
			if n == 0 {
				c.throughputs[r] = 0
				continue
			}
			before := slot - steps[r]
			if before < 0 {
				before += length
			}
			seen, time, cycle := ring[before*width:][:width], times[r*width:][:width], c.think[r]
			for k, demand := range demands[r*width:][:width] {
				time[k] = demand * (1 + seen[k])
				cycle += time[k]
			}
			c.throughputs[r] = float64(n) / cycle
		}
		present := ring[slot*width:][:width]
		clear(present)
		for r, throughput := range c.throughputs {
			for k, time := range times[r*width:][:width] {
				present[k] += throughput * time
			}
		}
		if err := w.spend(len(times) + 4); err != nil {
			return err
		}
	}
	for k, q := range queues {
		for r, throughput := range c.throughputs {
			q.jobs[r] = throughput * times[r*width+k]
		}
	}
	return nil
}

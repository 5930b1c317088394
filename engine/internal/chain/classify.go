package chain

import "slices"

// Classes are the communicating classes of a chain.
type Classes struct {
	List []Class // no transition leads to an earlier class
	Of   []int32 // for each state, the index of its class
}

// A Class is a largest set of states that can all reach each other.
type Class struct {
	States    []int32 // ascending
	Recurrent bool    // no transition leaves it
	// Period is the greatest common divisor of the lengths of its cycles. It means something in discrete time only.
	// A state without any transition has period 1, and a transient one on no cycle has 0.
	Period int
}

// Classify finds the communicating classes, in linear time.
func (c *Chain) Classify() Classes {
	of, depth, count := c.components()
	start := make([]int32, count+1)
	for _, class := range of {
		start[class+1]++
	}
	accumulate(start)
	members, list := make([]int32, len(of)), make([]Class, count)
	for k := range list {
		list[k] = Class{States: members[start[k]:start[k]:start[k+1]], Recurrent: true}
	}
	for s := range of {
		class := &list[of[s]]
		class.States = append(class.States, int32(s))
		to, _ := c.Row(s)
		if len(to) == 0 {
			class.Period = 1
		}
		for _, j := range to {
			if of[j] != of[s] {
				class.Recurrent = false
			} else if class.Period != 1 {
				// A class is a subtree of the search, so these differences add up to the length of any cycle.
				class.Period = gcd(class.Period, int(depth[s]+1-depth[j]))
			}
		}
	}
	return Classes{List: list, Of: of}
}

// components is Tarjan's algorithm on a stack of its own. It also gives each state's depth in the search.
func (c *Chain) components() (of, depth []int32, count int32) {
	n := c.States()
	of, depth = nones(n), make([]int32, n)
	index, low, next := nones(n), make([]int32, n), slices.Clone(c.start)
	var path, open []int32
	var visited int32
	enter := func(s int32) {
		index[s], low[s], depth[s] = visited, visited, int32(len(path))
		visited++
		path, open = append(path, s), append(open, s)
	}
	for root := range int32(n) {
		if index[root] == none {
			enter(root)
		}
		for len(path) > 0 {
			s := path[len(path)-1]
			if next[s] < c.start[s+1] {
				j := c.to[next[s]]
				next[s]++
				if index[j] == none {
					enter(j)
				} else if of[j] == none {
					low[s] = min(low[s], index[j])
				}
				continue
			}
			path = path[:len(path)-1]
			if low[s] < index[s] {
				parent := path[len(path)-1]
				low[parent] = min(low[parent], low[s])
				continue
			}
			for of[s] == none {
				of[open[len(open)-1]] = count
				open = open[:len(open)-1]
			}
			count++
		}
	}
	for s := range of {
		of[s] = count - 1 - of[s]
	}
	return of, depth, count
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// reachable tells which states a distribution can lead to.
func (c *Chain) reachable(initial []float64) []bool {
	seen := make([]bool, c.States())
	var queue []int32
	for s, p := range initial {
		if p > 0 {
			seen[s] = true
			queue = append(queue, int32(s))
		}
	}
	for head := 0; head < len(queue); head++ {
		to, _ := c.Row(int(queue[head]))
		for _, j := range to {
			if !seen[j] {
				seen[j] = true
				queue = append(queue, j)
			}
		}
	}
	return seen
}

package study

import (
	"fmt"
	"slices"

	"sojourn/engine"
)

// A grid is the product of some rows and some axes. It makes a point's parameters from its index.
type grid struct {
	names []string   // the columns of the rows, then the axes
	rows  [][]string // nil if there is no file of rows
	axes  []values
	size  int
}

func newGrid(t *table, axes []Axis) (*grid, error) {
	g := &grid{size: 1}
	if t != nil {
		g.names, g.rows, g.size = slices.Clone(t.names), t.rows, len(t.rows)
	}
	size := float64(g.size)
	for _, a := range axes {
		v, err := a.parse()
		if err != nil {
			return nil, err
		} else if slices.Contains(g.names, a.Name) {
			return nil, fmt.Errorf("%s is varied twice: give all its values in one place", a.Name)
		}
		g.names, g.axes, size = append(g.names, a.Name), append(g.axes, v), size*float64(v.count)
	}
	if size > MaxPoints {
		return nil, fmt.Errorf("the sweep has %.0f points, which is more than the limit of %d", size, MaxPoints)
	}
	g.size = int(size)
	return g, nil
}

func (g *grid) parameters(index int) []engine.Setting {
	settings := make([]engine.Setting, len(g.names))
	columns := len(g.names) - len(g.axes)
	for i, axis := range slices.Backward(g.axes) {
		settings[columns+i] = engine.Setting{Name: g.names[columns+i], Value: axis.at(index % axis.count)}
		index /= axis.count
	}
	for i := range columns {
		settings[i] = engine.Setting{Name: g.names[i], Value: g.rows[index][i]}
	}
	return settings
}

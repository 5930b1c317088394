package catalog

import "sojourn/engine/syntax"

// FirstStatement returns the first statement of a process method, from the start of a place on.
// It is nowhere for a place outside such methods.
func (c Catalog) FirstStatement(place syntax.Place) (first syntax.Place) {
	file := c.fileOf(place)
	if file == nil {
		return first
	}
	visit := func(n syntax.Node) bool {
		switch n.(type) {
		case *syntax.Block:
		case syntax.Stmt:
			if first.Source == nil && n.Extent().Start >= place.Start {
				first = place.Source.At(n.Extent())
			}
		}
		return first.Source == nil
	}
	for _, class := range file.Processes {
		for _, method := range class.Methods {
			if Holds(method.Span, place.Start) {
				syntax.Walk(method.Body, visit)
			}
		}
	}
	return first
}

package pefsm

import (
	"context"

	"sojourn/engine/kind"
)

func (m *model) bottlenecks(context.Context, string, *measures, *kind.Solution) error { return nil }

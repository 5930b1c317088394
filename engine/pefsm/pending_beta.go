package pefsm

import (
	"context"
	"errors"
)

func (m *model) solveBeta(context.Context, string, *measures) error { return errors.ErrUnsupported }

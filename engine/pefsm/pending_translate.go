package pefsm

import (
	"errors"

	"sojourn/engine/kind"
)

// Translate writes the machine as POOSL.
func (m *model) Translate() (kind.Translation, error) {
	return kind.Translation{}, errors.ErrUnsupported
}

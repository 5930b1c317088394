package asd

import (
	"errors"

	"sojourn/engine/kind"
)

// Translate writes the architecture as POOSL.
func (m *model) Translate() (kind.Translation, error) {
	return kind.Translation{}, errors.New("an architecture cannot be simulated yet")
}

package network

import (
	"errors"

	"sojourn/engine/kind"
)

// Translate writes the network as POOSL.
func (m *model) Translate() (kind.Translation, error) {
	return kind.Translation{}, errors.New("not translated yet")
}

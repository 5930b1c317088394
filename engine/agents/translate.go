package agents

import (
	"errors"

	"sojourn/engine/kind"
)

// Translate writes the model as POOSL.
func (m *model) Translate() (kind.Translation, error) {
	return kind.Translation{}, errors.New("agents cannot be simulated yet")
}

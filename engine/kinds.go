package engine

import (
	"slices"

	"sojourn/engine/agents"
	"sojourn/engine/kind"
	"sojourn/engine/markov"
)

// kinds is the registry of the models that are written in TOML, with one line for each.
var kinds = []kind.Kind{
	markov.Kind, agents.Kind,
}

// Kinds returns the kinds of models besides POOSL.
func Kinds() []kind.Kind { return slices.Clone(kinds) }

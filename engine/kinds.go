package engine

import (
	"slices"

	"sojourn/engine/agents"
	"sojourn/engine/asd"
	"sojourn/engine/kind"
	"sojourn/engine/markov"
	"sojourn/engine/network"
	"sojourn/engine/pefsm"
)

// kinds is the registry of the models that are written in TOML, with one line for each.
var kinds = []kind.Kind{
	markov.Kind,
	network.Kind,
	agents.Kind,
	asd.Kind,
	pefsm.Kind,
}

// Kinds returns the kinds of models besides POOSL.
func Kinds() []kind.Kind { return slices.Clone(kinds) }

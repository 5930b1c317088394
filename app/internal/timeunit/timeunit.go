// Package timeunit lists the units in which a model may give its times. A timing test measures a program in seconds,
// and the command line and the window both convert those to the unit that the user names.
package timeunit

import (
	"slices"
	"time"
)

type unit struct {
	name    string
	symbols []string
	length  time.Duration
}

var units = []unit{
	{"nanoseconds", []string{"ns"}, time.Nanosecond},
	{"microseconds", []string{"us", "µs"}, time.Microsecond},
	{"milliseconds", []string{"ms"}, time.Millisecond},
	{"seconds", []string{"s"}, time.Second},
	{"minutes", []string{"min"}, time.Minute},
	{"hours", []string{"h"}, time.Hour},
}

// Names returns the units as the window lists them, from short to long.
func Names() (names []string) {
	for _, u := range units {
		names = append(names, u.name)
	}
	return names
}

// Symbols returns the units as a flag takes them, from short to long.
func Symbols() (symbols []string) {
	for _, u := range units {
		symbols = append(symbols, u.symbols...)
	}
	return symbols
}

// ByName returns the length of a unit, or 0 if none has that name.
func ByName(name string) time.Duration { return find(func(u unit) bool { return u.name == name }) }

// BySymbol returns the length of a unit, or 0 if none has that symbol.
func BySymbol(symbol string) time.Duration {
	return find(func(u unit) bool { return slices.Contains(u.symbols, symbol) })
}

func find(isIt func(unit) bool) time.Duration {
	if i := slices.IndexFunc(units, isIt); i >= 0 {
		return units[i].length
	}
	return 0
}

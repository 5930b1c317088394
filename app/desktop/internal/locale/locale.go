// Package locale tells Fyne to speak English, as the rest of Sojourn does.
//
// Fyne reads the locale while it is initialised, even for a command that opens no window, and logs an
// error for one that names no language, such as C.UTF-8. This package gets there first: Go initialises
// the ready package whose path sorts first, this one is ready as soon as os is, and Fyne waits for
// text/template, which needs os too and sorts later. So it must import nothing else.
package locale

import "os"

const variable = "LANGUAGE"

var usersOwn, wasSet = os.LookupEnv(variable)

// Changing the environment fails only for a malformed name.

func init() { _ = os.Setenv(variable, "en") }

// Restore puts the user's locale back, for the programs that Sojourn starts. Call it once Fyne is initialised.
func Restore() {
	if wasSet {
		_ = os.Setenv(variable, usersOwn)
	} else {
		_ = os.Unsetenv(variable)
	}
}

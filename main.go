// Sojourn is a performance-modelling environment for POOSL: a window, and a command line.
package main

import (
	"os"

	"sojourn/app/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr, openWindow))
}

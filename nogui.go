//go:build !cgo || nogui

package main

import "errors"

func openWindow(string) error {
	return errors.New("this build has no window; use `sojourn run FILE`, or get the window from the desktop package or a build with cgo")
}

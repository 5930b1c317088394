//go:build cgo && !nogui && !windows

package main

// leaveConsole has work to do only on Windows.
func leaveConsole() {}

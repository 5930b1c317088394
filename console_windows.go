//go:build cgo && !nogui

package main

import (
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/sys/windows"
)

var kernel32 = windows.NewLazySystemDLL("kernel32.dll")

// borrowsConsole says that the console is that of the program which started this one.
var borrowsConsole bool

// The packaged window program is linked to start without a console, so that none opens beside the window.
// To let its commands print, it joins that of its parent, and sends there the streams that are not redirected.
func init() {
	cobra.MousetrapHelpText = "" // or cobra would turn away a double click

	isOpen := func(stream *os.File) bool {
		kind, _ := windows.GetFileType(windows.Handle(stream.Fd()))
		return kind != windows.FILE_TYPE_UNKNOWN
	}
	hasOut, hasErr := isOpen(os.Stdout), isOpen(os.Stderr)

	const parentProcess = ^uint32(0)
	if joined, _, _ := kernel32.NewProc("AttachConsole").Call(uintptr(parentProcess)); joined == 0 {
		return // it has a console already, or its parent has none
	}
	borrowsConsole = true
	screen, err := os.OpenFile("CONOUT$", os.O_RDWR, 0)
	if err != nil {
		return
	}
	if !hasOut {
		os.Stdout = screen
	}
	if !hasErr {
		os.Stderr = screen
	}
}

// leaveConsole lets the window outlive the terminal that it was started from.
func leaveConsole() {
	if borrowsConsole {
		_, _, _ = kernel32.NewProc("FreeConsole").Call()
	}
}

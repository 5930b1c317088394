//go:build cgo && !nogui

package main

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"github.com/BurntSushi/toml"

	"sojourn/app/desktop"
	"sojourn/assets"
	"sojourn/engine"
)

// A plain build knows this file only if it lies beside the program, so the program carries it.
//
//go:embed FyneApp.toml
var fyneApp []byte

// openWindow shows the model at path, or none if path is "", and returns when the user quits.
func openWindow(path string) (err error) {
	if runtime.GOOS != "windows" && runtime.GOOS != "darwin" && os.Getenv("DISPLAY") == "" {
		return errors.New("there is no display to open a window on (DISPLAY is not set); use `sojourn run FILE`")
	}
	var file struct {
		Details struct{ ID, Name string }
	}
	if err := toml.Unmarshal(fyneApp, &file); err != nil {
		return err
	}
	app.SetMetadata(fyne.AppMetadata{
		ID: file.Details.ID, Name: file.Details.Name, Version: engine.Version, Icon: assets.Icon(),
		Migrations: map[string]bool{"fyneDo": true},
	})
	log.SetOutput(&localeFilter{to: os.Stderr})
	a := app.New()

	// Fyne panics if it cannot reach the display. A panic after the start is a bug, and stays one.
	started := false
	a.Lifecycle().SetOnStarted(func() {
		started = true
		leaveConsole()
	})
	defer func() {
		if !started {
			err = fmt.Errorf("cannot open a window on the display %q (%v); use `sojourn run FILE`", os.Getenv("DISPLAY"), recover())
		}
	}()
	// On its way out Fyne rewrites its preferences, and its own watcher may log that the file is empty.
	a.Lifecycle().SetOnStopped(func() { log.SetOutput(io.Discard) })
	desktop.Run(a, path)
	return nil
}

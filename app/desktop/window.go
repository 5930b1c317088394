// Package desktop is Sojourn's window.
//
// Everything here happens on the UI's goroutine. Loading, running and plotting happen elsewhere, and
// hand back their results through window.post.
package desktop

import (
	"fmt"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	_ "sojourn/app/desktop/internal/locale" // before Fyne reads the locale
	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/engine"
	"sojourn/library"
)

const (
	appName       = "Sojourn"
	toolbarHeight = 42
	statusHeight  = 26
	resultsHeight = 264
)

// Run shows the window, with the model at path unless that is "", and returns when the user quits.
func Run(app fyne.App, path string) {
	w := newWindow(app, fyne.Do)
	if path != "" {
		w.SetContent(ui.OnPaper()) // rather than a flash of the welcome page
		w.open(path)
	}
	w.ShowAndRun()
	w.shutDown()
}

type window struct {
	fyne.Window
	app  fyne.App
	post func(func()) // calls a function on the UI's goroutine

	model    *engine.Model // nil until one is opened
	loads    int           // begun so far; only the latest counts
	run      *run          // nil until Run is pressed, and after Reset
	previous *runner.Runner

	welcome, workspace fyne.CanvasObject
	commands           commands
	seed               *widget.Entry
	browser            *panel.Browser
	results            *results
	status             *panel.Status
}

func newWindow(app fyne.App, post func(func())) *window {
	app.Settings().SetTheme(assets.Theme(appearance(app)))
	w := &window{
		Window: app.NewWindow(appName), app: app, post: post,
		seed: widget.NewEntry(), browser: panel.NewBrowser(), results: newResults(post), status: panel.NewStatus(),
	}
	w.seed.SetText("1")
	w.seed.OnSubmitted = func(string) { w.commands.run.invoke() }
	w.browser.OnMoved = w.refreshCommands
	w.defineCommands()
	w.welcome = panel.Welcome(library.Examples(), w.chooseFile, w.openExample)
	w.workspace = ui.UnderBar(toolbarHeight, w.toolbar(),
		ui.OverBar(statusHeight, w.status.View, ui.Dock(ui.Bottom, resultsHeight, w.results.tabs.View, w.browser.View)))

	w.SetMaster()
	w.SetPadded(false)
	w.SetIcon(assets.Icon())
	w.SetMainMenu(w.menus())
	w.SetOnDropped(func(_ fyne.Position, files []fyne.URI) {
		if len(files) > 0 {
			w.open(files[0].Path())
		}
	})
	w.SetContent(w.welcome)
	w.Resize(fyne.NewSize(1280, 800))
	w.refreshControls()
	return w
}

func (w *window) toolbar() fyne.CanvasObject {
	c := &w.commands
	run := c.run.newButton(theme.MediaPlayIcon())
	run.Importance = widget.HighImportance
	const buttonWidth = 84
	return ui.Inset(ui.Margin, 0, container.New(
		ui.Columns{{Width: buttonWidth}, {Width: buttonWidth}, {Width: buttonWidth}, {Width: 40, Share: 1}, {Width: 120}},
		run, c.pause.newButton(theme.MediaPauseIcon()), c.reset.newButton(theme.MediaReplayIcon()),
		ui.NewMuted("Seed").Aligned(fyne.TextAlignTrailing), w.seed,
	))
}

// refreshControls brings the title, buttons and menus in line with the model and its run.
func (w *window) refreshControls() {
	title := appName
	if w.model != nil {
		title = fmt.Sprintf("%s (%s) - %s", filepath.Base(w.model.Path()), w.status.Word(), appName)
	}
	if title != w.Title() {
		w.SetTitle(title)
	}
	ui.SetEnabled(w.seed, !w.underWay())
	w.refreshCommands()
}

// message returns text for a dialog, wrapped to a width that reads well.
func message(text string) fyne.CanvasObject {
	label := &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
	const width = 460
	label.Resize(fyne.NewSize(width, 0))
	return container.New(ui.Columns{{Width: width}}, label)
}

func (w *window) tell(title, text string) { dialog.ShowCustom(title, "OK", message(text), w) }

func (w *window) showAbout() {
	text := "Version " + w.app.Metadata().Version + ". Drawn with Fyne and gonum/plot."
	dialog.ShowCustom("About", "Close", container.NewVBox(panel.Masthead(panel.Tagline), ui.Inset(0, ui.Margin, ui.NewMuted(text))), w)
}

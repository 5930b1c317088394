// Package desktop is Sojourn's window.
//
// Everything here happens on the UI's goroutine. Loading, running and plotting happen elsewhere, and
// hand back their results through window.post.
package desktop

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/help"
	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/desktop/internal/welcome"
	"sojourn/assets"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/guard"
)

const (
	appName       = "Sojourn"
	toolbarHeight = 42
	statusHeight  = 26
	resultsHeight = 190
	exitPatience  = 5 * time.Second
)

// Run shows the window, with the model at path unless that is "", and returns when the user quits.
func Run(app fyne.App, path string) {
	var turn sync.Mutex
	w := newWindow(app, func(f func()) { fyne.Do(inTurn(&turn, f)) })
	if path == "" {
		w.showWelcome()
	}
	w.start(path)

	// On a busy machine Fyne can deadlock on its way out: its loop ends while the call that saves the
	// preferences is being queued. The window is gone by then, and the program must not linger.
	shutDown := sync.OnceFunc(func() {
		turn.Lock() // for good
		w.shutDown()
	})
	w.SetOnClosed(func() {
		time.AfterFunc(exitPatience, func() {
			shutDown()
			os.Exit(0)
		})
	})
	w.Show() // it panics if there is no display, which the caller explains
	recordFatalErrors()
	if ended, mayRestart := w.runLoop(app.Run); !ended {
		if guard.Do(shutDown); mayRestart {
			w.restart()
		}
		os.Exit(1)
	}
	shutDown()
}

// inTurn drops f if another has the turn. That happens only after Fyne's loop has ended,
// when fyne.Do calls a function at once, on whichever goroutine posts it.
func inTurn(turn *sync.Mutex, f func()) func() {
	return func() {
		if turn.TryLock() {
			defer turn.Unlock()
			f()
		}
	}
}

type window struct {
	fyne.Window
	app    fyne.App
	post   func(func()) // calls a function on the UI's goroutine
	closed bool

	doc         *document.Document // nil until one is opened
	upkeep      upkeep
	incidents   incidents
	loads       int  // begun so far; only the latest counts
	run         *run // nil until Run is pressed, and after Reset
	previous    *runner.Runner
	watching    watching
	animation   *animation
	breakpoints breakpoints
	analysis    analysis
	coverage    coverage
	studies     studies
	solving     solving
	timing      timingTests
	exports     sync.WaitGroup // that are being written
	search      *search        // nil while no scenario has a verdict

	welcome    *welcome.Screen // nil until it is first shown
	help       *help.Viewer    // likewise
	workspace  fyne.CanvasObject
	commands   commands
	recentMenu *fyne.MenuItem
	dialogs    *modal.Dialogs
	seed       *ui.Entry
	speed      *ui.Slider
	speedText  *ui.Text
	browser    *panel.Browser
	results    *results
	charts     charts
	inspecting inspecting
	status     *panel.Status
}

func newWindow(app fyne.App, post func(func())) *window {
	app.Settings().SetTheme(assets.Theme(appearance(app)))
	w := &window{
		Window: app.NewWindow(appName), app: app,
		seed: ui.NewEntry(""), browser: panel.NewBrowser(), status: panel.NewStatus(),
	}
	w.guardAll(post)
	w.results = newResults(w.post)
	w.dialogs = modal.Over(w.Canvas())
	w.seed.SetText("1")
	w.seed.OnSubmitted = func(string) { w.commands.run.invoke() }
	w.browser.OnMoved = func() {
		w.showVerdicts()
		w.inspecting.followSelection()
		w.refreshStudy()
		w.showSpeed()
		w.refreshControls()
		w.requestFrame()
	}
	w.browser.Diagram.OnMenu, w.browser.Board.OnMenu = w.showStructureMenu, w.showBoardMenu
	w.results.scenarios.OnChosen = func(name string) { w.browser.Open(diagram.Subject{Kind: diagram.Sequence, Name: name}, nil) }
	w.results.problems.OnChosen = w.browser.GoTo
	w.results.time.OnMoved = w.seek
	w.results.listMonitors, w.results.probeProblems = w.monitors, w.probeProblems
	w.connectBreakpoints()
	w.addViewer(&nextStatements{w: w})
	w.addInspecting()
	w.addAnimation()
	w.connectPlots()
	w.connectCharts()
	w.results.tabs.Add(transitionsTitle, w.inspecting.next.View)
	w.SetMainMenu(w.menus())
	w.results.addCheckButtons(w.commands.check.newButton(theme.ConfirmIcon()), w.commands.stopCheck.newButton(theme.MediaStopIcon()))
	w.workspace = ui.UnderBar(toolbarHeight, w.toolbar(),
		ui.OverBar(statusHeight, w.status.View, w.browser.Around(resultsHeight, w.results.view)))

	w.SetMaster()
	w.SetPadded(false)
	w.SetIcon(assets.Icon())
	w.SetCloseIntercept(w.quit)
	w.Canvas().SetOnTypedKey(w.unclaimedKey)
	w.Canvas().SetOnTypedRune(w.unclaimedRune)
	w.SetOnDropped(func(_ fyne.Position, files []fyne.URI) {
		if len(files) > 0 && !w.dialogs.Showing() {
			w.open(files[0].Path())
		}
	})
	w.SetContent(ui.OnPaper())
	w.Resize(fyne.NewSize(1280, 800))
	w.refreshControls()
	return w
}

// refreshControls brings the status bar, title, buttons and menus in line with the document and its run.
func (w *window) refreshControls() {
	title := appName
	if w.doc != nil {
		w.refreshStatus()
		if title = fmt.Sprintf("%s (%s) - %s", filepath.Base(w.doc.Path()), w.status.Word(), appName); w.doc.Modified() {
			title = "*" + title
		}
	}
	if title != w.Title() {
		w.SetTitle(title)
	}
	ui.SetEnabled(w.seed, (!w.underWay() || w.run.outdated) && !w.inStudy() && w.studies.point == nil) // a study has its own
	w.refreshCommands()
}

func (w *window) refreshStatus() {
	model, _ := w.doc.Known()
	_, untranslated := model.Translation()
	switch solving := w.solveState(); {
	case w.inStudy() && (w.outcome().Running || len(w.outcome().Points) > 0):
		w.status.SetStudy(w.outcome().State())
	case w.studies.running != nil && (w.run == nil || w.inStudy()):
		w.status.SetStudy(w.studies.running.State())
	case solving.Solving && !w.canPause(), w.solving.attempt != nil && !solving.Outdated && !w.current() && !w.canPause():
		w.status.SetSolving(solving.Status())
	case w.doc.IsDrawn() && !model.HasErrors() && untranslated != nil:
		w.status.SetUnrunnable(untranslated)
	case w.run == nil || w.run.outdated && model.HasErrors():
		w.status.SetModel(model.Problems(), model.System() != nil)
	case w.run.outdated:
		w.status.SetOutdated(w.run.shown.Snapshot)
	default:
		w.status.SetRun(w.run.shown, w.monitors())
	}
}

// message returns text for a dialog, wrapped to a width that reads well.
func message(text string) fyne.CanvasObject {
	label := &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
	const width = 460
	label.Resize(fyne.NewSize(width, 0))
	return container.New(ui.Columns{{Width: width}}, label)
}

func (w *window) showAbout() {
	text := "Version " + engine.Version + ". Drawn with Fyne and gonum/plot."
	w.dialogs.Show("About", container.NewVBox(panel.Masthead(panel.Tagline), ui.Inset(0, ui.Margin, ui.NewMuted(text))), modal.Answer{Label: "Close"})
}

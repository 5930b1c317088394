package desktop

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/help"
	"sojourn/app/desktop/internal/welcome"
	"sojourn/docs"
	"sojourn/editor/diagram"
)

const keysPage = "keys.md"

var (
	diagramPages = map[diagram.Kind]string{
		diagram.Structure: "drawing.md", diagram.Classes: "classes.md", diagram.Statechart: "statecharts.md",
		diagram.Activity: "activities.md", diagram.Sequence: "scenarios.md",
	}
	kindPages = map[string]string{
		"markov": "markov.md", "network": "networks.md", "agents": "agents.md", "asd": "asd.md", "pefsm": "pefsm.md",
	}
)

func (w *window) helpMenu() *fyne.Menu {
	return fyne.NewMenu("Help",
		w.item("Tutorial", nil, always, w.showTutorial),
		w.item("Manual", nil, always, w.showManual),
		w.item("Help on This View", bare(fyne.KeyF1), always, func() { w.manual().Open(w.pageOfView()) }),
		w.item("Keys", nil, always, w.showKeys),
		separator(),
		w.item("About", nil, always, w.showAbout))
}

func (w *window) guides() []welcome.Link {
	return []welcome.Link{{Title: "Tutorial", Do: w.showTutorial}, {Title: "Manual", Do: w.showManual}}
}

func (w *window) manual() *help.Viewer {
	if w.help == nil {
		w.help = help.New(w.app, docs.Files())
	}
	return w.help
}

func (w *window) showTutorial() { w.manual().Open("tutorial.md") }
func (w *window) showManual()   { w.manual().Open(help.Contents) }

func (w *window) pageOfView() string {
	switch {
	case !w.hasModel():
		return "window.md#the-welcome-screen"
	case w.inStudy():
		return "studies.md#in-the-window"
	case w.doc.IsDrawn():
		model, _ := w.doc.Known()
		return cmp.Or(kindPages[model.Kind()], "kinds.md")
	case w.inCode():
		return "code-editor.md"
	}
	return cmp.Or(diagramPages[w.browser.Subject().Kind], "window.md")
}

// showKeys lists the keys of the menus as they are, so that the list cannot go out of date.
func (w *window) showKeys() {
	var page strings.Builder
	page.WriteString("# Keys\n\nThese are the keys of the menus. [The diagrams](drawing.md), [the code editor](code-editor.md), " +
		"[the welcome screen](window.md#the-welcome-screen) and [this window](window.md#help) have more.\n")
	for _, menu := range w.MainMenu().Items {
		if rows := keyRows("", menu); rows != "" {
			fmt.Fprintf(&page, "\n## %s\n\n| Key | Command |\n|---|---|\n%s", menu.Label, rows)
		}
	}
	w.manual().SetPage(keysPage, page.String())
	w.manual().Open(keysPage)
}

func keyRows(within string, menu *fyne.Menu) (rows string) {
	var label string
	for _, item := range menu.Items {
		if !item.IsSeparator { // which may carry a second key for the entry before it
			label = within + strings.TrimSuffix(labelOf(item), "…")
		}
		if item.ChildMenu != nil {
			rows += keyRows(label+" > ", item.ChildMenu)
		} else if key, ok := item.Shortcut.(fyne.KeyboardShortcut); ok {
			rows += fmt.Sprintf("| %s | %s |\n", keyName(key), label)
		}
	}
	return rows
}

// keyName writes a key as the manual does.
func keyName(key fyne.KeyboardShortcut) (name string) {
	if key.Mod()&fyne.KeyModifierShortcutDefault != 0 {
		if name = "Ctrl+"; runtime.GOOS == "darwin" {
			name = "Cmd+"
		}
	}
	if key.Mod()&fyne.KeyModifierAlt != 0 {
		name += "Alt+"
	}
	if key.Mod()&fyne.KeyModifierShift != 0 {
		name += "Shift+"
	}
	spelt := map[fyne.KeyName]string{
		fyne.KeyReturn: "Enter", fyne.KeyComma: "Comma", fyne.KeyPeriod: "Period", fyne.KeyMinus: "Minus", fyne.KeyEqual: "Equals", fyne.KeySlash: "Slash",
	}
	return name + cmp.Or(spelt[key.Key()], string(key.Key()))
}

package help

import (
	"io/fs"
	"net/url"
	"path"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/engine/guard"
)

const (
	windowWidth, windowHeight = 920, 760
	sideWidth                 = 220
	barHeight, footHeight     = 42, 26

	keysHint = "Tab picks a link, and Enter follows it. Type to search."
)

// A Viewer is the window of the manual. Closing only hides it, so it keeps its size and its history.
type Viewer struct {
	fyne.Window
	app  fyne.App
	book *book

	history []visit
	at      int // in the history

	reader        *reader
	contents      *contents
	field         *field
	back, forward *ui.Button
	foot          *ui.Text
	shortcuts     fyne.ShortcutHandler
}

// A visit is a place, and how far the user had read when leaving it.
type visit struct {
	place
	read position
}

// New returns a viewer of the pages in files. It stays hidden until one is opened.
func New(app fyne.App, files fs.FS) *Viewer {
	v := &Viewer{Window: app.NewWindow(""), app: app, book: newBook(files), at: none, reader: newReader(files), foot: ui.NewMuted(keysHint)}
	v.reader.onChosen, v.reader.onPointed, v.reader.onKey, v.reader.onRune = v.choose, v.describe, v.typedKey, v.typedRune
	v.contents = newContents(v.book.contents(), v.goTo)
	v.reader.onScrolled = v.contents.mark
	v.field = newField(v)
	v.back = ui.NewFlatButton("Back", theme.NavigateBackIcon(), func() { v.step(-1) })
	v.forward = ui.NewFlatButton("", theme.NewThemedResource(theme.DefaultTheme().Icon(theme.IconNameNavigateNext)), func() { v.step(1) })
	home := func() { v.goTo(place{page: Contents}) }
	buttons := container.NewHBox(v.back, v.forward, ui.NewFlatButton("Contents", theme.ListIcon(), home))

	bind := func(modifier fyne.KeyModifier, key fyne.KeyName, action func()) {
		shortcut, do := &desktop.CustomShortcut{KeyName: key, Modifier: modifier}, func(fyne.Shortcut) { guard.Do(action) }
		v.Canvas().AddShortcut(shortcut, do)
		v.shortcuts.AddShortcut(shortcut, do)
	}
	bind(fyne.KeyModifierAlt, fyne.KeyLeft, func() { v.step(-1) })
	bind(fyne.KeyModifierAlt, fyne.KeyRight, func() { v.step(1) })
	bind(fyne.KeyModifierAlt, fyne.KeyHome, home)
	bind(fyne.KeyModifierShortcutDefault, fyne.KeyF, v.field.start)
	bind(fyne.KeyModifierShortcutDefault, fyne.KeyEqual, func() { v.reader.zoom(1) })
	bind(fyne.KeyModifierShortcutDefault, fyne.KeyMinus, func() { v.reader.zoom(-1) })
	bind(fyne.KeyModifierShortcutDefault, fyne.KeyW, v.Hide)
	v.Canvas().SetOnTypedKey(v.reader.TypedKey)
	v.Canvas().SetOnTypedRune(v.typedRune)

	v.SetPadded(false)
	v.SetIcon(assets.Icon())
	v.SetCloseIntercept(v.Hide)
	v.SetContent(ui.UnderBar(barHeight, ui.Inset(boxPadding, 6, container.NewBorder(nil, nil, buttons, nil, v.field)),
		ui.OverBar(footHeight, ui.Inset(ui.Margin, 4, v.foot), ui.OnPaper(v.contents.beside(v.reader.view)))))
	v.Resize(fyne.NewSize(windowWidth, windowHeight))
	return v
}

// SetPage adds a page that is no file.
func (v *Viewer) SetPage(name, markdown string) { v.book.pages[name] = parse(name, []byte(markdown)) }

// Open brings the window to the front, at an address such as "window.md#running". If it is there already, it stays
// as far as the user has read.
func (v *Viewer) Open(address string) {
	v.Show() // first, so that the lists know their height
	if to := placeOf(address, Contents); v.at == none || v.history[v.at].place != to {
		v.goTo(to)
	}
	v.RequestFocus()
	v.Canvas().Focus(v.reader)
}

func (v *Viewer) searching() bool { return v.at != none && v.history[v.at].page == "" }

func (v *Viewer) goTo(to place) {
	p, block, err := v.book.find(to)
	if err != nil {
		v.foot.Set("Cannot show that: "+err.Error(), theme.ColorNameError)
		return
	}
	if to.page == "" && v.searching() {
		v.at-- // a search is one visit, however many keys it takes
	} else if v.at != none {
		v.history[v.at].read = v.reader.position()
	}
	v.at++
	v.history = append(v.history[:v.at], visit{to, position{block: block}})
	v.display(p)
}

func (v *Viewer) step(by int) {
	if v.at+by < 0 || v.at+by >= len(v.history) {
		return
	}
	if p, _, err := v.book.find(v.history[v.at+by].place); err == nil {
		v.history[v.at].read = v.reader.position()
		v.at += by
		v.display(p)
	}
}

func (v *Viewer) display(p *page) {
	now := v.history[v.at]
	v.contents.follow(p)
	v.reader.show(p, now.read, wordsOf(now.query))
	v.contents.mark(now.read.block) // the last sections cannot be scrolled to the top
	v.describe(nil)
	v.SetTitle(p.title + " - Sojourn Help")
	ui.SetEnabled(v.back, v.at > 0)
	ui.SetEnabled(v.forward, v.at < len(v.history)-1)
	if v.searching() {
		v.field.show(now.query)
		v.Canvas().Focus(v.field)
		v.reader.pick(1)
	} else {
		v.field.show("")
		v.Canvas().Focus(v.reader)
	}
}

func (v *Viewer) search(query string) {
	if strings.TrimSpace(query) != "" {
		v.goTo(place{query: query})
	} else if v.searching() {
		v.step(-1)
		v.Canvas().Focus(v.field)
	}
}

func (v *Viewer) choose(t target) {
	switch {
	case t.to == nil:
		v.app.Clipboard().SetContent(t.code)
		v.foot.Set("Copied.", theme.ColorNameSuccess)
	case isWeb(t.to.page):
		address, err := url.Parse(t.to.page)
		if err == nil {
			err = v.app.OpenURL(address)
		}
		if err != nil {
			v.foot.Set("Cannot open a browser: "+err.Error(), theme.ColorNameError)
		}
	default:
		v.goTo(*t.to)
	}
}

// describe says at the foot what a click on a target would do.
func (v *Viewer) describe(t *target) {
	text := keysHint
	switch {
	case v.searching():
		text = "Down and Up pick a section, and Enter opens it. Escape goes back."
	case t == nil:
	case t.to == nil:
		text = "Copy this code"
	case isWeb(t.to.page):
		text = "Open in a browser: " + t.to.page
	case path.Ext(t.to.page) == ".png":
		text = "Show at full size"
	default:
		if p, block, err := v.book.find(*t.to); err == nil {
			text = p.titleAt(block)
		}
	}
	v.foot.Set(text, assets.ColorMuted)
}

func (v *Viewer) typedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyBackspace || key.Name == fyne.KeyEscape && (v.searching() || path.Ext(v.reader.page.name) == ".png") {
		v.step(-1)
	}
}

func (v *Viewer) typedRune(r rune) {
	if !unicode.IsSpace(r) {
		v.field.start()
		v.field.TypedRune(r)
	}
}

// A field takes the query. Its keys pick among the results, and it leaves the window its shortcuts.
type field struct {
	widget.Entry
	viewer *Viewer
}

func newField(v *Viewer) *field {
	f := &field{viewer: v}
	f.PlaceHolder, f.Wrapping, f.OnChanged = "Search the manual", fyne.TextWrap(fyne.TextTruncateClip), v.search
	f.ExtendBaseWidget(f)
	return f
}

func (f *field) start() {
	f.viewer.Canvas().Focus(f)
	f.Entry.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// show sets the text without searching for it.
func (f *field) show(query string) {
	if query != f.Text {
		f.OnChanged = nil
		f.SetText(query)
		f.OnChanged, f.CursorColumn = f.viewer.search, len([]rune(query))
	}
}

func (f *field) TypedKey(key *fyne.KeyEvent) {
	switch r := f.viewer.reader; key.Name {
	case fyne.KeyDown:
		r.pick(1)
	case fyne.KeyUp:
		r.pick(-1)
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeyPageDown, fyne.KeyPageUp:
		r.TypedKey(key)
	case fyne.KeyEscape:
		f.viewer.Canvas().Focus(r)
		f.viewer.typedKey(key)
	default:
		f.Entry.TypedKey(key)
	}
}

func (f *field) TypedShortcut(s fyne.Shortcut) {
	f.Entry.TypedShortcut(s)
	f.viewer.shortcuts.TypedShortcut(s)
}

package welcome

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/library"
)

// rowInset is how far the highlight of a row reaches beyond its text.
const rowInset = 8

var halves = ui.Columns{{Share: 1}, {Share: 1}}

func (s *Screen) newSide() *pane {
	a := s.actions
	s.first = s.button(primaryLook, "New model", theme.ContentAddIcon(), theme.ColorNameForegroundOnPrimary, a.New)
	open := s.button(buttonLook, "Open…", theme.FolderOpenIcon(), theme.ColorNameForeground, a.Choose)
	kinds, patterns, guides := container.New(ui.Flow(0)), container.New(ui.Flow(6)), container.NewHBox()
	for _, k := range a.Kinds {
		kinds.Add(s.row(theme.NewPrimaryThemedResource(theme.ContentAddIcon()), ui.NewText(k.Title), k.Do))
	}
	for pair := range slices.Chunk(library.Patterns(), len(halves)) {
		row := container.New(halves)
		for _, pattern := range pair {
			text := ui.NewText(pattern.Title()).Aligned(fyne.TextAlignCenter)
			text.Font = theme.SizeNameCaptionText
			row.Add(s.newTile(buttonLook, ui.Inset(2, 4, text), func() { a.NewFrom(pattern) }))
		}
		patterns.Add(row)
	}
	for _, guide := range a.Guides {
		text := ui.NewText(guide.Title)
		text.Color = theme.ColorNameHyperlink
		guides.Add(s.newTile(rowLook, ui.Inset(rowInset, 3, whole(text)), guide.Do))
	}
	s.recent = container.New(ui.Flow(0))
	inLine := func(o fyne.CanvasObject) fyne.CanvasObject { return ui.Inset(rowInset, 0, o) }
	caption := func(text string) fyne.CanvasObject {
		return container.New(layout.NewCustomPaddedLayout(ui.Margin, 0, rowInset, 0), ui.NewCaption(text))
	}
	return newPane(ui.Inset(gutter-rowInset, gutter, container.New(ui.Flow(6),
		inLine(masthead()), inLine(ui.Inset(0, 4, container.New(halves, s.first, open))), guides,
		caption("New of another kind"), kinds,
		caption("New from a pattern"), inLine(patterns),
		caption("Recent"), s.recent)))
}

func masthead() fyne.CanvasObject {
	const iconSize = 40
	icon := canvas.NewImageFromResource(assets.Icon())
	icon.SetMinSize(fyne.NewSquareSize(iconSize))
	name := ui.NewText("Sojourn")
	name.Font, name.Style.Bold = theme.SizeNameHeadingText, true
	tagline := container.New(ui.Flow(0))
	for _, sentence := range strings.SplitAfter(panel.Tagline, ". ") {
		tagline.Add(ui.NewMuted(sentence))
	}
	return container.New(ui.Flow(8), container.New(ui.Columns{{Width: iconSize}, {Share: 1}}, icon, name), tagline)
}

func muted(text string, font fyne.ThemeSizeName) *ui.Prose {
	p := ui.NewProse()
	p.Set(ui.Paragraph{Text: text, Color: assets.ColorMuted, Font: font})
	return p
}

// whole lays out a text at its full width, which it does not ask for by itself.
func whole(t *ui.Text) fyne.CanvasObject {
	return container.New(ui.Columns{{Width: widthOf(t, t.Text)}}, t)
}

func widthOf(t *ui.Text, text string) float32 {
	return ui.Ceil(fyne.MeasureText(text, theme.Size(t.Font), t.Style).Width)
}

func withIcon(icon fyne.Resource, o fyne.CanvasObject) fyne.CanvasObject {
	return container.New(ui.Columns{{Width: theme.IconInlineSize()}, {Width: o.MinSize().Width, Share: 1}}, widget.NewIcon(icon), o)
}

func (s *Screen) button(l look, label string, icon fyne.Resource, ink fyne.ThemeColorName, choose func()) *tile {
	text := ui.NewText(label)
	text.Color, text.Style.Bold = ink, true
	return s.newTile(l, ui.Inset(ui.Margin, 8, withIcon(theme.NewColoredResource(icon, ink), whole(text))), choose)
}

func (s *Screen) row(icon fyne.Resource, content fyne.CanvasObject, choose func()) *tile {
	return s.newTile(rowLook, ui.Inset(rowInset, 3, withIcon(icon, content)), choose)
}

// A Recent is a model that the user has opened or saved.
type Recent struct {
	Path    string
	Missing bool
}

// SetRecent lists the recent files, the latest first.
func (s *Screen) SetRecent(files []Recent) {
	focused := slices.IndexFunc(s.recent.Objects, func(o fyne.CanvasObject) bool {
		t, ok := o.(*tile)
		return ok && s.canvas.Focused() == t
	})
	s.recent.Objects = nil
	for _, file := range files {
		s.recent.Objects = append(s.recent.Objects, s.recentRow(file))
	}
	if len(files) == 0 {
		hint := muted("The models that you open or save will be listed here. You can also drop a file on this window.", "")
		s.recent.Objects = append(s.recent.Objects, ui.Inset(rowInset, 0, hint))
	}
	s.side.scroll.Refresh()
	switch {
	case focused < 0:
	case len(files) == 0:
		s.canvas.Focus(s.first)
	default:
		s.canvas.Focus(s.recent.Objects[min(focused, len(files)-1)].(*tile))
	}
}

func (s *Screen) recentRow(file Recent) *tile {
	icon, name, folder := panel.Icons.Text, ui.NewText(filepath.Base(file.Path)), ui.NewMuted(shortFolder(filepath.Dir(file.Path)))
	name.KeepEnd, folder.KeepEnd, folder.Font = true, true, theme.SizeNameCaptionText
	if file.Missing {
		icon, name.Color, folder.Text = panel.Icons.Warning, assets.ColorMuted, "Not found in "+folder.Text
	}
	row := s.row(icon, container.New(ui.Flow(0), name, folder), func() { s.actions.Open(file.Path) })
	row.onDelete = func() { s.actions.Forget(file.Path) }
	return row
}

// shortFolder writes the home folder as ~.
func shortFolder(folder string) string {
	home, _ := os.UserHomeDir() // without one, no folder is under it
	if rest, err := filepath.Rel(home, folder); err == nil && filepath.IsLocal(rest) {
		return filepath.Join("~", rest)
	}
	return folder
}

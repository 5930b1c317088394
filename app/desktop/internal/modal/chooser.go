package modal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

const chooserWidth = 620

// A FileRequest says what file the user is to choose.
type FileRequest struct {
	Title, Verb  string
	Folder, Name string   // to start with
	Ending       string   // of the files to list; a new name without it gets it
	Also         []string // other endings to list and to try, of a file that exists
	Hidden       string   // the end of the names of files that are not listed
	ToWrite      bool     // the file need not exist, and the user is asked before one is replaced
	Chosen       func(path string)
}

type chooser struct {
	*dialog
	FileRequest
	folder, name *ui.Entry
	refusal      *ui.Text
	list         *ui.List
	hint         *ui.Hint
	items        []item
	picked       item
	pickedAt     time.Time
}

type item struct {
	name     string
	isFolder bool
}

// ChooseFile asks for a folder and a name. The name may be a path of its own.
func (ds *Dialogs) ChooseFile(request FileRequest) {
	c := &chooser{dialog: ds.newDialog(), FileRequest: request, refusal: newRefusal()}
	c.folder = c.newEntry(request.Folder, func() { ds.canvas.Focus(c.name) })
	c.folder.OnChanged = func(string) { c.read() }
	c.name = c.newEntry(request.Name, c.submit)
	c.name.PlaceHolder = "type a name or a path, or choose with the arrows"
	c.list = ui.NewList(
		func() int { return len(c.items) },
		func() fyne.CanvasObject {
			return ui.Inset(8, 2, container.New(ui.Columns{{Width: 16}, {Share: 1}}, widget.NewIcon(nil), ui.NewText("")))
		},
		c.showItem,
	)
	c.list.HideSeparators, c.list.OnSelected = true, c.pick
	otherKey := c.name.OnKey
	c.name.OnKey = func(key fyne.KeyName) bool {
		return key != fyne.KeyHome && key != fyne.KeyEnd && c.list.Walk(key) || otherKey(key)
	}
	c.hint = ui.NewHint("", c.list)
	c.read()

	up := ui.NewButtonWithIcon("Up", theme.MoveUpIcon(), func() { c.folder.SetText(filepath.Dir(resolve("", c.folder.Text))) })
	c.addButton(request.Verb, c.submit)
	c.addButton("Cancel", c.close)
	c.show(request.Title, chooserWidth, c.name,
		container.New(ui.Columns{{Width: 50}, {Share: 1}, {Width: 64}}, ui.NewMuted("Folder"), c.folder, up),
		container.NewGridWrap(fyne.NewSize(chooserWidth, 260), container.NewStack(ui.NewFill(theme.ColorNameInputBorder), ui.Inset(1, 1, c.hint.View))),
		container.New(ui.Columns{{Width: 50}, {Share: 1}}, ui.NewMuted("Name"), c.name),
		c.refusal,
	)
	c.name.SelectAll()
}

func (c *chooser) showItem(i widget.ListItemID, row fyne.CanvasObject) {
	cells, icon := row.(*fyne.Container).Objects[0].(*fyne.Container).Objects, theme.FileIcon()
	if c.items[i].isFolder {
		icon = theme.FolderIcon()
	}
	cells[0].(*widget.Icon).SetResource(icon)
	cells[1].(*ui.Text).SetText(c.items[i].name)
}

// resolve returns the absolute path that a name stands for in a folder.
func resolve(folder, name string) string {
	name = strings.TrimSpace(name)
	if home, err := os.UserHomeDir(); err == nil && (name == "~" || strings.HasPrefix(name, "~/")) {
		return filepath.Join(home, name[1:])
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(folder, name)
	}
	absolute, _ := filepath.Abs(name) // fails only without a working folder
	return cmp.Or(absolute, name)
}

// read lists the folder: its folders, and then its files of the wanted kind.
func (c *chooser) read() {
	folder := resolve("", c.folder.Text)
	entries, err := os.ReadDir(folder)
	var folders, files []item
	for _, entry := range entries {
		isFolder := entry.IsDir()
		if entry.Type()&fs.ModeSymlink != 0 {
			target, err := os.Stat(filepath.Join(folder, entry.Name()))
			isFolder = err == nil && target.IsDir()
		}
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case isFolder:
			folders = append(folders, item{entry.Name(), true})
		case c.Hidden != "" && strings.HasSuffix(entry.Name(), c.Hidden):
		case strings.EqualFold(filepath.Ext(entry.Name()), c.Ending), slices.Contains(c.Also, strings.ToLower(filepath.Ext(entry.Name()))):
			files = append(files, item{entry.Name(), false})
		}
	}
	c.items = slices.Concat(folders, files)
	c.list.UnselectAll()
	c.list.Refresh()
	c.list.ScrollToTop()
	c.refusal.SetText("")
	switch {
	case err != nil:
		c.hint.Set("Cannot list this folder: " + cmp.Or(errors.Unwrap(err), err).Error() + ".")
	case len(c.items) == 0:
		c.hint.Set("This folder has no folders and no " + strings.Join(append([]string{c.Ending}, c.Also...), " or ") + " files.")
	default:
		c.hint.Set("")
	}
}

// pick enters a folder or names a file. A double click takes the file, and does not go two folders deep.
// The arrows only name what they pass, and leave the rest to Enter.
func (c *chooser) pick(i widget.ListItemID) {
	if c.list.IsByKey() {
		c.name.SetText(c.items[i].name)
		c.name.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEnd})
		c.name.SelectAll()
		return
	}
	picked, isSecondClick := c.items[i], time.Since(c.pickedAt) < ui.DoubleClickTime
	c.list.UnselectAll() // or a second click would go unreported
	c.owner.canvas.Focus(c.name)
	switch {
	case isSecondClick && c.picked.isFolder:
		return
	case isSecondClick && c.picked == picked:
		c.submit()
	case picked.isFolder:
		c.folder.SetText(filepath.Join(resolve("", c.folder.Text), picked.name))
	default:
		c.name.SetText(picked.name)
	}
	c.picked, c.pickedAt = picked, time.Now()
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (c *chooser) submit() {
	path := resolve(resolve("", c.folder.Text), c.name.Text)
	if strings.TrimSpace(c.name.Text) == "" {
		c.refusal.Set("Type the name of a file.", theme.ColorNameError)
		return
	}
	if isFolder(path) {
		c.folder.SetText(path)
		c.name.SetText(c.Name)
		c.name.SelectAll()
		return
	}
	for _, ending := range c.Also {
		if !exists(path) && !exists(path+c.Ending) && exists(path+ending) {
			path += ending
		}
	}
	if !strings.EqualFold(filepath.Ext(path), c.Ending) && (c.ToWrite || !exists(path)) {
		path += c.Ending
	}
	choose := func() {
		c.close()
		c.Chosen(path)
	}
	folder := filepath.Dir(path)
	switch {
	case !c.ToWrite && !exists(path):
		c.refusal.Set("There is no file "+path, theme.ColorNameError)
	case c.ToWrite && !exists(folder):
		c.owner.Ask("Create the folder?", "There is no folder "+folder+".", Answer{Label: "Create", Do: func() {
			if err := os.MkdirAll(folder, 0o777); err != nil {
				c.refusal.Set(err.Error(), theme.ColorNameError)
				return
			}
			choose()
		}}, Answer{Label: "Cancel"})
	case c.ToWrite && exists(path):
		c.owner.Ask("Replace the file?", fmt.Sprintf("%s already exists in %s.", filepath.Base(path), folder),
			Answer{Label: "Replace", Do: choose}, Answer{Label: "Cancel"})
	default:
		choose()
	}
}

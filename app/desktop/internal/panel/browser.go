package panel

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/properties"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/code"
	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/editor/structure"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

const (
	sideWidth       = 220
	propertiesWidth = 300
	treeHeight      = 220
	filePickerWidth = 280
)

const (
	structureTab = iota
	codeTab
)

// A Browser is the views of a document, which it keeps in step: the tree, the palette, the diagram
// of one cluster, the code of one file, and the properties of the selection.
type Browser struct {
	Diagram    *structure.Diagram
	Code       *code.Editor
	Properties *properties.Panel
	OnMoved    func() // the selection, the cluster on show or the tab in front has changed

	doc      *document.Document
	model    *engine.Model // the latest that parsed, or nil
	trail    []step        // from the system to the cluster in the diagram
	syncing  bool          // a widget is being told of a choice, and is not making one
	changing bool          // the properties are making a change, after which they are shown again

	tree       *modelTree
	palette    *palette
	tabs       *ui.Tabs
	breadcrumb *container.Scroll
	crumbs     []step
	diagramBar fyne.CanvasObject
	filePicker *widget.Select
	codeBar    fyne.CanvasObject
	notice     *notice
	sidebar    fyne.CanvasObject // the properties, which make room for the code
	centre     *fyne.Container
}

// NewBrowser returns a browser that has no document yet.
func NewBrowser() *Browser {
	b := &Browser{
		Diagram: structure.NewDiagram(), Code: code.NewEditor(), OnMoved: func() {},
		palette: newPalette(), tabs: ui.NewTabs(), breadcrumb: container.NewHScroll(gutter()), notice: newNotice(),
	}
	b.Properties = properties.New(host{b})
	b.tree = newModelTree(b.titleOf)
	b.tree.OnSelected = b.chosenInTree
	b.Diagram.OnSelected = func(edit.Selection) { b.selected() }
	b.Diagram.OnOpened = b.open
	b.Diagram.OnError, b.Code.OnError = b.Refuse, b.Refuse
	b.Code.OnNavigated = func(string) { b.showFiles() }

	b.palette.onAdded = func(p part) {
		b.ShowStructure()
		b.Diagram.Add(p.add)
		b.selected()
	}
	b.palette.onDragged = func(p part, at fyne.Position) {
		b.tabs.Show(structureTab)
		b.Diagram.DragOver(at, p.title)
	}
	b.palette.onReleased = func(p part, at fyne.Position) {
		if b.leaveProperties(); b.Diagram.Drop(at, p.add) {
			b.selected()
			b.Focus()
		}
	}
	b.buildCentre()
	return b
}

func (b *Browser) buildCentre() {
	zoom := container.New(layout.NewCustomPaddedHBoxLayout(0),
		ui.NewFlatButton("", theme.ZoomOutIcon(), b.Diagram.ZoomOut),
		ui.NewFlatButton("", theme.ZoomInIcon(), b.Diagram.ZoomIn),
		ui.NewFlatButton("Fit", nil, b.Diagram.Fit),
	)
	divider := ui.Inset(ui.Margin/2, 7, container.NewGridWrap(fyne.NewSize(1, 16), ui.NewFill(theme.ColorNameInputBorder)))
	b.diagramBar = ui.Inset(0, 1, container.NewBorder(nil, nil, divider, zoom, b.breadcrumb))
	b.filePicker = widget.NewSelect(nil, func(string) {
		if i := b.filePicker.SelectedIndex(); !b.syncing && i >= 0 {
			b.showFile(b.tree.files[i])
			b.Focus()
		}
	})
	b.codeBar = container.New(ui.Columns{{Share: 1}, {Width: filePickerWidth}}, gutter(), b.filePicker)
	b.codeBar.Hide()
	b.tabs.Aside.Objects = []fyne.CanvasObject{b.diagramBar, b.codeBar}
	b.tabs.Add("Structure", ui.OnPaper(b.Diagram))
	b.tabs.Add("Code", ui.OnPaper(b.Code))
	b.sidebar = ui.Titled("Properties", b.Properties.View)
	b.centre = ui.Dock(ui.Right, propertiesWidth, b.sidebar, container.NewStack(b.tabs.View, b.notice.view))
	b.tabs.OnChanged = func() {
		ui.SetVisible(b.diagramBar, !b.InCode())
		ui.SetVisible(b.codeBar, b.InCode())
		b.notice.hide()
		b.leaveProperties()
		ui.SetVisible(b.sidebar, !b.InCode())
		b.centre.Layout.Layout(b.centre.Objects, b.centre.Size())
		b.doc.EndTyping()
		if _, current := b.doc.Known(); !current {
			b.doc.Analysis()()() // the diagram must not lag behind the typing
		}
		b.Focus()
		b.OnMoved()
	}
}

// Around returns the browser's panels, with foot below the diagram and the properties.
func (b *Browser) Around(footHeight float32, foot fyne.CanvasObject) fyne.CanvasObject {
	side := ui.Dock(ui.Top, treeHeight, ui.Titled("Model", ui.OnPaper(b.tree.Tree)), b.palette.view)
	return ui.Dock(ui.Left, sideWidth, side, ui.Dock(ui.Bottom, footHeight, foot, b.centre))
}

// SetDocument shows a document's system, or its code if there is no system to draw.
func (b *Browser) SetDocument(doc *document.Document) {
	b.Properties.Form.Revert()
	b.doc, b.trail = doc, nil
	b.notice.hide()
	b.Code.ShowFile(doc, doc.Path())
	b.Diagram.ShowCluster(doc, "")
	b.Update()
	if b.Cluster() == nil {
		b.ShowCode()
	} else {
		b.ShowStructure()
	}
}

// Edited is for every change to the document.
func (b *Browser) Edited() {
	b.notice.hide()
	b.showFiles()
}

// Update follows a new analysis of the document.
func (b *Browser) Update() {
	if b.changing {
		return
	}
	b.model = b.doc.LastGood()
	b.tree.model, b.tree.classes = b.model, nil
	if b.model != nil {
		b.tree.classes = slices.DeleteFunc(slices.Clone(b.model.Classes()), func(c *engine.Class) bool { return b.doc.ReadOnly(c.Place.Path()) })
	}
	b.palette.setClasses(b.tree.classes)
	b.showFiles()
	b.tree.Refresh()
	b.follow(b.mended())
}

// Refuse says why something was not done.
func (b *Browser) Refuse(err error) { b.notice.show(warningSign, err.Error()) }

// Inform says what was done, where that does not show by itself.
func (b *Browser) Inform(text string) { b.notice.show(noteSign, text) }

// InCode reports whether the code is in front, rather than the diagram.
func (b *Browser) InCode() bool { return b.tabs.Front() == codeTab }

// ShowStructure brings the diagram to the front, and gives it the keys.
func (b *Browser) ShowStructure() {
	b.tabs.Show(structureTab)
	b.Focus()
}

// ShowCode brings the code to the front, and gives it the keys.
func (b *Browser) ShowCode() {
	b.tabs.Show(codeTab)
	b.Focus()
}

// Focus gives the keys to the diagram or the code, whichever is in front.
func (b *Browser) Focus() {
	if b.InCode() {
		b.focus(b.Code)
	} else {
		b.focus(b.Diagram)
	}
}

// FocusPalette gives the keys to the palette.
func (b *Browser) FocusPalette() { b.focus(b.palette.search) }

// PaletteHasFocus reports whether the keys go to the palette.
func (b *Browser) PaletteHasFocus() bool {
	c := ui.CanvasOf(b.tabs.View)
	return c != nil && c.Focused() == fyne.Focusable(b.palette.search)
}

// FocusProperties gives the keys to the first field of the properties.
func (b *Browser) FocusProperties() {
	b.tabs.Show(structureTab)
	if field := b.Properties.Form.First(); field != nil {
		b.focus(field)
	}
}

func (b *Browser) focus(o fyne.Focusable) {
	if c := ui.CanvasOf(b.tabs.View); c != nil {
		c.Focus(o)
	}
}

// GoTo shows a place in the code.
func (b *Browser) GoTo(place syntax.Place) {
	if !slices.Contains(b.tree.files, place.Path()) && !b.doc.ReadOnly(place.Path()) {
		b.Inform("That is in " + place.Path() + ", which is not one of the model's POOSL files.")
		return
	}
	b.ShowCode()
	b.showFile(place.Path())
	b.Code.GoTo(place)
}

func (b *Browser) showFile(path string) {
	if path != b.Code.Path() {
		b.Code.ShowFile(b.doc, path)
	}
	b.showFiles()
}

func (b *Browser) titleOf(path string) string {
	title := fileTitle(b.doc.Path(), path)
	if b.doc.FileModified(path) {
		return "*" + title
	}
	return title
}

// showFiles lists the model's files, the top one first, and marks those with unsaved edits.
func (b *Browser) showFiles() {
	files := []string{b.doc.Path()}
	if model, _ := b.doc.Known(); model != nil {
		for _, file := range model.Files() {
			if path := file.Source.Path; path != model.Path() && (!file.Embedded || path == b.Code.Path()) {
				files = append(files, path)
			}
		}
	}
	if !slices.Contains(files, b.Code.Path()) { // it is no longer imported, or was saved under another name
		b.Code.ShowFile(b.doc, b.doc.Path())
	}
	titles := make([]string, len(files))
	for i, path := range files {
		titles[i] = b.titleOf(path)
	}
	b.tree.files = files
	if shown := titles[slices.Index(files, b.Code.Path())]; shown != b.filePicker.Selected || !slices.Equal(titles, b.filePicker.Options) {
		b.filePicker.Options, b.filePicker.Selected = titles, shown
		b.filePicker.Refresh()
		b.tree.Refresh()
	}
}

func (b *Browser) chosenInTree(id widget.TreeNodeID) {
	if b.syncing {
		return
	}
	switch names := strings.Split(id, nodeJoint); {
	case names[0] == systemNode && len(names) == 1:
		b.show(nil)
	case names[0] == systemNode:
		b.reveal(names[1:])
	case len(names) == 1:
		b.tree.ToggleBranch(id)
		b.tree.UnselectAll()
	case names[0] == classesNode:
		b.openClass(names[1])
		b.tree.UnselectAll()
	default:
		b.showFile(names[1])
		b.ShowCode()
		b.tree.UnselectAll()
	}
}

// A host lets the properties reach the browser.
type host struct{ *Browser }

func (h host) Editor() (*edit.Cluster, error) { return h.Diagram.Editor() }
func (h host) OpenClass(name string)          { h.openClass(name) }

func (h host) Changing(change func() error) error {
	h.changing = true
	err := change()
	h.doc.Model()
	h.changing = false
	h.Update()
	return err
}

func (h host) InstanceRenamed(name string) {
	h.doc.Model()
	h.Diagram.Select(edit.Selection{Instances: []string{name}})
}

func (h host) ClassRenamed(old, name string) {
	if h.Class() == old {
		h.trail[len(h.trail)-1].class = name
		h.doc.Model()
		h.Diagram.ShowCluster(h.doc, name)
	}
}

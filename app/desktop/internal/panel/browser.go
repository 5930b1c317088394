package panel

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"sojourn/app/desktop/internal/catalog"
	"sojourn/app/desktop/internal/properties"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/board"
	"sojourn/editor/code"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/editor/structure"
	"sojourn/engine"
)

const (
	sideWidth       = 220
	propertiesWidth = 300
	treeHeight      = 220
)

// A Browser is the views of a document, which it keeps in step: the tree, the palette, the structure
// of one cluster, the board with one of the other diagrams, the code of one file, and the properties of the selection.
type Browser struct {
	Diagram    *structure.Diagram
	Board      *board.Board
	Code       *code.Editor
	Properties *properties.Panel
	Filter     *FilterPicker
	OnMoved    func() // the selection, the diagram on show or the tab in front has changed

	doc      *document.Document
	model    *engine.Model // the latest that parsed, or nil
	catalog  catalog.Catalog
	trail    []step // from the system to the cluster in the structure
	subjects subjects
	studies  studies
	history

	syncing  bool // a widget is being told of a choice, and is not making one
	changing bool // the properties are making a change, after which they are shown again
	updating bool // the views are following the document, not the user

	afterChange func() // what a button of the properties does, once they have been shown again

	tree       *modelTree
	palette    *palette
	tabs       *ui.Tabs
	bars       bars
	breadcrumb *container.Scroll
	crumbs     []step
	picker     *subjectPicker
	filePicker *ui.Select
	emptyBoard *ui.Hint
	codePage   *ui.Hint
	verdict    *signedRow
	boardPage  *fyne.Container
	notice     *notice
	sidebar    *ui.Tabs
	side       side
	centre     *fyne.Container
	left, foot *fyne.Container
}

// NewBrowser returns a browser that has no document yet.
func NewBrowser() *Browser {
	b := &Browser{
		Diagram: structure.NewDiagram(), Board: board.New(), Code: code.NewEditor(), OnMoved: func() {},
		palette: newPalette(), tabs: ui.NewTabs(), breadcrumb: container.NewHScroll(gutter()), notice: newNotice(),
	}
	b.studies = studies{page: container.NewStack(), bar: container.NewStack()}
	b.Properties, b.Filter = properties.New(host{b}), newFilterPicker()
	b.tree = newModelTree(b.titleOf)
	b.tree.OnSelected = b.chosenInTree
	b.Diagram.OnSelected = func(edit.Selection) { b.selected() }
	b.Diagram.OnOpened = b.open
	b.Board.OnSelected, b.Board.OnChanged = b.selected, b.boardChanged
	b.Board.OnOpened, b.Board.OnCode, b.Board.OnMessage = b.Open, b.goToStart, b.Inform
	b.Diagram.OnError, b.Board.OnError, b.Code.OnError = b.Refuse, b.Refuse, b.Refuse
	b.Code.OnNavigated = b.navigated
	b.palette.onAdded, b.palette.onDragged, b.palette.onReleased = b.addPart, b.dragPart, b.dropPart
	b.buildCentre()
	return b
}

// Around returns the browser's panels, with foot below the diagram and the properties.
func (b *Browser) Around(footHeight float32, foot fyne.CanvasObject) fyne.CanvasObject {
	b.left = ui.Dock(ui.Top, treeHeight, ui.Titled("Model", ui.OnPaper(b.tree)), b.palette.view)
	b.foot = ui.Dock(ui.Bottom, footHeight, foot, b.centre)
	return ui.Dock(ui.Left, sideWidth, b.left, b.foot)
}

// ToggleFoot gives the foot that share of the height, or takes it back. It reports which.
func (b *Browser) ToggleFoot(share float32) (enlarged bool) { return ui.ToggleDock(b.foot, share) }

// RaiseFoot gives the foot at least that height.
func (b *Browser) RaiseFoot(least float32) { ui.WidenDock(b.foot, least) }

// SetDocument shows a document's system or its one diagram, or its code if there is nothing to draw.
func (b *Browser) SetDocument(doc *document.Document) {
	b.Properties.Form.Revert()
	b.doc, b.trail, b.catalog = doc, nil, catalog.Catalog{}
	b.subjects = newSubjects(b.tabFor(diagram.Structure))
	b.notice.hide()
	b.Code.ShowFile(doc, doc.Path())
	if b.isDrawn() {
		b.Diagram.ShowCluster(nil, "")
	} else {
		b.Diagram.ShowCluster(doc, "")
	}
	b.putOnBoard(diagram.Subject{})
	b.offerTabs()
	b.Update()
	if b.Cluster() != nil || b.isDrawn() && b.model != nil {
		b.ShowStructure()
	} else {
		b.ShowCode()
	}
	b.history = history{here: b.visit()}
	b.moved()
}

// Edited is for every change to the document.
func (b *Browser) Edited() {
	b.notice.expire()
	b.showFiles()
}

// Update follows a new analysis of the document.
func (b *Browser) Update() {
	if b.changing || b.updating {
		return
	}
	b.updating = true
	defer func() { b.updating = false }()
	if b.InCode() && !b.isDrawn() && b.model != b.doc.LastGood() {
		b.putOnBoard(diagram.Subject{}) // or typing would wait for a diagram that is out of sight
	}
	earlier := b.catalog
	b.model, b.catalog = b.doc.LastGood(), catalog.Of(b.doc)
	b.tree.model, b.tree.catalog, b.tree.classes = b.model, b.catalog, nil
	if b.model != nil && !b.isDrawn() {
		b.tree.classes = slices.DeleteFunc(slices.Clone(b.model.Classes()), func(c *engine.Class) bool { return b.doc.ReadOnly(c.Place.Path()) })
	}
	b.palette.setClasses(b.tree.classes)
	b.showFiles()
	b.fileOfTab()
	b.mendSubjects(earlier)
	if b.isDrawn() {
		b.tree.setOutline(outlineOf(b.Board.Elements()))
	} else {
		b.tree.setOutline(nil)
	}
	b.follow(b.mended())
}

// catchUp follows the document as it is now, without waiting for its analysis.
func (b *Browser) catchUp() {
	if _, current := b.doc.Known(); !current {
		b.doc.Analysis()()()
	}
	b.Update()
}

// Refuse says why something was not done.
func (b *Browser) Refuse(err error) { b.notice.show(warningSign, err.Error()) }

// Inform says what was done, where that does not show by itself.
func (b *Browser) Inform(text string) { b.notice.show(noteSign, text) }

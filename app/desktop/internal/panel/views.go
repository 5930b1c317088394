package panel

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/editor/structure"
)

// A View is a tab in the middle of the window.
type View struct {
	Title string
	Kind  diagram.Kind
	empty string // what would fill it, while the model has no such diagram
}

// These stand for the code, the POOSL of a TOML model and the Study view among the kinds of diagram.
const (
	codeKind      diagram.Kind = "code"
	generatedKind diagram.Kind = "generated"
	studyKind     diagram.Kind = "study"
)

const needsProcess = " will appear here. To make a process class, drag Process from the palette onto the Structure."

// Views lists the tabs of a POOSL model. All but the first and the last two show the board.
var Views = []View{
	{Title: "Structure", Kind: diagram.Structure},
	{Title: "Classes", Kind: diagram.Classes},
	{"Statechart", diagram.Statechart, "The states and transitions of a process class" + needsProcess},
	{"Activity", diagram.Activity, "The statements of a process's method" + needsProcess},
	{Title: "Sequence", Kind: diagram.Sequence},
	{Title: "Code", Kind: codeKind},
	{Title: "Study", Kind: studyKind},
}

const textTitle = "Text"

// drawnViews is the tabs of a TOML model, by the view whose key and place in the menu each takes.
var drawnViews = map[diagram.Kind]View{
	diagram.Structure:  {Title: "Diagram", Kind: diagram.Drawn},
	diagram.Classes:    {Title: textTitle, Kind: codeKind},
	diagram.Statechart: {Title: "POOSL", Kind: generatedKind},
	studyKind:          Views[len(Views)-1],
}

// tabViews is all the tabs, in the order of their row.
var tabViews = slices.Concat(Views[:5], []View{drawnViews[diagram.Structure], Views[5], drawnViews[diagram.Statechart]}, Views[6:])

func isCode(kind diagram.Kind) bool { return kind == codeKind || kind == generatedKind }

func tabOf(kind diagram.Kind) int {
	return slices.IndexFunc(tabViews, func(v View) bool { return v.Kind == kind })
}

// A Drawing is the commands that the structure and the board have in common.
type Drawing interface {
	fyne.Focusable
	Cut()
	Copy()
	Paste()
	Duplicate()
	Delete()
	SelectAll()
	AddNote()
	AddRequirement()
	Connect() error
	Align(structure.Alignment)
	AutoLayout()
	ZoomIn()
	ZoomOut()
	Fit()
}

// bars is the controls that come and go with the tab in front.
type bars struct {
	back       *ui.Button
	alone      *ui.Button
	file, zoom fyne.CanvasObject
}

func (b *Browser) buildCentre() {
	b.picker = newSubjectPicker(func(s diagram.Subject) { b.Open(s, nil) }, b.NewScenario)
	b.bars = bars{back: ui.NewFlatButton("", theme.NavigateBackIcon(), b.Back), file: b.newFilePicker(), zoom: b.newZoom()}
	divider := ui.Inset(ui.Margin/3, 7, container.NewGridWrap(fyne.NewSize(1, 16), ui.NewFill(theme.ColorNameInputBorder)))
	lead := container.New(layout.NewCustomPaddedHBoxLayout(0), divider, b.bars.back)
	b.tabs.Aside.Add(ui.Inset(0, 1, container.NewBorder(nil, nil, lead, nil, container.NewStack(b.breadcrumb, b.picker.view, b.bars.file, b.studies.bar))))

	b.bars.alone = ui.NewFlatButton("", theme.ViewFullScreenIcon(), b.ToggleAlone)
	b.tabs.Corner.Add(b.bars.alone)

	b.verdict = newSignedRow(ui.Margin)
	b.verdict.Hide()
	b.boardPage = container.NewBorder(b.verdict, nil, nil, nil, b.Board)
	b.emptyBoard = ui.NewHint("", b.boardPage)
	b.codePage = ui.NewHint("", b.Code)
	for _, view := range tabViews {
		switch view.Kind {
		case diagram.Structure:
			b.tabs.Add(view.Title, ui.OnPaper(b.Diagram, b.Filter.view))
		case codeKind, generatedKind:
			b.tabs.Add(view.Title, b.codePage.View)
		case studyKind:
			b.tabs.Add(view.Title, b.studies.page)
		default:
			b.tabs.Add(view.Title, b.emptyBoard.View)
		}
	}
	b.buildSide()
	besideZoom := container.New(layout.NewCustomPaddedLayout(0, 0, 0, b.bars.zoom.MinSize().Width-ui.Margin), b.notice.view)
	b.centre = ui.Dock(ui.Right, propertiesWidth, b.sidebar.View, container.NewStack(b.tabs.View, b.bars.zoom, besideZoom))
	b.tabs.OnTapped = func(tab int) { b.TurnTo(tabViews[tab].Kind) }
	b.tabs.OnChanged = b.turned
	b.showBars()
}

// newZoom returns buttons that float over a corner of the diagram, since the bar is full.
func (b *Browser) newZoom() fyne.CanvasObject {
	buttons := ui.Card(container.New(layout.NewCustomPaddedHBoxLayout(0),
		ui.NewFlatButton("", theme.ZoomOutIcon(), func() { b.Drawing().ZoomOut() }),
		ui.NewFlatButton("", theme.ZoomInIcon(), func() { b.Drawing().ZoomIn() }),
		ui.NewFlatButton("Fit", nil, func() { b.Drawing().Fit() }),
	))
	return container.NewBorder(nil, container.NewBorder(nil, nil, nil, ui.Inset(ui.Margin, ui.Margin, buttons)), nil, nil)
}

func (b *Browser) showBars() {
	ui.SetVisible(b.breadcrumb, b.InStructure())
	ui.SetVisible(b.picker.view, b.OnBoard())
	ui.SetVisible(b.bars.file, b.InCode() && (!b.isDrawn() || b.InGenerated()))
	ui.SetVisible(b.studies.bar, b.InStudy())
	ui.SetVisible(b.bars.zoom, b.InDiagram())
	ui.SetVisible(b.bars.alone, !b.InStudy())
}

func (b *Browser) turned() {
	b.notice.expire()
	b.showSide()
	if !b.InCode() && !b.InStudy() {
		b.subjects.latest = b.kind()
	}
	b.doc.EndTyping()
	b.catchUp() // a diagram must not lag behind the typing
}

func (b *Browser) kind() diagram.Kind { return tabViews[b.tabs.Front()].Kind }

// InCode reports whether the code is in front.
func (b *Browser) InCode() bool { return isCode(b.kind()) }

// InStructure reports whether the structure is in front.
func (b *Browser) InStructure() bool { return b.kind() == diagram.Structure }

// OnBoard reports whether one of the board's tabs is in front, even an empty one.
func (b *Browser) OnBoard() bool { return !b.InCode() && !b.InStructure() && !b.InStudy() }

// InDiagram reports whether there is a diagram in front.
func (b *Browser) InDiagram() bool {
	return b.InStructure() || b.OnBoard() && b.catalog.Has(b.Subject())
}

// Drawing returns the board if that is in front, and else the structure.
func (b *Browser) Drawing() Drawing {
	if b.OnBoard() {
		return b.Board
	}
	return b.Diagram
}

// Subject names the diagram in front, or the one that the code has covered.
func (b *Browser) Subject() diagram.Subject {
	if b.subjects.latest == diagram.Structure {
		return diagram.Subject{Kind: diagram.Structure, Name: b.Class()}
	}
	return b.subjects.of(b.subjects.latest)
}

// bring puts a tab in front as it is, and gives it the keys.
func (b *Browser) bring(kind diagram.Kind) {
	b.leaveProperties()
	b.noteSelection()
	from := b.here
	b.tabs.Show(tabOf(b.tabFor(kind)))
	b.fileOfTab()
	b.showBoard()
	b.Focus()
	b.here = from
	b.showSelection()
}

// ShowStructure brings the structure to the front, and gives it the keys.
func (b *Browser) ShowStructure() { b.bring(diagram.Structure) }

// ShowCode brings the code to the front, and gives it the keys.
func (b *Browser) ShowCode() { b.bring(codeKind) }

// ShowDiagram brings back the diagram that was last in front, and gives it the keys.
func (b *Browser) ShowDiagram() { b.bring(b.subjects.latest) }

// Focus gives the keys to the view in front.
func (b *Browser) Focus() { b.FocusOn(ui.CanvasOf(b.tabs.View)) }

// FocusOn is [Browser.Focus] for a browser that has not been painted yet, and so cannot find its canvas.
func (b *Browser) FocusOn(c fyne.Canvas) {
	switch {
	case c == nil:
	case b.InCode():
		c.Focus(b.Code)
	case b.InDiagram():
		c.Focus(b.Drawing())
	default:
		c.Unfocus()
	}
}

// FocusPalette gives the keys to the palette.
func (b *Browser) FocusPalette() {
	b.LeaveStudy()
	b.focus(b.palette.search)
}

// FocusTree gives the keys to the tree.
func (b *Browser) FocusTree() { b.focus(b.tree) }

// PaletteHasFocus reports whether the keys go to the palette.
func (b *Browser) PaletteHasFocus() bool {
	c := ui.CanvasOf(b.tabs.View)
	return c != nil && c.Focused() == fyne.Focusable(b.palette.search)
}

// FocusProperties gives the keys to the first field of the properties.
func (b *Browser) FocusProperties() {
	if b.InCode() || b.InStudy() {
		b.ShowDiagram()
	}
	b.chooseSide(propertiesTab)
	if field := b.Properties.Form.First(); field != nil {
		b.focus(field)
	}
}

func (b *Browser) focus(o fyne.Focusable) {
	if c := ui.CanvasOf(b.tabs.View); c != nil {
		c.Focus(o)
	}
}

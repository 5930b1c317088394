package panel

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/study"
)

// studies is the browser's part in the Study view, which has the whole window but for the tree.
type studies struct {
	page, bar *fyne.Container
	shown     string
	chosen    func(name string)
}

// AddStudyView fills the Study tab, and the bar beside it. Chosen gets a study that is picked in the tree, or "" for a new one.
func (b *Browser) AddStudyView(page, bar fyne.CanvasObject, chosen func(name string)) {
	b.studies.page.Add(page)
	b.studies.bar.Add(bar)
	b.studies.chosen = chosen
	b.tabs.SetNeeded(tabOf(studyKind), false)
}

// ListStudies names the saved studies, and the one in the Study view.
func (b *Browser) ListStudies(names []string, shown string) {
	if slices.Equal(names, b.tree.studies) && shown == b.studies.shown {
		return
	}
	b.tree.studies, b.studies.shown = names, shown
	b.tabs.SetNeeded(tabOf(studyKind), len(names) > 0)
	b.tabs.View.Refresh()
	if b.tree.Refresh(); b.InStudy() {
		b.showSelection()
	}
}

// InStudy reports whether the Study view is in front.
func (b *Browser) InStudy() bool { return b.kind() == studyKind }

// ShowStudy brings the Study view to the front.
func (b *Browser) ShowStudy() { b.bring(studyKind) }

// LeaveStudy brings back the latest diagram, with the panels around it, if the Study view has covered them.
func (b *Browser) LeaveStudy() {
	if b.InStudy() {
		b.ShowDiagram()
	}
}

func (b *Browser) selectStudyInTree() {
	if !b.tree.IsBranchOpen(studiesNode) {
		b.tree.OpenBranch(studiesNode)
	}
	if slices.Contains(b.tree.studies, b.studies.shown) {
		b.tree.Select(nodeOf(studiesNode, b.studies.shown))
	} else {
		b.tree.UnselectAll()
	}
}

// makeRoomForStudy hides the results of a run, and the palette, for as long as the Study view is in front.
func (b *Browser) makeRoomForStudy() {
	ui.SetDocked(b.foot, !b.InStudy() && !b.side.isAway)
	ui.SetVisible(b.palette.view, !b.InStudy())
	b.left.Layout.Layout(b.left.Objects, b.left.Size())
}

// StudyIcon returns the sign of a study, in the colour of a button's text.
func StudyIcon() fyne.Resource { return newSign("sweep", studyPath, theme.ColorNameForeground).icon }

// PointIcon returns the sign of how a point of a study has fared, and that in a word.
func PointIcon(p study.Point) (icon fyne.Resource, word string) {
	switch {
	case p.Failure != "":
		return warningSign.icon, "failed"
	case p.Feasibility == study.Feasible:
		return accurateSign.icon, string(p.Feasibility)
	case p.Feasibility == study.Infeasible:
		return errorSign.icon, string(p.Feasibility)
	case p.Feasibility != "":
		return idleSign.icon, string(p.Feasibility)
	}
	if p.Solution != nil && p.Report.Steps == 0 {
		return accurateSign.icon, "solved"
	}
	s := endOf(runner.Snapshot{Report: p.Report})
	return s.sign.icon, s.word
}

// Overrides is a strip that says which of the model's values a run replaces.
type Overrides struct {
	View fyne.CanvasObject
	text *ui.Prose
}

// NewOverrides returns a hidden strip that ends in some buttons.
func NewOverrides(buttons ...fyne.CanvasObject) *Overrides {
	o := &Overrides{text: ui.NewProse()}
	line := container.NewBorder(nil, nil, nil, container.NewCenter(container.NewHBox(buttons...)),
		container.New(ui.Columns{{Width: signWidth}, {Share: 1}}, widget.NewIcon(studySign.icon), o.text))
	o.View = ui.OverBar(0, gutter(), container.NewStack(ui.NewFill(theme.ColorNameSelection), ui.Inset(ui.Margin, 3, line)))
	o.View.Hide()
	return o
}

// Set shows a text, or hides the strip for "".
func (o *Overrides) Set(text string) {
	o.text.Set(ui.Paragraph{Text: OneLine(text)})
	ui.SetVisible(o.View, text != "")
}

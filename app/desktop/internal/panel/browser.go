package panel

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/structure"
	"sojourn/engine"
)

// SideWidth is the width that a panel at the side starts with.
const SideWidth = 230

// A Browser is the tree of instances, the diagram of one cluster and the properties of the selection,
// which it keeps in step.
type Browser struct {
	View    fyne.CanvasObject
	Diagram *structure.Diagram
	OnMoved func() // the selection or the cluster on show has changed

	system    *engine.Cluster
	shown     route // to the cluster in the diagram
	selection structure.Selection
	syncing   bool // the tree is being told of a selection, and is not making one

	tree        *widget.Tree
	treeHolder  *fyne.Container
	treeHint    *ui.Hint
	diagramHint *ui.Hint
	breadcrumb  *container.Scroll
	properties  *properties
}

// NewBrowser returns a browser that has no system yet.
func NewBrowser() *Browser {
	b := &Browser{
		Diagram: structure.NewDiagram(), properties: newProperties(), OnMoved: func() {},
		treeHolder: container.NewStack(), breadcrumb: container.NewHScroll(gutter()),
	}
	b.Diagram.OnSelected = b.selected
	b.Diagram.OnOpened = b.enter
	b.treeHint = ui.NewHint("", b.treeHolder)
	b.diagramHint = ui.NewHint("", b.Diagram)

	zoom := container.New(layout.NewCustomPaddedHBoxLayout(0),
		ui.NewFlatButton("", theme.ZoomOutIcon(), b.Diagram.ZoomOut),
		ui.NewFlatButton("", theme.ZoomInIcon(), b.Diagram.ZoomIn),
		ui.NewFlatButton("Fit", nil, b.Diagram.Fit),
	)
	centre := ui.UnderBar(ui.BarHeight, ui.Inset(ui.Margin/2, 1, container.NewBorder(nil, nil, nil, zoom, b.breadcrumb)), b.diagramHint.View)
	b.View = ui.Dock(ui.Left, SideWidth, ui.Titled("Model", b.treeHint.View),
		ui.Dock(ui.Right, SideWidth+20, ui.Titled("Properties", b.properties.hint.View), centre))
	return b
}

// SetSystem shows a system, which may be nil. With stay, the diagram keeps to the cluster that it
// showed, as far as the new system has instances of the same names.
func (b *Browser) SetSystem(system *engine.Cluster, stay bool) {
	if system == nil {
		system = &engine.Cluster{}
	}
	var again route
	for depth := 1; stay && depth <= len(b.shown); depth++ {
		in := again.follow(system).Inside
		i := instanceIndex(in, b.shown[:depth].follow(b.system).Name)
		if i < 0 || in.Instances[i].Inside == nil {
			break
		}
		again = again.to(i)
	}

	b.system, b.tree = system, newTree(system)
	b.tree.OnSelected = b.chosenInTree
	b.treeHolder.Objects = []fyne.CanvasObject{b.tree}
	b.treeHolder.Refresh()
	if len(system.Instances) == 0 {
		b.treeHint.Set("The instances of the model's system will appear here.")
	} else {
		b.treeHint.Set("")
	}
	b.show(again)
}

// CanEnter reports whether a cluster is selected.
func (b *Browser) CanEnter() bool {
	return b.selection.Instance != nil && b.selection.Instance.Inside != nil
}

// Enter shows the inside of the selected cluster.
func (b *Browser) Enter() { b.enter(b.selection.Instance) }

// CanLeave reports whether the diagram shows a cluster rather than the system.
func (b *Browser) CanLeave() bool { return len(b.shown) > 0 }

// Leave shows what lies around the cluster on show, with that cluster selected.
func (b *Browser) Leave() { b.reveal(b.shown) }

func (b *Browser) cluster() *engine.Cluster { return b.shown.follow(b.system).Inside }

func (b *Browser) routeTo(instance *engine.Instance) route {
	return b.shown.to(instanceIndex(b.cluster(), instance.Name))
}

func (b *Browser) enter(instance *engine.Instance) {
	if instance.Inside != nil {
		b.show(b.routeTo(instance))
	}
}

func (b *Browser) chosenInTree(id widget.TreeNodeID) {
	switch r := parseRoute(id); {
	case b.syncing:
	case len(r) == 0:
		b.show(r)
	default:
		b.reveal(r)
	}
}

// reveal selects an instance, in the diagram of the cluster that holds it.
func (b *Browser) reveal(r route) {
	if parent := r[:len(r)-1]; parent.id() != b.shown.id() {
		b.show(parent)
	}
	s := structure.Selection{Instance: r.follow(b.system)}
	b.Diagram.Select(s)
	b.selected(s)
}

func (b *Browser) show(r route) {
	b.shown = r
	b.Diagram.SetCluster(b.cluster())
	if len(b.cluster().Instances) == 0 {
		b.diagramHint.Set("There are no instances to draw. The processes, clusters and channels of a system will appear here.")
	} else {
		b.diagramHint.Set("")
	}

	crumbs := container.New(layout.NewCustomPaddedHBoxLayout(0))
	for depth := range len(r) + 1 {
		if depth > 0 {
			crumbs.Add(widget.NewIcon(theme.NewDisabledResource(theme.NavigateNextIcon())))
		}
		crumbs.Add(ui.NewFlatButton(r[:depth].follow(b.system).Name, nil, func() { b.show(r[:depth]) }))
		b.tree.OpenBranch(r[:depth].id())
	}
	b.breadcrumb.Content = crumbs
	b.breadcrumb.Refresh()
	b.selected(structure.Selection{})
}

func (b *Browser) selected(s structure.Selection) {
	b.selection = s
	b.properties.set(b.cluster(), s)
	b.syncing = true
	if s.Instance != nil {
		b.tree.Select(b.routeTo(s.Instance).id())
	} else {
		b.tree.UnselectAll()
	}
	b.syncing = false
	b.OnMoved()
}

package panel

import (
	"cmp"
	"fmt"
	"slices"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/editor/edit"
	"sojourn/engine"
)

// A step enters a cluster class: through an instance, or, if that is "", from the list of classes.
type step struct{ instance, class string }

// Class returns the name of the cluster class in the diagram, or "" for the system.
func (b *Browser) Class() string { return classAt(b.trail) }

func classAt(trail []step) string {
	if len(trail) == 0 {
		return ""
	}
	return trail[len(trail)-1].class
}

// Cluster returns what the diagram shows, or nil.
func (b *Browser) Cluster() *engine.Cluster { return b.clusterOf(b.Class()) }

func (b *Browser) clusterOf(class string) *engine.Cluster {
	if b.model == nil || b.isDrawn() {
		return nil
	}
	if class == "" {
		return b.model.System()
	}
	if c := b.model.Class(class); c != nil {
		return c.Inside
	}
	return nil
}

// mended returns as much of the trail as the model still has.
func (b *Browser) mended() (trail []step) {
	for _, s := range b.trail {
		if instance := instanceNamed(b.clusterOf(classAt(trail)), s.instance); instance != nil && instance.Inside != nil {
			s.class = instance.Class
		} else if b.clusterOf(s.class) != nil {
			s.instance = ""
		} else {
			break
		}
		trail = append(trail, s)
	}
	return trail
}

// Selected returns the one selected instance, or nil.
func (b *Browser) Selected() *engine.Instance {
	if names := b.Diagram.Selection().Instances; len(names) == 1 {
		return instanceNamed(b.Cluster(), names[0])
	}
	return nil
}

// CanLeave reports whether the diagram shows a cluster rather than the system.
func (b *Browser) CanLeave() bool { return len(b.trail) > 0 }

// Leave shows what lies around the cluster on show, with that cluster selected.
func (b *Browser) Leave() {
	last := b.trail[len(b.trail)-1]
	b.show(b.trail[:len(b.trail)-1])
	b.selectInstance(last.instance)
}

func (b *Browser) open(name string) {
	switch instance := instanceNamed(b.Cluster(), name); {
	case instance == nil:
	case instance.Inside != nil:
		b.show(append(slices.Clip(b.trail), step{name, instance.Class}))
	case instance.Of == nil:
		b.Refuse(fmt.Errorf("there is no class %s to open", instance.Class))
	default:
		b.openClass(instance.Class)
	}
}

func (b *Browser) openClass(name string) {
	class := b.doc.Model().Class(name)
	switch selected := b.Selected(); {
	case class == nil:
	case class.Inside == nil:
		b.Open(diagram.Subject{Kind: diagram.Statechart, Name: name}, nil)
	case selected != nil && selected.Class == name:
		b.open(selected.Name)
	default:
		b.show([]step{{class: name}})
	}
}

// selectAt selects the instance at the end of a path, in the diagram of the cluster that holds it.
func (b *Browser) selectAt(path []string) {
	var trail []step
	for _, name := range path[:len(path)-1] {
		if instance := instanceNamed(b.clusterOf(classAt(trail)), name); instance != nil {
			trail = append(trail, step{name, instance.Class})
		}
	}
	if !slices.Equal(trail, b.trail) {
		b.leaveProperties()
		b.follow(trail)
	}
	b.selectInstance(path[len(path)-1])
}

// reveal is selectAt, with the view in front turning to that instance.
func (b *Browser) reveal(path []string) {
	b.selectAt(path)
	if instance := b.Selected(); instance != nil && instance.Of != nil {
		b.turnToClass(instance.Of)
	} else if b.OnBoard() || b.InStudy() {
		b.ShowStructure()
	}
}

func (b *Browser) selectInstance(name string) {
	if instanceNamed(b.Cluster(), name) != nil {
		b.leaveProperties()
		b.Diagram.Select(edit.Selection{Instances: []string{name}})
		b.selected()
	}
}

// show brings a cluster to the front, with nothing selected.
func (b *Browser) show(trail []step) {
	b.leaveProperties()
	b.Diagram.Select(edit.Selection{})
	b.follow(trail)
	b.ShowStructure()
}

func (b *Browser) follow(trail []step) {
	before := b.Class()
	if b.trail = trail; b.Class() != before {
		b.Diagram.ShowCluster(b.doc, b.Class())
	}
	if crumbs := append([]step{{instance: systemNode}}, trail...); !slices.Equal(crumbs, b.crumbs) {
		b.crumbs = crumbs
		bar := container.New(layout.NewCustomPaddedHBoxLayout(0))
		for depth, crumb := range crumbs {
			if depth > 0 {
				bar.Add(widget.NewIcon(theme.NewDisabledResource(theme.NavigateNextIcon())))
			}
			bar.Add(ui.NewFlatButton(cmp.Or(crumb.instance, "class "+crumb.class), nil, func() { b.show(slices.Clone(crumbs[1 : depth+1])) }))
		}
		b.breadcrumb.Content = bar
		b.breadcrumb.Refresh()
	}
	b.showSelection()
}

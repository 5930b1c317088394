package panel

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2/widget"

	"sojourn/editor/diagram"
)

// leaveProperties applies a typed value before its field goes. A refusal must then show elsewhere.
func (b *Browser) leaveProperties() {
	if b.changing {
		return
	}
	if err := b.Properties.Form.Commit(); err != nil {
		b.Properties.Form.Revert()
		b.Refuse(err)
		b.notice.lasting = true
	}
}

// selected follows a selection that the user has made.
func (b *Browser) selected() {
	if b.changing || b.updating {
		return
	}
	if b.leaveProperties(); b.doc.LastGood() != b.model { // the selection comes with an edit
		b.Update()
	} else {
		b.showSelection()
	}
}

// CountSelected returns how many things are selected in the diagram in front.
func (b *Browser) CountSelected() int {
	switch s := b.Diagram.Selection(); {
	case b.InStructure():
		return len(s.Instances) + len(s.Ports) + len(s.Channels) + len(s.Notes)
	case b.InDiagram():
		return len(b.Board.Selection())
	}
	return 0
}

// showSelection brings the palette, the properties and the tree in line with the view in front.
func (b *Browser) showSelection() {
	switch {
	case b.isDrawn():
		b.palette.showTools(b.Board.Tools())
		b.Properties.ShowElement(b.Board.Subject(), b.Board.Element(), len(b.Board.Selection()))
	case !b.OnBoard():
		b.palette.showComponents()
		b.Properties.Show(b.doc, b.model, b.Cluster(), b.Diagram.Selection())
	case b.InDiagram():
		b.palette.showTools(b.Board.Tools())
		b.Properties.ShowElement(b.Board.Subject(), b.Board.Element(), b.CountSelected())
	default:
		b.palette.showTools(nil)
		b.Properties.ShowHint("The properties of what you select in a diagram will appear here.")
	}
	b.syncing = true
	if b.InStudy() {
		b.selectStudyInTree()
	} else if path := b.pathInTree(); path == nil {
		b.tree.UnselectAll()
	} else {
		for depth := 1; depth < len(path); depth++ {
			if node := nodeOf(path[:depth]...); !b.tree.IsBranchOpen(node) {
				b.tree.OpenBranch(node)
			}
		}
		b.tree.Select(nodeOf(path...))
	}
	b.syncing = false
	b.moved()
}

// pathInTree returns the names that lead to the selected instance or element, or nil.
func (b *Browser) pathInTree() []string {
	if ids := b.Board.Selection(); b.isDrawn() && len(ids) == 1 && b.tree.outline.has(ids[0]) {
		return []string{groupNode + groupOf(ids[0]), string(ids[0])}
	}
	instance := b.Selected()
	if b.OnBoard() || instance == nil || slices.ContainsFunc(b.trail, func(s step) bool { return s.instance == "" }) {
		return nil
	}
	path := []string{systemNode}
	for _, s := range b.trail {
		path = append(path, s.instance)
	}
	return append(path, instance.Name)
}

func (b *Browser) chosenInTree(id widget.TreeNodeID) {
	if b.syncing {
		return
	}
	names := strings.Split(id, nodeJoint)
	switch last := names[len(names)-1]; {
	case id == systemNode:
		b.show(nil)
	case names[0] == systemNode:
		b.reveal(names[1:])
		return
	case len(names) == 1:
		b.tree.ToggleBranch(id)
	case strings.HasPrefix(id, groupNode):
		b.elementChosen(diagram.ID(last))
		return
	case names[0] == classesNode && len(names) == 2:
		b.classChosen(last)
	case names[0] == classesNode && b.InCode():
		b.catchUp()
		b.goToStart(b.catalog.PlaceOf(last))
	case names[0] == classesNode:
		b.Open(diagram.Subject{Kind: diagram.Activity, Name: last}, nil)
	case names[0] == studiesNode:
		b.studies.chosen(last)
		return
	case names[0] == scenariosNode && last == newScenarioNode:
		b.NewScenario()
	case names[0] == scenariosNode:
		b.Open(diagram.Subject{Kind: diagram.Sequence, Name: last}, nil)
	default:
		b.openFile(last)
	}
	b.tree.UnselectAll()
}

// classChosen stays in the code and in the class diagram, which show every class.
func (b *Browser) classChosen(name string) {
	b.catchUp()
	if class := b.model.Class(name); class != nil && (b.kind() == diagram.Classes || b.InCode() && class.Process != nil) {
		b.turnToClass(class)
	} else {
		b.openClass(name)
	}
}

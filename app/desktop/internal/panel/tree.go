package panel

import (
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/catalog"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/engine"
)

// The roots of the tree. Below them, a node is its parent, a line break, and its own name or path.
const (
	systemNode    = "System"
	classesNode   = "Classes"
	scenariosNode = "Scenarios"
	studiesNode   = "Studies"
	filesNode     = "Files"
	groupNode     = "group " // and the name of a group of an outline
	nodeJoint     = "\n"

	newScenarioNode = "" // the last of the scenarios, which stands for the blank sequence diagram too
	newStudyNode    = "" // the last of the studies
)

func nodeOf(names ...string) widget.TreeNodeID { return strings.Join(names, nodeJoint) }

// A modelTree lists the instances, classes, methods, scenarios, studies and files of a model. It looks into a cluster only when that is opened.
type modelTree struct {
	widget.Tree
	model   *engine.Model // nil if the text has never parsed
	classes []*engine.Class
	catalog catalog.Catalog
	outline *outline // of a TOML model, in place of instances, classes and scenarios; else nil
	studies []string
	files   []string
	title   func(path string) string
}

func newModelTree(title func(path string) string) *modelTree {
	t := &modelTree{title: title}
	t.ChildUIDs, t.IsBranch, t.UpdateNode = t.children, t.isBranch, t.showNode
	t.CreateNode = func(bool) fyne.CanvasObject { return newSignedRow(0) }
	t.ExtendBaseWidget(t)
	t.HideSeparators = true
	t.OpenBranch(systemNode)
	return t
}

// TypedKey lets Enter choose as Space does, and leaves to the window the keys that Fyne's tree would swallow.
func (t *modelTree) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		t.Tree.TypedKey(&fyne.KeyEvent{Name: fyne.KeySpace})
	case fyne.KeySpace, fyne.KeyUp, fyne.KeyDown, fyne.KeyLeft, fyne.KeyRight:
		t.Tree.TypedKey(key)
	default:
		ui.PassKey(t, key)
	}
}

// setOutline opens the first group of an outline when that appears.
func (t *modelTree) setOutline(o *outline) {
	wasEmpty := t.outline == nil || len(t.outline.groups) == 0
	if t.outline = o; wasEmpty && o != nil && len(o.groups) > 0 {
		t.OpenBranch(groupNode + o.groups[0])
	}
	t.Refresh()
}

func instanceNamed(in *engine.Cluster, name string) *engine.Instance {
	if in != nil {
		if i := slices.IndexFunc(in.Instances, func(i engine.Instance) bool { return i.Name == name }); i >= 0 {
			return &in.Instances[i]
		}
	}
	return nil
}

// inside returns the cluster that a path of instances leads into, or nil.
func (t *modelTree) inside(path []string) *engine.Cluster {
	if t.model == nil {
		return nil
	}
	in := t.model.System()
	for _, name := range path {
		instance := instanceNamed(in, name)
		if instance == nil {
			return nil
		}
		in = instance.Inside
	}
	return in
}

func (t *modelTree) children(id widget.TreeNodeID) (children []widget.TreeNodeID) {
	add := func(names ...string) {
		for _, name := range names {
			children = append(children, nodeOf(id, name))
		}
	}
	switch names := strings.Split(id, nodeJoint); {
	case id == "" && t.outline != nil:
		for _, group := range t.outline.groups {
			children = append(children, groupNode+group)
		}
		return append(children, studiesNode, filesNode)
	case strings.HasPrefix(id, groupNode) && t.outline != nil:
		add(t.outline.ids[strings.TrimPrefix(id, groupNode)]...)
	case id == "":
		return []widget.TreeNodeID{systemNode, classesNode, scenariosNode, studiesNode, filesNode}
	case id == classesNode:
		for _, class := range t.classes {
			add(class.Name)
		}
	case names[0] == classesNode:
		add(t.catalog.Methods(names[1])...)
	case id == scenariosNode:
		add(t.catalog.Names(diagram.Sequence)...)
		add(newScenarioNode)
	case id == studiesNode:
		add(t.studies...)
		add(newStudyNode)
	case id == filesNode:
		add(t.files...)
	default:
		if in := t.inside(names[1:]); in != nil {
			for _, instance := range in.Instances {
				add(instance.Name)
			}
		}
	}
	seen := map[string]bool{} // a faulty model may use a name twice
	return slices.DeleteFunc(children, func(id string) (twice bool) {
		twice, seen[id] = seen[id], true
		return twice
	})
}

func (t *modelTree) isBranch(id widget.TreeNodeID) bool {
	names := strings.Split(id, nodeJoint)
	if names[0] == classesNode && len(names) == 2 {
		return !t.isCluster(names[1])
	}
	return len(names) == 1 || names[0] == systemNode && t.inside(names[1:]) != nil
}

func (t *modelTree) isCluster(class string) bool {
	return slices.ContainsFunc(t.classes, func(c *engine.Class) bool { return c.Name == class && c.Inside != nil })
}

func (t *modelTree) showNode(id widget.TreeNodeID, isBranch bool, row fyne.CanvasObject) {
	names := strings.Split(id, nodeJoint)
	s, text := processSign, names[len(names)-1]
	switch {
	case strings.HasPrefix(id, groupNode) && len(names) == 1:
		s, text = folderSign, plural(strings.TrimPrefix(id, groupNode))
	case strings.HasPrefix(id, groupNode) && t.outline != nil:
		s, text = methodSign, OneLine(t.outline.titles[text])
	case len(names) == 1 && id != systemNode:
		s = folderSign
	case names[0] == filesNode:
		s, text = fileSign, t.title(text)
	case names[0] == scenariosNode && text == newScenarioNode:
		s, text = addSign, "New scenario"
	case names[0] == scenariosNode:
		s = scenarioSign
	case names[0] == studiesNode && text == newStudyNode:
		s, text = addSign, "New study"
	case names[0] == studiesNode:
		s = studySign
	case names[0] == classesNode && len(names) == 3:
		s, text = methodSign, strings.TrimPrefix(text, names[1]+".")
	case names[0] == systemNode && isBranch || names[0] == classesNode && !isBranch:
		s = clusterSign
	}
	row.(*signedRow).set(s, text)
}

// fileTitle names a file briefly but without ambiguity: by its path from the top file's folder.
func fileTitle(top, path string) string {
	if relative, err := filepath.Rel(filepath.Dir(top), path); err == nil && filepath.IsAbs(path) {
		return relative
	}
	return path
}

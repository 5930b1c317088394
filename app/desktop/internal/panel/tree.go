package panel

import (
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"sojourn/engine"
)

// A route leads from the system to an instance, by its index in each cluster on the way.
// Instances of one cluster class share their insides, so a pointer would not tell them apart.
type route []int

const systemName = "System"

func (r route) id() widget.TreeNodeID {
	id := systemName
	for _, index := range r {
		id += "/" + strconv.Itoa(index)
	}
	return id
}

func parseRoute(id widget.TreeNodeID) route {
	var r route
	for _, word := range strings.Split(id, "/")[1:] {
		index, _ := strconv.Atoi(word) // written by route.id
		r = append(r, index)
	}
	return r
}

func (r route) to(index int) route { return append(slices.Clip(r), index) }

// follow returns the instance at the end of the route. The system counts as an instance of itself.
func (r route) follow(system *engine.Cluster) *engine.Instance {
	instance := &engine.Instance{Name: systemName, Inside: system}
	for _, index := range r {
		instance = &instance.Inside.Instances[index]
	}
	return instance
}

func instanceIndex(in *engine.Cluster, name string) int {
	return slices.IndexFunc(in.Instances, func(i engine.Instance) bool { return i.Name == name })
}

// newTree lists the instances of the system. It looks into a cluster only when that is opened.
func newTree(system *engine.Cluster) *widget.Tree {
	tree := widget.NewTree(
		func(id widget.TreeNodeID) []widget.TreeNodeID {
			if id == "" {
				return []widget.TreeNodeID{systemName}
			}
			r := parseRoute(id)
			children := make([]widget.TreeNodeID, len(r.follow(system).Inside.Instances))
			for i := range children {
				children[i] = r.to(i).id()
			}
			return children
		},
		func(id widget.TreeNodeID) bool { return parseRoute(id).follow(system).Inside != nil },
		func(bool) fyne.CanvasObject { return newSignedRow(0) },
		func(id widget.TreeNodeID, isCluster bool, row fyne.CanvasObject) {
			s := processSign
			if isCluster {
				s = clusterSign
			}
			row.(*signedRow).set(s, parseRoute(id).follow(system).Name)
		},
	)
	tree.HideSeparators = true
	tree.OpenBranch(systemName)
	return tree
}

package edit

import (
	"image"
	"maps"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/engine"
)

// Expose gives the cluster a port of its own at a point, named after an inner port and connected to it.
func (c *Cluster) Expose(end engine.End, at image.Point) (name string, err error) {
	k, err := c.openPinned()
	if err != nil {
		return "", err
	}
	inner, err := k.netOf(end)
	if err != nil {
		return "", err
	}
	name = draft.Unique(end.Port, func(name string) bool { return draft.IndexOfName(k.decl().Ports, name) >= 0 })
	k.file.Apply(k.file.ClusterPorts(k.decl()).Append(name)...)
	k.sheet().Ports[name] = document.Box{X: at.X, Y: at.Y}
	return name, k.unite(inner, net{-1, []port{{name: name, text: name}}})
}

// PastedRoom returns about how much room [Cluster.Paste] needs for a text, if no box is smaller than least.
func PastedRoom(text string, least image.Point) image.Point {
	_, about, _ := parseClip(text) // Paste reports what is wrong with it
	var all image.Rectangle
	boxes := slices.Collect(maps.Values(about.Sheet.Boxes))
	for _, note := range about.Sheet.Notes {
		boxes = append(boxes, note.Box)
	}
	for _, b := range boxes {
		all = all.Union(image.Rect(b.X, b.Y, b.X+max(b.Width, least.X), b.Y+max(b.Height, least.Y)))
	}
	return all.Size()
}

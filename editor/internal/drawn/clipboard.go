package drawn

import (
	"errors"
	"fmt"
	"image"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/syntax"
)

// A clip is a small model of the same kind. Under this key it has the corner of each node, in their order.
const cornersKey = "corners"

// Copy returns the chosen entries, the links among them and the parameters that they use.
func (g gestures) Copy(ids []diagram.ID) string {
	d, chosen := g.d, g.d.chosen(ids)
	var paths []tomledit.Path
	var corners []tomledit.Value
	implied := map[string][][]tomledit.Pair{} // by list
	for i, n := range d.nodes {
		if !chosen[n.ID] || i >= len(d.boxes) {
			continue
		}
		if len(n.Entry.path) == 2 {
			paths = append(paths, n.Entry.path)
		} else if list, key, ok := d.impliedIn(n); ok {
			implied[list] = append(implied[list], []tomledit.Pair{{Key: key, Value: tomledit.String(n.Name)}})
		} else {
			continue
		}
		at := d.boxes[i].Min
		corners = append(corners, tomledit.Array(tomledit.Number(strconv.Itoa(at.X)), tomledit.Number(strconv.Itoa(at.Y))))
	}
	for _, l := range d.links {
		if (chosen[l.ID] || chosen[l.From] && chosen[l.To]) && len(l.own()) == 2 {
			paths = append(paths, l.own())
		}
	}
	clip, err := tomledit.Parse(fmt.Sprintf("kind = %s\n", tomledit.String(d.Root.Text("kind"))))
	if err != nil || len(paths) == 0 {
		return ""
	}
	for _, list := range d.file.Keys(nil) {
		var entries [][]tomledit.Pair
		for _, p := range paths {
			if p[0] == list {
				entries = append(entries, d.file.Pairs(p))
			}
		}
		clip.AddAll(tomledit.Path{list}, entries)
	}
	for _, list := range slices.Sorted(maps.Keys(implied)) {
		clip.AddAll(tomledit.Path{list}, implied[list])
	}
	for _, parameter := range slices.Backward(d.file.Pairs(parametersPath)) { // one may use those before it
		if clip.Uses(clip.Match(d.arithmetic()...), parameter.Key) {
			clip.Set(parametersPath.To(parameter.Key), parameter.Value)
		}
	}
	clip.Set(tomledit.Path{cornersKey}, tomledit.Array(corners...))
	if clip.Err() != nil {
		return ""
	}
	return clip.Text()
}

// impliedIn returns the list and the key that would declare a container which only its contents name.
// A clip declares it, so that its copy gets a name of its own.
func (d *Diagram) impliedIn(n Node) (list, key string, ok bool) {
	if len(n.Entry.path) > 0 || n.isGhost || n.Names == nil || len(n.Names.Used) == 0 ||
		!n.Listable && !slices.ContainsFunc(d.nodes, func(inner Node) bool { return inner.In == n.ID }) {
		return "", "", false
	}
	return strings.Cut(n.Names.Used[0], ".*.")
}

// Paste adds a clip's entries, under new names where theirs are taken.
func (g gestures) Paste(text string, at diagram.Spot) (diagram.Outcome, error) {
	d := g.d
	clip, err := describe(d.doc, syntax.NewSource(d.source.Path, text), d.drawer)
	if err != nil || len(clip.owners()) == 0 || clip.Root.Has("kind") && clip.Root.Text("kind") != d.Root.Text("kind") {
		return diagram.Outcome{}, errors.New("the clipboard holds nothing for this kind of model")
	}
	return d.edit("Paste", func(c *Change) {
		corners := clip.corners(at.At)
		owners := clip.owners()
		c.Fail(d.avoidClashes(clip))
		for _, parameter := range clip.file.Pairs(parametersPath) {
			if p := parametersPath.To(parameter.Key); !c.Has(p) {
				c.Set(p, parameter.Value)
			}
		}
		pasted := map[string]string{} // the owner keys in the model, and those in the clip
		for _, list := range clip.file.Keys(nil) {
			var entries [][]tomledit.Pair
			first := len(c.Keys(tomledit.Path{list}))
			for _, e := range clip.Root.Entries(list) {
				if owners[ownerKey("node", e.path)]+owners[ownerKey("link", e.path)] == "" {
					continue
				}
				for _, sort := range []string{"node", "link"} {
					pasted[ownerKey(sort, tomledit.Path{list, strconv.Itoa(first + len(entries))})] = ownerKey(sort, e.path)
				}
				entries = append(entries, clip.file.Pairs(e.path))
			}
			c.AddAll(tomledit.Path{list}, entries)
		}
		c.finish = func(after *Diagram) {
			now := after.owners()
			for _, key := range slices.Sorted(maps.Keys(pasted)) {
				if corner, isNode := corners[pasted[key]]; isNode && now[key] != "" {
					c.Place(now[key], corner)
					c.Select(now[key])
				} else if len(corners) == 0 && now[key] != "" {
					c.Select(now[key])
				}
			}
		}
	})
}

// corners returns where a clip's nodes go if its top left is at a point, by their owner keys.
func (d *Diagram) corners(to image.Point) map[string]image.Point {
	const farthest = 1_000_000   // what a layout can hold, with room to spare
	const step = 12 * place.Grid // between nodes that came without a place
	corners, stored := map[string]image.Point{}, d.Root.Entries(cornersKey)
	var extent image.Rectangle
	for _, n := range d.nodes {
		if len(n.Entry.path) == 0 {
			continue
		}
		at := image.Pt(len(corners)*step, 0)
		if i := len(corners); i < len(stored) {
			at.X, _ = strconv.Atoi(stored[i].Text("0"))
			at.Y, _ = strconv.Atoi(stored[i].Text("1"))
			at = scene.Clamp(at, scene.Around(image.Point{}, farthest))
		}
		corners[ownerKey("node", n.Entry.path)], extent = at, extent.Union(image.Rectangle{at, at.Add(image.Pt(1, 1))})
	}
	for key, at := range corners {
		corners[key] = at.Sub(extent.Min).Add(to)
	}
	return corners
}

// avoidClashes renames, in a clip's file, the nodes and links whose names the diagram has.
func (d *Diagram) avoidClashes(clip *Diagram) error {
	taken := map[string]map[string]bool{}
	rename := func(sort *Names, old string) {
		names := taken[sort.Prefix]
		if names == nil {
			names = sort.taken(d)
			maps.Copy(names, sort.taken(clip))
			taken[sort.Prefix] = names
		}
		name := fresh(names, strings.TrimRight(old, "0123456789"))
		names[name] = true
		clip.file.Rename(sort.all(clip), old, name)
	}
	for _, n := range clip.nodes {
		if n.Names != nil && len(n.Entry.path) > 0 && d.HasNode(n.ID) {
			rename(n.Names, n.Name)
		}
	}
	for _, l := range clip.links {
		if l.Names != nil && slices.Contains(d.Declared(*l.Names), l.Entry.Text("name")) {
			rename(l.Names, l.Entry.Text("name"))
		}
	}
	return clip.file.Err()
}

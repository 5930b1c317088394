package layout

import (
	"cmp"
	"image"
	"slices"

	"sojourn/editor/internal/place"
)

const (
	trackSpacing = 14 // more than wires need, since they will be routed less cleverly
	gapMargin    = 24 // between a box and the nearest track
	leastGap     = 60
)

// route gives the layers and gaps their widths, and draws the boxes and wires.
func (l *layering) route(g Graph) (d Drawing, crossings int) {
	d = Drawing{Boxes: make([]Box, len(g.Nodes)), Wires: make([]Wire, len(g.Nets))}
	for i, layer := range l.layers {
		d.addLayer(g, layer)
		if gap := l.gaps[i+1]; len(gap) > 0 {
			crossings += d.addGap(g, gap)
		}
	}
	for i := range d.Wires {
		d.Wires[i].fuse()
	}
	return d, crossings
}

// addLayer extends the drawing to the right. The boxes of a layer have one width, which looks tidy.
func (d *Drawing) addLayer(g Graph, layer []*slot) {
	width := 0
	for _, s := range layer {
		if s.node != lane {
			width = max(width, s.width(g.Nodes[s.node]))
		}
	}
	edges := [2]int{d.Size.X, d.Size.X + width}
	d.Size.X += width
	for _, s := range layer {
		top, bottom := s.row*Pitch, (s.row+s.height())*Pitch
		d.Size.Y = max(d.Size.Y, bottom+s.foot*Pitch)
		if s.node == lane {
			d.Wires[s.net].addLevel(edges[left], edges[right], top+Pitch/2)
			continue
		}
		box := Box{image.Rect(edges[left], top, edges[right], bottom), make([]image.Point, len(g.Nodes[s.node].Ports))}
		for on, pins := range s.pins {
			for _, p := range pins {
				box.Ports[p.port] = image.Pt(edges[on], p.row()*Pitch+Pitch/2)
			}
		}
		d.Boxes[s.node] = box
	}
}

func (s *slot) width(node Node) int {
	var labels [2]int
	for on, pins := range s.pins {
		for _, p := range pins {
			labels[on] = max(labels[on], node.Ports[p.port].Width)
		}
	}
	return place.Up(max(labels[left]+labels[right], node.Width))
}

// addGap extends the drawing to the right, and returns the number of crossings.
func (d *Drawing) addGap(g Graph, trunks []*trunk) int {
	risers, tracks, crossings := assignTracks(trunks)
	bundle := max(tracks-1, 0) * trackSpacing
	width := max(leastGap, bundle+2*gapMargin)
	for _, t := range trunks {
		width = max(width, g.Nets[t.net].Label+gapMargin)
	}
	width = place.Up(width)
	from, to := d.Size.X, d.Size.X+width
	d.Size.X = to
	xOf := func(r *riser) int { return from + (width-bundle)/2 + max(r.track-1, 0)*trackSpacing }

	for _, r := range risers {
		wire, x := &d.Wires[r.net], xOf(r)
		d.Size.Y = max(d.Size.Y, place.Up(r.bottom))
		if r.top < r.bottom {
			wire.Segments = append(wire.Segments, Segment{image.Pt(x, r.top), image.Pt(x, r.bottom)})
		}
		if !r.jogged {
			for _, y := range r.arms[left] {
				wire.addLevel(from, x, y)
			}
		}
		end := to
		if r.jogTo != nil {
			end = xOf(r.jogTo)
		}
		for _, y := range r.arms[right] {
			wire.addLevel(x, end, y)
		}
		for _, y := range r.junctions() {
			wire.Junctions = append(wire.Junctions, image.Pt(x, y))
		}
	}
	return crossings
}

func (r *riser) junctions() []int {
	if r.top == r.bottom {
		return nil
	}
	arms := slices.Concat(r.arms[left], r.arms[right])
	slices.Sort(arms)
	// The first and the last arm only turn a corner, unless another shares their height.
	return slices.Compact(arms[1 : len(arms)-1])
}

func (w *Wire) addLevel(x1, x2, y int) {
	w.Segments = append(w.Segments, Segment{image.Pt(min(x1, x2), y), image.Pt(max(x1, x2), y)})
}

// fuse joins the level segments that continue each other, so that there are fewer to paint.
func (w *Wire) fuse() {
	slices.SortFunc(w.Segments, func(s, t Segment) int {
		return cmp.Or(cmp.Compare(s.A.Y, t.A.Y), cmp.Compare(s.B.Y, t.B.Y), cmp.Compare(s.A.X, t.A.X))
	})
	fused := w.Segments[:0]
	for _, s := range w.Segments {
		if n := len(fused) - 1; n >= 0 && fused[n].B == s.A && fused[n].A.Y == s.B.Y {
			fused[n].B = s.B
		} else {
			fused = append(fused, s)
		}
	}
	w.Segments = fused
}

package network

import (
	"image"

	"sojourn/assets/colors"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/scene"
)

const (
	padding     = 9
	leastHeight = 44
	slotWidth   = 10
	openSlots   = 4 // of a line without a bound
	mostSlots   = 8
	oneServer   = 40 // across
	smallServer = 20
	mostServers = 3
	mostHidden  = 256 // with more, the line does not fill
	fork        = 9   // the width of the lines to several servers, and of those from them
	pointWidth  = 16
)

func disc(f drawn.Face, r image.Rectangle) scene.Shape {
	radius := float64(r.Dy()) / 2
	return scene.Box{Item: f.Item, Rect: r, Top: radius, Bottom: radius, Fill: f.Fill, Outline: f.Outline}
}

// A queue is a waiting line that holds its text, and then its servers.
type queue struct {
	slots, servers int
	isBounded      bool // the line is closed at its entrance
	hidden         int  // servers that are not drawn: dots stand for them, in place of the middle one
}

func (q queue) shape() drawn.Shape {
	return drawn.Shape{Size: q.size, Paint: q.paint, Places: q.places}
}

func (q queue) serversSize() image.Point {
	if q.servers == 1 {
		return image.Pt(oneServer, oneServer)
	}
	return image.Pt(smallServer+2*fork, q.servers*(smallServer+2)-2)
}

func (q queue) size(text image.Point) image.Point {
	servers := q.serversSize()
	return image.Pt(max(text.X+2*padding, leastHeight)+q.slots*slotWidth+servers.X, max(leastHeight, text.Y+padding+1, servers.Y))
}

func (q queue) parts(r image.Rectangle) (waiting image.Rectangle, servers []image.Rectangle) {
	size, middle := q.serversSize(), scene.Centre(r).Y
	waiting = image.Rect(r.Min.X, r.Min.Y, r.Max.X-size.X, r.Max.Y)
	for i := range q.servers {
		centre := image.Pt(r.Max.X-size.X/2, middle+(2*i+1-q.servers)*(smallServer+2)/2)
		servers = append(servers, scene.Around(centre, min(size.X, size.Y/q.servers)/2))
	}
	return waiting, servers
}

func (q queue) paint(f drawn.Face) ([]scene.Shape, image.Rectangle) {
	r, servers := q.parts(f.Rect)
	walls := []image.Point{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}}
	if q.isBounded {
		walls = append(walls, r.Min)
	}
	figures := []scene.Shape{scene.Box{Item: f.Item, Rect: r, Fill: f.Fill}, f.Line(walls...)}
	middle := scene.Centre(f.Rect).Y
	for i, server := range servers {
		y := scene.Centre(server).Y
		if q.hidden > 0 && i == 1 {
			for _, dy := range []int{-5, 0, 5} {
				figures = append(figures, scene.Box{Item: f.Item, Rect: scene.Around(image.Pt(scene.Centre(server).X, y+dy), 1), Fill: f.Outline})
			}
			continue
		}
		if q.servers > 1 {
			figures = append(figures, f.Line(image.Pt(r.Max.X, middle), image.Pt(server.Min.X, y)), f.Line(image.Pt(server.Max.X, y), image.Pt(f.Rect.Max.X, middle)))
		}
		figures = append(figures, disc(f, server))
	}
	for range q.slots {
		r.Max.X -= slotWidth
		figures = append(figures, f.Line(image.Pt(r.Max.X, r.Min.Y), r.Max))
	}
	return figures, r
}

// places fills the servers, and then the line from its head. A hidden server has an empty place.
func (q queue) places(box image.Rectangle) (places []image.Rectangle) {
	r, servers := q.parts(box)
	for i, server := range servers {
		if q.hidden == 0 || i != 1 {
			places = append(places, server.Inset(server.Dx()/4))
		}
	}
	if q.hidden > mostHidden {
		return places
	}
	places = append(places, make([]image.Rectangle, q.hidden)...)
	for i := range q.slots {
		right := r.Max.X - i*slotWidth
		places = append(places, image.Rect(right-slotWidth+2, r.Min.Y+4, right-2, r.Max.Y-4))
	}
	return places
}

// delayShape is a row of servers without end, and no line.
var delayShape = func() drawn.Shape {
	servers := queue{servers: mostServers, hidden: 1}
	const margin = 5
	inner := func(r image.Rectangle) image.Rectangle { r.Max.X -= margin; return r }
	return drawn.Shape{
		Corner: 14,
		Size:   func(text image.Point) image.Point { return servers.size(text).Add(image.Pt(0, 2*margin)) },
		Places: func(box image.Rectangle) []image.Rectangle { return servers.places(inner(box)) },
		Paint: func(f drawn.Face) ([]scene.Shape, image.Rectangle) {
			outline := scene.Box{Item: f.Item, Rect: f.Rect, Top: 14, Bottom: 14, Fill: f.Fill, Outline: f.Outline}
			f.Rect = inner(f.Rect)
			figures, room := servers.paint(f)
			return append([]scene.Shape{outline}, figures[2:]...), room.Add(image.Pt(margin/2, 0)) // without the line
		},
	}
}()

// pointed is the shape of a source, which points at its station.
var pointed = drawn.Shape{
	Size: func(text image.Point) image.Point {
		return image.Pt(max(text.X+2*padding, leastHeight)+pointWidth, max(leastHeight, text.Y+padding+1))
	},
	Paint: func(f drawn.Face) ([]scene.Shape, image.Rectangle) {
		r := f.Rect
		r.Max.X -= pointWidth
		corners := []image.Point{r.Min, {r.Max.X, r.Min.Y}, {f.Rect.Max.X, scene.Centre(r).Y}, r.Max, {r.Min.X, r.Max.Y}}
		return []scene.Shape{scene.Polygon{Item: f.Item, Points: corners, Fill: f.Fill, Outline: f.Outline}}, r.Add(image.Pt(2, 0))
	},
}

// sinkShape narrows in bars, as the sign for earth does.
var sinkShape = drawn.Shape{
	Size: func(text image.Point) image.Point { return image.Pt(text.X+2*padding+pointWidth, leastHeight) },
	Paint: func(f drawn.Face) ([]scene.Shape, image.Rectangle) {
		const bars = 3
		r := f.Rect
		r.Max.X -= pointWidth
		figures := []scene.Shape{scene.Box{Item: f.Item, Rect: r, Fill: f.Fill, Outline: f.Outline}}
		for i := 1; i <= bars; i++ {
			x, in := r.Max.X+i*pointWidth/bars, i*r.Dy()/(2*bars+2)
			figures = append(figures, f.Line(image.Pt(x, r.Min.Y+in), image.Pt(x, r.Max.Y-in)))
		}
		return figures, r
	},
}

// The colours.
const (
	endFill    = colors.Data
	signalFill = colors.Cluster
	signalInk  = colors.Warning
	triggerInk = colors.Success
	classFill  = colors.Requirement
)

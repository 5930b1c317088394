package overlay

import (
	"image"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/scene"
)

const badgeReach = 8

// badge returns a play triangle, a clock, a stop sign or a ticked square.
func badge(at image.Point, b diagram.Badge) (shapes []scene.Shape) {
	around := scene.Around(image.Point{}, badgeReach)
	switch b {
	case diagram.Ready:
		shapes = []scene.Shape{scene.Polygon{Points: []image.Point{{-7, -9}, {9, 0}, {-7, 9}}, Fill: colors.Success, Outline: colors.Paper}}
	case diagram.Waiting:
		shapes = []scene.Shape{
			scene.Box{Rect: around, Top: badgeReach, Bottom: badgeReach, Fill: colors.Primary, Outline: colors.Paper},
			scene.Path{Points: []image.Point{{0, -5}, {0, 0}, {4, 2}}, Color: colors.Paper},
		}
	case diagram.Blocked:
		shapes = []scene.Shape{
			scene.Polygon{Points: []image.Point{{-3, -8}, {3, -8}, {8, -3}, {8, 3}, {3, 8}, {-3, 8}, {-8, 3}, {-8, -3}}, Fill: colors.Warning, Outline: colors.Paper},
			scene.Box{Rect: image.Rect(-4, -1, 5, 2), Fill: colors.Paper},
		}
	case diagram.Finished:
		shapes = []scene.Shape{
			scene.Box{Rect: around.Inset(1), Fill: colors.Muted, Outline: colors.Paper},
			scene.Path{Points: []image.Point{{-4, 0}, {-1, 3}, {4, -3}}, Color: colors.Paper},
		}
	}
	for i, shape := range shapes {
		shapes[i] = scene.Moved(shape, at)
	}
	return shapes
}

// Legend returns the caption and the meaning of the badges, if there are any, above and right of a point of the view.
func (o Overlay) Legend(corner image.Point) (shapes []scene.Shape) {
	at, hasBadges := corner.Sub(image.Pt(0, lineHeight)), false
	for _, d := range o.Parts {
		hasBadges = hasBadges || d.Badge != diagram.NoBadge
	}
	if hasBadges {
		next := at
		for b := diagram.Ready; b <= diagram.Finished; b++ {
			shapes = append(shapes, badge(next.Add(image.Pt(badgeReach, lineHeight/2)), b)...)
			shapes = append(shapes, row(next.Add(image.Pt(2*badgeReach+2, 0)), b.String(), colors.Muted)...)
			next.X += font.Width(b.String()) + 4*badgeReach
		}
		ground := scene.Box{Rect: image.Rect(at.X, at.Y, next.X-badgeReach, corner.Y).Inset(-3), Top: 4, Bottom: 4, Fill: colors.Paper}
		shapes, at.Y = append([]scene.Shape{ground}, shapes...), at.Y-lineHeight-5
	}
	if o.Caption != "" {
		r := image.Rectangle{at, at.Add(image.Pt(font.Width(o.Caption), lineHeight))}
		shapes = append(shapes, scene.Box{Rect: r.Inset(-2), Top: 4, Bottom: 4, Fill: colors.Paper}, scene.Label{Rect: r, Text: o.Caption, Font: font, Color: colors.Text})
	}
	return shapes
}

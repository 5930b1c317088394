package structure

import (
	"fmt"
	"strings"
	"testing"

	"sojourn/editor/edit"
)

func pipeline(boxes int) string {
	var instances, channels strings.Builder
	for i := range boxes {
		if fmt.Fprintf(&instances, "\tS%d : Stage()\n", i); i > 0 {
			fmt.Fprintf(&channels, "\t{ S%d.Out, S%d.In }\n", i-1, i)
		}
	}
	return classes + "system\ninstances\n" + instances.String() + "channels\n" + channels.String()
}

// BenchmarkDrag measures what the widget does for one frame of a drag: it routes the box's wires anew and paints.
// "fit" has all boxes in sight, and "near" shows them at about their natural size.
func BenchmarkDrag(b *testing.B) {
	for _, view := range []string{"fit", "near"} {
		for _, boxes := range []int{5, 500} {
			b.Run(fmt.Sprint(view, "/", boxes), func(b *testing.B) {
				u, name := newUser(b, pipeline(boxes)), fmt.Sprint("S", boxes/2)
				for view == "near" && u.point(100, 0).X-u.point(0, 0).X < 90 {
					u.ZoomIn()
				}
				u.Select(edit.Selection{Instances: []string{name}})
				from, step := u.at(name), u.point(20, 0).X-u.point(0, 0).X
				u.hold(from, from.AddXY(0, 30))
				u.frame()
				for i := float32(0); b.Loop(); i = float32(int(i+1) % 12) {
					u.pull(from, from.AddXY((i-6)*step, i*step)) // to another point of the grid each time
					u.frame()
				}
			})
		}
	}
}

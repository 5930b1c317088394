package scene

import (
	"fmt"
	"image"
	"maps"
	"slices"
	"strings"

	"sojourn/assets/colors"
)

const mostListed = 5 // messages in one tip

// Annotated returns a copy of the scene, whose shapes and tips can be changed.
func (s *Scene) Annotated() *Scene {
	copied := *s
	copied.Shapes, copied.Tips = slices.Clone(s.Shapes), map[Item]string{}
	maps.Copy(copied.Tips, s.Tips)
	return &copied
}

// AddTip puts a text before the one that an item has.
func (s *Scene) AddTip(item Item, text string) {
	s.Tips[item] = strings.TrimSpace(text + "\n" + s.Tips[item])
}

// Flag marks an item that has problems, whose messages become its tip: an error with a cross in a disc, a warning with a triangle.
func (s *Scene) Flag(item Item, at image.Point, isError bool, messages []string) {
	if more := len(messages) - mostListed; more > 0 {
		messages = append(messages[:mostListed:mostListed], fmt.Sprintf("and %d more", more))
	}
	s.AddTip(item, strings.Join(messages, "\n"))

	badge := Marker{Item: item, At: at, Symbol: Triangle, Fill: colors.Warning, Outline: colors.Paper}
	sign := Label{Item: item, Rect: badge.Bounds().Add(image.Pt(1, 1)), Text: "!", Font: Font{Size: 11, Bold: true}, Align: Centred, Color: colors.Paper, Detail: Always}
	if isError {
		badge.Symbol, badge.Fill = Disc, colors.Error
		sign.Text, sign.Font.Size, sign.Rect = "×", 14, badge.Bounds().Add(image.Pt(1, 0))
	}
	s.Shapes = append(s.Shapes, badge, sign)
}

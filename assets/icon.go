// Package assets holds Sojourn's icon and theme. The theme takes the colours of diagrams from package colors, which has
// no Fyne, and adds those that only the window uses.
package assets

import (
	_ "embed" // for the icon

	"fyne.io/fyne/v2"
)

// icon.png is icon.svg at 256 by 256 pixels. Window systems and packagers want a bitmap.
//
//go:embed icon.png
var icon []byte

// Icon returns the application's icon.
func Icon() fyne.Resource { return fyne.NewStaticResource("sojourn.png", icon) }

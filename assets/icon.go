// Package assets holds Sojourn's icon and theme.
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

package assets

import (
	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"fyne.io/fyne/v2"
)

// Fyne's own monospace font loses its lowest row of pixels at our size, and with it every underscore.
var monospace = fyne.NewStaticResource("LiberationMono-Regular.ttf", liberationmonoregular.TTF)

func (t sojournTheme) Font(style fyne.TextStyle) fyne.Resource {
	if style.Monospace {
		return monospace
	}
	return t.Theme.Font(style)
}

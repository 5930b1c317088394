package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/assets"
)

// Density returns the pixels that a canvas has for each unit. Unlike its Scale, this counts those of a Retina display.
func Density(c fyne.Canvas) float32 {
	pixels, _ := c.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
	return float32(pixels) / 1000
}

// IsDark reports whether the dark colours are in use.
func IsDark() bool {
	red, _, _, _ := theme.Color(assets.ColorPaper).RGBA()
	return red < 0x8000
}

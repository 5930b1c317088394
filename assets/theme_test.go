package assets

import (
	"image/color"
	"math"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// contrast is the ratio of relative luminances that WCAG defines.
func contrast(a, b color.Color) float64 {
	linear := func(channel uint32) float64 {
		v := float64(channel) / 0xffff
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	luminance := func(c color.Color) float64 {
		r, g, b, _ := c.RGBA()
		return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b) + 0.05
	}
	return max(luminance(a)/luminance(b), luminance(b)/luminance(a))
}

func TestTextIsLegibleOnItsBackgrounds(t *testing.T) {
	plain := []fyne.ThemeColorName{ColorPaper, theme.ColorNameBackground}
	all := append([]fyne.ThemeColorName{ColorProcess, ColorCluster}, plain...)
	backgrounds := map[fyne.ThemeColorName][]fyne.ThemeColorName{
		theme.ColorNameForeground:          all,
		ColorMuted:                         all,
		theme.ColorNamePrimary:             plain,
		theme.ColorNameError:               plain,
		theme.ColorNameWarning:             plain,
		theme.ColorNameSuccess:             plain,
		theme.ColorNameForegroundOnPrimary: {theme.ColorNamePrimary},
	}
	for _, appearance := range []Appearance{Light, Dark} {
		th := Theme(appearance)
		for text, grounds := range backgrounds {
			for _, ground := range grounds {
				if ratio := contrast(th.Color(text, 0), th.Color(ground, 0)); ratio < 4.5 {
					t.Errorf("%s: %s on %s has contrast %.2f, want 4.5", appearance, text, ground, ratio)
				}
			}
		}
	}
}

func TestOnlySystemFollowsTheDesktop(t *testing.T) {
	for appearance, follows := range map[Appearance]bool{System: true, Light: false, Dark: false} {
		th := Theme(appearance)
		differs := th.Color(ColorPaper, theme.VariantLight) != th.Color(ColorPaper, theme.VariantDark)
		if differs != follows {
			t.Errorf("%s follows the desktop: %v, want %v", appearance, differs, follows)
		}
	}
}

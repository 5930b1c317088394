package assets

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/assets/colors"
)

// The colours that [Theme] adds to Fyne's.
const (
	ColorPaper   fyne.ThemeColorName = "paper"   // behind diagrams, tables and plots
	ColorMuted   fyne.ThemeColorName = "muted"   // secondary text
	ColorInk     fyne.ThemeColorName = "ink"     // a diagram's outlines and wires
	ColorProcess fyne.ThemeColorName = "process" // the head of a process's box
	ColorCluster fyne.ThemeColorName = "cluster" // the head of a cluster's box
)

// An Appearance chooses between the light and the dark colours.
type Appearance string

// The appearances. Any other value counts as System.
const (
	System Appearance = "system"
	Light  Appearance = "light"
	Dark   Appearance = "dark"
)

// Theme returns Sojourn's colours and type scale.
func Theme(a Appearance) fyne.Theme { return sojournTheme{theme.DefaultTheme(), a} }

type sojournTheme struct {
	fyne.Theme
	appearance Appearance
}

// These are the colours that diagrams do not use. Package colors has the others.
var palette = map[fyne.ThemeColorName]colors.Pair{
	theme.ColorNameBackground:          {0xf4f5f8ff, 0x1f232aff},
	theme.ColorNameButton:              {0xe4e7edff, 0x323843ff},
	theme.ColorNameDisabled:            {0x9aa2afff, 0x69727fff},
	theme.ColorNameDisabledButton:      {0xeceef2ff, 0x262b33ff},
	theme.ColorNameFocus:               {0x1f5fd030, 0x6ea3ff38},
	theme.ColorNameForegroundOnPrimary: {0xffffffff, 0x0d1626ff},
	theme.ColorNameHeaderBackground:    {0xf4f5f8ff, 0x1f232aff},
	theme.ColorNameHover:               {0x1b212b10, 0xffffff12},
	theme.ColorNameHyperlink:           {0x1f5fd0ff, 0x6ea3ffff},
	theme.ColorNameInputBackground:     {0xffffffff, 0x16191eff},
	theme.ColorNameInputBorder:         {0xc5cbd5ff, 0x444c59ff},
	theme.ColorNameMenuBackground:      {0xffffffff, 0x292e37ff},
	theme.ColorNameOverlayBackground:   {0xffffffff, 0x252a32ff},
	theme.ColorNamePlaceHolder:         {0x5a6473ff, 0x9ba5b4ff},
	theme.ColorNameScrollBar:           {0x1b212b60, 0xffffff60},
	theme.ColorNameSeparator:           {0xdcdfe6ff, 0x343a45ff},
	theme.ColorNameShadow:              {0x1b212b26, 0x00000066},
}

func (t sojournTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	switch t.appearance {
	case Light:
		variant = theme.VariantLight
	case Dark:
		variant = theme.VariantDark
	}
	pair, ours := palette[name]
	if !ours {
		pair, ours = colors.Of(colors.Name(name))
	}
	if !ours {
		return t.Theme.Color(name, variant)
	}
	plain := pair.Pick(variant == theme.VariantDark)
	if name == theme.ColorNameForeground {
		// Fyne draws a menu's shortcuts with the low byte of 95% of this alpha. From an opaque colour
		// that gives 50, which is illegible; from this all but opaque one it gives 199.
		r, g, b, _ := plain.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff8f}
	}
	return plain
}

func glyph(name, path string) fyne.Resource {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="` + path + `"/></svg>`
	return theme.NewThemedResource(fyne.NewStaticResource(name+".svg", []byte(svg)))
}

// The branches of a tree get chevrons in place of Fyne's arrows.
var icons = map[fyne.ThemeIconName]fyne.Resource{
	theme.IconNameMoveDown:     glyph("chevron-down", "M6 10L7.4 8.6L12 13.2L16.6 8.6L18 10L12 16Z"),
	theme.IconNameNavigateNext: glyph("chevron-right", "M10 6L8.6 7.4L13.2 12L8.6 16.6L10 18L16 12Z"),
}

func (t sojournTheme) Icon(name fyne.ThemeIconName) fyne.Resource {
	if icon, ours := icons[name]; ours {
		return icon
	}
	return t.Theme.Icon(name)
}

func (t sojournTheme) Size(name fyne.ThemeSizeName) float32 {
	switch name {
	case theme.SizeNameCaptionText:
		return 12
	case theme.SizeNameText:
		return 13
	case theme.SizeNameSubHeadingText:
		return 16
	case theme.SizeNameHeadingText:
		return 24
	case theme.SizeNameInlineIcon:
		return 16
	case theme.SizeNameInnerPadding:
		return 6
	case theme.SizeNameLineSpacing:
		return 2
	case theme.SizeNameScrollBar:
		return 10
	}
	return t.Theme.Size(name)
}

package desktop

import (
	"fyne.io/fyne/v2"

	"sojourn/assets"
)

const appearancePreference = "appearance"

func appearance(app fyne.App) assets.Appearance {
	return assets.Appearance(app.Preferences().StringWithFallback(appearancePreference, string(assets.System)))
}

func (w *window) appearanceItems() []*fyne.MenuItem {
	choices := []assets.Appearance{assets.Light, assets.Dark, assets.System}
	items := []*fyne.MenuItem{{Label: "Light"}, {Label: "Dark"}, {Label: "Follow the Desktop"}}
	check := func() {
		for i, item := range items {
			item.Checked = choices[i] == appearance(w.app)
		}
	}
	for i, item := range items {
		item.Action = func() {
			w.app.Preferences().SetString(appearancePreference, string(choices[i]))
			w.app.Settings().SetTheme(assets.Theme(choices[i]))
			check()
			w.MainMenu().Refresh()
		}
	}
	check()
	return items
}

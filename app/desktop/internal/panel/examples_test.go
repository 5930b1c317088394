package panel

import (
	"testing"

	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/library"
)

func TestExamplesAreGroupedByKindAndFitTheWelcomeScreen(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	for _, group := range GroupExamples(library.Examples()) {
		for _, e := range group.Examples {
			if e.IsPOOSL() != (group.Title == "POOSL") || e.Kind() != group.Examples[0].Kind() {
				t.Errorf("%s is under %s", e.Name, group.Title)
			}
		}
	}
	// The masthead, the ways to start and five recent files take the rest of 1280 by 800.
	if size := exampleRows(library.Examples(), nil).MinSize(); size.Width > 1200 || size.Height > 290 {
		t.Errorf("they take %v", size)
	}
}

package panel

import (
	"fmt"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/engine"
)

func TestConvergenceFindsOneOfManyAndDrawsOnlyInSight(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	posted, inSight := make(chan func(), 1), false
	c := NewConvergence(func(f func()) { posted <- f })
	c.InSight = func() bool { return inSight }
	test.NewTempWindow(t, c.View).Resize(fyne.NewSize(1200, 150))
	var results []engine.Result
	for i := range 1000 {
		results = append(results, engine.Result{Name: fmt.Sprintf("Node%d.Wait", 1000-i), Samples: 5, Value: 1})
	}
	if c.Set(results); c.Chosen() != "Node1.Wait" {
		t.Errorf("the first by name is %s", c.Chosen())
	}
	if c.search.SetText("node73"); c.Chosen() != "Node73.Wait" || len(c.rows) != 11 {
		t.Errorf("the search leaves %d rows, and %s", len(c.rows), c.Chosen())
	}
	c.Clear()
	if c.Set(results[900:]); c.Chosen() != "Node73.Wait" || c.plot.drawing {
		t.Errorf("a new run has %s, and drawing out of sight is %v", c.Chosen(), c.plot.drawing)
	}
	inSight = true
	c.Set(results)
	(<-posted)()
	if c.Set(results); c.plot.image.Image == nil || c.plot.drawing {
		t.Errorf("in sight, there is no picture or it is drawn twice (%v)", c.plot.drawing)
	}
}

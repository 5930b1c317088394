package panel

import (
	"testing"

	"fyne.io/fyne/v2"
)

func TestOnlyAnExactSolutionGetsATick(t *testing.T) {
	var s *Status
	show(t, func() fyne.CanvasObject {
		s = NewStatus()
		return s.View
	})
	for _, approximate := range []bool{false, true} {
		s.SetSolving(SolveState{Solved: true, Approximate: approximate})
		if hasTick := s.icon.Resource == accurateSign.icon; hasTick == approximate {
			t.Errorf("approximate is %v, and the sign is %s", approximate, s.icon.Resource.Name())
		}
	}
}

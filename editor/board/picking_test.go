package board

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/engine"
)

func TestPickingTakesClicksUntilItIsEnded(t *testing.T) {
	for name, end := range map[string]func(*user){
		"Enter":      func(u *user) { u.key(fyne.KeyReturn) },
		"Escape":     func(u *user) { u.key(fyne.KeyEscape) },
		"background": func(u *user) { u.click(450, 150) },
	} {
		u, picked := newUser(t), ""
		plain := u.draw
		u.draw = func(doc *document.Document, m *engine.Model, s diagram.Subject) (*picture.Picture, error) {
			p, err := plain(doc, m, s)
			p.Part(p.Item("C")).Picking = &picture.Picking{Prompt: "Click the path.", Pick: func(on diagram.ID) (diagram.Outcome, error) {
				picked += string(on)
				return diagram.Outcome{}, nil
			}}
			return p, err
		}
		u.Do(diagram.Action{Do: func() (diagram.Outcome, error) { return diagram.Outcome{Select: []diagram.ID{"C"}, Pick: true}, nil }})
		u.click(50, 40)
		u.doubleClick(250, 40)
		u.wantSelected("C")
		if banner, _ := u.view.Notices(); !strings.HasPrefix(picked, "AB") || !strings.HasPrefix(banner, "Click the path.") || u.isTyping() {
			t.Errorf("picked %q under the banner %q", picked, banner)
		}
		end(u)
		before := picked
		u.click(50, 40)
		u.wantSelected("A")
		if banner, _ := u.view.Notices(); picked != before || banner != "" || u.Picking() {
			t.Errorf("after %s, picked %q under the banner %q", name, picked, banner)
		}
	}
}

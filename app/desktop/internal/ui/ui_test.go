package ui

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
)

func TestLinesBreakAtSpacesAndInsideLongWords(t *testing.T) {
	for text, want := range map[string][]string{
		"one two three": {"one two ", "three"},
		"abcdefghij k":  {"abcdefg", "hij k"},
		"ééééééééé":     {"ééééééé", "éé"},
		"a":             {"a"},
	} {
		var lines []string
		for rest := text; rest != ""; {
			line := firstLine(rest, func(s string) bool { return utf8.RuneCountInString(s) <= 7 })
			lines, rest = append(lines, line), rest[len(line):]
		}
		if !slices.Equal(lines, want) {
			t.Errorf("got %q, want %q", lines, want)
		}
	}
}

func TestTextEndsInAnEllipsisOnlyIfItMust(t *testing.T) {
	test.NewTempApp(t)
	text := NewText("a rather long line of text")
	r := test.TempWidgetRenderer(t, text).(*textRenderer)
	if text.Resize(fyne.NewSize(400, 20)); r.line.Text != text.Text {
		t.Errorf("with room to spare it shows %q", r.line.Text)
	}
	if text.Resize(fyne.NewSize(80, 20)); !strings.HasSuffix(r.line.Text, "…") || r.line.MinSize().Width > 80 {
		t.Errorf("in 80 pixels it shows %q", r.line.Text)
	}
	text.KeepEnd = true
	if text.Refresh(); !strings.HasPrefix(r.line.Text, "a r") || !strings.HasSuffix(r.line.Text, "ext") || r.line.MinSize().Width > 80 {
		t.Errorf("keeping its end it shows %q", r.line.Text)
	}
}

func TestDockedPanelKeepsItsExtentAndFollowsTheGrip(t *testing.T) {
	test.NewTempApp(t)
	panel, rest := container.NewStack(), container.NewStack()
	c := Dock(Bottom, 200, panel, rest)
	c.Resize(fyne.NewSize(500, 900))
	if panel.Size() != fyne.NewSize(500, 200) || panel.Position().Y != 700 || rest.Size().Height != 699 {
		t.Errorf("the panel is %v at %v, and the rest %v", panel.Size(), panel.Position(), rest.Size())
	}
	grip := c.Objects[3].(*dock)
	for _, step := range []struct{ by, want float32 }{{-50, 250}, {1000, leastPanel}, {-10, leastPanel + 10}} {
		grip.Dragged(&fyne.DragEvent{Dragged: fyne.NewDelta(0, step.by)})
		grip.DragEnd()
		if got := panel.Size().Height; got != step.want {
			t.Errorf("after a drag by %v the panel is %v high, want %v", step.by, got, step.want)
		}
	}
}

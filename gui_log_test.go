//go:build cgo && !nogui

package main

import (
	"errors"
	"log"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
)

func TestOnlyComplaintsAboutTheLocaleLeaveTheLog(t *testing.T) {
	var kept strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&localeFilter{to: &kept})

	fyne.LogError("Error parsing user locale C", errors.New("ill-formed"))
	if kept.Len() > 0 {
		t.Errorf("the log has:\n%s", &kept)
	}
	fyne.LogError("No OpenGL", errors.New("old driver"))
	if text := kept.String(); !strings.Contains(text, "No OpenGL") || !strings.Contains(text, "old driver") || strings.Count(text, "\n") != 3 {
		t.Errorf("want the three lines of the other error, got:\n%s", text)
	}
}

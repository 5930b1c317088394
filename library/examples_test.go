package library_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"sojourn/library"
)

// Writing all examples gives back the folder that they come from, so none is left off the list and no data file stays behind.
func TestExamplesTravelWithAllTheirFiles(t *testing.T) {
	folder := t.TempDir()
	for _, example := range library.Examples() {
		_, err := library.WriteExample(example.Name, folder)
		must(t, err)
	}
	sources, err := filepath.Glob("examples/*")
	must(t, err)
	for _, source := range sources {
		want, err := os.ReadFile(source)
		must(t, err)
		if got, err := os.ReadFile(filepath.Join(folder, filepath.Base(source))); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s was not written as it is: %v", source, err)
		}
	}
}

func TestGroupsHoldEveryExampleOnceUnderItsOwnTitle(t *testing.T) {
	var grouped []library.Example
	titles := map[string]bool{"": true}
	for _, group := range library.Groups() {
		grouped = append(grouped, group.Examples...)
		for _, e := range group.Examples {
			if titles[e.Title()] || e.Summary == "" || e.Kind() != group.Examples[0].Kind() {
				t.Errorf("%s, under %s, has the title %q and the summary %q", e.Name, group.Title, e.Title(), e.Summary)
			}
			titles[e.Title()] = true
		}
	}
	if !slices.Equal(grouped, library.Examples()) {
		t.Errorf("the groups hold %v", grouped)
	}
}

func TestPatternsCanBeSavedUnderAnyName(t *testing.T) {
	if n := len(library.Patterns()); n != 8 {
		t.Errorf("there are %d patterns", n)
	}
	for _, pattern := range library.Patterns() {
		if !pattern.IsPOOSL() || pattern.Sidecar() == "" || len(pattern.Data()) > 0 {
			t.Errorf("%s must be POOSL with a sidecar, and need no other file", pattern.Name)
		}
	}
}

package edit_test

import (
	"reflect"
	"testing"

	"sojourn/editor/document"
)

func TestPinsFollowTheirInstance(t *testing.T) {
	d := open(t, "process class P() ports messages variables N : Integer init Go()() methods Go()() skip\nsystem instances A : P() B : P() channels\n")
	c := in(t, d, "")
	want := func(sheet, instance string, expressions ...string) {
		t.Helper()
		if got := d.Layout()[sheet].Pinned; len(got) != min(len(expressions), 1) || !reflect.DeepEqual(got[instance], expressions) {
			t.Errorf("%s has the pins %q, want %q on %s", sheet, got, expressions, instance)
		}
	}
	for _, expression := range []string{"N", ` "N" size `, "N"} {
		must(t, c.Pin("A", expression))
	}
	if c.Pin("C", "N") == nil || c.Pin("A", " ") == nil {
		t.Error("a pin needs neither an instance nor an expression")
	}
	must(t, c.Arrange("Automatic Layout", document.Sheet{}))
	must(t, c.Rename("A", "First"))
	must(t, d.Save())
	d, err := document.Open(d.Path())
	must(t, err)
	want(document.SystemSheet, "First", "N", `"N" size`)

	c = in(t, d, "")
	must(t, c.Unpin("First", `"N" size`))
	group, err := c.Group(instances("First"), "Group")
	must(t, err)
	want("Group", "First", "N")
	want(document.SystemSheet, "")
	must(t, errorOf(c.Ungroup(group)))
	want(document.SystemSheet, "First", "N")
	must(t, c.Delete(instances("First")))
	want(document.SystemSheet, "")
}

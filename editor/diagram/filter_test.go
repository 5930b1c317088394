package diagram

import "testing"

func TestCovers(t *testing.T) {
	for paths, want := range map[[2]string]bool{
		{"", "A"}: true, {"A", "A.B"}: true, {"A", "A[2].B"}: true, {"A.B", "A[2].B"}: true, {"A[1, 2]", "A[1,2]"}: true,
		{"A", "AB"}: false, {"A.B", "A"}: false, {"A[1]", "A[12]"}: false, {"A", ""}: false,
	} {
		if Covers(paths[0], paths[1]) != want {
			t.Errorf("Covers(%q) is not %v", paths, want)
		}
	}
}

package document

import (
	"regexp"
	"strings"
	"testing"

	"sojourn/engine/syntax"
)

// fullSidecar has every key.
const fullSidecar = `format = 1
[diagram.system]
library = "used"
brief = true
boxes = { a = { x = 1, y = 2, width = 3, height = 4 } }
ports = { In = { x = 0, y = 7 } }
pinned = { a = ["N"] }
notes = [{ x = 5, y = 0, text = "t", on = "instance:a", beside = [1, 2], requirement = true }]
[[scenario]]
name = "S"
lifelines = [{ instance = "a", class = "A" }, { instance = "b" }]
messages = [{ from = "a", to = "b", message = "m", arguments = ["1"], condition = "true", time = "1..2" }]
[[probe]]
name = "P"
spec = "maximum(a.N)"
[[requirement]]
condition = "P < 1"
[[study]]
name = "Load"
vary = ["a.N=1:3:1"]
rows = "rows.csv"
set = ["a.K=2"]
seed = 2
until = 1.5
steps = 10
accuracy = 0.9
confidence = 0.9
precision = 0.1
estimator = "classic"
replications = 2
solve = true
solve-only = false
method = "chain"
max-states = 5
probe = ["Q=maximum(a.K)"]
require = ["Q > 1"]
capture = ["C=x (.*)"]
minimise = ["a.N"]
maximise = ["P"]
`

// checkSidecarText holds for any text: each problem is in the file, and what was read can be saved and read again.
func checkSidecarText(t *testing.T, text string) {
	read, problems := parseSidecar(syntax.NewSource("m.sojourn.toml", text))
	for _, p := range problems {
		if p.Place.Start < 0 || p.Place.Start > p.Place.End || int(p.Place.End) > len(text) || strings.Contains(p.Detail(), "%!") && !strings.Contains(text, "%!") {
			t.Errorf("%q at %v in\n%s", p.Message, p.Place.Span, text)
		}
	}
	saved := sidecarText(read)
	if again, faults := parseSidecar(syntax.NewSource("m.sojourn.toml", saved)); len(problems) == 0 && (len(faults) > 0 || !again.equal(read)) {
		t.Errorf("%s\nis saved as\n%s\nwhich reads otherwise, with %v", text, saved, faults)
	}
}

func TestAwkwardValuesInASidecar(t *testing.T) {
	if _, problems := parseSidecar(syntax.NewSource("", fullSidecar)); len(problems) > 0 {
		t.Fatal(problems)
	}
	for _, at := range regexp.MustCompile(`(?m)(?:= |\[)("[^"]*"|[\d.]+|true|false|\[.*\]$|\{.*\}$)`).FindAllStringSubmatchIndex(fullSidecar, -1) {
		for _, value := range []string{
			"0", "-1", "1e308", "1e-308", "nan", "inf", "9223372036854775807", "true", "[]", "{}", "[{}]", "[1, 2, 3]", `""`, `" "`, `"\u0000\\\"é"`, `"a=1:inf:nan"`, `"a=0:1:1e-308"`,
		} {
			text := fullSidecar[:at[2]] + value + fullSidecar[at[3]:]
			checkSidecarText(t, text)
			// A wrong value is blamed where it stands, and not at the start of the file.
			if _, problems := parseSidecar(syntax.NewSource("", text)); len(problems) > 0 && problems[0].Place.Start == 0 && at[2] > len("format = ") {
				t.Errorf("%s in place of %s has no place: %s", value, fullSidecar[at[2]:at[3]], problems[0].Message)
			}
		}
	}
}

func FuzzSidecar(f *testing.F) {
	f.Add(fullSidecar)
	f.Add(someSidecar)
	f.Fuzz(checkSidecarText)
}

package transcript

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestWritesBecomeLines(t *testing.T) {
	var tr Transcript
	fmt.Fprint(tr.Stdout(), "one\r\n\ntw")
	fmt.Fprint(tr.Stdout(), "o")
	fmt.Fprint(tr.Stderr(), "oops\n")
	fmt.Fprint(tr.Stdout(), "unfinished")
	lines, dropped := tr.Lines()
	want := []Line{{"one", false}, {"", false}, {"two", false}, {"oops", true}, {"unfinished", false}}
	if !slices.Equal(lines, want) || dropped != 0 {
		t.Errorf("got %v after %d dropped, want %v", lines, dropped, want)
	}
}

func TestOnlyTheLastLinesAreKept(t *testing.T) {
	const total = 1_000_003
	var tr Transcript
	for i := range total {
		fmt.Fprintln(tr.Stdout(), i)
	}
	lines, dropped := tr.Lines()
	if len(lines) != MaxLines || dropped != total-MaxLines {
		t.Fatalf("%d lines kept and %d dropped", len(lines), dropped)
	}
	for i, line := range lines {
		if want := strconv.Itoa(int(dropped) + i); line.Text != want {
			t.Fatalf("line %d is %q, want %q", i, line.Text, want)
		}
	}
}

func TestLongLineBreaksBetweenCharacters(t *testing.T) {
	for _, text := range []string{strings.Repeat("€", 2000), strings.Repeat("\x80", 6000)} {
		var tr Transcript
		fmt.Fprint(tr.Stdout(), text)
		lines, _ := tr.Lines()
		joined := ""
		for _, line := range lines {
			if len(line.Text) > maxLineBytes || utf8.ValidString(line.Text) != utf8.ValidString(text) {
				t.Fatalf("bad piece of %d bytes", len(line.Text))
			}
			joined += line.Text
		}
		if joined != text {
			t.Error("the pieces do not add up to the line")
		}
	}
}

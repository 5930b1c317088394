package host

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
)

func takeAll(t *testing.T, r *Reader, find func() (Item, bool)) (texts []string) {
	t.Helper()
	for item, found := find(); found; item, found = find() {
		text, err := item.Text()
		must(t, err)
		texts = append(texts, string(text))
		r.Take(item)
	}
	return texts
}

// A feed is a Reader whose input arrives when the test says so.
type feed struct {
	Reader
	waiting string
	end     error
}

func newFeed(isFile bool) *feed {
	f := new(feed)
	f.Reader = Reader{endCompletes: isFile, supply: func(buffer []byte) ([]byte, error) {
		buffer, f.waiting = append(buffer, f.waiting...), ""
		return buffer, f.end
	}}
	return f
}

func TestItemsDoNotDependOnHowTheInputIsSplit(t *testing.T) {
	for _, c := range []struct {
		name, input string
		find        func(*Reader) (Item, bool)
		want        []string
		lastOfFile  string
	}{
		{"lines", "a\r\n\r\nb\rc\n\nd", (*Reader).Line, []string{"a", "", "b", "c", ""}, "d"},
		{"words", " \ta b\r\n\ncd  e", func(r *Reader) (Item, bool) { return r.Word(true) }, []string{"a", "b", "cd"}, "e"},
		{"until", "a,,b\n,c", func(r *Reader) (Item, bool) { return r.Until(',') }, []string{"a", "", "b\n"}, "c"},
		{"counted", "abcdefg", func(r *Reader) (Item, bool) { return r.Exactly(3) }, []string{"abc", "def"}, "g"},
		{"literals", `x "a\"b" "" "\\"y"\x41\n" z`, (*Reader).Quoted, []string{`a"b`, "", `\`, "A\n"}, ""},
	} {
		for size := 1; size <= len(c.input); size++ {
			socket := newFeed(false)
			var got []string
			for packet := range slices.Chunk([]byte(c.input), size) {
				socket.waiting += string(packet)
				got = append(got, takeAll(t, &socket.Reader, func() (Item, bool) { return c.find(&socket.Reader) })...)
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("%s in packets of %d: got %q, want %q", c.name, size, got, c.want)
			}
		}
		file := newFeed(true)
		file.waiting, file.end = c.input, io.EOF
		want := c.want
		if c.lastOfFile != "" {
			want = append(want, c.lastOfFile)
		}
		if got := takeAll(t, &file.Reader, func() (Item, bool) { return c.find(&file.Reader) }); !slices.Equal(got, want) {
			t.Errorf("%s in a file: got %q, want %q", c.name, got, want)
		}
	}
}

func TestLookingConsumesNothing(t *testing.T) {
	f := newFeed(false)
	f.waiting = "one \"two\";\n"
	f.Line()
	f.Word(true)
	f.Quoted()
	f.Until(';')
	item, _ := f.Until('n')
	if text, _ := item.Text(); string(text) != "o" {
		t.Errorf("after a change of separator got %q", text)
	}
	if text, _ := f.UpTo(100).Text(); string(text) != "one \"two\";\n" {
		t.Errorf("the input is now %q", text)
	}
}

func TestALiteralThatCannotBeCompletedIsAFault(t *testing.T) {
	for _, input := range []string{"\"open\n", `"bad \q`} {
		f := newFeed(false)
		f.waiting = input
		item, found := f.Quoted()
		_, err := item.Text()
		if !found {
			t.Errorf("%q still waits for more", input)
		}
		wantError(t, err, "not a valid String literal")
	}
}

func TestAFailureIsNotTakenForTheEnd(t *testing.T) {
	f := newFeed(true)
	f.end = errors.New("bad sector")
	item, _ := f.Line()
	_, err := item.Text()
	wantError(t, err, "bad sector")
	if f.AtEnd() {
		t.Error("the reader claims to be at its end")
	}
}

func TestAnEndlessLineIsRefused(t *testing.T) {
	chunk := bytes.Repeat([]byte("x"), MaxBuffered/2)
	r := Reader{supply: func(buffer []byte) ([]byte, error) { return append(buffer, chunk...), nil }}
	item, _ := r.Exactly(MaxBuffered + 1)
	_, err := item.Text()
	wantError(t, err, "limit of 64 MiB")
}

// An adapter looks for a literal after every line, which must not search the file again each time.
func TestAFruitlessSearchIsNotRepeated(t *testing.T) {
	const lines = 300_000
	f := newFeed(true)
	f.waiting, f.end = strings.Repeat("no quotes\n", lines), io.EOF
	got := takeAll(t, &f.Reader, func() (Item, bool) {
		f.Quoted()
		return f.Line()
	})
	if len(got) != lines {
		t.Errorf("read %d lines", len(got))
	}
}

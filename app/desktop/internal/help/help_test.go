package help

import (
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/docs"
)

func newViewer(t testing.TB, files fs.FS) *Viewer {
	app := test.NewTempApp(t)
	app.Settings().SetTheme(assets.Theme(assets.Light))
	return New(app, files)
}

func pagesOf(t *testing.T, b *book) (pages []*page) {
	names, _ := fs.Glob(b.files, "*.md")
	for _, name := range names {
		p, err := b.page(name)
		if err != nil || p.title == "" {
			t.Fatalf("%s has no title: %v", name, err)
		}
		pages = append(pages, p)
	}
	if len(pages) < 2 {
		t.Fatal("the pages are missing")
	}
	return pages
}

func TestEveryLinkAndPictureResolves(t *testing.T) {
	b := newBook(docs.Files())
	for _, p := range pagesOf(t, b) {
		if p.name != Contents && !slices.ContainsFunc(b.contents(), func(e entry) bool { return e.to.page == p.name }) {
			t.Errorf("the contents lack %s", p.name)
		}
		for _, block := range p.blocks {
			if block.kind == picture {
				if _, err := decode(b.files, block.file); err != nil {
					t.Errorf("%s: %v", p.name, err)
				}
			}
			for _, s := range slices.Concat(block.text, slices.Concat(block.cells...)) {
				if s.to != nil && !isWeb(s.to.page) {
					if _, _, err := b.find(*s.to); err != nil {
						t.Errorf("%s: %v", p.name, err)
					}
				}
			}
		}
	}
}

func TestEveryPageIsTypesetWholeAndWithinItsSheet(t *testing.T) {
	v := newViewer(t, docs.Files())
	letters := func(text string) string { return strings.Join(strings.Fields(text), "") }
	for _, p := range pagesOf(t, v.book) {
		var want, got strings.Builder
		for _, b := range p.blocks {
			want.WriteString(b.marker + textOf(b.text) + textOf(slices.Concat(b.cells...)))
			if b.kind == code {
				want.WriteString(copyLabel)
			}
		}
		s := typeset(p, v.book.files, 480, usualEm)
		var last mark
		for _, m := range s.marks {
			if m.x < 0 || m.x+m.width > s.size.Width || m.bottom() > s.size.Height {
				t.Errorf("%s: %+v leaves a sheet of %v", p.name, m, s.size)
			}
			if m.text != "" {
				if m.y == last.y && m.x > last.x && m.x < last.x+last.width-1 {
					t.Errorf("%s: %q runs into %q", p.name, last.text, m.text)
				}
				got.WriteString(m.text)
				last = m
			}
		}
		if letters(got.String()) != letters(want.String()) || len(s.tops) != len(p.blocks) {
			t.Errorf("%s loses or gains text", p.name)
		}
	}
}

const script = "sojourn run queue.poosl --probe 'Jobs=time-average(Server.N)' --require 'Jobs < 5' --accuracy 0.99 --seed 12345\n\tdone\n"

var small = fstest.MapFS{
	Contents: {Data: []byte("# Manual\n\n## Group\n\n| Page | What |\n|---|---|\n| [One](one.md) | x |\n| [Two](two.md#whats-in-a-name-1) | y |\n")},
	"one.md": {Data: []byte("# First\n\n<!-- hidden -->\n\nSee [the `second` page](two.md#whats-in-a-name-1),\nor [none](gone.md) \\* &lt;.\n\n" +
		"```sh status=1\n" + script + "```\n\n| Left | Right |\n|---|--:|\n| `a \\| b` | 1 |\n| zebra | 1000 |\n")},
	"two.md": {Data: []byte("# Second\n\n## What's in a `name`?\n\n" + strings.Repeat("Filler.\n\n", 60) + "A zebra crossing.\n\n" +
		strings.Repeat("Filler.\n\n", 60) + "## What's in a name\n\n3. three\n4. four\n\n" + strings.Repeat("More.\n\n", 60) + "## Zebra\n\nStripes.\n")},
}

// inView returns the texts that are drawn, with a bar after each.
func inView(v *Viewer) (all string) {
	for _, o := range test.WidgetRenderer(v.reader).Objects() {
		if text, ok := o.(*canvas.Text); ok {
			all += text.Text + "¦"
		}
	}
	return all
}

func press(v *Viewer, keys ...fyne.KeyName) {
	for _, key := range keys {
		v.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
}

func wantInView(t *testing.T, v *Viewer, title, text string) {
	t.Helper()
	if !strings.HasPrefix(v.Title(), title+" - ") || !strings.Contains(inView(v), text) {
		t.Fatalf("want %q on %s, but %s shows %s", text, title, v.Title(), inView(v))
	}
}

func TestMarkdownIsShownAsItReads(t *testing.T) {
	v := newViewer(t, small)
	v.Open("one.md")
	wantInView(t, v, "First", "First¦See ¦the ¦second¦ page¦, or ¦none¦ * <.¦")
	wantInView(t, v, "First", "Left¦Right¦a | b¦1¦zebra¦1000¦")
	var ends []float32
	for _, m := range v.reader.sheet.marks {
		if m.text == "1" || m.text == "1000" {
			ends = append(ends, m.x+m.width)
		}
	}
	if slices.Max(ends)-slices.Min(ends) > 1 {
		t.Errorf("a column that is aligned right ends at %v", ends)
	}
}

func TestKeysFollowLinksAndGoBackToWhereTheReaderWas(t *testing.T) {
	v := newViewer(t, small)
	v.Open("one.md")
	press(v, fyne.KeyTab, fyne.KeyReturn)
	wantInView(t, v, "Second", "What's in a name¦3.¦three¦4.¦four¦")
	press(v, fyne.KeyEnd, fyne.KeyBackspace)
	wantInView(t, v, "First", "See")
	v.shortcuts.TypedShortcut(&desktop.CustomShortcut{KeyName: fyne.KeyRight, Modifier: fyne.KeyModifierAlt})
	wantInView(t, v, "Second", "Stripes.")
	v.Resize(fyne.NewSize(400, windowHeight))
	wantInView(t, v, "Second", "Stripes.")
	if n := strings.Count(inView(v), "¦"); n > 30 {
		t.Errorf("%d texts are drawn, so not only those in view", n)
	}

	press(v, fyne.KeyBackspace, fyne.KeyTab, fyne.KeyTab, fyne.KeyReturn)
	if wantInView(t, v, "First", "See"); !strings.Contains(v.foot.Text, "gone.md") {
		t.Errorf("a broken link gives %q", v.foot.Text)
	}
}

func TestAClickCopiesCodeAsItIsWritten(t *testing.T) {
	v := newViewer(t, small)
	v.Open("one.md")
	button := v.reader.sheet.targets[2].areas[0]
	test.TapAt(v.reader, fyne.NewPos(button.x+2, button.y+2))
	if got := v.app.Clipboard().Content(); got != script || v.reader.sheet.size.Width > v.reader.width {
		t.Errorf("the clipboard has %q, from a sheet of %v", got, v.reader.sheet.size)
	}
}

func TestTheContentsOpenAPageByKeys(t *testing.T) {
	v := newViewer(t, small)
	v.Open(Contents)
	v.Canvas().Focus(v.contents.list)
	press(v, fyne.KeyDown, fyne.KeyDown, fyne.KeyReturn)
	wantInView(t, v, "First", "See")

	v.Open("two.md")
	press(v, fyne.KeyEnd)
	if got := v.contents.listed[v.contents.list.Selected()].title; got != "What's in a name" {
		t.Errorf("at the end of the page, the contents mark %q", got)
	}
}

func TestSearchRanksHeadingsFirstAndOpensAtThePassage(t *testing.T) {
	v := newViewer(t, small)
	v.Open("one.md")
	types := func(text string) {
		for _, r := range text {
			v.Canvas().Focused().TypedRune(r)
		}
	}
	types("ZEBRA")
	wantInView(t, v, "Search", "3 sections¦Second › Zebra¦Stripes.¦First¦zebra · 1000¦")
	types(" cross")
	wantInView(t, v, "Search", "1 section¦")
	press(v, fyne.KeyReturn)
	wantInView(t, v, "Second", "A zebra crossing.")
	press(v, fyne.KeyBackspace)
	types("x")
	wantInView(t, v, "Search", "No section")
	press(v, fyne.KeyEscape)
	wantInView(t, v, "First", "See")
}

func BenchmarkLongestPage(b *testing.B) {
	v := newViewer(b, docs.Files())
	v.Open("command-line.md")
	b.Run("typeset", func(b *testing.B) {
		for b.Loop() {
			v.reader.typeset(position{})
		}
	})
	b.Run("scroll", func(b *testing.B) {
		for y := 0; b.Loop(); y += 40 {
			v.reader.scrollTo(0, float32(y%int(v.reader.sheet.size.Height)))
		}
	})
	b.Run("search", func(b *testing.B) {
		for b.Loop() {
			v.book.search("the run")
		}
	})
}

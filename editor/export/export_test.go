package export

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/document"
)

const (
	model = `process class Stage() ports In, Out messages In?Job(), Out!Job() variables init Run()() methods Run()() In?Job(); Out!Job()
system instances First : Stage()  Second : Stage() channels { First.Out, Second.In }`
	note = `a < b & "ü" 😀`
)

func open(t *testing.T, text string) *document.Document {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.poosl")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, err := document.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// written exports two boxes of 100 by 60 with a note under them, which take 300 by 140, and 10 more for a port at each side.
func written(t *testing.T, format string) []byte {
	t.Helper()
	doc := open(t, model)
	if err := doc.Apply(document.Change{Layout: document.Layout{document.SystemSheet: {
		Boxes: map[string]document.Box{"First": {}, "Second": {X: 200}},
		Notes: []document.Note{{Box: document.Box{Y: 100}, Text: note + "\x01"}},
	}}}); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := Structure(&out, format, doc, ""); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestSVGKeepsTextAsText(t *testing.T) {
	var svg struct {
		ViewBox string   `xml:"viewBox,attr"`
		Texts   []string `xml:"g>text"`
		Lines   []struct {
			From int `xml:"x1,attr"`
			To   int `xml:"x2,attr"`
		} `xml:"g>line"`
	}
	if err := xml.Unmarshal(written(t, "svg"), &svg); err != nil {
		t.Fatal(err)
	}
	if want := []string{note, "First", "Stage", "In", "Out", "Second", "Stage", "In", "Out"}; !slices.Equal(svg.Texts, want) {
		t.Errorf("the texts are %q, want %q", svg.Texts, want)
	}
	if svg.ViewBox != "-30 -20 360 180" || len(svg.Lines) != 1 || svg.Lines[0].From != 100 || svg.Lines[0].To != 200 {
		t.Errorf("the view is %q and the wires are %v", svg.ViewBox, svg.Lines)
	}
}

func TestPNGIsTwiceTheSizeInTheLightColours(t *testing.T) {
	img, err := png.Decode(bytes.NewReader(written(t, "png")))
	if err != nil {
		t.Fatal(err)
	}
	if size := img.Bounds().Size(); size.X != 720 || size.Y != 360 {
		t.Errorf("the size is %v", size)
	}
	paper, wire := color.RGBAModel.Convert(img.At(0, 0)), color.RGBAModel.Convert(img.At(2*(150+30), 2*(50+20)))
	if paper != (color.RGBA{0xff, 0xff, 0xff, 0xff}) || wire != (color.RGBA{0x6f, 0x7b, 0x8c, 0xff}) {
		t.Errorf("the paper is %v and the wire %v", paper, wire)
	}
}

func TestPDFIsOnePageOfTheRightSizeWithItsFont(t *testing.T) {
	pdf := string(written(t, "pdf"))
	for _, want := range []string{"%PDF-", "/Count 1\n", "/MediaBox [0 0 270.00 135.00]", "/FontFile2", "%%EOF"} {
		if !strings.Contains(pdf, want) {
			t.Errorf("the file lacks %q", want)
		}
	}
}

func TestRefusalsSayWhyAndWriteNothing(t *testing.T) {
	for _, c := range []struct{ text, format, class, want string }{
		{model, "gif", "", "svg, png and pdf"},
		{model, "svg", "Stage", "no cluster class Stage"},
		{"", "png", "", "no system"},
		{"system\ninstances A : : channels", "pdf", "", "model.poosl:2:15"},
	} {
		var out bytes.Buffer
		if err := Structure(&out, c.format, open(t, c.text), c.class); err == nil || !strings.Contains(err.Error(), c.want) || out.Len() > 0 {
			t.Errorf("got %v and %d bytes, want only an error with %q", err, out.Len(), c.want)
		}
	}
}

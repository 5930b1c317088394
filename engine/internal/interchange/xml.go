package interchange

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"sojourn/engine/internal/pasted"
	"sojourn/engine/syntax"
)

// The limits on a document, besides that on the size of any file.
const (
	maxDepth      = 64
	maxElements   = 1_000_000
	maxAttributes = 256
)

// A value is the text of an attribute or an element, without the space around it.
type value struct {
	name, text string
	span       syntax.Span
}

type attribute struct {
	value
	isForeign, isRead bool
}

// An element remembers what was asked of it, so that all the rest can be named as unsupported.
type element struct {
	value                        // its span is that of the start tag
	attributes                   []*attribute
	children                     []*element
	asked                        []string // the names of attributes and children, for suggestions
	isForeign, isRead, isSkipped bool
	isTextRead                   bool
}

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*?\sencoding\s*=\s*["']([^"']*)["']`)

// decode takes the bytes of a file and the text that they seem to be. A byte order mark or UTF-16 outranks the
// declaration, which editors leave as it was when they save in another encoding.
func (c *converter) decode(path string, data []byte, seeming string) {
	c.source = syntax.NewSource(path, seeming)
	if bytes.HasPrefix(data, []byte("\uFEFF")) || bytes.IndexByte(data, 0) >= 0 {
		return
	}
	label, span := "UTF-8", syntax.Span{}
	if at := declaration.FindStringSubmatchIndex(seeming); at != nil {
		label, span = seeming[at[2]:at[3]], spanOf(at[2], at[3])
	}
	if strings.HasPrefix(strings.ToUpper(label), "UTF") {
		if !utf8.Valid(data) {
			first := strings.IndexFunc(seeming, func(r rune) bool { return r >= utf8.RuneSelf })
			c.warnf(spanOf(first, first), "the file is not in %s, so it is read as Windows-1252; if that is wrong, name its encoding in the XML declaration", label)
		}
		return
	}
	encoding, err := htmlindex.Get(label)
	if err == nil {
		data, err = encoding.NewDecoder().Bytes(data)
	}
	if err != nil {
		c.errorf(span, "the encoding %q is not supported: save the file as UTF-8", label)
		return
	}
	c.source = syntax.NewSource(path, string(data))
}

func spanOf(start, end int) syntax.Span { return syntax.Span{Start: int32(start), End: int32(end)} }

// parse returns the root element, or nil after an error.
func (c *converter) parse() (root *element) {
	d := xml.NewDecoder(strings.NewReader(c.source.Text))
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var (
		open      []*element
		texts     [maxDepth][]byte
		namespace string
	)
	for count := 0; !c.failed(); {
		start := int(d.InputOffset())
		if tag := c.source.Text[start:]; isOverloaded(tag) {
			name := tag[:strings.IndexAny(tag, " \t\r\n=\"'")]
			c.errorf(spanOf(start, start+len(name)), "%s> has more than the limit of %d attributes", name, maxAttributes)
			break
		}
		token, err := d.Token()
		span := spanOf(start, int(d.InputOffset()))
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			c.errorf(syntax.Span{}, "the file holds no XML element")
		case errors.Is(err, io.EOF):
			return root
		case err != nil:
			c.malformed(err, span.End, open)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if root == nil {
				namespace = token.Name.Space
			}
			e := c.newElement(token, span, namespace)
			switch count++; {
			case len(open) == maxDepth:
				c.errorf(span, "elements are nested deeper than the limit of %d", maxDepth)
			case count > maxElements:
				c.errorf(span, "the file has more than the limit of %d elements", maxElements)
			case len(open) > 0:
				open[len(open)-1].children = append(open[len(open)-1].children, e)
			case root != nil:
				c.errorf(span, "<%s> follows the end of <%s>, and a file has only one root element", e.name, root.name)
			default:
				root = e
			}
			open = append(open, e)
		case xml.EndElement:
			last := len(open) - 1
			open[last].text, texts[last] = string(bytes.TrimSpace(texts[last])), texts[last][:0]
			open = open[:last]
		case xml.CharData:
			if len(open) > 0 {
				texts[len(open)-1] = append(texts[len(open)-1], token...)
			} else if len(bytes.Trim(token, " \t\r\n\uFEFF")) > 0 {
				c.errorf(span, "the file is not well-formed XML: there is text outside the root element%s", pasted.Advice(string(token)))
			}
		case xml.Directive:
			c.checkDoctype(token, span)
		}
	}
	return nil
}

// isOverloaded reports whether a text starts with a tag of too many attributes. The decoder would read them all first.
func isOverloaded(text string) bool {
	if len(text) < 2 || text[0] != '<' || strings.IndexByte("!?/", text[1]) >= 0 {
		return false
	}
	for range maxAttributes + 1 {
		next := strings.IndexAny(text, `>"'`)
		if next < 0 || text[next] == '>' {
			return false
		}
		_, text, _ = strings.Cut(text[next+1:], text[next:next+1])
	}
	return true
}

func (c *converter) malformed(err error, at int32, open []*element) {
	span, reason := syntax.Span{Start: max(at-1, 0), End: at}, strings.TrimPrefix(err.Error(), "xml: ")
	if e, ok := errors.AsType[*xml.SyntaxError](err); ok {
		reason = e.Msg
	}
	if entity, ok := strings.CutPrefix(reason, "invalid character entity "); ok {
		c.errorf(span, "the entity %s is not expanded: only &amp; &lt; &gt; &quot; &apos; and character references are", entity)
	} else if reason == "unexpected EOF" && len(open) > 0 {
		c.errorf(open[len(open)-1].span, "the file ends before this <%s> does", open[len(open)-1].name)
	} else {
		c.errorf(span, "the file is not well-formed XML: %s%s", reason, c.adviceAround(int(at)))
	}
}

// adviceAround names a pasted character in the tag at which the decoder has given up.
func (c *converter) adviceAround(offset int) string {
	text := c.source.Text
	start := max(strings.LastIndexByte(text[:max(offset-1, 0)], '<'), 0)
	return cmp.Or(pasted.Advice(text[max(offset-1, 0):min(offset+utf8.UTFMax, len(text))]), pasted.Advice(text[start:offset]))
}

// checkDoctype refuses what would give the document another content than it shows.
func (c *converter) checkDoctype(directive []byte, span syntax.Span) {
	for _, word := range []string{"ENTITY", "ATTLIST"} {
		if bytes.Contains(directive, []byte("<!"+word)) || bytes.HasPrefix(directive, []byte(word)) {
			span.Start += int32(max(strings.Index(c.source.Slice(span), "<!"+word), 0))
			span.End = min(span.End, span.Start+int32(len("<!"+word)))
			c.errorf(span, "the DOCTYPE has an %s declaration, and Sojourn expands no entity and adds no default: write the values in place, and remove the DOCTYPE", word)
			return
		}
	}
	c.warnf(span, "the DOCTYPE is passed over, and nothing that it names is read")
}

func (c *converter) newElement(tag xml.StartElement, span syntax.Span, namespace string) *element {
	e := &element{value: value{name: tag.Name.Local, span: span}, isForeign: tag.Name.Space != "" && tag.Name.Space != namespace}
	// The decoder gives no places for attributes, but it has checked that each is a name, = and a text in quotes.
	text := c.source.Slice(span)
	end := strings.IndexAny(text, " \t\r\n")
	for i, a := range tag.Attr {
		end = max(end, 0)
		start := len(text) - len(strings.TrimLeft(text[end:], " \t\r\n"))
		quote := start + strings.IndexAny(text[start:], `"'`)
		end = quote + 2 + strings.IndexByte(text[quote+1:], text[quote])
		v := value{a.Name.Local, strings.TrimSpace(a.Value), spanOf(int(span.Start)+start, int(span.Start)+end)}
		for _, earlier := range tag.Attr[:i] {
			if earlier.Name == a.Name {
				c.errorf(v.span, "<%s> has the attribute %s twice", e.name, v.name)
			}
		}
		if a.Name.Space != "xmlns" && v.name != "xmlns" && !strings.HasSuffix(strings.ToLower(v.name), "schemalocation") {
			e.attributes = append(e.attributes, &attribute{value: v, isForeign: a.Name.Space != ""})
		}
	}
	return e
}

package edit

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"strings"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// Copied text is a POOSL model, so it also makes sense in a code editor: the classes that the selection needs,
// and the selection as the system. Its last line is a comment that starts with clipMark, and holds a clip as JSON.
const clipMark = "// Copied from a Sojourn diagram: "

// A clip is what the POOSL of copied text cannot say.
type clip struct {
	Origin uint32            // a checksum of the document's path
	Sheet  document.Sheet    // of the selection
	Inside document.Layout   `json:",omitempty"` // of the cluster classes that come along
	Values map[string]string `json:",omitempty"` // for the parameters in use, where the new home lacks them
}

func (d *change) origin() uint32 { return crc32.ChecksumIEEE([]byte(d.Doc.Path())) }

// Copy returns text for [Cluster.Paste]: the selected instances and notes, the channels among those instances, and their classes.
// It returns "" if the selection has neither instances nor notes.
func (c *Cluster) Copy(s Selection) string {
	k, err := c.openSelection(s)
	if err != nil {
		return ""
	}
	return k.copy(s)
}

func (c cluster) copy(s Selection) string {
	if len(s.Instances)+len(s.Notes) == 0 {
		return ""
	}
	decl, chosen := c.decl(), draft.Indexes(c.decl().Instances, s.holds)
	about := clip{Origin: c.origin(), Sheet: c.sheetOf(s), Inside: make(document.Layout), Values: make(map[string]string)}
	var instances, channels []rewrite.Item
	var scopes []scope
	var needed draft.Mentions
	for _, i := range chosen {
		instances = append(instances, c.instances().Item(i, chosen))
		scopes = append(scopes, scopeOfInstance(decl.Instances[i]))
		needed.AddInstance(decl.Instances[i])
	}
	within := draft.Indexes(decl.Channels, func(channel *syntax.Channel) bool {
		n := len(draft.Indexes(channel.Ends, s.holdsEnd))
		return n > 1 || n == 1 && len(channel.Ends) == 1
	})
	for _, i := range within {
		channel := decl.Channels[i]
		outside := draft.Indexes(channel.Ends, func(end syntax.End) bool { return !s.holdsEnd(end) })
		channels = append(channels, c.channels().Item(i, within, c.file.Ends(channel).Remove(outside...)...))
		scopes = append(scopes, scopeOfEnds(channel.Multiple, channel.Ends...))
	}
	header := "system"
	if parameters := usedParameters(decl, scopes); len(parameters) > 0 {
		header += "(" + declarations(parameters) + ")"
		for _, p := range parameters {
			about.Values[p.Name.Name] = c.someValue(p)
			if x, err := draft.ParseValue(about.Values[p.Name.Name]); err == nil {
				needed.Add(true, draft.MadeIn(x)...)
			}
		}
	}
	parts := append(c.ClassesFor(needed, about.Inside), header+"\ninstances"+rewrite.Lines(instances, "\t")+"\nchannels"+rewrite.Lines(channels, "\t"))
	encoded, _ := json.Marshal(about) // it holds only strings and integers
	return strings.Join(parts, "\n\n") + "\n\n" + clipMark + string(encoded) + "\n"
}

func declarations(parameters []syntax.Variable) string {
	var list []string
	for _, p := range parameters {
		list = append(list, p.Name.Name+" : "+p.Type.Name)
	}
	return strings.Join(list, ", ")
}

// someValue returns what an instance of this cluster gives a parameter, or else a value that suits it.
func (c cluster) someValue(p syntax.Variable) string {
	for _, user := range c.clusters() {
		for _, in := range user.decl().Instances {
			if i := draft.IndexOfArgument(in, p.Name.Name); in.Class.Name == c.name && i >= 0 && len(usesIn(in.Arguments[i].Value, asSequence)) == 0 {
				return user.file.Excerpt(in.Arguments[i].Value.Extent())
			}
		}
	}
	return c.ValueFor(p.Type.Name)
}

// Paste adds what [Cluster.Copy] gave, here or in another document, with its top left corner at a point.
// A class from another document is copied, under a new name if need be, unless this one has the same class.
// A parameter of the old cluster that this one lacks gives way to a value.
func (c *Cluster) Paste(text string, at image.Point) (Selection, error) {
	k, err := c.openPinned()
	if err != nil {
		return Selection{}, err
	}
	return k.paste("Paste", text, at)
}

// Duplicate adds a copy of a selection, with its top left corner at a point.
func (c *Cluster) Duplicate(s Selection, at image.Point) (Selection, error) {
	k, err := c.openSelection(s)
	if err != nil {
		return Selection{}, err
	}
	text := k.copy(s)
	if text == "" {
		return Selection{}, errors.New("select the instances or notes to duplicate")
	}
	return k.paste("Duplicate "+s.describe(), text, at)
}

func parseClip(text string) (*rewrite.File, clip, error) {
	var about clip
	mark := strings.LastIndex(text, clipMark)
	if mark < 0 {
		return nil, about, errors.New("the clipboard holds nothing that was copied from a diagram; to paste POOSL text, use the code editor")
	}
	from, err := rewrite.Parse(text[:mark])
	if err == nil && from.System == nil {
		err = errors.New("it has no system")
	}
	if err == nil {
		err = json.Unmarshal([]byte(text[mark+len(clipMark):]), &about)
	}
	if err != nil {
		return nil, about, fmt.Errorf("the copied diagram is damaged: %w", err)
	}
	return from, about, nil
}

func (c cluster) paste(action, text string, at image.Point) (Selection, error) {
	from, about, err := parseClip(text)
	if err != nil {
		return Selection{}, err
	}
	var libraries, used []string
	for _, imp := range from.Imports {
		libraries = append(libraries, imp.Path)
	}
	// In the document that it came from, a class is still the same after it has been worked on.
	fits := draft.IsSame
	if about.Origin == c.origin() {
		fits = draft.OffersAllOf
	}
	classes := c.Adopt(c.file, c.decl().Span, from, libraries, fits)
	for class, sheet := range about.Inside {
		if name := classes.Of(draft.ClassName{Name: class}); c.Model.Class(name) == nil {
			c.Layout[name] = sheet
		}
	}
	from.Apply(classes.Edits(draft.MentionsIn(from.System))...)
	for _, in := range from.System.Instances {
		used = append(used, in.Class.Name)
	}
	if err := c.checkMayHold(used...); err != nil {
		return Selection{}, err
	}
	values := make(map[string]value)
	for _, p := range from.System.Parameters {
		if name := p.Name.Name; !c.hasParameter(name) {
			text := draft.RenamedIn(about.Values[name], classes)
			x, err := draft.ParseValue(text)
			if err != nil {
				return Selection{}, fmt.Errorf("the copied diagram is damaged: %w", err)
			}
			c.ImportFor(c.file, x)
			values[name] = value{text, bindingOf(x)}
		}
	}
	names := freeNames(instanceNames(from.System), c.hasInstance)
	from.Apply(c.adapt(from.System, values, names)...)
	if _, err := from.Edits(); err != nil {
		return Selection{}, err
	}
	pasted := Selection{Instances: instanceNames(from.System)}
	for i := range from.System.Channels {
		pasted.Channels = append(pasted.Channels, len(c.decl().Channels)+i)
	}
	c.file.Apply(c.instances().InsertAt(len(c.decl().Instances), from.Instances(from.System).Items()...)...)
	c.file.Apply(c.channels().InsertAt(len(c.decl().Channels), from.Channels(from.System).Items()...)...)
	pasted.Notes = c.lay(about.Sheet, names, at)
	c.layRest(pasted.Instances, at)
	if err := c.Commit(action); err != nil {
		return Selection{}, err
	}
	return pasted, nil
}

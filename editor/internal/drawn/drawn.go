// Package drawn is the toolkit for the diagrams of models that are written in TOML.
//
// A kind is one function that walks the entries of the file and names the nodes, links, fields and tools that they
// stand for. It reads the text and not the checked model, so a half-finished model draws too. The toolkit does the
// rest: layout, painting, moving, deleting, the clipboard and the parameters.
//
// Every edit is a [Change] to a copy of the text. The kind's function then describes the result, which tells what
// has become of each element, so that places, notes and the selection follow without the kind's help.
package drawn

import (
	"fmt"
	"image"
	"strconv"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/graph"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/syntax"
)

// A Drawer describes the diagram of one kind of model.
type Drawer func(*Diagram)

// A Diagram is what a [Drawer] fills in.
type Diagram struct {
	Root        Entry
	Title, Hint string     // the hint shows while there are no nodes
	Caption     []string   // a heading and lines, above the nodes
	Flow        graph.Flow // to the right, unless a tree asks for down
	Square      bool       // links are level and upright
	Ported      bool       // links leave a node at its right and enter at its left, as in a queueing network
	Tree        bool       // the nodes hang from each other by the links that are branches, and other links run beside those
	Arithmetic  []string   // patterns of the values that may use parameters
	Fields      []diagram.Field
	Actions     []diagram.Action
	// Suggested has corners for nodes, which count only while the layout has none.
	Suggested map[diagram.ID]image.Point

	// Offer names what a link from a node to a spot would make, or returns "". Connect makes it.
	Offer   func(from diagram.ID, to diagram.Spot) string
	Connect func(c *Change, from diagram.ID, to diagram.Spot)
	// Deleted may tidy up after elements have been removed from the change's text.
	Deleted func(c *Change, ids []diagram.ID)

	doc     *document.Document
	drawer  Drawer
	source  *syntax.Source
	file    *tomledit.File
	nodes   []Node
	links   []Link
	index   map[diagram.ID]int // of the nodes
	tools   []diagram.Tool
	boxes   []image.Rectangle   // of the nodes, once they are laid out
	placing map[diagram.ID]bool // what a change in the making places, or takes the place from

	declared map[string][]string // by their patterns: each link of a large model asks for them
}

// A Node is a shape with a name.
type Node struct {
	ID    diagram.ID
	Title string // such as "State Idle"
	Entry Entry  // the text that it stands for; zero if it is only implied by others
	Names *Names // if others refer to it by its Name
	Name  string
	Lines []string // shown under the name
	Shape Shape    // a Box if it is zero
	Fill  colors.Name
	Start bool       // an arrow from nowhere points at it
	In    diagram.ID // an earlier node, which grows around it

	Fields  []diagram.Field // the first is typed in place
	Actions []diagram.Action
	Picking *Picking
	// Along returns more text that goes when the node is deleted. It may be nil.
	Along func() []tomledit.Path
	// Floats keeps an implied node free to follow the others, until the user places it. Deleting it sets it free again.
	Floats bool
	Apart  bool // it stands beside the tree
	// Listable lets a copy of an implied node have an entry, where the first of its names' patterns says.
	Listable bool

	isGhost bool // a link refers to it, and nothing declares it
}

// A Link is an arrow between nodes.
type Link struct {
	ID       diagram.ID
	Title    string
	Entry    Entry
	Names    *Names // if its entry may have a name, which no other may share
	Key      string // if the link is only this key of its entry, as a block's parent is
	From, To diagram.ID
	Label    string // may have several lines
	Dashed   bool
	Headless bool
	Hollow   bool // its head is
	TwoWay   bool // it has a head at each end
	Aside    bool // in a ported diagram, it enters beside the other links
	Color    colors.Name
	Weak     bool // it has no say in which of its nodes comes first
	Open     bool // its head is two strokes
	Branch   bool // in a tree, From hangs from To; branches come before the other links
	Outlives bool // it stays when its nodes are deleted, for the kind to tidy up
	Row      *Row // if a node lists it, and its results go there

	Fields  []diagram.Field // the first is typed in place
	Actions []diagram.Action
	Picking *Picking
}

// A Row is a line of a node, by the distance of its middle from the node's top.
type Row struct {
	Of diagram.ID
	Y  int
}

// A Picking lets the user click elements in turn on behalf of one, as to lay the path of a task. [Change.Pick] starts it.
type Picking struct {
	Prompt string // such as "Click the blocks that S1 calls, in turn."
	Pick   func(c *Change, on diagram.ID)
}

// Draw returns the picture of a model's text.
func Draw(doc *document.Document, source *syntax.Source, drawer Drawer) (*picture.Picture, error) {
	d, err := describe(doc, source, drawer)
	if err != nil {
		return nil, err
	}
	return d.paint(), nil
}

func describe(doc *document.Document, source *syntax.Source, drawer Drawer) (*Diagram, error) {
	return describePlacing(doc, source, drawer, nil)
}

func describePlacing(doc *document.Document, source *syntax.Source, drawer Drawer, placing map[diagram.ID]bool) (*Diagram, error) {
	file, err := tomledit.Parse(source.Text)
	if err != nil {
		return nil, err
	}
	d := &Diagram{Flow: graph.Right, doc: doc, drawer: drawer, source: source, file: file, index: map[diagram.ID]int{}, declared: map[string][]string{}}
	d.Root, d.placing = Entry{d: d}, placing
	drawer(d)
	for _, l := range d.links {
		d.imply(l.From)
		d.imply(l.To)
	}
	return d, nil
}

// Node adds a node. One whose ID is taken gets another, so that a name that is declared twice shows twice.
func (d *Diagram) Node(n Node) {
	for id, count := n.ID, 2; n.ID == "" || d.HasNode(n.ID); count++ {
		n.ID = diagram.ID(fmt.Sprintf("%s#%d", id, count))
	}
	if !d.HasNode(n.In) {
		n.In = ""
	}
	if n.Shape.Paint == nil {
		n.Shape = Box
	}
	d.index[n.ID], d.nodes = len(d.nodes), append(d.nodes, n)
}

// HasNode reports whether a node has been added. A ghost, which stands for a name that is not declared, does not count.
func (d *Diagram) HasNode(id diagram.ID) bool {
	i, ok := d.index[id]
	return ok && !d.nodes[i].isGhost
}

// IsPlaced reports whether the layout has a place for a node.
func (d *Diagram) IsPlaced(id diagram.ID) bool {
	if placed, ok := d.placing[id]; ok {
		return placed
	}
	_, ok := d.doc.Layout()[sheetName].Boxes[string(id)]
	return ok
}

// Link adds a link. An end that is no node is drawn as a ghost.
func (d *Diagram) Link(l Link) { d.links = append(d.links, l) }

func (d *Diagram) imply(id diagram.ID) {
	if _, ok := d.index[id]; ok {
		return
	}
	name := string(id[strings.IndexByte(string(id), ':')+1:])
	d.index[id], d.nodes = len(d.nodes), append(d.nodes, Node{ID: id, Title: "Unknown " + name, Name: name, Shape: Box, isGhost: true})
}

// Tool adds a tool to the palette.
func (d *Diagram) Tool(group, title, summary string, use func(c *Change, at diagram.Spot)) {
	d.tools = append(d.tools, diagram.Tool{Group: group, Title: title, Summary: summary, Use: func(at diagram.Spot) (diagram.Outcome, error) {
		return d.edit("Add "+title, func(c *Change) { use(c, at) })
	}})
}

// Action returns a command for an element, or for the whole diagram.
func (d *Diagram) Action(label string, do func(c *Change)) diagram.Action {
	return diagram.Action{Label: label, Do: func() (diagram.Outcome, error) { return d.edit(label, do) }}
}

// An Entry is a table or an array of the file. Its methods take keys that may be dotted, such as "rewards.up" or "calls.0".
type Entry struct {
	d    *Diagram
	path tomledit.Path
}

// Path returns the way to the entry, or to something within it.
func (e Entry) Path(keys ...string) tomledit.Path { return e.path.To(keys...) }

func (e Entry) to(key string) tomledit.Path {
	if key == "" {
		return e.path
	}
	return e.Path(strings.Split(key, ".")...)
}

// Index returns the entry's position in its list, from 0.
func (e Entry) Index() int {
	if len(e.path) == 0 {
		return 0
	}
	i, _ := strconv.Atoi(e.path[len(e.path)-1])
	return i
}

// Has reports whether a key is there.
func (e Entry) Has(key string) bool { return e.d != nil && e.d.file.Has(e.to(key)) }

// Text returns a value as it is written, but without quotes. It is "" for one that is absent.
func (e Entry) Text(key string) string {
	if e.d == nil {
		return ""
	}
	return e.d.file.Scalar(e.to(key))
}

// Keys returns those of a table, in the order of the file.
func (e Entry) Keys(key string) []string {
	if e.d == nil {
		return nil
	}
	return e.d.file.Keys(e.to(key))
}

// Entries returns the items of a list.
func (e Entry) Entries(key string) (entries []Entry) {
	for _, item := range e.Keys(key) {
		entries = append(entries, Entry{e.d, e.to(key).To(item)})
	}
	return entries
}

// own returns the text that is a link's alone.
func (l Link) own() tomledit.Path { return l.Entry.to(l.Key) }

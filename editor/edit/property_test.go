package edit_test

import (
	"cmp"
	"flag"
	"fmt"
	"image"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/engine/syntax"
	"sojourn/library"
)

func TestMain(m *testing.M) {
	// These are defaults: the command line is read later.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "15", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func exampleTexts(t *testing.T) (texts []string) {
	for _, example := range library.Examples() {
		if !example.IsPOOSL() {
			continue
		}
		path, err := library.WriteExample(example.Name, t.TempDir())
		must(t, err)
		text, err := os.ReadFile(path)
		must(t, err)
		texts = append(texts, string(text))
	}
	return texts
}

// Two models that are formatted oddly.
const (
	crowded = parts + `/* c1 */cluster class K(N:Integer)ports a b instances A:V(X:=N)/* c2 */B:P channels{a,A.i}{A.o,B.i,b}/* c3 */system instances K:K(N:=1)L:P()M:P N:P()channels{K.a,L.o,M.o}{N.i,K.b}// c4`
	airy    = `// c1
` + parts + `
  // c2
  @SuppressWarnings("unused")
  cluster class K ( N , M : Integer )
  ports
      a , // own port
      b ,
  instances // c3
      // c4
      @SuppressWarnings("unused")
      A : V ( X := N /* own A */
          + M ) // own A too

      /* c5
         goes on */
      B : P C : P // c6
  // c7
  channels
      { a
      , A . i
      , B . i
      }
      // c8
      @SuppressWarnings("unconnected") { A.o,
        C.i, b } /* own A.o */

system // c9
instances K : K(N := 1, M := 2) // c10
   L : P // own L
   S[k : 2] : V(X := k)
   // c11
   channels {
      K.a,
      L.o,
      S.i
   } // own K.a
   // c12
`
)

func TestRandomEdits(t *testing.T) {
	lib, top, _ := strings.Cut(airy, "\nsystem")
	starts := [][]string{{crowded}, {airy}, {strings.ReplaceAll(airy, "\n", "\r\n")}, {"system\ninstances\nchannels\n"},
		{"import \"lib.poosl\"\nsystem" + top, "lib.poosl", strings.ReplaceAll(lib, "\n", "\r\n")}}
	for _, text := range exampleTexts(t) {
		starts = append(starts, []string{text})
	}
	for i, files := range starts {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			path := open(t, files[0], files[1:]...).Path()
			rapid.Check(t, func(t *rapid.T) {
				d, err := document.Open(path)
				must(t, err)
				texts := textsOf(d)
				e := editing{T: t, doc: d, want: drawingsOf(d.Model())}
				for range 25 {
					e.step()
				}
				edited, layout := textsOf(d), d.Layout()
				for d.UndoName() != "" {
					d.Undo()
				}
				if !maps.Equal(textsOf(d), texts) || len(d.Layout()) != 0 {
					t.Fatalf("undoing all gives %q and %v", textsOf(d), d.Layout())
				}
				for d.RedoName() != "" {
					d.Redo()
				}
				if !maps.Equal(textsOf(d), edited) || !reflect.DeepEqual(d.Layout(), layout) {
					t.Fatalf("redoing all gives %q and %v", textsOf(d), d.Layout())
				}
			})
		})
	}
}

func textsOf(d *document.Document) map[string]string {
	texts := make(map[string]string)
	for _, f := range d.Model().Files() {
		if !f.Embedded {
			texts[f.Source.Path] = d.Text(f.Source.Path)
		}
	}
	return texts
}

func commentsOf(d *document.Document) map[string]int {
	counts := make(map[string]int)
	for _, f := range d.Model().Files() {
		for _, span := range f.Comments {
			counts[words(f.Source.Slice(span))]++
		}
	}
	return counts
}

func words(text string) string { return strings.Join(strings.Fields(text), " ") }

// ownedComments gives for each instance, channel, end and port the comments that may go with it:
// those inside it, and those after it on its last line if it starts its first.
func ownedComments(m *engine.Model) map[string][]string {
	owned := make(map[string][]string)
	for _, f := range m.Files() {
		text := f.Source.Text
		own := func(owner string, span syntax.Span) {
			if strings.Trim(text[strings.LastIndex(text[:span.Start], "\n")+1:span.Start], " \t,") == "" {
				rest, _, _ := strings.Cut(text[span.End:], "\n")
				span.End += int32(len(rest))
			}
			owned[owner] = nil
			for _, comment := range f.Comments {
				if comment.Start >= span.Start && comment.Start < span.End {
					owned[owner] = append(owned[owner], words(f.Source.Slice(comment)))
				}
			}
		}
		for _, c := range append([]*syntax.ClusterClass{f.System}, f.Clusters...) {
			if c == nil {
				continue
			}
			for _, port := range c.Ports {
				own(c.Name.Name+" port "+port.Name, port.Span)
			}
			for _, instance := range c.Instances {
				own(c.Name.Name+" instance "+instance.Name.Name+instance.Class.Name, instance.Span)
			}
			for _, channel := range c.Channels {
				name := c.Name.Name + " channel"
				for _, end := range channel.Ends {
					own(c.Name.Name+" end "+f.Source.Slice(end.Span), end.Span)
					name += " " + f.Source.Slice(end.Span)
				}
				own(name, channel.Span)
			}
		}
	}
	return owned
}

// An editing makes random edits to a document, and the same ones to drawings that know nothing of text.
type editing struct {
	*rapid.T
	doc    *document.Document
	want   drawings
	serial int

	// Of the present step.
	class   string
	editor  *edit.Cluster
	drawing *drawing
	deletes bool
}

func pick[T any](e *editing, list []T) T {
	return list[rapid.IntRange(0, len(list)-1).Draw(e.T, "choice")]
}

func (e *editing) fresh(stem string) string {
	e.serial++
	return fmt.Sprint(stem, e.serial, "x")
}

func (e *editing) step() {
	e.class, e.deletes = pick(e, slices.Sorted(maps.Keys(e.want))), false
	e.editor, e.drawing = in(e, e.doc, e.class), e.want[e.class]
	texts, comments, owned := textsOf(e.doc), commentsOf(e.doc), ownedComments(e.doc.Model())
	if len(e.drawing.classes) == 0 {
		e.add()
	} else {
		pick(e, []func(){e.connect, e.group, e.add, e.delete, e.ungroup, e.paste, e.rename, e.connect, e.disconnect, e.ports, e.parameters})()
	}
	wantNoErrors(e, e.doc)
	if got, want := drawingsOf(e.doc.Model()).String(), e.want.String(); got != want {
		e.Fatalf("after %s the model is\n%s\nwant\n%s\n%v", e.doc.UndoName(), got, want, textsOf(e.doc))
	}
	left := commentsOf(e.doc)
	remaining := ownedComments(e.doc.Model())
	for owner, list := range owned {
		if _, stays := remaining[owner]; e.deletes && !stays {
			for _, comment := range list {
				left[comment]++
			}
		}
	}
	for comment, n := range comments {
		if left[comment] < n {
			e.Fatalf("%s lost %q\n%v\n%v", e.doc.UndoName(), comment, texts, textsOf(e.doc))
		}
	}
	for path, text := range textsOf(e.doc) {
		if strings.Contains(texts[path], "\r") && strings.Count(text, "\r\n") != strings.Count(text, "\n") {
			e.Fatalf("%s mixed the line ends: %q", e.doc.UndoName(), text)
		}
	}
	for name := range e.doc.Layout()[cmp.Or(e.class, document.SystemSheet)].Boxes {
		if e.drawing.classes[name] == "" {
			e.Fatalf("%s left a box for %s", e.doc.UndoName(), name)
		}
	}
}

func (e *editing) instance() string { return pick(e, slices.Sorted(maps.Keys(e.drawing.classes))) }

func (e *editing) someInstances() []string {
	names := []string{e.instance(), e.instance(), e.instance()}
	slices.Sort(names)
	return slices.Compact(names)
}

func (e *editing) ends() (ends []engine.End) {
	for _, port := range e.drawing.ports {
		ends = append(ends, engine.End{Port: port})
	}
	for _, name := range slices.Sorted(maps.Keys(e.drawing.classes)) {
		for _, port := range e.doc.Model().Class(e.drawing.classes[name]).Ports {
			ends = append(ends, engine.End{Instance: name, Port: port.Name})
		}
	}
	return ends
}

// expect checks that an edit was refused just if it had to be, and reports whether it was made.
func (e *editing) expect(err error, allowed bool) bool {
	if (err == nil) != allowed {
		e.Fatalf("got %v, but allowed is %v\n%v", err, allowed, textsOf(e.doc))
	}
	return allowed
}

func (e *editing) add() {
	var name, class string
	var err error
	switch classes, kind := e.doc.Model().Classes(), pick(e, []string{"instance", "process", "cluster", "component"}); {
	case kind == "instance" && len(classes) > 0:
		class = pick(e, classes).Name
		if name, err = e.editor.AddInstance(class, origin); !e.expect(err, !e.want.contains(class, e.class)) {
			return
		}
	case kind == "cluster":
		name, err = e.editor.AddCluster(origin)
		class, e.want[name] = name, &drawing{ports: []string{"In", "Out"}, classes: map[string]string{}}
	case kind == "component":
		component := pick(e, library.Palette())
		name, err = e.editor.AddComponent(component, origin)
		if class = drawingsOf(e.doc.Model())[e.class].classes[name]; strings.TrimRight(class, "0123456789") != component.Class {
			e.Fatalf("%s is a %s, want a %s (%v)", name, class, component.Class, err)
		}
	default:
		name, err = e.editor.AddProcess(origin)
		class = name
	}
	must(e, err)
	e.drawing.classes[name] = class
	e.drawing.setMultiple(name, false) // a multiple may have had the name
}

func (e *editing) connect() {
	if ends := e.ends(); len(ends) > 0 {
		a, b := pick(e, ends), pick(e, ends)
		e.expect(e.editor.Connect(a, b), e.drawing.connect(a, b))
	}
}

func (e *editing) disconnect() {
	if ends := e.ends(); len(ends) > 0 {
		end := pick(e, ends)
		e.deletes = e.expect(e.editor.Disconnect(end), e.drawing.channelOf(end) >= 0)
		e.drawing.removeEnds(func(other engine.End) bool { return other == end })
	}
}

func (e *editing) delete() {
	e.deletes = true
	name := e.instance()
	selection := instances(name)
	if channels := insideOf(e.doc.Model(), e.class).Channels; len(channels) > 0 && pick(e, []bool{false, true}) {
		i := rapid.IntRange(0, len(channels)-1).Draw(e.T, "channel")
		selection.Channels = []int{i}
		e.drawing.removeEnds(func(end engine.End) bool { return slices.Contains(channels[i].Ends, end) })
	}
	must(e, e.editor.Delete(selection))
	delete(e.drawing.classes, name)
	e.drawing.removeEnds(func(end engine.End) bool { return end.Instance == name })
}

func (e *editing) rename() {
	old, name := e.instance(), pick(e, []string{e.fresh("I"), e.instance()})
	if e.expect(e.editor.Rename(old, name), name == old || e.drawing.classes[name] == "") {
		e.drawing.rename(old, name)
	}
}

func (e *editing) paste() {
	source, names := e.drawing, e.someInstances()
	text, target := e.editor.Copy(instances(names...)), pick(e, slices.Sorted(maps.Keys(e.want)))
	order := slices.DeleteFunc(orderOf(e.doc.Model(), e.class), func(name string) bool { return !slices.Contains(names, name) })
	pasted, err := in(e, e.doc, target).Paste(text, image.Pt(40, 40))
	if e.expect(err, !slices.ContainsFunc(names, func(name string) bool { return e.want.contains(source.classes[name], target) })) {
		e.want[target].absorb(source.part(names), order, pasted.Instances)
	}
}

func (e *editing) group() {
	names, class := e.someInstances(), e.fresh("G")
	instance, err := e.editor.Group(instances(names...), class)
	must(e, err)
	// The names of the ports are the editor's choice, so each is looked up by an end behind it.
	chosen := drawingsOf(e.doc.Model())[class]
	e.want[class] = e.drawing.group(names, instance, class, func(behind engine.End) string {
		ends := chosen.channels[chosen.channelOf(behind)]
		return ends[slices.IndexFunc(ends, isOwnPort)].Port
	})
}

func (e *editing) ungroup() {
	name := e.instance()
	if slices.Contains(e.drawing.multiples, name) {
		e.expect(errorOf(e.editor.Ungroup(name)), false)
		return
	}
	inner := e.want[e.drawing.classes[name]]
	parts, err := e.editor.Ungroup(name)
	if e.deletes = e.expect(err, inner != nil); e.deletes {
		e.drawing.ungroup(name, inner, orderOf(e.doc.Model(), e.drawing.classes[name]), parts.Instances)
	}
}

func (e *editing) ports() {
	c, err := edit.OfClass(e.doc, e.class)
	must(e, err)
	if len(e.drawing.ports) == 0 || pick(e, []bool{true, false}) {
		e.drawing.ports = append(e.drawing.ports, e.fresh("p"))
		must(e, c.AddPort(e.drawing.ports[len(e.drawing.ports)-1]))
		return
	}
	old, name := pick(e, e.drawing.ports), pick(e, []string{"", e.fresh("p")})
	if e.deletes = name == ""; e.deletes {
		must(e, c.RemovePort(old))
	} else {
		must(e, c.RenamePort(old, name))
	}
	e.want.changePort(e.class, old, name)
}

func (e *editing) parameters() {
	instance, name := e.instance(), e.fresh("Q")
	c, err := edit.OfClass(e.doc, e.drawing.classes[instance])
	must(e, err)
	must(e, c.AddParameter(name, "Integer", ""))
	must(e, e.editor.SetArgument(instance, name, "6 * 7"))
	arguments := insideOf(e.doc.Model(), e.class).Instances[slices.Index(orderOf(e.doc.Model(), e.class), instance)].Arguments
	if !slices.Contains(arguments, engine.Argument{Name: name, Text: "6 * 7"}) {
		e.Fatalf("%s has the arguments %v", instance, arguments)
	}
	if pick(e, []bool{true, false}) {
		must(e, c.RemoveParameter(name))
	}
}

package activity

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/graph/graphtest"
	"sojourn/engine/syntax"
)

// forget wipes every position from a model, so that nothing of the source can be reached from it.
func forget(f *flow) {
	f.span, f.value.span, f.head = syntax.Span{}, syntax.Span{}, 0
	for _, n := range f.nodes {
		for _, s := range []*syntax.Span{&n.span, &n.expression.span, &n.port.span, &n.name.span, &n.arguments.span, &n.targets.span, &n.condition.span, &n.immediate.span} {
			*s = syntax.Span{}
		}
		for _, inner := range n.flows {
			forget(inner)
		}
	}
}

// checkMethod draws a method, and checks the picture and the code that is generated from it.
func checkMethod(t rapid.TB, doc *document.Document, name string) {
	t.Helper()
	p, err := Draw(doc, doc.Model(), name)
	if err != nil {
		t.Fatal(err)
	}
	d := p.Editor.(*drawing)
	where := p.Whole.Place.String() + " " + name
	if collisions := graphtest.Collisions(p.Scene); len(collisions) > 0 {
		t.Errorf("%s: %s", where, strings.Join(collisions, "\n"))
	}
	seen, drawn := map[diagram.ID]bool{}, map[syntax.Span]bool{}
	for _, part := range p.Parts {
		if seen[part.ID] {
			t.Errorf("%s has two parts %q", where, part.ID)
		}
		seen[part.ID], drawn[part.Place.Span] = true, true
	}
	syntax.Walk(d.decl.Body, func(n syntax.Node) bool {
		_, statement := n.(syntax.Stmt)
		if _, block := n.(*syntax.Block); statement && !block && !drawn[n.Extent()] {
			t.Errorf("%s: %s is not drawn", where, d.file.Source.Slice(n.Extent()))
		}
		return statement
	})
	forget(d.body)
	if code := writer("\t").flow(d.body); dump(parseBody(t, code)) != dump(d.decl.Body) {
		t.Errorf("%s came back as\n%s", where, code)
	}
}

// SOJOURN_MODELS names more folders to search, separated as in PATH.
func TestEveryMethodComesBackTheSameAndDoesNotCollide(t *testing.T) {
	root := filepath.Join("..", "..", "..")
	folders := []string{"testdata", filepath.Join(root, "library"), filepath.Join(root, "app", "cli", "testdata", "cases")}
	for _, folder := range slices.Concat(folders, filepath.SplitList(os.Getenv("SOJOURN_MODELS"))) {
		methods := 0
		err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if err == nil && filepath.Ext(path) == ".poosl" {
				methods += checkFile(t, path)
			}
			return err
		})
		if err != nil || methods == 0 {
			t.Fatalf("%s has %d methods: %v", folder, methods, err)
		}
		t.Logf("%s: %d methods", folder, methods)
	}
}

func checkFile(t *testing.T, path string) (methods int) {
	doc, err := document.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	model := doc.Model()
	if !model.Parses() { // a case about syntax errors
		t.Logf("%s does not parse", path)
		return 0
	}
	files := model.Files()
	for _, class := range files[len(files)-1].Processes {
		for _, decl := range class.Methods {
			checkMethod(t, doc, class.Name.Name+"."+decl.Name.Name+method{decl: decl}.arity())
			methods++
		}
	}
	return methods
}

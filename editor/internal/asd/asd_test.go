package asd_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/asd"
	"sojourn/editor/internal/drawn/drawntest"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

const tree = `kind = "asd"
blocks = [{ name = "A" }, { name = "B", parent = "A" }, { name = "C", parent = "A" }, { name = "D", parent = "B" }]
tasks = [
  { name = "S", mode = "sync", rate = 0.06, calls = [["A", 1], ["B", 2], ["D", 1], ["C", 1.5], ["A", 1]] },
  { name = "AS", mode = "async", rate = 0.15, calls = [["D", 1], ["B", 1.5], ["A", 0.5]] },
]
`

func open(t *testing.T, text string) drawntest.User {
	return drawntest.User{T: t, Doc: document.NewFrom("tree.toml", text), Drawer: asd.Draw}
}

func pick(u drawntest.User, owner, on diagram.ID) error {
	p := u.Picture()
	_, err := p.Part(p.Item(owner)).Picking.Pick(on)
	return err
}

func boxOf(p *picture.Picture, id diagram.ID) image.Rectangle {
	n, _ := p.Scene.Node(p.Item(id))
	return n.Rect
}

func TestDrawingAnArchitectureFromNothing(t *testing.T) {
	doc, err := document.NewOfKind("asd")
	u := drawntest.User{T: t, Doc: doc, Drawer: asd.Draw}
	u.Must(err)
	u.Drop("Block")
	u.DropOn("Block", "block:Block1")
	u.Drop("Synchronous task")
	u.Must(pick(u, "task:S1", "block:Block1"))
	u.Link("task:S1", "block:Block2")
	u.Set("block:Block1", "Name", "A")
	u.Set("block:Block2", "Name", "B")
	u.Set("call:S1.0", "Time", "3")
	u.Set("task:S1", "1.2 B", "2")
	u.DropOn("Asynchronous task", "block:B")
	u.Set("call:AS1.0", "Time", "2")
	u.Must(pick(u, "task:AS1", "block:A"))
	u.Set("", "New parameter", "load = 0.3")
	u.Set("task:AS1", "Rate", "load")

	solution, err := doc.Model().Solve(t.Context(), engine.SolveOptions{})
	u.Must(err)
	if got, _ := solution.Value("AS1.response"); !(math.Abs(got.Value/18.2142-1) < 1e-3) { // case 5 of the thesis
		t.Errorf("the response is %v, want 18.2142\n%s", got.Value, u.Text())
	}
	for _, mark := range solution.Marks {
		u.Element(diagram.ID(mark.Element))
	}
}

func TestIllegalEditsAreRefusedAndChangeNothing(t *testing.T) {
	u := open(t, tree)
	_, cycle := u.Picture().Link("block:D", diagram.Spot{On: "block:A"})
	for _, c := range []struct {
		err   error
		names string
	}{
		{pick(u, "task:S", "block:D"), "D"},
		{pick(u, "task:AS", "block:C"), "C"},
		{pick(u, "task:S", "task:AS"), "blocks"},
		{cycle, "D lies below A"},
		{u.Try("call:S.1", "Block", "D"), "D"},
		{u.Try("call:S.1", "Time", "0"), "above 0"},
		{u.Try("block:B", "Parent", "E"), "no block is named E"},
		{u.Try("block:B", "Name", "S"), "a task is already named S"},
		{u.Try("", "Quantiles", "0.5, 95"), "between 0 and 1"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.names) {
			t.Errorf("got %v, want a refusal with %q", c.err, c.names)
		}
	}
	if u.Text() != tree {
		t.Errorf("the text has changed:\n%s", u.Text())
	}
}

func TestMixedCallsAndProcessors(t *testing.T) {
	u := open(t, tree)
	u.Must(pick(u, "call:AS.2", "block:C"))
	u.ExpectText(`["A", 0.5], ["C", 1, "sync"]]`)
	u.Set("call:S.4", "Mode", "async")
	u.ExpectText(`["A", 1, "async"]`)
	u.Set("call:S.4", "Mode", "sync")
	u.ExpectText(`["C", 1.5], ["A", 1]]`)
	u.Set("", "Processor", "round-robin")
	u.Set("", "Switching cost", "0.01")
	u.Set("", "Quantiles", "0.9, 0.99")
	u.ExpectText("quantiles = [0.9, 0.99]")
	u.Set("", "Processor", "shared")
	if problems := u.Doc.Model().Problems(); len(problems) > 0 {
		t.Errorf("%v\n%s", problems, u.Text())
	}
}

func TestDeletingABlockClosesTheGap(t *testing.T) {
	u := open(t, tree)
	u.Must(u.Picture().Delete([]diagram.ID{"block:B"}))
	u.ExpectText(`{ name = "D", parent = "A" }`)
	u.ExpectText(`[["A", 1], ["D", 1], ["C", 1.5], ["A", 1]]`)
	u.ExpectText(`[["D", 1], ["A", 0.5]]`)
	u.Link("block:C", "block:D")
	u.ExpectText(`{ name = "D", parent = "C" }`)
	u.Must(u.Picture().Delete([]diagram.ID{"block:A"}))
	u.ExpectText(`[{ name = "C" }, { name = "D", parent = "C" }]`)
}

func TestCallsRunAlongTheBranches(t *testing.T) {
	p := open(t, tree).Picture()
	for id, ends := range map[diagram.ID][2]diagram.ID{
		"call:S.1": {"block:A", "block:B"}, "call:S.3": {"block:A", "block:C"}, "call:S.4": {"block:C", "block:A"},
		"call:AS.1": {"block:D", "block:B"}, "link:D": {"block:D", "block:B"},
	} {
		path := p.Scene.Paths(p.Item(id))[0]
		if scene.Gap(path.Points[0], boxOf(p, ends[0])) > 0 || scene.Gap(path.Points[len(path.Points)-1], boxOf(p, ends[1])) > 0 {
			t.Errorf("%s runs along %v, and not from %s to %s", id, path.Points, ends[0], ends[1])
		}
		if isAsync := id == "call:AS.1"; path.Dashed != isAsync || (path.End == scene.OpenArrow) != isAsync {
			t.Errorf("%s has the style of the other mode", id)
		}
	}
}

func TestAThousandBlocksStayATree(t *testing.T) {
	const count = 1000
	random, parents := rand.New(rand.NewPCG(1, 2)), make([]int, count)
	var text strings.Builder
	text.WriteString("kind = 'asd'\nblocks = [\n{ name = 'B0' },\n")
	for i := 1; i < count; i++ {
		parents[i] = random.IntN(i)
		fmt.Fprintf(&text, "{ name = 'B%d', parent = 'B%d' },\n", i, parents[i])
	}
	u := open(t, text.String()+"]\n")
	u.Act("block:B500", "Add Child")
	nodes := u.Picture().Scene.Nodes
	if len(nodes) != count+1 {
		t.Fatalf("%d blocks are drawn", len(nodes))
	}
	for i, n := range nodes[:count] {
		if i > 0 && n.Rect.Min.Y <= nodes[parents[i]].Rect.Max.Y {
			t.Fatalf("block %d is not below its parent", i)
		}
		for j, other := range nodes[i+1:] {
			if n.Rect.Overlaps(other.Rect) {
				t.Fatalf("blocks %d and %d overlap", i, i+1+j)
			}
		}
	}
}

func TestFaultyModelsDraw(t *testing.T) {
	u := open(t, `kind = "asd"
blocks = [{ name = "A", parent = "B" }, { name = "B", parent = "A" }, { name = "C", parent = "C" }, { name = "D", parent = "X" }, { name = "D" }, {}, 3]
tasks = [{ name = "T", calls = [["A"], ["D", 1], [], 4, ["Y", 1, 2], ["C", 1]] }, { name = "T" }, { calls = 1 }, "x"]
`)
	p := u.Picture()
	for _, id := range []diagram.ID{"link:A", "link:B", "link:C", "link:D", "call:T.0", "call:T.1", "call:T.4", "call:T.5"} {
		if paths := p.Scene.Paths(p.Item(id)); len(paths) != 1 || len(paths[0].Points) < 2 {
			t.Errorf("%s is drawn as %v", id, paths)
		}
	}
	u.Must(p.Delete([]diagram.ID{"block:A"}))
}

//go:build linux && cgo && !nogui

package main

import (
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"sojourn/assets/colors"
	"sojourn/engine"
	"sojourn/engine/kind"
)

// A sketch is a model of any kind that is being drawn from nothing, with the mouse and the keys alone.
type sketch struct {
	*desk
	exited <-chan error
	name   string // of its file, once it is saved
}

var (
	solveButton = image.Pt(768, 45)
	fileMenu    = image.Pt(20, 12)
)

// startKind starts the program, and takes an empty model of a kind from File > New.
func (d *desk) startKind(name string) *sketch {
	s := &sketch{desk: d, exited: d.startEmpty()}
	structure := d.picture(diagramArea)
	d.click(fileMenu)
	d.keys("Down", "Right")
	for range 1 + slices.IndexFunc(engine.Kinds(), func(k kind.Kind) bool { return k.Name == name }) {
		d.keys("Down")
	}
	d.keys("Return")
	d.point(emptyCorner)
	d.await("an empty "+name, func() bool {
		return d.command("xdotool", "search", "--name", "^untitled.toml").Run() == nil && !slices.Equal(structure, d.picture(diagramArea))
	})
	return s
}

// add places what the palette finds for a search, and types its name.
func (s *sketch) add(search, name string, at image.Point) {
	s.place(search, at)
	s.enter(name)
	s.awaitWritten(name)
}

// nodes waits for n nodes of a colour, and returns them from left to right.
func (s *sketch) nodes(colour colors.Name, n int) (nodes []image.Rectangle) {
	s.Helper()
	const leastWidth, leastHeight = 20, 30
	s.await(strconv.Itoa(n)+" nodes", func() bool {
		before := nodes
		nodes = s.patches(colour, leastWidth)
		return len(nodes) == n && slices.Equal(before, nodes) && !slices.ContainsFunc(nodes, func(r image.Rectangle) bool { return r.Dy() < leastHeight })
	})
	return nodes
}

// save also ends the editing.
func (s *sketch) save(name string) (text string) {
	s.name = name
	return s.saveAs(filepath.Join(s.home, name), s.exited)
}

func (s *sketch) awaitState(word string) {
	s.Helper()
	s.awaitTitle(s.name+" ("+word+") - Sojourn", s.exited)
}

// reopen follows a look at the results, which has left another model in the window.
func (s *sketch) reopen() {
	if err := os.Remove(filepath.Join(s.home, "results.poosl")); err != nil {
		s.Fatal(err)
	}
	s.keys("ctrl+o")
	s.enter(filepath.Join(s.home, s.name))
	s.awaitState("ready")
}

// answers presses a button, and holds a result to a relative error once the window is in that state.
func (s *sketch) answers(button image.Point, state, result string, want, tolerance float64) {
	s.Helper()
	s.click(button)
	s.awaitState(state)
	results := s.results(s.exited)
	if got := estimateOf(results, result); !(math.Abs(got/want-1) < tolerance) {
		s.Errorf("%s is %v, want %v, in:\n%s", result, got, want, results)
	}
	s.reopen()
}

// solvesAndRunsTo holds both answers to a closed form. The run is accurate to 5% at 95%, and gets twice that.
func (s *sketch) solvesAndRunsTo(result string, want float64) {
	s.Helper()
	s.answers(solveButton, "solved", result, want, 1e-9)
	s.answers(runButton, "accurate", result, want, 0.1)
	s.keys("ctrl+q")
	s.awaitExit(s.exited)
}

// drawChain draws two states, of which the second is left once in four steps. So the first has one step in five.
func drawChain(d *desk) {
	s := d.startKind("markov")
	s.add("state", "Idle", image.Pt(420, 300))
	s.add("state", "Busy", image.Pt(760, 300))
	states := s.nodes(colors.State, 2)
	idle, busy := states[0], states[1]
	s.addTransition(idle, busy, "1", "probability = 1")
	s.addTransition(busy, idle, "0.25", "probability = 0.25")
	s.addTransition(busy, busy, "0.75", "probability = 0.75")
	s.add("measure", "Share", image.Pt(590, 480)) // of a reward that it gives to the first state
	s.save("chain.toml")
	s.solvesAndRunsTo("Share", 0.2)
}

// drawNetwork draws two queues in a row, and sends a quarter of the jobs back to the first. Jobs arrive at the rate 0.75,
// so each queue serves 1 in a unit of time. With a mean service of 0.5 it is half busy, and holds 1 job on average.
func drawNetwork(d *desk) {
	s := d.startKind("network")
	s.add("queue", "Front", image.Pt(520, 300))
	s.add("queue", "Back", image.Pt(760, 300))
	lines := s.nodes(colors.State, 4) // each waiting line, and its server
	front, back := lines[0], lines[2]
	s.addTransition(front, back, "1", "probability = 1")
	s.addTransition(back, front, "0.25", "probability = 0.25")
	s.place("source", centre(front))
	s.enter("0.75")
	s.awaitWritten("rate = 0.75")
	s.save("network.toml")
	s.solvesAndRunsTo("Back.jobs", 1)
}

// layPath clicks blocks in turn, by their rows from the top, for the task that has just been added.
func (s *sketch) layPath(rows ...int) {
	for _, row := range rows {
		blocks, before := s.nodes(colors.State, 2), s.kept()
		slices.SortFunc(blocks, func(a, b image.Rectangle) int { return a.Min.Y - b.Min.Y })
		s.click(centre(blocks[row]))
		s.await("another call", func() bool { return !slices.Equal(before, s.kept()) })
	}
	s.keys("Return")
}

// setProperty types in a field of what is selected, by its position from 0.
func (s *sketch) setProperty(field int, value, written string) {
	s.keys(append([]string{"ctrl+j"}, slices.Repeat([]string{"Tab"}, field)...)...)
	s.keys("ctrl+a")
	s.enter(value)
	s.awaitWritten(written)
}

// drawArchitecture draws case 5 of Hettinga's thesis: a synchronous task that calls down two blocks, and an asynchronous
// one that calls back up. The response is that of its Markov chain, solved by another program.
func drawArchitecture(d *desk) {
	const rate, firstTime, secondTime = 2, 3, 4 // among the fields of a task
	s := d.startKind("asd")
	s.add("block", "Top", image.Pt(450, 220))
	s.add("block", "Leaf", centre(s.nodes(colors.State, 1)[0]))
	s.place("synchronous", image.Pt(800, 400))
	s.awaitWritten("S1")
	s.layPath(0, 1)
	s.setProperty(firstTime, "3", ", 3]")
	s.setProperty(secondTime, "2", ", 2]]")
	s.place("asynchronous", image.Pt(800, 400))
	s.awaitWritten("AS1")
	s.layPath(1, 0)
	s.setProperty(rate, "0.3", "rate = 0.3")
	s.setProperty(firstTime, "2", ", 2], [")
	s.save("tree.toml")
	s.answers(solveButton, "solved", "AS1.response", 18.2142, 1e-3)
	s.answers(runButton, "accurate", "AS1.response", 18.2142, 0.1)
	s.keys("ctrl+q")
	s.awaitExit(s.exited)
}

// drawMachine draws a sender that works for 1 to send, repeats three times on average for 0.5 each, and then waits 2
// for the answer. So it is busy for 2.5 in every 4.5.
func drawMachine(d *desk) {
	const service, wait = 2, 3 // among the fields of a transition
	s := d.startKind("pefsm")
	s.add("state", "Idle", image.Pt(420, 300))
	s.add("state", "Sent", image.Pt(760, 300))
	states := s.nodes(colors.State, 2)
	idle, sent := states[0], states[1]
	s.addTransition(idle, sent, "1", "probability = 1")
	s.setProperty(service, "exp(1)", "exp(1)")
	s.addTransition(sent, idle, "0.25", "probability = 0.25")
	s.setProperty(wait, "2", "wait = 2")
	s.addTransition(sent, sent, "0.75", "probability = 0.75")
	s.setProperty(service, "0.5", "service = 0.5")
	s.save("machine.toml")
	s.solvesAndRunsTo("utilisation", 2.5/4.5)
}

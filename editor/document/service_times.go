package document

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/internal/tomledit"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A ServiceTime is the measured mean of a transition in a protocol state machine.
type ServiceTime struct {
	Transition int // its position in the file, from 0
	Mean       float64
}

// SetServiceTimes writes measured times into a protocol state machine, as one step that can be undone.
//
// A distribution keeps its shape, and is scaled to the new mean. A parameter that is the mean of one time, and is
// used for nothing else, gets the new value itself. Any other arithmetic gives way to a number, so that no other time
// changes. The notes say what became of parameters.
func (d *Document) SetServiceTimes(times []ServiceTime) (notes []string, err error) {
	const machineKind = "pefsm"
	if d.Kind() != machineKind {
		return nil, errors.New("only a protocol state machine has service times to measure")
	}
	file, err := tomledit.Parse(d.Text(d.path))
	if err != nil {
		return nil, errors.New("correct the syntax error in the text first")
	}
	var old []kind.Distribution
	read := kind.Load(syntax.NewSource(d.path, file.Text()), []kind.Kind{{Name: machineKind, Read: func(r *kind.Reader) kind.Model {
		for _, transition := range r.Root().Get("transitions").List() {
			var time kind.Distribution
			if service := transition.Get("service"); service.Present() {
				time = service.Time()
			}
			old = append(old, time)
		}
		return nil
	}}}, nil)
	w := timeWriter{file: file, uses: map[string]int{}}
	w.countUses(&kind.Node{Table: read.Root})
	for _, t := range times {
		switch {
		case t.Transition < 0 || t.Transition >= len(old):
			return nil, fmt.Errorf("the machine has no transition %d any more: measure it again", t.Transition+1)
		case !(t.Mean >= 0) || math.IsInf(t.Mean, 0):
			return nil, fmt.Errorf("%v is no service time for transition %d", t.Mean, t.Transition+1)
		case math.IsNaN(old[t.Transition].Mean):
			return nil, fmt.Errorf("correct the service time of transition %d in the text first", t.Transition+1)
		}
		w.write(t, old[t.Transition])
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	return w.notes, d.Rewrite(file.Text(), Change{Name: "Write Measured Times"})
}

type timeWriter struct {
	file  *tomledit.File
	uses  map[string]int // how often the model's strings mention a name
	notes []string
}

func (w *timeWriter) countUses(n *kind.Node) {
	if n.Type == kind.String {
		for _, m := range kind.Mentions(n.Text) {
			w.uses[m.Name]++
		}
	}
	for _, item := range n.Items {
		w.countUses(item)
	}
	if n.Table == nil {
		return
	}
	for _, e := range n.Table.Entries {
		isName := n.Table.Form != kind.Root && e.Value.Type == kind.String && slices.Contains([]string{"name", "from", "to", "input", "output"}, e.Key)
		if !isName && (n.Table.Form != kind.Root || !kind.IsAnnotation(e.Key)) {
			w.countUses(e.Value)
		}
	}
}

func (w *timeWriter) write(t ServiceTime, old kind.Distribution) {
	mean := timeText(t.Mean)
	if mean == timeText(old.Mean) {
		return
	}
	transition := tomledit.Path{"transitions", strconv.Itoa(t.Transition)}
	path, name := transition.To("service"), w.file.Scalar(transition.To("name"))
	if name == "" {
		name = fmt.Sprint("transition ", t.Transition+1)
	}
	was := w.file.Scalar(path)
	shape, pieces := splitTime(was)
	// The pieces alternate between punctuation and arguments, so argument i is piece 2i+1.
	arguments := len(pieces) / 2
	var replaced []string
	put := func(i int, text string) {
		replaced = append(replaced, pieces[2*i+1])
		pieces[2*i+1] = text
	}
	scaled := func(x float64) string { return timeText(x * t.Mean / old.Mean) }
	switch {
	case shape == "hyperexp" && t.Mean == 0:
		replaced, pieces = []string{was}, []string{mean}
	case shape == "hyperexp" && arguments == 3 && len(old.Branches) == 2:
		put(1, scaled(old.Branches[0].Mean))
		put(2, scaled(old.Branches[1].Mean))
	case shape == "hyperexp" && arguments == 2*len(old.Branches):
		for i, b := range old.Branches {
			put(2*i+1, scaled(b.Mean))
		}
	case shape == "hyperexp": // some of its branches have no probability
		for i := range old.Branches {
			old.Branches[i].Mean *= t.Mean / old.Mean
		}
		replaced, pieces = []string{was}, []string{old.String()}
	case old.Shape == kind.Uniform:
		put(0, scaled(old.Low))
		put(1, scaled(old.High))
	case shape == "uniform": // without width
		put(0, mean)
		put(1, mean)
	default:
		last := pieces[2*arguments-1]
		if parameter := (tomledit.Path{"parameters", last}); w.uses[last] == 1 && w.file.Has(parameter) {
			w.notes = append(w.notes, fmt.Sprintf("%s: its parameter %s is now %s, and was %s.", name, last, mean, w.file.Scalar(parameter)))
			w.file.Set(parameter, tomledit.Number(mean))
			return
		}
		put(arguments-1, mean)
	}
	now := strings.Join(pieces, "")
	w.file.Set(path, tomledit.Number(now))
	if slices.ContainsFunc(kind.Mentions(strings.Join(replaced, ",")), func(m kind.Mention) bool { return w.file.Has(tomledit.Path{"parameters", m.Name}) }) {
		w.notes = append(w.notes, fmt.Sprintf("%s: %s takes the place of %s. The parameters keep their values, and no longer set this mean.", name, now, was))
	}
}

func timeText(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

var timeCall = regexp.MustCompile(`^\s*(constant|exp|uniform|erlang|hyperexp)\s*\(`)

// splitTime cuts a sound time into its arguments and the text around them. Plain arithmetic is one argument, of the shape "".
func splitTime(text string) (shape string, pieces []string) {
	call := timeCall.FindStringSubmatch(text)
	if call == nil {
		return "", []string{"", text, ""}
	}
	start, done, depth := len(call[0]), 0, 0
	for i := start; i < len(text) && depth >= 0; i++ {
		switch text[i] {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth < 0 || depth == 0 && text[i] == ',' {
			argument := strings.TrimSpace(text[start:i])
			at := start + strings.Index(text[start:i], argument)
			pieces = append(pieces, text[done:at], argument)
			start, done = i+1, at+len(argument)
		}
	}
	return call[1], append(pieces, text[done:])
}

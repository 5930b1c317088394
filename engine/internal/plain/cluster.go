package plain

import (
	"maps"
	"math/big"
	"strconv"
	"strings"

	"sojourn/engine/internal/sim"
	"sojourn/engine/syntax"
)

// variants are the classes that one cluster class becomes.
type variants struct {
	texts  []string
	nameOf map[string]string // by the text that it has under the original name
}

// classFor returns the name of the class that has a shape, and makes that class if it is new.
func (w *writer) classFor(shape *sim.Shape) string {
	edits := w.partEdits(shape, nil)
	v := w.variants[shape.ClusterClass]
	if v == nil {
		v = &variants{nameOf: make(map[string]string)}
		w.variants[shape.ClusterClass] = v
	}
	text := rewrite(shape.Source, shape.Decl.Span, edits)
	if name, known := v.nameOf[text]; known {
		return name
	}
	name := shape.Decl.Name.Name
	// The first shape takes the place of a class with multiples; any other class stays as it is.
	for n := len(v.texts) + 1; w.taken[name] && (len(v.texts) > 0 || !shape.HasMultiples); n++ {
		name = shape.Decl.Name.Name + "_" + strconv.Itoa(max(n, 2))
	}
	w.taken[name], v.nameOf[text] = true, name
	v.texts = append(v.texts, rewrite(shape.Source, shape.Decl.Span, append(edits, edit{shape.Decl.Name.Span, name})))
	return name
}

// systemEdits also writes the values of the system's parameters in, and takes their declarations out.
func (w *writer) systemEdits() []edit {
	edits := w.partEdits(w.System, w.Parameters)
	if parameters := w.System.Decl.Parameters; len(parameters) > 0 {
		last := parameters[len(parameters)-1].Type.End
		closing := last + int32(strings.IndexByte(w.System.Source.Text[last:], ')'))
		edits = append(edits, edit{Span: syntax.Span{Start: w.System.Decl.Name.End, End: closing + 1}})
	}
	return edits
}

// partEdits replaces each instance and channel by its copies. Fixed holds the parameters whose values are to be written in.
func (w *writer) partEdits(shape *sim.Shape, fixed map[string]syntax.Constant) (edits []edit) {
	for i, declared := range shape.Decl.Instances {
		var texts []string
		for _, made := range shape.Copies[i] {
			texts = append(texts, w.instance(shape.Source, declared, made, fixed))
		}
		edits = append(edits, oneToALine(shape.Source, declared.Span, texts))
	}
	for i, declared := range shape.Decl.Channels {
		var texts []string
		for _, terminals := range shape.Joins[i] {
			if len(terminals) > 0 {
				texts = append(texts, channel(shape.Source, declared, terminals))
			}
		}
		edits = append(edits, oneToALine(shape.Source, declared.Span, texts))
	}
	return edits
}

func oneToALine(source *syntax.Source, span syntax.Span, texts []string) edit {
	line := source.Text[strings.LastIndexAny(source.Text[:span.Start], "\r\n")+1 : span.Start]
	indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
	return edit{span, strings.Join(texts, "\n"+indent)}
}

// copyName returns Stage_2 for Stage[2]. The checker keeps such names free.
func copyName(name string, indices []int) string {
	for _, index := range indices {
		name += "_" + strconv.Itoa(index)
	}
	return name
}

func (w *writer) instance(source *syntax.Source, declared *syntax.Instance, made sim.Copy, fixed map[string]syntax.Constant) string {
	var edits []edit
	if len(made.Indices) > 0 {
		edits = append(edits, edit{syntax.Span{Start: declared.Name.Start, End: declared.RangesSpan.End}, copyName(declared.Name.Name, made.Indices)})
	}
	if made.Inside != nil {
		edits = append(edits, edit{declared.Class.Span, w.classFor(made.Inside)})
	}
	known := make(map[string]syntax.Constant)
	maps.Copy(known, fixed)
	for i, r := range declared.Ranges {
		known[r.Name.Name] = syntax.Constant{Kind: syntax.IntegerConstant, Integer: big.NewInt(int64(made.Indices[i]))}
	}
	for _, argument := range declared.Arguments {
		if value, ok := made.Overridden[argument.Name.Name]; ok {
			edits = append(edits, edit{argument.Span, argument.Name.Name + " := " + literal(value)})
		} else {
			edits = append(edits, w.substitutions(source, argument.Value, known)...)
		}
	}
	for number, value := range made.Numbers {
		edits = append(edits, edit{number.Span, operand(source.At(number.Span), value)})
	}
	return rewrite(source, declared.Span, edits)
}

// substitutions writes the values of the known names and of the ${NAME} constants into an expression.
func (w *writer) substitutions(source *syntax.Source, x syntax.Expr, known map[string]syntax.Constant) (edits []edit) {
	syntax.Walk(x, func(n syntax.Node) bool {
		place := source.At(n.Extent())
		value, ok := w.Constants[place]
		if name, isName := n.(*syntax.Name); isName {
			value, ok = known[name.Name]
		}
		if ok {
			edits = append(edits, edit{place.Span, operand(place, value)})
		}
		return !ok
	})
	return edits
}

func channel(source *syntax.Source, declared *syntax.Channel, terminals []sim.Terminal) string {
	ends := make([]string, len(terminals))
	for i, t := range terminals {
		if ends[i] = t.Decl.Port.Name; t.Decl.Instance.Name != "" {
			ends[i] = copyName(t.Decl.Instance.Name, t.Indices) + "." + ends[i]
		}
	}
	edits := []edit{{syntax.Span{Start: declared.Ends[0].Start, End: declared.Ends[len(declared.Ends)-1].End}, strings.Join(ends, ", ")}}
	if ranges := declared.RangesSpan; len(declared.Ranges) > 0 {
		rest := source.Text[ranges.End:]
		ranges.End += int32(len(rest) - len(strings.TrimLeft(rest, " \t")))
		edits = append(edits, edit{Span: ranges})
	}
	return rewrite(source, declared.Span, edits)
}

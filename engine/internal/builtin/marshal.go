package builtin

import (
	"fmt"
	"strconv"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/vm"
)

// marshal returns self and all that it refers to as one line of XML, so that it can travel by writeLine.
//
// The format is that of Rotalumis, which documents none for the collections. Here they list their
// elements as an Array does: for a Map keys and values in turn, for a Bag elements and counts.
// The value of a bounded Queue or Stack is its capacity.
func marshal(m *vm.Machine, self vm.Value) vm.Value {
	w := marshaller{m: m, ids: make(map[vm.Value]int)}
	w.text = fmt.Appendf(nil, `<poosl_marshal_data root="%d">`, w.idOf(self))
	for i := 0; i < len(w.objects); i++ {
		w.object(i+1, w.objects[i])
	}
	return m.NewStringOwning(append(w.text, "</poosl_marshal_data>"...))
}

type marshaller struct {
	m       *vm.Machine
	text    []byte
	objects []vm.Value // by id, from 1; also the work list
	ids     map[vm.Value]int
}

func (w *marshaller) idOf(v vm.Value) int {
	if w.ids[v] == 0 {
		w.objects = append(w.objects, v)
		w.ids[v] = len(w.objects)
	}
	return w.ids[v]
}

func (w *marshaller) printf(format string, args ...any) {
	w.m.Poll()
	w.text = fmt.Appendf(w.text, format, args...)
	w.m.CheckStringSize(int64(len(w.text)))
}

func (w *marshaller) object(id int, v vm.Value) {
	class := w.m.ClassOf(v)
	if w.m.Named[class.Name] != class {
		w.m.Failf("the built-in %s cannot be marshalled, because the model has a class of that name too", class.Name)
	}
	w.printf(`<object id="%d" class="%s">`, id, class.Name)
	if v.IsPrimitive() {
		w.primitive(v)
	} else {
		w.assignments(class.Fields, v.Object().Slots, w.elements(v))
	}
	switch content := v.Payload().(type) {
	case *vm.Text:
		w.value(content.Bytes())
	case *buffer:
		if content.capacity > 0 {
			w.value(strconv.AppendInt(nil, content.capacity, 10))
		}
	}
	w.printf("</object>")
}

func (w *marshaller) primitive(v vm.Value) {
	switch x := v.Number(); {
	case v.IsNil():
	case v.IsChar():
		w.value([]byte{v.Char()})
	case v.IsReal():
		w.value([]byte(exactReal(x)))
	case v.IsFloat() && numeric.IsFinite(x):
		w.value([]byte(exactReal(x) + "f"))
	default:
		literal, _ := vm.Literal(v)
		w.value([]byte(literal))
	}
}

func (w *marshaller) elements(v vm.Value) []vm.Value {
	switch content := v.Payload().(type) {
	case nil, *vm.Text:
		return nil
	case *array, *list, *buffer, *sequence:
		return content.Parts()
	case *dictionary:
		return content.pairs()
	case *multiset:
		if content.isSet {
			return content.elements()
		}
		return content.pairs()
	}
	w.m.Failf("%s cannot be marshalled", w.m.Describe(v))
	return nil
}

func (w *marshaller) assignments(names []string, variables, elements []vm.Value) {
	if len(variables)+len(elements) == 0 {
		return
	}
	w.printf("<assignments>")
	for i, v := range variables {
		w.printf(`<assignment name="%s" id="%d"/>`, names[i], w.idOf(v))
	}
	for i, v := range elements {
		w.printf(`<assignment name="#%d" id="%d"/>`, i+1, w.idOf(v))
	}
	w.printf("</assignments>")
}

func (w *marshaller) value(content []byte) {
	w.printf("<value>")
	for _, b := range content {
		switch {
		case b == '<':
			w.printf("&lt;")
		case b == '>':
			w.printf("&gt;")
		case b == '&':
			w.printf("&amp;")
		case b < ' ':
			w.printf("&#%d;", b)
		default:
			w.text = append(w.text, b)
		}
	}
	w.printf("</value>")
}

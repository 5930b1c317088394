package builtin_test

import (
	"encoding/json"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine/internal/vm"
)

func drawReal(t *rapid.T) float64 {
	return rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64).Draw(t, "real")
}

func (m machine) drawJSON(t *rapid.T, depth int) (v vm.Value) {
	switch kind := rapid.IntRange(0, 4+min(depth, 1)*4).Draw(t, "kind"); {
	case kind == 0:
	case kind == 1:
		v = vm.Bool(rapid.Bool().Draw(t, "bool"))
	case kind == 2:
		v = vm.Big(new(big.Int).Lsh(big.NewInt(rapid.Int64().Draw(t, "integer")), rapid.UintRange(0, 9).Draw(t, "shift")))
	case kind == 3:
		v = vm.Real(drawReal(t))
	case kind == 4:
		v = m.NewString(rapid.String().Draw(t, "text"))
	case kind%2 == 0:
		v = m.call(m.create("Array"), "resize", integer(rapid.IntRange(0, 4).Draw(t, "size")))
		for i := range v.Payload().Parts() {
			v.Payload().Parts()[i] = m.drawJSON(t, depth-1)
		}
	default:
		v = m.create("Map")
		for _, key := range rapid.SliceOfN(rapid.String(), 0, 4).Draw(t, "keys") {
			m.call(v, "putAt", m.NewString(key), m.drawJSON(t, depth-1))
		}
	}
	return v
}

func TestJSONRoundTrip(t *testing.T) {
	m := newMachine(t)
	rapid.Check(t, func(t *rapid.T) {
		original := m.drawJSON(t, 3)
		text := m.call(original, "asJSON")
		if written := m.WantText(text).String(); !json.Valid([]byte(written)) || strings.ContainsAny(written, "\r\n") {
			t.Fatalf("not one line of JSON: %s", written)
		}
		parsed := m.call(text, "parseJSON")
		m.expect(t, parsed, original)
		m.expect(t, m.call(parsed, "asJSON"), text) // so the keys kept their order
	})
}

// drawGraph returns objects of every class that can be marshalled, which refer to each other at random.
func (m machine) drawGraph(t *rapid.T) vm.Value {
	values := []vm.Value{m.drawJSON(t, 1), vm.Char(rapid.Byte().Draw(t, "char")), vm.Float(drawReal(t)), vm.Float(math.Inf(-1))}
	scalars := len(values)
	classes := []string{"Pair", "String", "Word", "Array", "Row", "Queue", "Stack", "Sequence", "Set", "Bag", "Map"}
	chosen := rapid.SliceOfN(rapid.SampledFrom(classes), 1, 8).Draw(t, "classes")
	for _, class := range chosen {
		values = append(values, m.create(class))
	}
	pick := func() vm.Value { return values[rapid.IntRange(0, len(values)-1).Draw(t, "pick")] }
	for i, v := range values[scalars:] {
		for slot := range v.Object().Slots {
			v.Object().Slots[slot] = pick()
		}
		for size := range rapid.IntRange(0, 3).Draw(t, "size") {
			switch chosen[i] {
			case "String", "Word":
				m.call(v, "concat", m.NewStringOwning(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")))
			case "Array", "Row":
				m.call(m.call(v, "resize", integer(size+1)), "putAt", integer(size+1), pick())
			case "Queue", "Set", "Bag":
				m.call(v, "add", pick())
			case "Stack":
				m.call(m.call(v, "resize", integer(size+2)), "push", pick())
			case "Sequence":
				m.call(v, "prepend", pick())
			case "Map":
				m.call(v, "putAt", pick(), pick())
			}
		}
	}
	root := m.call(m.create("Array"), "resize", integer(len(values)))
	copy(root.Payload().Parts(), values)
	return root
}

func TestMarshalRoundTrip(t *testing.T) {
	m := newMachine(t)
	rapid.Check(t, func(t *rapid.T) {
		original := m.drawGraph(t)
		text := m.call(original, "marshal")
		if strings.ContainsAny(m.WantText(text).String(), "\r\n") {
			t.Fatalf("not one line: %s", m.Print(text))
		}
		restored := m.call(text, "unmarshal")
		m.expect(t, restored, original)
		m.expect(t, m.call(restored, "marshal"), text) // so the sharing is the same
	})
}

func TestDamagedXMLIsRefusedOrUsable(t *testing.T) {
	m := newMachine(t)
	rapid.Check(t, func(t *rapid.T) {
		// Swapping attribute values keeps the XML well formed, and so reaches the checks behind the parser.
		parts := strings.Split(m.WantText(m.call(m.drawGraph(t), "marshal")).String(), `"`)
		attribute := rapid.IntRange(0, len(parts)/2-1)
		original := slices.Clone(parts)
		for range 2 {
			parts[2*attribute.Draw(t, "to")+1] = original[2*attribute.Draw(t, "from")+1]
		}
		err := m.Try(func() { m.Print(m.DeepCopy(m.call(m.NewString(strings.Join(parts, `"`)), "unmarshal"), vm.ForCall)) })
		if err != nil && strings.Contains(err.Message, "internal error") {
			t.Fatal(err)
		}
	})
}

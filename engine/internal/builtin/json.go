package builtin

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/vm"
)

// asJSON returns a scalar, String, Array or Map as one line of JSON.
func asJSON(m *vm.Machine, self vm.Value) vm.Value {
	w := jsonWriter{m: m}
	w.value(self)
	return m.NewStringOwning(w.text)
}

type jsonWriter struct {
	m    *vm.Machine
	text []byte
}

func (w *jsonWriter) value(v vm.Value) {
	w.m.CheckStringSize(int64(len(w.text)))
	switch content := v.Payload().(type) {
	case *vm.Text:
		w.quote(content.Bytes())
	case *array:
		w.m.Nested(func() { w.array(content.items) })
	case *dictionary:
		w.m.Nested(func() { w.object(content) })
	default:
		w.scalar(v)
	}
}

func (w *jsonWriter) scalar(v vm.Value) {
	switch class, x := v.Class(), v.Number(); {
	case class == vm.NilID:
		w.text = append(w.text, "null"...)
	case class == vm.CharID:
		w.quote([]byte{v.Char()})
	case class == vm.BooleanID || class == vm.IntegerID:
		literal, _ := vm.Literal(v)
		w.text = append(w.text, literal...)
	case v.IsPrimitive() && numeric.IsFinite(x):
		w.text = append(w.text, exactReal(x)...)
	default:
		w.m.Failf("JSON has no form for %s", w.m.Describe(v))
	}
}

// exactReal prints a finite number with a point, and with as many digits as it takes to read it back unchanged.
func exactReal(x float64) string {
	format := byte('f')
	if size := math.Abs(x); size != 0 && (size < 1e-5 || size >= 1e15) {
		format = 'e'
	}
	text := strconv.FormatFloat(x, format, -1, 64)
	if strings.Contains(text, ".") {
		return text
	}
	if format == 'e' {
		return strings.Replace(text, "e", ".0e", 1)
	}
	return text + ".0"
}

func (w *jsonWriter) array(items []vm.Value) {
	w.text = append(w.text, '[')
	for i, v := range items {
		if i > 0 {
			w.text = append(w.text, ',')
		}
		w.value(v)
	}
	w.text = append(w.text, ']')
}

func (w *jsonWriter) object(d *dictionary) {
	w.text = append(w.text, '{')
	first := d.next(0)
	for entry := first; entry >= 0; entry = d.next(entry + 1) {
		key, ok := d.key(entry).Payload().(*vm.Text)
		if !ok {
			w.m.Failf("a key in JSON must be a String, not %s", w.m.Describe(d.key(entry)))
		}
		if entry != first {
			w.text = append(w.text, ',')
		}
		w.quote(key.Bytes())
		w.text = append(w.text, ':')
		w.value(*d.value(entry))
	}
	w.text = append(w.text, '}')
}

func (w *jsonWriter) quote(text []byte) {
	const special, letters = "\"\\\n\r\t\b\f", `"\nrtbf`
	w.text = append(w.text, '"')
	for _, b := range asUTF8(text) {
		if known := strings.IndexByte(special, b); known >= 0 {
			w.text = append(w.text, '\\', letters[known])
		} else if b < ' ' {
			w.text = fmt.Appendf(w.text, `\u%04x`, b)
		} else {
			w.text = append(w.text, b)
		}
	}
	w.text = append(w.text, '"')
}

// asUTF8 reads each byte that is not part of a UTF-8 character as Latin-1, since JSON is Unicode.
func asUTF8(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	var valid []byte
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size == 1 {
			r = rune(text[0])
		}
		valid, text = utf8.AppendRune(valid, r), text[size:]
	}
	return valid
}

// parseJSON reads tokens rather than a Go map, to keep the order of the keys.
func parseJSON(m *vm.Machine, self vm.Value) vm.Value {
	text := asUTF8(stringOf(self).Bytes())
	if !json.Valid(text) { // this also bounds the depth
		return vm.Value{}
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return readJSON(m, decoder)
}

func nextJSONToken(m *vm.Machine, decoder *json.Decoder) json.Token {
	m.Poll()
	token, err := decoder.Token()
	Check(m, err)
	return token
}

func readJSON(m *vm.Machine, decoder *json.Decoder) (v vm.Value) {
	switch token := nextJSONToken(m, decoder).(type) {
	case bool:
		return vm.Bool(token)
	case string:
		return m.NewString(token)
	case json.Number:
		return jsonNumber(m, token)
	case json.Delim:
		if token == '[' {
			v = readJSONArray(m, decoder)
		} else {
			v = readJSONObject(m, decoder)
		}
		nextJSONToken(m, decoder) // the closing bracket
	}
	return v
}

func readJSONArray(m *vm.Machine, decoder *json.Decoder) vm.Value {
	var items []vm.Value
	for decoder.More() {
		m.CheckElements(int64(len(items)) + 1)
		items = append(items, readJSON(m, decoder))
	}
	return newArray(m, items)
}

func readJSONObject(m *vm.Machine, decoder *json.Decoder) vm.Value {
	object := m.NewWith(vm.MapClass, new(dictionary))
	for decoder.More() {
		key := readJSON(m, decoder)
		mapPutAt(m, object, key, readJSON(m, decoder))
	}
	return object
}

func jsonNumber(m *vm.Machine, number json.Number) (v vm.Value) {
	if !strings.ContainsAny(string(number), ".eE") {
		v = primitiveLiteral(string(number))
	} else if x, err := number.Float64(); err == nil {
		v = vm.Real(x)
	}
	if v.IsNil() {
		m.Failf("the number %.40s in this JSON is too large", number)
	}
	return v
}

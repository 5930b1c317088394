package builtin

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/vm"
)

type marshalData struct {
	XMLName xml.Name           `xml:"poosl_marshal_data"`
	Root    string             `xml:"root,attr"`
	Objects []marshalledObject `xml:"object"`
}

type marshalledObject struct {
	ID          string `xml:"id,attr"`
	Class       string `xml:"class,attr"`
	Value       string `xml:"value"`
	Assignments []struct {
		Name string `xml:"name,attr"`
		ID   string `xml:"id,attr"`
	} `xml:"assignments>assignment"`
}

// A String holds bytes that XML forbids. They pass through the parser as these private-use characters.
const disguisedBytes = 0x10FE00

var controlReference = regexp.MustCompile(`&#(0*([12]?[0-9]|3[01])|x0*1?[0-9a-fA-F]);`)

func disguiseBytes(text []byte) []byte {
	disguised := make([]byte, 0, len(text))
	for _, b := range text {
		if b >= utf8.RuneSelf || b < ' ' && b != '\t' && b != '\n' && b != '\r' {
			disguised = utf8.AppendRune(disguised, disguisedBytes+rune(b))
		} else {
			disguised = append(disguised, b)
		}
	}
	return controlReference.ReplaceAllFunc(disguised, func(reference []byte) []byte {
		digits, base := string(reference[2:len(reference)-1]), 10
		if digits[0] == 'x' {
			digits, base = digits[1:], 16
		}
		code, _ := strconv.ParseUint(digits, base, 8) // the pattern admits only numbers below 32
		return utf8.AppendRune(nil, disguisedBytes+rune(code))
	})
}

func revealBytes(disguised string) []byte {
	text := make([]byte, 0, len(disguised))
	for _, r := range disguised {
		if r&^0xFF == disguisedBytes {
			text = append(text, byte(r))
		} else {
			text = utf8.AppendRune(text, r)
		}
	}
	return text
}

type unmarshaller struct {
	m       *vm.Machine
	objects map[string]vm.Value // by id
}

// unmarshal is the inverse of marshal. It makes all objects first, as they may refer to each other in any order.
func unmarshal(m *vm.Machine, self vm.Value) vm.Value {
	u := unmarshaller{m, make(map[string]vm.Value)}
	decoder := xml.NewDecoder(bytes.NewReader(disguiseBytes(stringOf(self).Bytes())))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	var data marshalData
	if err := decoder.Decode(&data); err != nil {
		u.failf("it is not the XML that marshal gives (%v)", err)
	}
	for _, o := range data.Objects {
		if _, seen := u.objects[o.ID]; seen {
			u.failf("two objects have the id %q", o.ID)
		}
		u.objects[o.ID] = u.create(o)
	}
	for _, o := range data.Objects {
		u.assign(o)
	}
	return u.object(data.Root)
}

func (u *unmarshaller) failf(format string, args ...any) {
	u.m.Failf("cannot unmarshal this String: %s", fmt.Sprintf(format, args...))
}

func (u *unmarshaller) object(id string) vm.Value {
	u.m.Poll()
	v, found := u.objects[id]
	if !found {
		u.failf("no object has the id %q", id)
	}
	return v
}

func (u *unmarshaller) create(o marshalledObject) vm.Value {
	class, value := u.m.Named[o.Class], revealBytes(o.Value)
	switch {
	case class == nil:
		u.failf("the model has no data class %q%s", o.Class, spell.Suggest(o.Class, maps.Keys(u.m.Named)))
	case class.ID == vm.NilID:
		return vm.Value{}
	case class.ID == vm.CharID && len(value) == 1:
		return vm.Char(value[0])
	case class.ID != vm.ObjectID && class.ID <= vm.FloatID:
		return u.primitive(class, strings.TrimSpace(string(value)))
	}
	v := u.m.New(class)
	switch content := v.Payload().(type) {
	case nil, *array, *list, *sequence, *multiset, *dictionary:
	case *vm.Text:
		content.Append(u.m, value...)
	case *buffer:
		if len(value) > 0 {
			bufferResize(u.m, v, u.primitive(u.m.Classes[vm.IntegerID], string(value)))
		}
	default:
		u.failf("%s cannot be marshalled", u.m.Describe(v))
	}
	return v
}

// primitive also reads a Real or a Float that another program has written without its point or suffix.
func (u *unmarshaller) primitive(class *vm.Class, text string) vm.Value {
	v := primitiveLiteral(text)
	if x, err := strconv.ParseFloat(text, 64); err == nil && class.ID == vm.FloatID {
		v = vm.Float(x)
	} else if err == nil && class.ID == vm.RealID && numeric.IsFinite(x) {
		v = vm.Real(x)
	}
	if v.Class() != class.ID {
		u.failf("%.40q is not a value of class %s", text, class.Name)
	}
	return v
}

func (u *unmarshaller) assign(o marshalledObject) {
	self := u.object(o.ID)
	fields := u.m.ClassOf(self).Fields
	numbered := make(map[string]vm.Value)
	for _, a := range o.Assignments {
		switch slot := slices.Index(fields, a.Name); {
		case strings.HasPrefix(a.Name, "#"):
			numbered[a.Name[1:]] = u.object(a.ID)
		case slot < 0 || self.IsPrimitive():
			u.failf("class %s has no variable %q%s", o.Class, a.Name, spell.Suggest(a.Name, slices.Values(fields)))
		default:
			self.Object().Slots[slot] = u.object(a.ID)
		}
	}
	elements := make([]vm.Value, len(numbered))
	for i := range elements {
		var found bool
		if elements[i], found = numbered[strconv.Itoa(i+1)]; !found {
			u.failf("object %s lacks element #%d", o.ID, i+1)
		}
	}
	if len(elements) > 0 && !u.fill(self, elements) {
		u.failf("the elements of object %s do not fit its class %s", o.ID, o.Class)
	}
}

// fill calls no = of the model, since the objects may still be incomplete.
func (u *unmarshaller) fill(self vm.Value, elements []vm.Value) (fits bool) {
	switch content := self.Payload().(type) {
	case *array:
		content.items = elements
		return true
	case *sequence:
		content.store = elements
		return true
	case *buffer:
		content.store = elements
		return content.capacity == 0 || int64(len(elements)) <= content.capacity
	case *dictionary:
		return u.fillTable(&content.table, elements)
	case *multiset:
		return u.fillMultiset(content, elements)
	}
	return false
}

func (u *unmarshaller) fillMultiset(s *multiset, elements []vm.Value) (fits bool) {
	pairs := elements
	if s.isSet {
		pairs = nil
		for _, v := range elements {
			pairs = append(pairs, v, vm.Int(1))
		}
	}
	for i := 1; i < len(pairs); i += 2 {
		count := pairs[i]
		if !count.IsInt() || count.Int() < 1 || count.Int() > int64(vm.MaxElements-s.total) {
			return false
		}
		s.total += int(count.Int())
	}
	return u.fillTable(&s.table, pairs)
}

func (u *unmarshaller) fillTable(t *table, pairs []vm.Value) (fits bool) {
	for pair := range slices.Chunk(pairs, 2) {
		if len(pair) < 2 || pair[0].IsPrimitive() && t.findPlain(u.m, pair[0]) >= 0 {
			return false
		}
		t.put(u.m, pair[0], pair[1])
	}
	return true
}

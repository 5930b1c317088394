package sim

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"sojourn/engine/internal/vm"
)

// A mirror walks a run and its clone side by side, through every field that there is, and so through new ones too.
// A field must be equal and in memory of its own, unless it is listed here.
type mirror struct {
	todo  []reflection
	twins map[address]uintptr
	seen  map[reflect.Type]bool
}

type reflection struct {
	original, clone reflect.Value
	field           string
}

type address struct {
	at uintptr
	of reflect.Type
}

// notState lists scratch space, caches, and what looks at a run from outside.
var notState = strings.Fields(`
	Run.pause Run.values Run.agenda Run.expired Run.passing Run.listeners Run.taps Run.oversight Run.names
	activityPool.warmth timerQueue.spare mailbox.heard mailbox.room process.room externalPort.offers
	Machine.calls Machine.batches Machine.spareWatches Machine.reads Machine.walk Machine.unasked Machine.assumed Machine.tracer Object.mark
	generator.house Host.silent Writer.sink File.source stream.offers trace.line`)

// neverChanged lists what the two may share.
var neverChanged = strings.Fields(`
	Machine.Program Options.Constants Options.Parameters Options.Overrides Run.Fault Run.system
	Text.bytes Monitor.History fileIn.path fileOut.path Reader.failure Host.outside Host.heard`)

func isProgram(t reflect.Type) bool {
	return slices.Contains([]string{"sojourn/engine/internal/compile", "sojourn/engine/syntax"}, t.PkgPath())
}

func (m *mirror) compare(original, clone *Run) error {
	m.twins, m.todo = make(map[address]uintptr), []reflection{{reflect.ValueOf(original), reflect.ValueOf(clone), "the run"}}
	for len(m.todo) > 0 {
		next := m.todo[len(m.todo)-1]
		m.todo = m.todo[:len(m.todo)-1]
		if fault := m.visit(next.original, next.clone, next.field); fault != "" {
			return fmt.Errorf("%s %s", next.field, fault)
		}
	}
	return nil
}

func (m *mirror) also(a, b reflect.Value, field string) {
	m.todo = append(m.todo, reflection{a, b, field})
}

func (m *mirror) visit(a, b reflect.Value, field string) (fault string) {
	switch a.Kind() {
	case reflect.Struct:
		return m.visitStruct(a, b)
	case reflect.Slice, reflect.Array, reflect.Map:
		return m.visitElements(a, b, field)
	case reflect.Pointer, reflect.Interface, reflect.Func:
		if a.IsNil() != b.IsNil() {
			return "is nil in only one"
		} else if !a.IsNil() && a.Kind() != reflect.Func {
			return m.visitReference(a, b, field)
		}
	case reflect.Float64:
		if math.Float64bits(a.Float()) != math.Float64bits(b.Float()) {
			return "differs"
		}
	default:
		if !a.Equal(b) {
			return "differs"
		}
	}
	return ""
}

func (m *mirror) visitElements(a, b reflect.Value, field string) (fault string) {
	switch {
	case a.Len() != b.Len():
		return "differs in length"
	case a.Kind() == reflect.Map && !a.IsNil() && a.Pointer() == b.Pointer(), a.Kind() == reflect.Slice && a.Cap() > 0 && a.Pointer() == b.Pointer():
		return "is shared"
	case a.Kind() == reflect.Map:
		for _, key := range a.MapKeys() {
			m.also(a.MapIndex(key), b.MapIndex(key), field)
		}
	default:
		for i := range a.Len() {
			m.also(a.Index(i), b.Index(i), field)
		}
	}
	return ""
}

func (m *mirror) visitReference(a, b reflect.Value, field string) (fault string) {
	target := a.Elem().Type()
	if target != b.Elem().Type() {
		return "differs in type"
	}
	if m.seen[target] = true; a.Kind() == reflect.Interface {
		m.also(a.Elem(), b.Elem(), field)
		return ""
	}
	isPrimitive := false
	if target == reflect.TypeFor[vm.Object]() {
		class := vm.ClassID(a.Elem().FieldByName("Class").Uint())
		isPrimitive = vm.ObjectID < class && class <= vm.FloatID
	}
	twin, isKnown := m.twins[address{a.Pointer(), target}]
	switch isShared := a.Pointer() == b.Pointer(); {
	case isPrimitive || isProgram(target):
		if !isShared {
			return "differs"
		}
	case isShared:
		return "is shared"
	case isKnown && twin != b.Pointer():
		return "has lost its sharing"
	case !isKnown:
		m.twins[address{a.Pointer(), target}] = b.Pointer()
		m.also(a.Elem(), b.Elem(), field)
	}
	return ""
}

func (m *mirror) visitStruct(a, b reflect.Value) (fault string) {
	name, _, _ := strings.Cut(a.Type().Name(), "[")
	if name == "deque" {
		items := func(d reflect.Value) reflect.Value { return d.Field(0).Slice(int(d.Field(1).Int()), d.Field(0).Len()) }
		m.also(items(a), items(b), "deque.store")
		return ""
	}
	for i := range a.NumField() {
		switch field := name + "." + a.Type().Field(i).Name; {
		case slices.Contains(notState, field) || isLeftOver(a, b, field):
		case !slices.Contains(neverChanged, field):
			m.also(a.Field(i), b.Field(i), field)
		case a.Field(i).Kind() == reflect.Pointer && a.Field(i).Pointer() != b.Field(i).Pointer(),
			a.Field(i).Kind() == reflect.Slice && a.Field(i).Len() != b.Field(i).Len():
			return "differs in " + field
		}
	}
	return ""
}

// isLeftOver reports whether a field holds only what was there when it was last in use.
func isLeftOver(owner, clone reflect.Value, field string) bool {
	switch field {
	case "activity.frame":
		return state(owner.FieldByName("state").Uint()) == unused
	case "Frame.Self":
		return clone.FieldByName("Self").IsZero() // in a free frame; a running one would fail at once without it
	case "bucket.first", "bucket.last":
		return owner.FieldByName("count").Int() == 0
	case "timerQueue.buckets":
		return owner.FieldByName("far").Int() == 0 && owner.FieldByName("beyond").Uint() == math.MaxUint64
	}
	return false
}

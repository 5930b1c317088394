package builtin_test

import (
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine/internal/vm"
)

// key makes a fresh key of one of the kinds that a table treats differently.
func (m machine) key(number int) vm.Value {
	switch number % 4 {
	case 0:
		return m.NewString(strconv.Itoa(number))
	case 1:
		pair := m.create("Pair")
		pair.Object().Slots[0] = integer(number)
		return pair
	case 2:
		return vm.Real(float64(number + 1))
	}
	return integer(number)
}

func (m machine) expectElements(t *rapid.T, collection vm.Value, want []vm.Value) {
	if got := m.elements(collection); !slices.EqualFunc(got, want, m.Equal) {
		t.Fatalf("got %s, want %v", m.Print(collection), m.printAll(want))
	}
}

func (m machine) printAll(values []vm.Value) (texts []string) {
	for _, v := range values {
		texts = append(texts, m.Print(v))
	}
	return texts
}

func (m machine) expect(t *rapid.T, got, want vm.Value) {
	if !m.Equal(got, want) {
		t.Fatalf("got %s, want %s", m.Print(got), m.Print(want))
	}
}

// steps draws numbers below a bound. Runs are long, so that tables outgrow a scan and close their gaps.
func steps(t *rapid.T, step func(draw func(bound int) int)) {
	for range 300 {
		step(func(bound int) int { return int(rapid.Uint16().Draw(t, "")*40503) % bound })
	}
}

func TestQueueIsASlice(t *testing.T) {
	m := newMachine(t)
	rapid.Check(t, func(t *rapid.T) {
		queue, model, capacity := m.create("Queue"), []vm.Value{}, 1000
		steps(t, func(draw func(int) int) {
			switch choice := draw(20); {
			case choice == 0:
				capacity = 1 + draw(40)
				m.call(queue, "resize", integer(capacity))
			case choice == 1:
				queue = m.DeepCopy(queue, vm.ForMessage)
			case choice < 12:
				model = append(model, m.key(draw(100)))
				m.call(queue, "add", model[len(model)-1])
			case len(model) > 0:
				m.expect(t, m.call(queue, "remove"), model[0])
				model = model[1:]
			}
			model = model[:min(len(model), capacity)]
			m.expectElements(t, queue, model)
		})
	})
}

// The iterator stays on its element through any edit. After one removal of that, it goes on with what followed.
func TestSequenceIsASlice(t *testing.T) {
	m := newMachine(t)
	rapid.Check(t, func(t *rapid.T) {
		sequence, model, fresh := m.create("Sequence"), []vm.Value{}, 0
		var iterator, current vm.Value
		steps(t, func(draw func(int) int) {
			fresh++
			v, index := integer(fresh), draw(max(len(model), 1))
			switch choice := draw(10); {
			case choice == 0 || len(model) == 0:
				m.call(sequence, "append", v)
				model = append(model, v)
			case choice == 1:
				m.call(sequence, "prepend", v)
				model = slices.Insert(model, 0, v)
			case choice == 2:
				m.call(sequence, "insertAt", integer(index+1), v)
				model = slices.Insert(model, index, v)
			case choice == 3:
				more := []vm.Value{v, integer(-fresh)}
				m.call(sequence, "splice", integer(index+1), m.call(m.call(m.create("Sequence"), "append", more[0]), "append", more[1]))
				model = slices.Insert(model, index, more...)
			case choice == 4:
				iterator, current = m.call(sequence, "iteratorAt", integer(index+1)), model[index]
			case choice == 5 && !current.IsNil():
				m.expect(t, m.call(iterator, "element"), current)
			case choice > 5:
				index = []int{0, len(model) - 1, index, index}[choice-6]
				if model[index] == current {
					m.call(iterator, "isDone")
				}
				m.call(sequence, "removeAt", integer(index+1))
				if model[index] == current {
					current = append(slices.Clip(model), vm.Value{})[index+1]
					m.expect(t, m.call(m.call(iterator, "advance"), "element"), current)
				}
				model = slices.Delete(model, index, index+1)
			}
			m.expectElements(t, sequence, model)
		})
	})
}

func TestMapIsASliceOfPairs(t *testing.T) {
	m := newMachine(t)
	rapid.Check(t, func(t *rapid.T) {
		table, keys, values := m.create("Map"), []vm.Value{}, []vm.Value{}
		steps(t, func(draw func(int) int) {
			key, value := m.key(draw(60)), integer(draw(1000))
			index := slices.IndexFunc(keys, func(other vm.Value) bool { return m.Equal(key, other) })
			m.expect(t, m.call(table, "includesKey", key), vm.Bool(index >= 0))
			switch choice := draw(20); {
			case choice == 0:
				table = m.DeepCopy(table, vm.ForMessage)
			case choice < 12 && index < 0:
				m.call(table, "putAt", key, value)
				keys, values = append(keys, key), append(values, value)
			case choice < 12:
				m.expect(t, m.call(table, "at", key), values[index])
				m.call(table, "putAt", key, value)
				values[index] = value
			case len(keys) > 0:
				index = draw(len(keys))
				m.call(table, "removeAt", keys[index])
				keys, values = slices.Delete(keys, index, index+1), slices.Delete(values, index, index+1)
			}
			m.expectElements(t, table, values)
			m.expectElements(t, m.call(table, "keys"), keys)
		})
	})
}

func TestSetsAndBagsAreCounts(t *testing.T) {
	m := newMachine(t)
	operations := map[string]func(a, b int) int{
		"union":        func(a, b int) int { return a + b },
		"subtract":     func(a, b int) int { return max(a-b, 0) },
		"intersection": func(a, b int) int { return min(a, b) },
		"difference":   func(a, b int) int { return max(a, b) - min(a, b) },
	}
	rapid.Check(t, func(t *rapid.T) {
		const kinds = 24
		class, most := "Bag", 100
		if rapid.Bool().Draw(t, "isSet") {
			class, most = "Set", 1
		}
		var sides [2]vm.Value
		var counts [2][kinds]int
		for side := range sides {
			sides[side] = m.create(class)
			for _, number := range rapid.SliceOfN(rapid.IntRange(0, kinds-1), 0, 50).Draw(t, "elements") {
				m.call(sides[side], "add", m.key(number))
				counts[side][number] = min(counts[side][number]+1, most)
			}
		}
		m.expect(t, m.call(sides[0], "=", sides[1]), vm.Bool(counts[0] == counts[1]))
		for name, combine := range operations {
			result, size, within := m.call(m.ShallowCopy(sides[0]), name, sides[1]), 0, true
			for number := range kinds {
				count := min(combine(counts[0][number], counts[1][number]), most)
				m.expect(t, m.call(result, "count", m.key(number)), integer(count))
				size, within = size+count, within && count <= counts[1][number]
			}
			m.expect(t, m.call(result, "size"), integer(size))
			m.expect(t, m.call(result, "<=", sides[1]), vm.Bool(within))
		}
	})
}

func TestASetIteratorVisitsWhatIsLeftExactlyOnce(t *testing.T) {
	m := newMachine(t)
	rapid.Check(t, func(t *rapid.T) {
		set, ahead := m.create("Set"), []int{}
		for number := range rapid.IntRange(1, 60).Draw(t, "size") {
			m.call(set, "add", m.key(number))
			ahead = append(ahead, number)
		}
		iterator := m.call(set, "iterator")
		for ; len(ahead) > 0; m.call(iterator, "advance") {
			m.expect(t, m.call(iterator, "element"), m.key(ahead[0]))
			ahead = ahead[1:]
			for _, removed := range rapid.SliceOfN(rapid.IntRange(0, 59), 0, 8).Draw(t, "removed") {
				m.call(set, "remove", m.key(removed))
				ahead = slices.DeleteFunc(ahead, func(number int) bool { return number == removed })
			}
		}
		m.expect(t, m.call(iterator, "isDone"), vm.Bool(true))
	})
}

// hotPaths returns the calls that busy models make most, on collections of a steady size.
func hotPaths(m machine) map[string]func(i int) {
	const size = 1000
	queue, sequence, table := m.create("Queue"), m.create("Sequence"), m.create("Map")
	array, words := m.call(m.create("Array"), "resize", integer(size)), make([]vm.Value, size)
	for i := range size {
		words[i] = m.NewString("word" + strconv.Itoa(i))
		m.call(queue, "add", integer(i))
		m.call(sequence, "append", integer(i))
		m.call(m.call(table, "putAt", integer(i), integer(i)), "putAt", words[i], integer(i))
	}
	add, remove, at, putAt := m.selector("add", 1), m.selector("remove", 0), m.selector("at", 1), m.selector("putAt", 2)
	appendTo, removeFirst := m.selector("append", 1), m.selector("removeFirst", 0)
	return map[string]func(i int){
		"Queue":       func(int) { m.Send(add, queue, m.Send(remove, queue)) },
		"Sequence":    func(i int) { m.Send(appendTo, m.Send(removeFirst, sequence), integer(i)) },
		"Array":       func(i int) { m.Send(putAt, array, integer(i%size+1), m.Send(at, array, integer(1))) },
		"MapOfNumber": func(i int) { m.Send(putAt, table, integer(i%size), m.Send(at, table, integer(i%size))) },
		"MapOfString": func(i int) { m.Send(putAt, table, words[i%size], m.Send(at, table, words[i%size])) },
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	for name, step := range hotPaths(newMachine(t)) {
		allocations := testing.AllocsPerRun(1, func() {
			for i := range 10_000 {
				step(i)
			}
		})
		if allocations > 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
	}
}

func BenchmarkHotPaths(b *testing.B) {
	for name, step := range hotPaths(newMachine(b)) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				step(i)
			}
		})
	}
}

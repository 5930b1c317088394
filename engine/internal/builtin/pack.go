package builtin

import (
	"math"

	"sojourn/engine/internal/vm"
)

// A packed payload holds what the model can tell of it, and nothing of its history: no gaps, serials or tags.

// What a packed payload starts with. A solver numbers its own payloads from PackedKinds on.
const (
	packedText = iota
	packedArray
	packedList
	packedBuffer
	packedSequence
	packedDictionary
	packedMultiset
	packedTableIterator
	packedSequenceIterator
	packedGenerator
	packedFileIn
	packedFileOut
	packedSocket
	PackedKinds
)

// The serials of an unpacked table leave room between them, for an iterator whose entry has gone.
const unpackedStep = 2 * serialStep

// Pack packs the payload of a built-in class other than Observer. It returns false for a file that is being read.
// A generator keeps only whether it has a stream; files that are written and sockets keep nothing.
func Pack(p *vm.Packer, payload vm.Payload) bool {
	switch x := payload.(type) {
	case *vm.Text:
		p.Count(packedText)
		p.Text(x.Bytes())
		p.Flag(x.IsKey)
	case *array:
		p.Count(packedArray)
		p.Values(x.items)
	case *list:
		p.Count(packedList)
		p.Values(x.items())
	case *buffer:
		p.Count(packedBuffer)
		p.Values(x.items())
		p.Count(int(x.capacity))
		p.Flag(x.isStack)
	case *sequence:
		p.Count(packedSequence)
		p.Values(x.items())
	case *dictionary:
		p.Count(packedDictionary)
		x.pack(p)
	case *multiset:
		p.Count(packedMultiset)
		x.pack(p)
		p.Count(x.total)
		p.Flag(x.isSet)
	case *tableIterator:
		p.Count(packedTableIterator)
		x.pack(p)
	case *sequenceIterator:
		p.Count(packedSequenceIterator)
		if x.current().packPosition(p) {
			p.Flag(x.locate())
			p.Count(x.index)
		}
	case *generator:
		p.Count(packedGenerator)
		p.Flag(x.hasStream)
	case *fileIn:
		p.Count(packedFileIn)
		if p.Flag(x.path != nil); x.path != nil {
			p.Text([]byte(*x.path))
		}
		return x.file == nil
	case *fileOut:
		p.Count(packedFileOut)
	default:
		p.Count(packedSocket)
	}
	return true
}

// Unpack reads the rest of a payload that starts with a number below PackedKinds.
func Unpack(u *vm.Unpacker, kind int) vm.Payload {
	row := func() list { return list{deque: deque[vm.Value]{store: u.Values()}} }
	switch kind {
	case packedText:
		text := vm.TextOwning(u.Text())
		text.IsKey = u.Flag()
		return text
	case packedArray:
		items := u.Values()
		return &array{items: items}
	case packedList:
		return new(row())
	case packedBuffer:
		return &buffer{row(), int64(u.Count()), u.Flag()}
	case packedSequence:
		return &sequence{list: row()}
	case packedDictionary:
		return &dictionary{unpackTable(u)}
	case packedMultiset:
		return &multiset{unpackTable(u), u.Count(), u.Flag()}
	case packedTableIterator:
		i := new(tableIterator)
		if i.unpackPosition(u) {
			i.serial, i.remaining = uint64(u.Count()), int64(u.Count())
		}
		return i
	case packedSequenceIterator:
		return unpackSequenceIterator(u)
	case packedGenerator:
		return &generator{generatorState: generatorState{hasStream: u.Flag(), seed: defaultSeed}}
	case packedFileIn:
		if u.Flag() {
			return &fileIn{path: new(string(u.Text()))}
		}
		return new(fileIn)
	case packedFileOut:
		return new(fileOut)
	}
	return new(socket)
}

func (t *table) pack(p *vm.Packer) {
	p.Values(t.pairs())
	p.Count(t.objects)
}

func unpackTable(u *vm.Unpacker) table {
	t := table{cells: u.Values(), objects: u.Count()}
	t.live = len(t.cells) / 2
	for entry := range t.live {
		t.serials = append(t.serials, uint64(entry+1)*unpackedStep)
	}
	t.lastSerial = uint64(t.live+1) * unpackedStep
	return t
}

func (p *position) packPosition(to *vm.Packer) (isActive bool) {
	to.Values(p.parts[:])
	to.Flag(p.active)
	return p.active
}

func (p *position) unpackPosition(u *vm.Unpacker) (isActive bool) {
	copy(p.parts[:], u.Values())
	p.active = u.Flag()
	return p.active
}

func (i *tableIterator) pack(p *vm.Packer) {
	if !i.current().packPosition(p) {
		return
	}
	serial := serialStep
	if i.locate() {
		serial = unpackedStep
	}
	t, _ := i.table()
	for entry := t.next(0); entry >= 0 && entry < i.entry; entry = t.next(entry + 1) {
		serial += unpackedStep
	}
	p.Count(serial)
	p.Count(int(i.remaining))
}

func unpackSequenceIterator(u *vm.Unpacker) *sequenceIterator {
	i := new(sequenceIterator)
	isPresent, index := false, 0
	if i.unpackPosition(u) {
		isPresent, index = u.Flag(), u.Count()
	}
	u.Later(func() {
		s, ok := i.collection().Payload().(*sequence)
		if !ok {
			return
		} else if !s.tagged {
			s.tagged = true
			s.tag(0, s.size())
		}
		if isPresent {
			i.moveTo(index)
		} else if i.index, i.tag, i.newestTag = index, math.MaxUint64, s.lastTag; index < s.size() {
			i.nextTag = s.tags.items()[index]
		}
	})
	return i
}

// TakeAsFresh reports whether a generator, or that of a distribution, was about to give numbers that are not its own:
// those of a fixed seed, or of the original that it was copied from. From then on it counts as having a stream.
func TakeAsFresh(v vm.Value) (wasFixed bool) {
	g, ok := v.Payload().(*generator)
	if slots := v.Object().Slots; !ok && len(slots) > 0 {
		g, ok = slots[0].Payload().(*generator)
	}
	if ok {
		wasFixed, g.hasStream = !g.hasStream, true
	}
	return wasFixed
}

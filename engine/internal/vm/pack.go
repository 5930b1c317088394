package vm

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
)

// A Format says how the parts of a heap are packed that this package does not know.
type Format interface {
	// Keeps reports whether a variable of a class is worth packing. Any other comes back as Forgotten.
	Keeps(class ClassID, slot int) bool
	Forgotten() Value
	// Pack and Unpack are for the payloads of objects and of symbols.
	Pack(*Packer, Payload)
	Unpack(*Unpacker) Payload
}

// What a packed value starts with.
const (
	packedNil = iota
	packedForgotten
	packedFalse
	packedTrue
	packedChar
	packedInt
	packedBig
	packedReal
	packedFloat
	packedSymbol
	packedSeen
	packedNew // plus the class
)

// A Packer turns values into bytes. Objects are numbered as they are met, so two heaps of the same shape
// and content give the same bytes, sharing and cycles included.
type Packer struct {
	Format
	Bytes   []byte
	reached traversal
	done    int
}

// Reset starts on another heap.
func (p *Packer) Reset() {
	p.Bytes, p.done = p.Bytes[:0], 0
	p.reached.finish()
}

// Count packs a number that is not negative.
func (p *Packer) Count(n int) { p.Bytes = binary.AppendUvarint(p.Bytes, uint64(n)) }

// Flag packs a truth.
func (p *Packer) Flag(b bool) { p.Bytes = append(p.Bytes, byte(Bool(b).bits)) }

// Number packs a float, in few bytes if it is round.
func (p *Packer) Number(x float64) {
	p.Bytes = binary.AppendUvarint(p.Bytes, bits.ReverseBytes64(math.Float64bits(x)))
}

// Text packs bytes with their length.
func (p *Packer) Text(b []byte) {
	p.Count(len(b))
	p.Bytes = append(p.Bytes, b...)
}

// Forget packs a value that does not matter.
func (p *Packer) Forget() { p.Count(packedForgotten) }

// Value packs a value. The content of an object follows in [Packer.Finish].
func (p *Packer) Value(v Value) {
	switch {
	case v.IsNil():
		p.Count(packedNil)
	case v.IsInt():
		p.Bytes = binary.AppendVarint(append(p.Bytes, packedInt), v.Int())
	case v.IsBool():
		p.Count(packedFalse + int(v.bits))
	case v.IsReal():
		p.Count(packedReal)
		p.Number(v.Number())
	case v.IsFloat():
		p.Count(packedFloat)
		p.Number(v.Number())
	case v.IsChar():
		p.Bytes = append(p.Bytes, packedChar, v.Char())
	case v.Class() == IntegerID:
		p.Count(packedBig)
		p.Flag(v.Big().Sign() < 0)
		p.Text(v.Big().Bytes())
	case v.IsSymbol() && v.Payload() == p.Forgotten().Payload():
		p.Forget()
	case v.IsSymbol():
		p.Count(packedSymbol)
		p.Pack(p, v.Payload())
	case p.reached.find(v.object) != nil:
		p.Count(packedSeen)
		p.Count(int(v.object.mark))
	default:
		p.Count(packedNew + int(v.Class()))
		p.reached.add(v.object, nil)
	}
}

// Values packs a row with its length.
func (p *Packer) Values(values []Value) {
	p.Count(len(values))
	for _, v := range values {
		p.Value(v)
	}
}

// Finish packs the content of all the objects that have been met.
func (p *Packer) Finish() {
	for ; p.done < len(p.reached); p.done++ {
		o := p.reached[p.done].original
		for slot, v := range o.Slots {
			if p.Keeps(o.Class, slot) {
				p.Value(v)
			} else {
				p.Forget()
			}
		}
		if o.Payload != nil {
			p.Pack(p, o.Payload)
		}
	}
}

// An Unpacker reads what a [Packer] has written, by the same calls in the same order.
type Unpacker struct {
	Format
	Machine *Machine
	bytes   string
	objects []*Object
	later   []func()
}

// Reset starts on another heap.
func (u *Unpacker) Reset(bytes string) {
	u.bytes, u.objects, u.later = bytes, u.objects[:0], u.later[:0]
}

func (u *Unpacker) word() (n uint64) {
	for i := 0; ; i++ {
		b := u.bytes[i]
		if n |= uint64(b&0x7f) << (7 * i); b < 0x80 {
			u.bytes = u.bytes[i+1:]
			return n
		}
	}
}

// Count unpacks a number that is not negative.
func (u *Unpacker) Count() int { return int(u.word()) }

// Flag unpacks a truth.
func (u *Unpacker) Flag() bool { return u.word() != 0 }

// Number unpacks a float.
func (u *Unpacker) Number() float64 { return math.Float64frombits(bits.ReverseBytes64(u.word())) }

// Text unpacks bytes.
func (u *Unpacker) Text() []byte { return []byte(u.take(u.Count())) }

func (u *Unpacker) take(n int) (taken string) {
	taken, u.bytes = u.bytes[:n], u.bytes[n:]
	return taken
}

// Value unpacks a value. An object is complete after [Unpacker.Finish].
func (u *Unpacker) Value() Value {
	switch tag := u.Count(); tag {
	case packedNil:
		return Value{}
	case packedForgotten:
		return u.Forgotten()
	case packedFalse, packedTrue:
		return Bool(tag == packedTrue)
	case packedChar:
		return Char(u.take(1)[0])
	case packedInt:
		zigzag := u.word()
		return Int(int64(zigzag>>1) ^ -int64(zigzag&1))
	case packedBig:
		isNegative := u.Flag()
		i := new(big.Int).SetBytes(u.Text())
		if isNegative {
			i.Neg(i)
		}
		return Big(i)
	case packedReal:
		return Real(u.Number())
	case packedFloat:
		return Float(u.Number())
	case packedSymbol:
		return Symbol(u.Unpack(u))
	case packedSeen:
		return Ref(u.objects[u.Count()])
	default:
		class := u.Machine.Classes[tag-packedNew]
		u.objects = append(u.objects, newObject(class.ID, len(class.Fields)))
		return Ref(u.objects[len(u.objects)-1])
	}
}

// Values unpacks a row.
func (u *Unpacker) Values() []Value {
	count := u.Count()
	values := make([]Value, count, count+1) // a step often adds one
	for i := range values {
		values[i] = u.Value()
	}
	return values
}

// Later has Finish do something once all objects are complete.
func (u *Unpacker) Later(do func()) { u.later = append(u.later, do) }

// Finish fills in the objects.
func (u *Unpacker) Finish() {
	for i := 0; i < len(u.objects); i++ {
		o := u.objects[i]
		for slot := range o.Slots {
			o.Slots[slot] = u.Value()
		}
		if u.Machine.Classes[o.Class].NewPayload != nil {
			o.Payload = u.Unpack(u)
		}
	}
	for _, do := range u.later {
		do()
	}
}

// TextOwning returns the payload of a String that takes over b.
func TextOwning(b []byte) *Text { return &Text{bytes: b} }

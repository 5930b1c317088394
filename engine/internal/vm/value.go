// Package vm is the data layer of a run: values, objects, method calls and run-time errors.
//
// A [Program] is read-only and shared by all runs of a model. A [Machine] holds what one run
// changes, as plain data. Expressions are closures over a [Frame]; the compile package makes
// them, and the builtin package supplies the native methods.
//
// A run-time error unwinds by a panic with an [*Error], so that the hot path carries no error
// results. [Machine.Try] turns it back into a value.
//
// The machine can also track what an expression reads, and wake a [Watcher] when one of those
// things changes. That is what makes a blocked guard cost nothing; see watch.go.
package vm

import (
	"math"
	"math/big"
)

// A Value is any POOSL value in two words, so that a number is never allocated.
// For a primitive, object is the shared tag of its class and bits is the content. The zero Value is nil.
type Value struct {
	object *Object
	bits   uint64
}

// The tags are variables rather than pointers, so that a class test compares with a constant address.
var (
	booleanTag = Object{Class: BooleanID}
	charTag    = Object{Class: CharID}
	integerTag = Object{Class: IntegerID}
	realTag    = Object{Class: RealID}
	floatTag   = Object{Class: FloatID}
)

// Int makes an Integer.
func Int(i int64) Value { return Value{&integerTag, uint64(i)} }

// Real makes a Real. The caller makes sure that x is finite.
func Real(x float64) Value { return Value{&realTag, math.Float64bits(x)} }

// Float makes a Float.
func Float(x float64) Value { return Value{&floatTag, math.Float64bits(x)} }

// Char makes a Char.
func Char(c byte) Value { return Value{&charTag, uint64(c)} }

// Bool makes a Boolean.
func Bool(b bool) Value {
	var bit uint64
	if b {
		bit = 1
	}
	return Value{&booleanTag, bit}
}

// Big makes an Integer of any size, and keeps i. One that fits a word is always stored as a word.
func Big(i *big.Int) Value {
	if i.IsInt64() {
		return Int(i.Int64())
	}
	return Ref(&Object{Class: IntegerID, Payload: &bigInteger{Int: i}})
}

// Ref makes the value that refers to o.
func Ref(o *Object) Value { return Value{object: o} }

// IsNil reports whether v is nil.
func (v Value) IsNil() bool { return v.object == nil }

// IsInt reports whether v is an Integer that fits a word.
func (v Value) IsInt() bool { return v.object == &integerTag }

// IsReal reports whether v is a Real.
func (v Value) IsReal() bool { return v.object == &realTag }

// IsFloat reports whether v is a Float.
func (v Value) IsFloat() bool { return v.object == &floatTag }

// IsBool reports whether v is a Boolean.
func (v Value) IsBool() bool { return v.object == &booleanTag }

// IsChar reports whether v is a Char.
func (v Value) IsChar() bool { return v.object == &charTag }

// IsPrimitive reports whether v is nil, a Boolean, a Char or a number: a value that cannot change.
func (v Value) IsPrimitive() bool { return v.object == nil || v.object.Class <= FloatID }

// Int returns the content of a value for which IsInt holds.
func (v Value) Int() int64 { return int64(v.bits) }

// Number returns the content of a Real or a Float.
func (v Value) Number() float64 { return math.Float64frombits(v.bits) }

// Bool returns the content of a Boolean.
func (v Value) Bool() bool { return v.bits != 0 }

// Char returns the content of a Char.
func (v Value) Char() byte { return byte(v.bits) }

// Bits returns the content of a primitive that fits a word, and 0 for any other value.
func (v Value) Bits() uint64 { return v.bits }

// Big returns an Integer of any size, which the caller must not change, or nil for any other value.
func (v Value) Big() *big.Int {
	if v.IsInt() {
		return big.NewInt(v.Int())
	}
	if i, ok := v.Payload().(*bigInteger); ok {
		return i.Int
	}
	return nil
}

// Object returns the object of a value that is not primitive.
func (v Value) Object() *Object { return v.object }

// Payload returns the native content of v, or nil.
func (v Value) Payload() Payload {
	if v.object == nil {
		return nil
	}
	return v.object.Payload
}

// Class returns the class of v.
func (v Value) Class() ClassID {
	if v.object == nil {
		return NilID
	}
	return v.object.Class
}

// AsNumber returns any kind of number as a float64.
func (v Value) AsNumber() (x float64, ok bool) {
	if v.IsReal() {
		return v.Number(), true
	}
	return v.otherNumber()
}

func (v Value) otherNumber() (float64, bool) {
	switch {
	case v.IsInt():
		return float64(v.Int()), true
	case v.IsFloat():
		return v.Number(), true
	case v.Class() == IntegerID:
		x, _ := new(big.Float).SetInt(v.Big()).Float64()
		return x, true
	}
	return 0, false
}

// Identical is POOSL's ==.
func Identical(a, b Value) bool {
	switch {
	case a == b:
		return true
	case a.object == b.object:
		return (a.IsReal() || a.IsFloat()) && a.Number() == b.Number() // 0.0 and -0.0
	}
	return a.Class() == IntegerID && b.Class() == IntegerID && !a.IsInt() && !b.IsInt() && a.Big().Cmp(b.Big()) == 0
}

type bigInteger struct {
	NoParts
	Int *big.Int
}

func (i *bigInteger) Copy(*Machine, Purpose) Payload { return i }

func (i *bigInteger) Equal(other Payload, _ *Comparison) bool {
	j, ok := other.(*bigInteger)
	return ok && i.Int.Cmp(j.Int) == 0
}

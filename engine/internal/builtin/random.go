package builtin

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/big"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext/prng"

	"sojourn/engine/internal/vm"
)

func init() { register(generatorClass()) }

// defaultSeed is where Rotalumis starts every generator.
const defaultSeed = 4357

// A generator is a Mersenne Twister, as in Rotalumis, until randomiseSeed gives it a stream.
// No model can know the numbers of a stream beforehand, so that is a smaller and faster generator.
type generator struct {
	vm.NoParts
	house vm.Object
	generatorState
}

type generatorState struct {
	stream    rand.PCG
	hasStream bool
	seed      uint32
	twister   *prng.MT19937 // 2.5 kB, so made at the first draw
}

func newGenerator() vm.Payload { return &generator{generatorState: generatorState{seed: defaultSeed}} }

func (g *generator) House() *vm.Object { return &g.house }

// takeStream depends on the run's seed, the owning instance and how many streams that has taken,
// and on nothing else: so a change to one process leaves the draws of the others alone.
func (g *generator) takeStream(m *vm.Machine) {
	world := worldOf(m)
	owner := world.Owner()
	owner.streams++
	key := binary.LittleEndian.AppendUint64(make([]byte, 0, 128), uint64(world.Seed))
	key = binary.LittleEndian.AppendUint64(key, owner.streams)
	digest := sha256.Sum256(appendPlainPath(key, owner.Path))
	g.generatorState = generatorState{hasStream: true}
	g.stream.Seed(binary.LittleEndian.Uint64(digest[:]), binary.LittleEndian.Uint64(digest[8:]))
}

// appendPlainPath spells Stage[2] as Stage_2, so that a model and its export draw the same numbers.
func appendPlainPath(key []byte, path string) []byte {
	for _, b := range []byte(path) {
		switch b {
		case '[', ',':
			key = append(key, '_')
		case ']':
		default:
			key = append(key, b)
		}
	}
	return key
}

func (g *generator) twist() uint32 {
	if g.twister == nil {
		g.twister = prng.NewMT19937()
		g.twister.Seed(uint64(g.seed))
	}
	return g.twister.Uint32()
}

// Uint64 makes a generator a [rand.Source].
func (g *generator) Uint64() uint64 {
	if g.hasStream {
		return g.stream.Uint64()
	}
	return uint64(g.twist())<<32 | uint64(g.twist())
}

// uniform returns a number in [0, 1).
func (g *generator) uniform() float64 {
	if g.hasStream {
		return float64(g.stream.Uint64()>>11) / (1 << 53)
	}
	return float64(g.twist()) / (1 << 32)
}

// pick is below, unless the machine has an oracle.
func (g *generator) pick(m *vm.Machine, count int64) int64 {
	if m.Oracle != nil {
		return m.Oracle.Pick(count, nil)
	}
	return g.below(count)
}

// below returns an Integer from 0 to count - 1.
func (g *generator) below(count int64) int64 {
	if g.hasStream {
		return rand.New(&g.stream).Int64N(count)
	}
	return int64(g.uniform() * float64(count))
}

func (g *generator) Copy(m *vm.Machine, purpose vm.Purpose) vm.Payload {
	if purpose == vm.ForCall {
		m.Failf("a RandomGenerator cannot be copied, nor can a distribution or another object that holds one")
	}
	copied := generator{generatorState: g.generatorState}
	if g.twister != nil {
		twister := *g.twister
		copied.twister = &twister
	}
	if g.hasStream && purpose == vm.ForParameter {
		copied.takeStream(m)
	} else if m.Symbols != nil {
		copied.hasStream = false // it repeats the original; see TakeAsFresh
	}
	return &copied
}

func (g *generator) Equal(other vm.Payload, _ *vm.Comparison) bool { return other == vm.Payload(g) }

func generatorClass() *class {
	c := newClass("RandomGenerator", newGenerator)
	c.def0("random", vm.Draws, func(_ *vm.Machine, self vm.Value) vm.Value {
		return vm.Real(self.Payload().(*generator).uniform())
	})
	c.def1("randomInt", vm.Draws, func(m *vm.Machine, self, count vm.Value) vm.Value {
		if m.WantInt(count) <= 0 {
			m.FailArgument("an Integer of 1 or more", count)
		}
		return vm.Int(self.Payload().(*generator).pick(m, count.Int()))
	})
	c.def1("seed", vm.Writes, func(m *vm.Machine, self, seed vm.Value) vm.Value {
		low := new(big.Int).And(wantInteger(m, seed), big.NewInt(math.MaxUint32))
		self.Payload().(*generator).generatorState = generatorState{seed: uint32(low.Uint64())}
		return self
	})
	c.def0("randomiseSeed", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		self.Payload().(*generator).takeStream(m)
		return self
	})
	return c
}

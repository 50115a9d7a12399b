package jobs

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"
)

// A binary part starts with the number of its format.
const (
	// plainFormat has signed varints, and lists of little-endian float64 that start with their length.
	plainFormat = 1
	// packedFormat adds sequences and columns, which take less room where numbers are regular.
	packedFormat = 2
	// cellFormat is a packed measure whose atoms stand for cells, followed by the cell's sides.
	cellFormat = 3
)

var errDamaged = errors.New("a stored part is damaged, or was written by a newer release")

func appendInt(data []byte, n int) []byte { return binary.AppendVarint(data, int64(n)) }

func appendFloats(data []byte, numbers []float64) []byte {
	data = appendInt(data, len(numbers))
	data = slices.Grow(data, 8*len(numbers))
	for _, x := range numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return data
}

// sequence writes whole numbers as the steps from each to the next, starting at 0. A step that is taken once is the
// varint 2·step. One that is repeated is 2·step + 1, and then how often it is taken.
type sequence struct {
	data []byte
	// last is the latest number. It was reached by so many equal steps, which are not yet in data.
	last, step, times int
}

func (s *sequence) add(n int) {
	if n-s.last != s.step {
		s.flush()
		s.step = n - s.last
	}
	s.last = n
	s.times++
}

func (s *sequence) flush() []byte {
	s.data = appendSteps(s.data, s.step, s.times)
	s.times = 0
	return s.data
}

// appendSequence writes what a sequence would, for numbers that are all at hand.
func appendSequence[T int | int32](data []byte, numbers []T) []byte {
	var last T
	for at := 0; at < len(numbers); {
		first := at
		step := numbers[at] - last
		at++
		for at < len(numbers) && numbers[at]-numbers[at-1] == step {
			at++
		}
		data = appendSteps(data, int(step), at-first)
		last = numbers[at-1]
	}
	return data
}

func appendSteps(data []byte, step, times int) []byte {
	switch times {
	case 0:
		return data
	case 1:
		return appendInt(data, 2*step)
	default:
		data = appendInt(data, 2*step+1)
		return appendInt(data, times)
	}
}

// appendColumn writes every stride-th number as a sequence of codes, and then a list. Code 0 takes the list's
// next entry, and code c repeats its entry c − 1. An axis of a lattice so takes a byte an atom or less, as do
// the grey levels of an image, and numbers that never repeat take their own 8.
func appendColumn(data []byte, numbers []float64, stride int) []byte {
	// Multiplying by 2⁶⁴ over the golden ratio spreads a number's bits, as in Fibonacci hashing.
	const golden = 0x9e3779b97f4a7c15
	count := (len(numbers) + stride - 1) / stride
	// Repeats are sought among at least so many distinct numbers, which is more than a lattice's row has.
	trial := min(max(count/32, 1<<10), 1<<13)
	slotBits := bits.Len(uint(min(count, trial))) + 1
	// The slots are a hash table of the listed numbers. One that loses its slot to another is simply listed again.
	slots := make([]struct {
		number uint64
		code   int
	}, 1<<slotBits)
	codes := sequence{data: data}
	var list []uint64
	seen := 0
	for ; seen < count; seen++ {
		repeatsAreRare := len(list) > trial && 4*len(list) >= 3*seen
		if repeatsAreRare {
			break
		}
		x := math.Float64bits(numbers[seen*stride])
		slot := &slots[(x^x>>32)*golden>>(64-slotBits)]
		if slot.number == x && slot.code > 0 {
			codes.add(slot.code)
			continue
		}
		list = append(list, x)
		slot.number, slot.code = x, len(list)
		codes.add(0)
	}
	// The rest are listed without a search.
	for range count - seen {
		codes.add(0)
	}
	listed := len(list) + count - seen
	data = appendInt(codes.flush(), listed)
	data = slices.Grow(data, 8*listed)
	for _, x := range list {
		data = binary.LittleEndian.AppendUint64(data, x)
	}
	for ; seen < count; seen++ {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(numbers[seen*stride]))
	}
	return data
}

// decoder reads a binary part. Once the data has run out or is found damaged it reads zeros, and end reports that.
type decoder struct {
	data    []byte
	format  byte
	damaged bool
}

func newDecoder(data []byte) *decoder {
	if len(data) == 0 || data[0] < plainFormat || data[0] > cellFormat {
		return &decoder{damaged: true}
	}
	return &decoder{data: data[1:], format: data[0]}
}

func (d *decoder) int() int {
	value, size := binary.Varint(d.data)
	if size <= 0 {
		d.damaged = true
		return 0
	}
	d.data = d.data[size:]
	return int(value)
}

// count reads a number from 0 to most.
func (d *decoder) count(most int) int {
	n := d.int()
	if n < 0 || n > most {
		d.damaged = true
		return 0
	}
	return n
}

// list returns the bytes of a list's numbers.
func (d *decoder) list() []byte {
	size := 8 * d.count(len(d.data)/8)
	if size > len(d.data) {
		d.damaged = true
		return nil
	}
	list := d.data[:size]
	d.data = d.data[size:]
	return list
}

// entry returns number i of a list.
func entry(list []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(list[8*i:]))
}

func (d *decoder) floats() []float64 {
	list := d.list()
	numbers := make([]float64, len(list)/8)
	for i := range numbers {
		numbers[i] = entry(list, i)
	}
	return numbers
}

// readSequence fills every stride-th of numbers from a sequence.
func readSequence[T int | int32 | float64](d *decoder, numbers []T, stride int) []T {
	at, last := 0, 0
	for at < len(numbers) && !d.damaged {
		code := d.int()
		times := 1
		if isRepeated := code&1 != 0; isRepeated {
			left := (len(numbers) - at + stride - 1) / stride
			times = d.count(left)
		}
		for range times {
			last += code >> 1
			numbers[at] = T(last)
			at += stride
		}
	}
	return numbers
}

// column fills every stride-th of numbers from what appendColumn wrote.
func (d *decoder) column(numbers []float64, stride int) []float64 {
	// The codes lie in the numbers' own places, until each is replaced by its entry.
	readSequence(d, numbers, stride)
	list := d.list()
	next := 0
	for at := 0; at < len(numbers) && !d.damaged; at += stride {
		i := int(numbers[at]) - 1
		if i < 0 {
			i = next
			next++
		}
		if i >= len(list)/8 {
			d.damaged = true
			break
		}
		numbers[at] = entry(list, i)
	}
	return numbers
}

// end reports whether the part was sound, and has been read to its last byte.
func (d *decoder) end() error {
	if d.damaged || len(d.data) > 0 {
		return errDamaged
	}
	return nil
}

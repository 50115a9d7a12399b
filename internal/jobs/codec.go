package jobs

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"
)

// A binary part starts with the number of its format. Both formats have signed varints, and lists of
// little-endian float64 that start with their length. The packed one adds sequences and columns.
const (
	plainFormat  = 1
	packedFormat = 2
)

var errDamaged = errors.New("a stored part is damaged, or was written by a newer release")

func appendInt(data []byte, n int) []byte { return binary.AppendVarint(data, int64(n)) }

func appendFloats(data []byte, numbers []float64) []byte {
	data = slices.Grow(appendInt(data, len(numbers)), 8*len(numbers))
	for _, x := range numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return data
}

// sequence writes whole numbers as the steps from each to the next, starting at 0. A step is the varint
// 2·step, or 2·step + 1 and then how often it is taken.
type sequence struct {
	data              []byte
	last, step, times int
}

func (s *sequence) add(n int) {
	if n-s.last != s.step {
		s.flush()
		s.step = n - s.last
	}
	s.last, s.times = n, s.times+1
}

func (s *sequence) flush() []byte {
	if s.times == 1 {
		s.data = appendInt(s.data, 2*s.step)
	} else if s.times > 1 {
		s.data = appendInt(appendInt(s.data, 2*s.step+1), s.times)
	}
	s.times = 0
	return s.data
}

func appendSequence[T int | int32](data []byte, numbers []T) []byte {
	s := sequence{data: data}
	for _, n := range numbers {
		s.add(int(n))
	}
	return s.flush()
}

// appendColumn writes every stride-th number as a sequence of codes, and then a list. Code 0 takes the list's
// next entry, and code c repeats its entry c − 1. An axis of a lattice so takes a byte an atom or less, as do
// the grey levels of an image, and numbers that never repeat take their own 8.
func appendColumn(data []byte, numbers []float64, stride int) []byte {
	const mostSlotBits, golden = 16, 0x9e3779b97f4a7c15
	slotBits := min(bits.Len(uint(len(numbers)))+1, mostSlotBits)
	// A number that loses its slot to another is simply listed again.
	slots := make([]struct {
		number uint64
		code   int
	}, 1<<slotBits)
	codes, listed := sequence{data: data}, 0
	var list []byte
	for at := 0; at < len(numbers); at += stride {
		x := math.Float64bits(numbers[at])
		slot := &slots[(x^x>>32)*golden>>(64-slotBits)]
		if slot.number == x && slot.code > 0 {
			codes.add(slot.code)
			continue
		}
		if len(list) == cap(list) && listed >= len(slots)/16 {
			list = slices.Grow(list, 8*((len(numbers)-at)/stride+1))
		}
		listed++
		slot.number, slot.code, list = x, listed, binary.LittleEndian.AppendUint64(list, x)
		codes.add(0)
	}
	return append(appendInt(codes.flush(), listed), list...)
}

// decoder reads zeros once the data has run out, and reports that at the end.
type decoder struct {
	data    []byte
	format  byte
	damaged bool
}

func newDecoder(data []byte) *decoder {
	if len(data) == 0 || data[0] != plainFormat && data[0] != packedFormat {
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

// readSequence fills every stride-th of numbers.
func readSequence[T int | int32 | float64](d *decoder, numbers []T, stride int) []T {
	for at, last := 0, 0; at < len(numbers) && !d.damaged; {
		code, times := d.int(), 1
		if code&1 != 0 {
			times = d.count((len(numbers) - at + stride - 1) / stride)
		}
		for range times {
			last += code >> 1
			numbers[at], at = T(last), at+stride
		}
	}
	return numbers
}

// column fills every stride-th of numbers.
func (d *decoder) column(numbers []float64, stride int) []float64 {
	readSequence(d, numbers, stride)
	list, next := d.list(), 0
	for at := 0; at < len(numbers) && !d.damaged; at += stride {
		i := int(numbers[at]) - 1
		if i < 0 {
			i, next = next, next+1
		}
		if d.damaged = i >= len(list)/8; !d.damaged {
			numbers[at] = entry(list, i)
		}
	}
	return numbers
}

func (d *decoder) end() error {
	if d.damaged || len(d.data) > 0 {
		return errDamaged
	}
	return nil
}

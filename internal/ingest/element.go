package ingest

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The kinds of element, by numpy's letters.
const (
	boolKind     = 'b'
	signedKind   = 'i'
	unsignedKind = 'u'
	floatKind    = 'f'
	unicodeKind  = 'U'
)

// element is the type of the binary numbers in an NPY, IDX or PLY file.
type element struct {
	kind byte
	// size is in bytes.
	size      int
	bigEndian bool
}

func (e element) isKnown() bool {
	switch e.kind {
	case boolKind:
		return e.size == 1
	case signedKind, unsignedKind:
		return slices.Contains([]int{1, 2, 4, 8}, e.size)
	case floatKind:
		return slices.Contains([]int{2, 4, 8, 12, 16}, e.size)
	}
	return e.kind == unicodeKind && e.size > 0
}

func (e element) holdsPixels() bool {
	return e.kind == boolKind || e.kind == unsignedKind && e.size == 1
}

func (e element) name() string {
	bits := strconv.Itoa(8 * e.size)
	switch e.kind {
	case boolKind:
		return "bool"
	case signedKind:
		return "int" + bits
	case unsignedKind:
		return "uint" + bits
	case floatKind:
		return "float" + bits
	}
	return "text"
}

func (e element) bits(data []byte, size int) uint64 {
	var word [8]byte
	if e.bigEndian {
		copy(word[8-size:], data[:size])
		return binary.BigEndian.Uint64(word[:])
	}
	copy(word[:], data[:size])
	return binary.LittleEndian.Uint64(word[:])
}

// number reads the element at the start of data.
func (e element) number(data []byte) float64 {
	if e.size > 8 {
		return e.extendedFloat(data)
	}
	bits := e.bits(data, e.size)
	switch {
	case e.kind == signedKind:
		unused := 64 - 8*e.size
		return float64(int64(bits<<unused) >> unused)
	case e.kind == boolKind:
		return float64(min(bits, 1))
	case e.kind != floatKind:
		return float64(bits)
	case e.size == 8:
		return math.Float64frombits(bits)
	case e.size == 4:
		return float64(math.Float32frombits(uint32(bits & math.MaxUint32)))
	}
	return halfFloat(bits)
}

// halfFloat reads IEEE 754 binary16.
func halfFloat(bits uint64) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	value := math.Ldexp(0x400+fraction, exponent-25)
	switch {
	case exponent == 0:
		value = math.Ldexp(fraction, -24)
	case exponent == 0x1f && fraction == 0:
		value = math.Inf(1)
	case exponent == 0x1f:
		value = math.NaN()
	}
	return math.Copysign(value, 0.5-float64(bits>>15))
}

// extendedFloat reads numpy's longdouble as x86 stores it: 80 bits, and padding. The file does not say whether
// it holds another machine's 128 bits instead; those break the rule for the leading bit, and give NaN.
func (e element) extendedFloat(data []byte) float64 {
	data = slices.Clone(data[:e.size])
	if e.bigEndian {
		slices.Reverse(data)
	}
	fraction, head := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint16(data[8:])
	exponent := int(head & 0x7fff)
	if (exponent == 0) != (fraction>>63 == 0) {
		return math.NaN()
	}
	return math.Copysign(math.Ldexp(float64(fraction), exponent-16383-63), 0.5-float64(head>>15))
}

// text reads the element at the start of data as a label.
func (e element) text(data []byte) string {
	if e.kind != unicodeKind {
		return strconv.FormatFloat(e.number(data), 'f', -1, 64)
	}
	var text strings.Builder
	for code := range slices.Chunk(data[:e.size], 4) {
		text.WriteRune(rune(e.bits(code, 4) & math.MaxInt32))
	}
	return strings.TrimRight(text.String(), "\x00")
}

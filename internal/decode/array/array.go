// Package array decodes n-dimensional arrays of numbers.
package array

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// Array is a view of the numbers in a file.
type Array struct {
	// Source describes the whole array.
	Source  string
	Element Element
	Shape   []int
	// strides are in bytes.
	strides []int
	Data    []byte
}

// New checks that data holds the whole of shape.
func New(format string, e Element, shape []int, columnMajor bool, data []byte) (Array, error) {
	a := Array{Element: e, Shape: shape, strides: make([]int, len(shape)), Data: data}
	a.Source = fmt.Sprintf("%s array of %s, shape %s", format, e.Name(), a.ShapeText())
	if slices.Contains(shape, 0) {
		return Array{}, decode.Invalid("the array is empty: its shape is %s", a.ShapeText())
	}
	size := e.Size
	for k := range shape {
		axis := len(shape) - 1 - k
		if columnMajor {
			axis = k
		}
		if shape[axis] > len(data)/size {
			return Array{}, decode.Invalid("the file is cut off: it is too short for an array of shape %s; "+
				"save or copy it again", a.ShapeText())
		}
		a.strides[axis] = size
		size *= shape[axis]
	}
	if len(data) > size && decode.HasMagic(data, size, npyMagic) {
		return Array{}, decode.Invalid("the file holds several arrays in a row; save them with numpy.savez")
	}
	return a, nil
}

// ShapeText gives "(3, 2)".
func (a Array) ShapeText() string {
	sizes := strings.Trim(fmt.Sprint(a.Shape), "[]")
	return "(" + decode.Shorten(strings.ReplaceAll(sizes, " ", ", "), 60) + ")"
}

// At returns the element with the given indices.
func (a Array) At(indices ...int) float64 {
	var offset int
	for axis, i := range indices {
		offset += i * a.strides[axis]
	}
	return a.Element.Number(a.Data[offset:])
}

// Floats fills values with the first elements of a vector. It is many times faster than At.
func (a Array) Floats(values []float64) {
	e, step, data := a.Element, a.strides[0], a.Data
	switch e {
	case Element{Unsigned, 1, e.BigEndian}:
		for i := range values {
			values[i] = float64(data[i*step])
		}
	case Element{Signed, 2, false}:
		for i := range values {
			values[i] = float64(int16(binary.LittleEndian.Uint16(data[i*step:])))
		}
	case Element{Float, 4, false}:
		for i := range values {
			values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[i*step:])))
		}
	case Element{Float, 8, false}:
		for i := range values {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[i*step:]))
		}
	default:
		for i := range values {
			values[i] = e.Number(data[i*step:])
		}
	}
}

// IsZero reports whether a vector lies in one piece, and has only zero bytes. Most rows of a mask do.
func (a Array) IsZero() bool {
	size := a.Shape[0] * a.Element.Size
	return a.strides[0] == a.Element.Size && a.Data[0] == 0 && bytes.Equal(a.Data[1:size], a.Data[:size-1])
}

// FromFloats returns an array of values, whose last index runs fastest. They must be as many as shape holds.
func FromFloats(source string, values []float64, shape ...int) (Array, error) {
	data := make([]byte, 0, 8*len(values))
	for _, value := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(value))
	}
	a, err := New("", Element{Kind: Float, Size: 8}, shape, false, data)
	a.Source = source
	return a, err
}

// Slice fixes the first index.
func (a Array) Slice(i int) Array {
	a.Data = a.Data[i*a.strides[0]:]
	a.Shape, a.strides = a.Shape[1:], a.strides[1:]
	return a
}

// From drops the first elements of a vector.
func (a Array) From(i int) Array {
	a.Data = a.Data[i*a.strides[0]:]
	a.Shape = []int{a.Shape[0] - i}
	return a
}

// WithAxis inserts an axis of length 1.
func (a Array) WithAxis(axis int) Array {
	a.Shape = slices.Insert(slices.Clone(a.Shape), axis, 1)
	a.strides = slices.Insert(slices.Clone(a.strides), axis, 0)
	return a
}

// Transposed puts the axes in the given order.
func (a Array) Transposed(axes ...int) Array {
	a.Shape, a.strides = decode.Pick(a.Shape, axes), decode.Pick(a.strides, axes)
	return a
}

// Texts returns the elements of a vector as text.
func (a Array) Texts() []string {
	labels := make([]string, a.Shape[0])
	for i := range labels {
		labels[i] = a.Element.text(a.Data[i*a.strides[0]:])
	}
	return labels
}

// The kinds of element, by numpy's letters.
const (
	Bool     = 'b'
	Signed   = 'i'
	Unsigned = 'u'
	Float    = 'f'
	Text     = 'U'
)

// Element is the type of the binary numbers in an NPY, IDX or PLY file.
type Element struct {
	Kind byte
	// Size is in bytes.
	Size      int
	BigEndian bool
}

var (
	kindSizes = map[byte][]int{Bool: {1}, Signed: {1, 2, 4, 8}, Unsigned: {1, 2, 4, 8}, Float: {2, 4, 8, 12, 16}}
	kindNames = map[byte]string{Bool: "bool", Signed: "int", Unsigned: "uint", Float: "float", Text: "text"}
)

// Name is numpy's name of the type.
func (e Element) Name() string {
	if e.Kind == Bool || e.Kind == Text {
		return kindNames[e.Kind]
	}
	return kindNames[e.Kind] + strconv.Itoa(8*e.Size)
}

func (e Element) bits(data []byte, size int) uint64 {
	var word [8]byte
	if e.BigEndian {
		copy(word[8-size:], data[:size])
		return binary.BigEndian.Uint64(word[:])
	}
	copy(word[:], data[:size])
	return binary.LittleEndian.Uint64(word[:])
}

// Number reads the element at the start of data.
func (e Element) Number(data []byte) float64 {
	if e.Size > 8 {
		return e.extendedFloat(data)
	}
	bits := e.bits(data, e.Size)
	switch {
	case e.Kind == Signed:
		unused := 64 - 8*e.Size
		return float64(int64(bits<<unused) >> unused)
	case e.Kind == Bool:
		return float64(min(bits, 1))
	case e.Kind != Float:
		return float64(bits)
	case e.Size == 8:
		return math.Float64frombits(bits)
	case e.Size == 4:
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
func (e Element) extendedFloat(data []byte) float64 {
	data = slices.Clone(data[:e.Size])
	if e.BigEndian {
		slices.Reverse(data)
	}
	fraction, head := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint16(data[8:])
	exponent := int(head & 0x7fff)
	if (exponent == 0) != (fraction>>63 == 0) {
		return math.NaN()
	}
	const bias, fractionBits = 16383, 63
	magnitude := math.Ldexp(float64(fraction), exponent-bias-fractionBits)
	return math.Copysign(magnitude, 0.5-float64(head>>15))
}

// text reads the element at the start of data as a label.
func (e Element) text(data []byte) string {
	if e.Kind != Text {
		return strconv.FormatFloat(e.Number(data), 'f', -1, 64)
	}
	var text strings.Builder
	for code := range slices.Chunk(data[:e.Size], 4) {
		text.WriteRune(rune(e.bits(code, 4) & math.MaxInt32))
	}
	return strings.TrimRight(text.String(), "\x00")
}

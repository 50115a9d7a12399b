package jobs

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// binaryFormat is the first byte of every binary part. After it come signed varints, and lists of
// little-endian float64 that start with their length.
const binaryFormat = 1

var errDamaged = errors.New("a stored part is damaged, or was written by a newer release")

func encodeMeasure(m measure.Measure) []byte {
	data := binary.AppendVarint([]byte{binaryFormat}, int64(m.Dim))
	return appendFloats(appendFloats(data, m.Coords), m.Masses)
}

func decodeMeasure(data []byte) (measure.Measure, error) {
	d := newDecoder(data)
	m := measure.Measure{Dim: d.int(), Coords: d.floats(), Masses: d.floats()}
	if m.Dim < 1 || len(m.Coords) != m.Dim*m.Len() {
		return m, errDamaged
	}
	return m, d.end()
}

// encodePlans writes each index as its difference from the one before, which mostly fits a byte.
func encodePlans(plans []transport.Plan) []byte {
	data := binary.AppendVarint([]byte{binaryFormat}, int64(len(plans)))
	for _, plan := range plans {
		data = appendFloats(data, plan.Mass)
		for _, indices := range [][]int{plan.From, plan.To} {
			last := 0
			for _, index := range indices {
				data, last = binary.AppendVarint(data, int64(index-last)), index
			}
		}
	}
	return data
}

func decodePlans(data []byte) ([]transport.Plan, error) {
	d := newDecoder(data)
	plans := make([]transport.Plan, d.length(1))
	for i := range plans {
		mass := d.floats()
		plans[i] = transport.Plan{Mass: mass, From: d.indices(len(mass)), To: d.indices(len(mass))}
	}
	return plans, d.end()
}

func encodeHistory(history []solver.Bounds) []byte {
	numbers := make([]float64, 0, 3*len(history))
	for _, bounds := range history {
		numbers = append(numbers, float64(bounds.Elapsed), bounds.Objective, bounds.LowerBound)
	}
	return appendFloats([]byte{binaryFormat}, numbers)
}

func decodeHistory(data []byte) ([]solver.Bounds, error) {
	d := newDecoder(data)
	numbers := d.floats()
	if len(numbers)%3 != 0 {
		return nil, errDamaged
	}
	var history []solver.Bounds
	for three := range slices.Chunk(numbers, 3) {
		history = append(history, solver.Bounds{Elapsed: time.Duration(three[0]), Objective: three[1], LowerBound: three[2]})
	}
	return history, d.end()
}

func appendFloats(data []byte, numbers []float64) []byte {
	data = slices.Grow(binary.AppendVarint(data, int64(len(numbers))), 8*len(numbers))
	for _, x := range numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return data
}

// decoder reads zeros once the data has run out, and reports that at the end.
type decoder struct {
	data    []byte
	damaged bool
}

func newDecoder(data []byte) *decoder {
	if len(data) == 0 || data[0] != binaryFormat {
		return &decoder{damaged: true}
	}
	return &decoder{data: data[1:]}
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

func (d *decoder) length(itemBytes int) int {
	n := d.int()
	if n < 0 || n > len(d.data)/itemBytes {
		d.damaged = true
		return 0
	}
	return n
}

func (d *decoder) floats() []float64 {
	numbers := make([]float64, d.length(8))
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64(d.data[8*i:]))
	}
	d.data = d.data[8*len(numbers):]
	return numbers
}

func (d *decoder) indices(n int) []int {
	indices, last := make([]int, n), 0
	for i := range indices {
		last += d.int()
		indices[i] = last
	}
	return indices
}

func (d *decoder) end() error {
	if d.damaged || len(d.data) > 0 {
		return errDamaged
	}
	return nil
}

package measure

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// ascends reports whether the points rise strictly, with the last axis the slowest, as an image's do. They are then distinct.
func (m Measure) ascends() bool {
	for at := m.Dim; at < len(m.Coords); at += m.Dim {
		a := at + m.Dim - 1
		for a > at && m.Coords[a] == m.Coords[a-m.Dim] {
			a--
		}
		if m.Coords[a] <= m.Coords[a-m.Dim] {
			return false
		}
	}
	return true
}

// mergeEqual moves the masses of equal points to the first of them that has any.
func (m Measure) mergeEqual(masses []float64) {
	seen := newPointTable(m)
	for j, mass := range masses {
		if mass == 0 {
			continue
		}
		if slot := seen.slotOf(m.Point(j)); *slot == 0 {
			*slot = int32(j + 1)
		} else {
			masses[*slot-1] += mass
			masses[j] = 0
		}
	}
}

// Locate returns the atom at each of some points, which are listed one after another, or −1 where there is none.
func (m Measure) Locate(coords []float64) []int32 {
	table, atoms := newPointTable(m), make([]int32, 0, len(coords)/m.Dim)
	for j := range m.Masses {
		*table.slotOf(m.Point(j)) = int32(j + 1)
	}
	for point := range slices.Chunk(coords, m.Dim) {
		atoms = append(atoms, *table.slotOf(point)-1)
	}
	return atoms
}

// pointTable is a hash table of a measure's points. A slot holds 1 + a point's index, or 0.
type pointTable struct {
	Measure
	slots []int32
	// The keys are random, so that no input makes the points collide.
	keys [2]uint64
}

func newPointTable(m Measure) *pointTable {
	return &pointTable{m, make([]int32, 2*m.Len()+1), [2]uint64{rand.Uint64(), rand.Uint64()}}
}

// slotOf returns the slot that holds a point, or else the free one where it belongs.
func (t *pointTable) slotOf(point []float64) *int32 {
	const odd = 0x9e3779b97f4a7c15
	hash := t.keys[0]
	for _, x := range point {
		high, low := bits.Mul64(hash^odd, math.Float64bits(x+0)^t.keys[1]) // Adding 0 turns −0 into 0.
		hash = high ^ low
	}
	slot, _ := bits.Mul64(hash*odd, uint64(len(t.slots)))
	for t.slots[slot] != 0 && !slices.Equal(t.Point(int(t.slots[slot]-1)), point) {
		if slot++; slot == uint64(len(t.slots)) {
			slot = 0
		}
	}
	return &t.slots[slot]
}

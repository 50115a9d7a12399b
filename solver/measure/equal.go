package measure

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// ascends reports whether the points rise strictly, with the last axis the slowest, as an image's do. They are then
// distinct.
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
	// One table of all the points would miss the cache at every step, so they are first dealt into buckets by their
	// hash.
	const bucketSize = 4096
	type tagged struct{ tag, point uint32 }
	hasher := newHasher()
	// ends first counts each bucket's points, and then has its start. Dealing moves that on to its end.
	ends := make([]int, len(masses)/bucketSize+2)
	bucketOf := func(hash uint64) int { return int((hash >> 32) * uint64(len(ends)-1) >> 32) }
	for j, mass := range masses {
		if mass != 0 {
			ends[bucketOf(hasher.hash(m.Point(j)))+1]++
		}
	}
	for b := range ends[1:] {
		ends[b+1] += ends[b]
	}
	dealt := make([]tagged, ends[len(ends)-1])
	for j, mass := range masses {
		if mass == 0 {
			continue
		}
		hash := hasher.hash(m.Point(j))
		next := &ends[bucketOf(hash)]
		dealt[*next] = tagged{uint32(hash), uint32(j)}
		*next++
	}
	// A slot holds 1 + a place in the bucket, or 0.
	var slots []int32
	var start int
	for _, end := range ends[:len(ends)-1] {
		bucket := dealt[start:end]
		start = end
		size := 2 << bits.Len(uint(len(bucket)))
		slots = append(slots[:0], make([]int32, size)...)
		for k, p := range bucket {
			for at := int(p.tag); ; at++ {
				slot := &slots[at&(len(slots)-1)]
				if *slot == 0 {
					*slot = int32(k + 1)
					break
				}
				first := bucket[*slot-1]
				if first.tag == p.tag && slices.Equal(m.Point(int(first.point)), m.Point(int(p.point))) {
					masses[first.point] += masses[p.point]
					masses[p.point] = 0
					break
				}
			}
		}
	}
}

// hasher has random keys, so that no input makes the points collide.
type hasher [2]uint64

func newHasher() hasher { return hasher{rand.Uint64(), rand.Uint64()} }

func (h hasher) hash(point []float64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	hash := h[0]
	for _, x := range point {
		high, low := bits.Mul64(hash^odd, math.Float64bits(x+0)^h[1]) // Adding 0 turns −0 into 0.
		hash = high ^ low
	}
	high, low := bits.Mul64(hash, odd)
	return high ^ low
}

// Locate returns the atom at each of some points, which are listed one after another, or −1 where there is none.
func (m Measure) Locate(coords []float64) []int32 {
	table := newPointTable(m)
	atoms := make([]int32, 0, len(coords)/m.Dim)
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
	hasher
}

func newPointTable(m Measure) *pointTable {
	return &pointTable{m, make([]int32, 2*m.Len()+1), newHasher()}
}

// slotOf returns the slot that holds a point, or else the free one where it belongs.
func (t *pointTable) slotOf(point []float64) *int32 {
	slot, _ := bits.Mul64(t.hash(point), uint64(len(t.slots)))
	for t.slots[slot] != 0 && !slices.Equal(t.Point(int(t.slots[slot]-1)), point) {
		slot++
		if slot == uint64(len(t.slots)) {
			slot = 0
		}
	}
	return &t.slots[slot]
}

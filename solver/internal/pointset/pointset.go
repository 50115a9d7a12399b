// Package pointset collects points, and merges those that differ only by rounding.
package pointset

import (
	"math"

	"github.com/barycenter/barycenter/solver/measure"
)

// cellWidth is the side of a hash cell, in tolerances. Few points lie so near a wall that they must be looked
// for on both sides of it.
const cellWidth = 1024

// Set is a hash set of points. Two are the same if no coordinate differs by more than its axis's tolerance.
type Set struct {
	// Coords lists the points one after another, in the order in which they came.
	Coords    []float64
	tolerance []float64
	// slots holds 1 + a point's index, or 0. Collisions take the next free slot.
	slots []int32
	// hashes has the hash of each point's cell, and probes those of the cells in which Add is looking.
	hashes []uint64
	probes []uint64
}

// New returns an empty set. A tolerance of 0 merges only equal coordinates.
func New(tolerance []float64) *Set { return &Set{tolerance: tolerance, slots: make([]int32, 16)} }

// Tolerance returns, for each axis, how far rounding may move a mean of the given number of the measures' atoms.
func Tolerance(measures []measure.Measure, terms int) []float64 {
	tolerance := make([]float64, measures[0].Dim)
	for axis := range tolerance {
		var largest float64
		for _, m := range measures {
			for j := range m.Len() {
				largest = max(largest, math.Abs(m.Point(j)[axis]))
			}
		}
		tolerance[axis] = float64(terms+4) * 0x1p-51 * largest
	}
	return tolerance
}

// Len returns the number of points.
func (s *Set) Len() int { return len(s.hashes) }

// Point returns the coordinates of point j.
func (s *Set) Point(j int) []float64 { return s.Coords[j*len(s.tolerance):][:len(s.tolerance)] }

// Add returns the index of the point, which it adds if the set does not have it.
func (s *Set) Add(point []float64) int {
	s.listProbes(point)
	mask := uint64(len(s.slots) - 1)
	for _, hash := range s.probes {
		for slot := hash & mask; s.slots[slot] != 0; slot = (slot + 1) & mask {
			j := int(s.slots[slot] - 1)
			if s.hashes[j] == hash && s.same(s.Point(j), point) {
				return j
			}
		}
	}
	s.Coords = append(s.Coords, point...)
	s.hashes = append(s.hashes, s.probes[0])
	// The new point needs a slot. If the table has to grow, so do all the others.
	first := s.Len() - 1
	if 2*s.Len() > len(s.slots) {
		s.slots = make([]int32, 4*len(s.slots))
		first = 0
		mask = uint64(len(s.slots) - 1)
	}
	for j := first; j < s.Len(); j++ {
		slot := s.hashes[j] & mask
		for s.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		s.slots[slot] = int32(j + 1)
	}
	return s.Len() - 1
}

// AddAll adds points that are listed one after another.
func (s *Set) AddAll(coords []float64) {
	dim := len(s.tolerance)
	for first := 0; first < len(coords); first += dim {
		s.Add(coords[first:][:dim])
	}
}

// listProbes hashes the point's own cell, and then those whose walls are within the tolerance.
func (s *Set) listProbes(point []float64) {
	const maxProbes = 256
	s.probes = append(s.probes[:0], 0)
	for axis, x := range point {
		cell, other := x+0, x+0 // Adding 0 turns −0 into 0.
		if tolerance := s.tolerance[axis]; tolerance > 0 {
			// The shift keeps round numbers, 0 above all, away from the walls.
			const shift = 0.381966
			place := x/(cellWidth*tolerance) + shift
			cell = math.Floor(place)
			other = math.Floor(place - 2.0/cellWidth)
			if other == cell {
				other = math.Floor(place + 2.0/cellWidth)
			}
		}
		for at, hash := range s.probes {
			s.probes[at] = mix(hash, cell)
			if other != cell && len(s.probes) < maxProbes {
				s.probes = append(s.probes, mix(hash, other))
			}
		}
	}
}

// mix adds a cell's coordinate to a hash, with SplitMix64's multipliers.
func mix(hash uint64, cell float64) uint64 {
	hash ^= math.Float64bits(cell)
	hash = (hash ^ hash>>32) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>29) * 0xbf58476d1ce4e5b9
	return hash ^ hash>>32
}

func (s *Set) same(a, b []float64) bool {
	for axis, tolerance := range s.tolerance {
		if math.Abs(a[axis]-b[axis]) > tolerance {
			return false
		}
	}
	return true
}

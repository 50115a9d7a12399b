package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/measure"
)

// SameShare is how far rounding may part two cumulative masses that are equal.
const SameShare = 0x1p-50

// Quantiles lists a measure's atoms from left to right along a line.
type Quantiles struct {
	Atoms             []int32
	Positions, Masses []float64
	// Shares has the mass up to and including each atom. The last is 1.
	Shares []float64
}

// NewQuantiles sorts a measure along one of its axes.
func NewQuantiles(m measure.Measure, axis int) Quantiles {
	n := m.Len()
	q := Quantiles{sortAlong(m, axis), make([]float64, n), make([]float64, n), make([]float64, n)}
	var below Sum
	for at, j := range q.Atoms {
		q.Positions[at], q.Masses[at] = m.Coords[int(j)*m.Dim+axis], m.Masses[j]
		below.Add(m.Masses[j])
		q.Shares[at] = below.Value()
	}
	for at := range q.Shares {
		q.Shares[at] /= below.Value()
	}
	return q
}

// sortAlong returns the atoms in the order of one coordinate, and of their indices where that ties.
func sortAlong(m measure.Measure, axis int) []int32 {
	entries := make([]sortEntry, m.Len())
	for j := range entries {
		// Flipping the sign, and all bits of a negative number, makes floats sort as integers.
		bits := math.Float64bits(m.Coords[j*m.Dim+axis] + 0) // Adding 0 turns −0 into 0.
		entries[j] = sortEntry{bits ^ (uint64(int64(bits)>>63) | 1<<63), int32(j)}
	}
	byKey := func(a, b sortEntry) int { return cmp.Or(cmp.Compare(a.key, b.key), int(a.atom-b.atom)) }
	const few = 1000
	if len(entries) < few {
		slices.SortFunc(entries, byKey)
	} else if !slices.IsSortedFunc(entries, byKey) {
		entries = radixSorted(entries)
	}
	atoms := make([]int32, len(entries))
	for at, e := range entries {
		atoms[at] = e.atom
	}
	return atoms
}

type sortEntry struct {
	key  uint64
	atom int32
}

// radixSorted returns the entries by key, and those of one key in their order. It spoils its argument.
func radixSorted(entries []sortEntry) []sortEntry {
	const digit = 11 // bits
	sorted := make([]sortEntry, len(entries))
	for shift := 0; shift < 64; shift += digit {
		var next [1<<digit + 1]int32
		for _, e := range entries {
			next[e.key>>shift%(1<<digit)+1]++
		}
		for value := range 1 << digit {
			next[value+1] += next[value]
		}
		for _, e := range entries {
			place := &next[e.key>>shift%(1<<digit)]
			sorted[*place] = e
			*place++
		}
		entries, sorted = sorted, entries
	}
	return entries
}

// Ends returns the least and the greatest position.
func (q Quantiles) Ends() (low, high float64) { return q.Positions[0], q.Positions[len(q.Positions)-1] }

// Integral adds up the cost of matched quantiles, one stretch of shares after another.
type Integral struct{ whole, trimmed Sum }

// shareError bounds how far a share is off: by its own rounding, and by being taken for its neighbour.
const shareError = 2 * SameShare

// Add takes the length of a stretch, and the cost of the atoms that are matched along it.
func (s *Integral) Add(length, price float64) {
	s.whole.Add(length * price)
	s.trimmed.Add(max(0, length-2*shareError) * price)
}

// Bound returns at most the integral for exact shares, of measures that lie from low to high. It is the better of two:
//
//   - A share's error moves that much mass from an atom to the next, so once along each measure in all.
//   - A stretch keeps its atoms but for its two ends, where no cost is negative. That loses more where the atoms are
//     many, but nothing to the distance between atoms that are not matched.
func (s *Integral) Bound(cost *ground.Cost, low, high float64) float64 {
	misplaced := 4 * shareError * cost.Between([]float64{low}, []float64{high})
	return max(s.whole.Value()-misplaced, s.trimmed.Value()) * (1 - 2*SameShare)
}

// Monotone returns the transport that matches quantiles, in time linear in the atoms. It is optimal on a line under
// every cost that is convex in the distance.
func Monotone(cost *ground.Cost, source, target Quantiles) Solution {
	n, m := len(source.Atoms), len(target.Atoms)
	between := func(i, j int) float64 { return cost.Between(source.Positions[i:i+1], target.Positions[j:j+1]) }
	arcs := make([]Arc, 0, n+m-1)
	potentials := make([]float64, m)
	var total Sum
	var byShares Integral
	var reached, potential float64
	// An atom is whole until it has an arc.
	sourceWhole, targetWhole := true, true
	for i, j := 0, 0; i < n; {
		a, b := source.Shares[i], target.Shares[j]
		sourceEnds, targetEnds := a <= b*(1+SameShare), b <= a*(1+SameShare)
		// A side's last atom takes all that the other side has left.
		sourceLast, targetLast := i == n-1, j == m-1
		if sourceLast || targetLast {
			sourceEnds, targetEnds = targetLast, sourceLast
		}
		share := max(0, min(a, b)-reached)
		price := between(i, j)
		// An atom's own mass has the digits that a difference of shares has lost.
		mass := share
		if targetWhole && targetEnds {
			mass = target.Masses[j]
		} else if sourceWhole && sourceEnds {
			mass = source.Masses[i]
		}
		arcs = append(arcs, Arc{source.Atoms[i], target.Atoms[j], mass})
		total.Add(mass * price)
		byShares.Add(share, price)
		potentials[target.Atoms[j]] = potential
		reached = max(reached, min(a, b))
		sourceWhole, targetWhole = sourceEnds, targetEnds
		if targetEnds && j < m-1 {
			// Duals that are tight along a staircase of arcs are feasible, by Monge's inequality.
			j++
			potential += between(i, j) - price
		}
		if sourceEnds {
			i++
		}
	}
	sourceLow, sourceHigh := source.Ends()
	targetLow, targetHigh := target.Ends()
	bound := byShares.Bound(cost, min(sourceLow, targetLow), max(sourceHigh, targetHigh))
	bound = min(bound, total.Value())
	return Solution{Arcs: MergeArcs(arcs, n), Cost: total.Value(), Bound: bound, Potentials: potentials}
}

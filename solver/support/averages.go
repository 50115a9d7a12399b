package support

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// Multisets is the averages of any t ≥ 1 atoms, repeats allowed (Algorithm 2).
func Multisets(measures []measure.Measure, t int) Recipe {
	if t == 1 {
		return Atoms(measures)
	}
	atoms := union(measures)
	return averages(measures, slices.Repeat([][]float64{atoms.Coords}, t), t, multisetCount(atoms.Len(), t))
}

// Subsets is the averages of one atom from each of any t distinct measures, with 1 ≤ t ≤ k (Algorithm 4).
func Subsets(measures []measure.Measure, t int) Recipe {
	if t == 1 {
		return Atoms(measures)
	}
	terms, sizes := make([][]float64, len(measures)), make([]int, len(measures))
	for i, m := range measures {
		terms[i], sizes[i] = m.Coords, m.Len()
	}
	return averages(measures, terms, t, min(productSum(sizes, t), multisetCount(union(measures).Len(), t)))
}

// Draw is the averages of one atom from each measure whose index is in sample (Algorithms 1 and 3). A measure
// that is drawn twice may give two different atoms.
func Draw(measures []measure.Measure, sample []int) Recipe {
	var drawn []measure.Measure
	var terms [][]float64
	count := 1.0
	rest := slices.Sorted(slices.Values(sample))
	for len(rest) > 0 {
		m := measures[rest[0]]
		times, _ := slices.BinarySearch(rest, rest[0]+1)
		drawn = append(drawn, m)
		terms = append(terms, slices.Repeat([][]float64{m.Coords}, times)...)
		count *= multisetCount(m.Len(), times)
		rest = rest[times:]
	}
	if len(terms) == 1 {
		return Atoms(drawn)
	}
	return averages(drawn, terms, len(terms), count)
}

// averages is the means of one point from each of any t of the terms, which hold atoms of the measures. Count
// bounds their number.
func averages(measures []measure.Measure, terms [][]float64, t int, count float64) Recipe {
	space := newFreeSpace(measures, t)
	grid, onLattice := findLattice(space, t)
	if onLattice {
		count = min(count, grid.cells)
	}
	return Recipe{count, func(ctx context.Context) (Set, error) {
		if onLattice && grid.cells <= maxCellsPerPoint*count {
			return sumsOf(ctx, grid, terms, t)
		}
		return sumsOf(ctx, space, terms, t)
	}}
}

// algebra is a way to hold sets of sums.
type algebra[S any] interface {
	empty() S
	// zero returns the set of the sum of no terms.
	zero() S
	// addSums adds to sums each point of base plus each point of term.
	addSums(ctx context.Context, sums, base S, term []float64) error
	// means returns the set of each sum's mean.
	means(sums S) Set
}

// sumsOf adds one term at a time, and merges equal sums as it goes, so that it never walks the tuples. After each
// term, partial[c] holds the sums of c of the terms so far. Only those that can still reach t terms are kept, and none
// of them is larger than the result.
func sumsOf[S any](ctx context.Context, a algebra[S], terms [][]float64, t int) (Set, error) {
	partial := make([]S, t+1)
	partial[0] = a.zero()
	for done, term := range terms {
		if done < t {
			partial[done+1] = a.empty()
		}
		lowest := t - (len(terms) - done)
		for c := min(t, done+1); c > max(0, lowest); c-- {
			if err := a.addSums(ctx, partial[c], partial[c-1], term); err != nil {
				return Set{}, err
			}
		}
		clear(partial[:max(0, lowest+1)])
	}
	return a.means(partial[t]), nil
}

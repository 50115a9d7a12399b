package support

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
)

// Subspace is the points that take the kept coordinates together from any one atom, and each of the others
// from any atom (Algorithm 5).
func Subspace(measures []measure.Measure, kept []int) Recipe {
	m := newMixer(measures)
	var mixed []int
	for axis := range m.values {
		if !slices.Contains(kept, axis) {
			mixed = append(mixed, axis)
		}
	}
	return Recipe{m.count(mixed), func(ctx context.Context) (Set, error) {
		points := m.newSet()
		err := m.add(ctx, points, mixed)
		return Set{Dim: len(m.values), Coords: points.Coords}, err
	}}
}

// Subspaces is the union of Subspace over every choice of d−t kept coordinates, with 0 ≤ t ≤ d (Algorithm 6).
// From t = d−1 on, it is the whole grid of coordinates, which holds an optimal barycenter under W1.
func Subspaces(measures []measure.Measure, t int) Recipe {
	dim := measures[0].Dim
	if t >= dim-1 {
		return Subspace(measures, nil)
	}
	m := newMixer(measures)
	sizes := make([]int, dim)
	for axis, values := range m.values {
		sizes[axis] = len(values)
	}
	count := float64(m.atoms.Len()) * productSum(sizes, t)
	// Where the choices are few, counting each one's points is cheap, and far tighter on lattices.
	const mostCounted = 1e7
	choices := productSum(slices.Repeat([]int{1}, dim), t)
	if choices*float64(len(m.atoms.Coords)) <= mostCounted {
		count = 0
		for _, mixed := range combin.Combinations(dim, t) {
			count += m.count(mixed)
		}
	}
	return Recipe{min(count, m.values.GridSize()), func(ctx context.Context) (Set, error) {
		points := m.newSet()
		mixed := countUp(t)
		for more := true; more; more = nextChoice(mixed, dim) {
			if err := m.add(ctx, points, mixed); err != nil {
				return Set{}, err
			}
		}
		return Set{Dim: dim, Coords: points.Coords}, nil
	}}
}

func countUp(n int) []int {
	numbers := make([]int, n)
	for at := range numbers {
		numbers[at] = at
	}
	return numbers
}

// nextChoice steps to the next increasing list of numbers below n. Unlike gonum's generator, it does not count
// them first, which can overflow.
func nextChoice(chosen []int, n int) bool {
	for at := len(chosen) - 1; at >= 0; at-- {
		if chosen[at] < n-len(chosen)+at {
			chosen[at]++
			for later := at + 1; later < len(chosen); later++ {
				chosen[later] = chosen[later-1] + 1
			}
			return true
		}
	}
	return false
}

// mixer replaces some coordinates of the atoms by every value seen in them.
type mixer struct {
	atoms  *pointset.Set
	values pointset.Values
}

func newMixer(measures []measure.Measure) mixer {
	return mixer{union(measures), pointset.ValuesOf(measures)}
}

func (m mixer) newSet() *pointset.Set { return pointset.New(make([]float64, len(m.values))) }

// stems returns the distinct atoms, once their mixed coordinates are ignored.
func (m mixer) stems(mixed []int) *pointset.Set {
	stems := m.newSet()
	point := make([]float64, len(m.values))
	for j := range m.atoms.Len() {
		copy(point, m.atoms.Point(j))
		for _, axis := range mixed {
			point[axis] = 0
		}
		stems.Add(point)
	}
	return stems
}

func (m mixer) count(mixed []int) float64 {
	count := float64(m.stems(mixed).Len())
	for _, axis := range mixed {
		count *= float64(len(m.values[axis]))
	}
	return count
}

func (m mixer) add(ctx context.Context, points *pointset.Set, mixed []int) error {
	var fill func(point []float64, mixed []int)
	fill = func(point []float64, mixed []int) {
		if len(mixed) == 0 {
			points.Add(point)
			return
		}
		for _, value := range m.values[mixed[0]] {
			point[mixed[0]] = value
			if ctx.Err() == nil {
				fill(point, mixed[1:])
			}
		}
	}
	stems := m.stems(mixed)
	for j := range stems.Len() {
		fill(stems.Point(j), mixed)
	}
	return ctx.Err()
}

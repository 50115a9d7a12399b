package support_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

func ExampleMultisets() {
	m := measure.Measure{Dim: 1, Coords: []float64{0, 1, 4}, Masses: []float64{0.5, 0.25, 0.25}}
	recipe := support.Multisets([]measure.Measure{m}, 2)
	set, err := recipe.Build(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(recipe.Bound(), set.Coords)
	// Output: 6 [0 0.5 1 2 2.5 4]
}

// A test's atoms are integers, so its sets are exact. The measures hold them scaled and moved, with rounding.
type (
	point    [3]int
	pointSet map[point]bool
)

type inputs struct {
	atoms         [][]point
	measures      []measure.Measure
	scale, offset float64
}

func randomInputs(random *rand.Rand, seed uint64) inputs {
	// A small range gives bit sets, a middling one hash sets with many equal sums, and a large one no lattice.
	span := []int{4, 60, 1 << 28}[seed%3]
	in := inputs{scale: 0.1 / float64(span), offset: []float64{0, -0.05, 300}[random.IntN(3)]}
	for range 2 + random.IntN(3) {
		atoms := pointSet{}
		for range 1 + random.IntN(4) {
			atoms[point{random.IntN(span), random.IntN(span), 7 * random.IntN(2)}] = true
		}
		sorted := slices.SortedFunc(maps.Keys(atoms), func(a, b point) int { return slices.Compare(a[:], b[:]) })
		m := measure.Measure{Dim: 3, Masses: slices.Repeat([]float64{1 / float64(len(sorted))}, len(sorted))}
		for _, p := range sorted {
			for _, x := range p {
				m.Coords = append(m.Coords, in.offset+in.scale*float64(x))
			}
		}
		in.atoms, in.measures = append(in.atoms, sorted), append(in.measures, m)
	}
	return in
}

// addSums walks every tuple of one point from each term.
func (s pointSet) addSums(sum point, terms ...[]point) pointSet {
	if len(terms) == 0 {
		s[sum] = true
		return s
	}
	for _, p := range terms[0] {
		s.addSums(point{sum[0] + p[0], sum[1] + p[1], sum[2] + p[2]}, terms[1:]...)
	}
	return s
}

// check compares a recipe with the sums of t atoms that it should hold.
func (in inputs) check(t *testing.T, name string, recipe support.Recipe, terms int, want pointSet) {
	t.Helper()
	set, err := recipe.Build(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	got := pointSet{}
	for coords := range slices.Chunk(set.Coords, 3) {
		var p point
		for axis, x := range coords {
			p[axis] = int(math.Round((x - in.offset) / in.scale * float64(terms)))
			if off := math.Abs(in.offset + in.scale*(float64(p[axis])/float64(terms)) - x); off > set.Displacement {
				t.Errorf("%s: a point is %g off, but the displacement is %g", name, off, set.Displacement)
			}
		}
		got[p] = true
	}
	if !maps.Equal(got, want) || set.Len() != len(want) || recipe.Bound() < float64(len(want)) {
		t.Errorf("%s: %d points under the bound %g, want %d", name, set.Len(), recipe.Bound(), len(want))
	}
}

func TestAveragesMatchEveryTuple(t *testing.T) {
	for seed := range uint64(90) {
		in := randomInputs(rand.New(rand.NewPCG(seed, 1)), seed)
		for level := 1; level <= min(3, len(in.atoms)); level++ {
			all := slices.Repeat([][]point{slices.Concat(in.atoms...)}, level)
			in.check(t, "multisets", support.Multisets(in.measures, level), level, pointSet{}.addSums(point{}, all...))
			subsets := pointSet{}
			for _, chosen := range combin.Combinations(len(in.atoms), level) {
				var terms [][]point
				for _, i := range chosen {
					terms = append(terms, in.atoms[i])
				}
				subsets.addSums(point{}, terms...)
			}
			in.check(t, "subsets", support.Subsets(in.measures, level), level, subsets)
		}
		drawn := pointSet{}.addSums(point{}, in.atoms[0], in.atoms[1], in.atoms[1])
		in.check(t, "draw", support.Draw(in.measures, []int{1, 0, 1}), 3, drawn)
	}
}

func TestSubspacesMatchTheirDefinition(t *testing.T) {
	for seed := range uint64(30) {
		in := randomInputs(rand.New(rand.NewPCG(seed, 2)), seed)
		atoms := slices.Concat(in.atoms...)
		// Projections onto axes that do not overlap add up to the mixed points.
		project := func(axes ...int) (projected []point) {
			for _, p := range atoms {
				var q point
				for _, axis := range axes {
					q[axis] = p[axis]
				}
				projected = append(projected, q)
			}
			return projected
		}
		one := pointSet{}.addSums(point{}, project(0, 2), project(1))
		in.check(t, "subspace", support.Subspace(in.measures, []int{0, 2}), 1, one)
		one.addSums(point{}, project(0, 1), project(2)).addSums(point{}, project(1, 2), project(0))
		grid := pointSet{}.addSums(point{}, project(0), project(1), project(2))
		for level, want := range []pointSet{pointSet{}.addSums(point{}, atoms), one, grid, grid} {
			in.check(t, fmt.Sprint("subspaces ", level), support.Subspaces(in.measures, level), 1, want)
		}
	}
}

func TestHybridTakesTheNearestAtoms(t *testing.T) {
	line := func(xs ...float64) measure.Measure {
		return measure.Measure{Dim: 1, Coords: xs, Masses: slices.Repeat([]float64{1 / float64(len(xs))}, len(xs))}
	}
	recipe := support.Hybrid([]measure.Measure{line(0, 10, 100), line(4, 8, 200), line(50)}, line(4), 2)
	set, err := recipe.Build(context.Background())
	want := []float64{2, 4, 7, 9, 25, 27, 29, 30}
	if got := slices.Sorted(slices.Values(set.Coords)); err != nil || !slices.Equal(got, want) || recipe.Bound() != 9 {
		t.Errorf("got %v under the bound %g, and %v; want %v", got, recipe.Bound(), err, want)
	}
}

func TestALatticeGrowsOnlyAsAPowerOfT(t *testing.T) {
	var coords []float64
	for pixel := range 28 * 28 {
		coords = append(coords, (float64(pixel%28)+0.5)/28, (float64(pixel/28)+0.5)/28)
	}
	image, err := measure.FromCoords(2, coords, nil)
	if err != nil {
		t.Fatal(err)
	}
	recipe := support.Multisets([]measure.Measure{image}, 10)
	if set, err := recipe.Build(context.Background()); err != nil || set.Len() != 271*271 || recipe.Bound() != 271*271 {
		t.Errorf("%d points under the bound %g, and %v", set.Len(), recipe.Bound(), err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := recipe.Build(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled build gave %v", err)
	}
}

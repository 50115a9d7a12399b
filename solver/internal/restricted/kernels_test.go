package restricted

import (
	"context"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// readyLP returns a random LP that is two epochs in, and ready for the next.
func readyLP(tb testing.TB, inputs, atoms, candidates int) *LP {
	tb.Helper()
	random, ctx := rand.New(rand.NewPCG(1, 1)), context.Background()
	cloud := func(n int) measure.Measure {
		coords := make([]float64, 2*n)
		for at := range coords {
			coords[at] = random.Float64()
		}
		m, err := measure.FromCoords(2, coords, nil)
		if err != nil {
			tb.Fatal(err)
		}
		return m
	}
	var sides []network.Side
	var weights []float64
	for range inputs {
		sides = append(sides, network.NewSide(nil, cloud(atoms)))
		weights = append(weights, 0.1+random.Float64())
	}
	model.Normalise(weights)
	lp, err := New(ctx, model.New(nil, ground.W2, sides, weights), cloud(candidates).Coords, nil)
	if err != nil || lp.Advance(ctx) != nil || lp.Advance(ctx) != nil || lp.rebuild(ctx) != nil {
		tb.Fatal("the LP did not start")
	}
	return lp
}

func (lp *LP) arcMasses() (masses []float64) {
	for _, col := range lp.columns {
		for _, a := range col.arcs {
			masses = append(masses, a.mass)
		}
	}
	return masses
}

// referenceEpoch is the method as it is written down: in float64, on values, with no layout.
func referenceEpoch(lp *LP, length int) (x, g []float64) {
	x, g = lp.arcMasses(), append(g, lp.potentials...)
	var f []float64
	for _, col := range lp.columns {
		for _, r := range col.rows {
			f = append(f, r.dual)
		}
	}
	x0, g0, f0 := append([]float64(nil), x...), append([]float64(nil), g...), append([]float64(nil), f...)
	k := len(lp.Inputs)
	for n := range length {
		update := func(value, start, stepped float64) float64 {
			if n == length-1 {
				return stepped
			}
			return start + float64(n+1)/float64(n+2)*(2*stepped-value-start)
		}
		received, degree, at := make([]float64, len(g)), make([]float64, len(g)), 0
		for c := range lp.columns {
			sums, sigmas := make([]float64, k), make([]float64, k)
			for i := range k {
				for _, a := range lp.columns[c].row(i) {
					stepped := max(0, x[at]-(a.cost-g[a.atom]-f[c*k+i])/(2*lp.omega))
					sums[i] += 2*stepped - x[at]
					received[a.atom] += 2*stepped - x[at]
					sigmas[i]++
					degree[a.atom]++
					x[at] = update(x[at], x0[at], stepped)
					at++
				}
				sigmas[i] = lp.omega / sigmas[i]
			}
			shares := floats.MulTo(make([]float64, k), sigmas, lp.Weights)
			mean := floats.Dot(shares, sums) / floats.Sum(shares)
			for i := range k {
				f[c*k+i] = update(f[c*k+i], f0[c*k+i], f[c*k+i]+sigmas[i]*(mean-sums[i]))
			}
		}
		for atom := range g {
			g[atom] = update(g[atom], g0[atom], g[atom]+lp.omega*(lp.masses[atom]-received[atom])/degree[atom])
		}
	}
	return x, g
}

func TestKernelsFollowTheMethod(t *testing.T) {
	fastest := chosenKernels
	defer func() { chosenKernels = fastest }()
	if reflect.ValueOf(fastest.stepRows).Pointer() == reflect.ValueOf(stepRows).Pointer() {
		t.Log("this CPU uses the plain kernels")
	}
	for name, k := range map[string]kernels{"plain": plainKernels, "fastest": fastest} {
		for _, size := range [][3]int{{1, 5, 3}, {3, 7, 9}, {13, 90, 2500}} {
			lp := readyLP(t, size[0], size[1], size[2])
			x0, g0 := lp.arcMasses(), append([]float64(nil), lp.potentials...)
			x, g := referenceEpoch(lp, 50)
			chosenKernels = k
			lp.epoch(context.Background(), 50)
			// The kernels' errors are relative to the epoch's move, and to the rounding of what it starts from.
			offX, offG := floats.Distance(lp.arcMasses(), x, 2), floats.Distance(lp.potentials, g, 2)
			if !(offX <= 1e-4*floats.Distance(x, x0, 2)+1e-15 && offG <= 1e-4*floats.Distance(g, g0, 2)+1e-15) {
				t.Errorf("%s kernels on %v, in %d blocks: masses are off by %g and potentials by %g",
					name, size, len(lp.blocks), offX, offG)
			}
		}
	}
}

func BenchmarkIteration(b *testing.B) {
	lp := readyLP(b, 50, 150, 1700)
	lp.pack()
	for name, k := range map[string]*kernels{"plain": &plainKernels, "fastest": &chosenKernels} {
		b.Run(name, func(b *testing.B) {
			for n := 0; b.Loop(); n++ {
				for _, block := range lp.blocks {
					block.iterate(k, &lp.sums, n, 0.99, 0.99)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lp.arcs), "ns/arc")
		})
	}
}

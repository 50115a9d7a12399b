package line

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/internal/plantest"
	"github.com/barycenter/barycenter/solver/measure"
)

func solve(p oracle.Problem, maxAtoms int) Result {
	return Solve(nil, ground.Named(string(p.Cost)), p.Measures, p.Weights, maxAtoms)
}

func TestSolveFindsTheOptimum(t *testing.T) {
	for seed := range uint64(400) {
		p := oracle.Awkward(rand.New(rand.NewPCG(seed, 1)), 1)
		r, optimum := solve(p, math.MaxInt), p.Optimum()
		objective := plantest.Check(t, p, r.Measure, r.Transports)
		rounding := 1e-13 * p.Extent()
		if r.Bound > optimum || r.Bound < optimum-rounding || math.Abs(objective-optimum) > rounding {
			t.Errorf("seed %d: bound %.17g and objective %.17g, for the optimum %.17g",
				seed, r.Bound, objective, optimum)
		}
		for i, plan := range r.Transports {
			if exact := oracle.Transport(r.Measure, p.Measures[i], p.Cost); plan.Bound > exact {
				t.Errorf("seed %d: transport %d has the bound %.17g, above %.17g", seed, i, plan.Bound, exact)
			}
		}
	}
}

func TestAxisBoundIsBelowTheOptimum(t *testing.T) {
	for seed := range uint64(150) {
		p := oracle.Awkward(rand.New(rand.NewPCG(seed, 2)), 2+int(seed%3))
		bound := AxisBound(t.Context(), nil, ground.Named(string(p.Cost)), p.Measures, p.Weights)
		if optimum := p.Optimum(); bound > optimum {
			t.Errorf("seed %d: the bound %.17g is above %.17g", seed, bound, optimum)
		}
	}
}

func TestSamplesOfOneSizeAverageTheirOrderStatistics(t *testing.T) {
	const k, n = 7, 3000
	p := plantest.Equal(measure.W2, oracle.Samples(rand.New(rand.NewPCG(1, 3)), k, n, n, 1))
	want := make([]float64, n)
	for _, m := range p.Measures {
		floats.AddScaled(want, 1.0/k, slices.Sorted(slices.Values(m.Coords)))
	}
	r := solve(p, n)
	if objective := plantest.Check(t, p, r.Measure, r.Transports); objective-r.Bound > 1e-10*objective {
		t.Errorf("objective %.17g, bound %.17g", objective, r.Bound)
	}
	sameAtoms := floats.EqualApprox(r.Coords, want, 1e-14) && slices.Equal(r.Masses, p.Measures[0].Masses)
	if !sameAtoms || len(r.Transports[3].Arcs) != n {
		t.Errorf("%d atoms and %d arcs, or other atoms than the means", r.Len(), len(r.Transports[3].Arcs))
	}
}

func TestEqualInputsCostNothing(t *testing.T) {
	m := oracle.Samples(rand.New(rand.NewPCG(1, 4)), 1, 100, 100, 1)[0]
	for _, cost := range []measure.Cost{measure.W2, measure.W1} {
		p := plantest.Equal(cost, []measure.Measure{m, m, m})
		if r := solve(p, 100); plantest.Check(t, p, r.Measure, r.Transports) != 0 {
			t.Errorf("%s: the objective is not 0", cost)
		}
	}
}

func TestMergingLosesLittle(t *testing.T) {
	for _, cost := range []measure.Cost{measure.W2, measure.W1} {
		p := plantest.Equal(cost, oracle.Samples(rand.New(rand.NewPCG(1, 5)), 40, 100, 300, 1))
		for atoms, gap := range map[int]float64{1: 0.9, 30: 0.02, 300: 3e-4} {
			r := solve(p, atoms)
			objective := plantest.Check(t, p, r.Measure, r.Transports)
			if r.Len() > atoms || objective < r.Bound || objective-r.Bound > gap*objective {
				t.Errorf("%s: %d atoms of at most %d have the objective %g, with the bound %g",
					cost, r.Len(), atoms, objective, r.Bound)
			}
		}
	}
}

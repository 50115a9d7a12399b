package bound

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/measure"
)

func index(measures []measure.Measure) (sides []network.Side) {
	for _, m := range measures {
		sides = append(sides, network.NewSide(nil, m))
	}
	return sides
}

var problems = flag.Uint64("problems", 300, "how many awkward problems the bounds are held against")

func TestBoundsAreBelowTheOptimum(t *testing.T) {
	for seed := range *problems {
		random := rand.New(rand.NewPCG(seed, 1))
		p := oracle.Awkward(random, 1+random.IntN(4))
		cost, sides, optimum := ground.Named(string(p.Cost)), index(p.Measures), p.Optimum()
		bounds := map[string]float64{
			"exact pairs": Pairs(t.Context(), nil, cost, sides, p.Weights, math.Inf(1)),
			"rough pairs": Pairs(t.Context(), nil, cost, sides, p.Weights, 0),
		}
		if cost.Quadratic {
			bounds["Gaussian"] = Gaussian(t.Context(), nil, p.Measures, p.Weights)
		}
		for name, bound := range bounds {
			if !(bound >= 0 && bound <= optimum) {
				t.Errorf("seed %d: the %s bound %.17g is not below %.17g", seed, name, bound, optimum)
			}
		}
		last := len(sides) - 1
		bound := Transport(t.Context(), nil, cost, sides[0], sides[last], 1+int(seed%4))
		want := oracle.Transport(p.Measures[0], p.Measures[last], p.Cost)
		if !(bound <= want) {
			t.Errorf("seed %d: the transport's bound %.17g is above %.17g", seed, bound, want)
		}
	}
}

// Images of one measure under maps I + εS, with S symmetric and Σ λ S = 0, have that measure as their barycenter. The
// Gaussian bound is tight there, so it is where too small an allowance would show.
func TestGaussianIsTightOnLinearImages(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 2))
		dim, scale := 1+random.IntN(3), math.Pow10(random.IntN(61)-30)
		base, shear := oracle.Samples(random, 1, 4, 4, dim)[0], mat.NewSymDense(dim, nil)
		for at := range dim * dim {
			shear.SetSym(at/dim, at%dim, (random.Float64()-0.5)/float64(dim))
		}
		p := oracle.Problem{Weights: []float64{0.25, 0.75}, Cost: measure.W2}
		for _, sign := range []float64{0.75, -0.25} {
			var image mat.Dense
			image.Mul(mat.NewDense(base.Len(), dim, base.Coords), shear)
			coords := floats.AddScaledTo(make([]float64, len(base.Coords)), base.Coords, sign, image.RawMatrix().Data)
			floats.AddConst(sign*float64(seed%3)+1e5*float64(seed%2), coords)
			floats.Scale(scale, coords)
			p.Measures = append(p.Measures, measure.Measure{Dim: dim, Coords: coords, Masses: base.Masses})
		}
		bound := Gaussian(t.Context(), nil, p.Measures, p.Weights)
		optimum := p.Optimum()
		if bound > optimum || bound < optimum*(1-1e-6) {
			t.Errorf("seed %d: bound %.17g, optimum %.17g", seed, bound, optimum)
		}
	}
}

func TestGaussianTakesManyAxesInGroups(t *testing.T) {
	const dim = 400
	a := oracle.Samples(rand.New(rand.NewPCG(1, 3)), 1, 50, 50, dim)[0]
	stretched := floats.ScaleTo(make([]float64, len(a.Coords)), 3, a.Coords)
	b := measure.Measure{Dim: dim, Coords: stretched, Masses: a.Masses}
	optimum := floats.Dot(a.Coords, a.Coords) / 50
	bound := Gaussian(t.Context(), nil, []measure.Measure{a, b}, []float64{0.5, 0.5})
	if bound > optimum || bound < 0.9999*optimum {
		t.Errorf("bound %.17g, optimum %.17g", bound, optimum)
	}
}

func TestUnfinishedDualsComeCloseToTheTransport(t *testing.T) {
	sides := index(oracle.Samples(rand.New(rand.NewPCG(1, 4)), 2, 300, 400, 8))
	for _, cost := range []*ground.Cost{ground.W2, ground.W1} {
		exact, err := network.Solve(t.Context(), nil, cost, sides[0], sides[1], network.Start{})
		if err != nil {
			t.Fatal(err)
		}
		for passes, share := range map[int]float64{1: 0.85, 8: 0.94} {
			bound := Transport(t.Context(), nil, cost, sides[0], sides[1], passes)
			if bound > exact.Cost || bound < share*exact.Cost {
				t.Errorf("%s: %d passes prove %g of %g", cost.Name, passes, bound, exact.Cost)
			}
		}
	}
}

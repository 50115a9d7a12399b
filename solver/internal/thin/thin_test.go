package thin

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/oracle"
)

// crowded returns an instance, and a barycenter with many times the atoms that it needs.
func crowded(t *testing.T, random *rand.Rand) (*model.Instance, *model.Barycenter) {
	t.Helper()
	k, dim, cost := 2+random.IntN(4), 1+random.IntN(4), []*ground.Cost{ground.W2, ground.W1}[random.IntN(2)]
	var inputs []network.Side
	for _, m := range oracle.Samples(random, k, 20, 70, dim) {
		inputs = append(inputs, network.NewSide(nil, m))
	}
	in := model.New(nil, cost, inputs, slices.Repeat([]float64{1 / float64(k)}, k))
	many := oracle.Samples(random, 1, 1500, 1500, dim)[0]
	for j := range many.Masses {
		many.Masses[j] = math.Pow(10, -20*random.Float64()*random.Float64())
	}
	model.Normalise(many.Masses)
	b, err := in.Evaluate(t.Context(), many, nil)
	if err != nil {
		t.Fatal(err)
	}
	return in, b
}

func TestThinDraftsAreFeasibleAndNoDearer(t *testing.T) {
	for seed := range uint64(40) {
		in, b := crowded(t, rand.New(rand.NewPCG(seed, 1)))
		few := Draft(t.Context(), in, in.Draft(b), math.Inf(1))
		var cost float64
		for i, plan := range few.Plans {
			sent, received := make([]float64, few.Len()), make([]float64, in.Inputs[i].Len())
			for _, a := range plan {
				sent[a.From] += a.Mass
				received[a.To] += a.Mass
			}
			off := floats.Distance(sent, few.Masses, 1) + floats.Distance(received, in.Inputs[i].Masses, 1)
			if !(off <= mostDrift) {
				t.Errorf("seed %d: plan %d is off by %g", seed, i, off)
			}
			cost += in.Weights[i] * model.Priced(in.Cost, few.Measure, in.Inputs[i].Measure(), plan).Cost
		}
		if few.Len() > in.VertexAtoms() || slices.Min(few.Masses) <= 0 || !(cost <= b.Objective) {
			t.Errorf("seed %d: %d atoms cost %g, want at most %d and %g",
				seed, few.Len(), cost, in.VertexAtoms(), b.Objective)
		}
	}
}

func TestAnEndedContextLeavesTheAtoms(t *testing.T) {
	in, b := crowded(t, rand.New(rand.NewPCG(1, 2)))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	same := Draft(ended, in, in.Draft(b), math.Inf(1))
	if !slices.Equal(same.Masses, b.Masses) || !slices.Equal(same.Coords, b.Coords) {
		t.Error("the atoms changed")
	}
}

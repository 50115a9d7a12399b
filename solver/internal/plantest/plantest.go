// Package plantest checks barycenters in the tests of the solver's engines.
package plantest

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/measure"
)

// Check fails the test unless the barycenter is a measure with distinct atoms, and each transport is a sorted plan from
// it to an input, reaches every atom, and has the cost that it says. It returns the objective.
func Check(
	t *testing.T, problem oracle.Problem, barycenter measure.Measure, transports []network.Solution,
) (objective float64) {
	t.Helper()
	if err := barycenter.Validate(); err != nil {
		t.Fatal(err)
	}
	distinct, _ := measure.FromCoords(barycenter.Dim, barycenter.Coords, nil)
	if distinct.Len() != barycenter.Len() {
		t.Errorf("%d atoms lie at %d points", barycenter.Len(), distinct.Len())
	}
	byEnds := func(a, b network.Arc) int { return int(cmp.Or(a.From-b.From, a.To-b.To)) }
	for i, input := range problem.Measures {
		sent, met := make([]float64, barycenter.Len()), make([]float64, input.Len())
		var cost float64
		for _, a := range transports[i].Arcs {
			if !(a.Mass > 0) {
				t.Errorf("plan %d has the arc %v", i, a)
			}
			sent[a.From] += a.Mass
			met[a.To] += a.Mass
			cost += a.Mass * problem.Cost.Between(barycenter.Point(int(a.From)), input.Point(int(a.To)))
		}
		if !slices.IsSortedFunc(transports[i].Arcs, byEnds) {
			t.Errorf("plan %d is not sorted", i)
		}
		offSent := floats.Distance(sent, barycenter.Masses, math.Inf(1))
		offMet := floats.Distance(met, input.Masses, math.Inf(1))
		off := max(offSent, offMet)
		if off > 1e-14 || slices.Contains(sent, 0) || slices.Contains(met, 0) {
			t.Errorf("plan %d misses an atom, or a marginal by %g", i, off)
		}
		if math.Abs(cost-transports[i].Cost) > 1e-12*cost {
			t.Errorf("plan %d costs %.17g, and says %.17g", i, cost, transports[i].Cost)
		}
		objective += problem.Weights[i] * cost
	}
	return objective
}

// Equal returns the problem of measures with equal weights.
func Equal(cost measure.Cost, measures []measure.Measure) oracle.Problem {
	weights := slices.Repeat([]float64{1 / float64(len(measures))}, len(measures))
	return oracle.Problem{Measures: measures, Weights: weights, Cost: cost}
}

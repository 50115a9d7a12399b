package solver_test

import (
	"fmt"
	"testing"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestAFarAtomDoesNotSpoilTheProofOnALine(t *testing.T) {
	for _, far := range []float64{1e8, -1e8, 1e15, -1e40} {
		measures := []measure.Measure{line(0, 3, far), line(4, 1, far), line(2, 7, far)}
		for cost, optima := range map[measure.Cost]map[int]float64{
			measure.W2:        {2: 1.0 / 6, 3: 32.0 / 27},
			measure.W1:        {2: 1.0 / 3, 3: 2.0 / 3},
			measure.Euclidean: {2: 1.0 / 3, 3: 2.0 / 3},
		} {
			for inputs, optimum := range optima {
				t.Run(fmt.Sprint(far, " ", cost, " ", inputs), func(t *testing.T) {
					problem := solver.Problem{Measures: measures[:inputs], Cost: cost}
					result := solve(problem, solver.Options{Method: solver.Exact})
					checkRun(t, problem, result.Runs[0])
					wantOptimal(t, result.Runs[0], 1e-12)
					wantClose(t, "objective", result.Objective, optimum, 1e-14)
				})
			}
		}
	}
}

package task

import (
	"math"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
)

func TestProgressOnlyClosesInThroughComparisons(t *testing.T) {
	request := Request{Options: Options{Method: solver.SubsetEnumeration, T: []int{1, 2}}}
	request.Options.Compare = []string{"subset-sampling:1", "exact:w1"}
	// The w1 objective, 2, is below every w2 one: 8, then 4, then 8 again.
	request.Inputs.Measures = []ingest.Points{{Points: [][]float64{{0}}}, {Points: [][]float64{{4}}}}
	last := Progress{Objective: new(math.Inf(1))}
	_, err := Solve(t.Context(), request, DefaultLimits(), 0, func(p Progress) {
		if p.Objective == nil && math.IsInf(*last.Objective, 1) {
			return
		}
		if p.Objective == nil || *p.Objective > *last.Objective || p.LowerBound < last.LowerBound ||
			p.Fraction < last.Fraction {
			t.Errorf("%+v follows %+v", p, last)
			return
		}
		last = p
	})
	if err != nil || *last.Objective != 4 {
		t.Errorf("the last objective is %v: %v", *last.Objective, err)
	}
}

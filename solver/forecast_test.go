package solver_test

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/barycenter/barycenter/solver"
)

func TestForecastCountsTheSearchForAnExactAnswer(t *testing.T) {
	// Each core has a workspace, and the real inputs were solved on two.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	random := rand.New(rand.NewPCG(1, 2))
	digits := clouds(random, 50, 160, 2)
	photos := clouds(random, 3, 4096, 5)
	for _, c := range []struct {
		name        string
		problem     solver.Problem
		method      solver.Method
		least, most int64
	}{
		// The least are the megabytes that real inputs of these sizes used.
		{"exact digits", solver.Problem{Measures: digits}, solver.Exact, 1500, 2000},
		{"exact photos", solver.Problem{Measures: photos}, solver.Exact, 800, 1200},
		{"auto photos", solver.Problem{Measures: photos}, solver.Auto, 90, 200},
	} {
		got := must(solver.Estimate(c.problem, solver.Options{Method: c.method})).Bytes / 1e6
		if got < c.least || got > c.most {
			t.Errorf("%s: %d MB, want %d to %d", c.name, got, c.least, c.most)
		}
	}
}

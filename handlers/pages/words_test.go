package pages

import (
	"testing"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestARunIsCalledExactOnlyAsFarAsThatIsProven(t *testing.T) {
	for gap, want := range map[float64]string{0: "Exact", 9.91e-5: "Exact to 0.01%", 0.19: "Search for the optimum"} {
		if got := runMethod(task.Run{Method: solver.Exact, Gap: gap}); got != want {
			t.Errorf("a gap of %g reads %q, want %q", gap, got, want)
		}
	}
}

func TestARunInheritsTheGuaranteesOfThoseThatItBeats(t *testing.T) {
	run := func(cost measure.Cost, objective, ratio float64, status solver.Status) task.Run {
		r := task.Run{Cost: cost, Objective: objective, Status: status, Gap: 0.01}
		if ratio > 0 {
			r.Guarantee = &task.Guarantee{Ratio: ratio, Kind: solver.WorstCase}
		}
		return r
	}
	job := &task.Job{Runs: []task.Run{
		run(measure.W2, 5, 2, solver.Optimal), run(measure.W2, 4, 1.5, solver.Optimal),
		run(measure.W2, 6, 1.25, solver.TimeLimit), run(measure.W2, 4.5, 0, solver.Converged),
		run(measure.W2, 3.9, 1, solver.Optimal), run(measure.W1, 1, 0, solver.Converged),
	}}
	for i, want := range []string{
		"≤ 2 × optimum", "≤ 1.5 × optimum", "only once solved", "≤ 2 × optimum, inherited",
		"≤ 1.5 × optimum, inherited", "",
	} {
		if got := guaranteeOf(job, job.Runs[i]); got != want {
			t.Errorf("run %d has the guarantee %q, want %q", i, got, want)
		}
	}
}

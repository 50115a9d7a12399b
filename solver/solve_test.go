package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestWrongInputIsRefusedByName(t *testing.T) {
	t.Parallel()
	two := []measure.Measure{line(0, 1), line(2, 3)}
	plain := solver.Problem{Measures: two}
	large := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 8)), 10, 100, 2)}
	for _, c := range []struct {
		problem       solver.Problem
		options       solver.Options
		field, reason string
	}{
		{solver.Problem{}, solver.Options{}, "measures", "no measures"},
		{
			solver.Problem{Measures: []measure.Measure{line(0), large.Measures[0]}}, solver.Options{}, "measures[1]",
			"dimension is 2",
		},
		{
			solver.Problem{Measures: []measure.Measure{{Dim: 1, Coords: []float64{0}, Masses: []float64{2}}}},
			solver.Options{}, "measures[0]", "sum to 2",
		},
		{solver.Problem{Measures: two, Weights: []float64{1}}, solver.Options{}, "weights", "1 weights for 2"},
		{solver.Problem{Measures: two, Weights: []float64{1, -1}}, solver.Options{}, "weights[1]", "not negative"},
		{solver.Problem{Measures: two, Weights: []float64{math.NaN(), 1}}, solver.Options{}, "weights[0]", "finite"},
		{solver.Problem{Measures: two, Weights: []float64{0, 0}}, solver.Options{}, "weights", "every weight is 0"},
		{solver.Problem{Measures: two, Cost: "w3"}, solver.Options{}, "cost", "geographic or matrix"},
		{
			solver.Problem{Measures: two, Weights: []float64{1, 2}}, solver.Options{Method: solver.SubsetSampling},
			"weights", "equal weights",
		},
		{
			solver.Problem{Measures: two, Cost: measure.W1}, solver.Options{Method: solver.Hybrid}, "method",
			"subspace-enumeration",
		},
		{solver.Problem{Measures: two, Cost: measure.W1}, solver.Options{T: []int{2}}, "t", "from 0 to 1"},
		{plain, solver.Options{Method: solver.SubspaceSampling}, "method", "multiset-enumeration"},
		{plain, solver.Options{Method: solver.Refine}, "method", "no method"},
		{plain, solver.Options{Method: solver.SubsetEnumeration, T: []int{3}}, "t", "from 1 to 2"},
		{plain, solver.Options{T: []int{0}}, "t", "from 1 to 2"},
		{plain, solver.Options{T: []int{1}, Alpha: 0.5}, "alpha", "not both"},
		{plain, solver.Options{Method: solver.MultisetEnumeration, Alpha: 1e-9}, "alpha", "larger alpha"},
		{plain, solver.Options{Tolerance: math.NaN()}, "tolerance", "from 1e-12 to 1"},
		{plain, solver.Options{MaxAtoms: -1}, "max_atoms", "positive"},
		{plain, solver.Options{Method: solver.Exact, MaxAtoms: 1}, "max_atoms", "multiset-enumeration"},
		{plain, solver.Options{Method: solver.Exact, T: []int{1}}, "t", "has no t"},
		{plain, solver.Options{Method: solver.Fixed}, "support", "needs its candidate"},
		{plain, solver.Options{Support: [][]float64{{0, 0}}}, "support", "dimension is 2"},
		{plain, solver.Options{Support: [][]float64{{math.Inf(1)}}}, "support", "finite"},
		{plain, solver.Options{Method: solver.Hybrid, Support: [][]float64{{0}}}, "support", "its own candidates"},
		{
			large, solver.Options{T: []int{8}}, "t",
			"too many candidates: subset-enumeration with t = 8 could have 4.5e+17",
		},
		{large, solver.Options{T: []int{3}}, "t", "could have 120,000,000, and"},
		{large, solver.Options{Method: solver.MultisetSampling, T: []int{1000}}, "t", "too many candidates"},
	} {
		_, fromSolve := solver.Solve(context.Background(), c.problem, c.options)
		_, fromEstimate := solver.Estimate(c.problem, c.options)
		for _, err := range []error{fromSolve, fromEstimate} {
			wrong, ok := errors.AsType[*solver.InputError](err)
			if !ok || wrong.Field != c.field || !strings.Contains(wrong.Reason, c.reason) {
				t.Errorf("got %v, want %s: …%s…", err, c.field, c.reason)
			}
		}
	}
}

func TestPlans(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 9))
	few := clouds(random, 4, 3, 2)
	many := clouds(random, 10, 1000, 2)
	for _, c := range []struct {
		problem solver.Problem
		options solver.Options
		want    string
	}{
		{solver.Problem{Measures: few}, solver.Options{}, "subset-enumeration/1 subset-enumeration/2 exact"},
		{
			solver.Problem{Measures: few, Weights: []float64{1, 2, 1, 1}}, solver.Options{},
			"multiset-enumeration/1 multiset-enumeration/2 exact",
		},
		{
			solver.Problem{Measures: few, Cost: measure.W1}, solver.Options{},
			"subspace-enumeration/0 subspace-enumeration/1 subspace-enumeration/2 exact",
		},
		{
			solver.Problem{Measures: few}, solver.Options{MaxAtoms: 2},
			"multiset-enumeration/1 multiset-enumeration/2 refine",
		},
		{solver.Problem{Measures: few[:1]}, solver.Options{Method: solver.SubsetEnumeration}, "subset-enumeration/1"},
		{
			solver.Problem{Measures: few}, solver.Options{Method: solver.Hybrid, Refine: true},
			"subset-enumeration/1 hybrid refine",
		},
		{
			solver.Problem{Measures: few}, solver.Options{Method: solver.MultisetSampling, Alpha: 0.1},
			"multiset-sampling/10",
		},
		{solver.Problem{Measures: few}, solver.Options{Alpha: 0.34}, "subset-enumeration/2"},
		{solver.Problem{Measures: few, Cost: measure.W1}, solver.Options{Alpha: 1}, "subspace-enumeration/0"},
		{solver.Problem{Measures: many}, solver.Options{Method: solver.SubsetEnumeration}, "subset-enumeration/1"},
		{solver.Problem{Measures: many}, solver.Options{}, "subset-enumeration/1 refine exact?"},
		{solver.Problem{Measures: many}, solver.Options{MaxCandidates: 10}, "refine exact?"},
		{
			solver.Problem{Measures: rings(random, 40, 28)}, solver.Options{},
			"subset-enumeration/1 subset-enumeration/2 refine subset-enumeration/4? exact?",
		},
	} {
		var got []string
		for _, run := range must(solver.Estimate(c.problem, c.options)).Runs {
			name := string(run.Method)
			if run.T != solver.NoT {
				name += fmt.Sprint("/", run.T)
			}
			if run.Optional {
				name += "?"
			}
			got = append(got, name)
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%+v plans %v, want %s", c.options, got, c.want)
		}
	}
}

func TestAutoProvesItsTarget(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(1, 10)), 8, 24)}
	for _, target := range []float64{0.05, 5e-4} {
		var reports []solver.Progress
		result := solve(problem, solver.Options{
			TargetGap: target, Progress: func(p solver.Progress) { reports = append(reports, p) },
		})
		if result.Gap() > target || result.Objective >= result.Runs[1].Objective || result.Interrupted != "" {
			t.Errorf("gap %g for the target %g, and objective %g against t=2's %g",
				result.Gap(), target, result.Objective, result.Runs[1].Objective)
		}
		if last := result.Runs[len(result.Runs)-1]; (last.Method == solver.Exact) != (target < 0.01) {
			t.Errorf("for the target %g the last run is %s", target, last.Method)
		}
		for at, b := range result.History[1:] {
			before := result.History[at]
			if b.Objective > before.Objective || b.LowerBound < before.LowerBound || b.Elapsed < before.Elapsed {
				t.Errorf("the history goes from %v to %v", before, b)
			}
		}
		for at, p := range reports[1:] {
			if p.Fraction < reports[at].Fraction || p.Fraction > 1 || p.Stage == "" {
				t.Errorf("progress goes from %g to %g, at the stage %q", reports[at].Fraction, p.Fraction, p.Stage)
			}
		}
	}
}

func TestAutoSolvesWhatNoEnumerationFits(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 11)), 3, 200, 2)}
	for _, atoms := range []int{0, 5} {
		result := solve(problem, solver.Options{MaxCandidates: 10, MaxAtoms: atoms})
		best := result.Runs[result.Best]
		checkRun(t, problem, best)
		if (atoms == 0 && result.Gap() > 0.01) || (atoms > 0 && best.Barycenter.Len() > atoms) {
			t.Errorf("with a limit of %d: %d atoms and the gap %g", atoms, best.Barycenter.Len(), result.Gap())
		}
	}
}

func TestTwoPixelsMeetHalfway(t *testing.T) {
	t.Parallel()
	pixel := func(at float64) measure.Measure {
		return must(measure.New([][]float64{{(at + 0.5) / 20, (at + 0.5) / 20}}, nil))
	}
	result := solve(solver.Problem{Measures: []measure.Measure{pixel(2), pixel(16)}}, solver.Options{})
	best := result.Runs[result.Best].Barycenter
	if best.Len() != 1 || measure.W1.Between(best.Point(0), pixel(9).Point(0)) > 1e-15 || result.Gap() > 1e-12 {
		t.Errorf("got %v with the gap %g", best, result.Gap())
	}
}

func TestHybridAndRefineImprove(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 12)), 3, 200, 5)}
	runs := solve(problem, solver.Options{Method: solver.Hybrid, Refine: true}).Runs
	wantOptimal(t, runs[1], 1e-4)
	for at, run := range runs {
		checkRun(t, problem, run)
		if at > 0 && run.Objective >= runs[at-1].Objective {
			t.Errorf("%s has %g, after %g", run.Method, run.Objective, runs[at-1].Objective)
		}
	}
	if *runs[1].Guarantee != *runs[0].Guarantee || runs[2].Barycenter.Len() > max(598, runs[1].Barycenter.Len()) {
		t.Errorf("the hybrid's guarantee is %v, and refine leaves %d atoms",
			runs[1].Guarantee, runs[2].Barycenter.Len())
	}
}

func TestStoppingKeepsTheBestSoFar(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(1, 13)), 8, 32)}
	options := solver.Options{Method: solver.SubsetEnumeration, Tolerance: 1e-9, T: []int{2, 3}}
	cut := newFuse(4000)
	defer cut.cancel()
	cancelled := must(solver.Solve(cut, problem, options))
	options.TimeLimit = time.Nanosecond
	late := solve(problem, options)
	for status, result := range map[solver.Status]*solver.Result{solver.Cancelled: cancelled, solver.TimeLimit: late} {
		run := result.Runs[0]
		checkRun(t, problem, run)
		if len(result.Runs) != 1 || result.Interrupted != status || run.Status != status || run.Guarantee != nil {
			t.Errorf("%d runs, interrupted by %q, the first %s with guarantee %v; want %s",
				len(result.Runs), result.Interrupted, run.Status, run.Guarantee, status)
		}
	}
	wantClose(t, "the cancelled run's objective", cancelled.Objective,
		solve(problem, solver.Options{T: []int{2}}).Objective, 0.01)
}

func TestStoppingTheProofIsReported(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 15)), 3, 40, 5)}
	options := solver.Options{Method: solver.SubsetEnumeration, T: []int{1}}
	whole := solve(problem, options)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options.Progress = func(p solver.Progress) {
		if p.Finished != nil {
			cancel()
		}
	}
	cut := must(solver.Solve(ctx, problem, options))
	if cut.Runs[0].Status != solver.Optimal || cut.LowerBound >= whole.LowerBound {
		t.Fatalf("the run is %s, and the bound %g against %g: the cancel missed the proof",
			cut.Runs[0].Status, cut.LowerBound, whole.LowerBound)
	}
	if cut.Interrupted != solver.Cancelled || whole.Interrupted != "" {
		t.Errorf("the cancelled solve is interrupted by %q, and the whole one by %q",
			cut.Interrupted, whole.Interrupted)
	}
}

func TestResumedRunsAreNotSolvedAgain(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 14)), 4, 20, 2), Weights: []float64{1, 0, 1, 1}}
	var finished []solver.Run
	options := solver.Options{Method: solver.Hybrid, Refine: true, Tolerance: 1e-8, Progress: func(p solver.Progress) {
		if p.Finished != nil {
			finished = append(finished, *p.Finished)
		}
	}}
	whole := solve(problem, options)
	for kept := 1; kept <= 3; kept++ {
		finished = nil
		options.Resume = slices.Clone(whole.Runs[:kept])
		resumed := solve(problem, options)
		if len(finished) != 3-kept || !reflect.DeepEqual(resumed.Runs[:kept], whole.Runs[:kept]) {
			t.Errorf("with %d runs kept, %d were solved", kept, len(finished))
		}
		checkRun(t, problem, resumed.Runs[2])
		wantClose(t, "the hybrid's objective", resumed.Runs[1].Objective, whole.Runs[1].Objective, 1e-8)
	}
}

// With so many inputs, a barycenter of N − k + 1 atoms would have plans of 4 million entries.
func TestManyInputsKeepTheBarycenterSmall(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 15)), 2000, 2, 2)}
	support := [][]float64{{0.3, 0.3}, {0.7, 0.7}}
	runs := solve(problem, solver.Options{Support: support, Refine: true, Tolerance: 0.1}).Runs
	checkRun(t, problem, runs[1])
	if atoms := runs[1].Barycenter.Len(); atoms > 750 || atoms <= 2 || runs[1].Objective >= runs[0].Objective {
		t.Errorf("refine leaves %d atoms and the objective %g, after %g", atoms, runs[1].Objective, runs[0].Objective)
	}
}

package solver_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func wantTheInput(t *testing.T, problem solver.Problem, run solver.Run) {
	t.Helper()
	checkRun(t, problem, run)
	input := problem.Measures[slices.Index(problem.Weights, 1)]
	same := slices.Equal(run.Barycenter.Coords, input.Coords) && slices.Equal(run.Barycenter.Masses, input.Masses)
	if !same || run.Objective != 0 || run.Status != solver.Optimal {
		t.Errorf("%v: %s ended %s with the objective %g; it is the input: %t",
			problem.Weights, run.Method, run.Status, run.Objective, same)
	}
}

func TestEndFramesAreTheInputs(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(6, 1))
	small := []measure.Measure{cloud(random, 17, 2), cloud(random, 23, 2), cloud(random, 11, 2)}
	large := domes(70, []float64{34, 20}, []float64{20, 34}, []float64{28, 28})
	for name, c := range map[string]struct {
		task   solver.Interpolation
		method solver.Method
	}{
		"two":         {solver.Interpolation{Measures: small[:2]}, solver.Auto},
		"three":       {solver.Interpolation{Measures: small}, solver.Auto},
		"exact":       {solver.Interpolation{Measures: small, Cost: measure.W1}, solver.Exact},
		"geographic":  {solver.Interpolation{Measures: small, Cost: measure.Geographic}, solver.Auto},
		"enumeration": {solver.Interpolation{Measures: small}, solver.MultisetEnumeration},
		"on the grid": {solver.Interpolation{Measures: large}, solver.Auto},
	} {
		for _, limit := range []time.Duration{0, time.Nanosecond} {
			t.Run(fmt.Sprint(name, " ", limit), func(t *testing.T) {
				c.task.Steps = 3
				options := solver.Options{Method: c.method, TimeLimit: limit}
				for _, frame := range must(solver.Interpolate(context.Background(), c.task, options)).Frames {
					problem := solver.Problem{Measures: c.task.Measures, Weights: frame.Weights, Cost: c.task.Cost}
					if slices.Contains(frame.Weights, 1) {
						wantTheInput(t, problem, frame.Run)
					}
				}
			})
		}
	}
}

func TestAnInputWithAllTheWeightIsTheBarycenterWheneverItIsStopped(t *testing.T) {
	t.Parallel()
	eachSeed(t, 30, func(t *testing.T, random *rand.Rand) {
		dim := []int{1, 2, 7}[random.IntN(3)]
		problem := solver.Problem{Weights: []float64{0, 1, 0}}
		for range problem.Weights {
			problem.Measures = append(problem.Measures, cloud(random, 1+random.IntN(60), dim))
		}
		for _, method := range []solver.Method{solver.Auto, solver.Exact, solver.SubsetEnumeration} {
			cut := newFuse(random.Int64N(40))
			result := must(solver.Solve(cut, problem, solver.Options{Method: method}))
			cut.cancel()
			run := result.Runs[result.Best]
			checkRun(t, problem, run)
			if run.Objective != 0 || run.Status != solver.Optimal || run.Barycenter.Len() != problem.Measures[1].Len() {
				t.Errorf("%s ended %s: %d atoms cost %g", method, run.Status, run.Barycenter.Len(), run.Objective)
			}
			if run.ApproximatePlans && result.Interrupted == "" {
				t.Errorf("%s has approximate plans, and was not interrupted", method)
			}
		}
	})
}

// The clock is a test's: only the hard frame's stages take any time.
func TestAHardFrameGetsTheTimeThatEasyOnesLeave(t *testing.T) {
	t.Parallel()
	task := solver.Interpolation{Measures: clouds(rand.New(rand.NewPCG(6, 2)), 4, 6, 2), Steps: 4}
	const hard = 5
	for limit, want := range map[time.Duration]solver.Status{
		100 * time.Second: "", 50 * time.Second: solver.TimeLimit,
	} {
		synctest.Test(t, func(t *testing.T) {
			var finished []solver.Run
			var stage string
			options := solver.Options{TimeLimit: limit, Threads: 1, Progress: func(p solver.Progress) {
				begins := p.Stage != stage && strings.HasPrefix(p.Stage, "Solving")
				stage = p.Stage
				if begins && strings.Contains(stage, fmt.Sprintf("frame %d of", hard+1)) {
					time.Sleep(30 * time.Second)
				}
				if p.Finished != nil {
					finished = append(finished, *p.Finished)
				}
			}}
			result := must(solver.Interpolate(context.Background(), task, options))
			status := result.Frames[hard].Run.Status
			if result.Interrupted != want || (want == "") != (status == solver.Optimal) {
				t.Errorf("within %v the call ended %q, and its hard frame %s", limit, result.Interrupted, status)
			}
			for _, frame := range result.Frames {
				checkRun(t, solver.Problem{Measures: task.Measures, Weights: frame.Weights}, frame.Run)
			}
			// Options.Resume needs the frames that were reported to be the first ones, and final.
			if len(finished) < hard || (want == "" && len(finished) != len(result.Frames)) {
				t.Errorf("within %v, %d frames were reported as finished", limit, len(finished))
			}
			for at, run := range finished {
				if run.Objective != result.Frames[at].Run.Objective {
					t.Errorf("frame %d: reported %g, final %g", at, run.Objective, result.Frames[at].Run.Objective)
				}
			}
		})
	}
}

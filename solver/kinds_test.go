package solver_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestDistances(t *testing.T) {
	t.Parallel()
	measures := clouds(rand.New(rand.NewPCG(2, 1)), 4, 5, 3)
	for _, cost := range []measure.Cost{measure.W2, measure.W1} {
		for i, row := range must(solver.Distances(context.Background(), measures, cost, solver.Options{})) {
			for j, got := range row {
				wantClose(t, "distance", got, oracle.Transport(measures[i], measures[j], cost), 1e-12)
			}
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := solver.Distances(ctx, measures, measure.W2, solver.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gave %v", err)
	}
}

func TestClassify(t *testing.T) {
	t.Parallel()
	task := solver.Classification{
		Training: solver.Problem{Measures: []measure.Measure{line(10, 12), line(0, 2), line(12, 14), line(2, 4)}},
		Labels:   []string{"high", "low", "high", "low"},
		Tests:    []measure.Measure{line(1, 3), line(9, 11)},
	}
	result := must(solver.Classify(context.Background(), task, solver.Options{}))
	high := result.Classes[0]
	if high.Label != "high" || !slices.Equal(high.Members, []int{0, 2}) || high.Run.Objective != 1 {
		t.Errorf("the first class is %+v", high)
	}
	for at, want := range []solver.Prediction{
		{Class: 1, Distances: []float64{100, 0}}, {Class: 0, Distances: []float64{4, 64}},
	} {
		if got := result.Predictions[at]; got.Class != want.Class || !slices.Equal(got.Distances, want.Distances) {
			t.Errorf("test %d: got %v, want %v", at, got, want)
		}
	}

	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	cut := must(solver.Classify(ctx, task, solver.Options{}))
	if cut.Interrupted != solver.Cancelled || len(cut.Classes) != 2 || len(cut.Predictions) != 0 {
		t.Errorf("a cancelled call gave %+v", cut)
	}
	task.Labels[2] = ""
	_, err := solver.EstimateClassification(task, solver.Options{})
	if err == nil || err.Error() != "measures[2]: it has no label; give each measure a label" {
		t.Errorf("a missing label gave %v", err)
	}
}

func TestInterpolate(t *testing.T) {
	t.Parallel()
	measures := clouds(rand.New(rand.NewPCG(2, 2)), 4, 2, 2)
	for _, c := range []struct {
		inputs, frames int
		// third has the weights of the frame at index 2.
		third []float64
	}{{2, 3, []float64{0, 1}}, {3, 6, []float64{0.5, 0, 0.5}}, {4, 9, []float64{0, 1, 0, 0}}} {
		for _, cost := range []measure.Cost{measure.W2, measure.W1} {
			task := solver.Interpolation{Measures: measures[:c.inputs], Cost: cost, Steps: 3}
			frames := must(solver.Interpolate(context.Background(), task, solver.Options{})).Frames
			if len(frames) != c.frames || !slices.Equal(frames[2].Weights, c.third) {
				t.Fatalf("%d inputs give %d frames, the third with weights %v",
					c.inputs, len(frames), frames[2].Weights)
			}
			for _, frame := range frames {
				problem := solver.Problem{Measures: task.Measures, Weights: frame.Weights, Cost: cost}
				checkRun(t, problem, frame.Run)
				wantOptimal(t, frame.Run, 1e-4)
				wantClose(t, "objective", frame.Run.Objective, bruteForce(problem).Optimum(), 1e-9)
				for i, input := range task.Measures {
					wantClose(t, "1 + distance", 1+frame.Run.Distances[i],
						1+oracle.Transport(frame.Run.Barycenter, input, cost), 1e-12)
				}
			}
		}
	}
	for _, task := range []solver.Interpolation{
		{Measures: measures[:1]}, {Measures: measures, Steps: 1}, {Measures: measures, Steps: 1 << 40},
	} {
		if _, err := solver.EstimateInterpolation(task, solver.Options{}); !errors.As(err, new(*solver.InputError)) {
			t.Errorf("%d measures and %d steps gave %v", len(task.Measures), task.Steps, err)
		}
	}
}

func TestInterpolatedFramesProveTheirGap(t *testing.T) {
	t.Parallel()
	task := solver.Interpolation{Measures: rings(rand.New(rand.NewPCG(2, 3)), 4, 28), Steps: 3}
	for _, frame := range must(solver.Interpolate(context.Background(), task, solver.Options{})).Frames {
		checkRun(t, solver.Problem{Measures: task.Measures, Weights: frame.Weights}, frame.Run)
		gap := (solver.Bounds{Objective: frame.Run.Objective, LowerBound: frame.Run.LowerBound}).Gap()
		if gap > solver.DefaultTargetGap {
			t.Errorf("frame %d, %d has the gap %g", frame.Row, frame.Column, gap)
		}
	}
}

package task

import (
	"context"

	"github.com/barycenter/barycenter/solver"
)

// KindInterpolation solves a barycenter for each frame between the inputs.
const KindInterpolation Kind = "interpolation"

// Frame is a run's place in the picture of an interpolation, which is a strip, a triangle or a square.
type Frame struct {
	Row    int `json:"row"`
	Column int `json:"column"`
}

type interpolationKind struct{}

func (interpolationKind) traits() Traits {
	return Traits{
		Kind:           KindInterpolation,
		Fields:         append([]string{"steps"}, solverFields...),
		HasBarycenters: true,
	}
}

func (interpolationKind) forecast(t *Task, options solver.Options) (*solver.Forecast, error) {
	return solver.EstimateInterpolation(t.interpolation(), options)
}

func (interpolationKind) solve(ctx context.Context, s *solving, options solver.Options, outcome *Outcome) error {
	result, err := solver.Interpolate(ctx, s.interpolation(), options)
	if err != nil {
		return err
	}
	for _, frame := range result.Frames {
		place := &Frame{Row: frame.Row, Column: frame.Column}
		outcome.add(frame.Run, Run{Cost: s.Options.cost(), Weights: frame.Weights, Frame: place})
	}
	outcome.interrupted = result.Interrupted
	return nil
}

func (t *Task) interpolation() solver.Interpolation {
	return solver.Interpolation{Measures: t.Measures, Cost: t.Options.cost(), Steps: t.Options.Steps}
}

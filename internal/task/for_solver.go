package task

import (
	"slices"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// forSolver returns the task as the solver sees it: each measure has its lattice, and standardized axes if those are
// asked for.
func (t *Task) forSolver() *Task {
	prepare := func(inputs []Input, measures []measure.Measure) []measure.Measure {
		measures = slices.Clone(measures)
		for i, m := range measures {
			measures[i].Coords = divideAxes(m.Coords, t.Scales)
			measures[i].Step = divideAxes(inputs[i].step(), t.Scales)
		}
		return measures
	}
	prepared := *t
	prepared.Measures = prepare(t.Inputs, t.Measures)
	prepared.TestMeasures = prepare(t.Tests, t.TestMeasures)
	return &prepared
}

// step returns the spacing of the input's pixels or voxels along each axis, or nil if its atoms have none.
func (in Input) step() []float64 {
	switch {
	case in.isGreyImage():
		return in.Canvas.Step()
	case in.Volume != nil:
		return in.Volume.Step()
	default:
		return nil
	}
}

// solverOptions returns the task's options as the solver sees them.
func (t *Task) solverOptions() solver.Options {
	options := t.Options.forSolver(t.Limits)
	options.CostMatrix = t.CostMatrix
	options.Support = slices.Clone(options.Support)
	for i, point := range options.Support {
		// The solver refuses a point of another dimension.
		if len(point) == len(t.Scales) {
			options.Support[i] = divideAxes(point, t.Scales)
		}
	}
	return options
}

package restricted

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/grid"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/measure"
)

// gridStart returns the grid's barycenter as a start, or nil. It needs large inputs, and candidates so near to that
// barycenter that moving onto them costs less than the grid's own gap. The grid's plans are feasible, which the
// first-order method is slow to reach across a large image.
func (lp *LP) gridStart(ctx context.Context) (*Start, error) {
	if lp.Cost != ground.W2 || !grid.Fits(lp.Dim) || lp.meanAtoms < gridAbove {
		return nil, nil
	}
	measures := make([]measure.Measure, len(lp.Inputs))
	for i, input := range lp.Inputs {
		measures[i] = input.Measure()
	}
	solver := grid.New(lp.Pool, measures)
	found := solver.Solve(ctx, lp.Weights, grid.Settings{TargetGap: 1})
	atoms := nearest.NewCloud(lp.Pool, lp.Dim, found.Best.Coords)
	snap, err := nearest.Closest(ctx, lp.Pool, lp.Cost, atoms, lp.candidates)
	if err != nil {
		return nil, err
	}
	gap := found.Best.Objective - found.Bound
	nodes, potentials := solver.Potentials()
	if nodes == nil || floats.Dot(snap.Least, found.Best.Masses) > gap {
		return nil, nil
	}
	if err := lp.Extend(ctx, &lp.prices, nearest.NewCloud(lp.Pool, lp.Dim, nodes), potentials, 0); err != nil {
		return nil, err
	}
	draft := lp.Instance.Draft(found.Best)
	return &Start{Draft: draft, Duals: lp.prices.Transformed, omega: lp.omega, margin: gridMargin * gap}, nil
}

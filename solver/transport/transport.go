// Package transport solves optimal transport between two discrete measures exactly, by the network simplex.
// Its memory grows with the number of atoms, not with the number of their pairs.
package transport

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Result is an optimal transport.
type Result struct {
	Cost float64
	// Plan has fewer entries than the two measures have atoms together.
	Plan Plan
}

// Solve returns the cheapest way to move the source onto the target under the ground cost. It fails on measures
// that are not valid or differ in dimension, and when the context ends.
func Solve(ctx context.Context, source, target measure.Measure, cost measure.Cost) (Result, error) {
	if err := source.Validate(); err != nil {
		return Result{}, fmt.Errorf("source: %w", err)
	}
	if err := target.Validate(); err != nil {
		return Result{}, fmt.Errorf("target: %w", err)
	}
	if source.Dim != target.Dim {
		return Result{}, fmt.Errorf("the source has dimension %d and the target %d; they need the same",
			source.Dim, target.Dim)
	}
	if err := cost.Validate(); err != nil {
		return Result{}, err
	}
	if cost == measure.Matrix {
		return Result{}, errors.New("this call takes no cost matrix; use solver.CompareAll")
	}
	under := ground.Named(string(cost))
	err := cmp.Or(under.Check(source.Dim, source.Coords), under.Check(target.Dim, target.Coords), ctx.Err())
	if err != nil {
		return Result{}, err
	}
	pool := workpool.New(0)
	defer pool.Close()
	from, to := network.NewSide(pool, source), network.NewSide(pool, target)
	solution, err := network.Solve(ctx, pool, under, from, to, network.Start{})
	if err != nil {
		return Result{}, err
	}
	result := Result{Cost: solution.Cost}
	result.Plan.From, result.Plan.To, result.Plan.Mass = network.Columns(solution.Arcs)
	return result, nil
}

// Package restricted solves the barycenter LP over a finite set of candidates, without ever forming it.
//
// A first-order method works on a few arcs for each candidate and input. It runs in epochs: stretches of iterations
// over one choice of arcs. Between epochs, pricing over all candidates proves a lower bound and chooses the next arcs.
// The upper bound is the exact cost of the iterate's barycenter. docs/lp.md has the formulas.
package restricted

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
)

// LP is the state of the method.
type LP struct {
	*model.Instance
	// Bound is proven to be at most the optimum over the candidates.
	Bound float64
	// Estimate is the iterate's guess at that optimum. It proves nothing.
	Estimate float64
	// Work counts the steps of single arcs so far: a clock that is the same on every machine.
	Work float64
	// Budget is the work at which Advance refuses to go on. It starts infinite.
	Budget float64
	// Rough says that Solve should not finish a small problem at a vertex, which takes far longer than coming near.
	Rough bool

	candidates *nearest.Cloud
	// potentials, masses and weightOf have a number for every atom.
	potentials, masses, weightOf []float64
	// columns are sorted by candidate, so neighbours in the list are near each other.
	columns []column
	// arcs counts those of all columns.
	arcs int
	// omega is the primal weight: the ratio of dual to primal steps.
	omega float64
	// lag is a running mean of the logarithm of the primal error over the dual error.
	lag float64
	// margin is how far the duals may be expected to move in the next epoch.
	margin float64
	// cost is that of the iterate, and infeasibility about the mass by which it misses a constraint.
	cost, infeasibility float64
	// meanAtoms is N/k, and so the inverse of a typical atom's mass.
	meanAtoms float64
	// epochWork is what the last epoch took.
	epochWork  float64
	iterations int
	// priced says that prices are those of the present potentials and candidates.
	priced bool
	// doublings counts how often the blocks have had to grow.
	doublings int

	// What pricing found.
	prices model.Prices
	best   model.Best
	tight  tightAtoms

	// chunks hold the columns' rows and arcs. The next columns are built in the memory of the old ones.
	chunks, oldChunks []*chunk
	oldColumns        []column

	// blocks are the first of allBlocks, which keeps their memory. totals, places and sums join the blocks together.
	blocks, allBlocks []*block
	totals            []atomTotal
	places            []int32
	sums              exchange
	// shifts is the memory of an epoch's dualShifts.
	shifts []float64
}

// New returns the LP over the given candidates, which are listed one after another.
func New(ctx context.Context, in *model.Instance, candidates []float64, start *Start) (*LP, error) {
	lp := &LP{Instance: in, totals: make([]atomTotal, in.Atoms()), Estimate: math.Inf(1), Budget: math.Inf(1)}
	lp.candidates, _ = nearest.NewSortedCloud(in.Pool, in.Dim, candidates)
	if in.Cost.Table != nil {
		lp.candidates = lp.candidates.Along(in.Cost).Sorted()
	}
	for i, input := range in.Inputs {
		lp.masses = append(lp.masses, input.Masses...)
		for range input.Masses {
			lp.weightOf = append(lp.weightOf, in.Weights[i])
		}
	}
	lp.meanAtoms = float64(in.Atoms()) / float64(len(in.Inputs))
	lp.coldStart()
	var err error
	if start == nil {
		start, err = lp.gridStart(ctx)
	}
	if start == nil && err == nil && lp.meanAtoms > coarseAbove {
		start, err = lp.coarseStart(ctx)
	}
	if err != nil {
		return nil, err
	}
	if start == nil {
		return lp, nil
	}
	lp.omega, lp.margin = start.omega, start.margin
	return lp, lp.warmStart(ctx, start)
}

// Near reports whether the iterate suggests that the bounds would meet within the tolerance.
func (lp *LP) Near(tolerance float64) bool {
	return lp.Gap() <= tolerance
}

// Gap returns the iterate's guess at the relative gap between the optimum and Bound.
func (lp *LP) Gap() float64 {
	if lp.iterations == 0 || lp.Estimate <= 0 {
		return 1
	}
	// The estimate is off by about the square of the iterate's error, and its cost by that error.
	off := (lp.cost - lp.Estimate) / lp.Estimate
	return max(math.Abs(lp.Estimate-lp.Bound)/lp.Estimate, off*off)
}

var errSpent = errors.New("the budget of work is spent")

// Advance runs one epoch, and updates Bound and Estimate. It fails if the context ends or, after the first epoch, if
// the budget is spent.
func (lp *LP) Advance(ctx context.Context) error {
	if lp.iterations > 0 && lp.Work >= lp.Budget {
		return errSpent
	}
	before := lp.Work
	if !lp.priced {
		if _, err := lp.price(ctx); err != nil {
			return err
		}
	}
	if err := lp.rebuild(ctx); err != nil {
		return err
	}
	length := lp.epochLength()
	s := lp.epoch(ctx, length)
	lp.margin = max(nearest.Quantile(slices.Clone(s.dualShifts), marginQuantile), marginFall*lp.margin)
	lp.cost = s.cost
	lp.infeasibility = math.Sqrt(s.dualMove) / float64(length)
	lp.Estimate = lp.DualValue(lp.potentials) + s.slackness
	bound, err := lp.price(ctx)
	lp.priced = err == nil
	if lp.priced {
		lp.Bound = max(lp.Bound, bound)
	}
	lp.retune(s)
	lp.epochWork = lp.Work - before
	return err
}

func (lp *LP) epochLength() int {
	pricingWork := lp.PricingWork(float64(lp.candidates.Len()))
	asPricing := min(longestToPrice, int(pricingWork/float64(lp.arcs)))
	wanted := max(usualEpoch, int(epochShare*float64(lp.iterations)), asPricing)
	return min(firstEpoch+lp.iterations/2, wanted)
}

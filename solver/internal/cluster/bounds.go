package cluster

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/bound"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// tie is the relative difference below which two costs count as equal, so that rounding moves no input.
const tie = 1e-12

// pair is what is known of the cost between an input and a centre.
type pair struct {
	// lower is at most that cost.
	lower float64
	// potentials, unless nil, are duals of the input's atoms that were good for an earlier centre. Their c-transform
	// makes them feasible for any centre, and the bound that they give falls with the square of its move.
	potentials []float64
	// solved is the number of moves that the centre had made when lower was last the cost itself.
	solved int
}

func (known *pair) learn(exact network.Solution, moves int) {
	known.lower = exact.Cost
	known.solved = moves
	if exact.Potentials != nil {
		known.potentials = exact.Potentials
	}
}

// apart returns the least cost between a and c, if that between a and b is at least far, and that between b and c at
// most near. It is the triangle inequality, which holds for the root of a squared distance, and need not for a table.
func (p *Problem) apart(far, near float64) float64 {
	switch {
	case p.Cost.Table != nil:
		return 0
	case p.Cost.Metric:
		return max(0, far*(1-tie)-near)
	}
	root := max(0, math.Sqrt(far)*(1-tie)-math.Sqrt(near))
	return root * root
}

// drift lowers the bounds on a centre by the cost of a plan from where it is to where it will be. If none is at hand,
// they fall to 0, as duals restore them for less than a transport would take.
func (p *Partition) drift(cluster int, next shape) {
	var moved float64
	c := p.centres[cluster]
	switch {
	case c.moves > 0 && c.sorted != nil:
		moved = network.Monotone(p.Cost, *c.sorted, *next.sorted).Cost
	case c.moves > 0 && slices.Equal(c.Masses, next.Masses):
		for j, mass := range c.Masses {
			moved += mass * p.Cost.Between(c.Point(j), next.Point(j))
		}
	default:
		moved = math.Inf(1)
	}
	for i := range p.inputs {
		known := &p.inputs[i].to[cluster]
		known.lower = p.apart(known.lower, moved)
	}
}

// byMeans returns the cost between two measures' means, less their rounding. By Jensen's inequality, that is at most
// the cost between the measures, where the ground cost is convex.
func (p *Problem) byMeans(a, b shape) float64 {
	if p.Cost.Spherical || p.Cost.Table != nil {
		return 0
	}
	var size float64
	for _, s := range []shape{a, b} {
		low, high := s.Box()
		size += 0x1p-51 * (floats.Norm(s.mean, 1) + float64(s.Len())*floats.Distance(low, high, 1))
	}
	if !p.Cost.Metric {
		size *= size
	}
	return p.apart(p.Cost.Between(a.mean, b.mean), size)
}

// tighten raises a pair's bound by duals, in at most so many passes, until it reaches the limit.
func (p *Problem) tighten(ctx context.Context, known *pair, c, in shape, passes int, limit float64) {
	if known.lower >= limit || in.sorted != nil {
		return
	}
	duals := bound.Duals{Potentials: known.potentials}
	duals.Raise(ctx, nil, p.Cost, c.Side, in.Side, passes, limit)
	known.lower = max(known.lower, duals.Bound)
	known.potentials = duals.Potentials
}

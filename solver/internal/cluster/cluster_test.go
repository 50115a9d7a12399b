package cluster

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/measure"
)

// After every round, all the transports are solved. No bound may be above its cost, and each input must be where
// solving them all would have put it.
func TestRulingOutPairsChangesNoAssignment(t *testing.T) {
	const inputs, clusters = 40, 4
	ctx := context.Background()
	for _, cost := range []*ground.Cost{ground.W2, ground.W1, ground.Euclidean, ground.Geographic} {
		for _, dim := range []int{1, 2, 6} {
			if cost.Spherical && dim != 2 {
				continue
			}
			var p *Partition
			var pairs, solved int
			audit := func(round Round) {
				if p != nil {
					solveEveryPair(t, p)
				}
				pairs, solved = pairs+inputs*clusters, solved+round.Solved
			}
			p = Start(ctx, Problem{
				Cost: cost, Inputs: blobs(inputs, dim), Weights: slices.Repeat([]float64{1.0 / inputs}, inputs),
				Clusters: clusters, Watch: audit,
			})
			audit(Round{})
			if err := p.Descend(ctx); err != nil || solved > pairs/3 {
				t.Errorf("%s in %d-D: it solved %d of %d pairs: %v", cost.Name, dim, solved, pairs, err)
			}
		}
	}
}

func solveEveryPair(t *testing.T, p *Partition) {
	t.Helper()
	for i, in := range p.inputs {
		costs := make([]float64, p.Clusters)
		for cluster, c := range p.centres {
			exact, _ := p.transport(t.Context(), nil, c.shape, in.shape)
			costs[cluster] = exact.Cost
			if in.to[cluster].lower > exact.Cost*(1+tie) {
				t.Errorf("%s in %d-D: the bound %g is above the cost %g",
					p.Cost.Name, in.Dim, in.to[cluster].lower, exact.Cost)
			}
		}
		if costs[in.cluster] > floats.Min(costs)*(1+10*tie) {
			t.Errorf("%s in %d-D: input %d is in cluster %d, at the costs %v",
				p.Cost.Name, in.Dim, i, in.cluster, costs)
		}
	}
}

// blobs have no clusters, so many inputs lie near a border.
func blobs(count, dim int) (measures []measure.Measure) {
	random := rand.New(rand.NewPCG(uint64(dim), 1))
	for range count {
		coords, middle, width := make([]float64, dim*(8+random.IntN(8))), random.NormFloat64(), 0.5+random.Float64()
		for at := range coords {
			coords[at] = middle + width*random.NormFloat64()
		}
		m, _ := measure.FromCoords(dim, coords, nil)
		measures = append(measures, m)
	}
	return measures
}

package free

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
)

// shrink merges neighbouring atoms until at most limit are left, the cheapest pairs first. Under W2, merging masses
// a and b raises the plans' cost by ab/(a+b) times their squared distance (Ward's criterion). If the context ends,
// the draft is empty.
func shrink(ctx context.Context, in *model.Instance, d model.Draft, limit int) model.Draft {
	if d.Len() <= limit {
		return d
	}
	group := make([]int32, d.Len())
	for j := range group {
		group[j] = int32(j)
	}
	coords, masses := slices.Clone(d.Coords), slices.Clone(d.Masses)
	for len(masses) > limit {
		cloud := nearest.NewCloud(in.Pool, in.Dim, coords)
		pairs := cheapPairs(in, cloud, masses)
		if ctx.Err() != nil {
			return model.Draft{}
		}
		// An atom merges once in a round. The dearer half of the pairs waits, as the next round may have cheaper ones.
		partner := slices.Repeat([]int32{-1}, len(masses))
		left := len(masses)
		offered := max(1, min(len(pairs)/2, 2*(left-limit)))
		for _, p := range pairs[:offered] {
			if left > limit && partner[p.a] < 0 && partner[p.b] < 0 {
				partner[p.a], partner[p.b] = p.b, p.a
				left--
			}
		}
		index := make([]int32, len(masses))
		coords, masses = mergePartners(in, cloud, masses, partner, index)
		for j, g := range group {
			group[j] = index[g]
		}
	}
	return d.Regroup(in.Pool, group, coords)
}

type mergePair struct {
	a, b int32
	cost float64
}

// cheapPairs gives each atom its cheapest partner among those just after it in the cloud's order, which are near it.
// It returns the pairs from cheap to dear.
func cheapPairs(in *model.Instance, cloud *nearest.Cloud, masses []float64) []mergePair {
	const window = 24
	pairs := make([]mergePair, cloud.Len()-1)
	in.Pool.Ranges(len(pairs), 1024, func(from, to int) {
		for at := from; at < to; at++ {
			a := cloud.Order[at]
			for place, b := range cloud.Order[at+1 : min(at+1+window, cloud.Len())] {
				apart := in.Cost.Between(cloud.Point(int(a)), cloud.Point(int(b)))
				cost := masses[a] * masses[b] / (masses[a] + masses[b]) * apart
				if place == 0 || cost < pairs[at].cost {
					pairs[at] = mergePair{a, b, cost}
				}
			}
		}
	})
	slices.SortFunc(pairs, func(p, q mergePair) int { return cmp.Compare(p.cost, q.cost) })
	return pairs
}

// mergePartners returns the atoms that are left, and sets each old atom's index among them.
func mergePartners(
	in *model.Instance, cloud *nearest.Cloud, masses []float64, partner, index []int32,
) (coords, merged []float64) {
	centrer := ground.Centrer{Cost: in.Cost}
	centre := make([]float64, in.Dim)
	for a, b := range partner {
		switch {
		case b < 0:
			index[a] = int32(len(merged))
			coords = append(coords, cloud.Point(a)...)
			merged = append(merged, masses[a])
		case int(b) > a:
			index[a], index[b] = int32(len(merged)), int32(len(merged))
			centrer.Centre(centre, [][]float64{cloud.Point(a), cloud.Point(int(b))}, []float64{masses[a], masses[b]})
			coords = append(coords, centre...)
			merged = append(merged, masses[a]+masses[b])
		}
	}
	return coords, merged
}

// tidy merges a draft's atoms down to N − k + 1, if that raises the plans' cost by less than half of the allowance. It
// then prunes the negligible atoms, within the allowance that is left.
func tidy(ctx context.Context, in *model.Instance, d model.Draft, allowance float64) model.Draft {
	if d.Len() > in.VertexAtoms() {
		few := shrink(ctx, in, d, in.VertexAtoms())
		if few.Len() > 0 && plansCost(in, few) <= plansCost(in, d)+allowance/2 {
			few.Potentials = d.Potentials
			d = few
			allowance /= 2
		}
	}
	return in.WithoutNegligibleAtoms(ctx, d, allowance)
}

func plansCost(in *model.Instance, d model.Draft) float64 {
	costs := make([]float64, len(d.Plans))
	in.Pool.Each(len(costs), func(i int) {
		costs[i] = model.Priced(in.Cost, d.Measure, in.Inputs[i].Measure(), d.Plans[i]).Cost
	})
	return floats.Dot(in.Weights, costs)
}

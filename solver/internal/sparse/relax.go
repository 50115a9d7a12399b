package sparse

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
)

// offer is an atom's reduced cost at a candidate.
type offer struct {
	value float64
	atom  int32
}

// filler finds ρ(w): the least reduced cost of taking one common mass from every input to the candidate w, with
// no atom giving more than it has.
type filler struct {
	// heaps has each input's atoms that still have mass, with the cheapest on top.
	heaps [][]offer
	// ends has the common mass at which each of those on top runs out.
	ends []float64
}

// fill returns ρ at a point. Unless taken is nil, it adds to it the mass that each atom gives.
func (f *filler) fill(in *model.Instance, point, potentials, taken []float64) (rho float64) {
	k := len(in.Inputs)
	f.heaps, f.ends = model.Resize(f.heaps, k), model.Resize(f.ends, k)
	for i, input := range in.Inputs {
		heap := model.Resize(f.heaps[i], input.Len())
		for j, potential := range in.Of(i, potentials) {
			heap[j] = offer{in.Cost.Between(point, input.Point(j)) - potential, int32(j)}
		}
		for j := len(heap)/2 - 1; j >= 0; j-- {
			sink(heap, j)
		}
		f.heaps[i], f.ends[i] = heap, input.Masses[heap[0].atom]
	}
	var mass float64
	for {
		// Slope is the cost of taking more mass, until the atom of input first runs out.
		slope, first := 0.0, 0
		for i, heap := range f.heaps {
			slope += in.Weights[i] * heap[0].value
			if f.ends[i] < f.ends[first] {
				first = i
			}
		}
		if slope >= 0 {
			return rho
		}
		rho += slope * (f.ends[first] - mass)
		for i := 0; taken != nil && i < k; i++ {
			taken[in.First[i]+f.heaps[i][0].atom] += f.ends[first] - mass
		}
		heap := f.heaps[first]
		mass = f.ends[first]
		if len(heap) == 1 {
			return rho
		}
		heap[0] = heap[len(heap)-1]
		heap = heap[:len(heap)-1]
		sink(heap, 0)
		f.heaps[first] = heap
		f.ends[first] += in.Inputs[first].Masses[heap[0].atom]
	}
}

func sink(heap []offer, at int) {
	moving := heap[at]
	for child := 2*at + 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && heap[child+1].value < heap[child].value {
			child++
		}
		if heap[child].value >= moving.value {
			break
		}
		heap[at] = heap[child]
		at = child
	}
	heap[at] = moving
}

// relaxation is the bound Σ λ p g + the sum of the most negative ρ(w) that a node's groups allow.
type relaxation struct {
	bound      float64
	potentials []float64
	// ranked has each group's members from the most negative ρ on.
	ranked [][]rankedCandidate
}

type rankedCandidate struct {
	candidate int32
	rho       float64
}

// chosen returns the candidates that the bound picks.
func (r relaxation) chosen(groups []group) (candidates []int32) {
	for g, members := range r.ranked {
		for _, member := range members[:groups[g].count] {
			candidates = append(candidates, member.candidate)
		}
	}
	return candidates
}

// relax evaluates the bound at the given potentials, which it keeps. If the context ends, the bound is −∞.
func (s *search) relax(ctx context.Context, groups []group, potentials []float64) relaxation {
	var all []rankedCandidate
	for _, g := range groups {
		for _, candidate := range g.members {
			all = append(all, rankedCandidate{candidate: candidate})
		}
	}
	const tasks = len(s.fillers)
	size := max(1+len(all)/tasks, 4096/s.Atoms())
	s.Pool.Ranges(len(all), size, func(from, to int) {
		for at := from; at < to && ctx.Err() == nil; at++ {
			point := s.candidates.Point(int(all[at].candidate))
			all[at].rho = s.fillers[from/size].fill(s.Instance, point, potentials, nil)
		}
	})
	s.work += float64(len(all)) * float64(s.Atoms()) * float64(10+s.Dim)
	r := relaxation{bound: s.DualValue(potentials), potentials: potentials}
	picked := 0
	for _, g := range groups {
		members := all[:len(g.members)]
		slices.SortFunc(members, func(a, b rankedCandidate) int { return cmp.Compare(a.rho, b.rho) })
		for _, member := range members[:g.count] {
			r.bound += member.rho
		}
		r.ranked = append(r.ranked, members)
		picked += g.count
		all = all[len(members):]
	}
	// Each ρ sums at most N terms, none larger than the largest weighted potentials together.
	var largest float64
	for i, weight := range s.Weights {
		largest += weight * max(slices.Max(s.Of(i, potentials)), -slices.Min(s.Of(i, potentials)))
	}
	r.bound -= float64(picked) * (s.Rounding() + float64(s.Atoms())*0x1p-51) * largest
	if ctx.Err() != nil {
		r.bound = math.Inf(-1)
	}
	return r
}

// ascend raises the bound by subgradient steps, aimed at the incumbent's objective. Each direction is averaged with
// those before it, and steps shrink whenever patience of them in a row have not gained.
func (s *search) ascend(
	ctx context.Context, groups []group, potentials []float64, patience int, gained func(bound float64),
) relaxation {
	current := s.relax(ctx, groups, potentials)
	best := current
	direction, taken := make([]float64, s.Atoms()), make([]float64, s.Atoms())
	const smallestStep = 1.0 / 40
	// momentum is the share of the last direction that the next one keeps.
	const momentum = 0.7
	step := 1.0
	var idle int
	for step > smallestStep && best.bound < s.cutoff() && !s.stopped(ctx) {
		clear(taken)
		for _, candidate := range current.chosen(groups) {
			s.fillers[0].fill(s.Instance, s.candidates.Point(int(candidate)), current.potentials, taken)
		}
		var norm float64
		for i, input := range s.Inputs {
			for j, mass := range input.Masses {
				atom := int(s.First[i]) + j
				direction[atom] = momentum*direction[atom] + 1 - taken[atom]/mass
				norm += s.Weights[i] * mass * direction[atom] * direction[atom]
			}
		}
		if norm < 1e-20 {
			break
		}
		next := slices.Clone(current.potentials)
		for atom := range next {
			next[atom] += step * (s.Best.Objective - current.bound) / norm * direction[atom]
		}
		current = s.relax(ctx, groups, next)
		idle++
		leastGain := 0.01 * (s.Best.Objective - best.bound) / float64(patience)
		if current.bound > best.bound+leastGain {
			idle = 0
		}
		if current.bound > best.bound {
			best = current
			gained(best.bound)
		}
		if idle == patience {
			step /= 2
			idle = 0
		}
	}
	return best
}

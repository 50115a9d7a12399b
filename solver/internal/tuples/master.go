// Package tuples solves small restricted problems to a vertex, by the column generation of Wang and Xie: a
// simplex whose columns are tuples, one atom from each input. A vertex has at most N − k + 1 atoms, and no negligible
// ones.
package tuples

import (
	"cmp"
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// MaxAtoms is the most atoms, over all inputs, for which the dense inverse is cheap.
const MaxAtoms = 500

// pivotsPerAtom limits the effort on a degenerate problem, whose objective stops falling long before its duals
// prove it.
const pivotsPerAtom = 60

// Solution is a vertex, with a bound on the optimum over the candidates.
type Solution struct {
	Draft model.Draft
	// Cost is that of the draft's plans.
	Cost, Bound float64
	Potentials  []float64
}

// master is column generation's master problem: the LP over the tuples that pricing has found so far.
type master struct {
	*simplex
	// pool has the columns that may enter the basis.
	pool   []column
	pivots int
	// potentials are the simplex's prices without the weights, as pricing takes them.
	potentials []float64
	best       model.Best
}

// Solve minimises over the candidates. The guess, whose points must be candidates and whose plans must be
// sorted, may be empty. It stops early once its cost is at most good. The only error is the context's.
func Solve(
	ctx context.Context, in *model.Instance, candidates *nearest.Cloud, guess model.Draft, good float64,
) (Solution, error) {
	m := &master{potentials: make([]float64, in.Atoms())}
	var gluer model.Gluer
	model.Rows(guess.Plans, 0, guess.Len(), func(source int32, rows [][]network.Arc) {
		gluer.Glue(rows, func(t model.Tuple) {
			m.pool = append(m.pool, newColumn(in, guess.Point(int(source)), slices.Clone(t.Atoms)))
		})
	})
	// The guess's points are few and hold most of the optimum, so they are priced first.
	clouds := []*nearest.Cloud{candidates}
	if guess.Len() > 0 {
		clouds = []*nearest.Cloud{nearest.NewCloud(in.Pool, in.Dim, guess.Coords), candidates}
	}
	m.simplex = newSimplex(in, func(atoms []int32) column { return cheapest(in, clouds[0], atoms) })
	if m.refactor() {
		m.minimise(ctx, clouds, good)
	}
	m.refresh()
	m.readPotentials()
	var prices model.Prices
	if err := in.Price(ctx, &prices, candidates, m.potentials); err != nil {
		return Solution{}, err
	}
	if err := in.CTransform(ctx, &prices, candidates, 0); err != nil {
		return Solution{}, err
	}
	bound := in.DualValue(prices.Transformed)
	return Solution{Draft: m.draft(), Cost: m.objective(), Bound: bound, Potentials: m.potentials}, nil
}

// minimise pivots and prices in turn, until the cost is good, no cloud offers a tuple, or the simplex gives up. A later
// cloud is priced only when the earlier ones offer nothing.
func (m *master) minimise(ctx context.Context, clouds []*nearest.Cloud, good float64) {
	for m.optimise(ctx) && m.objective() > good {
		added := false
		for _, cloud := range clouds {
			added = m.generate(ctx, cloud)
			if added {
				break
			}
		}
		if !added {
			return
		}
	}
}

func newColumn(in *model.Instance, point []float64, atoms []int32) column {
	return column{point: point, atoms: atoms, cost: in.TupleCost(point, atoms)}
}

// cheapest places a tuple at the best of a sample of the candidates.
func cheapest(in *model.Instance, candidates *nearest.Cloud, atoms []int32) column {
	const sampleSize = 64
	best := newColumn(in, candidates.Point(0), atoms)
	for w := 1; w < candidates.Len(); w += 1 + candidates.Len()/sampleSize {
		if c := newColumn(in, candidates.Point(w), atoms); c.cost < best.cost {
			best = c
		}
	}
	return best
}

// optimise pivots until no column of the pool gains. It reports false if it had to give up.
func (m *master) optimise(ctx context.Context) bool {
	// fresh says that the duals have been corrected since the last pivot. Only then do they prove optimality.
	fresh := false
	for {
		best, most := 0, 0.0
		for at, c := range m.pool {
			if gain := m.gain(c); gain > most {
				best, most = at, gain
			}
		}
		if most == 0 && fresh {
			return true
		}
		fresh = most == 0
		if fresh {
			m.refresh()
			continue
		}
		m.pivots++
		if ctx.Err() != nil || m.pivots > pivotsPerAtom*(m.Atoms()+10) {
			return false
		}
		if !m.pivot(m.pool[best], most) {
			return false
		}
		refactorDue := m.pivots%(4*len(m.basis)+100) == 0
		if refactorDue && !m.refactor() {
			return false
		}
	}
}

func (m *master) readPotentials() {
	const huge = 1e250 // A tiny weight must not make a potential infinite.
	for i, weight := range m.Weights {
		for atom := m.First[i]; atom < m.First[i+1]; atom++ {
			m.potentials[atom] = min(max(m.prices[atom]/weight, -huge), huge)
		}
	}
}

// generate adds the best tuples of the candidates that gain most, and reports whether there were any.
func (m *master) generate(ctx context.Context, candidates *nearest.Cloud) bool {
	m.readPotentials()
	if m.FindBest(ctx, &m.best, candidates, m.potentials, 0) != nil {
		return false
	}
	type offer struct {
		candidate int
		reduced   float64
	}
	var offers []offer
	for w := range candidates.Len() {
		var reduced float64
		for i, weight := range m.Weights {
			reduced += weight * m.best.Least[i][w]
		}
		if reduced < 0 {
			offers = append(offers, offer{w, reduced})
		}
	}
	slices.SortFunc(offers, func(a, b offer) int { return cmp.Compare(a.reduced, b.reduced) })
	// A full pool drops its oldest columns.
	if limit := 12 * len(m.basis); len(m.pool) > limit {
		m.pool = slices.Delete(m.pool, 0, len(m.pool)-limit*2/3)
	}
	// Neighbouring candidates offer one tuple many times over, so each must bring an atom that no better one has.
	before := len(m.pool)
	served := make([]bool, m.Atoms())
	for _, o := range offers {
		atoms := make([]int32, len(m.Inputs))
		novel := false
		for i := range atoms {
			atoms[i] = m.best.Picks[i][o.candidate][0]
			novel = novel || !served[m.First[i]+atoms[i]]
		}
		c := newColumn(m.Instance, candidates.Point(o.candidate), atoms)
		if novel && m.gain(c) > 0 {
			m.pool = append(m.pool, c)
			for i, j := range atoms {
				served[m.First[i]+j] = true
			}
		}
	}
	return len(m.pool) > before
}

package network

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
)

const (
	// Problems with at most denseArcs pairs start with all of them.
	denseArcs = 1024
	// groupSize neighbouring atoms make one atom of the next coarser problem.
	groupSize = 4
	// The start has the arcs whose reduced cost is within startMargin of the coarse problem's cost.
	startMargin = 0.1
)

// Coarsen merges each run of size atoms, in the order of the cloud, into one atom at their mean. Bins have no mean,
// so there it is the bin of their median.
func (s Side) Coarsen(cost *ground.Cost, size int) Side {
	if size == 1 {
		return s
	}
	groups := (s.Len() + size - 1) / size
	coords := make([]float64, groups*s.Dim)
	masses := make([]float64, groups)
	for at, j := range s.Order {
		group := at / size
		masses[group] += s.Masses[j]
		mean := coords[group*s.Dim:][:s.Dim]
		for axis, x := range s.Point(int(j)) {
			mean[axis] += s.Masses[j] / masses[group] * (x - mean[axis])
		}
	}
	if cost.Table != nil {
		for group, mass := range masses {
			coords[group] = s.medianBin(s.Members(int32(group), size), mass)
		}
	}
	return Side{nearest.NewCloud(nil, s.Dim, coords), masses}.Along(cost)
}

// medianBin returns the bin at which some atoms, in the given order, pass half of their total mass.
func (s Side) medianBin(atoms []int32, total float64) (bin float64) {
	var below float64
	for _, j := range atoms {
		if below <= total/2 {
			bin = s.Coords[j]
		}
		below += s.Masses[j]
	}
	return bin
}

// Members returns the atoms that Coarsen merges into a group.
func (s Side) Members(group int32, size int) []int32 {
	if size == 1 {
		return []int32{group}
	}
	return s.Order[int(group)*size : min(s.Len(), int(group+1)*size)]
}

// coarseStart solves a coarser copy of the problem. It returns a feasible plan that refines that solution, and
// the arcs that are best by its duals.
func (p *pricer) coarseStart(ctx context.Context) ([]Arc, error) {
	n, m := p.source.Len(), p.target.Len()
	if n*m <= denseArcs {
		start := p.splitPlan([]Arc{{Mass: 1}}, n, m)
		for pair := range int32(n * m) {
			start = append(start, Arc{From: pair / int32(m), To: pair % int32(m)})
		}
		return start, nil
	}
	sourceGroup, targetGroup := groupSize, groupSize
	if n*groupSize <= m {
		sourceGroup = 1
	} else if m*groupSize <= n {
		targetGroup = 1
	}
	cost := p.forward.Cost
	coarseSource := p.source.Coarsen(cost, sourceGroup)
	coarseTarget := p.target.Coarsen(cost, targetGroup)
	coarse, err := Solve(ctx, p.pool, cost, coarseSource, coarseTarget, Start{})
	if err != nil {
		return nil, err
	}
	start := p.splitPlan(coarse.Arcs, sourceGroup, targetGroup)

	// Three c-transforms carry the coarse duals to the fine atoms. The last two name their best arcs.
	fromCoarse := p.forward
	fromCoarse.Sites, fromCoarse.Potentials = coarseTarget.Cloud, coarse.Potentials
	fromCoarse.Picks = nil
	backward, forward := p.backward, p.forward
	backward.Potentials, forward.Potentials = fromCoarse.Least, backward.Least
	backward.Below, forward.Below = nil, nil
	backward.Margin, forward.Margin = coarse.Cost*startMargin, coarse.Cost*startMargin
	for _, search := range []nearest.Search{fromCoarse, backward, forward} {
		if err := nearest.Run(ctx, p.pool, search); err != nil {
			return nil, err
		}
	}
	for from, picks := range forward.Picks {
		for _, to := range picks {
			if to != nearest.None {
				start = append(start, Arc{From: int32(from), To: to})
			}
		}
	}
	for to, picks := range backward.Picks {
		for _, from := range picks {
			if from != nearest.None {
				start = append(start, Arc{From: from, To: int32(to)})
			}
		}
	}
	return start, nil
}

// splitPlan deals each coarse arc's mass to the members of its two groups, by the north-west corner rule.
func (p *pricer) splitPlan(coarse []Arc, sourceGroup, targetGroup int) []Arc {
	supply := append([]float64(nil), p.source.Masses...)
	demand := append([]float64(nil), p.target.Masses...)
	arcs := make([]Arc, 0, 5*(len(supply)+len(demand)))
	for _, a := range coarse {
		sources, targets := p.source.Members(a.From, sourceGroup), p.target.Members(a.To, targetGroup)
		left := a.Mass
		for left > 0 && len(sources) > 0 && len(targets) > 0 {
			from, to := sources[0], targets[0]
			if mass := min(left, supply[from], demand[to]); mass > 0 {
				arcs = append(arcs, Arc{from, to, mass})
				left -= mass
				supply[from] -= mass
				demand[to] -= mass
			}
			if supply[from] == 0 {
				sources = sources[1:]
			}
			if demand[to] == 0 {
				targets = targets[1:]
			}
		}
	}
	return arcs
}

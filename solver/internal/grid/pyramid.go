package grid

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// field is an input whose atoms are spread over the nodes of a lattice, each so that it stays their mean.
type field struct {
	lattice lattice
	masses  []float64
	// variance is the mean squared distance over which the atoms are spread.
	variance float64
}

// coarser spreads f over cells that are twice as long on the chosen axes.
func (f field) coarser(chosen [3]bool) field {
	coarse := field{lattice: f.lattice.coarser(chosen), variance: f.variance}
	for a, fine := range f.lattice {
		if chosen[a] {
			// Every fine node lies a quarter of the way between two coarse ones.
			coarse.variance += 0.75 * fine.step * fine.step
		}
	}
	coarse.masses = make([]float64, coarse.lattice.cells())
	newResampler[float64](f.lattice, coarse.lattice).spread(coarse.masses, f.masses, nil)
	return coarse
}

// pyramid has every input at every level of detail, the finest first.
type pyramid [][]field

// coarsestSide is about the most nodes along an axis of the level where an ascent starts.
const coarsestSide = 16

func newPyramid(pool *workpool.Pool, l *layout) pyramid {
	levels := l.levels()
	p := make(pyramid, len(levels))
	for level := range p {
		p[level] = make([]field, len(l.inputs))
	}
	pool.Each(len(l.inputs), func(i int) {
		p[0][i] = l.deposit(&l.inputs[i])
		for level := 1; level < len(p); level++ {
			p[level][i] = p[level-1][i].coarser(levels[level-1].finest(coarsestSide))
		}
	})
	return p
}

// levels returns a lattice for each level, the finest first. It has the level's steps, and as many nodes along each
// axis as any input.
func (l *layout) levels() []lattice {
	widest := l.inputs[0].lattice
	for _, in := range l.inputs {
		for a := range widest {
			widest[a].n = max(widest[a].n, in.lattice[a].n)
		}
	}
	levels := []lattice{widest}
	for {
		chosen := widest.finest(coarsestSide)
		if chosen == [3]bool{} {
			return levels
		}
		widest = widest.coarser(chosen)
		levels = append(levels, widest)
	}
}

// supports returns the barycenter's lattice for each level. Each holds the centre of every tuple, and the lattice of
// the level before. The finest is aligned with the first input's pixels.
func (p pyramid) supports(l *layout, weights []float64) []lattice {
	centre := l.centre(weights)
	support := l.inputs[0].lattice
	for a, step := range l.step {
		if step > 0 {
			support[a].first = math.Remainder(l.inputs[0].low[a]-centre[a], step) / l.unit
		}
	}
	var supports []lattice
	for level, fields := range p {
		for a, finer := range support {
			var low, high float64
			for i, f := range fields {
				low += weights[i] * f.lattice[a].first
				high += weights[i] * f.lattice[a].last()
			}
			if level > 0 {
				low, high = min(low, finer.first), max(high, finer.last())
			}
			if fields[0].lattice[a].step > finer.step {
				finer = finer.doubled()
			}
			support[a] = finer.covering(low, high)
		}
		supports = append(supports, support)
	}
	return supports
}

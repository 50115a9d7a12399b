package method

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/descent"
	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/grid"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// This file estimates units of work. Auto chooses its steps by roundWork, pairWork, lpWork and searchWork. The rest
// only forecasts steps that are already planned, for those who schedule a call.

// Work forecasts the work of one of the problem's steps.
func (p *Problem) Work(s Step) float64 { return named(s.Method).needs.work(p, s) }

// Rough reports whether a step is a swap descent after which Auto cannot afford the rounds of exact transports.
func (p *Problem) Rough(s Step) bool {
	descends := s.Method == Refine && !s.Optional && !s.asked
	return descends && !p.affordsRounds(p.descentAtoms(), p.refineBudget())
}

// scheduledTransportWork is network.Work with the further pivots under a metric, whose plans tie or nearly so. It is
// only for forecasts: Auto's budgets are set against network.Work itself.
func scheduledTransportWork(cost *ground.Cost, dim, sources, targets int) float64 {
	work := network.Work(cost, dim, sources, targets, false)
	switch {
	case dim == 1 || !cost.Metric:
		return work
	case cost.OnCoordinates:
		return 1.5 * work
	}
	return 4 * work
}

func (p *Problem) descentAtoms() int { return p.atMost(descent.Atoms(p.Measures)) }

// sortingWork is for the passes that are about linear in the input: indexing it, halving it, or sorting a line.
func (p *Problem) sortingWork() float64 {
	const perAtom, perCoordinate = 200, 30
	return float64(p.Atoms()) * float64(perAtom+perCoordinate*p.dim())
}

func candidatesWork(p *Problem, s Step) float64 {
	return p.sortingWork() + float64(max(1, s.draws))*(p.lpWork(s.Size)+p.sparseWork(s.Size))
}

// sparseWork is that of the search for a few of so many candidates. It solves LPs until it loses its patience.
func (p *Problem) sparseWork(candidates float64) float64 {
	const manyNodes = 300
	if p.MaxAtoms <= 1 {
		return 0
	}
	return min(manyNodes*p.lpWork(candidates), 2*p.sparsePace().Patience)
}

func gridWork(p *Problem, _ Step) float64 {
	return grid.Estimate(slices.Concat(p.Measures, p.ZeroWeight)).Work
}

// descentWork is that of swap descent. A sweep matches each input against the barycenter's atoms, block by block.
func (p *Problem) descentWork() float64 {
	const perPair, block = 100, 600
	slots := float64(p.descentAtoms())
	sweeps := float64(len(p.Measures)) * slots * min(slots, block) * float64(perPair+p.dim())
	return p.sortingWork() + min(sweeps, descent.Budget(p.Measures))
}

func refineWork(p *Problem, s Step) float64 {
	const usualRounds = 10
	rounds := usualRounds * p.roundWork(p.atMost(p.mostAtoms()))
	switch {
	case s.asked && p.onlyMoves():
		return p.sortingWork()
	case s.asked:
		return rounds
	case p.imagesOnGrid():
		return min(rounds, p.refineBudget())
	}
	return p.descentWork() + min(rounds, p.refineBudget())
}

func exactWork(p *Problem, s Step) float64 {
	if s.direct {
		return p.sortingWork() + s.work + p.sparseWork(s.Size)
	}
	if p.Automatic() {
		return min(overrun*p.searchWork(), p.searchBudget())
	}
	// The pool is solved again after each search by boxes, and those grow with the dimension.
	const pools = 8
	growth := math.Pow(2, float64(min(p.dim(), 2*free.SearchableDim)-2))
	return refineWork(p, s) + pools*p.searchWork()*growth
}

// TestWork is that of the exact transports from the problem's barycenter to other measures.
func (p *Problem) TestWork(tests []measure.Measure) (work float64) {
	atoms := p.descentAtoms()
	if p.takesGrid() {
		atoms = p.largestInput()
	}
	for _, test := range tests {
		work += scheduledTransportWork(p.Cost, p.dim(), atoms, test.Len())
	}
	return work
}

// roundWork is that of one round of a refinement: the exact transports from a barycenter of the given size.
func (p *Problem) roundWork(atoms int) (work float64) {
	for _, m := range p.Measures {
		work += network.Work(p.Cost, p.dim(), atoms, m.Len(), true)
	}
	return work + p.zeroWeightWork(atoms)
}

// zeroWeightWork is that of the exact transports from a barycenter of the given size to the inputs of weight zero.
func (p *Problem) zeroWeightWork(atoms int) (work float64) {
	for _, m := range p.ZeroWeight {
		work += network.Work(p.Cost, p.dim(), atoms, m.Len(), false)
	}
	return work
}

// pairWork is that of the exact transports between all inputs.
func (p *Problem) pairWork() (work float64) {
	for _, m := range p.Measures {
		work += float64(len(p.Measures)-1) / 2 * network.Work(p.Cost, p.dim(), m.Len(), m.Len(), false)
	}
	return work
}

// lpWork is that of an LP over so many candidates.
func (p *Problem) lpWork(candidates float64) float64 {
	const perRow, epochs = 1200, 25
	k, atoms := len(p.Measures), float64(p.Atoms())
	rows := min(candidates, atoms)*float64(k) + atoms
	iterating := perRow * rows * math.Cbrt(atoms/float64(k))
	pricing := epochs * candidates * model.PricingWork(p.Cost, p.dim(), k, p.Atoms())
	evaluating := p.roundWork(int(min(candidates, atoms/2)))
	work := iterating + pricing + evaluating
	if p.imagesOnGrid() {
		return work / 2 // It starts from the grid.
	}
	return work
}

// searchWork is that of a search of all space, whose pool holds some candidates for each atom.
func (p *Problem) searchWork() float64 { return p.lpWork(3 * float64(p.Atoms())) }

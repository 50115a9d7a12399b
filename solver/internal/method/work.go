package method

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/descent"
	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/grid"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// This file forecasts the work of planned steps, for those who schedule a call. No step is chosen by it.

// Work forecasts the work of one of the problem's steps.
func (p *Problem) Work(s Step) float64 { return named(s.Method).needs.work(p, s) }

// Rough reports whether a step is a swap descent after which Auto cannot afford the rounds of exact transports.
func (p *Problem) Rough(s Step) bool {
	descends := s.Method == Refine && !s.Optional && !s.asked
	return descends && fewRounds*p.roundWork(p.descentAtoms()) > p.refineBudget()
}

// transportWork allows for the further pivots under a metric, whose plans tie or nearly so.
func transportWork(cost *ground.Cost, dim, sources, targets int) float64 {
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

// descentWork is that of swap descent, whose sweeps deal each parcel among the slots of its block.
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
	case p.takesGrid() && p.ofImages():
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
	return refineWork(p, s) + pools*p.searchWork()*math.Pow(2, float64(min(p.dim(), 2*free.SearchableDim)-2))
}

// TestWork is that of the exact transports from the problem's barycenter to other measures.
func (p *Problem) TestWork(tests []measure.Measure) (work float64) {
	atoms := p.descentAtoms()
	if p.takesGrid() {
		atoms = p.largestInput()
	}
	for _, test := range tests {
		work += transportWork(p.Cost, p.dim(), atoms, test.Len())
	}
	return work
}

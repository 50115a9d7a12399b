package method

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/bound"
	"github.com/barycenter/barycenter/solver/internal/descent"
	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// This file has what Auto expects its steps to take, and what it is willing to spend, in the units of model's work. No
// choice goes by a clock, so the answer is the same on every machine.

// second is about the work of two cores in a second.
const second = 2e9

// overrun is the multiple of its budget at which a step is stopped, should its forecast have been wrong.
const overrun = 3

// usualGap is the target for which the budgets are made.
const usualGap = 0.01

// zeal multiplies the budgets for a narrower target.
func (p *Problem) zeal() float64 { return max(1, usualGap/max(p.TargetGap, p.Tolerance)) }

// effort is the scale of the budgets: forty rounds of transports between measures of the inputs' sizes.
func (p *Problem) effort() float64 { return 40 * p.roundWork(p.Atoms()/len(p.Measures)) }

// spare is the work that is small beside any way to solve inputs of these sizes.
func (p *Problem) spare() float64 { return min(max(p.effort(), second/4), 3*second) }

// plotBudget is for the runs that only show how the objective falls with t. They must not hold up a direct route.
func (p *Problem) plotBudget(r route, direct bool) float64 {
	switch {
	case direct && (r.work == 0 || !p.ofImages()):
		return max(r.work/2, second/100)
	case p.ofImages():
		return 3 * second
	case p.dim() > free.SearchableDim:
		return second / 4 // Swap descent does not start from them.
	}
	return p.spare()
}

// refineBudget is for the exact transports of a refinement.
func (p *Problem) refineBudget() float64 {
	return min(max(2*p.effort(), second/2), 4*second) * p.zeal()
}

// proofBudget is for a step that can be expected to prove the target. The grid leaves little to gain.
func (p *Problem) proofBudget() float64 {
	switch {
	case p.takesGrid():
		return 3 * second * p.zeal()
	case p.ofImages():
		return 15 * second * p.zeal()
	}
	return min(max(2*p.effort(), second/2), 15*second) * p.zeal()
}

// directBudget is for a route to the optimum that is taken without trying a quicker answer first.
// An LP has a barycenter whenever it is stopped, so it may take as much as the swap descent that it spares.
func (p *Problem) directBudget(r route) float64 {
	switch {
	case p.takesGrid():
		return second / 2
	case r.size > 0:
		return max(p.spare(), second/2, descent.Budget(p.Measures))
	}
	return max(p.spare(), second/2)
}

// searchBudget is for the search of all space. In many dimensions it seldom proves anything and gains little, so there
// it waits for a narrower target.
func (p *Problem) searchBudget() float64 {
	switch {
	case p.dim() <= free.SearchableDim:
		return p.proofBudget()
	case p.dim() > 2*free.SearchableDim && p.zeal() == 1:
		return 0
	}
	return min(p.spare(), second) * p.zeal()
}

// searchPatience is for how long the search of all space goes on, at the least, while its gap stands.
func (p *Problem) searchPatience() float64 { return min(p.searchWork(), p.searchBudget()) }

// sparsePace ends a search under a limit on atoms. Its bound is only over the candidates, which does little for Auto's gap.
func (p *Problem) sparsePace() model.Pace {
	if p.Automatic() {
		work := p.spare() * p.zeal()
		return model.Pace{Patience: work / 2, Limit: overrun * work}
	}
	return model.Pace{Patience: 4 * second}
}

// boundBudgets are for the search by boxes and for the pairs' bound. The methods that stop by the gap get more back from
// a bound than those that only report it. In many dimensions boxes seldom come close.
func (p *Problem) boundBudgets(lpWork float64) (boxes, pairs float64) {
	if p.Method != auto && p.Method != Exact {
		boxes = max(lpWork/5, second/40)
		return boxes, 2 * boxes
	}
	if boxes = max(lpWork, second/2); p.dim() > free.SearchableDim {
		boxes = max(lpWork/5, second/200)
	}
	return boxes, max(lpWork, max(p.spare()/2, second/4)*p.zeal())
}

// roundWork is that of the exact transports from a barycenter of the given size.
func (p *Problem) roundWork(atoms int) (work float64) {
	for _, m := range p.Measures {
		work += network.Work(p.Cost, p.dim(), atoms, m.Len(), true)
	}
	return work + p.bystanderWork(atoms)
}

func (p *Problem) bystanderWork(atoms int) (work float64) {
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

// pairGroups returns into how many groups the pairs' bound deals the inputs. Their transports should fit the budget, but a
// large group with unfinished duals proves more than a small one. One pass over those must not take more than most.
func (p *Problem) pairGroups(budget, most float64) int {
	const fewInputs = 8
	k := len(p.Measures)
	// An input in a group of m has a half share in m − 1 pairs.
	var perPartner float64
	for _, m := range p.Measures {
		perPartner += bound.PassWork(p.Cost, p.dim(), m.Len(), m.Len()) / 2
	}
	largest := math.Floor(1 + most/perPartner)
	return int(max(min(math.Ceil(p.pairWork()/budget), float64(k/fewInputs)), math.Ceil(float64(k)/largest)))
}

// lpWork is that of an LP over so many candidates.
func (p *Problem) lpWork(candidates float64) float64 {
	const perRow, epochs = 1200, 25
	k, atoms := len(p.Measures), float64(p.Atoms())
	rows := min(candidates, atoms)*float64(k) + atoms
	iterating := perRow * rows * math.Cbrt(atoms/float64(k))
	work := iterating + epochs*candidates*model.PricingWork(p.Cost, p.dim(), k, p.Atoms()) + p.roundWork(int(min(candidates, atoms/2)))
	if p.takesGrid() && p.ofImages() {
		return work / 2 // It starts from the grid.
	}
	return work
}

// searchWork is that of a search of all space, whose pool holds some candidates for each atom.
func (p *Problem) searchWork() float64 { return p.lpWork(3 * float64(p.Atoms())) }

package method

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/bound"
	"github.com/barycenter/barycenter/solver/internal/descent"
	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
)

// This file has Auto's budgets: the units of work that it is willing to spend on each kind of step. No choice goes by
// a clock, so the answer is the same on every machine.

// unitsPerSecond is about the units of work that two cores do in a second.
const unitsPerSecond = 2e9

// instantWork is too little for anyone to wait for.
const instantWork = unitsPerSecond / 20

// overrun is the multiple of its budget at which a step is stopped, should its forecast have been wrong.
const overrun = 3

// usualGap is the target for which the budgets are made.
const usualGap = 0.01

// budgetFactor multiplies the budgets. It is 1 at the usual target gap, and 10 at a tenth of that.
func (p *Problem) budgetFactor() float64 { return max(1, usualGap/max(p.TargetGap, p.Tolerance)) }

// budgetScale makes budgets grow with the inputs. It is forty rounds of transports between measures of their size.
func (p *Problem) budgetScale() float64 { return 40 * p.roundWork(p.Atoms()/len(p.Measures)) }

// baseBudget is the work that is small beside any way to solve inputs of these sizes.
func (p *Problem) baseBudget() float64 {
	return min(max(p.budgetScale(), unitsPerSecond/4), 3*unitsPerSecond)
}

// plotBudget is for the runs that only show how the objective falls with t. They must not hold up a direct route.
func (p *Problem) plotBudget(r route, direct bool) float64 {
	switch {
	case direct && (r.work == 0 || !p.ofImages()):
		return max(r.work/2, unitsPerSecond/100)
	case p.ofImages():
		return 3 * unitsPerSecond
	case p.dim() > free.SearchableDim:
		return unitsPerSecond / 4 // Swap descent does not start from them.
	}
	return p.baseBudget()
}

// refineBudget is for the exact transports of a refinement.
func (p *Problem) refineBudget() float64 {
	return min(max(2*p.budgetScale(), unitsPerSecond/2), 4*unitsPerSecond) * p.budgetFactor()
}

// proofBudget is for a step that can be expected to prove the target. The grid leaves little to gain.
func (p *Problem) proofBudget() float64 {
	switch {
	case p.takesGrid():
		return 3 * unitsPerSecond * p.budgetFactor()
	case p.ofImages():
		return 15 * unitsPerSecond * p.budgetFactor()
	}
	return min(max(2*p.budgetScale(), unitsPerSecond/2), 15*unitsPerSecond) * p.budgetFactor()
}

// directBudget is for a route to the optimum that is taken without trying a quicker answer first.
// An LP has a barycenter whenever it is stopped, so it may take as much as the swap descent that it replaces.
func (p *Problem) directBudget(r route) float64 {
	switch {
	case p.takesGrid():
		return unitsPerSecond / 2
	case r.size > 0:
		return max(p.baseBudget(), unitsPerSecond/2, descent.Budget(p.Measures))
	}
	return max(p.baseBudget(), unitsPerSecond/2)
}

// searchBudget is for the search of all space. In many dimensions it seldom proves anything and gains little, so there
// it waits for a narrower target.
func (p *Problem) searchBudget() float64 {
	switch {
	case p.dim() <= free.SearchableDim:
		return p.proofBudget()
	case p.dim() > 2*free.SearchableDim && p.budgetFactor() == 1:
		return 0
	}
	return min(p.baseBudget(), unitsPerSecond) * p.budgetFactor()
}

// searchPatience is the least work for which the search of all space goes on while its gap does not shrink.
func (p *Problem) searchPatience() float64 { return min(p.searchWork(), p.searchBudget()) }

// sparsePace ends a search under a limit on atoms. Its bound is only over the candidates, which does little for Auto's
// gap.
func (p *Problem) sparsePace() model.Pace {
	if p.Automatic() {
		work := p.baseBudget() * p.budgetFactor()
		return model.Pace{Patience: work / 2, Limit: overrun * work}
	}
	return model.Pace{Patience: 4 * unitsPerSecond}
}

// boundBudgets are for the search by boxes and for the pairs' bound. The methods that stop by the gap get more back
// from a bound than those that only report it. In many dimensions boxes seldom come close.
func (p *Problem) boundBudgets(lpWork float64) (boxes, pairs float64) {
	if p.Method != auto && p.Method != Exact {
		boxes = max(lpWork/5, unitsPerSecond/40)
		return boxes, 2 * boxes
	}
	boxes = max(lpWork, unitsPerSecond/2)
	if p.dim() > free.SearchableDim {
		boxes = max(lpWork/5, unitsPerSecond/200)
	}
	return boxes, max(lpWork, max(p.baseBudget()/2, unitsPerSecond/4)*p.budgetFactor())
}

// affordsRounds reports whether a budget pays for a useful refinement of a barycenter of the given size.
func (p *Problem) affordsRounds(atoms int, budget float64) bool {
	const fewRounds = 3
	return fewRounds*p.roundWork(atoms) <= budget
}

// pairGroups returns into how many groups the pairs' bound deals the inputs. Their transports should fit the budget,
// but a large group with unfinished duals proves more than a small one. One pass over those must not take more than
// most.
func (p *Problem) pairGroups(budget, most float64) int {
	const fewInputs = 8
	k := len(p.Measures)
	// An input in a group of m has a half share in m − 1 pairs.
	var perPartner float64
	for _, m := range p.Measures {
		perPartner += bound.PassWork(p.Cost, p.dim(), m.Len(), m.Len()) / 2
	}
	largestGroup := math.Floor(1 + most/perPartner)
	forTransports := min(math.Ceil(p.pairWork()/budget), float64(k/fewInputs))
	forOnePass := math.Ceil(float64(k) / largestGroup)
	return int(max(forTransports, forOnePass))
}

package method

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/grid"
)

// Automatic reports whether the choice of runs is left to Auto.
func (p *Problem) Automatic() bool { return p.Method == auto && len(p.T) == 0 && p.Alpha == 0 }

func planAuto(p *Problem, _ method) ([]Step, error) {
	if !p.Automatic() {
		return planLevels(p, p.enumeration())
	}
	return p.autoSteps(true), nil
}

// PlanFrame is Plan without the runs that Auto makes for the plot against t, which an interpolation's frames do not have.
// The frame at an input is that input, whatever the method.
func (p *Problem) PlanFrame() ([]Step, error) {
	switch {
	case len(p.Measures) == 1 && p.inputIsBest():
		if _, err := p.Plan(); err != nil {
			return nil, err
		}
		return []Step{p.exactRoute().step()}, nil
	case p.Automatic() && p.MaxAtoms == 0:
		return p.withRefinement(p.autoSteps(false)), nil
	}
	return p.Plan()
}

// autoSteps plans the low values of t where they are cheap, and then the direct route to the optimum if there is one.
// Otherwise it refines, and the steps after that are only for a gap that is still too wide.
func (p *Problem) autoSteps(plot bool) (steps []Step) {
	route := p.exactRoute()
	direct := route.run != nil && (route.work <= p.directBudget(route) || p.Cost.Table != nil)
	if plot && (p.Cost.Separable || !direct) {
		steps = p.plotSteps(p.plotBudget(route, direct))
	}
	if len(steps) > 0 && !direct && p.MaxAtoms == 0 && !p.ofImages() && p.farApart() {
		steps = nil
	}
	switch plotted := len(steps); {
	case direct:
		steps = append(steps, route.step())
	case p.MaxAtoms > 0:
		if weigh := p.weighingStep(); plotted == 0 && p.lpWork(weigh.Size) <= p.refineBudget() {
			steps = append(steps, weigh)
		}
		steps = append(steps, p.refineStep())
	case p.takesGrid():
		if plotted == 1 {
			steps = nil // One value of t is no plot, and would hold up the answer.
		}
		return p.withSpareMemory(append([]Step{p.gridStep()}, steps...), append(p.afterGrid(), p.provingSteps(plotted, route)...))
	default:
		steps = append(append(steps, p.refineStep()), p.provingSteps(plotted, route)...)
	}
	// A step that may take a while must have something to fall back on.
	if first := steps[0].Run; !direct || route.work > second/20 {
		steps[0].Run = func(ctx context.Context, w *Workspace) Finding {
			w.firstAnswer(ctx)
			return first(ctx, w)
		}
	}
	return steps
}

// takesGrid holds where the inputs are so large that an LP is dear, and that a grid has enough cells to be accurate.
func (p *Problem) takesGrid() bool {
	const manyAtoms = 2000
	return p.Automatic() && p.gridFits() && p.Atoms() >= manyAtoms*len(p.Measures)
}

// ofImages reports whether the inputs are images or volumes on one lattice.
func (p *Problem) ofImages() bool {
	if p.images == nil {
		images := grid.Fits(p.dim()) && grid.OfImages(p.Measures)
		p.images = &images
	}
	return *p.images
}

// afterGrid plans a refinement, if its exact transports are affordable. Otherwise clouds get swap descent if the gap is
// far too wide, as it is where their tails lie outside the grid or they differ by less than its cells.
func (p *Problem) afterGrid() []Step {
	const farTooWide = 4
	refine := p.refineStep()
	if refine.Optional = true; fewRounds*p.roundWork(p.largestInput()) > p.refineBudget() {
		if p.ofImages() {
			return nil
		}
		refine.Slack = farTooWide
	}
	return []Step{refine}
}

// withSpareMemory appends the optional steps that need little more memory than the others. They seldom run after the
// grid, but a job would wait for their memory, or be refused for it.
func (p *Problem) withSpareMemory(steps, optional []Step) []Step {
	const usual, zealous = 160 << 20, 1536 << 20
	most := min(usual*p.zeal(), zealous)
	for _, s := range steps {
		most = max(most, 1.5*p.Bytes(s))
	}
	return append(steps, slices.DeleteFunc(optional, func(s Step) bool { return p.Bytes(s) > most })...)
}

// plotSteps plans the enumerations up to t = 2 that fit a budget together.
func (p *Problem) plotSteps(budget float64) (steps []Step) {
	m := p.enumeration()
	low, high, _ := m.levels.span(len(p.Measures), p.dim())
	for level := low; level <= min(2, high); level++ {
		s, work, fits := p.budgetedStep(m, level, budget)
		if !fits {
			break
		}
		steps, budget = append(steps, s), budget-work
	}
	return steps
}

// mayAffordLP goes by the inputs' size alone, as counting candidates takes sorting.
func (p *Problem) mayAffordLP(budget float64) bool {
	return p.lpWork(float64(p.largestInput())) <= budget
}

// budgetedStep returns an enumeration and its forecast of work, unless that is past the budget.
func (p *Problem) budgetedStep(m method, level int, budget float64) (s Step, work float64, fits bool) {
	if !p.mayAffordLP(budget) {
		return Step{}, 0, false
	}
	s = p.enumerationStep(m, level, overrun*budget)
	work = p.lpWork(s.Size)
	return s, work, work <= budget && s.Size <= p.mostCandidates()
}

// provingSteps climbs on from the plotted values of t while the sets stay small, as on a lattice, and ends with the
// search of all space. With few inputs that search is quicker than a finer lattice.
func (p *Problem) provingSteps(plotted int, direct route) (steps []Step) {
	m, budget := p.enumeration(), p.proofBudget()
	low, high, _ := m.levels.span(len(p.Measures), p.dim())
	climbs := p.dim() <= free.SearchableDim && p.mayAffordLP(budget)
	for level := max(2, 1<<(low+plotted)/2); climbs && level <= min(high, 8); level *= 2 {
		// A few inputs are quick to count, and off a lattice they have too many candidates already.
		small := 2 * float64(p.Atoms())
		if m.recipe(p.Measures[:min(len(p.Measures), 2*level)], level).Bound() > small {
			break
		}
		s, _, fits := p.budgetedStep(m, level, budget)
		if !fits || s.Size > small {
			break
		}
		steps = append(steps, s)
	}
	switch {
	case direct.run != nil && (direct.work <= p.searchBudget() || (len(p.Measures) == 2 && direct.work <= budget)):
		steps = []Step{direct.step()}
	case p.searchWork() <= p.searchBudget():
		steps = append(steps, p.searchStep())
	}
	for at := range steps {
		steps[at].Optional = true
	}
	return steps
}

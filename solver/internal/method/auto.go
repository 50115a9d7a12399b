package method

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/grid"
)

// Automatic reports whether the choice of runs is left to Auto.
func (p *Problem) Automatic() bool { return p.Method == auto && len(p.T) == 0 && p.Alpha == 0 }

// planAuto only chooses the kind of enumeration if the settings give t or alpha.
func planAuto(p *Problem, _ method) ([]Step, error) {
	if !p.Automatic() {
		return planOrders(p, p.enumeration())
	}
	return p.autoSteps(true), nil
}

// PlanFrame is Plan without the runs that Auto makes for the plot against t, which an interpolation's frames do not
// have. The frame at an input is that input, whatever the method.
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

// autoSteps is Auto's policy. With plot, it starts with the low values of t, where they are cheap. It then takes a
// direct route to the optimum if it can afford one. Otherwise it plans an approximate answer, from the grid or from
// refining, and optional steps in case the gap is still too wide.
func (p *Problem) autoSteps(plot bool) (steps []Step) {
	route := p.exactRoute()
	// Under a cost matrix there is no other way.
	direct := route.exists() && (route.work <= p.directBudget(route) || p.Cost.Table != nil)
	if plot {
		steps = p.worthwhilePlot(route, direct)
	}
	plotted := len(steps)
	switch {
	case direct:
		steps = append(steps, route.step())
	case p.MaxAtoms > 0:
		weigh := p.weighingStep()
		if plotted == 0 && p.lpWork(weigh.Size) <= p.refineBudget() {
			steps = append(steps, weigh)
		}
		steps = append(steps, p.refineStep())
	case p.takesGrid():
		if plotted == 1 {
			steps = nil // One value of t is no plot, and would hold up the answer.
		}
		steps = slices.Insert(steps, 0, p.gridStep())
		optional := slices.Concat(p.afterGrid(), p.provingSteps(plotted, route))
		return p.appendWithinMemory(steps, optional)
	default:
		steps = append(steps, p.refineStep())
		steps = append(steps, p.provingSteps(plotted, route)...)
	}
	instant := direct && route.work <= instantWork
	if !instant {
		steps[0] = afterFirstAnswer(steps[0])
	}
	return steps
}

// afterFirstAnswer gives a step that may take a while a barycenter to fall back on.
func afterFirstAnswer(s Step) Step {
	run := s.Run
	s.Run = func(ctx context.Context, w *Workspace) Finding {
		w.firstAnswer(ctx)
		return run(ctx, w)
	}
	return s
}

// worthwhilePlot plans the runs for the plot of the objective against t, or none where they would tell nothing.
func (p *Problem) worthwhilePlot(r route, direct bool) []Step {
	if direct && !p.Cost.Separable {
		return nil // Such a cost has no t. Its one enumeration is only a start for refining.
	}
	steps := p.plotSteps(p.plotBudget(r, direct))
	startsRefining := len(steps) > 0 && !direct && p.MaxAtoms == 0
	if startsRefining && !p.ofImages() && p.farApart() {
		return nil
	}
	return steps
}

// takesGrid reports whether Auto prefers the grid method: the inputs are so large that an LP is dear, and that a
// lattice of their size has enough cells to be accurate.
func (p *Problem) takesGrid() bool {
	const manyAtoms = 2000
	return p.Automatic() && p.gridFits() && p.Atoms() >= manyAtoms*len(p.Measures)
}

// imagesOnGrid reports whether the grid's answer is the start for later steps, in place of swap descent.
func (p *Problem) imagesOnGrid() bool { return p.takesGrid() && p.ofImages() }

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
	refine.Optional = true
	if !p.affordsRounds(p.largestInput(), p.refineBudget()) {
		if p.ofImages() {
			return nil
		}
		refine.Slack = farTooWide
	}
	return []Step{refine}
}

// appendWithinMemory appends the optional steps that need little more memory than the others. They seldom run after
// the grid, but a job would wait for their memory, or be refused for it.
func (p *Problem) appendWithinMemory(steps, optional []Step) []Step {
	const usualBytes, mostBytes, headroom = 160 << 20, 1536 << 20, 1.5
	allowed := min(usualBytes*p.budgetFactor(), mostBytes)
	for _, s := range steps {
		allowed = max(allowed, headroom*p.Bytes(s))
	}
	fitting := slices.DeleteFunc(optional, func(s Step) bool { return p.Bytes(s) > allowed })
	return append(steps, fitting...)
}

// plotSteps plans the enumerations up to t = 2 that fit a budget together.
func (p *Problem) plotSteps(budget float64) (steps []Step) {
	m := p.enumeration()
	low, high, _ := m.orders.span(len(p.Measures), p.dim())
	for t := low; t <= min(2, high); t++ {
		s, work, fits := p.budgetedStep(m, t, budget)
		if !fits {
			break
		}
		steps = append(steps, s)
		budget -= work
	}
	return steps
}

// mayAffordLP goes by the inputs' size alone, as counting candidates takes sorting.
func (p *Problem) mayAffordLP(budget float64) bool {
	return p.lpWork(float64(p.largestInput())) <= budget
}

// budgetedStep returns an enumeration and its forecast of work, unless that is past the budget.
func (p *Problem) budgetedStep(m method, t int, budget float64) (s Step, work float64, fits bool) {
	if !p.mayAffordLP(budget) {
		return Step{}, 0, false
	}
	s = p.enumerationStep(m, t, overrun*budget)
	work = p.lpWork(s.Size)
	return s, work, work <= budget && s.Size <= p.mostCandidates()
}

// provingSteps plans the optional steps for a gap that is still too wide: higher values of t, and then the search of
// all space. A direct route that is affordable replaces them all. Plotted counts the values of t that come before.
func (p *Problem) provingSteps(plotted int, direct route) []Step {
	steps := p.higherOrderSteps(plotted)
	affordable := direct.work <= p.searchBudget() || (len(p.Measures) == 2 && direct.work <= p.proofBudget())
	switch {
	case direct.exists() && affordable:
		steps = []Step{direct.step()}
	case p.searchWork() <= p.searchBudget():
		steps = append(steps, p.searchStep())
	}
	for at := range steps {
		steps[at].Optional = true
	}
	return steps
}

// higherOrderSteps doubles t for as long as the candidates stay few, as they do for many inputs on one lattice. With
// few inputs, the search of all space is quicker than a finer lattice.
func (p *Problem) higherOrderSteps(plotted int) (steps []Step) {
	const highestT = 8
	budget := p.proofBudget()
	if p.dim() > free.SearchableDim || !p.mayAffordLP(budget) {
		return nil
	}
	m := p.enumeration()
	low, high, _ := m.orders.span(len(p.Measures), p.dim())
	// This is 4 after a plot that reached t = 2, and otherwise 2.
	first := max(2, 1<<(low+plotted)/2)
	fewCandidates := 2 * float64(p.Atoms())
	for t := first; t <= min(high, highestT); t *= 2 {
		// A few inputs are quick to count, and off a lattice they have too many candidates already.
		some := p.Measures[:min(len(p.Measures), 2*t)]
		if m.recipe(some, t).Bound() > fewCandidates {
			break
		}
		s, _, fits := p.budgetedStep(m, t, budget)
		if !fits || s.Size > fewCandidates {
			break
		}
		steps = append(steps, s)
	}
	return steps
}

package method

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

const (
	// Up to fewTuples, listing every tuple's centre is quicker than searching for them.
	fewTuples = 5_000
	// Up to listableTuples it is still worth it, where boxes are a poor way to search.
	listableTuples = 1_000_000
)

// route is a direct way to the optimum. It hands what it finds to the workspace, and returns its candidates' number.
type route struct {
	run func(context.Context, *Workspace) int
	// size bounds the candidates, where they are listed. Work is 0 if it is about linear in the input.
	size, work, bytes float64
	// oneScale says that it cannot tell costs of very different sizes apart, as an LP cannot.
	oneScale bool
}

// exactRoute returns a route without a way to run if the optimum takes a search.
func (p *Problem) exactRoute() route {
	first := p.Measures[0]
	switch {
	case p.inputIsBest():
		r := route{run: commonMeasure, bytes: p.heldBytes(first.Len())}
		if p.takesGrid() {
			r.work = p.bystanderWork(first.Len()) // Only the grid has a quicker way to them.
		}
		return r
	case p.MaxAtoms == 1 || (p.MaxAtoms == 0 && p.sorts()):
		return route{run: func(ctx context.Context, w *Workspace) int { w.firstAnswer(ctx); return 0 }, bytes: p.firstAnswerBytes()}
	case p.Cost.Table != nil:
		return p.binsRoute()
	case p.MaxAtoms > 0:
		return route{}
	case len(p.Measures) == 2:
		return route{
			run: betweenTwo, work: network.Work(p.Cost, p.dim(), first.Len(), p.Measures[1].Len(), false) + p.bystanderWork(p.Atoms()),
			bytes: p.heldBytes(2*p.Atoms()) + p.transportBytes(0),
		}
	}
	return p.tuplesRoute()
}

// inputIsBest reports whether the inputs are all one measure, and the settings allow that as the barycenter.
func (p *Problem) inputIsBest() bool {
	first := p.Measures[0]
	differs := func(m measure.Measure) bool {
		return !slices.Equal(m.Coords, first.Coords) || !slices.Equal(m.Masses, first.Masses)
	}
	allowed := p.Method != fixed && p.atMost(first.Len()) == first.Len()
	return allowed && p.Cost.Hollow() && !slices.ContainsFunc(p.Measures[1:], differs)
}

func (p *Problem) tuplesRoute() route {
	most := float64(fewTuples)
	if p.dim() > free.SearchableDim || p.Cost.OnCoordinates {
		most = listableTuples * 4 / float64(max(4, len(p.Measures)))
	}
	// Counting takes sorting, so sizes alone may have to rule it out. A sum of k sets has at least N − k + 1 points.
	least := float64(p.largestInput())
	if p.Cost.Quadratic {
		least = float64(p.Atoms() - len(p.Measures) + 1)
	}
	if most = min(most, p.mostCandidates()); least > most || p.Cost.Spherical || (p.Automatic() && p.lpWork(least) > p.proofBudget()) {
		return route{}
	}
	// In many dimensions the first two axes usually have too many centres already.
	cost := measure.Cost(p.Cost.Name)
	if p.dim() > free.SearchableDim && support.Tuples(firstAxes(p.Measures, 2), p.Weights, cost).Bound() > most {
		return route{}
	}
	recipe := support.Tuples(p.Measures, p.Weights, cost)
	if recipe.Bound() > most {
		return route{}
	}
	size := recipe.Bound()
	r := route{size: size, work: p.lpWork(size), bytes: lpBytes(p, Step{Size: size}), oneScale: true}
	r.run = func(ctx context.Context, w *Workspace) int {
		return w.solveOver(ctx, recipe, lpRun{ratio: 1, warm: true}).Candidates
	}
	return r
}

// firstAxes projects measures, and does not merge the atoms that meet.
func firstAxes(measures []measure.Measure, dim int) []measure.Measure {
	projected := make([]measure.Measure, len(measures))
	for i, m := range measures {
		projected[i] = measure.Measure{Dim: dim, Masses: m.Masses}
		for j := range m.Len() {
			projected[i].Coords = append(projected[i].Coords, m.Point(j)[:dim]...)
		}
	}
	return projected
}

func planExact(p *Problem, _ method) ([]Step, error) { return []Step{p.exactStep()}, nil }

func (p *Problem) exactStep() Step {
	r := p.exactRoute()
	if r.run == nil {
		return p.searchStep()
	}
	return r.step()
}

func (r route) step() Step {
	s := Step{Method: Exact, T: noT, Size: r.size, Ratio: 1, direct: true, bytes: r.bytes, work: r.work}
	s.Run = func(ctx context.Context, w *Workspace) Finding {
		candidates := r.run(ctx, w)
		if best := w.Known().Best; best != nil && candidates == 0 {
			candidates = best.Len()
		}
		return Finding{Outcome: w.Known(), Candidates: candidates}
	}
	if r.oneScale {
		return orApart(s)
	}
	return s
}

// commonMeasure is the route for inputs that are all one measure.
func commonMeasure(ctx context.Context, w *Workspace) int {
	m := w.Measures[0]
	stay := make([]network.Arc, m.Len())
	for j, mass := range m.Masses {
		stay[j] = network.Arc{From: int32(j), To: int32(j), Mass: mass}
	}
	transports := slices.Repeat([]network.Solution{{Arcs: stay}}, len(w.Measures))
	w.Observe(w.withZeroWeight(ctx, model.NewBarycenter(m, w.Weights, transports, false)), 0)
	return 0
}

func betweenTwo(ctx context.Context, w *Workspace) int {
	if transport, ok := w.transportOfTwo(ctx); ok {
		outcome := free.Between(w.indexed(ctx), transport)
		w.Prove(outcome.Bound)
		w.Observe(w.withZeroWeight(ctx, outcome.Best), 0)
	}
	return 0
}

// searchStep searches all of space, from the best barycenter so far.
func (p *Problem) searchStep() Step {
	return orApart(Step{Method: Exact, T: noT, Ratio: 1, Run: func(ctx context.Context, w *Workspace) Finding {
		if !p.Automatic() {
			// Until then, refining gains more quickly than the LP would.
			const leastGain = 1e-3
			w.improve(ctx, leastGain, math.Inf(1))
		}
		if w.Tighten(ctx, w.Known().Best.Objective); w.Proven() || ctx.Err() != nil {
			return Finding{Outcome: w.Known(), Candidates: w.Known().Best.Len()}
		}
		return w.aroundOrigin(ctx, search)
	}})
}

// search runs the LP on a pool of candidates that starts as the best barycenter so far, until it proves the given gap.
func search(ctx context.Context, w *Workspace, gap float64) Finding {
	columns := w.Known().Best.Measure
	if w.lps.state != nil {
		columns, _ = measure.FromCoords(w.dim(), slices.Concat(columns.Coords, w.lps.state.Coords), nil) // Both are valid.
	}
	lp, err := restricted.New(ctx, w.indexed(ctx), columns.Coords, w.lps.state)
	if err != nil {
		return Finding{Outcome: w.Known(), Candidates: columns.Len()}
	}
	goal := free.Goal{Gap: gap, PruningCost: gap}
	if w.Automatic() {
		lp.Budget, goal.PruningCost, goal.Pace = overrun*w.searchBudget(), gap/5, &model.Pace{Patience: w.searchPatience()}
	}
	watch := func(known model.Outcome, left float64) {
		w.Prove(known.Bound)
		w.Observe(known.Best, left)
	}
	outcome := free.Descend(ctx, lp, w.Known(), goal, watch)
	watch(outcome, 0)
	w.lps.learn(lp, outcome)
	return Finding{Outcome: w.Known(), Candidates: max(lp.Candidates().Len(), outcome.Best.Len())}
}

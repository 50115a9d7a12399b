package method

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

const (
	// Up to fewTuples, listing every tuple's centre is quicker than searching for them.
	fewTuples = 5_000
	// Up to listableTuples it is still worth it, where boxes are a poor way to search.
	listableTuples = 1_000_000
)

// route is a direct way to the optimum, which needs no search of all space.
type route struct {
	// run hands what it finds to the workspace. It returns the number of candidates, or 0 if it lists none.
	run func(context.Context, *Workspace) int
	// size bounds the candidates, where they are listed. Work is 0 if it is about linear in the input.
	size, work, bytes float64
	// oneScale says that it cannot tell costs of very different sizes apart, as an LP cannot.
	oneScale bool
}

func (r route) exists() bool { return r.run != nil }

// exactRoute returns the problem's direct route, or the zero route if the optimum takes a search.
func (p *Problem) exactRoute() route {
	first := p.Measures[0]
	switch {
	case p.inputIsBest():
		r := route{run: commonMeasure, bytes: p.heldBytes(first.Len())}
		if p.takesGrid() {
			r.work = p.zeroWeightWork(first.Len()) // Only the grid has a quicker way to them.
		}
		return r
	case p.MaxAtoms == 1 || (p.MaxAtoms == 0 && p.sorts()):
		return route{run: byFirstAnswer, bytes: p.firstAnswerBytes()}
	case p.Cost.Table != nil:
		return p.binsRoute()
	case p.MaxAtoms > 0:
		return route{}
	case len(p.Measures) == 2:
		between := network.Work(p.Cost, p.dim(), first.Len(), p.Measures[1].Len(), false)
		return route{
			run:   betweenTwo,
			work:  between + p.zeroWeightWork(p.Atoms()),
			bytes: p.heldBytes(2*p.Atoms()) + p.transportBytes(0),
		}
	}
	return p.tuplesRoute()
}

// inputIsBest reports whether the inputs are all one measure, and the settings allow that as the barycenter.
func (p *Problem) inputIsBest() bool {
	atoms := p.Measures[0].Len()
	allowed := p.Method != fixed && p.atMost(atoms) == atoms
	return allowed && p.Cost.Hollow() && model.Identical(p.Measures)
}

// tuplesRoute solves the LP over the centres of all tuples. It is the zero route if those are too many.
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
	most = min(most, p.mostCandidates())
	if least > most || p.Cost.Spherical {
		return route{}
	}
	if p.Automatic() && p.lpWork(least) > p.proofBudget() {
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
	if !r.exists() {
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

// byFirstAnswer is the route on a line, and for a single atom.
func byFirstAnswer(ctx context.Context, w *Workspace) int {
	w.firstAnswer(ctx)
	return 0
}

// betweenTwo is the route for two inputs, whose barycenter follows from the transport between them.
func betweenTwo(ctx context.Context, w *Workspace) int {
	if transport, ok := w.transportOfTwo(ctx); ok {
		outcome := free.Between(w.indexed(ctx), transport)
		w.Prove(outcome.Bound)
		w.Observe(w.withZeroWeight(ctx, outcome.Best), 0)
	}
	return 0
}

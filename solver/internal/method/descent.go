package method

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/descent"
	"github.com/barycenter/barycenter/solver/internal/line"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// descentMemory holds the first answer, until swap descent has improved it.
type descentMemory struct {
	started bool
	pending *descent.Descent
	// work is what the descent took. A first proof of its answer is worth half as much again.
	work float64
	// resultTime is how long it takes to turn the descent into a barycenter, which nothing can interrupt.
	resultTime time.Duration
}

// firstAnswer gives a fair barycenter and a bound, in time that is about linear in the input. It does so once, and even
// if the context has ended. On a line, and for one atom, the barycenter is the optimum.
func (w *Workspace) firstAnswer(ctx context.Context) {
	if w.descents.started {
		return
	}
	w.descents.started = true
	if w.sorts() {
		w.sortLine()
		return
	}
	// An input of weight zero needs a plan too, so it takes part at a weight too small to move an atom.
	const negligible = 0x1p-200
	all := slices.Concat(w.Measures, w.ZeroWeight)
	weights := slices.Repeat([]float64{negligible}, len(all))
	for i, weight := range w.Weights {
		weights[i] = max(weight, negligible)
	}
	late, release := model.WithGrace(ctx)
	defer release()
	atoms := w.atMost(w.halvingAtoms(w.Measures))
	w.descents.pending = descent.Start(late, w.Pool, w.Cost, all, weights, atoms)
	halved := time.Now()
	b := w.observeDescent(w.descents.pending.Result())
	w.descents.resultTime = time.Since(halved)
	if w.MaxAtoms == 1 {
		w.Prove(w.oneAtomBound(b))
		return
	}
	w.quickBounds(late)
}

// halvingAtoms returns the size of a first answer for some measures.
func (p *Problem) halvingAtoms(measures []measure.Measure) int {
	if p.Cost.Table != nil {
		return min(descent.Atoms(measures), p.Cost.Table.Bins) // Placing an atom tries every bin.
	}
	return descent.Atoms(measures)
}

// sorts reports whether the first answer comes from sorting a line.
func (p *Problem) sorts() bool { return p.Cost.Sorts(p.dim()) && p.MaxAtoms != 1 }

// atMost applies the limit on atoms, if there is one.
func (p *Problem) atMost(atoms int) int {
	if p.MaxAtoms > 0 {
		return min(atoms, p.MaxAtoms)
	}
	return atoms
}

func (w *Workspace) observeDescent(r descent.Result) *model.Barycenter {
	// A single atom has only one plan.
	b := model.NewBarycenter(r.Measure, w.Weights, r.Transports, r.Len() > 1)
	if w.Offer(b) {
		w.Advance(0, &b.Measure)
	}
	return b
}

func (w *Workspace) sortLine() {
	r := line.Solve(w.Pool, w.Cost, w.Measures, w.Weights, w.atMost(w.lineAtoms()))
	for _, m := range w.ZeroWeight {
		t := network.Monotone(w.Cost, network.NewQuantiles(r.Measure, 0), network.NewQuantiles(m, 0))
		r.Transports = append(r.Transports, t)
	}
	w.Prove(r.Bound)
	w.Observe(model.NewBarycenter(r.Measure, w.Weights, r.Transports, false), 1)
}

// lineAtoms is the most atoms of a barycenter on a line. Each has an arc to every input.
func (p *Problem) lineAtoms() int {
	const arcsPerInputAtom = 5
	mostArcs := max(p.mostRows(), arcsPerInputAtom*p.Atoms())
	return max(1, min(p.Atoms(), mostArcs/len(p.Measures)))
}

// oneAtomBound bounds the cost of any single atom, from that of b, which lies at the centre of all atoms but for
// rounding: of the sums over their masses, and of its coordinates.
func (w *Workspace) oneAtomBound(b *model.Barycenter) float64 {
	if !w.Cost.Separable {
		return w.centreBound()
	}
	var farthest float64
	for _, m := range w.Measures {
		for j := range m.Len() {
			farthest = max(farthest, w.Cost.Between(b.Coords, m.Point(j)))
		}
	}
	roundingError := floats.ScaleTo(make([]float64, b.Dim), 0x1p-52, b.Coords)
	rounded := w.Cost.Between(make([]float64, b.Dim), roundingError)
	return b.Objective - float64((w.Atoms()+16)*b.Dim)*0x1p-50*farthest - 2*rounded
}

// swapDescent improves the first answer, once. It reports whether a deadline made it cool sooner than it would have.
func (w *Workspace) swapDescent(ctx context.Context) (hurried bool) {
	w.firstAnswer(ctx)
	d := w.descents.pending
	w.descents.pending = nil
	if d == nil {
		return false
	}
	if w.takesGrid() {
		d.Budget = min(d.Budget, w.proofBudget())
	}
	if deadline, limited := ctx.Deadline(); limited {
		// A picture may be under way when the time is up, and the result follows it.
		var release context.CancelFunc
		ctx, release = context.WithDeadline(ctx, deadline.Add(-2*w.descents.resultTime))
		defer release()
	}
	budget := d.Budget
	w.sweepUntilProven(ctx, d)
	w.observeDescent(d.Polish(ctx))
	w.descents.work = d.Work
	cooledEarly := d.Budget < budget && d.Work >= d.Budget
	return ctx.Err() != nil || cooledEarly
}

// sweepUntilProven runs a descent until it ends or the goal is proven, and shows its barycenter now and then.
func (w *Workspace) sweepUntilProven(ctx context.Context, d *descent.Descent) {
	started := time.Now()
	// Showing a barycenter costs about a twentieth of this.
	workBetweenPictures := max(400*float64(w.Atoms()*w.dim()), unitsPerSecond/4)
	var pictured float64
	// On the globe a proof is of the whole objective, of which the shape may be a tiny part.
	for w.Cost.Spherical || !w.Proven() {
		if !d.Sweep(ctx) {
			return
		}
		if d.Work-pictured > workBetweenPictures {
			pictured = d.Work
			w.observeDescent(d.Result())
		}
		fitToDeadline(ctx, d, started)
		w.Advance(d.Progress(), nil)
	}
}

// fitToDeadline cuts a descent's budget to what its pace so far allows, so that it cools in time. One that is stopped
// while it is warm has gained little.
func fitToDeadline(ctx context.Context, d *descent.Descent, started time.Time) {
	const usableShare = 0.7
	deadline, limited := ctx.Deadline()
	if !limited {
		return
	}
	spent, left := time.Since(started), time.Until(deadline)
	if paceIsKnown := spent > left/4; paceIsKnown {
		d.Budget = math.Min(d.Budget, d.Work*(1+usableShare*left.Seconds()/spent.Seconds()))
	}
}

package solver

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/transport"
)

// driver carries out one problem's steps, whatever their methods, and turns what they find into runs.
type driver struct {
	*method.Workspace
	report *reporter
}

func newDriver(p *method.Problem, pool *workpool.Pool, r *reporter) driver {
	r.incumbent = &model.Incumbent{Started: r.started}
	return driver{&method.Workspace{Problem: p, Incumbent: r.incumbent, Watcher: r, Pool: pool}, r}
}

// solve carries out the steps that the resumed runs leave. It tells finished of each that ends by itself.
func (d driver) solve(ctx context.Context, steps []method.Step, resumed []Run, finished func(*Run)) *Result {
	result := &Result{}
	whole := d.report.span
	first := d.resume(result, steps, resumed)
	for at := first; at < len(steps); at++ {
		if d.Needless(ctx, steps[at]) {
			continue
		}
		if ctx.Err() != nil {
			result.Interrupted = interruption(ctx)
			break
		}
		d.report.begin("Solving "+steps[at].Title(), whole.part(at, len(steps)))
		run, ok := d.carryOut(ctx, steps[at], steps[at+1:])
		if ok {
			result.Runs = append(result.Runs, run)
		}
		if run.Status == TimeLimit || run.Status == Cancelled {
			result.Interrupted = interruption(ctx)
			if ctx.Err() != nil {
				break
			}
		}
		if ok {
			finished(&run)
		}
	}
	// A solve that is cut short may have no run, or know a better barycenter than its runs have.
	hasBest := func(run Run) bool { return run.Objective <= d.Known().Best.Objective }
	if !slices.ContainsFunc(result.Runs, hasBest) {
		result.Runs = append(result.Runs, d.lastResort(ctx, steps[0], result.Interrupted))
	}
	d.report.begin("Proving a bound", whole.part(1, 1))
	d.Tighten(ctx, d.Known().Best.Objective)
	// Every run may have ended by itself, and the gap still be wider, or a plan rougher, than it would have been.
	final := d.Known().Met(d.Tolerance) && !d.Known().Best.Approximate
	if ctx.Err() != nil && result.Interrupted == "" && !final {
		result.Interrupted = interruption(ctx)
	}
	return d.conclude(result)
}

// lastResort returns a run with the best barycenter that can be had at once.
func (d driver) lastResort(ctx context.Context, first method.Step, interrupted Status) Run {
	step, found := d.LastResort(ctx, first)
	found.Best = d.AtMean(step, found.Best)
	d.Observe(found.Best, 1)
	status := cmp.Or(interrupted, Converged)
	if found.Best.Objective == 0 {
		status = Optimal
	}
	return d.newRun(step, found, status)
}

// resume adds an earlier call's runs to the result, and returns the place of the first step that they leave.
func (d driver) resume(result *Result, steps []method.Step, resumed []Run) (next int) {
	for _, run := range resumed {
		madeRun := func(s method.Step) bool { return Method(s.Method) == run.Method && s.T == run.T }
		next += 1 + slices.IndexFunc(steps[next:], madeRun)
		result.Runs = append(result.Runs, run)
		d.Observe(d.restore(run), 1)
		d.Prove(run.LowerBound)
		if run.Status == TimeLimit {
			result.Interrupted = TimeLimit
		}
	}
	return next
}

// carryOut runs a step. It reports false if the step ran out of time or of work before it had a barycenter. The run
// then has only a status.
func (d driver) carryOut(ctx context.Context, step method.Step, later []method.Step) (Run, bool) {
	started := time.Now()
	searches := 1.0
	for _, next := range later {
		searches++
		if next.Method == method.Refine {
			searches -= 0.9 // Moving a few atoms is quick.
		}
	}
	ctx, release := d.SearchTime(ctx, searches)
	defer release()
	found := step.Run(ctx, d.Workspace)
	found.Best = d.AtMean(step, found.Best)
	status := Converged
	switch {
	case found.Met(d.Tolerance) && !found.Partial:
		status = Optimal
	case ctx.Err() != nil || found.Partial:
		status = interruption(ctx)
	}
	if found.Best == nil {
		return Run{Status: status}, false
	}
	d.Observe(found.Best, 0)
	run := d.newRun(step, found, status)
	run.Elapsed = time.Since(started)
	return run, true
}

// interruption names what stopped some work early. If the context is still alive, that was its share of the time.
func interruption(ctx context.Context) Status {
	if errors.Is(ctx.Err(), context.Canceled) {
		return Cancelled
	}
	return TimeLimit
}

// newRun puts a finding in the order of the caller's measures.
func (d driver) newRun(step method.Step, found method.Finding, status Status) Run {
	b := found.Best
	restricted := d.below(b.Objective, found.Bound)
	lower := d.below(b.Objective, d.Known().Bound)
	run := Run{
		Method: Method(step.Method), T: step.T, Status: status, Candidates: found.Candidates, Barycenter: b.Measure,
		Objective: b.Objective, RestrictedBound: max(0, restricted), LowerBound: lower,
		Distances: make([]float64, len(d.Places)), Plans: make([]transport.Plan, len(d.Places)),
		ApproximatePlans: b.Approximate, Sample: found.Sample, Draws: found.Draws,
	}
	// A guarantee is about the optimum over the candidates, so it says nothing of a run that did not reach it.
	if status == Optimal {
		run.Guarantee = guarantee(step)
	}
	for at, place := range d.Places {
		run.Distances[place], run.Plans[place] = b.Transports[at].Cost, b.Plan(at)
	}
	return run
}

// below lowers a bound to an objective that is less only because its plans have dropped a mass of the size of rounding,
// which had far to go. A bound that is higher still would be a fault, and is not hidden.
func (d driver) below(objective, bound float64) float64 {
	const droppedMass = 1e-14
	if bound <= objective {
		return bound
	}
	var farthest float64
	for _, m := range d.Measures {
		for j := range m.Len() {
			farthest = max(farthest, d.Cost.Between(m.Point(j), d.Measures[0].Point(0)))
		}
	}
	if bound-objective <= droppedMass*farthest {
		return objective
	}
	return bound
}

// restore is the reverse of newRun.
func (d driver) restore(run Run) *model.Barycenter {
	plans := make([]transport.Plan, len(d.Places))
	costs := make([]float64, len(d.Places))
	for at, place := range d.Places {
		plans[at], costs[at] = run.Plans[place], run.Distances[place]
	}
	return model.FromPlans(run.Barycenter, d.Weights, plans, costs, run.ApproximatePlans)
}

// conclude picks the best run, and fills in the final bounds and their history.
func (d driver) conclude(result *Result) *Result {
	for at, run := range result.Runs {
		best := result.Runs[result.Best]
		// Optimal plans beat approximate ones that are cheaper only by rounding.
		preferred := best.ApproximatePlans && run.Objective == d.Known().Best.Objective
		if run.Objective < best.Objective || preferred {
			result.Best = at
		}
	}
	result.Elapsed = time.Since(d.Started)
	result.Objective = result.Runs[result.Best].Objective
	result.LowerBound = d.below(result.Objective, d.Known().Bound)
	// A long search raises its bound in more steps than a plot can show.
	const mostPoints = 500
	history := d.History()
	stride := 1 + len(history)/mostPoints
	for at := 0; at < len(history); at += stride {
		result.History = append(result.History, Bounds(history[at]))
	}
	result.History = append(result.History, result.Bounds)
	result.Stalled = d.Automatic() && result.Interrupted == "" && !d.Known().Met(max(d.TargetGap, d.Tolerance))
	return result
}

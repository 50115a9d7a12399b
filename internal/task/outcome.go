package task

import (
	"math"
	"slices"
	"time"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Outcome is a job together with the data behind its runs.
type Outcome struct {
	Job Job
	// Runs follows Job.Runs, and holds the barycenters and plans.
	Runs    []solver.Run
	History []solver.Bounds
	// Plan is that of a distance between two measures.
	Plan *transport.Plan
	// interrupted is solver.TimeLimit or solver.Cancelled if the work was cut short.
	interrupted solver.Status
}

// add appends a run, and leaves copies of o as they are. Extra holds what the solver's run does not.
func (o *Outcome) add(run solver.Run, extra Run) {
	extra.Method, extra.T, extra.Status, extra.Guarantee = run.Method, optionalT(run.T), run.Status, (*Guarantee)(run.Guarantee)
	extra.Candidates, extra.Atoms, extra.Seconds = run.Candidates, run.Barycenter.Len(), run.Elapsed.Seconds()
	extra.Objective, extra.RestrictedBound, extra.LowerBound = run.Objective, run.RestrictedBound, run.LowerBound
	extra.Distances, extra.OptimalPlans, extra.Sample, extra.Draws = run.Distances, !run.ApproximatePlans, run.Sample, run.Draws
	run.Barycenter = o.Job.inOwnUnits(run.Barycenter)
	o.Runs, o.Job.Runs = append(slices.Clip(o.Runs), run), append(slices.Clip(o.Job.Runs), extra)

	if o.Job.Kind.Traits().HasBest && extra.Cost == o.Job.Options.cost() {
		if o.Job.Best == nil || run.Objective < *o.Job.Objective {
			o.Job.Best, o.Job.Objective = new(len(o.Runs)-1), &run.Objective
		}
		o.raiseBound(run.LowerBound)
	}
}

func (o *Outcome) raiseBound(lowerBound float64) {
	o.Job.LowerBound = min(max(o.Job.LowerBound, lowerBound), *o.Job.Objective)
	o.Job.Gap = new(solver.Bounds{Objective: *o.Job.Objective, LowerBound: o.Job.LowerBound}.Gap())
}

// SetGaps measures each run against the best bound for its own problem.
func (j *Job) SetGaps() {
	bounds := map[measure.Cost]float64{j.Options.cost(): j.LowerBound}
	for _, run := range j.Runs {
		bounds[run.Cost] = max(bounds[run.Cost], run.LowerBound)
	}
	shared := j.Kind.Traits().HasBest
	for i, run := range j.Runs {
		if shared {
			run.LowerBound = bounds[run.Cost]
		}
		j.Runs[i].Gap = solver.Bounds{Objective: run.Objective, LowerBound: run.LowerBound}.Gap()
	}
}

func (o *Outcome) warn(warning string) { o.Job.Warnings = append(slices.Clip(o.Job.Warnings), warning) }

func optionalT(t int) *int {
	if t == solver.NoT {
		return nil
	}
	return &t
}

// ForSolver is the inverse of Outcome.add, but for the barycenter and the plans.
func (r *Run) ForSolver() solver.Run {
	run := solver.Run{
		Method: r.Method, T: solver.NoT, Status: r.Status, Guarantee: (*solver.Guarantee)(r.Guarantee),
		Candidates: r.Candidates, Elapsed: time.Duration(math.Round(r.Seconds * float64(time.Second))),
		Objective: r.Objective, RestrictedBound: r.RestrictedBound, LowerBound: r.LowerBound,
		Distances: r.Distances, ApproximatePlans: !r.OptimalPlans, Sample: r.Sample, Draws: r.Draws,
	}
	if r.T != nil {
		run.T = *r.T
	}
	return run
}

// warnOfCoarseRuns says that a result has less detail than the pixels or voxels that it is shown on.
func (o *Outcome) warnOfCoarseRuns() {
	shown := o.Runs
	if o.Job.Best != nil {
		shown = o.Runs[*o.Job.Best:][:1]
	}
	isCoarse := func(run solver.Run) bool { return run.Barycenter.Cell != nil }
	if slices.ContainsFunc(shown, isCoarse) && o.Job.HasDensity() {
		o.warn("The grid was stopped at a coarse level. Each atom stands for a larger cell, " +
			"and the picture and the density are interpolated between those.")
	}
}

// Status is that of a job that ends with this outcome.
func (o *Outcome) Status() Status {
	if o.interrupted == solver.Cancelled {
		return Cancelled
	}
	return Succeeded
}

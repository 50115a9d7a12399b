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

// add appends a run. The description holds what the solver's run does not know, such as its class. Copies of o stay as
// they are.
func (o *Outcome) add(run solver.Run, description Run) {
	description.fillFrom(run)
	run.Barycenter = o.Job.inOwnUnits(run.Barycenter)
	o.Runs = append(slices.Clip(o.Runs), run)
	o.Job.Runs = append(slices.Clip(o.Job.Runs), description)

	mayBeBest := o.Job.Kind.Traits().HasBest && description.Cost == o.Job.Options.cost()
	if !mayBeBest {
		return
	}
	if o.Job.Best == nil || run.Objective < *o.Job.Objective {
		o.Job.Best = new(len(o.Runs) - 1)
		o.Job.Objective = &run.Objective
	}
	o.raiseBound(run.LowerBound)
}

// raiseBound takes in a proven lower bound. Rounding must not lift it above the objective.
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
	shareAProblem := j.Kind.Traits().HasBest
	for i, run := range j.Runs {
		if shareAProblem {
			run.LowerBound = bounds[run.Cost]
		}
		j.Runs[i].Gap = solver.Bounds{Objective: run.Objective, LowerBound: run.LowerBound}.Gap()
	}
}

func (o *Outcome) warn(warning string) {
	o.Job.Warnings = append(slices.Clip(o.Job.Warnings), warning)
}

func optionalT(t int) *int {
	if t == solver.NoT {
		return nil
	}
	return &t
}

// fillFrom copies what the solver says of a run.
func (r *Run) fillFrom(run solver.Run) {
	r.Method = run.Method
	r.T = optionalT(run.T)
	r.Status = run.Status
	r.Guarantee = (*Guarantee)(run.Guarantee)
	r.Candidates = run.Candidates
	r.Atoms = run.Barycenter.Len()
	r.Seconds = run.Elapsed.Seconds()
	r.Objective = run.Objective
	r.RestrictedBound = run.RestrictedBound
	r.LowerBound = run.LowerBound
	r.Distances = run.Distances
	r.OptimalPlans = !run.ApproximatePlans
	r.Sample = run.Sample
	r.Draws = run.Draws
}

// ForSolver returns the run as the solver gave it, but without its barycenter and its plans.
func (r *Run) ForSolver() solver.Run {
	run := solver.Run{
		Method:           r.Method,
		T:                solver.NoT,
		Status:           r.Status,
		Guarantee:        (*solver.Guarantee)(r.Guarantee),
		Candidates:       r.Candidates,
		Elapsed:          time.Duration(math.Round(r.Seconds * float64(time.Second))),
		Objective:        r.Objective,
		RestrictedBound:  r.RestrictedBound,
		LowerBound:       r.LowerBound,
		Distances:        r.Distances,
		ApproximatePlans: !r.OptimalPlans,
		Sample:           r.Sample,
		Draws:            r.Draws,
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

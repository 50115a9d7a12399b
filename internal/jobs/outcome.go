package jobs

import (
	"math"
	"slices"
	"time"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Outcome is a job together with the data behind its runs.
type Outcome struct {
	Job Job
	// Inputs follows Job.Inputs.
	Inputs []measure.Measure
	// Runs follows Job.Runs, and holds the barycenters and plans.
	Runs    []solver.Run
	History []solver.Bounds
	// interrupted is solver.TimeLimit or solver.Cancelled if the work was cut short.
	interrupted solver.Status
}

// with returns the outcome with one more run, and leaves o as it is. Extra holds what the solver's run does not.
func (o Outcome) with(run solver.Run, extra Run) Outcome {
	extra.Method, extra.T, extra.Status, extra.Guarantee = run.Method, optionalT(run.T), run.Status, (*Guarantee)(run.Guarantee)
	extra.Candidates, extra.Atoms, extra.Seconds = run.Candidates, run.Barycenter.Len(), run.Elapsed.Seconds()
	extra.Objective, extra.RestrictedBound, extra.LowerBound = run.Objective, run.RestrictedBound, run.LowerBound
	extra.Distances, extra.Sample, extra.Draws = run.Distances, run.Sample, run.Draws
	o.Runs, o.Job.Runs = append(slices.Clip(o.Runs), run), append(slices.Clip(o.Job.Runs), extra)

	if o.Job.Kind == KindBarycenter && extra.Cost == o.Job.Options.cost() {
		if o.Job.Best == nil || run.Objective < *o.Job.Objective {
			o.Job.Best, o.Job.Objective = new(len(o.Runs)-1), &run.Objective
		}
		o.raiseBound(run.LowerBound)
	}
	return o
}

func (o *Outcome) raiseBound(lowerBound float64) {
	o.Job.LowerBound = min(max(o.Job.LowerBound, lowerBound), *o.Job.Objective)
	o.Job.Gap = new(solver.Bounds{Objective: *o.Job.Objective, LowerBound: o.Job.LowerBound}.Gap())
}

// extendHistory appends the bounds of a solve that began after start, where they improve on the last.
func (o *Outcome) extendHistory(start time.Duration, history []solver.Bounds) {
	for _, bounds := range history {
		bounds.Elapsed += start
		if len(o.History) > 0 {
			last := o.History[len(o.History)-1]
			bounds.Objective, bounds.LowerBound = min(bounds.Objective, last.Objective), max(bounds.LowerBound, last.LowerBound)
			if bounds.Objective == last.Objective && bounds.LowerBound == last.LowerBound {
				continue
			}
		}
		o.History = append(o.History, bounds)
	}
}

func (o *Outcome) warn(warning string) { o.Job.Warnings = append(slices.Clip(o.Job.Warnings), warning) }

func optionalT(t int) *int {
	if t == solver.NoT {
		return nil
	}
	return &t
}

// forSolver is the inverse of Outcome.with, but for the barycenter and the plans.
func (r *Run) forSolver() solver.Run {
	run := solver.Run{
		Method: r.Method, T: solver.NoT, Status: r.Status, Guarantee: (*solver.Guarantee)(r.Guarantee),
		Candidates: r.Candidates, Elapsed: time.Duration(math.Round(r.Seconds * float64(time.Second))),
		Objective: r.Objective, RestrictedBound: r.RestrictedBound, LowerBound: r.LowerBound,
		Distances: r.Distances, Sample: r.Sample, Draws: r.Draws,
	}
	if r.T != nil {
		run.T = *r.T
	}
	return run
}

// score adds the predictions, and compares them with the tests' own labels.
func (j *Job) score(predictions []solver.Prediction) {
	for _, run := range j.Runs {
		j.Labels = append(j.Labels, run.Label)
	}
	for i, p := range predictions {
		test := j.Tests[i]
		j.Predictions = append(j.Predictions, Prediction{Name: test.Name, Label: j.Labels[p.Class], Truth: test.Label, Distances: p.Distances})
		if test.Label != "" && !slices.Contains(j.Labels, test.Label) {
			j.Labels = append(j.Labels, test.Label)
		}
	}
	confusion := make([][]int, len(j.Labels))
	for i := range confusion {
		confusion[i] = make([]int, len(j.Labels))
	}
	var known, right float64
	for i, p := range predictions {
		truth := slices.Index(j.Labels, j.Tests[i].Label)
		if truth < 0 {
			continue
		}
		confusion[truth][p.Class]++
		known++
		if truth == p.Class {
			right++
		}
	}
	if known > 0 {
		j.Accuracy, j.Confusion = new(right/known), confusion
	}
}

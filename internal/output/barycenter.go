package output

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
)

func init() {
	kinds[task.KindBarycenter] = kind{
		outputs:   slices.Concat(ofRuns, ofInputs, []*Output{objectivePlot, gapPlot, convergencePlot}),
		main:      []*Output{barycenterPicture, barycenterAtoms},
		summarise: summariseBarycenter,
	}
}

var objectivePlot = &Output{
	Name:        "objective",
	Description: "Plot the objective against t",
	Formats:     figureFormats,
	Chart:       true,
	Plot:        true,
	check:       drawnOnce(hasPlottedRun),
	open: func(_ context.Context, o Order) (Writer, error) {
		return o.chartWriter(render.Objective(plottedRuns(o.Job), o.Job.LowerBound, objectiveLabel(o.Job))), nil
	},
	offer: func(job *task.Job) []Offer { return offerIf(HasRunsToCompare(job), "Objective against t") },
}

var gapPlot = &Output{
	Name:        "gap",
	Description: "Plot the proven gap and the guarantee against t",
	Formats:     figureFormats,
	Chart:       true,
	Plot:        true,
	check:       drawnOnce(hasPlottedRun),
	open: func(_ context.Context, o Order) (Writer, error) {
		return o.chartWriter(render.Gap(plottedRuns(o.Job), o.Job.LowerBound)), nil
	},
	offer: func(job *task.Job) []Offer { return offerIf(HasRunsToCompare(job), "Proven gap against t") },
}

func hasPlottedRun(job *task.Job) bool { return len(plottedRuns(job)) > 0 }

// HasRunsToCompare reports whether a plot of a job's runs has more than one mark.
func HasRunsToCompare(job *task.Job) bool { return len(plottedRuns(job)) > 1 }

// plottedRuns returns the marks of the plots against t.
func plottedRuns(job *task.Job) (marks []render.Outcome) {
	for _, run := range job.Runs {
		// Objectives under another cost are in another unit.
		if run.Cost != export.CostOf(job) {
			continue
		}
		mark := render.Outcome{Method: run.Method, T: solver.NoT, Objective: run.Objective}
		if run.T != nil {
			mark.T = *run.T
		}
		isGuaranteed := run.Guarantee != nil && run.Guarantee.Kind == solver.WorstCase && run.Status == solver.Optimal
		if isGuaranteed {
			mark.Ratio = run.Guarantee.Ratio
		}
		if export.IsOpenSearch(run) {
			mark.Name = "search"
		}
		marks = append(marks, mark)
	}
	return marks
}

var convergencePlot = &Output{
	Name:        "convergence",
	Description: "Plot both bounds against time",
	Formats:     figureFormats,
	Chart:       true,
	Plot:        true,
	check:       drawnOnce(hasBounds),
	open:        openConvergence,
	offer:       titled("Bounds against time"),
}

// hasBounds reports whether a job has an objective or a lower bound to plot.
func hasBounds(job *task.Job) bool {
	if job.Ended() {
		return job.Best != nil
	}
	return job.Progress != nil && (job.Progress.Objective != nil || job.Progress.LowerBound > 0)
}

func openConvergence(ctx context.Context, o Order) (Writer, error) {
	history, err := o.Data.History(ctx)
	if err != nil {
		return nil, err
	}
	switch job := o.Job; {
	case !job.Ended():
		history = endingAt(history, job.Progress)
	case len(history) == 0:
		// A job that ended between two attempts has its runs, but no record of their course.
		elapsed := job.FinishedAt.Sub(job.StartedAt)
		history = []solver.Bounds{{Elapsed: elapsed, Objective: *job.Objective, LowerBound: job.LowerBound}}
	}
	return o.chartWriter(render.Convergence(history, objectiveLabel(o.Job))), nil
}

// endingAt makes a running job's progress the last point of its history, which may have been read later.
func endingAt(history []solver.Bounds, progress *task.Progress) []solver.Bounds {
	now := solver.Bounds{
		Elapsed:    time.Duration(progress.Seconds * float64(time.Second)),
		LowerBound: progress.LowerBound,
	}
	if progress.Objective != nil {
		now.Objective = *progress.Objective
	}
	earlier := slices.DeleteFunc(history, func(bounds solver.Bounds) bool { return bounds.Elapsed >= now.Elapsed })
	return append(earlier, now)
}

func summariseBarycenter(w io.Writer, job *task.Job) {
	printRuns(w, job)
	if job.Best != nil {
		fmt.Fprintf(w, "\nbest run %d: objective %.10g, lower bound %.10g, proven gap %.3g%%\n",
			*job.Best, *job.Objective, job.LowerBound, 100**job.Gap)
		if !job.Runs[*job.Best].OptimalPlans {
			fmt.Fprintln(w, "Its plans are feasible, but not proven optimal: its true cost lies between the two.")
		}
	}
	printTerms(w, job, nil)
	if job.Stalled {
		fmt.Fprintln(w, "A longer time limit would not help: the job did all that promised a gain.")
	}
}

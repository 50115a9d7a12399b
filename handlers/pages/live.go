package pages

import (
	"cmp"
	"fmt"
	"net/url"
	"time"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

// live is the page of a job that is queued or running.
func (v jobView) live() templates.LiveJob {
	live := templates.LiveJob{
		Head:     head(v.job),
		Inputs:   v.inputs(),
		Events:   resource(v.job, "events"),
		Headline: queueWords(v.job),
		Detail:   "The job starts as soon as a worker is free. You may close this page and come back.",
		Percent:  -1,
		Waiting:  cmp.Or(v.kind.waiting, "The best barycenter so far will appear here."),
	}
	progress := v.job.Progress
	if progress == nil {
		return live
	}
	live.Headline = capitalise(progress.Stage)
	live.Percent = int(100 * progress.Fraction)
	live.Detail = "You may close this page and come back."
	bounds := solver.Bounds{LowerBound: progress.LowerBound}
	if progress.Objective != nil {
		bounds.Objective = *progress.Objective
		live.Facts = v.boundFacts(bounds, v.cost())
	} else if bounds.LowerBound > 0 {
		live.Facts = []templates.Fact{v.lowerBoundFact(bounds.LowerBound, v.cost())}
	}
	if len(live.Facts) > 0 && v.hasBest() {
		live.Bounds = v.livePlot(bounds, progress.Seconds)
	}
	elapsed := max(progress.Seconds, time.Since(v.job.StartedAt).Seconds())
	live.Facts = append(live.Facts, fact("Time", seconds(elapsed)))
	if len(v.job.Runs) > 0 {
		live.Facts = append(live.Facts, fact("Runs finished", whole(len(v.job.Runs))))
	}
	if progress.PictureVersion > 0 {
		name := fmt.Sprintf("live.png?version=%d", progress.PictureVersion)
		best := v.measurePicture(name, "The best barycenter so far", leadSize)
		best.Eager = true
		live.Best = &best
	}
	return live
}

// livePlot shows the bounds against time. Its address changes with them, and every few seconds as time runs on.
func (v jobView) livePlot(bounds solver.Bounds, elapsed float64) *templates.Picture {
	const secondsPerVersion = 3
	version := fmt.Sprintf("%.5g_%.5g_%d", bounds.Objective, bounds.LowerBound, int(elapsed/secondsPerVersion))
	plot := v.chart("convergence.svg?version="+url.QueryEscape(version), convergenceAlt)
	plot.Eager = true
	return &plot
}

func queueWords(job *task.Job) string {
	if job.QueuePosition <= 1 {
		return "Next in the queue"
	}
	return fmt.Sprintf("Number %d in the queue", job.QueuePosition)
}

package pages

import (
	"cmp"
	"fmt"
	"time"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

func (v jobView) live() templates.LiveJob {
	live := templates.LiveJob{
		Head: head(v.job), Inputs: v.inputs(),
		Events:   resource(v.job, "events"),
		Headline: queueWords(v.job), Detail: "The job starts as soon as a worker is free. You may close this page and come back.",
		Percent: -1, Waiting: cmp.Or(v.kind.waiting, "The best barycenter so far will appear here."),
	}
	progress := v.job.Progress
	if progress == nil {
		return live
	}
	live.Headline, live.Percent = capitalise(progress.Stage), int(100*progress.Fraction)
	live.Detail = "You may close this page and come back."
	if progress.Objective != nil {
		bounds := solver.Bounds{Objective: *progress.Objective, LowerBound: progress.LowerBound}
		live.Facts = boundFacts(bounds, jobCost(v.job))
	}
	if progress.Objective != nil && v.job.Kind.Traits().HasBest {
		// The plot's address changes with its bounds, and every few seconds as its time runs on.
		const pace = 3
		gap := solver.Bounds{Objective: *progress.Objective, LowerBound: progress.LowerBound}.Gap()
		plot := v.chart(fmt.Sprintf("convergence.svg?version=%.2g_%d", gap, int(progress.Seconds/pace)), convergenceAlt)
		plot.Eager, live.Bounds = true, &plot
	}
	live.Facts = append(live.Facts, templates.Fact{Name: "Time", Value: seconds(max(progress.Seconds, time.Since(v.job.StartedAt).Seconds()))})
	if len(v.job.Runs) > 0 {
		live.Facts = append(live.Facts, templates.Fact{Name: "Runs finished", Value: whole(len(v.job.Runs))})
	}
	if progress.PictureVersion > 0 {
		best := v.measurePicture(fmt.Sprintf("live.png?version=%d", progress.PictureVersion), "The best barycenter so far", leadSize)
		best.Eager, live.Best = true, &best
	}
	return live
}

func queueWords(job *jobs.Job) string {
	if job.QueuePosition <= 1 {
		return "Next in the queue"
	}
	return fmt.Sprintf("Number %d in the queue", job.QueuePosition)
}
